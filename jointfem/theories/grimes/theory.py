"""The nonlinear plate theory of Grimes, Greimann, Wah et al. (AFFDL-TR-72-97, sections II and X.2, and appendix A).

Shear and peel are coupled; the adhesive and the adherends yield; deflections are small. The source's adherend 1 is the
upper one, which here is adherend 2.
"""

from collections.abc import Iterator

import numpy as np

from jointfem.arrays import Floats
from jointfem.case import Case, DoubleStrap, Scarf, SteppedLap
from jointfem.case.consistency import are_equal
from jointfem.theories.grimes.equations import THETA, M, N, PlateEquations, Q, W
from jointfem.theories.layout import UNBONDED
from jointfem.theories.theory import Prediction, Theory

_TWO_GAUSS_POINTS = (1 + np.array([-1, 1]) / 3**0.5) / 2


class Grimes(Theory):
    """Heights are from adherend 1's lower face, and leave out the bond's thickness, as the source does."""

    name = "grimes"
    yielding_adhesive = yielding_adherends = reads_bending_factor = True

    @staticmethod
    def refusal(case: Case) -> str | None:
        if case.joint.type == "single-strap":
            return 'does not cover joint.type = "single-strap"'
        first, second = case._thicknesses
        if isinstance(case.joint, Scarf) and case.joint.sides == 2 and first > second and not are_equal(first, second):
            return "does not cover a scarf whose tongue is the thicker adherend"
        return "does not cover load.in_plane_shear" if case.load.in_plane_shear else None

    def __init__(self, case: Case) -> None:
        super().__init__(case)
        self.grid = self.layout.grid(growth=0.03, sharp_tips=False)
        self.row_sections = self.layout.sections(self.layout.just_inside(self.grid.rows))
        self.equations = PlateEquations(self.layout, self.grid)

    def _reactions(self, tension: float) -> tuple[float, float]:
        """The whole section's moment about y = 0 at x = 0, and its shear force: if pinned, equations 8-10."""
        joint, layout = self.case.joint, self.layout
        left, right = joint.free_lengths
        left_height = layout.thicknesses[0] / 2
        right_height = left_height if joint.is_doubler else self.equations.base2 + layout.thicknesses[1] / 2
        if joint.supports == "cantilever":
            return tension * right_height, 0.0
        if joint.supports == "gripped" and not isinstance(joint, SteppedLap):
            return self._gripped_reactions(tension)
        slope = (right_height - left_height) / (left + layout.length + right)
        return tension * (left_height + slope * left), tension * slope

    def _gripped_reactions(self, tension: float) -> tuple[float, float]:
        """The moment and shear force that leave both ends level and unturned, with the joint as one elastic beam.

        The moment is the straight line nearest, weighted by dx/D, to the moments that would keep each section straight.
        """
        joint, temperature = self.case.joint, self.case.load.temperature_change
        first, second = (plate.section for plate in self.equations.plates)
        y1, y2 = self.equations.neutral_heights
        in_series = 1 / (1 / first.stiffness + 1 / second.stiffness)
        force2 = in_series * (tension / first.stiffness + temperature * (first.expansion - second.expansion))
        x = [self.grid.middles]
        moments = [tension * y1 + force2 * (y2 - y1) - temperature * (first.thermal_moment + second.thermal_moment)]
        weights = [np.diff(self.grid.nodes) / (first.bending + second.bending + in_series * (y2 - y1) ** 2)]
        arm1, arm2 = self.layout.arms
        left, right = joint.free_lengths
        last_arm, last_base = (arm1, 0.0) if joint.is_doubler else (arm2, self.equations.base2)
        for arm, base, start, length in ((arm1, 0.0, -left, left), (last_arm, last_base, self.layout.length, right)):
            x.append(start + length * _TWO_GAUSS_POINTS)
            moments.append(np.repeat(tension * (arm.neutral + base) - temperature * arm.thermal_moment, 2))
            weights.append(np.repeat(length / 2 / arm.bending, 2))
        shear, moment = np.polyfit(np.concatenate(x), np.concatenate(moments), 1, w=np.concatenate(weights) ** 0.5)
        return float(moment), float(shear)

    def _far_end(self, tension: float, moment: float, shear: float) -> tuple[Floats, Floats]:
        """The three boundary conditions at the end of the bond, as factors of the six unknowns and their values."""
        case, joint, layout = self.case, self.case.joint, self.layout
        factors = np.eye(6)[[N, Q, M]]
        if joint.is_doubler:  # Adherend 2 ends.
            return factors, np.zeros(3)
        if layout.bends:  # Adherend 1 ends: equations 72 and 105.
            return factors, np.array([tension, shear, moment + shear * layout.length])
        force = tension / layout.sides
        if joint.cut_to_fit and layout.sides == 2:  # The two halves of adherend 2 join.
            return np.eye(6)[[N, W, THETA]], np.array([force, 0.0, 0.0])
        # Past the last riser the force lies on the axis of the whole adherend, not on that of the last step.
        strap = layout.arms[1] if joint.cut_to_fit else self.row_sections[1]
        values = force * np.array([1.0, 0.0, strap.neutral[-1] + self.equations.base2])  # Equation 84.
        if isinstance(joint, DoubleStrap):  # The strap is level in the middle of the gap.
            half_gap = (joint.gap or case.adhesive.thickness) / 2
            factors[M, THETA] = -strap.bending[-1] / (case.theory.bending_factor * half_gap)
            values[M] -= case.load.temperature_change * strap.thermal_moment[-1] / case.theory.bending_factor
        return factors, values

    def solve(self, tension: float, in_plane_shear: float) -> Prediction:
        grid, equations, k_e = self.grid, self.equations, self.case.theory.bending_factor
        moment, shear = self._reactions(tension)
        far_end = self._far_end(tension, moment, shear)
        unknowns, strains, iterations = equations.solve(tension, moment + shear * grid.middles, *far_end)
        strain1, strain2, bond_strain = strains

        adhesive = equations.adhesive[grid.row_cell]
        # Not from the nodes, whose opening zigzags where a tip is too thin to resist bending.
        strain = np.where((adhesive != UNBONDED)[:, None], grid.at_rows(bond_strain), 0.0)
        stress, _, equivalent_strain = equations.bond_response(strain, adhesive)
        first, second = self.row_sections
        force2, m = unknowns[grid.row_node, N], unknowns[grid.row_node, M]
        force1 = tension - self.layout.sides * force2
        moment1 = moment + shear * grid.rows - m - force1 * first.neutral if self.layout.bends else np.zeros_like(m)
        moment2 = m - force2 * (second.neutral + equations.base2)
        columns = {"x": grid.rows, "shear": stress[:, 0], "peel": stress[:, 1]}
        columns |= {"shear_strain": strain[:, 0], "peel_strain": strain[:, 1], "force1": force1, "force2": force2}
        columns |= {"moment1": k_e * moment1, "moment2": k_e * moment2}  # Equation 12M.
        plate1, plate2 = equations.plates
        adherends = [plate1.strained(grid.middles, strain1), plate2.strained(grid.middles, strain2)]
        figures = {"iterations": iterations, "dofs": unknowns.size, "bending_factor": k_e}
        warnings = list(self._bending_warnings(tension)) if self.layout.bends else []
        return Prediction(columns, figures, warnings, adherends, equivalent_strain)

    def assumptions(self) -> list[str]:
        return [
            "The adherends are yielding plates that stretch and bend but do not shear.",
            "The adhesive is thin and yields under shear and peel together, both even through its thickness.",
            f"Deflections are small, and the adherends feel {self.case.theory.bending_factor:g} times the bending "
            "moments of equilibrium (theory.bending_factor).",
            self.stiffness_assumption(),
        ]

    def _bending_warnings(self, tension: float) -> Iterator[str]:
        case = self.case
        if case.analysis.large_rotation:
            least_D = min(float(arm.bending[0]) for arm in self.layout.arms)
            slenderness = (self.layout.length / 2 + max(case.joint.free_lengths)) * np.sqrt(abs(tension) / least_D)
            if slenderness > 0.5 and (tension < 0 or case.theory.bending_factor == 1):
                effect = "adds bending and may buckle it" if tension < 0 else "relieves its bending"
                yield f"grimes ignores the joint's deflection, which at this load {effect}"
        if isinstance(case.joint, SteppedLap) and case.joint.supports == "gripped":
            yield "grimes loads a stepped lap along its mid-plane, and ignores the moments in the grips"
