"""A theory's prediction as the states that the failure criteria judge."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from jointfem import failure
from jointfem.arrays import Floats
from jointfem.case import Ply
from jointfem.failure import BondState, Profile, judge
from jointfem.failure.laminae import in_ply_axes, lamina_profiles
from jointfem.failure.ply_table import ply_row
from jointfem.geometry.bands import bands
from jointfem.laws import XY, YY, yield_point
from jointfem.laws.lamination import ply_expansion
from jointfem.laws.tensors import tensor_of
from jointfem.theories.layout import Layout
from jointfem.theories.theory import Prediction, Theory

ADHESIVE_YIELD = "adhesive-yield"


def worst_profiles(theory: Theory, prediction: Prediction) -> dict[str, Profile]:
    """The profile with the highest index, for each mode that has an allowable, and for first yield."""
    layout, x = theory.layout, prediction.columns["x"]
    states = [_bond_state(theory, prediction, number) for number in range(len(layout.adhesives))]
    profiles = [*_adhesives(theory, x, states), *_interlaminar(theory, prediction, states[0])]
    for adherend in prediction.adherends:
        for lamina in adherend.section.stack:
            profiles += lamina_profiles(adherend, lamina, layout.case)
    return failure.worst_by_mode(profiles, tie=1e-9)


def _averaged(layout: Layout, x: Floats, measure: Floats) -> Floats:
    """Within each unbroken length of one adhesive, as a disbond's zeros would dilute the peak beside it."""
    window = layout.case.failure.averaging_length
    if not window:
        return measure
    changes = np.flatnonzero(np.diff(layout.adhesive_at(layout.just_inside(x)))) + 1
    pieces = zip(np.split(x, changes), np.split(measure, changes), strict=True)
    return np.concatenate([failure.running_mean(at, values, window, (at[0], at[-1])) for at, values in pieces])


def _bond_state(theory: Theory, prediction: Prediction, number: int) -> BondState:
    """As if the adhesive of this number filled the whole bond."""
    adhesive, curve = theory.layout.adhesives[number], theory.curves[number]
    columns, peel = prediction.columns, prediction.columns["peel"]
    shear, strain = (
        np.hypot(columns[name], columns.get(f"in_plane_{name}", 0.0)) for name in ("shear", "shear_strain")
    )
    if (distortion := prediction.equivalent_strain) is None:  # Peel is elastic, and apart from shear.
        distortion, elastic_energy = strain, peel**2 / (2 * adhesive.young_modulus)
    else:  # The change of volume is elastic, under the peel and the stress across the width.
        bulk, secant = adhesive._bulk_modulus, curve.moduli(distortion)[0]
        mean_stress = peel * 3 * bulk / (2 * (3 * bulk + secant))
        elastic_energy = mean_stress**2 / (2 * bulk)
    stress = tensor_of(len(peel), {YY: peel, XY: shear})
    return BondState(stress, shear, peel if theory.has_peel else None, strain, curve, distortion, elastic_energy)


def _adhesives(theory: Theory, x: Floats, states: list[BondState]) -> Iterator[Profile]:
    numbers = theory.layout.adhesive_at(theory.layout.just_inside(x))
    for number, (adhesive, state) in enumerate(zip(theory.layout.adhesives, states, strict=True)):
        here = numbers == number
        yield_strain, yield_stress = yield_point(adhesive)
        if np.isfinite(yield_strain):
            limit = yield_strain if theory.yielding_adhesive else yield_stress / state.curve.modulus
            yield Profile(ADHESIVE_YIELD, x, here * state.distortion, limit)
        for mode, measure, allowable in judge(failure.ADHESIVE, adhesive, state):
            yield Profile(mode, x, here * _averaged(theory.layout, x, measure), allowable)


def _interlaminar(theory: Theory, prediction: Prediction, state: BondState) -> Iterator[Profile]:
    layout, columns, x = theory.layout, prediction.columns, prediction.columns["x"]
    (_, below_bond), (above_bond, _) = bands(layout.case, layout.just_inside(x))
    for stack, face, inwards in zip(layout.stacks, (below_bond, above_bond), (-1, 1), strict=True):
        touching = np.searchsorted([lamina.top for lamina in stack[:-1]], face + inwards * 1e-9 * stack[-1].top)
        for number in np.unique(touching):
            lamina = stack[number]
            if not isinstance(lamina.material, Ply):
                continue
            stress = failure.stress_from_bond(
                lamina.angle, columns["peel"], columns["shear"], columns.get("in_plane_shear", 0.0)
            )
            keys = failure.THROUGH_THICKNESS if theory.has_peel else ("S13", "S23")
            judged = list(judge(failure.INTERLAMINAR, lamina.material, state))
            judged += failure.judge_strengths(lamina.material, layout.case.failure.ply_criterion, stress, keys)
            for mode, measure, allowable in judged:
                yield Profile(mode, x, (touching == number) * _averaged(layout, x, measure), allowable)


def ply_rows(layout: Layout, prediction: Prediction) -> Iterator[dict[str, Any]]:
    """For the summary: each ply's extreme stresses, and its highest index in its own plane.

    Those below the middle of a two-sided stepped lap or scarf are left out with the lower bond.
    """
    for adherend, stack in enumerate(layout.stacks, 1):
        parts = [part for part in prediction.adherends if part.section.stack is stack]
        for number, ply in enumerate(stack, 1):
            faces = [strain for part in parts for _, strain in part.faces(ply)]
            is_below = adherend == layout.sides == 2 and layout.case.joint.cut_to_fit and 2 * number <= len(stack)
            if isinstance(ply.material, Ply) and faces and not is_below:
                mechanical = np.vstack(faces) - layout.case.load.temperature_change * ply_expansion(ply)
                profiles = (profile for part in parts for profile in lamina_profiles(part, ply, layout.case))
                yield ply_row(adherend, number, ply.name, ply.angle, in_ply_axes(ply, mechanical)[1], profiles)
