"""Von Mises plasticity, by deformation theory (AFFDL-TR-72-97, equations 154-157) or by flow theory.

    stress = K tr(strain) I + 2 G_s e

e is the deviatoric strain, and G_s the shear curve's secant modulus at the equivalent shear strain g = sqrt(2 e:e).

Flow theory applies that law to each step. The strain is then counted from the plastic strain at the step's start, and
the curve is entered at the plastic shear strain so far, kappa. This is the radial return, with isotropic hardening:

    G_s g = min(G g, curve(kappa + g))
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from jointfem.arrays import Floats
from jointfem.laws.curves import Linear, ShearCurve
from jointfem.laws.law import Law, LawResponse, Tangent
from jointfem.laws.tensors import equivalent_shear_strain

IDENTITY = np.array([1.0, 1.0, 1.0, 0.0, 0.0, 0.0])
_VOLUMETRIC = np.outer(IDENTITY, IDENTITY)
_DEVIATORIC = np.diag(1 + IDENTITY) - 2 / 3 * _VOLUMETRIC  # It turns a strain into 2 e.
LEAST_SLOPE = 1e-6  # Of the secant. It keeps the matrix regular on a plateau; stresses do not depend on it.
_MOST_LOCAL_BULK = 7.0  # K / G at a Poisson's ratio of 0.43.
HISTORY_ROWS = 8
PLASTIC, KAPPA, _LOCAL = slice(6), 6, 7
"""The rows of a history: the plastic strain, kappa, and the plastic part of a mixed element's local dilatation."""


class Secants(NamedTuple):
    """The equivalent shear stress is tau = `shear` g, and the mean stress p = `bulk` times the dilatation."""

    shear: Floats
    softening: Floats  # (d tau / d g - shear) / g^2
    bulk: Floats | float
    bulk_slope: Floats | float  # d p / d dilatation
    hardening: Floats  # The step's gain in kappa.
    cross: Floats | None = None  # (d tau / d dilatation) / g, and also (d p / d g) / g


Tangents = Callable[[float, Floats | float], tuple[Tangent, Floats, Floats]]


class MixedResponse(NamedTuple):
    """The derivatives of a point's energy by its strain, and by its element's mean dilatation."""

    stress: Floats
    pressure: Floats  # dW / d mean; positive in tension.
    tangents: Tangents
    """For an elastic and a secant share: d stress / d strain, d stress / d mean, and d pressure / d mean."""
    plastic_dilatation: Floats | float
    history: Floats | None


