"""What every material has besides its constants: sets of them for other environments, and their standing."""

from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from jointfem.case.conversion import data_in, units_within, with_tables_in
from jointfem.case.heating import Temperature
from jointfem.case.keys import assign
from jointfem.case.remarks import editable
from jointfem.case.signature import AlsoFrom, optional
from jointfem.case.subclasses import base_of
from jointfem.case.table import UNITS, Density, FrozenDict, Number, OrAlone, Problem, Table, plain_errors, temporarily
from jointfem.errors import InputError, suggest
from jointfem.parsing.quantities import SYSTEMS
from jointfem.parsing.text import bare, choose_option

ROOM = "room dry"
"""The name of a material's own constants, among its environments."""
FASTENER_KEYS = ("allowables.bearing_strength", "allowables.ultimate_shear", "relief.C1", "relief.C2", "density")
"""The constants that only a joint with fasteners uses."""
Exponent = Annotated[Number, Field(gt=1, le=1000)]
_MOST_ENVIRONMENTS = 50
_NO_CONSTANTS = ("environments", "assumed", "calibrated", "source")
_CURVE_KEYS = ("sigma0", "tau0", "offset_yield", "sigma_p", "tau_p", "curve")
_TENSION, _SHEAR = ("sigma0", "offset_yield", "sigma_p", "tension_curve"), ("tau0", "tau_p", "curve")
_WHOLE = ("curve", "tension_curve")  # Tables that count as one constant.
_MISPLACED = {
    "units": "is no key of a material; write each number with its unit, or in Python use from_dict(data, units=...)",
    "library": "serves only in a case's [materials.NAME]; in Python, start from jf.materials()[NAME].replace({...})",
}


