"""Strain from the displacement gradient, and the way back from stress.

A solid's gradient has the rows ux, uy, vx, vy; then wx, wy if the nodes move along z; then the strain across a free
width. `components` says which component of strain each row adds to.
"""

from typing import Protocol

import numpy as np

from jointfem.arrays import Floats
from jointfem.compiled import kernels
from jointfem.laws import XX, XY, YY, Tangent

_IN_PLANE = [XX, YY, XY]


class Kinematics(Protocol):
    """The strain at one gradient."""

    strain: Floats

    def conjugate(self, stress: Floats) -> Floats:
        """The stress that does work on the gradient: stress . d strain / d gradient."""

    def moduli(self, tangent: Tangent, stress: Floats) -> Floats:
        """d conjugate / d gradient. `stress` gives its geometric part."""


class SmallStrain:
    """A strain that is linear in the gradient; in a solid, its symmetric part."""

    def __init__(self, gradient: Floats, components: list[int], size: int = 6) -> None:
        self._components = components
        self.strain: Floats = np.zeros((size, gradient.shape[1]))
        for component, row in zip(components, gradient, strict=True):
            self.strain[component] += row

    def conjugate(self, stress: Floats) -> Floats:
        return stress[self._components]

    def moduli(self, tangent: Tangent, stress: Floats) -> Floats:
        return tangent(self._components)


def _atanh_ratio(s: Floats) -> tuple[Floats, Floats, Floats]:
    """g(s) = atanh(sqrt s) / sqrt s and its first two derivatives; for small s, by their series."""
    g = 1 + s * (1 / 3 + s * (1 / 5 + s / 7))
    g1 = 1 / 3 + s * (2 / 5 + s * (3 / 7 + s * 4 / 9))
    g2 = 2 / 5 + s * (6 / 7 + s * 4 / 3)
    far = np.flatnonzero(s > 1e-3)
    if len(far):
        s = s[far]
        g[far] = np.arctanh(np.sqrt(s)) / np.sqrt(s)
        g1[far] = (1 / (1 - s) - g[far]) / (2 * s)
        g2[far] = (1 / (1 - s) ** 2 - 3 * g1[far]) / (2 * s)
    return g, g1, g2


def _complex(real: Floats, imaginary: Floats) -> np.ndarray:
    number = np.empty(real.shape, dtype=complex)
    number.real, number.imag = real, imaginary
    return number


def _as_complex(gradient: Floats) -> tuple[np.ndarray, np.ndarray]:
    """p - 1 and q of the deformation z -> p z + q conj(z), with z = x + iy."""
    ux, uy, vx, vy = gradient[:4] / 2
    return _complex(ux + vy, vx - uy), _complex(ux - vy, vx + uy)


def _as_rows(on_p: np.ndarray, on_q: np.ndarray) -> list[Floats]:
    """From the stresses that do work on p and q to those on ux, uy, vx and vy."""
    return [on_p.real + on_q.real, on_q.imag - on_p.imag, on_q.imag + on_p.imag, on_p.real - on_q.real]


def rotation(gradient: Floats) -> Floats:
    """The angle of R in the polar decomposition F = R U."""
    return np.angle(1 + _as_complex(gradient)[0])


