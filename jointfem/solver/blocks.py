"""A block: elements of one kind, with one law. The solver knows elements and laws only through it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from jointfem.arrays import Floats
from jointfem.case.settings import Analysis
from jointfem.laws import XX, XY, XZ, YY, YZ, ZZ, Law, Tangent, equivalent_strain
from jointfem.solver.elements import Elements
from jointfem.solver.kinematics import Kinematics, SmallStrain, hencky

_HIGH_STRAIN = 0.05


@dataclass(frozen=True, eq=False)
class Response:
    """A block at one displacement. `strain` leaves out the thermal strain; the rest is the law's response to it."""

    kinematics: Kinematics
    strain: Floats
    stress: Floats
    tangent: Tangent
    history: Floats | None


@dataclass(frozen=True, eq=False)
class Moduli:
    """d conjugate / d gradient. `pointwise` is (row, row, point), or (row, row, 1) if uniform.

    Each of `couplings`, (a, b), joins the points of each element, adding a mean(b . gradient) + b mean(a . gradient).
    """

    pointwise: Floats
    couplings: Sequence[tuple[Floats, Floats]] = ()

    def symmetric(self, geometric: Floats | float = 0.0) -> "Moduli":
        pointwise = self.pointwise + geometric
        return Moduli((pointwise + pointwise.transpose(1, 0, 2)) / 2, self.couplings)

    def transposed(self) -> "Moduli":
        return Moduli(self.pointwise.transpose(1, 0, 2), self.couplings)

    def skew(self) -> "Moduli":
        return Moduli((self.pointwise - self.pointwise.transpose(1, 0, 2)) / 2)


class Block:
    """As it stands, it serves elements whose measures are the law's strain, such as springs."""

    def __init__(self, law: Law, elements: Elements) -> None:
        self.law = law
        self.elements = elements
        self.components = list(range(len(law.stiffness)))  # Of strain, one for each row of the gradient.
        self.linear = law.linear

    def gradient(self, displacement: Floats, width_strain: float) -> Floats:
        return self.elements.gradient(displacement)

    def small_kinematics(self, gradient: Floats) -> Kinematics:
        return SmallStrain(gradient, self.components, len(self.law.stiffness))

    def kinematics(self, gradient: Floats) -> Kinematics:
        return self.small_kinematics(gradient)

    def forces(self, conjugate: Floats) -> tuple[Floats, float]:
        """On the elements' nodes, and on the strain across the width."""
        return self.elements.forces(conjugate), 0.0

    def stiffness(self, moduli: Moduli) -> Floats:
        return self.elements.stiffness(moduli.pointwise)

    def multiply(self, moduli: Moduli, gradient: Floats) -> Floats:
        return np.einsum("ijp,jp->ip", moduli.pointwise, gradient)

    def elastic_moduli(self) -> Moduli:
        """At small strain."""
        return Moduli(self.law.elastic_tangent(self.components))

    def respond(self, gradient: Floats, temperature: float, history: Floats | None, guess: Floats | None) -> Response:
        kinematics = self.kinematics(gradient)
        strain = kinematics.strain - temperature * self.law.expansion[:, None] if temperature else kinematics.strain
        return Response(kinematics, strain, *self.law.respond(strain, history, guess))

    def elastic_stress(self, gradient: Floats, temperature: float) -> Floats:
        """By Hooke's law at small strain, whatever the block's own law and kinematics."""
        strain = self.small_kinematics(gradient).strain
        return self.law.stiffness @ (strain - temperature * self.law.expansion[:, None])

    def overshoot(self, response: Response, trial: Response) -> Floats | float:
        """How far a step to `trial` has turned or unloaded each yielded point, from 0 to 1; 0 if it is not watched."""
        return 0.0

    def moduli(
        self,
        response: Response,
        elastic_share: float = 0.0,
        stabilised: bool = False,
        secant_share: Floats | float = 0.0,
    ) -> Moduli:
        """With the law's tangent moved `elastic_share` of the way to the elastic one.

        A block that watches for an `overshoot` also moves each point's `secant_share` of the way to the secant.
        """

        def tangent(rows: Sequence[int]) -> Floats:
            return (1 - elastic_share) * response.tangent(rows) + elastic_share * self.law.elastic_tangent(rows)

        stress = self._stabilising_stress(response) if stabilised else response.stress
        return Moduli(response.kinematics.moduli(tangent if elastic_share else response.tangent, stress))

    def _stabilising_stress(self, response: Response) -> Floats:
        """The stress whose geometric stiffness can be trusted far from equilibrium."""
        return response.stress

    def geometric_moduli(self, stress: Floats) -> Floats | float:
        """What a stress adds to the moduli of the undeformed elements, as in a classical buckling analysis."""
        return 0.0


class Solid(Block):
    """Plane elements of a continuum, in plane strain or with a free width."""

    def __init__(self, law: Law, elements: Elements, analysis: Analysis, moves_along_z: bool = False) -> None:
        super().__init__(law, elements)
        self._analysis = analysis
        self.linear = law.linear and not analysis.large_rotation
        self.components = [XX, XY, XY, YY, XZ, YZ] if moves_along_z else [XX, XY, XY, YY]
        self._nodal = slice(len(self.components))  # The rows of the gradient that come from the nodes.
        if analysis.free_width:
            self.components.append(ZZ)

    def gradient(self, displacement: Floats, width_strain: float) -> Floats:
        gradient = self.elements.gradient(displacement)
        return (
            np.vstack([gradient, np.full(gradient.shape[1], width_strain)]) if self._analysis.free_width else gradient
        )

    def kinematics(self, gradient: Floats) -> Kinematics:
        return hencky(gradient, self.components) if self._analysis.large_rotation else super().kinematics(gradient)

    def forces(self, conjugate: Floats) -> tuple[Floats, float]:
        across_width = float(self.elements.weights @ conjugate[-1]) if self._analysis.free_width else 0.0
        return self.elements.forces(conjugate[self._nodal]), across_width

    def stiffness(self, moduli: Moduli) -> Floats:
        return self.elements.stiffness(moduli.pointwise[self._nodal, self._nodal])

    def _stabilising_stress(self, response: Response) -> Floats:
        """At highly strained points the pressure is mostly noise, and outweighs what little stiffness is left."""
        if self.law.linear or not self._analysis.large_rotation:
            return response.stress
        return response.stress * (equivalent_strain(response.strain) < _HIGH_STRAIN)

    def geometric_moduli(self, stress: Floats) -> Floats:
        """delta_ik sigma_jl, between du_i/dx_j and du_k/dx_l."""
        moduli = np.zeros((len(self.components), len(self.components), stress.shape[1]))
        moduli[:2, :2] = moduli[2:4, 2:4] = stress[[[XX, XY], [XY, YY]]]
        return moduli
