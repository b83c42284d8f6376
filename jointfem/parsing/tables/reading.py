"""CSV tables as spreadsheets and test machines write them."""

import csv
import math
import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from jointfem.errors import InputError, suggest
from jointfem.parsing.quantities import parse_unit
from jointfem.parsing.tables.layout import (
    Row,
    find_header,
    find_separator,
    has_units,
    is_summary,
    is_units,
    record_rows,
    split_rows,
    width_with_statistics,
)
from jointfem.parsing.tables.statistic_names import statistic_label
from jointfem.parsing.text import bare, parse_number, plain, read_text, readings

MAX_MEGABYTES = 20
MAX_ROWS = 200_000
MAX_COLUMNS = 500
_LONGEST_LINE = 200 * MAX_COLUMNS


@dataclass(frozen=True)
class DataTable:
    """Trimmed cells, every row as wide as the header. A row of units has joined the header: "stress (MPa)".

    `lines` holds each row's line in the file. `warnings` says what was left out or assumed.
    """

    path: Path
    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    lines: tuple[int, ...]
    decimal_mark: str | None
    warnings: tuple[str, ...]
    titles: str = ""  # All that stood above the header.

    def index(self, column: str | int) -> int:
        """Where the column is, whatever its letter case, and with or without its unit."""
        if isinstance(column, int):
            return column
        for spell in (str.strip, _folded, lambda name: bare(_folded(split_unit(name)[0]))):
            found = [i for i, name in enumerate(self.header) if spell(name) == spell(column) != ""]
            if len(found) > 1:
                raise InputError(f"{self.path}: {len(found)} columns are called '{column}'; rename all but one")
            if found:
                return found[0]
        raise InputError(f"{self.path}: there is no column '{column}'; {suggest(column, filter(None, self.header))}")

    def unit(self, column: str | int) -> str:
        """The unit in the column's name, or ""."""
        return split_unit(self.header[self.index(column)])[1]

    def cells(self, column: str | int) -> list[str]:
        i = self.index(column)
        return [row[i] for row in self.rows]

    def number(self, cell: str, where: str = "") -> float:
        """A cell's finite value, read with the file's decimal mark. `where` places it in the InputError."""
        try:
            value = parse_number(cell, self.decimal_mark)
            if not math.isfinite(value):
                raise ValueError("is not a finite number")
        except ValueError as error:
            fault = f"'{cell[:40]}' {error}" if cell else "the cell is empty, and needs a number"
            raise InputError(f"{self.path}{', ' if where else ''}{where}: {fault}") from None
        return value

    def numbers(self, column: str | int) -> list[float]:
        """The whole column. An empty cell or a word is an InputError that names its line."""
        name = self.header[self.index(column)]
        cells = zip(self.lines, self.cells(column), strict=True)
        return [self.number(cell, f"line {line}, column '{name}'") for line, cell in cells]

    def filled(self, *columns: str | int) -> "DataTable":
        """The rows that have something in at least one of `columns`."""
        indices = [self.index(column) for column in columns]
        return self.only([k for k, row in enumerate(self.rows) if any(row[i] for i in indices)])

    def only(self, kept: list[int]) -> "DataTable":
        """The rows with these indices."""
        return replace(self, rows=tuple(self.rows[k] for k in kept), lines=tuple(self.lines[k] for k in kept))


def _folded(name: str) -> str:
    return plain(name).casefold()


def split_unit(name: str) -> tuple[str, str]:
    """A column's name and unit, from "stress (MPa)", "stress [MPa]", "stress, MPa" or "stress_MPa"."""
    name = plain(name)[:200]
    if match := re.fullmatch(r"(.+?)\s*[(\[]([^(\[]*)[)\]]", name):
        return match[1], match[2].strip()
    for gap in re.finditer(r"(?: in |[,/_ ]+|(?=%))", name):
        unit = name[gap.end() :].replace("_per_", "/")
        if gap.start() and len(unit) < 40 and (len(unit) > 1 or unit in ("%", "N")) and parse_unit(unit):
            return name[: gap.start()], unit
    return name, ""


