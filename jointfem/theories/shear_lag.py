"""Shear lag between two bars of any stiffness, through an adhesive with any rising curve.

    T' = tau(gamma),   t gamma' = C T + source,   T(0) = 0,   T(L) = transfer

T is the force in adherend 2, C the sum of the bars' compliances, and `source` their mismatch of strain at T = 0
(NASA CR-112238, equations 33-39 and 80-86, generalised). Each array's last axis is the direction of slip: along the
load, and if there is in-plane shear, across the width. The resultant strain sets the secant modulus of both.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from jointfem.arrays import Floats, Ints
from jointfem.errors import NoSolution
from jointfem.laws.curves import ShearCurve
from jointfem.theories.banded import solve_chain

_MOST_ITERATIONS = 400
_RUNAWAY_STRAIN = 1e4  # A power law carries any load at some strain.


@dataclass(frozen=True, eq=False)
class ShearLag:
    """Strain lives on the `nodes`; the rest on the cells between. `adhesive` indexes `curves`, if bonded."""

    nodes: Floats
    thickness: float
    curves: Sequence[ShearCurve]
    adhesive: Ints
    compliance: Floats
    source: Floats
    transfer: Floats

    def stress(self, strain: Floats, cells: Ints) -> Floats:
        """The stress of the adhesive in each of `cells`, at the strain given for it."""
        stress = np.zeros_like(strain)
        for i, curve in enumerate(self.curves):
            here = self.adhesive[cells] == i
            stress[here] = curve.moduli(np.linalg.norm(strain[here], axis=1))[0][:, None] * strain[here]
        return stress

    def forces(self, strain: Floats) -> Floats:
        """T in each cell."""
        return (self.thickness * np.diff(strain, axis=0) / np.diff(self.nodes)[:, None] - self.source) / self.compliance

    def _linearise(self, strain: Floats) -> tuple[Floats, Floats]:
        """Each node's unbalanced force, and the tangent stiffness of its share of the adhesive."""
        directions = strain.shape[1]
        residual = -np.diff(self.forces(strain), axis=0, prepend=0.0, append=self.transfer[None])
        stiffness = np.zeros((len(strain), directions, directions))
        size = np.linalg.norm(strain, axis=1)
        unit = strain / np.maximum(size, 1e-300)[:, None]
        along = unit[:, :, None] * unit[:, None, :]
        for i, curve in enumerate(self.curves):
            share = np.convolve(np.diff(self.nodes) * (self.adhesive == i), [0.5, 0.5])
            secant, tangent = (share * modulus for modulus in curve.moduli(size))
            tangent = np.maximum(tangent, 1e-6 * secant)  # A bond wholly on its plateau would be singular.
            residual += secant[:, None] * strain
            stiffness += secant[:, None, None] * np.eye(directions) + (tangent - secant)[:, None, None] * along
        return residual, stiffness

    def solve(self) -> tuple[Floats, int]:
        """The strain at the nodes, and the number of Newton iterations."""
        directions = len(self.transfer)
        bars = self.thickness / (np.diff(self.nodes)[:, None] * self.compliance)
        springs = np.kron([[1.0, -1.0], [-1.0, 1.0]], bars[:, :, None] * np.eye(directions))
        springs = np.concatenate([springs, np.zeros_like(springs[:1])])
        scale = np.abs(self.transfer).max() + np.abs(self.source / self.compliance).max()
        strain = np.zeros((len(self.nodes), directions))
        residual, stiffness = self._linearise(strain)
        for iteration in range(_MOST_ITERATIONS):
            if np.abs(residual.cumsum(axis=0)).max() <= 1e-10 * scale:
                return strain, iteration
            blocks = springs.copy()
            blocks[:, :directions, :directions] += stiffness
            try:
                step = solve_chain(blocks, -residual)
            except np.linalg.LinAlgError:
                break
            if np.abs(step).max() <= 1e-9 * np.abs(strain).max():
                return strain + step, iteration
            # The energy is convex, so it has fallen for as long as the residual opposes the step.
            slack = 1e-3 * abs(np.vdot(residual, step))
            for _ in range(60):
                residual, stiffness = self._linearise(strain + step)
                if np.vdot(residual, step) <= slack:
                    break
                step /= 2
            strain = strain + step
            if np.abs(strain).max() > _RUNAWAY_STRAIN:
                break
        raise NoSolution("the shear-lag equations did not converge; the load may be more than the bond can carry")
