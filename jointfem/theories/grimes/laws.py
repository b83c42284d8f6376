"""The laws of adhesive, lamina and plate: deformation plasticity in plane stress (AFFDL-TR-72-97, section II.2.c)."""

from collections import defaultdict

import numpy as np

from jointfem.arrays import Floats
from jointfem.case import Case, Curve, Isotropic, Lamina, Ply
from jointfem.laws import ROOT3, Linear, Piecewise, ShearCurve, shear_curve
from jointfem.laws.lamination import (
    Section,
    Strained,
    plane_compliance,
    ply_expansion,
    ply_stiffness,
    to_fibre_axes,
)
from jointfem.theories.layout import LEAST_TANGENT

_GAUSS_POINTS = 12  # Through a yielding adherend; each ply has at least two.
_LEAST_BENDING = 1e-9  # Of the whole adherend's D; at a sharp tip, rounding in the moment would otherwise curl it.


class AdhesiveLaw:
    """Equations 63-66: no stress along the bond and no strain across its width.

    With G the secant shear modulus at the equivalent shear strain g, and nu the plastic Poisson's ratio:
    tau = G gamma, sigma = 2 G eps/(1 - nu), g^2 = gamma^2 + c eps^2, c = (4/3)(1 - nu + nu^2)/(1 - nu)^2.
    In r = G/(3K), nu is eliminated: 2/(1 - nu) = 4(1 + r)/(1 + 4r), and c = 4(1 + 2r + 4r^2)/(1 + 4r)^2.
    """

    def __init__(self, material: Isotropic) -> None:
        self.curve, self.bulk_modulus = shear_curve(material), material._bulk_modulus

    def respond(self, strain: Floats) -> tuple[Floats, Floats, Floats]:
        """From rows of (gamma, eps): rows of (tau, sigma), their tangent, and g."""
        gamma, eps = strain.T
        g = np.maximum(np.hypot(gamma, 2 * eps), 1e-100)
        for _ in range(40):  # Newton's method on f = (g^2 - gamma^2 - c eps^2)/2, since c depends on g.
            G, tangent = self.curve.moduli(g)
            dG_dg = (np.maximum(tangent, LEAST_TANGENT * G) - G) / g
            r, dr_dg = G / (3 * self.bulk_modulus), dG_dg / (3 * self.bulk_modulus)
            c = 4 * (1 + 2 * r + 4 * r * r) / (1 + 4 * r) ** 2
            df_dg = np.maximum(g + 12 * dr_dg * eps**2 / (1 + 4 * r) ** 3, g / 4)
            step = (g**2 - gamma**2 - c * eps**2) / (2 * df_dg)
            if np.all(np.abs(step) <= 1e-11 * g + 1e-90):
                break
            g = np.maximum(g - step, np.maximum(np.hypot(gamma, eps), 1e-100))
        peel_ratio = 4 * (1 + r) / (1 + 4 * r)
        secants = np.stack([G, G * peel_ratio], axis=1)
        dstress_dg = np.stack([dG_dg * gamma, dG_dg * eps * (peel_ratio - 12 * r / (1 + 4 * r) ** 2)], axis=1)
        dg_dstrain = np.stack([gamma, c * eps], axis=1) / df_dg[:, None]
        return secants * strain, secants[:, :, None] * np.eye(2) + dstress_dg[:, :, None] * dg_dstrain[:, None, :], g


