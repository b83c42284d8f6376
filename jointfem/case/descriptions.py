"""What each key of a case means, from the `Attributes:` of the tables' docstrings."""

import re
from collections.abc import Iterator
from inspect import cleandoc

from jointfem.case.table import Table

_ENTRY = re.compile(r"^    ([\w*][\w, ]*): (.*(?:\n {8}.*)*)", re.MULTILINE)
_AS_IN = re.compile(r"As in an? `(\w+)`\.")


def _kinds(base: type[Table]) -> Iterator[type[Table]]:
    for kind in base.__subclasses__():
        yield kind
        yield from _kinds(kind)


def tables_by_name() -> dict[str, type[Table]]:
    return {kind.__name__: kind for kind in _kinds(Table)}


def summary_of(table: type[Table]) -> str:
    """The first paragraph of its docstring."""
    return " ".join(cleandoc(table.__doc__ or "").partition("\n\n")[0].split())


def entries_in(section: str) -> list[tuple[list[str], str]]:
    """The names that a section of a docstring describes together, and their description."""
    return [(keys.split(", "), " ".join(text.split())) for keys, text in _ENTRY.findall(section)]


def entries_of(table: type[Table]) -> list[tuple[list[str], str]]:
    return entries_in(cleandoc(table.__doc__ or "").partition("Attributes:\n")[2].partition("\n\n")[0])


def described_in(text: str) -> type[Table] | None:
    """The table that a description such as "As in a `Load`." refers to."""
    reference = _AS_IN.fullmatch(text)
    return tables_by_name()[reference[1]] if reference else None


def description_of(table: type[Table], key: str) -> str:
    keys, text = next((keys, text) for keys, text in entries_of(table) if key in keys)
    if other := described_in(text):
        return description_of(other, key)
    return f"{', '.join(f'`{each}`' for each in keys)}: {text}" if keys[1:] else text
