"""What a failure load rests on: the constants that set it, and those that are only assumed."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from jointfem.case import Case, Isotropic, Ply, Specimen
from jointfem.case.materials import PLATEAUS, REFERENCE_STRESSES
from jointfem.case.provenance import ASSUMED, CALIBRATED, Constant, constants_in_use
from jointfem.failure.criteria import ADHESIVE, INTERLAMINAR, METAL, PLY, Criterion
from jointfem.failure.ply_strengths import strength_modes
from jointfem.failure.strength import BOND_YIELD
from jointfem.laws import plateau

_CURVE = (*REFERENCE_STRESSES, *PLATEAUS, "n", "curve", "tension_curve", "compression_ratio")
_COHESIVE = tuple(f"fracture.{key}" for key in ("peel_strength", "shear_strength", "GIc", "GIIc"))
_CRITERIA: Sequence[Criterion] = (*ADHESIVE, *INTERLAMINAR, *PLY, *METAL)
_ALLOWABLES = {criterion.mode: f"allowables.{criterion.allowable}" for criterion in _CRITERIA}

_AT_FASTENERS = {
    "bearing-bypass": ("allowables.ultimate_stress", "relief.C1", "relief.C2"),
    "bearing": ("allowables.bearing_strength",),
    "tear-out": ("allowables.ultimate_shear",),
    "bolt-shear": ("allowables.ultimate_shear",),
}
_OF_FIBRES = ("allowables.Xt", "allowables.Xc", "allowables.fibre_strain")


def _governing_keys(case: Case | Specimen, name: str, mode: str) -> tuple[str, ...]:
    """The keys of this material that may set the load of `mode`."""
    material, is_adhesive = case._material(name), name in case._adhesive_names
    is_plate = any(lamina.name == name for stack in case._stacks for lamina in stack)
    if mode in _AT_FASTENERS:
        is_bolt = isinstance(case, Case) and any(row.material == name for row in case._rows)
        keys = _AT_FASTENERS[mode] if (is_bolt if mode == "bolt-shear" else is_plate) else ()
        is_by_plies = mode == "bearing-bypass" and keys and not material.allowables.ultimate_stress
        return (*keys, *_OF_FIBRES) if is_by_plies else keys
    if mode == "collapse":
        return _CURVE
    if mode == "buckling":
        return ("E", "G", "E1") if is_plate and not is_adhesive else ()
    if mode in ("fracture", "delamination"):
        return _COHESIVE if is_adhesive == (mode == "fracture") else ()
    if is_adhesive != (mode == BOND_YIELD or mode.startswith("adhesive")) or not (is_adhesive or is_plate):
        return ()
    if mode == BOND_YIELD and isinstance(material, Isotropic):
        is_lower = (material.allowables.shear_strength or math.inf) <= plateau(material)
        return ("allowables.shear_strength",) if is_lower else _CURVE
    strengths = strength_modes(material) if isinstance(material, Ply) else {}
    return _ALLOWABLES.get(mode, ""), *(f"allowables.{key}" for key, own in strengths.items() if own == mode)


def _dotted(constant: Constant) -> str:
    return f"materials.{constant.material}.{constant.key}"


def rests_on(case: Case | Specimen, mode: str, worst: Mapping[str, Any]) -> dict[str, Any]:
    """For the summary. `worst` is the mode's entry in its margins, where the method has one."""
    plates = {f"adherend{i}": [lamina.name for lamina in stack] for i, stack in enumerate(case._stacks, 1)}
    parts = plates | {"fasteners": [row.material for row in case._rows] if isinstance(case, Case) else []}
    names = dict.fromkeys([*case._adhesive_names, *(name for part in parts.values() for name in part)])
    constants = [each for name in names for each in constants_in_use(case, name) if each.key != "density"]
    if not case.load.temperature_change:
        constants = [constant for constant in constants if not constant.key.startswith("alpha")]
    governing = [each for each in constants if each.key in _governing_keys(case, each.material, mode)]
    if mode in _AT_FASTENERS and worst:
        governing = [each for each in governing if each.material in parts[worst["region"]]]
    else:
        governing = [each for each in governing if each.value == worst.get("allowable")] or governing
    return {
        "governing": [{"key": _dotted(each), "standing": each.standing, "source": each.source} for each in governing],
        "uncalibrated": [_dotted(each) for each in governing if each.standing != CALIBRATED],
        "assumed": [_dotted(each) for each in constants if each.standing == ASSUMED],
    }


def basis_warnings(basis: dict[str, Any]) -> Iterator[str]:
    if guesses := [each["key"] for each in basis["governing"] if each["standing"] == ASSUMED]:
        yield f"the failure load is set by {' and '.join(guesses)}, which {'are' if guesses[1:] else 'is'} only assumed"
