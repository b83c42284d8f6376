"""What the solver needs of a material.

Stress and strain are arrays of shape (6, points) in the order xx yy zz xy yz xz, with engineering shear strains.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from jointfem.arrays import Floats

Tangent = Callable[[Sequence[int]], Floats]
"""Gives d stress / d strain among the components asked for, with shape (k, k, points), or (k, k, 1) if uniform."""


class Law(Protocol):
    @property
    def stiffness(self) -> Floats:
        """The elastic matrix, 6 by 6."""

    @property
    def expansion(self) -> Floats:
        """Thermal strain per degree."""

    @property
    def linear(self) -> bool: ...

    def respond(self, strain: Floats, guess: Floats | None = None) -> tuple[Floats, Tangent]:
        """The stress for a mechanical strain. `guess` is a stress near the answer."""


def elastic_tangent(stiffness: Floats) -> Tangent:
    return lambda components: stiffness[np.ix_(components, components)][..., None]


@dataclass(frozen=True, eq=False)
class Elastic:
    """Hooke's law."""

    stiffness: Floats
    expansion: Floats
    linear = True

    def respond(self, strain: Floats, guess: Floats | None = None) -> tuple[Floats, Tangent]:
        return self.stiffness @ strain, elastic_tangent(self.stiffness)


def plastic_strain(law: Law, strain: Floats, stress: Floats) -> Floats:
    """What is left of the mechanical strain once the elastic part is taken away."""
    return np.zeros_like(strain) if law.linear else strain - np.linalg.inv(law.stiffness) @ stress


def von_mises(stress: Floats) -> Floats:
    deviator = stress[:3] - stress[:3].mean(axis=0)
    return np.sqrt(1.5 * (deviator**2).sum(axis=0) + 3 * (stress[3:] ** 2).sum(axis=0))


def equivalent_strain(strain: Floats) -> Floats:
    """The von Mises measure: the axial strain of a tension test that keeps its volume."""
    deviator = strain[:3] - strain[:3].mean(axis=0)
    return np.sqrt(2 / 3 * (deviator**2).sum(axis=0) + (strain[3:] ** 2).sum(axis=0) / 3)
