"""What every search for a failure load shares: the allowables it needs, the whole bond's limits, and its figures."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from jointfem.case import Case, Isotropic, Material, Ply, Specimen
from jointfem.case.materials import STRENGTHS
from jointfem.case.scaling import searched_load
from jointfem.case.settings import DELAMINATION_ONSET, MATRIX_MODES
from jointfem.errors import InputError
from jointfem.failure.criteria import ADHESIVE, INTERLAMINAR, METAL, PLY, Criterion
from jointfem.failure.laminates import laminate_warnings
from jointfem.laws import plateau

BOND_YIELD = "bond-yield"
_NEED_PEEL = ("peel_stress", "interlaminar_tension", "Zt", "Zc")
RESIN_MODES = ("transverse-strain", "ply-shear-strain")
"""A laminate often carries much more after these."""
_STRESS_MODES = ("adhesive-principal-stress", "adhesive-peel-stress")
_METAL_MODES = [criterion.mode for criterion in METAL]
_ADHEREND_MODES = [criterion.mode for criterion in PLY] + _METAL_MODES
_ADHEREND_MODES += ["fibre-tension", "fibre-compression", *MATRIX_MODES]
_HIGH_IN_CURE = 1 / 1.5  # An index that leaves less than the usual factor of safety.
ModeLoads = Mapping[str, float | None]
BondedLengths = Sequence[tuple[Isotropic, float]]


def _useful_allowables(case: Case) -> Iterator[tuple[str, Material, list[str]]]:
    """Each material's name, itself, and the keys of the allowables that can serve it in its place."""
    adhesives = {name: case._adhesive(name) for name in case._adhesive_names}
    keys = [criterion.allowable for criterion in ADHESIVE]
    # The mean strength of a bond needs that of each of its adhesives, and a doubler's bond has no mean shear.
    strengths_known = len(adhesives) == 1 or all(each.allowables.shear_strength for each in adhesives.values())
    if strengths_known and not case.joint.is_doubler:
        keys.append("shear_strength")
    for name, adhesive in adhesives.items():
        yield name, adhesive, keys
    for name, material in {lamina.name: lamina.material for stack in case._stacks for lamina in stack}.items():
        criteria: Sequence[Criterion] = (*PLY, *INTERLAMINAR) if isinstance(material, Ply) else METAL
        keys = list(dict.fromkeys(criterion.allowable for criterion in criteria))
        yield name, material, [*keys, *STRENGTHS] if isinstance(material, Ply) else keys


def allowables_to_add(case: Case, has_peel: bool = True) -> str:
    """The end of an error message."""
    lines = ["Add at least one of:"]
    for name, _, keys in _useful_allowables(case):
        judged = [key for key in keys if has_peel or key not in _NEED_PEEL]
        lines.append(f"  [materials.{name}.allowables] {', '.join(judged)}")
    return "\n".join(lines)


def require_allowables(case: Case) -> None:
    if not any(material.allowables._given(*keys) for _, material, keys in _useful_allowables(case)):
        raise InputError(f"the strength needs an allowable. {allowables_to_add(case)}")


def unchecked_materials(case: Case, judges_fracture: bool) -> Iterator[str]:
    """Warnings for the parts that could fail first unseen."""
    for name, material, keys in _useful_allowables(case):
        given = material.allowables._given(*keys)
        if judges_fracture and name in case._adhesive_names:
            continue
        if not given:
            yield f"'{name}' has no allowable, so its failure is not checked; add any of {', '.join(keys)}"
        elif given == ["shear_strength"]:
            yield f"'{name}' has only shear_strength, which takes it to be without limit in ductility; add shear_strain"


def allowable_bond_load(parts: BondedLengths) -> float:
    """The sum of each adhesive's mean shear strength times its length; infinite if one has none."""
    return float(sum((adhesive.allowables.shear_strength or np.inf) * length for adhesive, length in parts if length))


def plastic_bond_load(parts: BondedLengths) -> float:
    """The sum of each adhesive's plateau times its length; infinite if one has none."""
    return float(sum(plateau(adhesive) * length for adhesive, length in parts if length))


