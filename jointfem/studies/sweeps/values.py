"""The values of varied keys as people type them: lists, ranges, quantities, codes and text, or a CSV of cases."""

import math
import re
import tomllib
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, get_args

from jointfem.case import Document, split_key, value_at
from jointfem.case.heating import TEMPERATURES, Heating
from jointfem.errors import InputError
from jointfem.parsing.quantities import Dimension, to_number
from jointfem.parsing.tables.reading import DataTable, split_unit
from jointfem.parsing.temperatures import split_scale
from jointfem.parsing.text import bare, plain, readings
from jointfem.studies.sweeps.job import flattened

MAX_RUNS = 10_000
_TEXT_KEYS = re.compile(r"(^|\.)(title|source|material|library|layup|file|group|name|\w+_column|\w+_unit)$")
_WORDS = {"true": True, "yes": True, "false": False, "no": False, "none": None}
_NUMBER = r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?"
_RANGE_HELP = "write START:STOP:STEP, as in 10:50:5, or START:STOP:xFACTOR, as in 5:80:x2"
_LABELS = {"id", "name", "label", "case", "run", "no", "note", "notes", "comment", "comments"}


def holds_text(key: str) -> bool:
    """Whether a value such as 7075 is a name or a code here, and not a number."""
    return bool(_TEXT_KEYS.search(key))


def typed(key: str, text: str) -> Any:
    """What the text would be in a case file. Quantities stay text, for the case to convert and check."""
    if len(text) > 1 and text[0] == text[-1] and text[0] in "\"'":
        return text[1:-1]
    if text.lower() == "none" or (text.lower() in _WORDS and not holds_text(key)):
        return _WORDS[text.lower()]
    if holds_text(key):
        return text
    if len(text) < 100 and re.fullmatch(_NUMBER, plain(text)):
        return whole(float(plain(text)))
    if text.startswith(("[", "{")):
        try:
            return tomllib.loads(f"value = {text}")["value"]
        except (ValueError, RecursionError):
            examples = '[50, 75] or {length = 5, material = "AV138"}'
            raise InputError(f"{key} = {text[:60]}: write a list or table as in a case file: {examples}") from None
    return text


def whole(number: float) -> float:
    """Keys such as mesh.order take only integers."""
    return int(number) if number.is_integer() and abs(number) < 1e15 else number


def parse_values(key: str, text: str, units: str, warnings: list[str]) -> list[Any]:
    """Commas part the items; semicolons do if there are any, which leaves commas for decimals."""
    items = _split(text, ";")
    items = items if len(items) > 1 else _split(text, ",")
    if len(items) > 1 and not items[-1]:
        items.pop()
    values: list[Any] = []
    for item in items:
        if not item:
            raise InputError(f"{key}={text[:60]}: a value is empty; write them as in joint.overlap=10,20,30")
        if holds_text(key) or item[0] in "[{\"'":
            values.append(typed(key, item))
        elif ":" in item or re.search(r"\d\s*\.\.+\s*\d", item):
            values += _range(key, item, units, warnings)
        elif re.match(r"0\d", item):
            raise InputError(f"{key}={text[:60]}: '{item}' looks like part of a number; leave out thousands separators")
        else:
            values.append(typed(key, item))
        if len(values) > MAX_RUNS:
            raise InputError(f"{key} has more values than the limit of {MAX_RUNS:,} runs")
    bare = [bool(re.fullmatch(_NUMBER, item.replace(",", "."))) for item in items]
    if len(items) > 1 and all(bare[:-1]) and not holds_text(key) and _unit(items[-1]) and ":" not in items[-1]:
        warnings.append(f"{key}: only the last value, {items[-1]}, has a unit; the others are taken in {units}")
    return values


def _split(text: str, separator: str) -> list[str]:
    """Brackets and quotes hold an item together. A quote after a digit is an inch mark or a mid-plane ply."""
    items = []
    start = depth = 0
    quote = ""
    for at, letter in enumerate(text):
        if quote:
            quote = "" if letter == quote else quote
        elif letter in "\"'" and not (at and text[at - 1].isalnum()) and letter in text[at + 1 :]:
            quote = letter
        elif letter in "([{)]}":
            depth += 1 if letter in "([{" else -1
        elif letter == separator and depth <= 0:
            items.append(text[start:at].strip())
            start = at + 1
    return [*items, text[start:].strip()]


def _unit(text: str) -> str:
    match = re.fullmatch(r"[+-]?[\d.,]+(?:[eE][+-]?\d+)?(?:/\d+)?\s*([^\d\s.,].*)?", plain(text))
    return (match and match[1]) or ""


