"""Goland and Reissner's single lap, in its published form (AFML-TR-68-391, section 3.3, with the peel's sign mended).

    k = 1/(1 + sqrt(8) tanh(xi c/sqrt(8))),   xi^2 = P/D,   M = k P t/2,   V = xi M,   c = overlap/2
    tau = P/(8c) [(1 + 3k) (beta c/t) cosh(beta s/t)/sinh(beta c/t) + 3(1 - k)],   beta^2 = 8 G t/(E t_a),   s = x - c

Peel is that of two beams on a foundation E_a/t_a under M and V. As published, only D has the factor 1/(1 - nu^2).
Laminates enter through their stiffnesses. The range is t E_a/(E t_a) <= 0.1 and t G_a/(G t_a) <= 0.1.
"""

import numpy as np

from jointfem.arrays import Floats
from jointfem.case import Case, Lamina, Ply
from jointfem.laws.lamination import transverse_modulus, whole_section
from jointfem.theories.lap_bending import bending_factor_warnings, bond_opening, compression_refusal
from jointfem.theories.theory import Prediction, Theory


def _transverse_shear_compliance(lamina: Lamina) -> float:
    """1/G in the x-y plane."""
    if not isinstance(lamina.material, Ply):
        return 1 / lamina.material.shear_modulus
    along = np.cos(np.radians(lamina.angle)) ** 2
    return along / lamina.material._G13 + (1 - along) / lamina.material.G23


class GolandReissner(Theory):
    name = "goland-reissner"

    @staticmethod
    def refusal(case: Case) -> str | None:
        if case.joint.type != "single-lap":
            return f'does not cover joint.type = "{case.joint.type}"'
        details = {
            "joint.rollers": case.joint.rollers,
            "adherend1.taper": case.adherend1.taper,
            "adherend2.taper": case.adherend2.taper,
            "adherend1.steps": case.adherend1.steps,
            "adherend2.steps": case.adherend2.steps,
            "adhesive.disbonds": case.adhesive.disbonds,
            "adhesive.ends": case.adhesive.ends,
            "load.in_plane_shear": case.load.in_plane_shear,
        }
        if given := [key for key, value in details.items() if value]:
            return f"does not cover {given[0]}"
        first, second = (whole_section(stack, free_width=True) for stack in case._stacks)
        temperature = case.load.temperature_change
        of_first = first.stiffness, first.bending, first.top - first.neutral, temperature * first.expansion
        of_second = second.stiffness, second.bending, second.neutral, temperature * second.expansion
        if not np.allclose(of_first, of_second, rtol=1e-3, atol=0):
            return "needs identical adherends, and adherend1 and adherend2 differ"
        return compression_refusal(case)

    def __init__(self, case: Case) -> None:
        super().__init__(case)
        self.x = self.layout.grid(growth=0.01).nodes
        self.plate = whole_section(self.layout.stacks[0], free_width=True)
        self.lever = (self.plate.top - self.plate.neutral)[0]  # From the neutral axis to the bond: t/2.

    def _shear(self, tension: float, moment: float) -> tuple[Floats, Floats]:
        """tau, as a constant and an exponential from each end, and its integral, the force in adherend 2."""
        x, length, lever = self.x, self.layout.length, self.lever
        Et, EI = self.plate.stiffness[0], self.plate.beam_bending[0]
        spring = self.layout.adhesives[0].shear_modulus / self.case.adhesive.thickness
        decay = np.sqrt(2 * spring * (1 / Et + lever**2 / EI))  # beta/t
        amplitude = spring * (tension / Et + moment * lever / EI) / decay  # P (1 + 3k) beta/(8t)
        constant = (tension - 2 * amplitude / decay) / length  # 3P (1 - k)/(8c)
        from_left, from_right = (np.exp(-decay * s) / -np.expm1(-decay * length) for s in (x, length - x))
        force2 = tension / 2 + constant * (x - length / 2) + amplitude * (from_right - from_left) / decay
        return constant + amplitude * (from_left + from_right), force2

    def solve(self, tension: float, in_plane_shear: float) -> Prediction:
        case, x, c = self.case, self.x, self.layout.length / 2
        xi = float(np.sqrt(max(tension, 0.0) / self.plate.bending[0]))
        published_k = float(1 / (1 + 8**0.5 * np.tanh(xi * c / 8**0.5)))
        k = published_k if case.analysis.large_rotation else 1.0
        M = float(k * tension * self.lever)
        V = xi * M if case.analysis.large_rotation else 0.0
        shear, force2 = self._shear(tension, M)

        adhesive, EI = self.layout.adhesives[0], self.plate.beam_bending[0]
        spring = adhesive.young_modulus / case.adhesive.thickness
        opening, curvature = bond_opening(x, 2 * c, (spring / (2 * EI)) ** 0.25, (M / EI, M / EI), (V / EI, -V / EI))
        moment_sum = (M - tension * self.lever) * (1 - x / c) + (tension - 2 * force2) * self.lever
        columns = {"x": x, "shear": shear, "peel": spring * opening}
        columns |= {"shear_strain": shear / adhesive.shear_modulus, "peel_strain": opening / case.adhesive.thickness}
        columns |= {"force1": tension - force2, "force2": force2}
        columns |= {"moment1": (moment_sum + EI * curvature) / 2, "moment2": (moment_sum - EI * curvature) / 2}

        first, second = self.layout.arms
        warnings = bending_factor_warnings(case, self.name, xi, published_k if tension > 0 else None)
        arms = [
            first.strained(x[:1], case.load.temperature_change, tension, moment=M),
            second.strained(x[-1:], case.load.temperature_change, tension, moment=-M),
        ]
        figures = {"bending_factor": k, "edge_moment": M, "edge_shear_force": V}
        return Prediction(columns, figures, [*warnings, *self._range_warnings()], arms)

    def assumptions(self) -> list[str]:
        return [
            "The adherends are identical elastic plates with long arms; they bend but do not shear.",
            "The adhesive is linear, thin and flexible, with shear and peel even through its thickness.",
            "As published, shear and peel use the plain moduli of adherend and adhesive, whatever analysis.free_width "
            "says; only the bending factor uses E/(1 - nu^2).",
        ]

    def _range_warnings(self) -> list[str]:
        case, plate, adhesive = self.case, self.plate, self.layout.adhesives[0]
        warnings = []
        t_over_E = sum(lamina.thickness / transverse_modulus(lamina.material) for lamina in plate.stack)
        t_over_G = sum(lamina.thickness * _transverse_shear_compliance(lamina) for lamina in plate.stack)
        ratio = max(t_over_E * adhesive.young_modulus, t_over_G * adhesive.shear_modulus) / case.adhesive.thickness
        if ratio > 0.1:
            warnings.append(
                f"goland-reissner is for a flexible bond, with t E_a/(E t_a) and t G_a/(G t_a) at most 0.1; "
                f"here the larger is {ratio:.2g}, so it overstates the peaks"
            )
        curling_strain = abs(case.load.temperature_change * plate.thermal_moment[0]) * plate.top[0] / plate.bending[0]
        if curling_strain > 1e-9:
            warnings.append("goland-reissner ignores the thermal curling of an unsymmetric stack")
        return warnings
