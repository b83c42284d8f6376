"""Two plates joined along a line y_b(x), as six first-order equations, and Newton's method for them.

N, Q and m are adherend 2's axial force, shear force and moment about y = 0; the rest of the load is adherend 1's.
U, W and theta are adherend 2's displacement at y = 0, deflection and slope, less those of adherend 1:

    N' = f_x    Q' = f_y    m' = Q + y_b f_x    U' = e_2 - e_1    W' = theta    theta' = X_1 - X_2

e is a plate's strain carried on to y = 0 and X its curvature. The adhesive's strains are (U - y_b theta, W)/t, turned
into the bond's axes, and f is its stress turned back, per unit of x. With a level bond these are equations 1 and 13-15
of AFFDL-TR-72-97, which it combines into 70, 82 and 92. All six are continuous at a riser, which is its equation 103.
A sloping bond is the scarf of its appendix A. Each cell is integrated by the midpoint rule.
"""

import numpy as np

from jointfem.arrays import Floats, Ints
from jointfem.errors import NoSolution
from jointfem.theories.grimes.laws import AdhesiveLaw, Plate
from jointfem.theories.layout import Grid, Layout, solve_cells

N, Q, M, U, W, THETA = range(6)
_PLATES, _BOND = slice(0, 2), 2  # Strains, stresses and tangents are stacked: adherend 1, adherend 2, adhesive.
_ONE = 12  # A linear form has 13 factors: of the unknowns at a cell's two nodes, and of 1.
_MOST_ITERATIONS, _MOST_HALVINGS = 150, 50
_RUNAWAY_STRAIN = 1e3
_COLLAPSE_STRAIN = 0.5  # A Ramberg-Osgood curve carries any load, but an adherend stretched so far has collapsed.


