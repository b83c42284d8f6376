"""The Ramberg-Osgood curve, and its constants from a measured one."""

import math
from dataclasses import dataclass

import numpy as np

from jointfem.arrays import Floats
from jointfem.compiled import kernels
from jointfem.errors import InputError
from jointfem.lab.curves.preparation import LabCurve

YIELD_OFFSET = 0.002  # A point counts as yielded past this equivalent plastic strain.
_LOWEST_N, _HIGHEST_N = 1.05, 1000
_MODULUS_DRIFT = 0.1  # How far a fitted modulus may be from the record's elastic slope.
_CLOSE_FIT = 0.005  # Of the peak stress.
_STARTING_N = (3, 10, 40)


def ramberg_osgood_ratio(strain: Floats, n: float) -> Floats:
    """Plastic over elastic strain, p = (3/7) s^(n-1), where s (1 + p) = `strain`.

    The stress s is in units of the reference stress s0, and `strain` in units of s0/M.
    """
    if library := kernels():
        ratio = np.empty(np.shape(strain))
        library.ramberg_osgood_ratio(ratio.size, np.ascontiguousarray(strain, dtype=float), n, ratio)
        return ratio
    # In logarithms the equation is convex, so Newton's method comes down on the root from either asymptote.
    target = np.log(np.maximum(strain, 1e-100))
    log_s = np.minimum(target, (target + np.log(7 / 3)) / n)
    for _ in range(50):
        ratio = 3 / 7 * np.exp(np.maximum((n - 1) * log_s, -200.0))
        step = (log_s + np.log1p(ratio) - target) * (1 + ratio) / (1 + n * ratio)
        log_s -= step
        if not n * np.abs(step).max(initial=0.0) > 1e-6:
            break
    return ratio * (1 - (n - 1) * step)  # With the last step, to first order.


@dataclass(frozen=True)
class RambergOsgood:
    """strain = s/M + (3/7)(s0/M)(s/s0)^n (AFFDL-TR-72-97, equation 156)."""

    modulus: float
    reference: float
    n: float

    def moduli(self, strain: Floats) -> tuple[Floats, Floats]:
        """The secant and tangent moduli, M / (1 + p) and M / (1 + n p), at strains of 0 or more."""
        ratio = ramberg_osgood_ratio(strain * (self.modulus / self.reference), self.n)
        return self.modulus / (1 + ratio), self.modulus / (1 + self.n * ratio)


def two_point_fit(modulus: float, first: tuple[float, float], second: tuple[float, float]) -> tuple[float, float]:
    """The Ramberg-Osgood curve through two points past yield (AFFDL-TR-72-97, section IV.1).

    n = ln[(M e1 - s1) / (M e2 - s2)] / ln(s1 / s2),   s0 = [(7/3) (M e1 - s1) s1^(-n)]^(1 / (1 - n))

    Args:
        modulus: M, which is E in tension and G in shear.
        first, second: The points (e1, s1) and (e2, s2), each a strain and its stress.

    Returns:
        (s0, n), where s0 is a material's `sigma0` or `tau0`.

    Example:
        >>> tau0, n = jf.two_point_fit(800, (0.0446, 25), (0.0951, 30))
        >>> round(tau0), round(n)
        (25, 8)
    """
    (strain1, stress1), (strain2, stress2) = first, second
    excess1, excess2 = modulus * strain1 - stress1, modulus * strain2 - stress2
    if not all(0 < value < math.inf for value in (modulus, stress1, stress2)) or stress1 == stress2:
        raise InputError("the two-point fit needs a positive modulus and two different positive stresses")
    if not (1e-9 * stress1 < excess1 < math.inf and 1e-9 * stress2 < excess2 < math.inf):
        raise InputError("both points must lie below the elastic line; choose them on the bent part of the curve")
    n = math.log(excess1 / excess2) / math.log(stress1 / stress2)
    if not _LOWEST_N <= n <= _HIGHEST_N:
        raise InputError(f"these two points give n = {n:.4g}, outside {_LOWEST_N} to {_HIGHEST_N}; choose others")
    return stress1 * (7 / 3 * excess1 / stress1) ** (1 / (1 - n)), n


