"""The materials in use, constant by constant, with their sources."""

from collections.abc import Iterable
from typing import NamedTuple

from jointfem.case import Document, Fracture, named_materials
from jointfem.case.materials import ROOM
from jointfem.case.provenance import ASSUMED, CALIBRATED, Constant, constants_in_use
from jointfem.plots.words import capitalised, key_words
from jointfem.report.inputs import shown


class Cell(NamedTuple):
    """`source` counts from 1. `standing` is only given for a constant that is assumed or calibrated."""

    value: str
    source: int
    standing: str


class MaterialTable(NamedTuple):
    """A row has a constant's name and its cell in each of the `environments`, or None."""

    name: str
    environments: list[str]
    rows: dict[str, list[Cell | None]]


class Materials(NamedTuple):
    tables: list[MaterialTable]
    sources: list[str]
    has_built_in: bool


def _unstated(constant: Constant) -> str:
    field = Fracture.model_fields.get(constant.key.removeprefix("fracture."))
    return "The default" if field and field.default == constant.value else "Given in the case file, with no source"


def materials_of(case: Document, environments: Iterable[str | None]) -> Materials:
    """A material gets a column for each of the `environments` in which its constants differ."""
    sources: dict[str, int] = {}
    distinct = dict.fromkeys(map(case._spelling, dict.fromkeys(environments)))
    cases = [case.replace({"load_cases": None, "load.environment": name}) for name in distinct]
    tables, has_built_in = [], False
    for name in dict.fromkeys(named_materials(case)):
        material = case.materials[name]
        columns = {each.load.environment if material._set_for(each.load.environment) else ROOM: each for each in cases}
        rows: dict[str, list[Cell | None]] = {}
        for column, each in enumerate(columns.values()):
            for constant in constants_in_use(each, name):
                source = sources.setdefault(capitalised(constant.source or _unstated(constant)), len(sources) + 1)
                standing = constant.standing if constant.standing in (ASSUMED, CALIBRATED) else ""
                cells = rows.setdefault(key_words(constant.key), [None] * len(columns))
                cells[column] = Cell(shown(constant.key, constant.value, case._unit_system), source, standing)
                has_built_in = has_built_in or constant.is_from_library
        tables.append(MaterialTable(name, [str(environment) for environment in columns], rows))
    return Materials(tables, list(sources), has_built_in)


def constants_in_words(case: Document, keys: list[str]) -> str:
    """For dotted keys under `materials`, with each material named once."""
    by_material: dict[str, list[str]] = {}
    for key in keys:
        name = max((name for name in case.materials if key.startswith(f"materials.{name}.")), key=len)
        by_material.setdefault(name, []).append(key_words(key.removeprefix(f"materials.{name}."), inner=True))
    return "; ".join(f"{', '.join(words)} of {name}" for name, words in by_material.items())
