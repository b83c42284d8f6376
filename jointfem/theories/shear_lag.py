"""Shear lag between two bars of any stiffness, through an adhesive with any rising curve.

    T' = tau(gamma),   t gamma' = C T + source,   T(0) = 0,   T(L) = transfer

T is the force in adherend 2, C the sum of the bars' compliances, and `source` their mismatch of strain at T = 0
(NASA CR-112238, equations 33-39 and 80-86, generalised). Each array's last axis is the direction of slip: along the
load, and if there is in-plane shear, across the width. The resultant strain sets the secant modulus of both.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from jointfem.arrays import Floats, Ints, running_integral
from jointfem.case import Case, DoubleStrap, SingleStrap
from jointfem.errors import NoSolution
from jointfem.laws import ShearCurve
from jointfem.laws.lamination import Strained
from jointfem.theories.layout import LEAST_TANGENT, UNBONDED, solve_cells
from jointfem.theories.theory import Theory

_MOST_ITERATIONS, _MOST_HALVINGS = 400, 60
_RUNAWAY_STRAIN = 1e4  # A power law carries any load at some strain.


@dataclass(frozen=True, eq=False)
class ShearLag:
    """The equation. Strain lives on the `nodes`, the rest on the cells. `adhesive` indexes `curves`, if bonded."""

    nodes: Floats
    thickness: float
    curves: Sequence[ShearCurve]
    adhesive: Ints
    compliance: Floats
    source: Floats
    transfer: Floats

    def forces(self, strain: Floats) -> Floats:
        """T = (t gamma' - source)/C in each cell."""
        return (self.thickness * np.diff(strain, axis=0) / np.diff(self.nodes)[:, None] - self.source) / self.compliance

    def _linearise(self, strain: Floats) -> tuple[Floats, Floats]:
        """Each node's unbalanced force, and the tangent stiffness of its share of the adhesive."""
        directions = strain.shape[1]
        residual = -np.diff(self.forces(strain), axis=0, prepend=0.0, append=self.transfer[None])
        stiffness = np.zeros((len(strain), directions, directions))
        resultant = np.linalg.norm(strain, axis=1)
        unit = strain / np.maximum(resultant, 1e-300)[:, None]
        along_slip = unit[:, :, None] * unit[:, None, :]
        for i, curve in enumerate(self.curves):
            nodal_length = np.convolve(np.diff(self.nodes) * (self.adhesive == i), [0.5, 0.5])
            secant, tangent = (nodal_length * modulus for modulus in curve.moduli(resultant))
            tangent = np.maximum(tangent, LEAST_TANGENT * secant)
            residual += secant[:, None] * strain
            stiffness += secant[:, None, None] * np.eye(directions) + (tangent - secant)[:, None, None] * along_slip
        return residual, stiffness

    def solve(self) -> tuple[Floats, int]:
        """The strain at the nodes by Newton's method, and the number of iterations."""
        directions = len(self.transfer)
        bar_stiffness = self.thickness / (np.diff(self.nodes)[:, None] * self.compliance)
        bars = np.kron([[1.0, -1.0], [-1.0, 1.0]], bar_stiffness[:, :, None] * np.eye(directions))
        bars = np.concatenate([bars, np.zeros_like(bars[:1])])  # An empty cell takes the last node's adhesive.
        force_scale = np.abs(self.transfer).max() + np.abs(self.source / self.compliance).max()
        strain = np.zeros((len(self.nodes), directions))
        residual, stiffness = self._linearise(strain)
        for iteration in range(_MOST_ITERATIONS):
            if np.abs(residual.cumsum(axis=0)).max() <= 1e-10 * force_scale:
                return strain, iteration
            matrices = bars.copy()
            matrices[:, :directions, :directions] += stiffness
            try:
                step = solve_cells(matrices, -residual)
            except np.linalg.LinAlgError:
                break
            if np.abs(step).max() <= 1e-9 * np.abs(strain).max():
                return strain + step, iteration
            # The energy is convex, so it has fallen for as long as the residual opposes the step.
            slack = 1e-3 * abs(np.vdot(residual, step))
            for _ in range(_MOST_HALVINGS):
                residual, stiffness = self._linearise(strain + step)
                if np.vdot(residual, step) <= slack:
                    break
                step /= 2
            strain = strain + step
            if np.abs(strain).max() > _RUNAWAY_STRAIN:
                break
        raise NoSolution("the shear-lag equations did not converge; the load may be more than the bond can carry")


class ShearLagTheory(Theory):
    """What Volkersen and Hart-Smith share: the equation of one bond, with its share of adherend 1 and of the load."""

    def __init__(self, case: Case) -> None:
        super().__init__(case)
        self.grid = self.layout.grid(growth=0.01)
        self.first, self.second = self.layout.sections(self.grid.middles)
        self.adhesive = self.layout.adhesive_at(self.grid.middles)
        self.bonded_rows = self.adhesive[self.grid.row_cell] != UNBONDED
        self.uniform = not self.layout.tapered and not self.adhesive.any()  # No taper, disbond or second adhesive.

    def equation(self, tension: float, in_plane_shear: float) -> ShearLag:
        """With n bonds: C = n/S1 + 1/S2, source = (alpha2 - alpha1) dT - P/S1, and transfer = P/n, or 0 in a doubler.

        In-plane shear takes G t for S in place of E t, and has no thermal part (NASA CR-112238, section 5).
        """
        case, sides = self.case, self.layout.sides
        axes = [0, 2] if in_plane_shear else [0]
        loads = np.array([tension, 0.0, in_plane_shear])[axes]
        compliance1, compliance2 = self.first.compliance[:, axes, axes], self.second.compliance[:, axes, axes]
        source = -loads * compliance1
        source[:, 0] += (self.second.expansion - self.first.expansion) * case.load.temperature_change
        transfer = np.zeros_like(loads) if case.joint.is_doubler else loads / sides
        compliance, thickness = sides * compliance1 + compliance2, case.adhesive.thickness
        return ShearLag(self.grid.nodes, thickness, self.curves, self.adhesive, compliance, source, transfer)

    def columns(self, strain: Floats, tension: float) -> dict[str, Floats]:
        """The columns of bondline.csv, with no peel. The force is the shear's integral, by the trapezoidal rule."""
        grid = self.grid
        gamma = np.where(self.bonded_rows[:, None], strain[grid.row_node], 0.0)
        tau = np.zeros_like(gamma)
        for i, curve in enumerate(self.curves):
            here = self.adhesive[grid.row_cell] == i
            secant, _ = curve.moduli(np.linalg.norm(gamma[here], axis=1))
            tau[here] = secant[:, None] * gamma[here]
        force2 = running_integral(grid.nodes[grid.row_node], tau[:, 0])
        columns = {"x": grid.rows, "shear": tau[:, 0], "peel": np.zeros_like(grid.rows), "shear_strain": gamma[:, 0]}
        columns |= {"force1": tension - self.layout.sides * force2, "force2": force2}
        if strain.shape[1] == 2:
            columns |= {"in_plane_shear": tau[:, 1], "in_plane_shear_strain": gamma[:, 1]}
        return columns

    def adherends(self, forces: Floats, tension: float, in_plane_shear: float) -> tuple[list[Strained], list[Strained]]:
        """The adherends along the bond, from the `forces` in adherend 2, and the loaded arms; all without bending."""
        joint, temperature, x = self.case.joint, self.case.load.temperature_change, self.grid.middles
        force2 = forces[:, 0]
        flow2 = forces[:, 1] if in_plane_shear else 0.0
        along_bond = [
            self.first.strained(x, temperature, tension - joint.sides * force2, in_plane_shear - joint.sides * flow2),
            self.second.strained(x, temperature, force2, flow2),
        ]
        arm1, arm2 = self.layout.arms
        arms = [arm1.strained(self.grid.nodes[:1], temperature, tension, in_plane_shear)]
        if not joint.is_doubler:
            share = 1 if joint.cut_to_fit else 1 / joint.sides
            arms.append(arm2.strained(self.grid.nodes[-1:], temperature, share * tension, share * in_plane_shear))
        return along_bond, arms

    def extension(self, adherend1: Strained, arms: Sequence[Strained], strain: Floats) -> float | None:
        """The right end's x displacement; None where bending, which shear lag lacks, would add much to it."""
        joint, thickness = self.case.joint, self.case.adhesive.thickness
        if self.layout.bends and not joint.cut_to_fit:
            return None
        left, right = joint.free_lengths
        first_strain, last_strain = arms[0].membrane[0, 0], arms[-1].membrane[0, 0]
        over_bond = adherend1.membrane[:, 0] @ np.diff(self.grid.nodes)
        if not joint.is_doubler:
            over_bond += thickness * strain[-1, 0]  # The slip at its far end.
        if isinstance(joint, SingleStrap | DoubleStrap):
            return float((left + right) * first_strain + 2 * over_bond + (joint.gap or thickness) * last_strain)
        return float(left * first_strain + over_bond + right * last_strain)
