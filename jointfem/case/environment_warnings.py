"""Where the constants in use may not be those of the joint's environment."""

from collections.abc import Iterator

from jointfem.case.bonded import Bonded
from jointfem.case.document import Document
from jointfem.case.materials import ROOM, Ply, flattened
from jointfem.case.provenance import constants_in_use, overruled_changes
from jointfem.parsing.temperatures import convert
from jointfem.parsing.text import bare

_ROOM_TEMPERATURE = 23.0  # °C
_LIKE_TEMPERATURE = 20.0  # K
_FRACTURE_KEYS = ("fracture.peel", "fracture.shear", "fracture.G", "fracture.paris.C", "fracture.paris.threshold")
_STRENGTH_KEYS = ("allowables.", "sigma", "tau", "offset", "curve", *_FRACTURE_KEYS)


def environment_warnings(case: Document, names: list[str]) -> Iterator[str]:
    """For the materials called `names`."""
    environment = case.load.environment or ROOM
    sets = {name: case.materials[name]._set_for(environment) for name in names}
    if bare(environment) == bare(ROOM):
        yield from _unused_sets(case, names)
        return
    if lacking := [f"'{name}'" for name, keys in sets.items() if keys is None]:
        yield f'there are no "{environment}" constants for {", ".join(lacking)}, so those for {ROOM} are used'
    for name, keys in sets.items():
        if keys is None:
            continue
        changed = dict(flattened(keys))
        used = (key for key, _ in flattened(case._material(name)._table()) if key.startswith(_STRENGTH_KEYS))
        if kept := [key for key in used if case._uses(key) and key not in changed and not key.startswith("curves.")]:
            yield f"""'{name}' has no "{environment}" value of {", ".join(kept)}, so those for {ROOM} are used"""
        if overruled := overruled_changes(case, name):
            yield (
                f"""your {", ".join(overruled)} of '{name}' is not used, as the built-in "{environment}" set has its """
                f'own; change it under materials.{name}.environments."{environment}"'
            )
        if (temperature := keys.get("temperature")) is not None:
            yield from _against_service(case, name, temperature)


def _against_service(case: Document, name: str, temperature: float) -> Iterator[str]:
    load, units = case.load, case._unit_system
    if not load.temperature_change and load.service_temperature is None:
        yield (
            f'load.environment = "{load.environment}" changes only the constants; for its thermal stress give '
            "load.cure_temperature and load.service_temperature"
        )
    service, scale = load.service_temperature, units.thermometer
    if service is not None and abs(service - temperature) * units.kelvins > _LIKE_TEMPERATURE:
        yield (
            f"""the "{load.environment}" constants of '{name}' hold at {temperature:.3g} {scale}, and """
            f"load.service_temperature is {service:.3g} {scale}"
        )


def _unused_sets(case: Document, names: list[str]) -> Iterator[str]:
    service, scale = case.load.service_temperature, case._unit_system.thermometer
    if service is None or abs(convert(service, scale, "°C") - _ROOM_TEMPERATURE) <= _LIKE_TEMPERATURE:
        return
    if sets := dict.fromkeys(f'"{each}"' for name in names for each in case.materials[name].environments or ()):
        yield (
            f"load.service_temperature = {service:.3g} {scale}, but the constants are those for {ROOM}; "
            f"load.environment may be {' or '.join(sets)}"
        )
    if resins := [f"'{name}'" for name in names if _is_a_resin_at_room_temperature(case, name)]:
        yield (
            f"load.service_temperature = {service:.3g} {scale}, but the built-in constants of {', '.join(resins)} "
            "hold at room temperature only; a resin softens when hot, and is brittle when cold"
        )


def _is_a_resin_at_room_temperature(case: Document, name: str) -> bool:
    """Whether an adhesive or a ply has a built-in strength, and no other set."""
    material = case.materials[name]
    is_resin = isinstance(material, Ply) or (isinstance(case, Bonded) and name in case._adhesive_names)
    strengths = (each for each in constants_in_use(case, name) if each.key.startswith(_STRENGTH_KEYS))
    return is_resin and not material.environments and any(each.is_from_library for each in strengths)
