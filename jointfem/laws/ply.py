"""An orthotropic ply whose plastic strains superpose (AFFDL-TR-72-97, equations 158-163).

    strain_i = sum_k S_ik s_k [1 + (3/7) (|s_k| / sigma0_ik)^(n_ik - 1)]

Ply axes: 1 along the fibres, 2 across them in the ply's plane, 3 through the thickness (y). Components are in the
order 11 22 33 12 23 13. The fibres lie at `angle` from x, towards z.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from jointfem.arrays import Bools, Floats
from jointfem.case import Curve, Ply, PlyCurves
from jointfem.compiled import kernels
from jointfem.lab.curves.ramberg_osgood import ramberg_osgood_ratio
from jointfem.laws.law import Elastic, Law, LawResponse

_STABLE_SHARE = 0.75
"""Curves go straight from this share of the stress at which the law would lose stability."""
_FIBRE_CURVES = ("sigma1_eps1", "sigma1_eps2")
_TRANSVERSE_CURVES = ("sigma2_eps1", "sigma2_eps2", "sigma2_eps3")
# The tangent's entries in ply axes: all among the normal components, and the diagonal of the shears.
_ROWS = [0, 0, 0, 1, 1, 1, 2, 2, 2, 3, 4, 5]
_COLUMNS = [0, 1, 2, 0, 1, 2, 0, 1, 2, 3, 4, 5]


class _CurveNames(NamedTuple):
    """Which curve serves each term of the compliance; None is a straight line."""

    normal: tuple[tuple[str | None, ...], ...]  # A row for each strain and a column for each stress.
    shear: tuple[str, str, str]  # 12, 23, 13.


# In a tape, direction 3 is like direction 2.
_TAPE = _CurveNames(
    normal=(
        ("sigma1_eps1", "sigma2_eps1", "sigma2_eps1"),
        ("sigma1_eps2", "sigma2_eps2", "sigma2_eps3"),
        ("sigma1_eps2", "sigma2_eps3", "sigma2_eps2"),
    ),
    shear=("tau12_gamma12", "tau23_gamma23", "tau12_gamma12"),
)
# In a fabric it is not, and no curve describes it. The two shears between plies are alike instead.
_FABRIC = _CurveNames(
    normal=(
        ("sigma1_eps1", "sigma2_eps1", None),
        ("sigma1_eps2", "sigma2_eps2", None),
        (None, "sigma2_eps3", None),
    ),
    shear=("tau12_gamma12", "tau23_gamma23", "tau23_gamma23"),
)


def _curve_names(ply: Ply) -> _CurveNames:
    return _FABRIC if ply._has_weft else _TAPE


@dataclass(frozen=True)
class PlyCurve:
    """f(s) = s [1 + (3/7) (|s| / sigma0)^(n - 1)], straight above `limit`; the strain is f times the compliance."""

    sigma0: float = math.inf
    n: float = 1.0
    limit: float = math.inf
    limited_for_stability: bool = False

    def at(self, stress: Floats) -> tuple[Floats, Floats | float]:
        """f and its slope."""
        if self.sigma0 == math.inf:
            return stress, 1.0
        within = np.clip(stress, -self.limit, self.limit)
        log_stress = np.log(np.abs(within) / self.sigma0 + 1e-100).clip(-200 / self.n)
        plastic_ratio = 3 / 7 * np.exp((self.n - 1) * log_stress)
        slope = 1 + self.n * plastic_ratio
        return within * (1 + plastic_ratio) + slope * (stress - within), slope

    def inverse(self, f: Floats) -> tuple[Floats, Floats]:
        """The stress at which the curve has the value `f`, and d stress / d f."""
        if self.sigma0 == math.inf:
            return f, np.ones_like(f)
        at_limit = self.at(np.array(self.limit))[0]
        within = np.clip(f, -at_limit, at_limit)
        plastic_ratio = ramberg_osgood_ratio(np.abs(within) / self.sigma0, self.n)
        slope = 1 / (1 + self.n * plastic_ratio)
        return within / (1 + plastic_ratio) + slope * (f - within), slope


def ply_curve(curve: Curve | None) -> PlyCurve:
    if curve is None:
        return PlyCurve()
    # A million times the elastic strain is as good as infinite, and a limit there keeps the powers in range.
    furthest = curve.sigma0 * 1e6 ** (1 / max(curve.n - 1, 0.5))
    return PlyCurve(curve.sigma0, curve.n, min(curve.limit or math.inf, furthest))


def ply_compliance(ply: Ply) -> Floats:
    """S, in the ply's axes."""
    compliance = np.diag([1 / ply.E1, 1 / ply.E2, 1 / ply._E3, 1 / ply.G12, 1 / ply.G23, 1 / ply._G13])
    compliance[0, 1] = compliance[1, 0] = -ply.nu12 / ply.E1
    compliance[0, 2] = compliance[2, 0] = -ply._nu13 / ply.E1
    compliance[1, 2] = compliance[2, 1] = -ply.nu23 / ply.E2
    return compliance


