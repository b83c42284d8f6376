"""Tables as pandas data frames."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from jointfem.errors import InputError, suggest

if TYPE_CHECKING:
    from pandas import DataFrame

Rows = Sequence[Mapping[str, Any]]
Columns = Mapping[str, Any]


def data_frame(table: Rows | Columns) -> DataFrame:
    """A copy, which the user may change."""
    import pandas

    return pandas.DataFrame(dict(table) if isinstance(table, Mapping) else list(table), copy=True)


def chosen_frame(name: str | None, tables: Mapping[str, Callable[[], Rows | Columns | None]]) -> DataFrame:
    """The table of this name, or by default the first that there is. A missing one is refused, and not left empty."""
    if name is not None and name not in tables:
        raise InputError(f"table = {name!r}: is not known; {suggest(str(name), tables)}")
    for each in tables if name is None else [name]:
        if table := tables[each]():
            return data_frame(table)
    present = ", ".join(each for each, table in tables.items() if table()) or "none"
    raise InputError(f"table = {name!r}: this result has no such table; it has {present}")
