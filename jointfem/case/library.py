"""The built-in example materials. A case takes copies of their constants, so a saved case never needs them."""

import tomllib
from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any

from pydantic import BaseModel, TypeAdapter

from jointfem.case.materials import AnyMaterial, Material, flattened, overlaid
from jointfem.case.table import UNITS, choose_key, temporarily
from jointfem.parsing.quantities import to_number
from jointfem.parsing.text import bare

_OTHER_CURVES = ("sigma0", "tau0", "sigma_p", "tau_p", "curve")
NOTICE = "Example data, not design allowables. A language model transcribed the tables, many at second hand."
_DEEPEST = 5  # No `material` key lies deeper in a case.
_WITHOUT_PARTS = ("materials", "load_cases")
SCALARS = frozenset({float, int, bool, str, type(None)})
"""A walk through a case passes these over first, as a sweep builds thousands of cases."""


@cache
def entries() -> dict[str, str]:
    """Each material's table as TOML, with its sources in comments."""
    blocks = Path(__file__).with_name("library.toml").read_text(encoding="utf-8").strip().split("\n\n")
    return {block.split('"')[1]: block for block in blocks if block.startswith("[materials.")}


def constants_of(name: str) -> dict[str, Any]:
    return tomllib.loads(entries()[name])["materials"][name]


@cache
def built_in(units: str) -> dict[str, Material]:
    adapter: TypeAdapter[Material] = TypeAdapter(AnyMaterial)
    with temporarily(UNITS, units):
        return {name: adapter.validate_python(constants_of(name)) for name in entries()}


def is_built_in(name: str, material: Material, units: str) -> bool:
    """Whether a case's material is the built-in one of its name, unchanged."""
    return material == built_in(units).get(name)


def description_of(name: str) -> str:
    return entries()[name].splitlines()[0].partition("# ")[2]


def sources_of(name: str, environment: str | None) -> dict[str, str]:
    """The source of each of an entry's constants in this environment, by its dotted key."""
    sources: dict[str, str] = {}
    for line in entries()[name].splitlines()[1:]:
        statement, _, source = line.partition("  # ")
        table = tomllib.loads(statement)
        if sets := table.get("environments"):
            table = next((keys for its_name, keys in sets.items() if bare(its_name) == bare(environment or "")), {})
        sources |= {key: source for key, _ in flattened(table)}
    return sources


def drop_built_in_curves(data: dict[str, Any], changed: list[tuple[str, ...]]) -> None:
    """Let a curve among the `changed` keys take the place of a built-in metal's."""
    for name in {parts[1] for parts in changed if parts[0] == "materials" and set(parts[2:3]) & set(_OTHER_CURVES)}:
        table = data["materials"].get(name, {})
        if (table.get("offset_yield"), table.get("n")) in _built_in_curves(data["units"]):
            del table["offset_yield"], table["n"]


@cache
def _built_in_curves(units: str) -> list[tuple[float, float]]:
    metals = (table for table in map(constants_of, entries()) if "offset_yield" in table)
    return [(to_number(table["offset_yield"], "stress", units), table["n"]) for table in metals]


def with_library(data: Mapping[str, Any]) -> Mapping[str, Any]:
    """A case's data, with a full table for each library material that it names or starts from."""
    given = data.get("materials", {})
    if not isinstance(given, Mapping):
        return data
    tables = {name: _from_entry(name, table) for name, table in given.items()}
    # A name that differs from the user's own table only in spelling is a slip, not a call on the library.
    own = {bare(str(name)) for name in given}
    spellings = {bare(entry): entry for entry in entries()}
    for name in named_materials(data):
        if bare(name) in spellings.keys() - own:
            tables[name] = constants_of(spellings[bare(name)])
    return {**data, "materials": tables}


def material_values(data: object, depth: int = 0) -> Iterator[object]:
    """The value of every `material` key outside [materials]."""
    if depth > _DEEPEST:
        return
    if isinstance(data, Mapping | BaseModel):
        for key, value in (data if isinstance(data, Mapping) else vars(data)).items():
            if key == "material":
                yield from value if isinstance(value, list | tuple) else [value]
            elif type(value) not in SCALARS and (depth > 0 or key not in _WITHOUT_PARTS):
                yield from material_values(value, depth + 1)
    elif isinstance(data, list | tuple):
        for item in data:
            yield from material_values(item, depth + 1)


def named_materials(data: object) -> Iterator[str]:
    """The materials that a case's parts are made of."""
    return (name for name in material_values(data) if isinstance(name, str))


def _from_entry(name: str, table: Any) -> Any:
    """A table with a `library` key, laid over the entry that it names."""
    if not isinstance(table, Mapping) or "library" not in table:
        return table
    base = constants_of(choose_key(f"materials.{name}.library", table["library"], tuple(entries())))
    return overlaid(base, {key: value for key, value in table.items() if key != "library"})
