"""What every kind of case has: units, materials, and conversion to and from plain data."""

from collections.abc import Callable, Mapping
from html import escape
from itertools import permutations
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, PrivateAttr, model_validator

from jointfem.case.conditions import Conditions
from jointfem.case.heating import TEMPERATURES
from jointfem.case.keys import Parts, assign, split_key
from jointfem.case.library import drop_built_in_curves, entries, named_materials, with_library
from jointfem.case.materials import FASTENER_KEYS, ROOM, AnyMaterial, Material
from jointfem.case.objects import as_part, as_tables, names_of_objects, without_objects
from jointfem.case.remarks import Origin, editable
from jointfem.case.settings import Analysis, ReportHeader
from jointfem.case.signature import AlsoFrom, optional
from jointfem.case.subclasses import in_given_classes
from jointfem.case.table import UNITS, WIDTH, FrozenDict, Keyword, Problem, Table, choose_key, plain_errors, temporarily
from jointfem.case.width import typed_width
from jointfem.case.writing import case_text
from jointfem.errors import InputError, suggest
from jointfem.files import staged_file
from jointfem.parsing.quantities import SYSTEMS, SystemName, UnitSystem
from jointfem.parsing.text import bare, choose_option

_MOST_STAGES = 400
_Materials = Annotated[dict[str, AnyMaterial], AfterValidator(FrozenDict)]


_FORMS = {  # By table: the groups of keys that say the same thing in different ways.
    "load": (("temperature_change",), TEMPERATURES),
    "joint": (("overlap",), ("ratio",), ("angle",)),
    "fasteners": (("rows",), ("positions",)),
}


def _drop_other_forms(data: dict[str, Any], given: list[Parts]) -> None:
    """Let a form that has a key among those `given` take the place of the others."""
    for table, forms in _FORMS.items():
        for form, other in permutations(forms, 2):
            if any((table, key) in given for key in form):
                for key in other:
                    data.get(table, {}).pop(key, None)