class Hencky:
    """Logarithmic strain E = ln U in the material's own axes, exact for any rotation and stretch in the plane.

    In complex numbers the deformation is z -> p z + q conj(z). With w = q / p and g = atanh|w| / |w|:

        E11 + E22 = ln J,   J = |p|^2 - |q|^2,   (E11 - E22) / 2 + i E12 = g w

    The law's stress T is conjugate to E. With t = (T11 - T22) / 2 + i T12 and g' = dg / d|w|^2, the chain rule gives
    the first Piola-Kirchhoff stress as m p - k conj(w) on p, and k - m q on q, where

        m = (T11 + T22) / (2 J),   k = h / conj(p),   h = g t + 2 g' (t . w) w

    Shear along z is taken as small. An element turned inside out gives NaN.
    """

    def __init__(self, gradient: Floats, components: list[int]) -> None:
        self._small_components = components[4:]
        self.strain = SmallStrain(gradient[4:], self._small_components).strain
        self._find_in_plane_strain(gradient[:4])

    def conjugate(self, stress: Floats) -> Floats:
        in_plane = self._in_plane_conjugate(stress)
        return np.vstack([in_plane, stress[self._small_components]]) if self._small_components else in_plane

    def moduli(self, tangent: Tangent, stress: Floats) -> Floats:
        material = tangent([*_IN_PLANE, *self._small_components])
        material = np.broadcast_to(material, (*material.shape[:2], self.strain.shape[1]))
        in_plane = self._in_plane_moduli(material[:3, :3], stress)
        if not self._small_components:
            return in_plane
        moduli = np.empty((len(material) + 1, len(material) + 1, material.shape[2]))
        moduli[:4, :4], moduli[4:, 4:] = in_plane, material[3:, 3:]
        change = np.zeros_like(self.strain)
        for small in range(3, len(material)):  # Between a small strain and the plane there is no geometric part.
            change[_IN_PLANE] = material[:3, small]
            moduli[:4, small + 1] = self._in_plane_conjugate(change)
            change[_IN_PLANE] = material[small, :3]
            moduli[small + 1, :4] = self._in_plane_conjugate(change)
        return moduli

    def _find_in_plane_strain(self, gradient: Floats) -> None:
        ux, uy, vx, vy = gradient
        dilatation = ux + vy + ux * vy - uy * vx
        self._J = 1 + dilatation
        p_less_one, self._q = _as_complex(gradient)
        self._p = p = p_less_one + 1
        self._over_p = p.conj() * (1 / (p.real**2 + p.imag**2))
        self._w = w = self._q * self._over_p
        self._g = g, _, _ = _atanh_ratio(w.real**2 + w.imag**2)
        half_trace = np.log1p(dilatation) / 2
        self.strain[XX] = half_trace + g * w.real
        self.strain[YY] = half_trace - g * w.real
        self.strain[XY] = 2 * g * w.imag

    def _stress_terms(self, stress: Floats) -> tuple[np.ndarray, Floats, np.ndarray, Floats]:
        """t, t . w, k and m."""
        (g, g1, _), w = self._g, self._w
        t = _complex((stress[XX] - stress[YY]) / 2, stress[XY])
        t_dot_w = t.real * w.real + t.imag * w.imag
        k = (g * t + 2 * g1 * t_dot_w * w) * self._over_p.conj()
        m = (stress[XX] + stress[YY]) / (2 * self._J)
        return t, t_dot_w, k, m

    def _in_plane_conjugate(self, stress: Floats) -> Floats:
        _, _, k, m = self._stress_terms(stress)
        return np.array(_as_rows(m * self._p - k * self._w.conj(), k - m * self._q))

    def _in_plane_moduli(self, material: Floats, stress: Floats) -> Floats:
        """The differential of each term of the conjugate, for a unit change of each row of the gradient in turn."""
        (g, g1, g2), p, q, w = self._g, self._p, self._q, self._w
        w_bar, over_p_bar = w.conj(), self._over_p.conj()
        t, t_dot_w, k, m = self._stress_terms(stress)
        moduli = np.empty((4, 4, len(g)))
        for column, (dp, dq) in enumerate(zip(*_as_complex(np.eye(4)), strict=True)):
            dw = (dq - w * dp) * self._over_p
            ds = 2 * (w_bar * dw).real  # s = |w|^2
            d_deviator = g * dw + (g1 * ds) * w
            d_half_trace = (p * dp.conjugate() - q * dq.conjugate()).real / self._J
            d_strain = [d_half_trace + d_deviator.real, d_half_trace - d_deviator.real, 2 * d_deviator.imag]
            d_stress = np.einsum("ijp,jp->ip", material, np.array(d_strain))
            dt = _complex((d_stress[0] - d_stress[1]) / 2, d_stress[2])
            d_t_dot_w = (dt * w_bar + t.conj() * dw).real
            dh = g * dt + (g1 * ds) * t + (2 * (g2 * ds * t_dot_w + g1 * d_t_dot_w)) * w + (2 * g1 * t_dot_w) * dw
            dk = (dh - k * dp.conjugate()) * over_p_bar
            dm = (d_stress[0] + d_stress[1]) / (2 * self._J) - 2 * m * d_half_trace
            moduli[:, column] = _as_rows(dm * p + m * dp - dk * w_bar - k * dw.conj(), dk - dm * q - m * dq)
        return moduli


class CompiledHencky(Hencky):
    """The same by `compiled/hencky.c`. The reshapes check the lengths that it takes on trust."""

    def _find_in_plane_strain(self, gradient: Floats) -> None:
        count = gradient.shape[1]
        gradient, invariants, ratio = np.ascontiguousarray(gradient), np.empty((2, count)), np.empty((3, count))
        kernels().hencky_invariants(count, gradient.reshape(4, count), invariants)
        dilatation, s = invariants
        np.log1p(dilatation, out=dilatation)
        np.arctanh(np.sqrt(s), out=s)
        kernels().hencky_strain(count, gradient, invariants, ratio, self.strain)
        self._deformation = count, gradient, ratio

    def _in_plane_conjugate(self, stress: Floats) -> Floats:
        conjugate = np.empty((4, self.strain.shape[1]))
        kernels().hencky_conjugate(
            *self._deformation, np.ascontiguousarray(stress).reshape(self.strain.shape), conjugate
        )
        return conjugate

    def _in_plane_moduli(self, material: Floats, stress: Floats) -> Floats:
        moduli, stress = np.empty((4, 4, self.strain.shape[1])), np.ascontiguousarray(stress).reshape(self.strain.shape)
        kernels().hencky_moduli(*self._deformation, stress, np.ascontiguousarray(material), moduli)
        return moduli


def hencky(gradient: Floats, components: list[int]) -> Hencky:
    return (CompiledHencky if kernels() else Hencky)(gradient, components)