class AxialLaw:
    """A lamina's axial stress from its axial strain; at `thermal_strain` there is none."""

    def __init__(self, lamina: Lamina, plate: Section, temperature: float, *, free_width: bool) -> None:
        """`plate` is the whole adherend, whose elastic Poisson's ratio all its plies share if the width is free."""
        material = lamina.material
        if isinstance(material, Isotropic):
            alpha = (material.alpha or 0.0) * (1 if free_width else 1 + material.nu)
            self.curve = _metal_curve(material, free_width)
        else:
            Q, direction = ply_stiffness(lamina), plate.strain_direction[0]
            lateral_expansion = plate.thermal_strain[0] - direction * plate.expansion[0]
            modulus = max(float(Q[0] @ direction), 1e-3 * Q[0, 0])
            alpha = float(Q[0] @ (ply_expansion(lamina) - lateral_expansion)) / modulus
            self.curve = _ply_curve(material, lamina.angle, direction) or Linear(modulus)
        self.thermal_strain = alpha * temperature

    def respond(self, strain: Floats) -> tuple[Floats, Floats]:
        """Stress and tangent modulus."""
        mechanical = strain - self.thermal_strain
        secant, tangent = self.curve.moduli(np.abs(mechanical))
        return secant * mechanical, np.maximum(tangent, LEAST_TANGENT * secant)


def _rising_curve(strain: Floats, stress: Floats) -> Piecewise:
    rising = np.diff(np.maximum.accumulate(strain), prepend=0.0) > 0
    return Piecewise(np.append(0.0, strain[rising]), np.append(0.0, np.maximum.accumulate(stress[rising])))


def _metal_curve(material: Isotropic, free_width: bool) -> ShearCurve:
    """Equations 25 and 26, tabulated against the equivalent shear strain g."""
    curve, K = shear_curve(material), material._bulk_modulus
    if isinstance(curve, Linear):
        return Linear(material.young_modulus / (1 if free_width else 1 - material.nu**2))
    g = np.geomspace(1e-8, 1e3, 2500)
    if isinstance(curve, Piecewise):
        g = np.union1d(g, curve.strain[1:])
    G, _ = curve.moduli(g)
    nu = (3 * K - 2 * G) / (6 * K + 2 * G)  # The plastic Poisson's ratio of equation 22, in the secant G.
    z_over_x = 0.0 if free_width else nu  # The ratio of the two normal stresses.
    stress = ROOT3 * G * g / np.sqrt(1 - z_over_x + z_over_x**2)  # Equation 17.
    return _rising_curve(stress * (1 - nu * z_over_x) / (2 * G * (1 + nu)), stress)  # Equation 20.


def _stress_at_work(curve: Curve | None, compliance: float, work: Floats) -> Floats:
    """The stress at which a uniaxial test (equation 41) has stress times plastic strain equal to `work`."""
    if curve is None:
        return np.full_like(work, np.inf)
    stress = curve.sigma0 * (7 * work / (3 * compliance * curve.sigma0**2)) ** (1 / (curve.n + 1))
    if curve.limit is None or curve.limit >= stress.max():
        return stress
    # Past its limit the curve is straight: plastic strain = slope (stress - intercept).
    slope = curve.n * 3 / 7 * compliance * max((curve.limit / curve.sigma0) ** (curve.n - 1), 1e-100)
    intercept = curve.limit * (1 - 1 / curve.n)
    return np.where(stress > curve.limit, intercept / 2 + np.sqrt((intercept / 2) ** 2 + work / slope), stress)


def _ply_curve(material: Ply, angle: float, direction: Floats) -> ShearCurve | None:
    """Equations 38-59; None if the ply stays linear when strained along `direction`.

    The source's coefficients alpha compare the uniaxial curves at equal plastic work W. So, given W, each plastic
    compliance is W over the square of that curve's stress, the stresses are linear in the strain, and the strain
    follows from W itself. This form also holds where the fibre curve, the source's reference, is straight.
    """
    curves, elastic = material.curves, plane_compliance(material)
    work = material.E1 * np.geomspace(1e-20, 1e4, 3000)
    direct = curves.sigma1_eps1, curves.sigma2_eps2, curves.tau12_gamma12
    stresses = np.stack([_stress_at_work(curve, elastic[i, i], work) for i, curve in enumerate(direct)], axis=1)
    plastic = (work[:, None] / stresses**2)[:, :, None] * np.eye(3)
    cross = curves.sigma1_eps2
    if curves.sigma1_eps1 and cross:  # Equation 41b, as plastic over elastic strain; straight past its limit.
        limited = np.minimum(stresses[:, 0], cross.limit or np.inf)
        ratio = 3 / 7 * np.exp(np.minimum((cross.n - 1) * np.log(limited / cross.sigma0), 200.0))
        ratio *= cross.n - (cross.n - 1) * limited / stresses[:, 0]
        bound = 0.99 * np.sqrt(plastic[:, 0, 0] * plastic[:, 1, 1])  # Beyond it the plastic work could be negative.
        plastic[:, 0, 1] = plastic[:, 1, 0] = np.clip(elastic[0, 1] * ratio, -bound, bound)
    turn = to_fibre_axes(angle)
    unit_stress = np.linalg.inv(elastic + plastic) @ (turn @ direction)  # Per unit axial strain: equations 51 and 59.
    strain = np.sqrt(work / np.maximum(np.einsum("ni,nij,nj->n", unit_stress, plastic, unit_stress), 1e-200))
    stress = strain * (unit_stress @ turn[:, 0])  # Equation 57.
    return _rising_curve(strain, stress) if strain[0] < 1 and stress[0] > 0 else None