def to_ply_axes(angle: float) -> Floats:
    """The matrix that turns strain into ply axes; its transpose turns stress back."""
    c, s = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    rows = [
        [c * c, 0, s * s, 0, 0, c * s],
        [s * s, 0, c * c, 0, 0, -c * s],
        [0, 1, 0, 0, 0, 0],
        [-2 * c * s, 0, 2 * c * s, 0, 0, c * c - s * s],
        [0, 0, 0, -s, c, 0],
        [0, 0, 0, c, s, 0],
    ]
    return np.array(rows).round(15)


def _normal_strains(
    names: _CurveNames, curves: dict[str, PlyCurve], compliance: Floats, stress: Floats
) -> tuple[Floats, Floats]:
    """The three normal strains, strain_i = sum_k S_ik f_ik(s_k), and their derivatives by the three normal stresses."""
    strain, slopes = np.zeros_like(stress), np.empty((3, *stress.shape))
    for k, column in enumerate(zip(*names.normal, strict=True)):
        values = {name: (curves[name] if name else PlyCurve()).at(stress[k]) for name in set(column)}
        for i, name in enumerate(column):
            f, slope = values[name]
            strain[i] += compliance[i, k] * f
            slopes[i, k] = compliance[i, k] * slope
    return strain, slopes


def _inverse(m: Floats) -> Floats:
    """Of 3 by 3 matrices stacked along the last axis, by Cramer's rule, which is quicker for so many small ones."""
    adjugate = np.empty_like(m)
    for i, j in np.ndindex(3, 3):
        a, b, c, d = (i + 1) % 3, (i + 2) % 3, (j + 1) % 3, (j + 2) % 3
        adjugate[j, i] = m[a, c] * m[b, d] - m[a, d] * m[b, c]
    return adjugate / np.einsum("jp,jp->p", m[0], adjugate[:, 0])


@lru_cache(maxsize=64)
def _stable_curves(ply: Ply) -> dict[str, PlyCurve]:
    """The seven curves, with limits added where the symmetric part of the tangent would not stay positive definite."""
    curves = {name: ply_curve(curve) for name, curve in ply.curves}
    compliance = ply_compliance(ply)
    scale = 1 / np.sqrt(np.diag(compliance)[:3])
    sizes = ply.E2 * np.geomspace(1e-6, 1e2, 600)
    directions_tried = {
        _TRANSVERSE_CURVES: [(0, 1, 0), (0, 0, 1), (0, 1, 1)],
        _FIBRE_CURVES: [(1, 0, 0), (1, 1, 0), (1, 0, 1), (1, 1, 1)],
    }
    for names, directions in directions_tried.items():
        stresses = (np.transpose(directions)[..., None] * sizes).reshape(3, -1)
        slopes = _normal_strains(_curve_names(ply), curves, compliance, stresses)[1]
        slopes = slopes.transpose(2, 0, 1) * np.outer(scale, scale)
        least_eigenvalue = np.linalg.eigvalsh(slopes + slopes.transpose(0, 2, 1))[:, 0]
        unstable = (least_eigenvalue <= 0).reshape(-1, len(sizes)).any(axis=0)
        limit = _STABLE_SHARE * sizes[unstable.argmax()] if unstable.any() else math.inf
        for name in names:
            if getattr(ply.curves, name) and limit < curves[name].limit:
                curves[name] = replace(curves[name], limit=limit, limited_for_stability=True)
    return curves


