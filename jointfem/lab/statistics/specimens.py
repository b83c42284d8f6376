"""Measured strengths or lives in one column of a table, with their run-outs and batches."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import compress
from pathlib import Path

import numpy as np

from jointfem.errors import InputError
from jointfem.lab.statistics.batches import is_blank, quoted
from jointfem.parsing.tables.reading import DataTable, read_table
from jointfem.parsing.tables.summary_rows import without_summary_rows
from jointfem.parsing.text import bare, plain, readings

_RUNOUT = {"1", "yes", "y", "true", "x", "runout", "censored", "survived", "suspended"}
_FAILURE = {"", "0", "no", "n", "false", "failed", "failure"}
_MARK = re.compile(r"^(?:>=?|≥)|\+$")
_BATCH = re.compile(r"(?i:batch|(?<![a-z])(lot(e|to|s|no|id|number)?|charge(n\w*)?)(?![a-z])|批|ロット)|[a-z]Lot")
_CONDITION = re.compile("(test|environmental)?(condition|environment)s?")
_OVERLAP = re.compile("overlap|(lap|bond)length")
# An outcome of the test sorts the values too, but is no difference of design.
_OUTCOME = re.compile("load(?!ing|rate)|force|strength|stress|strain|^[fp]max")
_SAME_DESIGN, _CHANCE = 1.2, 0.001  # The ratio of two overlaps; the F test's level.


@dataclass(frozen=True)
class Specimens:
    """Each list but `warnings` has an entry for each specimen. `lines` are those of the file."""

    column: str
    values: list[float]
    is_runout: list[bool]
    batches: list[str] | None
    lines: tuple[int, ...]
    warnings: list[str]

    @property
    def failures(self) -> list[float]:
        return [value for value, whole in zip(self.values, self.is_runout, strict=True) if not whole]

    @property
    def runouts(self) -> list[float]:
        return list(compress(self.values, self.is_runout))


def read_specimens(
    path: str | Path, column: str | None, runout_column: str | None, batch_column: str | None = None
) -> Specimens:
    """A run-out is written ">6" or "6+", or is flagged in `runout_column`. Empty cells are passed over."""
    whole = read_table(path)
    named = [whole.index(other) for other in (runout_column, batch_column) if other is not None]
    index = _only_numeric_column(whole, named) if column is None else whole.index(column)
    name = whole.header[index]
    if index in named:
        raise InputError(f"{path}: '{name}' holds the values, so it cannot also hold the batches or mark run-outs")
    whole = without_summary_rows(whole, index)
    table = whole.filled(index)
    warnings = list(table.warnings)
    if left_out := len(whole.rows) - len(table.rows):
        warnings.append(f"{path}: '{name}' is empty in {left_out} of {len(whole.rows)} rows, which are left out")
        titles = {row[0] for row in whole.rows if not row[index] and _BATCH.match(row[0])}
        if len(titles) > 1 and batch_column is None:
            warnings.append(f"{path}: {quoted(sorted(titles))} are pooled untested; give --batch a column of batches")
    values, is_runout = [], []
    flags = table.cells(runout_column) if runout_column else [""] * len(table.rows)
    for line, cell, flag in zip(table.lines, table.cells(index), flags, strict=True):
        text, marked = _MARK.subn("", plain(cell))
        value = table.number(text.strip(), f"line {line}, column '{name}'")
        if value <= 0:
            raise InputError(f"{path}, line {line}, column '{name}': {cell} must be positive")
        word = _flag_word(flag)
        if word not in _RUNOUT | _FAILURE:
            raise InputError(f"{path}, line {line}, column '{runout_column}': '{flag[:40]}' must be yes or no (1 or 0)")
        values.append(value)
        is_runout.append(bool(marked) or word in _RUNOUT)
    if not runout_column and not any(is_runout):
        warnings += _unused_runout_columns(table, name)
    warnings += _unused_groupings(table, values, [index, *named], has_batches=batch_column is not None)
    batches = None if batch_column is None else _batches(whole, index, whole.index(batch_column), warnings)
    return Specimens(name, values, is_runout, batches, table.lines, warnings)


def _batches(table: DataTable, values: int, column: int, warnings: list[str]) -> list[str]:
    """The batch of each row with a value. Merged cells name each batch once, in its first row."""
    names = table.cells(column)
    written = [name for name in names if not is_blank(name)]
    is_merged = len(set(written)) == len(written) <= len(names) / 2 and not is_blank(names[0])
    batches, above, has_blanks = [], "", False
    for line, name, value in zip(table.lines, names, table.cells(values), strict=True):
        if not is_blank(name):
            above = name
        elif value and not (is_merged and name in ("", '"')):
            raise InputError(f"{table.path}, line {line}, column '{table.header[column]}': the specimen has no batch")
        if value:
            batches.append(above)
            has_blanks |= name != above
    if has_blanks:
        warnings.append(f"{table.path}: empty cells of '{table.header[column]}' take the batch named above them")
    return batches


def _unused_runout_columns(table: DataTable, name: str) -> Iterator[str]:
    for i, other in enumerate(table.header):
        if any(re.search("runout|censor|surviv|suspen", bare(text)) for text in {other, *table.cells(i)}):
            yield (
                f"{table.path}: every '{name}' counts as a failure; if '{other}' marks run-outs among them, "
                "name it as the run-out column"
            )


def _unused_groupings(table: DataTable, values: list[float], used: list[int], *, has_batches: bool) -> Iterator[str]:
    """Columns that seem to sort the specimens into batches, test conditions or designs, which are being pooled."""
    for i, heading in enumerate(table.header):
        groups = set(table.cells(i)) - {""}
        if i in used or len(groups) < 2:
            continue
        is_measured, are_groups = bool(table.unit(i)), len(groups) < len(table.rows)
        if _BATCH.search(heading) or all(map(_BATCH.match, groups)):
            if are_groups and not has_batches and not is_measured:
                yield (
                    f"{table.path}: '{heading}' seems to name {len(groups)} batches, which are pooled untested; "
                    f"--batch '{heading}' allows for variation between them"
                )
        elif are_groups and _CONDITION.fullmatch(bare(heading)):
            yield f"{table.path}: '{heading}' has {quoted(sorted(groups))}, which are pooled; give each its own table"
        elif _OUTCOME.search(bare(heading)):
            continue
        elif _has_several_overlaps(heading, groups) or _sorts_the_values(table.cells(i), values):
            yield (
                f"{table.path}: the specimens differ by '{heading}', and are pooled as if they were alike; give each "
                "kind its own table"
            )


def _has_several_overlaps(heading: str, cells: set[str]) -> bool:
    lengths = [min(found.values()) for cell in cells if (found := readings(cell))]
    return bool(_OVERLAP.match(bare(heading)) and lengths and max(lengths) > _SAME_DESIGN * min(lengths))


def _sorts_the_values(cells: Sequence[str], values: list[float]) -> bool:
    """Whether groups of like cells, of three on average, hold most of the variance; and beyond chance, by an F test."""
    from scipy.special import fdtrc

    groups = defaultdict[str, list[float]](list)
    for cell, value in zip(cells, values, strict=True):
        groups[cell].append(math.log(value))
    k, n = len(groups), len(values)
    if 3 * k > n:
        return False
    within = sum(len(group) * float(np.var(group)) for group in groups.values())
    between = n * float(np.var(np.concatenate(list(groups.values())))) - within
    return between > within > 0 and fdtrc(k - 1, n - k, between / (k - 1) / (within / (n - k))) < _CHANCE


def _flag_word(flag: str) -> str:
    """A flag in one spelling: "1.0" is "1", "Run-out" is "runout", and a dash is empty."""
    number = readings(flag).get(".")
    if number is not None:
        return f"{number:g}"
    return bare(flag) or flag.strip("-")


def _only_numeric_column(table: DataTable, named: list[int]) -> int:
    numeric = [
        i
        for i in range(len(table.header))
        if i not in named and any(readings(_MARK.sub("", cell)) for cell in table.cells(i)[:100])
    ]
    numeric = [i for i in numeric if table.header[i]] or numeric  # Others hold an index, or statistics.
    if len(numeric) != 1:
        raise InputError(f"{table.path}: say which column to fit: {', '.join(table.header)}")
    return numeric[0]
