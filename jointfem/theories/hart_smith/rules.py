"""The hand rules for sizing a joint whose bond outlasts its adherends (NASA CR-112238, examples 2, 7 and 8).

Pa is the weaker adherend's strength, n the number of bonds and r the reserve. The other symbols are those of `design`.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from jointfem.case import Case, Isotropic, Ply, SteppedLap, unit_loads
from jointfem.case.consistency import bonded_length
from jointfem.case.scaling import load_range
from jointfem.case.settings import SizingSettings
from jointfem.laws import ROOT3, plateau, shear_curve, strain_energy, yield_point
from jointfem.parsing.quantities import to_number
from jointfem.theories.hart_smith.design import bond_stiffnesses, long_bond_strength, peel_thickness_limit
from jointfem.theories.layout import Layout
from jointfem.theories.strip import free_adherends, strip_failure

_TOLERANCE = "0.25 in"


class Rule(NamedTuple):
    """The joint meets it if what is `provided` is at least the `limit`, or with `is_most`, at most."""

    name: str
    formula: str
    limit: float
    provided: float
    unit: str
    is_most: bool = False

    @property
    def spare(self) -> float:
        """1 where the rule is just met."""
        more, less = (self.limit, self.provided) if self.is_most else (self.provided, self.limit)
        return more / less if less > 0 else math.inf


class Idealised(NamedTuple):
    """An elastic-perfectly-plastic adhesive. `energy` is U, the area under its curve up to failure, if known."""

    tau_p: float
    modulus: float
    energy: float | None


class RuleInputs(NamedTuple):
    adherend_strength: float | None
    adhesive: Idealised


def idealised(adhesive: Isotropic, thickness: float) -> Idealised | None:
    """The curve with the same stress, strain and area at failure: gamma_e = 2 (gamma_max - U/tau_p).

    Without a failure strain, a cohesive law serves, with U = GIIc/t_a; or else a plateau alone.
    """
    if gamma_max := adhesive.allowables.shear_strain:
        curve, at_failure = shear_curve(adhesive), np.array([gamma_max])
        tau_p, energy = float(curve.moduli(at_failure)[0][0]) * gamma_max, float(strain_energy(curve, at_failure)[0])
        return Idealised(tau_p, min(tau_p / max(2 * (gamma_max - energy / tau_p), 1e-300), curve.modulus), energy)
    if law := adhesive.fracture:
        return Idealised(law.shear_strength, adhesive.shear_modulus, law.GIIc / thickness)
    tau_p = min(plateau(adhesive), adhesive.allowables.shear_strength or math.inf)
    return Idealised(tau_p, adhesive.shear_modulus, None) if math.isfinite(tau_p) else None


def assembly_tolerance(case: Case) -> float:
    given = case.sizing.tolerance if case.sizing else None
    return to_number(_TOLERANCE, "length", case.units) if given is None else given


def adherend_strength(case: Case) -> float | None:
    """Pa, as a plain strip under the case's one load. A strap counts, and a doubler does not."""
    strips = [(stack, share) for _, stack, share in free_adherends(case)]
    if case.joint.is_strap:
        strips.append((case._stacks[1], 1 / case.joint.sides))
    found = (strip_failure(case, stack, share, load_range(case)[1]) for stack, share in strips)
    return min((load for load, _ in filter(None, found)), default=None)


def _allowed_peel(layout: Layout) -> float | None:
    adhesive = layout.adhesives[-1]  # That at the ends.
    limits = [adhesive.allowables.peel_stress, adhesive.fracture.peel_strength if adhesive.fracture else None]
    for face in (layout.stacks[0][-1].material, layout.stacks[1][0].material):
        limits += [face.allowables.interlaminar_tension, face.allowables.Zt] if isinstance(face, Ply) else []
    return min(filter(None, limits), default=None)


def longest_tangs(case: Case, thinnest: tuple[float, float], tau_p: float) -> tuple[float, float]:
    """t Fty/(faces tau_p), for each adherend's thinnest step (AFFDL-TR-75-26, equation 4); infinite unless a metal.

    A longer one would yield under a wholly plastic bond. A tongue is bonded on both faces.
    """
    lengths = []
    for stack, thickness, faces in zip(case._stacks, thinnest, (case.joint.sides, 1), strict=True):
        metal, Fty = stack[0].material, math.inf
        if len(stack) == 1 and isinstance(metal, Isotropic):
            Fty = min(ROOT3 * yield_point(metal)[1], metal.allowables.ultimate_stress or math.inf)
        lengths.append(thickness * Fty / (faces * tau_p))
    return lengths[0], lengths[1]