def _range(key: str, item: str, units: str, warnings: list[str]) -> list[Any]:
    """The values of START:STOP:STEP or START:STOP:xFACTOR."""
    parts = [part.strip() for part in item.split(":")]
    if len(parts) != 3:
        raise InputError(f"{key}={item[:60]}: {_RANGE_HELP}")
    geometric = parts[2].startswith(("x", "×"))
    sizes = parts[:2] if geometric else parts
    # A unit at the end serves the whole range.
    if not any(map(_unit, sizes[:-1])):
        sizes = [f"{size} {_unit(sizes[-1])}" for size in sizes[:-1]] + sizes[-1:]
    elif not all(map(_unit, sizes)):
        raise InputError(f"{key}={item[:60]}: give a unit to every number of the range, or only to the last")
    if key.endswith(TEMPERATURES) and len({split_scale(size)[1] for size in sizes}) > 1:
        raise InputError(f"{key}={item[:60]}: give a range of temperatures on one scale, as in -55:80:45 °C")
    numbers = None
    for dimension in get_args(Dimension):
        with suppress(ValueError):
            ratio = [to_number(parts[2][1:], "number", units)] if geometric else []
            numbers = [to_number(size, dimension, units) for size in sizes] + ratio
            break
    if numbers is None or len(numbers) != 3 or not all(map(math.isfinite, numbers)):
        raise InputError(f"{key}={item[:60]}: needs three numbers, with units of one kind or none; {_RANGE_HELP}")
    start, stop, step = numbers
    if geometric:
        sound = start * stop > 0 and step > 0 and step != 1
        steps = (math.log(abs(stop)) - math.log(abs(start))) / math.log(step) if sound else -1.0
    else:
        steps = (stop - start) / step if step else -1.0
    if steps < 0:
        raise InputError(f"{key}={item}: the step never leads from the start to the stop")
    if steps >= MAX_RUNS:
        raise InputError(f"{key}={item} has {steps + 1:,.6g} values, more than the limit of {MAX_RUNS:,} runs")
    if abs(steps - round(steps)) > 1e-6:
        warnings.append(f"{key}={item} ends short of its stop; the last number is the step, not a count")
    exact = [start * step**i if geometric else start + i * step for i in range(int(steps + 1e-6) + 1)]
    # Rounding makes the third of 0.1:0.5:0.1 the same run as 0.3.
    values = [0.0 if not geometric and abs(x) < 1e-9 * abs(step) else float(f"{x:.12g}") for x in exact]
    if unit := _unit(sizes[0]):
        # Back in the unit typed, so that the case refuses one of the wrong kind.
        one = to_number(f"1 {unit}", dimension, units)
        return [f"{x / one:.12g} {unit}" for x in values]
    return [whole(value) for value in values]


def read_cases(
    table: DataTable, case: Document, warnings: list[str], known: Sequence[str] = (), are_others_copied: bool = True
) -> tuple[list[str], list[dict[str, Any]]]:
    """The columns that are case keys, and the rows. A row has no entry for a key whose cell is empty.

    The caller reads the `known` columns itself.
    """
    path = table.path
    case_keys = [key for key, _ in flattened(case.to_dict())]
    case_keys += [f"load.{key}" for key in Heating.model_fields if f"load.{key}" not in case_keys]
    if len(table.rows) > MAX_RUNS:
        raise InputError(f"{path} has {len(table.rows):,} rows, more than the limit of {MAX_RUNS:,} runs")
    warnings += table.warnings
    keys: list[str] = []
    columns: list[str] = []
    rows: list[dict[str, Any]] = [{} for _ in table.rows]
    for i, heading in enumerate(table.header):
        if not heading and not any(table.cells(i)):
            continue
        name, unit = (heading, "") if re.search(r"\[\d+\]$", heading) else split_unit(heading)
        key = _as_key(plain(name), case, case_keys)
        column = key or heading or f"column {i + 1}"
        if column in columns:
            raise InputError(f"{path}: two columns are called '{column}'")
        columns.append(column)
        if key:
            keys.append(key)
        elif meant := [full for full in case_keys if bare(name) in (bare(full), bare(full.rpartition(".")[2]))]:
            raise InputError(f"{path}: call the column '{heading}' by its whole key: {' or '.join(meant[:6])}")
        elif bare(name) not in _LABELS and heading not in known:
            fate = "is only copied into the results" if are_others_copied else "changes nothing"
            warnings.append(f"{path}: '{column}' is not a case key, so it {fate}")
        for row, line, cell in zip(rows, table.lines, table.cells(i), strict=True):
            if not key:
                row[column] = cell
            elif cell:
                row[key] = cell_value(table, key, "" if unit == "-" else unit, cell, f"line {line}, column '{heading}'")
    if not keys:
        found = ", ".join(f"'{name}'" for name in table.header[:10])
        raise InputError(f"{path} has no column named by a case key, such as joint.overlap; it has {found}")
    return keys, [{column: row[column] for column in columns if column in row} for row in rows]


def _as_key(name: str, case: Document, case_keys: list[str]) -> str | None:
    """Spreadsheets capitalise, so letter case is forgiven. A dotted name is a key even if it is misspelt."""
    if name.lower() in type(case).model_fields:
        return name.lower()
    if not re.search(r"[^\W\d]\w*(\[\d+\])?\.[\w\"']", name) and not re.match(r"(?i)\w+\[\d+\]$", name):
        return None
    data = case.to_dict()
    parts = split_key(data, name)
    if value_at(data, parts) is not None:
        return name
    same = [key for key in case_keys if key.lower() == name.lower()]
    if len(same) == 1:
        return same[0]
    return name if parts[0] == "materials" else name.lower()


def cell_value(table: DataTable, key: str, unit: str, cell: str, where: str) -> Any:
    if not holds_text(key) and readings(cell):
        number = table.number(cell, where)
        return f"{number!r} {unit}" if unit else whole(number)
    if unit and re.fullmatch(r"[\d /+-]+", cell):  # A fraction.
        return f"{cell} {unit}"
    try:
        value = typed(key, cell)
    except InputError as error:
        raise InputError(f"{table.path}, {where}: {error}") from None
    if unit and isinstance(value, list):
        return [f"{item!r} {unit}" if isinstance(item, int | float) else item for item in value]
    return value