def overlaid(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """One material's table laid over another's. A modulus or a curve takes the place of any, whatever its key."""
    kept = dict(base)
    for rivals in (("E", "G"), _CURVE_KEYS):
        if changes.keys() & rivals:
            kept = {key: value for key, value in kept.items() if key not in rivals}
    if changes.keys() & _CURVE_KEYS:
        kept.pop("tension_curve", None)
    if changes.keys() & {"sigma_p", "tau_p", "curve"}:
        kept.pop("n", None)
    return dict(_merged(kept, changes))


def _in_set(base: Mapping[str, Any], keys: Mapping[str, Any]) -> dict[str, Any]:
    """As `overlaid`. A measured curve brings its own modulus, and of two tests only the one that is given gives way."""
    changes = {key: value for key, value in keys.items() if key not in Environment.model_fields}
    table = overlaid(base, changes)
    if "curve" in changes and not changes.keys() & {"E", "G"}:
        table = {key: value for key, value in table.items() if key not in ("E", "G")}
    if base.keys() & _TENSION and base.keys() & _SHEAR:
        untouched = [key for test in (_TENSION, _SHEAR) if not changes.keys() & test for key in test]
        table = {key: value for key, value in table.items() if key in changes or key not in (*_TENSION, *_SHEAR)}
        table |= {key: base[key] for key in untouched if key in base}
        table.pop("n", None)
        if table.keys() & {"sigma0", "offset_yield", "tau0"}:
            table["n"] = changes.get("n", base.get("n"))
    return table


def _merged(base: Any, changes: Any) -> Any:
    if not (isinstance(base, Mapping) and isinstance(changes, Mapping)):
        return changes
    return {**base, **{key: _merged(base.get(key), value) for key, value in changes.items()}}


def flattened(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Each constant of a material's plain table, with its dotted key."""
    for key, value in table.items():
        if isinstance(value, Mapping) and key not in _WHOLE:
            yield from flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def _as_checked(given: Any, checked: Any) -> Any:
    """The keys that were `given`, with the values that they came to, frozen."""
    if isinstance(checked, Mapping):
        keys = [key for key in checked if not isinstance(given, Mapping) or key in given]
        inner = {key: given.get(key) if isinstance(given, Mapping) and key not in _WHOLE else None for key in keys}
        return FrozenDict({key: _as_checked(inner[key], checked[key]) for key in keys})
    return tuple(checked) if isinstance(checked, list) else checked


def _refuse_tables_with_units(*keys: Any) -> None:
    """For a material of bare numbers, whose plain data would lose those units."""
    if units := next(filter(None, map(units_within, keys)), None):
        raise InputError(
            f"a table in {units} cannot join bare numbers here; build the material by from_dict(data, units=...)"
        )


def _as_list(keys: object) -> object:
    return [keys] if isinstance(keys, str) else keys


_Keys = Annotated[tuple[str, ...], Field(max_length=200), BeforeValidator(_as_list), OrAlone()]


class Environment(Table):
    """A material's constants in another environment. It also takes any key of the material, where that differs.

    Attributes:
        temperature: At which these constants were measured.
        assumed, calibrated, source: As in an `Isotropic`.
    """

    temperature: Temperature | None = None
    assumed: _Keys | None = None
    calibrated: _Keys | None = None
    source: str | None = Field(default=None, max_length=1000)


class Relief(Table):
    """Kt = 1 + C (Kt elastic - 1) at an open hole, with C1, and at a loaded one, with C2. 0 is fully ductile.

    Attributes:
        C1: The share of an open hole's elastic stress concentration that counts.
        C2: That of a loaded hole's.
    """

    C1: Annotated[Number, Field(ge=0, le=1)]
    C2: Annotated[Number, Field(ge=0, le=1)]


class Constants(Table):
    """An environment keeps only the keys that it changes, so that it follows any later change of the others."""

    density: Density | None = None
    relief: AlsoFrom[Relief | None, dict] = optional()
    environments: dict[str, dict[str, Any]] | None = Field(default=None, max_length=_MOST_ENVIRONMENTS)
    assumed: _Keys | None = None
    calibrated: _Keys | None = None
    source: str | None = Field(default=None, max_length=1000)

    @property
    def units(self) -> str | None:
        """The system of its numbers; None if it was built from bare numbers, which a case takes to be in its own."""
        return self._units.name

    @classmethod
    def from_dict(cls, data: Mapping[str, Any], *, units: str) -> Self:
        """Build a material from a table as in a case file, whose numbers may be text with a unit.

        A case in another unit system converts it. Wrong input raises `InputError`.

        Args:
            data: Its keys and their values.
            units: The system of any bare numbers, and of the material's attributes.

        Example:
            >>> jf.Isotropic.from_dict({"E": "72 GPa", "nu": 0.33}, units="mm-N-MPa").E
            72000.0
        """
        units = choose_option("units", units, tuple(SYSTEMS))
        with temporarily(UNITS, units), plain_errors():
            return cls.model_validate(with_tables_in(units, data))

    def replace(self, changes: Mapping[str, Any]) -> Self:
        """A checked copy with some keys changed. A new modulus or curve takes the place of the old one.

        Args:
            changes: The new value of each dotted key, in the material's own units. None removes a key.

        Example:
            >>> jf.materials()["FM 73"].replace({"alpha": "60 ppm/K", "allowables.shear_strain": 0.5}).alpha
            6e-05
        """
        if self.units:
            changes = with_tables_in(self.units, changes)
        else:
            _refuse_tables_with_units(self, changes)
        table, new = editable(self), dict[str, Any]()
        for key, value in changes.items():
            assign(table if value is None else new, key, value)
        with temporarily(UNITS, self.units), plain_errors():
            return self.model_validate(overlaid(table, new))

    def _as_table(self, units: str) -> dict[str, Any]:
        """As plain numbers in these units."""
        data = data_in(units, self)
        return data if self.units == units else editable(base_of(self).from_dict(data, units=units))

    @model_validator(mode="wrap")
    @classmethod
    def _with_environments(cls, data: Any, build: Callable[[Any], Self]) -> Self:
        if not isinstance(data, Mapping):
            return build(data)
        for key in data.keys() & _MISPLACED:
            raise Problem(key, data[key], _MISPLACED[key])
        material = build(data)
        if material.environments is not None:
            names = [bare(name) for name in (ROOM, *material.environments)]
            if len(set(names)) < len(names):
                listed = ", ".join(f'"{name}"' for name in material.environments)
                reason = f'must differ in more than spelling, and from "{ROOM}", which is the material; it has {listed}'
                raise Problem("environments", None, reason)
            sets = {name: material._checked_set(name, keys) for name, keys in material.environments.items()}
            vars(material)["environments"] = FrozenDict(sets)
        material._check_standing()
        return material

    def _checked_set(self, name: str, keys: Mapping[str, Any]) -> FrozenDict[str, Any]:
        try:
            if "environments" in keys:
                raise InputError("environments: belongs to the material itself")
            if not self.units:
                _refuse_tables_with_units(keys)
            with plain_errors():
                conditions = Environment.model_validate({key: keys.get(key) for key in Environment.model_fields})
                standing = conditions.model_dump(exclude={"temperature"})
                material = self.model_validate(_in_set(self._table(), keys) | standing)
        except InputError as error:
            raise Problem(f"environments.{name}", None, str(error).replace("\n", "; ")) from None
        return FrozenDict(conditions.model_dump(exclude_none=True) | _as_checked(keys, material._table()))

    def _check_standing(self) -> None:
        if not (self.assumed or self.calibrated):
            return
        keys = {key for name in (ROOM, *(self.environments or ())) for key, _ in flattened(self._in(name)._table())}
        known = keys | {key.rsplit(".", depth)[0] for key in keys for depth in (1, 2)}
        for standing in ("assumed", "calibrated"):
            for key in getattr(self, standing) or ():
                if key not in known:
                    raise Problem(standing, key, f"the material has no such constant; {suggest(key, sorted(known))}")

    def _hides(self, key: str, environment: str | None) -> bool:
        """Whether this environment's set takes the place of the material's own value of a dotted key."""
        if (keys := self._set_for(environment)) is None:
            return False
        is_gone = key in dict(flattened(self._table())) and key not in dict(flattened(self._in(environment)._table()))
        return is_gone or key in dict(flattened(keys))

    def _table(self) -> dict[str, Any]:
        """Its own constants, as plain data."""
        return self.model_dump(mode="json", exclude_none=True, exclude=set(_NO_CONSTANTS))

    def _set_for(self, environment: str | None) -> Mapping[str, Any] | None:
        """The keys that it has for this environment, whatever the spelling of its name."""
        sets = (self.environments or {}).items()
        return next((keys for name, keys in sets if bare(name) == bare(environment or ROOM)), None)

    def _in(self, environment: str | None) -> Self:
        """The material as it is there; itself, if it has no such set."""
        return _in_environment(self, environment) if self.environments and environment else self


@lru_cache(maxsize=256)
def _in_environment(material: Any, environment: str) -> Any:
    if (keys := material._set_for(environment)) is None:
        return material
    return material.model_validate(_in_set(material._table(), keys))