def thinnest_steps(case: Case, first_level: float, last_level: float) -> tuple[float, float]:
    """Of each adherend, from adherend 1's thickness on the first and the last tread."""
    left = case._cut_thicknesses[1] - first_level
    return last_level, left if case.joint.sides == 1 else left / 2 - case.adhesive.thickness


def _tang_rules(case: Case, joint: SteppedLap, tau_p: float) -> Iterator[Rule]:
    first, last = joint.steps[0], joint.steps[-1]
    limits = longest_tangs(case, thinnest_steps(case, first.thickness, last.thickness), tau_p)
    for number, limit, step, faces in zip((1, 2), limits, (last, first), ("(n τp)", "τp"), strict=True):
        if math.isfinite(limit):
            name = f"Length of adherend {number}'s tang"
            yield Rule(name, f"t Fty/{faces}", limit, step.length, case._unit_system.length, is_most=True)


def rule_inputs(case: Case) -> RuleInputs | None:
    """At the case's load, which is one of tension and in-plane shear."""
    adhesive = idealised(case._adhesive(), case.adhesive.thickness)
    return RuleInputs(adherend_strength(case), adhesive) if adhesive else None


def hand_rules(case: Case, inputs: RuleInputs) -> Iterator[Rule]:
    """Those for which the case has the inputs. A length is what any disbonds and cracks leave."""
    joint, units, layout = case.joint, case._unit_system, Layout(case)
    Pa, adhesive = inputs
    bonded = bonded_length(case.adhesive, case._bond_length) - case._cut_start
    settings, (key, sign) = case.sizing or SizingSettings(), next(iter(unit_loads(case.load).items()))
    r, n, tau_p, in_plane = settings.reserve, joint.sides, adhesive.tau_p, key == "in_plane_shear"
    S1, S2 = bond_stiffnesses(layout, in_plane=in_plane)
    C, load = 1 / S1 + 1 / S2, abs(getattr(case.load, key) or 0.0)
    if joint.cut_to_fit:
        if Pa:  # AFFDL-TR-75-26, equation 3, with the reserve and n.
            length = r * Pa * max(S1 / S2, S2 / S1) / (n * tau_p)
            yield Rule("Length of the joint", f"{r:g} P_a (S2/S1)/(n τp)", length, bonded, units.length)
        yield from _tang_rules(case, joint, tau_p) if isinstance(joint, SteppedLap) else ()
        return
    # A doubler's bond passes only the doubler's share of the load, in each half of its length.
    share, ends, length = (S2 / (S1 + S2), 1, bonded / 2) if joint.is_doubler else (1.0, 2, bonded)
    passed, what = ("P_d", "Half the doubler") if joint.is_doubler else ("P_a", "Overlap")
    if adhesive.energy:
        e = math.sqrt(2 * case.adhesive.thickness * adhesive.energy * C)
        mismatch = float(layout.arms[1].expansion[0] - layout.arms[0].expansion[0]) * case.load.temperature_change
        if Pa:
            strength = long_bond_strength(layout, S1, S2, e, 0.0 if in_plane else sign * mismatch)
            yield Rule("Strength of a long bond", f"{r:g} P_a", r * Pa, strength, units.line_load)
        if mismatch:
            yield Rule("Thermal mismatch, unloaded", "√(2 η U (1/S1 + 1/S2))", e, abs(mismatch), "", is_most=True)
    trough = 3 * ends / math.sqrt(adhesive.modulus * C / case.adhesive.thickness)
    if Pa:
        needed = r * share * Pa / (n * tau_p) + trough + assembly_tolerance(case)
        yield Rule(what, f"{r:g} {passed}/(n τp) + {3 * ends}/λ + tolerance", needed, length, units.length)
    yield Rule("Elastic trough", f"{3 * ends}/λ", trough, max(length - share * load / (n * tau_p), 0.0), units.length)
    if not (layout.bends or in_plane) and (allowed := _allowed_peel(layout)):
        tip = case._thicknesses[1] if case.adherend2._tip_thickness is None else case.adherend2._tip_thickness
        limit = peel_thickness_limit(layout, tau_p, allowed)
        yield Rule("Thickness at adherend 2's tip", "the peel limit", limit, tip, units.length, is_most=True)