class PlateEquations:
    """Arrays are by cell. `adhesive` indexes `laws` where there is any."""

    def __init__(self, layout: Layout, grid: Grid) -> None:
        case = layout.case
        self.nodes, self.sides = grid.nodes, layout.sides
        first, second = layout.sections(grid.middles)
        arm1, arm2 = layout.arms
        self.plates = Plate(case, first, arm1, flat=not layout.bends), Plate(case, second, arm2, flat=False)
        self.base2 = float(first.top[0] - second.bottom[0])  # The height of the lower face of adherend 2's stack.
        self.neutral_heights = first.neutral, second.neutral + self.base2
        self.bond_height, self.slope, self.thickness = first.top, -layout.slopes(grid.middles), case.adhesive.thickness
        self.laws = [AdhesiveLaw(adhesive) for adhesive in layout.adhesives]
        self.adhesive = layout.adhesive_at(grid.middles)

    def bond_response(self, strain: Floats, adhesive: Ints) -> tuple[Floats, Floats, Floats]:
        """Stress, tangent and equivalent strain; zero where there is no adhesive."""
        stress, tangent, equivalent = np.zeros_like(strain), np.zeros((len(strain), 2, 2)), np.zeros(len(strain))
        for i, law in enumerate(self.laws):
            here = adhesive == i
            stress[here], tangent[here], equivalent[here] = law.respond(strain[here])
        return stress, tangent, equivalent

    def _respond(self, strains: Floats) -> tuple[Floats, Floats]:
        """The three parts' stresses and tangents."""
        parts = [plate.respond(strain) for plate, strain in zip(self.plates, strains[_PLATES], strict=True)]
        parts.append(self.bond_response(strains[_BOND], self.adhesive)[:2])
        return np.array([stress for stress, _ in parts]), np.array([tangent for _, tangent in parts])

    def _plate_forces(self, tension: float, moment: Floats, middle: Floats) -> Floats:
        """Each plate's force, and moment about its neutral axis, as linear forms (equations 7, 8 and 80)."""
        y1, y2 = self.neutral_heights
        force1, moment1 = -self.sides * middle[:, N], -middle[:, M]
        force1[:, _ONE], moment1[:, _ONE] = tension, moment
        moment1 = np.zeros_like(moment1) if self.plates[0].flat else moment1 - y1[:, None] * force1
        moment2 = middle[:, M] - y2[:, None] * middle[:, N]
        return np.array([np.stack([force1, moment1], axis=1), np.stack([middle[:, N], moment2], axis=1)])

    def _linearise(
        self, tension: float, moment: Floats, strains: Floats, stresses: Floats, tangents: Floats
    ) -> tuple[Floats, Floats]:
        """Each cell's six equations and the parts' strains, as linear forms, with each law replaced by its tangent."""
        dx = np.diff(self.nodes)
        change = np.hstack([-np.eye(6), np.eye(6), np.zeros((6, 1))])
        middle = np.tile(np.abs(change) / 2, (len(dx), 1, 1))
        # The moment is a parabola; near a sharp tip, its sag is all that there is of it.
        middle[:, M] -= dx[:, None] / 8 * (change[Q] + self.slope[:, None] * change[N])

        forces = self._plate_forces(tension, moment, middle)
        forces[..., _ONE] -= stresses[_PLATES]
        plate_strains = np.linalg.inv(tangents[_PLATES]) @ forces
        plate_strains[..., _ONE] += strains[_PLATES]
        (e1, X1), (e2, X2) = plate_strains.transpose(0, 2, 1, 3)
        y1, y2 = self.neutral_heights
        e2_less_e1 = (e2 - y2[:, None] * X2) - (e1 - y1[:, None] * X1)

        slip = np.zeros((len(dx), 2, 6))
        slip[:, 0, U] = slip[:, 1, W] = 1.0
        slip[:, 0, THETA] = -self.bond_height
        turn = np.eye(2) + np.multiply.outer(self.slope, [[0.0, 1.0], [-1.0, 0.0]])
        bond_strain = turn / np.hypot(1, self.slope)[:, None, None] @ slip / self.thickness @ middle
        bond_stress = tangents[_BOND] @ bond_strain
        bond_stress[..., _ONE] += stresses[_BOND] - np.einsum("nij,nj->ni", tangents[_BOND], strains[_BOND])
        f_x, f_y = (turn.transpose(0, 2, 1) @ bond_stress).transpose(1, 0, 2)

        derivatives = [f_x, f_y, middle[:, Q] + self.bond_height[:, None] * f_x, e2_less_e1, middle[:, THETA], X1 - X2]
        equations = change - dx[:, None, None] * np.stack(derivatives, axis=1)
        return equations, np.concatenate([plate_strains, bond_strain[None]])

    def _linear_solve(self, equations: Floats, end: Floats, end_values: Floats) -> Floats:
        """The unknowns at the nodes. The cells' equations lie between the three boundary conditions of each end."""
        rows = np.zeros((len(equations), 12, 13))
        rows[:, 3:9] = equations
        rows[0, :3, :3] = np.eye(3)  # N = Q = m = 0 at adherend 2's tip: equations 72 and 104.
        rows[-1, 9:, 6:_ONE] = end
        rows[-1, 9:, _ONE] = -end_values
        stiffness, height = self.plates[1].whole.stiffness[0], self.plates[1].whole.top[0]
        typical = np.tile([stiffness, stiffness, stiffness * height, height, height, 1.0], 2)
        rows /= np.maximum(np.abs(rows[..., :_ONE] * typical).max(axis=2, keepdims=True), 1e-300)
        right_side = np.zeros((len(self.nodes), 6))
        right_side[:-1] -= rows[:, :6, _ONE]
        right_side[1:] -= rows[:, 6:, _ONE]
        return solve_cells(rows[..., :_ONE], right_side)

    def solve(self, tension: float, moment: Floats, end: Floats, end_values: Floats) -> tuple[Floats, Floats, int]:
        """The unknowns at the nodes, the three parts' strains in the cells, and the number of iterations.

        `moment` is the whole section's in each cell, about y = 0. At the last node, `end` @ unknowns = `end_values`.
        """
        dx = np.diff(self.nodes)
        work_weights = np.array([dx / self.sides, dx, dx * self.thickness * np.hypot(1, self.slope)])[..., None]
        strains = np.zeros((3, len(dx), 2))
        stresses, tangents = self._respond(strains)
        first_work = 0.0
        for iteration in range(1, _MOST_ITERATIONS):
            try:
                equations, strain_forms = self._linearise(tension, moment, strains, stresses, tangents)
                unknowns = self._linear_solve(equations, end, end_values)
            except np.linalg.LinAlgError:
                break
            by_cell = np.column_stack([unknowns[:-1], unknowns[1:], np.ones_like(dx)])
            new_strains = np.einsum("pnij,nj->pni", strain_forms, by_cell)
            step = new_strains - strains
            balanced = stresses + np.einsum("pnij,pnj->pni", tangents, step)
            work = abs(np.sum(work_weights * (balanced - stresses) * step))
            first_work = first_work or work
            if work <= 1e-14 * first_work:
                if np.abs(new_strains[_PLATES, :, 0]).max() > _COLLAPSE_STRAIN:
                    break
                return unknowns, new_strains, iteration
            # `balanced` is in equilibrium with the load, so the energy falls until the stresses overtake it.
            for _ in range(_MOST_HALVINGS):
                stresses, tangents = self._respond(strains + step)
                if np.sum(work_weights * (stresses - balanced) * step) <= 1e-3 * work:
                    break
                step /= 2
            strains = strains + step
            if not np.abs(strains[..., 0]).max() < _RUNAWAY_STRAIN:
                break
        raise NoSolution(
            f"grimes finds no equilibrium at load.tension = {tension:.6g}: the bond or an adherend yields "
            "right through. With small deflections that may come early; jointfem run follows large ones"
        )