def fit_through(curve: LabCurve, modulus: float, stresses: tuple[float, float]) -> RambergOsgood:
    """The two-point fit through the curve's points at these stresses."""
    points = []
    for stress in stresses:
        if not 0 < stress <= curve.stress[-1]:
            raise InputError(f"the curve has no point at a stress of {stress:g}; it rises to {curve.stress[-1]:.5g}")
        strain = np.interp(stress, np.append(0.0, curve.stress), np.append(0.0, curve.strain))
        points.append((float(strain), stress))
    return RambergOsgood(modulus, *two_point_fit(modulus, *points))


def fit_least_squares(curve: LabCurve, modulus: float | None) -> tuple[RambergOsgood, float]:
    """The law and the slack that fit the record best. A given `modulus` is held, and so is a slack of 0.

    The unknowns are of order one: ln(M / M_start), ln(s0 / peak), ln(n), and the added slack over the peak's elastic
    strain. Each misfit is divided by (stress + 0.3 peak), so that the elastic part has its say.
    """
    from scipy.optimize import least_squares

    strain, stress = _past_toe(curve)
    peak = float(curve.stress[-1])
    free = np.array([modulus is None, True, True, curve.slack != 0])
    if len(strain) < free.sum():
        raise InputError(f"a least-squares fit needs at least {free.sum()} points beyond the origin")

    def unpack(values: Floats) -> tuple[RambergOsgood, float]:
        unknowns = np.zeros(4)
        unknowns[free] = values
        constants = np.exp(unknowns[:3]) * [modulus or curve.modulus, peak, 1]
        return RambergOsgood(*constants.tolist()), curve.slack + unknowns[3] * peak / curve.modulus

    def residuals(values: Floats) -> Floats:
        return _misfits(strain, stress, *unpack(values)) / (stress + 0.3 * peak)

    bounds = np.array([[-2, -5, np.log(_LOWEST_N), -1], [2, 5, np.log(_HIGHEST_N), 1]])[:, free]
    starts = [np.array([0, -0.2, np.log(n), 0])[free] for n in _STARTING_N]
    fits = [least_squares(residuals, start, bounds=bounds) for start in starts]
    return unpack(min(fits, key=lambda fit: fit.cost).x)


def has_left_elastic_slope(curve: LabCurve, law: RambergOsgood, slack: float) -> bool:
    """Whether the fit has traded its modulus for the rest of a curve whose shape the law cannot take.

    A record that bends from its start does hide a higher modulus. The law then fits closely, at its first point too.
    """
    if abs(law.modulus / curve.modulus - 1) <= _MODULUS_DRIFT:
        return False
    at_first_point = _misfits(curve.strain[:1] + curve.slack, curve.stress[:1], law, slack)[0] / curve.stress[0]
    is_close = rms_misfit(curve, law, slack) < _CLOSE_FIT and abs(at_first_point) < _MODULUS_DRIFT
    return not (is_close and 1 < law.modulus / curve.modulus < 1.5)


def misfit_at_yield(curve: LabCurve, law: RambergOsgood, slack: float) -> float:
    """The misfit in stress at the measured 0.2% offset yield, as a share of that stress; 0 if there is none."""
    stress = offset_yield(curve)
    if stress is None:
        return 0.0
    strain = stress / curve.modulus + YIELD_OFFSET + curve.slack
    return float(_misfits(np.array([strain]), np.array([stress]), law, slack)[0] / stress)


def rms_misfit(curve: LabCurve, law: RambergOsgood, slack: float) -> float:
    """The root-mean-square misfit in stress, as a share of the peak."""
    misfits = _misfits(*_past_toe(curve), law, slack)
    return float(np.sqrt(np.mean(misfits**2)) / curve.stress[-1])


def offset_yield(curve: LabCurve) -> float | None:
    """The measured stress at 0.2% plastic strain, or None if the test ended before it."""
    plastic = np.maximum.accumulate(curve.strain - curve.stress / curve.modulus)
    return float(np.interp(YIELD_OFFSET, plastic, curve.stress)) if plastic[-1] >= YIELD_OFFSET else None


def _past_toe(curve: LabCurve) -> tuple[Floats, Floats]:
    """The record from a third of the elastic limit up. Below that, slack in the grips may bend it."""
    strain, stress = curve.loading
    kept = stress >= curve.stress[0] / 3
    return strain[kept], stress[kept]


def _misfits(strain: Floats, stress: Floats, law: RambergOsgood, slack: float) -> Floats:
    secant, _ = law.moduli(np.abs(strain - slack))
    return secant * (strain - slack) - stress
