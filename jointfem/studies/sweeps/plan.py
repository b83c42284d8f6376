"""The runs of a sweep: every row of the table of cases, at every point of the grid."""

import json
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import islice, product
from pathlib import Path
from typing import Any

from jointfem.case import Document, Parts, named_materials, split_key, value_at
from jointfem.case.objects import Labels
from jointfem.case.table import Table
from jointfem.errors import InputError
from jointfem.parsing.tables.reading import read_table, table_of_frame
from jointfem.studies.sweeps.values import MAX_RUNS, parse_values, read_cases

Vary = Mapping[str, str | Iterable[Any]]
Cases = str | Path | Iterable[Mapping[str, Any]]


@dataclass(frozen=True)
class Run:
    """The inputs of one row, and its case. If its values make no valid case, `case` is None and `reason` says why."""

    inputs: dict[str, Any]
    case: Document | None
    reason: str = ""


@dataclass(frozen=True)
class Plan:
    """`axes` are the keys that vary, with one standing for each set that moves together."""

    runs: list[Run]
    axes: list[str]
    warnings: list[str]


def make_plan(case: Document, vary: Vary, cases: Cases | None) -> Plan:
    warnings: list[str] = []
    table_keys, rows = _table(case, cases, warnings)
    keys = list(table_keys)
    axes = []
    grid = []  # For each axis, the changes to the case at each of its values.
    for names, values in vary.items():
        together = [key.strip() for key in str(names).split(",")]
        grid.append([dict.fromkeys(together, value) for value in _values(str(names), values, case.units, warnings)])
        axes.append(together[0])
        keys += together
    if not keys:
        raise InputError("a sweep needs something to vary, such as --vary joint.overlap=10,20,30, or a table of cases")
    count = len(rows) * math.prod(map(len, grid))
    if count > MAX_RUNS:
        raise InputError(f"the sweep has {count:,} runs, more than the limit of {MAX_RUNS:,}; split it or thin it")
    parts = _split_keys(case, keys)
    columns = list(dict.fromkeys([*(name for row in rows for name in row), *keys]))
    runs, used, labels = [], set(), Labels(case.units)
    for changes in product(rows, *grid):
        given = {key: value for change in changes for key, value in change.items()}
        typed = given | {key: labels.of(given[key]) for key in given if parts.get(key, ("",))[0] != "materials"}
        try:
            changed = case.replace({key: given[key] for key in parts if key in given})
        except InputError as error:
            runs.append(Run({name: _cell(typed.get(name)) for name in columns}, None, str(error)))
            continue
        data = changed.to_dict()
        used |= set(named_materials(data))
        # In the case, every object would have the name of its part.
        in_case = {key: value_at(data, path) for key, path in parts.items() if typed.get(key) is given.get(key)}
        runs.append(Run({name: _shown(typed.get(name), in_case.get(name)) for name in columns}, changed))
    if not any(run.case for run in runs):
        raise InputError(runs[0].reason + ("\nNo other run of the sweep is valid either" if len(runs) > 1 else ""))
    for key, path in parts.items():
        if path[0] == "materials" and path[1:] and path[1] not in used:
            warnings.append(f"{key} changes nothing, as no part is made of '{path[1]}'")
        elif hiding := next((run.case for run in runs if run.case and run.case._is_hidden(path)), None):
            warnings.append(f'{key} changes nothing in "{hiding.load.environment}", which has its own value; vary that')
    return Plan(runs, axes + table_keys, warnings)


def _table(case: Document, cases: Cases | None, warnings: list[str]) -> tuple[list[str], list[dict[str, Any]]]:
    if cases is None:
        return [], [{}]
    if isinstance(cases, str | Path):
        return read_cases(read_table(cases, load_cases=True), case, warnings)
    if hasattr(cases, "columns") and hasattr(cases, "index"):
        return read_cases(table_of_frame(cases, MAX_RUNS), case, warnings)
    rows = list(islice(cases, MAX_RUNS + 1)) if isinstance(cases, Iterable) else []
    if not rows or not all(isinstance(row, Mapping) for row in rows):
        raise InputError('cases must be a CSV file, a data frame, or a list such as [{"joint.overlap": 10}]')
    return list(dict.fromkeys(key for row in rows for key in row)), [dict(row) for row in rows]


def _values(key: str, values: object, units: str, warnings: list[str]) -> list[Any]:
    if isinstance(values, str):
        return parse_values(key.split(",")[0].strip(), values, units, warnings)
    if isinstance(values, Mapping | Table) or not isinstance(values, Iterable):
        return [values]
    listed = list(islice(values, MAX_RUNS + 1))
    if not 0 < len(listed) <= MAX_RUNS:
        raise InputError(f"{key} needs at least one value, and no more than the limit of {MAX_RUNS:,} runs")
    return listed


def _split_keys(case: Document, keys: list[str]) -> dict[str, Parts]:
    """Each key's parts, shortest first, so that a table is set before any key within it."""
    data = case.to_dict()
    found: dict[Parts, str] = {}
    for key in keys:
        parts = split_key(data, key)
        if parts in found:
            raise InputError(f"{key} is varied twice; give all its values in one list")
        if parts == ("units",):
            raise InputError("units cannot vary, as that would convert nothing; give values with units, as in '0.5 in'")
        found[parts] = key
    return {found[parts]: parts for parts in sorted(found, key=len)}


def _shown(typed: Any, in_case: Any) -> Any:
    """Numbers as the case has them, in its units; a laminate code as it was typed."""
    is_code = isinstance(typed, str) and isinstance(in_case, list)
    return _cell(typed if in_case is None or is_code else in_case)


def _cell(value: Any) -> Any:
    value = value.tolist() if hasattr(value, "tolist") else value
    return value if value is None or isinstance(value, str | int | float) else json.dumps(value, default=str)