class VonMises(Law):
    """With G_t the curve's slope, the tangent is K I x I + 2 G_s I_dev + (G_t - G_s) (2e x 2e) / g^2."""

    def __init__(self, bulk_modulus: float, curve: ShearCurve, expansion: Floats, flows: bool = False) -> None:
        super().__init__(bulk_modulus * _VOLUMETRIC + curve.modulus * _DEVIATORIC, expansion)
        self.bulk_modulus = bulk_modulus
        self.linear = isinstance(curve, Linear)
        self.flows = flows and not self.linear
        self.local_bulk = min(bulk_modulus, _MOST_LOCAL_BULK * curve.modulus)
        self.nearly_incompressible = bulk_modulus > self.local_bulk
        self.curve = curve

    def curve_strain(self, strain: Floats) -> Floats:
        """How far along the shear curve a strain lies, if it is reached in proportion."""
        return equivalent_shear_strain(strain)

    def _secants(self, g_squared: Floats, dilatation: Floats, kappa: Floats | None) -> Secants:
        g, elastic = np.sqrt(g_squared), self.curve.modulus
        secant, slope = self.curve.moduli(g if kappa is None else kappa + g)
        if kappa is not None:
            secant = secant * (1 + kappa / np.maximum(g, 1e-100))
            secant, slope = np.minimum(secant, elastic), np.where(secant < elastic, slope, elastic)
        softening = (np.maximum(slope, LEAST_SLOPE * secant) - secant) / np.maximum(g_squared, 1e-200)
        return Secants(secant, softening, self.bulk_modulus, self.bulk_modulus, g * (1 - secant / elastic))

    def _swelling_resistance(self, dilatation: Floats) -> tuple[Floats | float, Floats | float]:
        """A mean stress that depends on the whole dilatation alone, and its slope."""
        return 0.0, 0.0

    def _history(
        self, old: Floats | None, secants: Secants, distortion: Floats, dilatation: Floats, local: Floats | float = 0.0
    ) -> Floats | None:
        """Of each part of the step's strain, the share 1 - secant / elastic modulus is plastic."""
        if not self.flows:
            return None
        plastic_share = 1 - secants.shear / self.curve.modulus
        history = np.zeros((HISTORY_ROWS, len(dilatation))) if old is None else old.copy()
        history[PLASTIC] += plastic_share * distortion / (1 + IDENTITY[:, None])
        history[:3] += (1 - secants.bulk / self.bulk_modulus) * dilatation / 3
        history[KAPPA] += secants.hardening
        history[_LOCAL] += plastic_share * local
        return history

    def respond(self, strain: Floats, history: Floats | None = None, guess: Floats | None = None) -> LawResponse:
        resistance, resistance_slope = self._swelling_resistance(strain[:3].sum(axis=0))
        strain, kappa = (strain, None) if history is None else (strain - history[PLASTIC], history[KAPPA])
        distortion, dilatation = _DEVIATORIC @ strain, strain[:3].sum(axis=0)
        secants = self._secants(_shear_squared(distortion), dilatation, kappa)
        stress = secants.shear * distortion
        stress[:3] += secants.bulk * dilatation + resistance

        def tangent(rows: Sequence[int]) -> Floats:
            moduli = _tangent(_DEVIATORIC, secants.shear, secants.softening, distortion)(rows)
            moduli += _among(_VOLUMETRIC, rows) * (secants.bulk_slope + resistance_slope)
            if secants.cross is not None:
                coupling = (secants.cross * distortion[list(rows)])[:, None] * IDENTITY[list(rows), None]
                moduli += coupling + coupling.transpose(1, 0, 2)
            return moduli

        return LawResponse(stress, tangent, self._history(history, secants, distortion, dilatation))

    def respond_mixed(self, strain: Floats, mean_dilatation: Floats, history: Floats | None = None) -> MixedResponse:
        """The law for an element that keeps its volume only as a whole, and so does not lock.

            W = K mean^2 / 2 + U(g),    g^2 = 2 e:e + c d^2,    d = tr(strain) - mean,    c = min(K / G, 7)

        U is the area under the shear curve. The bulk modulus acts on the mean alone (Nagtegaal, Parks and Rice's mean
        dilatation), and the rest of the dilatation, d, counts as one more shear. While the material is elastic and
        c = K / G, this is the plain element exactly; d then gives way as the shears do. It vanishes with element size.
        """
        c = self.local_bulk / self.curve.modulus
        local, mean, kappa = strain[:3].sum(axis=0) - mean_dilatation, mean_dilatation, None
        resistance, resistance_slope = self._swelling_resistance(mean_dilatation)
        if history is not None:
            strain, kappa = strain - history[PLASTIC], history[KAPPA]
            local, mean = local - history[_LOCAL], mean - history[:3].sum(axis=0)
        direction = _DEVIATORIC @ strain
        secants = self._secants(_shear_squared(direction) + c * local**2, mean, kappa)
        history = self._history(history, secants, direction, mean, local)
        direction[:3] += c * local

        def tangents(elastic_share: float, secant_share: Floats | float) -> tuple[Tangent, Floats, Floats]:
            own_share = 1 - elastic_share
            modulus = own_share * secants.shear + elastic_share * self.curve.modulus
            tangent_share = own_share * (1 - secant_share)
            bend = tangent_share * secants.softening
            coupling = -c * (modulus * IDENTITY[:, None] + bend * local * direction)
            bulk = own_share * secants.bulk + elastic_share * self.bulk_modulus
            bulk = bulk + tangent_share * (secants.bulk_slope - secants.bulk)
            bulk = bulk + resistance_slope + c * modulus + bend * (c * local) ** 2
            if secants.cross is not None:
                coupling += tangent_share * secants.cross * direction
                bulk -= 2 * tangent_share * secants.cross * c * local
            return _tangent(_DEVIATORIC + c * _VOLUMETRIC, modulus, bend, direction), coupling, bulk

        mean_stress = secants.bulk * mean + resistance
        pressure, plastic_dilatation = (
            mean_stress - c * secants.shear * local,
            mean_dilatation - mean_stress / self.bulk_modulus,
        )
        return MixedResponse(secants.shear * direction, pressure, tangents, plastic_dilatation, history)


def consistent_history(fitted: Floats) -> Floats:
    """A history that was fitted or averaged, with kappa raised to what its plastic strain needs at least."""
    history = fitted.copy()
    history[KAPPA] = np.maximum(history[KAPPA], equivalent_shear_strain(history[PLASTIC]))
    return history


def _shear_squared(distortion: Floats) -> Floats:
    """g^2, from 2 e."""
    normal, shear = distortion[:3], distortion[3:]
    return 0.5 * np.einsum("ip,ip->p", normal, normal) + np.einsum("ip,ip->p", shear, shear)


def _among(matrix: Floats, components: Sequence[int]) -> Floats:
    return matrix[np.ix_(components, components)][..., None]


def _tangent(metric: Floats, secant: Floats, softening: Floats, direction: Floats) -> Tangent:
    """secant * metric + softening * (direction x direction)"""

    def tangent(components: Sequence[int]) -> Floats:
        along = direction[list(components)]
        moduli = (softening * along)[:, None] * along
        moduli += _among(metric, components) * secant
        return moduli

    return tangent
