"""Hart-Smith's bending of a single lap and of the skin at a doubler, and his peel stresses."""

from dataclasses import dataclass, replace

import numpy as np

from jointfem.arrays import Floats
from jointfem.laws.lamination import Section, transverse_modulus, whole_section
from jointfem.theories.lap_bending import bond_opening
from jointfem.theories.layout import Layout
from jointfem.theories.shear_lag import ShearLag, ShearLagTheory


@dataclass(frozen=True)
class EdgeMoments:
    """The bending factor k, and the moments in adherend 1 at x = 0 and in adherend 2 at the far end.

    A positive moment stretches the top face.
    """

    factor: float
    first: float
    second: float = 0.0


def lap_moments(layout: Layout, tension: float, *, rotating: bool) -> EdgeMoments:
    """k = 1/(1 + xi c + (xi c)^2/6) with xi^2 = P/D, and M = k P t/2 (AFFDL-TR-78-38 part 3, equation 2).

    Unlike arms share the moment as sqrt(D), and xi is their harmonic mean, which is exact to first order in xi c.
    """
    first, second = layout.arms
    start, end = layout.bonded_span
    root_D = np.sqrt([first.bending[0], second.bending[0]])
    xi_c = np.sqrt(max(tension, 0.0)) / root_D.mean() * (end - start) / 2 if rotating else 0.0
    k = float(1 / (1 + xi_c + xi_c**2 / 6))
    eccentricity = (first.top - first.neutral + second.neutral)[0]
    shares = root_D / root_D.sum() if rotating else np.full(2, 0.5)
    moment1, moment2 = k * tension * eccentricity * shares
    return EdgeMoments(k, float(moment1), -float(moment2))


def doubler_moments(layout: Layout, tension: float, *, rotating: bool) -> EdgeMoments:
    """The skin's moment at the doubler's edge (NASA CR-112238, equations 1, 27 and 31).

    Half a doubler, of length l, is his built-in edge doubler: M = P e (1 - l/(2 (l + l_s)))/(1 + xi l/2 + (xi l)^2/24).
    """
    skin, doubler = layout.arms
    l_d, l_s = layout.length / 2, max(layout.case.joint.free_lengths)
    between_axes = (skin.top - skin.neutral + layout.case.adhesive.thickness + doubler.neutral)[0]
    eccentricity = between_axes / (1 + skin.stiffness[0] / doubler.stiffness[0])
    xi_l = float(np.sqrt(max(tension, 0.0) / skin.bending[0])) * l_d if rotating else 0.0
    k = (1 - l_d / (2 * (l_d + l_s))) / (1 + xi_l / 2 + xi_l**2 / 24)
    return EdgeMoments(k, float(k * tension * eccentricity))


def nominal_stress(arm: Section, tension: float, moment: float) -> float:
    """P/t + 6M/(k_b t^2) on the worse face (NASA CR-112238, equations 31 and 32).

    k_b is a laminate's bending stiffness over that of a uniform plate.
    """
    plate = whole_section(arm.stack, free_width=False)
    faces = np.array([0.0, plate.top[0]]) - plate.neutral[0]
    return float(np.abs(tension + plate.stiffness[0] * moment * faces / plate.bending[0]).max() / plate.top[0])


class OverlapBending:
    """Bending in a single lap: both adherends have the curvature (M - T h)/(D1 + D2), and the load line is straight.

    M is the moment about adherend 1's neutral axis, h the distance between the two axes and T the force in adherend 2.
    For identical adherends this is exact, since peel then leaves the shear alone.
    """

    def __init__(self, theory: ShearLagTheory, tension: float, moments: EdgeMoments) -> None:
        first, second = theory.first, theory.second
        arm1, arm2 = theory.layout.arms
        at_ends = moments.first - tension * (arm1.top - arm1.neutral)[0], moments.second + tension * arm2.neutral[0]
        about_bond = np.interp(theory.grid.middles, theory.layout.bonded_span, at_ends)
        lever1, lever2 = first.top - first.neutral, second.neutral - second.bottom
        thermal = theory.case.load.temperature_change * (first.thermal_moment + second.thermal_moment)
        self.moment = about_bond + tension * lever1 + thermal
        self.between_axes = lever1 + lever2
        self.bending = first.bending + second.bending

    def added_to(self, equation: ShearLag) -> ShearLag:
        """The curvature takes h times itself from the slip's gradient."""
        compliance, source = equation.compliance.copy(), equation.source.copy()
        compliance[:, 0] += self.between_axes**2 / self.bending
        source[:, 0] -= self.between_axes * self.moment / self.bending
        return replace(equation, compliance=compliance, source=source)

    def curvature(self, force2: Floats) -> Floats:
        return (self.moment - force2 * self.between_axes) / self.bending


def _peel_stiffness(layout: Layout) -> float:
    """E'/t_a, with 1/E' = 1/E_a + k/E_1 + k/E_2: the adhesive at the ends, and the adherends through their thickness.

    k bond thicknesses of each adherend stretch with the adhesive: 1 in a double lap (NASA CR-112238, example 7),
    and 3 in a single lap, as the printed results of AFFDL-TR-78-38 imply.
    """
    ends = np.array(layout.bonded_span) + np.array([1e-8, -1e-8]) * layout.length
    E_a = max(layout.adhesives[index].young_modulus for index in layout.adhesive_at(ends))
    E_1, E_2 = transverse_modulus(layout.stacks[0][-1].material), transverse_modulus(layout.stacks[1][0].material)
    k = 3 if layout.bends else 1
    return 1 / (1 / E_a + k * (1 / E_1 + 1 / E_2)) / layout.case.adhesive.thickness


def peel_decay(layout: Layout) -> float:
    """[E' (1/D1 + 1/D2)/(4 t_a)]^(1/4), from NASA CR-112238, equation 17. An adherend 1 held flat has no 1/D1."""
    first, second = layout.arms
    flexibility1 = 1 / first.bending[0] if layout.bends else 0.0
    return float(_peel_stiffness(layout) * (flexibility1 + 1 / second.bending[0]) / 4) ** 0.25


def peel(theory: ShearLagTheory, shear: Floats, moments: EdgeMoments | None) -> Floats:
    """Peel at the grid's rows (NASA CR-112238, equation 17), with the shear taken as constant near each end.

    A long double lap has tau (3 E' (1 - nu^2) t/(E t_a))^(1/4) at the strap's tip (equation 79), and a long single lap
    k (P/t) sqrt(3 E' (1 - nu^2) t/(2 E t_a)).
    """
    first, second = theory.layout.arms
    start, end = theory.layout.bonded_span
    curvatures = (moments.first / first.bending[0], -moments.second / second.bending[0]) if moments else (0.0, 0.0)
    lever_over_D = (second.neutral / second.bending)[0]
    if theory.layout.bends:
        lever_over_D -= ((first.top - first.neutral) / first.bending)[0]
    curvature_slopes = lever_over_D * shear[theory.bonded_rows][[0, -1]]
    x = np.clip(theory.grid.rows, start, end) - start
    opening, _ = bond_opening(x, end - start, peel_decay(theory.layout), curvatures, curvature_slopes)
    return np.where(theory.bonded_rows, _peel_stiffness(theory.layout) * opening, 0.0)