class Plate:
    """One adherend's section in each cell. Its strains are rows of (strain on the elastic neutral axis, curvature).

    The section feels only the share k_e of the moment that equilibrium asks for (section X.2, equation 12M). One that
    is held `flat` has no curvature and answers with no moment.
    """

    def __init__(self, case: Case, section: Section, whole: Section, *, flat: bool) -> None:
        self.section, self.whole, self.flat = section, whole, flat
        self.k_e, self.temperature = case.theory.bending_factor, case.load.temperature_change
        self.laws: dict[tuple[str, float], AxialLaw] = {}
        heights, weights = defaultdict(list), defaultdict(list)
        for lamina in section.stack:
            kind = lamina.name, lamina.angle
            if kind not in self.laws:
                self.laws[kind] = AxialLaw(lamina, self.whole, self.temperature, free_width=case.analysis.free_width)
            linear = isinstance(self.laws[kind].curve, Linear)
            count = 2 if linear else max(round(_GAUSS_POINTS * lamina.thickness / self.whole.top[0]), 2)
            points, shares = np.polynomial.legendre.leggauss(count)
            low, high = (np.clip(face, section.bottom, section.top) for face in (lamina.bottom, lamina.top))
            heights[kind].append(((low + high) / 2 - section.neutral)[:, None] + np.outer(high - low, points / 2))
            weights[kind].append(np.outer(high - low, shares / 2))
        self._points = [(law, np.hstack(heights[kind]), np.hstack(weights[kind])) for kind, law in self.laws.items()]

    def respond(self, strain: Floats) -> tuple[Floats, Floats]:
        """Rows of (N, M), and their tangent [[A, B], [B, D]] (equations 30-32); M and its derivatives are over k_e."""
        integrals = np.zeros((5, len(strain)))
        for law, y, dy in self._points:
            stress, modulus = (dy * value for value in law.respond(strain[:, :1] + strain[:, 1:] * y))
            integrals += [term.sum(axis=1) for term in (stress, stress * y, modulus, modulus * y, modulus * y**2)]
        force, moment, A, B, D = integrals
        least = _LEAST_BENDING * self.whole.bending[0]
        moment, D = moment + least * strain[:, 1], D + least
        if self.flat:
            moment = B = np.zeros_like(force)
        tangent = np.stack([A, B, B / self.k_e, D / self.k_e], axis=1)
        return np.stack([force, moment / self.k_e], axis=1), tangent.reshape(-1, 2, 2)

    def strained(self, x: Floats, strain: Floats) -> Strained:
        thermal = self.temperature * self.whole.thermal_strain[0]
        membrane = thermal + np.outer(strain[:, 0] - thermal[0], self.whole.strain_direction[0])
        return Strained(self.section, x, membrane, strain[:, 1], self._stress)

    def _stress(self, lamina: Lamina, strain: Floats) -> Floats:
        return self.laws[lamina.name, lamina.angle].respond(strain)[0]