def tolerated_warnings(case: Case, failure_load: float, mode_loads: ModeLoads) -> Iterator[str]:
    for mode, load in mode_loads.items():
        is_tolerated = not case.failure._is_ultimate(mode) and mode != DELAMINATION_ONSET
        if is_tolerated and load is not None and load < failure_load:
            share = load / failure_load
            yield f"{mode} is tolerated from {share:.0%} of the failure load on, with no loss of stiffness"


def strength_warnings(case: Case, mode: str, mode_loads: ModeLoads, bond_has_yielded: bool) -> Iterator[str]:
    """Reasons to doubt a failure by `mode`. `bond_has_yielded` is at the place of failure."""
    load = mode_loads[mode] or 0.0
    if load == 0:
        yield f"the joint fails by {mode} from the temperature change alone, before any load is applied"
    if mode in RESIN_MODES and load == 0:
        yield f'if cracks in the resin are acceptable, set failure.tolerated_modes = ["{mode}"]'
    yield from laminate_warnings(case, mode, mode_loads)
    yield from tolerated_warnings(case, load, mode_loads)
    if mode in _STRESS_MODES and bond_has_yielded:
        yield (
            f"{mode} governs where the adhesive has yielded. A stress levels off there, so a small change in the "
            "allowable moves the load far; unless it was calibrated on such joints, judge by shear_strain"
        )
    yield from unchecked_materials(case, not {"fracture", "delamination"}.isdisjoint(mode_loads))


def cure_warning(case: Case, unloaded: Mapping[str, float]) -> Iterator[str]:
    """`unloaded` has each mode's index under the temperature change alone. A metal's is mostly that at a support."""
    modes = [mode for mode in unloaded if case.failure._is_ultimate(mode) and mode not in _METAL_MODES]
    mode = max(modes, key=unloaded.__getitem__, default=None)
    if case.load.temperature_change and mode and _HIGH_IN_CURE < unloaded[mode] < 1:
        yield (
            f"the temperature change alone takes {mode} to {unloaded[mode]:.0%} of its allowable. A margin on the "
            "load does not cover that, as the load may relieve it"
        )


def shared_width_warning(case: Case, mode: str, has_yielded: bool) -> Iterator[str]:
    """A metal narrows as it yields, and with a free width so must every ply."""
    has_metal = any(isinstance(lamina.material, Isotropic) for stack in case._stacks for lamina in stack)
    if case.analysis.free_width and has_metal and has_yielded and mode in (*RESIN_MODES, *MATRIX_MODES):
        yield (
            "all parts share one strain across the width, so metal that yields beyond the bond narrows the plies, "
            f"and that counts in {mode}; see whether a shorter joint.free_length changes the load"
        )


def held_width_warning(case: Case, mode: str) -> Iterator[str]:
    """Plane strain holds the width against thermal strain too, which puts E alpha dT across every adherend."""
    if mode in _ADHEREND_MODES and case.load.temperature_change and not case.analysis.free_width:
        yield (
            f"plane strain stops the width from following the temperature, and that stress counts in {mode}; set "
            "analysis.free_width = true unless a structure at another temperature holds the joint's edges"
        )


def strength_figures(
    case: Case | Specimen, mode: str, x: float | None, first_yield: float | None, mode_loads: ModeLoads, highest: float
) -> dict[str, Any]:
    """The loads come as magnitudes, or None where not reached by the `highest`, and leave with the searched sign."""
    searched, sign = searched_load(case)

    def signed(load: float | None) -> float | None:
        return None if load is None else sign * load + 0.0  # Adding zero clears a -0.0.

    return {
        "searched_load": searched,
        "failure_load": signed(mode_loads[mode]),
        "failure_mode": mode,
        "failure_x": x,
        "first_yield_load": signed(first_yield),
        "mode_loads": {name: signed(load) for name, load in mode_loads.items()},
        "highest_load": signed(highest),
    }
