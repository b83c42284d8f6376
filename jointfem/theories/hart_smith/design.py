"""Hart-Smith's hand formulas for long uniform bonds, as summary figures. Each appears if the case has its inputs.

S1 and S2 are the adherends' stiffnesses for one bond, C = 1/S1 + 1/S2, and m is their thermal mismatch of strain.
Loads are totals. Equation numbers are those of NASA CR-112238.
"""

from collections.abc import Iterator

import numpy as np

from jointfem.case import Isotropic
from jointfem.laws import plateau, strain_energy
from jointfem.theories.hart_smith.bending import peel_decay
from jointfem.theories.layout import Layout
from jointfem.theories.shear_lag import ShearLagTheory

Figures = Iterator[tuple[str, float]]


def bond_stiffnesses(layout: Layout, *, in_plane: bool) -> tuple[float, float]:
    """S1 and S2 of the uncut adherends: E t, or G t under in-plane shear."""
    axis = 2 if in_plane else 0
    first, second = (1 / float(arm.compliance[0, axis, axis]) for arm in layout.arms)
    return first / layout.sides, second / layout.sides if layout.case.joint.cut_to_fit else second


def long_bond_strength(layout: Layout, S1: float, S2: float, e: float, m: float) -> float:
    """min[S1 (e + m), S2 (e - m)] for each bond; a doubler has only the first. m has the load's sign."""
    per_bond = S1 * (e + m) if layout.case.joint.is_doubler else min(S1 * (e + m), S2 * (e - m))
    return layout.sides * per_bond if abs(m) < e else 0.0


def peel_thickness_limit(layout: Layout, tau_p: float, allowed: float) -> float:
    """The thickest square-tipped adherend 2 whose peel stays allowable, with the bond on its plateau (equation 79)."""
    strap = layout.arms[1]
    peak_peel = tau_p * 2 * strap.neutral[0] * peel_decay(layout)
    return float(strap.top[0] * (allowed / peak_peel) ** 4)


def design_figures(theory: ShearLagTheory, tension: float, in_plane_shear: float) -> dict[str, float]:
    case, layout = theory.case, theory.layout
    if case.joint.cut_to_fit or (tension and in_plane_shear):
        return {}
    S1, S2 = bond_stiffnesses(layout, in_plane=bool(in_plane_shear))
    figures = {"stiffness_ratio": S2 / S1}
    if not (layout.tapered or case.adhesive.ends):
        bent_lap = layout.bends and not case.joint.is_doubler
        if not bent_lap and not (in_plane_shear and case.load.temperature_change):
            figures.update(_shear_figures(theory, S1, S2, tension or in_plane_shear, in_plane=bool(in_plane_shear)))
        if not layout.bends and not in_plane_shear:
            figures.update(_peel_figures(layout))
    return {name: float(value) for name, value in figures.items() if np.isfinite(value)}


def _shear_figures(theory: ShearLagTheory, S1: float, S2: float, load: float, *, in_plane: bool) -> Figures:
    """With U the area under the adhesive's curve up to its failure strain, a long bond fails when the adherends'
    strains at its end differ by e = sqrt(2 t_a U C) (equations 58 and 77, for any curve).
    """
    case, layout = theory.case, theory.layout
    adhesive = layout.adhesives[0]
    t_a, sides, C = case.adhesive.thickness, case.joint.sides, 1 / S1 + 1 / S2
    decay = np.sqrt(adhesive.shear_modulus * C / t_a)  # lambda, equation 40.
    tau_p = plateau(adhesive)
    rigid_plastic_applies = np.isfinite(tau_p) and not in_plane
    sign = -1.0 if load < 0 else 1.0
    alpha_difference = 0.0 if in_plane else float(layout.arms[1].expansion[0] - layout.arms[0].expansion[0])
    m = sign * alpha_difference * case.load.temperature_change
    if case.joint.is_doubler:
        doubler_load = sign * (abs(load) / (sides * S1) - m) / C  # Equations 55 and 70.
        yield "doubler_load", doubler_load
        yield "transfer_length", 3 / decay + abs(doubler_load) / tau_p  # The design sequence after equation 58.
    elif rigid_plastic_applies:
        yield "recommended_overlap", _adherend_strength(layout) / (sides * tau_p) + 6 / decay
    gamma_max = adhesive.allowables.shear_strain
    if gamma_max is None:
        return
    e = np.sqrt(2 * t_a * strain_energy(theory.curves[0], np.array([gamma_max]))[0] * C)
    yield "long_overlap_strength", sign * long_bond_strength(layout, S1, S2, e, m) + 0.0
    if abs(alpha_difference) > 1e-15:
        yield "debond_temperature_change", e / abs(alpha_difference)  # Equation 77.
    if case.joint.is_doubler:
        yield "doubler_capacity", e / C  # Equation 58.
        if sides == 2 and rigid_plastic_applies:
            per_doubler = S1 * (np.sqrt(m**2 + 2 * tau_p * t_a * gamma_max / S1) + m)  # Equation 124.
            yield "bolt_strength", sign * 2 * per_doubler
            yield "bolt_doubler_length", per_doubler / tau_p  # Equation 123.


def _adherend_strength(layout: Layout) -> float:
    """The load that breaks the weaker adherend, of those that are one metal with an ultimate stress."""
    loads = [np.inf]
    for stack, count in zip(layout.stacks, (1, layout.sides), strict=True):
        material = stack[0].material
        if len(stack) == 1 and isinstance(material, Isotropic) and material.allowables.ultimate_stress:
            loads.append(count * stack[0].thickness * material.allowables.ultimate_stress)
    return min(loads)


def _peel_figures(layout: Layout) -> Figures:
    adhesive = layout.adhesives[0]
    faces = layout.stacks[0][-1].material, layout.stacks[1][0].material
    limits = [getattr(material.allowables, "interlaminar_tension", None) for material in faces]
    allowed = min(filter(None, [adhesive.allowables.peel_stress, *limits]), default=None)
    if allowed and np.isfinite(plateau(adhesive)):
        yield "peel_thickness_limit", peel_thickness_limit(layout, plateau(adhesive), allowed)


def anal8_shear(theory: ShearLagTheory, tension: float, k: float) -> Figures:
    """The elastic peak shear of a balanced metal single lap as the program ANAL8 of AFFDL-TR-78-38 printed it.

    (P/L) [1 + (1 + 3k)/(1 + 3(1 - nu^2)) (lambda L coth(lambda L) - 1)], lambda^2 = 2G/(E t t_a). The form is inferred
    from its output, and is above the beam equations that the bondline follows unless nu = 0.
    """
    layout = theory.layout
    metal = layout.stacks[0][0].material
    balanced = len({(lamina.material, lamina.top) for stack in layout.stacks for lamina in stack}) == 1
    if balanced and theory.uniform and isinstance(metal, Isotropic):
        Et, G = metal.young_modulus * layout.thicknesses[0], layout.adhesives[0].shear_modulus
        lambda_L = layout.length * np.sqrt(2 * G / (Et * theory.case.adhesive.thickness))
        excess = (1 + 3 * k) / (1 + 3 * (1 - metal.nu**2)) * (lambda_L / np.tanh(lambda_L) - 1)
        yield "anal8_elastic_shear", float(abs(tension) / layout.length * (1 + excess))
