"""The plies' strengths as a case applies them, and when a crack in the matrix is more than it seems."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from jointfem.arrays import Floats
from jointfem.case import Case, Ply, Stack, unit_loads
from jointfem.case.materials import STRENGTHS
from jointfem.case.parts import off_axis
from jointfem.case.remarks import editable
from jointfem.case.settings import DELAMINATION_ONSET, MATRIX_MODES
from jointfem.failure.ply_strengths import THROUGH_THICKNESS, judge_strengths, strength_modes
from jointfem.geometry.cohesive import ACROSS_THE_LOAD

_DELAMINATING = ("interlaminar-tension", "interlaminar-shear")
_OFF_AXIS = 30.0  # Degrees from the load, at which a crack in a tape runs across the bond's end.
_UNCARRIED = 0.1  # Of the load, by netting analysis.


def may_delaminate(case: Case, name: str) -> bool:
    """Whether the cohesive method puts interfaces between the plies of this material."""
    if not (case._material(name).fracture and all(case._adhesive(each).fracture for each in case._adhesive_names)):
        return False
    counts = (sum(lamina.name == name for lamina in stack) for stack in case._stacks)
    return all(count != 1 for count in counts)


def without_delamination(case: Case) -> Case:
    """For when fracture could not be judged: the plies' interlaminar strengths are then ultimate."""
    names = {lamina.name for stack in case._stacks for lamina in stack if may_delaminate(case, lamina.name)}
    # By way of plain data, as a name may hold any character.
    data = editable(case)
    for table in (each for name in names for each in _tables(data["materials"][name])):
        table.pop("fracture", None)
    return case.from_dict(data) if names else case


def _tables(material: dict[str, Any]) -> list[dict[str, Any]]:
    return [material, *material.get("environments", {}).values()]


def judge_ply(
    case: Case, name: str, stress: Floats, keys: tuple[str, ...] = STRENGTHS
) -> Iterator[tuple[str, Floats, float]]:
    """As `judge_strengths`, by the finite elements. Where a toughness decides, a strength only starts the damage."""
    ply = case._material(name)
    assert isinstance(ply, Ply)
    for mode, measure, strength in judge_strengths(ply, case.failure.ply_criterion, stress, keys):
        is_onset = mode in _DELAMINATING and may_delaminate(case, name)
        yield DELAMINATION_ONSET if is_onset else mode, measure, strength


def fibres_carry(case: Case, stack: Stack) -> bool:
    """Netting analysis: whether forces along the fibres alone can make up the resultants Nx, Nz and Nxz."""
    angles = []
    for lamina in stack:
        if not isinstance(lamina.material, Ply):
            return True
        angles += [lamina.angle, lamina.angle + 90] if lamina.material._is_fabric else [lamina.angle]
    loads = unit_loads(case.load)
    along_x = any(name != "in_plane_shear" for name in loads) * loads.get("tension", 1.0)
    load = np.array([along_x, 0.0, loads.get("in_plane_shear", 0.0)])
    c, s = np.cos(np.radians(angles)), np.sin(np.radians(angles))
    fibres = np.array([c * c, s * s, c * s])
    forces = np.linalg.lstsq(fibres, load, rcond=1e-3)[0]
    return bool(np.linalg.norm(fibres @ forces - load) <= _UNCARRIED * np.linalg.norm(load))


def laminate_warnings(case: Case, mode: str, mode_loads: Mapping[str, float | None]) -> Iterator[str]:
    """Reasons to doubt a failure by `mode`. Loads are magnitudes."""
    plies = {
        lamina.name: lamina.material for stack in case._stacks for lamina in stack if isinstance(lamina.material, Ply)
    }
    for name, ply in plies.items():
        if strength_modes(ply) and (missing := [key for key in STRENGTHS if not ply.allowables._given(key)]):
            yield f"'{name}' has no {', '.join(missing)}, so the stresses that they would limit are not checked"
    by_strength = any(ply.allowables._given(*THROUGH_THICKNESS) for ply in plies.values())
    if mode in _DELAMINATING and by_strength and not case.failure.averaging_length:
        yield (
            f"{mode} is judged by stress at the bond's end, which depends on failure.averaging_length and mostly "
            "underrates a joint; calibrate that length, or judge delamination by a toughness, which needs a layup "
            "and fracture constants for the ply and the adhesive"
        )
    failure_load, onset = mode_loads[mode] or 0.0, mode_loads.get(DELAMINATION_ONSET)
    if onset is not None and onset < failure_load:
        yield (
            f"the plies reach an interlaminar strength at {onset / failure_load:.0%} of the failure load; that only "
            "starts a delamination, whose growth their toughness decides"
        )
    crack = min((load for name in MATRIX_MODES if (load := mode_loads.get(name)) is not None), default=np.inf)
    if crack >= failure_load:
        return
    advice = 'set failure.matrix_cracks = "ultimate" unless tests show otherwise'
    for number, stack in enumerate(case._stacks, 1):
        face = stack[-1 if number == 1 else 0]
        is_tape = isinstance(face.material, Ply) and not face.material._is_fabric
        angle = off_axis(face.angle)
        is_followed = DELAMINATION_ONSET in mode_loads and may_delaminate(case, face.name) and angle >= ACROSS_THE_LOAD
        if not fibres_carry(case, stack):
            yield f"the fibres of adherend{number} cannot carry the load once its matrix has cracked; {advice}"
        elif is_tape and not case.joint.cut_to_fit and angle >= _OFF_AXIS and not is_followed:
            yield (
                f"adherend{number} has a {face.angle:g}° ply on the bond, where a crack in the matrix often starts a "
                f"delamination; {advice}"
            )
