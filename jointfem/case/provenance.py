"""Where each constant of a case comes from.

A case holds only the values of a built-in material, so its entry is found again by them. A constant that the user has
changed then loses its source, however the change was made.
"""

from typing import Any, NamedTuple

from jointfem.case.document import Document
from jointfem.case.library import built_in, sources_of
from jointfem.case.materials import FASTENER_KEYS, PLATEAUS, REFERENCE_STRESSES, Material, flattened
from jointfem.parsing.text import bare

ASSUMED, CALIBRATED, PUBLISHED, GIVEN = "assumed", "calibrated", "published", "given"
_KEYS_KEPT = 0.9
_REPLACEABLE = ("E", "G", "n", "curve", *REFERENCE_STRESSES, *PLATEAUS)
_COMMONPLACE = (
    "nu",
    "nu12",
    "nu23",
    "n",
    "alpha",
    *(f"fracture.{k}" for k in ("shape", "mix", "exponent", "thickness")),
)


class Constant(NamedTuple):
    """`standing` is "assumed", "calibrated", "published" for the rest of a built-in material, or else "given"."""

    material: str
    key: str
    value: Any
    standing: str
    source: str | None
    is_from_library: bool  # Its value is a built-in one, whatever the user says of its standing.


def is_built_in_fracture(case: Document, name: str) -> bool:
    """Whether a case's material has the fracture constants of a built-in one, in the load's environment."""
    entries = (material._in(case.load.environment) for material in built_in(case.units).values())
    return any(material.fracture and material.fracture == case._material(name).fracture for material in entries)


def _constants(material: Material, environment: str | None) -> dict[str, Any]:
    return dict(flattened(material._in(environment)._table()))


def _entry_of(case: Document, name: str) -> str | None:
    """The built-in material of this name; or else one whose keys it has, and some of whose values."""
    own, likeness = _constants(case.materials[name], None), {}
    for entry, material in built_in(case.units).items():
        if bare(entry) == bare(name):
            return entry
        theirs = _constants(material, None)
        theirs = {key: value for key, value in theirs.items() if key not in FASTENER_KEYS}
        keys = {key for key in theirs if key not in _REPLACEABLE}
        alike = sum(_is_same(own.get(key), value) for key, value in theirs.items() if key not in _COMMONPLACE)
        if len(keys & own.keys()) >= _KEYS_KEPT * len(keys) and alike:
            likeness[entry] = alike
    return max(likeness, key=likeness.__getitem__, default=None)


def _library_sources(case: Document, name: str, values: dict[str, Any]) -> dict[str, str]:
    """For those of a material's constants that are a built-in material's."""
    if (entry := _entry_of(case, name)) is None:
        return {}
    environment = case.load.environment
    theirs = _constants(built_in(case.units)[entry], environment)
    return {
        key: text for key, text in sources_of(entry, environment).items() if _is_same(values.get(key), theirs.get(key))
    }


def overruled_changes(case: Document, name: str) -> list[str]:
    """The keys that the user changed in a built-in material, and for which its environment keeps the built-in value."""
    material, environment = case.materials[name], case.load.environment
    if material._set_for(environment) is None or (entry := _entry_of(case, name)) is None:
        return []
    own, theirs = _constants(material, None), _constants(built_in(case.units)[entry], None)
    in_use = _constants(material, environment)
    sourced = _library_sources(case, name, in_use)
    changed = (key for key, value in own.items() if case._uses(key) and not _is_same(value, theirs.get(key)))
    # A modulus or a curve is also displaced by one with another key.
    in_its_set = sourced.keys() & dict(flattened(material._set_for(environment) or {}))
    displaced = _REPLACEABLE if in_its_set & set(_REPLACEABLE) else ()
    hidden = (key for key in changed if material._hides(key, environment))
    return [key for key in hidden if key in sourced or (key in displaced and key not in in_use)]


def _is_same(value: Any, other: Any) -> bool:
    if isinstance(value, float) and isinstance(other, float):
        return abs(value - other) <= 1e-9 * abs(other)
    return bool(value == other)


def _is_listed(key: str, listed: tuple[str, ...] | None) -> bool:
    return any(f"{key}.".startswith(f"{table}.") for table in listed or ())


def constants_in_use(case: Document, name: str) -> list[Constant]:
    """Those of one material, in the load's environment. The user's own word on a constant comes first."""
    material, environment = case.materials[name], case.load.environment
    values, its_set = _constants(material, environment), material._set_for(environment) or {}
    sources, constants = _library_sources(case, name, values), []
    for key, value in values.items():
        if not case._uses(key):
            continue
        source = sources.get(key)
        standing = GIVEN if source is None else next(filter(source.startswith, (ASSUMED, CALIBRATED)), PUBLISHED)
        for word in (CALIBRATED, ASSUMED):
            is_own = _is_listed(key, getattr(material, word)) and not material._hides(key, environment)
            if is_own or _is_listed(key, its_set.get(word)):
                standing, source = word, None
        if source is None:
            is_in_set = key in dict(flattened(its_set))
            source = (is_in_set and its_set.get("source")) or material.source
        constants.append(Constant(name, key, value, standing, source, key in sources))
    return constants