class Document(Table):
    """The top level of a case file."""

    format: Literal[1] = 1
    title: str = Field(default="", max_length=2000)
    units: Keyword[SystemName]
    materials: AlsoFrom[_Materials, dict] = optional(factory=FrozenDict)
    analysis: AlsoFrom[Analysis, dict] = optional(factory=Analysis)
    report: AlsoFrom[ReportHeader | None, dict] = optional()

    _origin: Origin = PrivateAttr(default=Origin())

    if TYPE_CHECKING:  # Each kind declares its own.

        @property
        def load(self) -> Conditions: ...

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """Build a case from nested dicts and lists laid out like the case file. Raises `InputError`."""
        with plain_errors():
            return cls.model_validate(data)

    @model_validator(mode="wrap")
    @classmethod
    def _build(cls, data: Any, build: Callable[[Any], Self]) -> Self:
        if not isinstance(data, Mapping):
            return build(data)
        # The units come first: every quantity would fail for want of them, and bury the cause.
        if "units" not in data:
            raise Problem("units", None, f"is missing; {suggest('', SYSTEMS)}")
        units = choose_key("units", data["units"], tuple(SYSTEMS))
        plain = without_objects(data, units)
        with temporarily(UNITS, units), temporarily(WIDTH, typed_width(plain)):
            case: Self = in_given_classes(data, build(with_library(plain)))
        for name in names_of_objects(case):
            name.material, name.is_at_home = case.materials[name], False
        return case

    @model_validator(mode="after")
    def _check_conditions(self) -> Self:
        stages = self.analysis.load_steps * len(self.load._multiples)
        if stages > _MOST_STAGES:
            reason = f"would record {stages} stages with load.sequence; the limit is {_MOST_STAGES}"
            raise Problem("analysis.load_steps", self.analysis.load_steps, reason)
        self._check_environment("load.environment", self.load.environment)
        return self

    def _check_environment(self, key: str, environment: str | None) -> None:
        if environment is None:
            return
        used = (self.materials[name] for name in named_materials(self) if name in self.materials)
        names = [ROOM, *(name for material in used for name in material.environments or ())]
        if bare(environment) not in map(bare, names):
            reason = f"no material of the case has constants for it; {suggest(environment, dict.fromkeys(names))}"
            raise Problem(key, environment, reason)

    def _spelling(self, environment: str | None) -> str | None:
        """An environment's name as the materials have it; None for room dry."""
        names = (name for material in self.materials.values() for name in material.environments or ())
        spellings: dict[str, str | None] = {bare(name): name for name in names} | {bare(ROOM): None}
        return spellings[bare(environment or ROOM)]

    def to_dict(self) -> dict[str, Any]:
        """The case as nested dicts and lists, with every default written out."""
        return self.model_dump(mode="json", exclude_none=True)

    def to_toml(self) -> str:
        """The case as the text of a case file, without its defaults or any unchanged built-in material.

        Example:
            >>> print(case.to_toml())
            format = 1
            ...
        """
        return case_text(self)

    def save(self, path: str | Path) -> None:
        """Write a case file that `read_case` and the commands read back as this case.

        Args:
            path: A .toml file. One that is there already is replaced, with its comments.

        Example:
            >>> case.save("lap.toml")
            >>> jf.read_case("lap.toml") == case
            True
        """
        if Path(path).suffix.lower() != ".toml":
            raise InputError(f"cannot save a case as {path}; end its name with .toml")
        with staged_file(path) as scratch:
            scratch.write_text(case_text(self, folder=Path(path).parent), encoding="utf-8", errors="replace")

    def _repr_html_(self) -> str:
        return f'<pre class="tex2jax_ignore mathjax_ignore">{escape(self.to_toml())}</pre>'

    def replace(self, changes: Mapping[str, Any]) -> Self:
        """A checked copy with some keys changed.

        Args:
            changes: The new value of each dotted key, such as "joint.steps[0].length". None removes a key.
                A temperature change takes the place of cure and service temperatures, and they take its place.
                So do a scarf's overlap, ratio and angle, and the fasteners' rows and positions. A load typed as a
                whole force keeps that force. A `material` may be an object, and a table of another case is converted.

        Example:
            >>> case.replace({"joint.overlap": "1 in"}).joint.overlap
            25.4
        """
        data = editable(self)
        given = [split_key(data, key) for key, value in changes.items() if value is not None]
        drop_built_in_curves(data, given)
        joint = getattr(self, "joint", None)
        if joint and "joint.type" in changes:
            # Another type of joint would refuse the defaults of this one.
            data["joint"] = joint.model_dump(mode="json", exclude_defaults=True)
        _drop_other_forms(data, given)
        units = choose_option("units", changes.get("units") or self.units, tuple(SYSTEMS))
        of_materials = {key: value for key, value in changes.items() if split_key(data, key)[0] == "materials"}
        for key, value in changes.items():
            if key not in of_materials:
                assign(data, key, as_part(value, units))
        for name in set(names_of_objects(self)) - set(named_materials(data)):
            del data["materials"][name]
        data = without_objects(data, units)  # First, so that a material's key reaches a new object.
        for key, value in of_materials.items():
            assign(data, key, as_tables(value, units))
        try:
            changed = self.from_dict(data)
        except InputError as error:
            raise InputError(self._with_new_materials(str(error), given)) from None
        changed._origin = self._origin
        return changed

    def _with_new_materials(self, fault: str, given: list[Parts]) -> str:
        """A slip in a material's name starts a new material, which then lacks its other keys."""
        names = dict.fromkeys(parts[1] for parts in given if parts[0] == "materials" and parts[2:])
        new = (name for name in names if name not in self.materials and f"materials.{name}" in fault)
        return "\n".join([fault, *(f"'{name}' is a new material; {suggest(name, self.materials)}" for name in new)])

    def _is_hidden(self, parts: Parts) -> bool:
        """Whether a split key is a material's, and the load's environment has its own value for it."""
        material = self.materials.get(parts[1]) if parts[0] == "materials" and parts[2:] else None
        return material is not None and material._hides(".".join(parts[2:]), self.load.environment)

    def _uses(self, key: str) -> bool:
        """Whether a material's dotted key can matter to this kind of case."""
        return key not in FASTENER_KEYS or getattr(self, "fasteners", None) is not None

    @property
    def _unit_system(self) -> UnitSystem:
        return SYSTEMS[self.units]

    def _material(self, name: str, key: str = "material") -> Material:
        """The material that `name` stands for, in the load's environment; `key` is where the case named it."""
        if name not in self.materials:
            known = suggest(name, [*entries(), *self.materials])
            raise Problem(key, name, f"there is no such table under [materials], nor a built-in material; {known}")
        return self.materials[name]._in(self.load.environment)
