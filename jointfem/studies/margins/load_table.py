"""Load cases from a spreadsheet's CSV, a list or a data frame."""

import re
from collections.abc import Iterable, Mapping
from itertools import islice
from pathlib import Path
from typing import Any

from jointfem.case import Case
from jointfem.case.case import MOST_LOAD_CASES
from jointfem.case.remarks import Origin, file_identity
from jointfem.case.settings import FORCES, LoadCase
from jointfem.errors import InputError, suggest
from jointfem.parsing.tables.reading import DataTable, read_table, split_unit, table_of_frame
from jointfem.parsing.text import bare, plain, readings
from jointfem.studies.sweeps.values import cell_value

LoadTable = str | Path | Iterable[Mapping[str, Any] | LoadCase]
Notes = list[dict[str, str]]
"""For each load case, its cells in the columns that are only copied."""

_OTHER_HEADINGS = {
    "name": "case, load case, load case name, case name, load case id, case id, subcase, lc, id, label, title, no",
    "factor": "safety factor, factor of safety, ultimate factor, fos, sf",
    "temperature_change": "dt, delta t, δt",
    "environment": "env, condition",
}
_NOTES = {"note", "notes", "comment", "comments", "remark", "remarks", "description", "source", "reference"}
_A_LOADS_UNIT = re.compile(r"(?<![\w/])(?:(?i:kN|daN|kips?|lbf?|lbs|kgf)|M?N)(?:/(?:mm|m|in|ft))?(?![\w/])")
_WHICH_TEMPERATURE = "call it service_temperature and add a cure_temperature, or call it temperature_change"
_TEXTS = ("name", "environment")


def _spelt(name: str) -> str:
    return re.sub(r"[\W_]", "", name.casefold().removeprefix("load."))


_KEYS = {_spelt(key): key for key in LoadCase.model_fields}
_ALIASES = {_spelt(name): key for key, names in _OTHER_HEADINGS.items() for name in names.split(", ")}


def _keys_of(table: DataTable, warnings: list[str]) -> dict[int, str]:
    """The key in each column that has one. Numbers under an unknown heading may be a load, so they are refused."""
    names = [_spelt(plain(split_unit(heading)[0])) for heading in table.header]
    keys: dict[int, str] = {}
    for known in (_KEYS, _ALIASES):
        for i, name in enumerate(names):
            if name not in known or table.header[i].startswith("#"):
                continue
            if known[name] not in keys.values():
                keys[i] = known[name]
            elif known[name] != "name":
                raise InputError(f"{table.path}: two columns give {known[name]}; '{table.header[i]}' is the second")
            else:
                names[i] = "note"
    for i, (heading, name) in enumerate(zip(table.header, names, strict=True)):
        cells = list(filter(None, table.cells(i)))
        if i in keys or not cells or heading.startswith("#") or name in _NOTES:
            continue
        if i == 0 and "name" not in keys.values() and not (heading and any(map(_is_quantity, cells))):
            keys[i] = "name"
        elif any(map(_is_quantity, cells)):
            advice = (
                _WHICH_TEMPERATURE if name in ("temperature", "temp") else suggest(bare(heading), LoadCase.model_fields)
            )
            raise InputError(
                f"{table.path}: the column '{heading or i + 1}' holds numbers, but is no key of a load case; "
                f"{advice}. Start its heading with # if it is only a note"
            )
        else:
            warnings.append(f"{table.path}: '{heading or i + 1}' is no key of a load case, so it is only copied")
    if not {*FORCES, "extension", "temperature_change", "service_temperature"} & set(keys.values()):
        raise InputError(f"{table.path} has no column of loads, such as tension or temperature_change")
    return keys


def _is_quantity(cell: str) -> bool:
    return bool(readings(cell) or re.match(r"[+-]?[\d.,]+ ?[^\d\s]{1,8}$", plain(cell)))


