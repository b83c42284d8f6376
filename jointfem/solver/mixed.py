"""Solids that do not lock when their material keeps its volume, as rubber and yielded metals and adhesives do.

A 6-node triangle brings four unknowns to a mesh, and keeping its volume at all three integration points would use up
three. Its pressure would then form a chequer, and it would flow too stiffly. Here the bulk modulus acts on each
element's mean dilatation: `VonMises.respond_mixed` has the energy. The element's pressure follows from that mean, so
there are no more unknowns, and the matrix stays positive definite.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from jointfem.arrays import Floats
from jointfem.laws.isotropic.von_mises import Tangents, VonMises
from jointfem.solver.blocks import Moduli, Response, Solid
from jointfem.solver.elements import Isoparametric
from jointfem.solver.kinematics import Hencky, Kinematics, SmallStrain

_IDENTITY = np.array([[1.0], [1.0], [1.0], [0.0], [0.0], [0.0]])
_DEVIATORIC_METRIC = np.diag([1.0, 1.0, 1.0, 2.0, 2.0, 2.0]) - _IDENTITY @ _IDENTITY.T / 3


@dataclass(frozen=True, eq=False)
class _Response(Response):
    tangents: Tangents
    pressure: Floats  # Of the element, positive in tension.
    swelling: Floats | float  # The point's ratio of volumes, over its element's.


def _deviators_product(a: Floats, b: Floats) -> Floats:
    """a'_ij b'_ij, of two stresses."""
    return np.einsum("ip,ip->p", _DEVIATORIC_METRIC @ a, b)


class MixedSolid(Solid):
    law: VonMises
    elements: Isoparametric

    @cached_property
    def _lengthwise(self) -> tuple[Floats, Floats]:
        """A shape that rises linearly along each element, with a mean square of 1, and the bulk modulus on it.

        To even out its volume along its length, a slender element has to shear across its thickness. Condensing
        Crouzeix and Raviart's bubble gives that resistance as 5/3 G (1 + aspect^2), of which the law has `local_bulk`.
        Without the rest, a thin rubber layer would squeeze out too easily.
        """
        offsets = np.array([row - self._mean(row) for row in self.elements.points])
        (xx, xy), (_, yy) = ([self._mean(a * b) for b in offsets] for a in offsets)
        angle = np.arctan2(2 * xy, xx - yy) / 2
        along = np.cos(angle) * offsets[0] + np.sin(angle) * offsets[1]
        across = np.cos(angle) * offsets[1] - np.sin(angle) * offsets[0]
        aspect_squared = self._mean(along**2) / self._mean(across**2)
        resistance = 5 / 3 * self.law.curve.modulus * (1 + aspect_squared)
        bulk = np.clip(resistance, self.law.local_bulk, self.law.bulk_modulus) - self.law.local_bulk
        return along / np.sqrt(self._mean(along**2)), bulk

    @cached_property
    def _areas(self) -> Floats:
        return self.elements.weights.reshape(-1, self.elements.nodes.shape[1]).sum(axis=0)

    @cached_property
    def _shares(self) -> Floats:
        """Of its element's area, by (point, element)."""
        return self.elements.weights.reshape(-1, len(self._areas)) / self._areas

    def _mean(self, values: Floats) -> Floats:
        """Each element's mean, at each of its points."""
        means = np.empty_like(self._shares)
        means[:] = np.einsum("pe,pe->e", self._shares, values.reshape(self._shares.shape))
        return means.ravel()

    def _mean_dilatation(self, dilatation: Floats, kinematics: Kinematics) -> tuple[Floats, Floats | float]:
        """And its derivative by each point's, for a unit weight.

        A logarithmic strain's is ln(mean J). With mean(ln J), an element in tension could relieve its pressure by
        crushing one of its points.
        """
        if not isinstance(kinematics, Hencky):
            return self._mean(dilatation), 1.0
        mean = np.log1p(self._mean(np.expm1(dilatation)))
        return mean, np.exp(dilatation - mean)

    def _respond(self, kinematics: Kinematics, temperature: float, history: Floats | None = None) -> _Response:
        """The strain that is reported has the dilatation of the pressure, so the plain law gives the stress from it."""
        strain = kinematics.strain - temperature * self.law.expansion[:, None]
        dilatation = strain[:3].sum(axis=0)
        mean, swelling = self._mean_dilatation(dilatation, kinematics)
        stress, pressure, tangents, plastic_dilatation, history = self.law.respond_mixed(strain, mean, history)
        pressure = self._mean(pressure)
        stress[:3] += swelling * pressure
        if self.law.nearly_incompressible:
            shape, bulk = self._lengthwise
            stress[:3] += bulk * shape * self._mean(shape * dilatation)
        strain[:3] += (stress[:3].sum(axis=0) / (3 * self.law.bulk_modulus) + plastic_dilatation - dilatation) / 3
        return _Response(
            kinematics, strain, stress, lambda rows: tangents(0.0, 0.0)[0](rows), history, tangents, pressure, swelling
        )

    def respond(self, gradient: Floats, temperature: float, history: Floats | None, guess: Floats | None) -> Response:
        return self._respond(self.kinematics(gradient), temperature, history)

    def overshoot(self, response: Response, trial: Response) -> Floats:
        """1 - (s . s_trial) / (s . s), of the deviatoric stresses: the share of its stress that each point lost."""
        lost = 1 - _deviators_product(response.stress, trial.stress) / (
            _deviators_product(response.stress, response.stress) + 1e-300
        )
        return np.clip(lost, 0.0, 1.0)

    def moduli(
        self,
        response: Response,
        elastic_share: float = 0.0,
        stabilised: bool = False,
        secant_share: Floats | float = 0.0,
    ) -> Moduli:
        assert isinstance(response, _Response)
        kinematics = response.kinematics
        tangent, coupling, bulk = response.tangents(elastic_share, secant_share)
        stress = self._stabilising_stress(response) if stabilised else response.stress
        pointwise, bulk = kinematics.moduli(tangent, stress), self._mean(bulk)
        dilatation_rate = kinematics.conjugate(np.broadcast_to(_IDENTITY, stress.shape))
        mean_rate = response.swelling * dilatation_rate
        if isinstance(kinematics, Hencky):  # The curvature of ln(mean J), which goes with the geometric stiffness.
            pressure = response.pressure * stress.any(axis=0)
            pointwise += (pressure * mean_rate)[:, None] * dilatation_rate
            bulk -= response.pressure
        couplings = [(kinematics.conjugate(coupling) + bulk / 2 * mean_rate, mean_rate)]
        if self.law.nearly_incompressible:
            shape, bulk = self._lengthwise
            couplings.append((bulk / 2 * shape * dilatation_rate, shape * dilatation_rate))
        return Moduli(pointwise, couplings)

    def elastic_moduli(self) -> Moduli:
        if not self.law.nearly_incompressible:
            return super().elastic_moduli()
        at_rest = SmallStrain(np.zeros((len(self.components), len(self.elements.weights))), self.components)
        return self.moduli(self._respond(at_rest, 0.0))

    def elastic_stress(self, gradient: Floats, temperature: float) -> Floats:
        stress = super().elastic_stress(gradient, temperature)
        if self.law.nearly_incompressible:
            pressure = stress[:3].mean(axis=0)
            stress[:3] += self._mean(pressure) - pressure
        return stress

    def multiply(self, moduli: Moduli, gradient: Floats) -> Floats:
        conjugate = super().multiply(moduli, gradient)
        for a, b in moduli.couplings:
            conjugate += a * self._mean(np.einsum("ip,ip->p", b, gradient))
            conjugate += b * self._mean(np.einsum("ip,ip->p", a, gradient))
        return conjugate

    def stiffness(self, moduli: Moduli) -> Floats:
        """A coupling adds (f_a f_b^T + f_b f_a^T) / area, with f the nodal forces of a and of b."""
        couplings = [(self.forces(a)[0] / self._areas, self.forces(b)[0]) for a, b in moduli.couplings]
        return self.elements.stiffness(moduli.pointwise[self._nodal, self._nodal], couplings)
