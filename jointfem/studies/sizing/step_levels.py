"""The thicknesses that adherend 1 may have on a tread of a stepped lap: in whole plies, and thick enough to machine."""

import math

import numpy as np

from jointfem.arrays import Floats
from jointfem.case import Case, Ply
from jointfem.case.parts import off_axis
from jointfem.errors import InputError
from jointfem.parsing.quantities import to_number
from jointfem.theories.hart_smith.rules import thinnest_steps

_THINNEST_METAL = "0.021 in"  # AFFDL-TR-75-26, section 2.2.1.
_LEVELS_IN_METAL = 48
_SAME = 0.02  # Of the thinnest ply: two adherends' cuts that are this near are one.


def _cuts(case: Case, levels: Floats) -> tuple[Floats, Floats]:
    """The height of the (upper) tread in each adherend's stack."""
    first, second = case._cut_thicknesses
    if case.joint.sides == 1:
        return levels, levels
    return (first + levels) / 2, (second + levels) / 2 + case.adhesive.thickness


def _between_plies(case: Case) -> list[Floats]:
    """For each adherend of several layers, the levels that cut it between two."""
    found, at_zero = [], _cuts(case, np.zeros(1))
    for stack, lowest_cut in zip(case._cut_stacks, at_zero, strict=True):
        if stack[1:]:
            found.append((np.array([lamina.top for lamina in stack[:-1]]) - lowest_cut) * case.joint.sides)
    return found


def face_angles(case: Case, levels: Floats) -> Floats:
    """At each level, how far from the load the fibres lie in the worse of the two plies against the tread."""
    worst = np.zeros(len(levels))
    for stack, cuts, inwards in zip(case._cut_stacks, _cuts(case, levels), (-1, 1), strict=True):
        inside = cuts + inwards * 2 * _SAME * min(lamina.thickness for lamina in stack)
        for i, number in enumerate(np.searchsorted([lamina.top for lamina in stack[:-1]], inside)):
            lamina = stack[number]
            if isinstance(lamina.material, Ply):
                period = 90 if lamina.material._is_fabric else 180
                worst[i] = max(worst[i], off_axis(lamina.angle, period))
    return worst


def thinnest_metal(case: Case) -> float:
    return (case.sizing and case.sizing.thinnest_step) or to_number(_THINNEST_METAL, "length", case.units)


def step_levels(case: Case, warnings: list[str]) -> Floats:
    """From the thickest down."""
    stacks, ply_levels = case._cut_stacks, _between_plies(case)
    room = min(
        case._cut_thicknesses[0], case._cut_thicknesses[1] - 2 * case.adhesive.thickness * (case.joint.sides - 1)
    )
    if ply_levels:
        noise = _SAME * min(lamina.thickness for stack in stacks for lamina in stack)
        levels = ply_levels[0][(ply_levels[0] > noise) & (ply_levels[0] < room - noise)]
        shared = np.abs(levels[:, None] - ply_levels[-1]).min(axis=1) < noise
        if shared.sum() >= min(len(levels), 2):
            levels = levels[shared]
        else:
            warnings.append("the two laminates' plies do not line up across the bond; only adherend1's are kept whole")
    else:
        spacing = 10 ** math.floor(math.log10(room / _LEVELS_IN_METAL))
        levels = np.unique(np.round(np.linspace(0, room, _LEVELS_IN_METAL + 1)[1:-1] / spacing) * spacing)
    least = thinnest_metal(case)
    is_metal = [not stack[1:] and not isinstance(stack[0].material, Ply) for stack in stacks]
    thinnest = np.reshape([thinnest_steps(case, level, level) for level in levels], (-1, 2))
    levels = levels[(thinnest >= np.multiply(is_metal, least * (1 - 1e-9))).all(axis=1)]
    if not len(levels):
        raise InputError(
            f"no step fits these adherends in whole plies, with no metal thinner than {least:.3g} "
            f"{case._unit_system.length}; lower sizing.thinnest_step, or use a scarf or a lap"
        )
    return np.array([float(f"{level:.10g}") for level in levels[::-1]])
