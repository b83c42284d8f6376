"""Materials that a program gives as objects. A case takes each in under a name, and in its own units."""

from collections.abc import Callable, Iterable, Mapping
from typing import Annotated, Any

from pydantic import WrapValidator

from jointfem.case.library import built_in, material_values
from jointfem.case.materials import Material
from jointfem.case.remarks import GivenMaterial, editable
from jointfem.case.table import Table
from jointfem.parsing.text import bare

_DEEPEST = 5


def _name_or_object(value: Any, as_text: Callable[[Any], str]) -> str:
    if isinstance(value, Mapping):
        raise ValueError("must be a name; give the constants under [materials.NAME], or in Python as an object")
    if isinstance(value, GivenMaterial):
        return value
    return GivenMaterial.of(value) if isinstance(value, Material) else as_text(value)


MaterialName = Annotated[str, WrapValidator(_name_or_object)]


def built_in_name(material: Material) -> str | None:
    """That of the built-in material which it is, unchanged."""
    entries = built_in(material._units.name) if material._units.name else {}
    return next((name for name, entry in entries.items() if entry == material), None)


def label_of(value: Any) -> Any:
    """For a table of runs: a material as its built-in name, or else as its constants. Other values stay."""
    if not isinstance(value, Material):
        return value
    return built_in_name(value) or ", ".join(f"{key} {part}" for key, part in value._table().items() if part != {})


def with_materials_as(convert: Callable[[Material], Any], value: Any) -> Any:
    """A value for `replace`, with each material in it converted."""
    if isinstance(value, Material):
        return convert(value)
    if isinstance(value, Mapping):
        return {key: with_materials_as(convert, part) for key, part in value.items()}
    if isinstance(value, list | tuple) and any(isinstance(part, Material | Mapping) for part in value):
        return [with_materials_as(convert, part) for part in value]
    return value


class _Naming:
    """Gives each object a table among the case's materials."""

    def __init__(self, tables: dict[str, Any], in_use: Iterable[str], units: str) -> None:
        self._tables, self._in_use, self._units = tables, set(in_use), units

    def _name(self, material: Material, part: str) -> str:
        table = material._as_table(self._units)
        if same := [name for name, other in self._tables.items() if other == table]:
            name = same[0]
        elif (entry := built_in_name(material)) and bare(entry) not in (bare(str(own)) for own in self._tables):
            name = entry  # The library gives its table.
        else:
            candidates = (f"{part} {number}".removesuffix(" 1") for number in range(1, len(self._in_use) + 2))
            name = next(name for name in candidates if name not in self._in_use)
            self._tables[name] = table
        self._in_use.add(name)
        return name

    def named(self, value: Any, part: str, depth: int = 0) -> Any:
        """A part's table, with names in place of its objects."""
        if isinstance(value, GivenMaterial | Material):
            return self._name(value.material if isinstance(value, GivenMaterial) else value, part)
        if depth > _DEEPEST:
            return value
        if isinstance(value, Mapping | Table):
            keys = editable(value) if isinstance(value, Table) else value
            return {key: self.named(inner, part, depth + 1) for key, inner in keys.items()}
        return [self.named(item, part, depth + 1) for item in value] if isinstance(value, list | tuple) else value


def _is_object(value: object) -> bool:
    return isinstance(value, GivenMaterial | Material)


def with_objects_named(data: Mapping[str, Any], units: str) -> Mapping[str, Any]:
    """A case's data, with each object as a table under [materials].

    One that a part holds is named after that part, unless it is built in or the case has the same already.
    """
    given = data.get("materials", {})
    if not isinstance(given, Mapping):
        return data
    tables = {name: each._as_table(units) if isinstance(each, Material) else each for name, each in given.items()}
    parts = {key: list(material_values({key: table})) for key, table in data.items()}
    names = (value for values in parts.values() for value in values if isinstance(value, str))
    naming = _Naming(tables, names, units)
    named = {key: naming.named(data[key], key) for key, values in parts.items() if any(map(_is_object, values))}
    return {**data, **named, "materials": tables}
