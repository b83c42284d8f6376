"""Hart-Smith's elastic-plastic shear lag for every joint type (NASA CR-112238; AFFDL-TR-78-38 part 3)."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from jointfem.case import Case, SingleLap
from jointfem.errors import NoSolution
from jointfem.failure import plastic_bond_load
from jointfem.theories.hart_smith import bending
from jointfem.theories.hart_smith.design import anal8_shear, design_figures
from jointfem.theories.lap_bending import bending_factor_warnings, compression_refusal
from jointfem.theories.shear_lag import ShearLagTheory
from jointfem.theories.theory import Prediction


class HartSmith(ShearLagTheory):
    """The adhesive follows its own curve, which need not be his elastic-perfectly-plastic one."""

    name = "hart-smith"
    yielding_adhesive = True

    @staticmethod
    def refusal(case: Case) -> str | None:
        return compression_refusal(case) if isinstance(case.joint, SingleLap) and not case.joint.rollers else None

    def __init__(self, case: Case) -> None:
        super().__init__(case)
        self.bent_lap = self.layout.bends and isinstance(case.joint, SingleLap)
        self.bent_skin = self.layout.bends and case.joint.is_doubler
        square_ends = not (case.joint.cut_to_fit or self.layout.tapered)
        self.has_peel = square_ends and (self.bent_lap or not self.layout.bends)

    def solve(self, tension: float, in_plane_shear: float) -> Prediction:
        load = np.hypot(tension, in_plane_shear)
        capacity = self.layout.sides * plastic_bond_load(self.layout.bonded_lengths)
        if load >= capacity and not self.case.joint.is_doubler:
            unit = self.case._unit_system.line_load
            raise NoSolution(f"the whole bond yields at {capacity:.6g} {unit}, and the load is {load:.6g}", capacity)
        equation = self.equation(tension, in_plane_shear)
        moments = overlap = None
        if self.bent_lap:
            moments = bending.lap_moments(self.layout, tension, rotating=self.case.analysis.large_rotation)
            overlap = bending.OverlapBending(self, tension, moments)
            equation = overlap.added_to(equation)
        elif self.bent_skin:
            moments = bending.doubler_moments(self.layout, tension, rotating=self.case.analysis.large_rotation)
        strain, iterations = equation.solve()
        forces = equation.forces(strain)
        columns = self.columns(strain, tension)
        if self.has_peel:
            columns["peel"] = bending.peel(self, columns["shear"], moments)
        along_bond, arms = self.adherends(forces, tension, in_plane_shear)
        extension = self.extension(along_bond[0], arms, strain)
        figures = {"iterations": iterations, "dofs": strain.size, "extension": extension}
        figures |= design_figures(self, tension, in_plane_shear)
        if moments:
            loaded = list(zip(arms, (moments.first, moments.second), strict=False))  # A doubler has one arm.
            arms = [replace(arm, curvature=M / arm.section.bending) for arm, M in loaded]
            figures["bending_factor"] = moments.factor
            figures["adherend_stress"] = max(bending.nominal_stress(arm.section, tension, M) for arm, M in loaded)
            if overlap:
                along_bond = [replace(state, curvature=overlap.curvature(forces[:, 0])) for state in along_bond]
                figures.update(anal8_shear(self, tension, moments.factor))
        warnings = [*self._bending_warnings(tension, moments), *self._peel_warnings()]
        return Prediction(columns, figures, warnings, [*along_bond, *arms])

    def assumptions(self) -> list[str]:
        adherends = "The adherends are elastic bars that neither bend nor shear."
        if self.bent_lap:
            adherends = "The adherends are elastic plates with long arms; they bend but do not shear."
        peel = "Peel is elastic, and does not hasten yielding in shear." if self.has_peel else "There is no peel."
        shear = "The adhesive follows its shear curve, with the strain even through its thickness."
        return [adherends, shear, peel, self.stiffness_assumption()]

    def _bending_warnings(self, tension: float, moments: bending.EdgeMoments | None) -> Iterator[str]:
        if self.bent_lap and moments:
            D1, D2 = (arm.bending[0] for arm in self.layout.arms)
            xi = np.sqrt(max(tension, 0.0)) / np.sqrt([D1, D2])
            published = bending.lap_moments(self.layout, tension, rotating=True).factor if tension > 0 else None
            yield from bending_factor_warnings(self.case, self.name, xi, published)
            if moments.factor < 0.3:
                yield (
                    f"hart-smith's bending factor, here {moments.factor:.2g}, is too low on a long overlap, where "
                    "goland-reissner's stays above 0.26; peel and adherend stress are understated"
                )
            if self.layout.tapered or abs(D1 / D2 - 1) > 0.01:
                yield "hart-smith's bending factor is for identical uniform adherends; here it is a guide"
        elif self.bent_skin:
            yield (
                "hart-smith leaves bending out of a one-sided doubler's bond stresses, and its skin moment, "
                "that of a uniform doubler in tension, shows the trend only"
            )
        elif self.layout.bends:
            yield f"hart-smith ignores the bending of a one-sided {self.case.joint.type}"

    def _peel_warnings(self) -> Iterator[str]:
        layout = self.layout
        if layout.slope > 0.15:
            yield f"hart-smith takes a scarf as shallow, and ignores a peel of {layout.slope:.2g} times the shear"
        if layout.tapered:
            yield "hart-smith has no peel formula for a tapered or stepped adherend"
        if self.case.overply:
            yield "hart-smith has no peel formula for the overply's tip"
        if self.has_peel:
            start, end = layout.bonded_span
            reach = 3 / bending.peel_decay(layout)
            changes = layout.breaks[(layout.breaks > start) & (layout.breaks < end)]
            if np.any(np.minimum(changes - start, end - changes) < reach):
                yield f"hart-smith's peel takes the bond as uniform within {reach:.3g} of its ends, and it is not"