def read_table(path: str | Path, *, record: bool = False, load_cases: bool = False, sums: bool = False) -> DataTable:
    """Read a table with a header row. Titles above it, empty rows and a spreadsheet's totals are passed over.

    A test machine's `record` may also come in blocks, each under the same header, and end in a footer.
    Among `load_cases` a row called Min or Max is no total, and may well be the one that governs. With `sums`, no
    such row is passed over.
    """
    text = read_text(path, megabytes=MAX_MEGABYTES)
    separator, rows = _split(path, text)
    at = find_header(rows)
    if at is None and (not rows or any(map(readings, rows[0].cells))):
        raise InputError(f"{path} has no header; add a first row that names each column, and not by a number")
    head, *body = rows[at or 0 :]
    header = head.cells
    if record and body:
        try:
            body = record_rows(head, body)
        except ValueError as error:
            raise InputError(f"{path}, {error}") from None
    if body and (is_units(body[0]) or (record and has_units(body[0]))):
        units = [cell.strip("()[]") for cell in _padded(body.pop(0), len(header))]
        header = [f"{name} ({unit})" if unit.strip("-") else name for name, unit in zip(header, units, strict=False)]
    body = [row for row in body if len(row.cells) > 1 or not row.cells[0].startswith("# ")]
    warnings: list[str] = []
    # A label that repeats may be a batch, such as "SD".
    while not sums and len(body) > 1 and is_summary(body[-1]) and body[-1].cells[0] != (body[-2].cells[0] or None):
        label = statistic_label(next(filter(None, body[-1].cells)))
        if load_cases and label and label.statistic in ("min", "max"):
            break
        warnings.insert(0, f"{path}, line {body.pop().line}: left out, because it sums up the rows above")
    header = header + [""] * (width_with_statistics(head, body) - len(header))
    _check_rows(path, header, body)
    if separator == "," and len(header) == 2:
        # "Load, N" over "12,5" may be one column with a decimal comma.
        lines = text.split("\n", body[0].line)
        first = lines[body[0].line - 1]
        joined = ", " in lines[head.line - 1] and "," in first and " " not in first.strip()
        if joined and all(readings(",".join(row.cells)) for row in body):
            warnings.insert(0, f"{path}: '{first}' is read as two columns; if it is one number, quote the header")
    mark, guess = _decimal_mark(body, separator)
    if guess:
        warnings.append(f"{path}: {guess}")
    cells = tuple(_padded(row, len(header)) for row in body)
    titles = " ".join(cell for row in rows[: at or 0] for cell in row.cells)
    return DataTable(Path(path), tuple(header), cells, tuple(row.line for row in body), mark, tuple(warnings), titles)


def _split(path: str | Path, text: str) -> tuple[str, list[Row]]:
    """The separator, which a first line such as Excel's "sep=;" may state, and the rows."""
    if text.count("\n") > 2 * MAX_ROWS:
        raise InputError(f"{path} has more than the limit of {MAX_ROWS} rows")
    stated = re.match(r'(?i)"?sep=([^\n"])"?[,;\t]*(?=\n)', text)
    if stated:
        text = text[stated.end() :]
    try:
        if any(len(line) > _LONGEST_LINE for line in text.split("\n")):
            raise csv.Error(f"a line is longer than the limit of {_LONGEST_LINE} characters")
        separator = stated[1] if stated else find_separator(text[:400_000])
        rows = list(split_rows(text, separator))
    except csv.Error as error:
        raise InputError(f"{path} cannot be read as a table: {error}") from None
    if any(len(row.cells) > MAX_COLUMNS for row in rows):
        raise InputError(f"{path} has more than the limit of {MAX_COLUMNS} columns")
    return separator, rows


def _padded(row: Row, width: int) -> tuple[str, ...]:
    return tuple(row.cells) + ("",) * (width - len(row.cells))


def _check_rows(path: str | Path, header: list[str], body: list[Row]) -> None:
    if not body:
        raise InputError(f"{path} has a header but no rows")
    if len(body) > MAX_ROWS:
        raise InputError(f"{path} has more than the limit of {MAX_ROWS} rows")
    for row in body:
        if len(row.cells) > len(header):
            raise InputError(
                f"{path}, line {row.line}: {len(row.cells)} cells stand under a header of {len(header)}; "
                "name every column, and put quotes round a cell that holds the separator"
            )
        for cell in row.cells:
            if cell.count("\n") and len(header) > 1 and _holds_rows(cell, len(header)):
                raise InputError(f"{path}, line {row.line}: a quote opens here and takes in the rows below; close it")


def _holds_rows(cell: str, width: int) -> bool:
    """Whether a quoted cell's second line looks like a row of the table."""
    second = cell.split("\n")[1]
    return any(second.count(mark) == width - 1 and any(map(readings, second.split(mark))) for mark in "\t;,|")


def _decimal_mark(body: list[Row], separator: str) -> tuple[str | None, str]:
    """The mark that the file's own numbers show, and a warning if it had to be guessed."""
    marks = set()
    doubtful = ""
    for row in body[:: len(body) // 2000 + 1]:
        for cell in row.cells:
            values = readings(cell)
            if len(values) == 1:
                marks |= set(values)
            elif len(set(values.values())) == 2:
                doubtful = cell
    if len(marks) == 1:
        return marks.pop(), ""
    if not marks and doubtful and separator == ";":
        mark = "," if "," in doubtful else "."
        return mark, f"'{doubtful}' is read as {readings(doubtful)[mark]:g}, not as thousands"
    return None, ""


def table_of_frame(frame: Any, most_rows: int) -> DataTable:
    """A data frame's cells as text, up to one row too many. An index with a name is a column like any other."""
    frame = frame.head(most_rows + 1)
    frame = frame.reset_index() if any(frame.index.names) else frame
    cells = frame.astype(object).where(frame.notna(), "").itertuples(index=False)
    rows = tuple(tuple(str(cell).strip() for cell in row) for row in cells)
    if not rows:
        raise InputError("the data frame has no rows")
    header, lines = tuple(map(str, frame.columns)), tuple(range(1, len(rows) + 1))
    return DataTable(Path("the data frame"), header, rows, lines, ".", ())
