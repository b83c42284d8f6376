"""Tables and materials that a program gives as objects. A case takes each in its own units, and names each material."""

from collections.abc import Callable, Iterator, Mapping
from itertools import count
from typing import Annotated, Any

from pydantic import WrapValidator

from jointfem.case.conversion import data_in
from jointfem.case.library import SCALARS, built_in, material_values, named_materials
from jointfem.case.materials import Material
from jointfem.case.remarks import GivenMaterial
from jointfem.case.table import Problem, Table
from jointfem.parsing.text import bare

_DEEPEST = 6  # No table lies deeper in a case.


def _name_or_object(value: Any, as_text: Callable[[Any], str]) -> str:
    if isinstance(value, Mapping):
        raise ValueError("must be a name; give the constants under [materials.NAME], or in Python as an object")
    if isinstance(value, GivenMaterial):
        return value
    return GivenMaterial.of(value) if isinstance(value, Material) else as_text(value)


MaterialName = Annotated[str, WrapValidator(_name_or_object)]


def built_in_name(material: Material) -> str | None:
    """That of the built-in material which it is, unchanged."""
    entries = built_in(material.units) if material.units else {}
    return next((name for name, entry in entries.items() if entry == material), None)


class Labels:
    """For a table of runs: each material in a value as its built-in name, or else by its place among the others."""

    def __init__(self, units: str) -> None:
        self._units = units
        self._seen: list[Material] = []

    def _label(self, given: Material | GivenMaterial) -> str:
        material = given.material if isinstance(given, GivenMaterial) else given
        if material not in self._seen:
            self._seen.append(material)
        return built_in_name(material) or f"material {self._seen.index(material) + 1}"

    def of(self, value: Any) -> Any:
        """One that holds no object is returned as it is."""
        found: list[Any] = []
        _plain(value, self._units, found.append)
        return _plain(value, self._units, self._label) if found else value


def _plain(value: Any, units: str, material_as: Callable[[Any], Any], depth: int = 0) -> Any:
    """With each table as data in these units, and each material as `material_as` gives it."""
    if type(value) in SCALARS:
        return value
    if isinstance(value, Material | GivenMaterial):
        return material_as(value)
    if depth > _DEEPEST:
        return value
    if isinstance(value, Table):
        value = data_in(units, value)
    if isinstance(value, Mapping):
        return {key: _plain(part, units, material_as, depth + 1) for key, part in value.items()}
    if isinstance(value, list | tuple) and not SCALARS.issuperset(map(type, value)):
        return [_plain(item, units, material_as, depth + 1) for item in value]
    return value


def as_tables(value: Any, units: str) -> Any:
    """All or part of [materials], as plain data."""
    return _plain(value, units, lambda each: each._as_table(units) if isinstance(each, Material) else each)


def as_part(value: Any, units: str) -> Any:
    """A new value for any other key. An object leaves behind the name that another case gave it."""
    return _plain(value, units, lambda each: GivenMaterial.of(getattr(each, "material", each)))


def names_of_objects(data: object) -> Iterator[GivenMaterial]:
    return (name for name in material_values(data) if isinstance(name, GivenMaterial))


class _Naming:
    """Gives each object a table among the case's materials, which no other part shares."""

    def __init__(self, data: Mapping[str, Any], tables: dict[str, Any], units: str) -> None:
        self._tables, self._units = tables, units
        self._in_use = {name for name in named_materials(data) if name in tables or type(name) is str}
        named = ((name, part) for part in data for name in names_of_objects({part: data[part]}))
        self._owners: dict[str, str] = {name: part for name, part in named if name in tables}

    def name(self, given: Material | GivenMaterial, part: str) -> str:
        if isinstance(given, GivenMaterial) and given in self._tables:
            if not (given.is_at_home or given.material._as_table(self._units) == self._tables[given]):
                reason = f"has an object that is not the '{given}' among these materials; change a case by `replace`"
                raise Problem(part, None, reason)
            return GivenMaterial.of(given.material, given, is_at_home=True)
        material = given.material if isinstance(given, GivenMaterial) else given
        table = material._as_table(self._units)
        same = (name for name, other in self._tables.items() if other == table and self._owners.get(name, part) == part)
        if (name := next(same, None)) is None:
            if (entry := built_in_name(material)) and bare(entry) not in (bare(str(own)) for own in self._tables):
                return entry  # The library gives its table.
            candidates = (f"{part} {number}".removesuffix(" 1") for number in count(1))
            name = next(name for name in candidates if name not in self._in_use)
            self._tables[name], self._owners[name] = table, part
        self._in_use.add(name)
        return GivenMaterial.of(material, name, is_at_home=True) if name in self._owners else name


def without_objects(data: Mapping[str, Any], units: str) -> dict[str, Any]:
    """A case's data, with each material as a table under [materials].

    One that a part holds is named after that part, unless it is built in or the user has named the same.
    """
    tables = as_tables(data.get("materials", {}), units)
    if not isinstance(tables, dict):
        return dict(data)
    naming = _Naming(data, tables, units)

    def named(part: str) -> Any:
        return _plain(data[part], units, lambda given: naming.name(given, part))

    return {part: named(part) for part in data if part != "materials"} | {"materials": tables}