class NonlinearPly(Law):
    """The ply at one angle. Its tangent is not symmetric."""

    def __init__(self, ply: Ply, angle: float, elastic: Elastic) -> None:
        super().__init__(elastic.stiffness, elastic.expansion)
        self._names, self._curves = _curve_names(ply), _stable_curves(ply)
        self._compliance = ply_compliance(ply)
        self._normal_stiffness = np.linalg.inv(self._compliance[:3, :3])
        self._strain_to_ply = to_ply_axes(angle)
        self._normal_stress_to_ply = np.linalg.inv(self._strain_to_ply.T)[:3]
        curves = [self._curves[name] if name else PlyCurve() for row in self._names.normal for name in row]
        constants = [(curve.sigma0, curve.n, curve.limit) for curve in curves]
        self._terms = np.column_stack([self._compliance[:3, :3].ravel(), constants])  # As `Term` in curves.c.

    def _normal_stress(self, strain: Floats, stress: Floats) -> tuple[Floats, Floats]:
        """The stress and its tangent, by Newton's method from `stress`. A step that made the error grow is halved."""
        if library := kernels():
            strain, stress = np.ascontiguousarray(strain), stress.reshape(strain.shape).copy()
            moduli: Floats = np.empty((3, *strain.shape))
            converged = library.ply_normal_stress(strain.shape[1], self._terms, strain, stress, moduli)
            return stress if converged else np.full_like(stress, np.nan), moduli
        size = np.abs(strain).sum(axis=0) + 1e-100
        last_error, last_step = np.full(len(size), np.inf), np.zeros_like(stress)
        for _ in range(200):
            reached, slopes = _normal_strains(self._names, self._curves, self._compliance, stress)
            error = np.abs(strain - reached).sum(axis=0) / size
            moduli = _inverse(slopes)
            step = np.einsum("ijp,jp->ip", moduli, strain - reached)
            stress = stress + step
            worse = (error > last_error) & (error > 1e-9)
            if worse.any():
                stress[:, worse] -= step[:, worse] + last_step[:, worse] / 2
                step[:, worse] = last_step[:, worse] / 2
                error[worse] = last_error[worse]
            if not error.max(initial=0.0) > 1e-5:  # The step just taken squares this error.
                return stress, moduli
            last_error, last_step = error, step
        return np.full_like(stress, np.nan), moduli

    def respond(self, strain: Floats, history: Floats | None = None, guess: Floats | None = None) -> LawResponse:
        strain = self._strain_to_ply @ strain
        start = self._normal_stiffness @ strain[:3] if guess is None else self._normal_stress_to_ply @ guess
        stress = np.empty_like(strain)
        entries = np.empty((len(_ROWS), strain.shape[1]))
        stress[:3], normal_moduli = self._normal_stress(strain[:3], start)
        entries[:9] = normal_moduli.reshape(9, -1)
        for i, name in enumerate(self._names.shear, 3):
            modulus = 1 / self._compliance[i, i]
            stress[i], slope = self._curves[name].inverse(modulus * strain[i]) if strain[i].any() else (0.0, 1.0)
            entries[6 + i] = modulus * slope

        def tangent(components: Sequence[int]) -> Floats:
            to_ply = self._strain_to_ply[:, list(components)]
            weights = np.einsum("ea,eb->abe", to_ply[_ROWS], to_ply[_COLUMNS]).reshape(-1, len(_ROWS))
            return (weights @ entries).reshape(len(components), len(components), -1)

        return LawResponse(self._strain_to_ply.T @ stress, tangent)

    def past_stability(self, stress: Floats) -> tuple[Bools, float]:
        """Which points lie beyond a limit that was imposed for stability, and the lowest such limit reached."""
        normal = np.abs(self._normal_stress_to_ply @ stress)
        past, lowest = np.zeros(normal.shape[1], dtype=bool), math.inf
        for name, curve in self._curves.items():
            served = [k for k, names in enumerate(zip(*self._names.normal, strict=True)) if name in names]
            beyond = (normal[served] > curve.limit).any(axis=0)
            if curve.limited_for_stability and beyond.any():
                past |= beyond
                lowest = min(lowest, curve.limit)
        return past, lowest


def ply_law(ply: Ply, angle: float) -> Law:
    to_ply = to_ply_axes(angle)
    expansion = np.linalg.solve(to_ply, [ply.alpha1 or 0.0, ply.alpha2 or 0.0, ply._alpha3 or 0.0, 0.0, 0.0, 0.0])
    elastic = Elastic(to_ply.T @ np.linalg.inv(ply_compliance(ply)) @ to_ply, expansion)
    return elastic if ply.curves == PlyCurves() else NonlinearPly(ply, angle, elastic)
