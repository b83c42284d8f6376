"""A program's own subclasses of the tables. A case keeps them, but their added keys are no part of its data."""

from collections.abc import Mapping
from typing import Any

from jointfem.case.table import FrozenDict, Table, lists_tables


def base_of(table: Table) -> type[Any]:
    """Its class, or the nearest of ours that it derives from."""
    return next(kind for kind in type(table).__mro__ if kind.__module__.startswith("jointfem."))


def added_keys(table: Table) -> set[str]:
    return type(table).model_fields.keys() - base_of(table).model_fields.keys()


def in_given_classes(given: Any, built: Any) -> Any:
    """What was built from `given` by way of plain data, with each table back in the class that it was given in."""
    if isinstance(given, list | tuple):
        is_paired = lists_tables(built) and len(built) == len(given)
        return tuple(map(in_given_classes, given, built)) if is_paired else built
    if not isinstance(given, Mapping | Table):
        return built
    parts = given if isinstance(given, Mapping) else vars(given)
    if isinstance(built, FrozenDict):
        return FrozenDict({key: in_given_classes(parts.get(key), part) for key, part in built.items()})
    if not isinstance(built, Table):
        return built
    own = vars(built)
    own.update({key: in_given_classes(part, own[key]) for key, part in parts.items() if key in own})
    return _as_subclass(given, built) if isinstance(given, type(built)) and type(given) is not type(built) else built


def _as_subclass(given: Table, built: Table) -> Table:
    """With the numbers of `built`, which are in the case's units."""
    kept = given.model_copy()
    vars(kept).update(vars(built))
    kept._units = built._units
    return kept