def _check_units(table: DataTable, keys: dict[int, str], case: Case, warnings: list[str]) -> None:
    """Bare numbers are per unit width in the case's units, whatever a title or another column says."""
    units = case._unit_system
    unitless = [
        i for i, key in keys.items() if key in FORCES and not table.unit(i) and any(map(readings, table.cells(i)))
    ]
    if not unitless:
        return
    heading, others = table.header[unitless[0]], (table.cells(i) for i in range(len(table.header)) if i not in keys)
    named = [
        *_A_LOADS_UNIT.findall(table.titles),
        *(cell for cells in others for cell in cells if _A_LOADS_UNIT.fullmatch(cell)),
    ]
    if unit := next((unit for unit in named if unit.lower().replace("lb/", "lbf/") != units.line_load.lower()), None):
        raise InputError(
            f"{table.path} speaks of {unit}, but the numbers under '{heading}' would be read as {units.line_load}; "
            f"put their unit in that heading, as in '{heading} ({unit})'"
        )
    if case.joint.width:
        warnings.append(f"{table.path}: '{heading}' has no unit, so it is read per unit width, in {case.units}")


def _loads_in(table: DataTable, case: Case, warnings: list[str]) -> tuple[list[dict[str, Any]], Notes, list[str]]:
    """The load cases, their notes, and where each stands."""
    path = table.path
    if len(table.rows) > MOST_LOAD_CASES:
        raise InputError(f"{path} has more rows than the limit of {MOST_LOAD_CASES:,} load cases")
    warnings += table.warnings
    keys = _keys_of(table, warnings)
    _check_units(table, keys, case, warnings)
    copied = [i for i in range(len(table.header)) if i not in keys and any(table.cells(i))]
    loads, notes = [], []
    for line, cells in zip(table.lines, table.rows, strict=True):
        load: dict[str, Any] = {}
        for i, key in keys.items():
            if cells[i] and key in _TEXTS:
                load[key] = cells[i]
            elif cells[i]:
                where = f"line {line}, column '{table.header[i]}'"
                load[key] = cell_value(table, key, table.unit(i).strip("-"), cells[i], where)
        loads.append(load)
        notes.append({table.header[i].lstrip("# ") or f"column {i + 1}": cells[i] for i in copied})
    places = [f"{path}, line {line}" for line in table.lines]
    _refuse_gaps(loads, places)
    return loads, notes, places


def _refuse_gaps(loads: list[dict[str, Any]], places: list[str]) -> None:
    """Empty cells whose default would pass a load case that may fail."""
    has_factors = any("factor" in load for load in loads)
    for load, place in zip(loads, places, strict=True):
        if not load.keys() - {"name", "factor", "environment"}:
            raise InputError(f"{place}: it has no load; write 0 if none is meant")
        if has_factors and "factor" not in load:
            raise InputError(f"{place}: its factor is empty, and others are not; write 1 if none is meant")


def _listed(table: object) -> list[Any]:
    rows = list(islice(table, MOST_LOAD_CASES + 1)) if isinstance(table, Iterable) else []
    if not rows or not all(isinstance(row, Mapping | LoadCase) for row in rows):
        raise InputError('cases must be the path of a CSV file, a data frame, or a list such as [{"tension": 400}]')
    return rows


def with_load_table(case: Case, table: LoadTable | None, warnings: list[str]) -> tuple[Case, Notes]:
    """The case with these load cases in place of its own. A row called Total may well be the one to judge."""
    if table is None:
        return case, []
    if case.load_cases:
        warnings.append("the load cases of the case file are left out, as a table was given")
    is_file = isinstance(table, str | Path)
    if not (is_file or hasattr(table, "columns")):
        return case.replace({"load_cases": _listed(table)}), []
    cells = read_table(str(table), sums=True) if is_file else table_of_frame(table, MOST_LOAD_CASES)
    loads, notes, places = _loads_in(cells, case, warnings)
    try:
        loaded = case.replace({"load_cases": loads})
    except InputError as error:
        by_line = re.sub(r"(?m)^load_cases\[(\d+)\][.:] ?", lambda found: f"{places[int(found[1])]}: ", str(error))
        raise InputError(by_line) from None
    if is_file:
        data = case._origin.data | {"load_cases": loaded.to_dict()["load_cases"]}
        loaded._origin = Origin(case._origin.case_file, file_identity(cells.path), data)
    return loaded, notes
