"""A result in brief, as plain text. The terminal and a notebook show the same one."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

Table = Sequence[Sequence[str]]


@dataclass(frozen=True)
class Digest:
    """The parts are shown in this order. `figures` are pairs of a label and a value; a table starts with its header."""

    title: str = ""
    figures: Table = ()
    tables: Sequence[Table] = ()
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()


def formatted(rows: Iterable[Mapping[str, Any]], formats: Mapping[str, str]) -> list[list[str]]:
    """The columns in `formats` as text, with a dash for None."""
    return [["-" if row[key] is None else format(row[key], form) for key, form in formats.items()] for row in rows]
