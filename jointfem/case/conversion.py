"""A table that was built in one unit system, as plain data for another."""

from collections.abc import Mapping
from typing import Any

from jointfem.case.keys import unit_of, value_at
from jointfem.case.remarks import editable
from jointfem.case.subclasses import added_keys
from jointfem.case.table import Table, lists_tables
from jointfem.parsing.quantities import SYSTEMS

_DEEPEST = 5  # No table lies deeper in a material.


def _with_units(key: str, value: Any, units: str, paris_units: str) -> Any:
    """Each quantity as text with its unit, which a case in any system can read."""
    if isinstance(value, Mapping):
        table = {name: _with_units(name, part, units, paris_units) for name, part in value.items()}
        return {"units": paris_units} | table if key == "paris" and "C" in table else table  # C has no unit to write.
    unit = "" if key == "angle" else unit_of(key, SYSTEMS[units])
    if key == "temperature_change":  # In °F it would get the warning for a temperature that was typed as a change.
        unit = unit.replace("°F", "°R")
    if isinstance(value, list | tuple) and (unit or any(isinstance(item, Mapping) for item in value)):
        return [_with_units(key, item, units, paris_units) for item in value]
    return f"{float(value)!r} {unit}" if unit and isinstance(value, float) else value


def data_in(units: str, table: Table) -> dict[str, Any]:
    """Its keys, for a case in these units. Bare numbers that belong to no system are taken to be in them."""
    added, own = added_keys(table), table._units.name
    data = editable(table, without=added)
    if own is None:  # A table within it may have come from a case.
        for key, value in table:
            if key in data and isinstance(value, Table):
                data[key] = data_in(units, value)
            elif key in data and lists_tables(value):
                data[key] = [data_in(units, item) for item in value]
        return data
    paris_units = value_at(data, ("fracture", "paris", "units")) or own  # An environment's law inherits them.
    return data if own == units else _with_units(type(table).__name__.lower(), data, own, paris_units)


def with_tables_in(units: str, value: Any, depth: int = 0) -> Any:
    """Nested dicts, with each table among them as data for these units."""
    if isinstance(value, Mapping) and depth < _DEEPEST:
        return {key: with_tables_in(units, part, depth + 1) for key, part in value.items()}
    return data_in(units, value) if isinstance(value, Table) else value


def units_within(value: Any, depth: int = 0) -> str | None:
    """Those of the first table that has any, in a table or in nested dicts."""
    if isinstance(value, Table) and value._units.name:
        return value._units.name
    parts = dict(value).values() if isinstance(value, Mapping | Table) and depth < _DEEPEST else ()
    return next(filter(None, (units_within(part, depth + 1) for part in parts)), None)
