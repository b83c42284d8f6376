"""The bending of an unsupported one-sided joint, whose plates lie off the line of the load."""

from dataclasses import dataclass

import numpy as np

from jointfem.arrays import Floats
from jointfem.case import Case

Pair = tuple[Floats, Floats]


@dataclass(frozen=True, eq=False)
class Bending:
    """Each plate's lever and thickness at the row where its load enters. `half_span` c is half that of the rows."""

    levers: Pair
    thicknesses: Pair
    stiffness: Floats
    half_span: Floats

    def stresses(self, tension: float, force: Floats, at_rows: Pair) -> Pair:
        """[M 2], which is 3 k N / t for equal plates, and counts at every row:

        stress = 6 k N lever / t^2,      k = 1 / (1 + xi c + (xi c)^2 / 6),      xi^2 = N / D

        A plate that is thinner `at_rows` further on has no less than a row's `force` F gives on its face, 3 k F / t.
        """
        xi_c = self.half_span * np.sqrt(max(tension, 0.0) / self.stiffness)
        k = 1 / (1 + xi_c + xi_c**2 / 6)
        first, second = (
            k * np.maximum(6 * abs(tension) * lever / t**2, 3 * np.abs(force) / local)
            for lever, t, local in zip(self.levers, self.thicknesses, at_rows, strict=True)
        )
        return first, second


def bends(case: Case) -> bool:
    """Whether the plates' bending counts at the holes."""
    return case.joint.sides == 1 and not case.joint.rollers and case.failure.adherends == "faces"


def bending_of(
    case: Case, arms: Pair, stiffnesses: Pair, entries: Pair, thicknesses: Pair, half_span: Floats
) -> Bending:
    """`arms` are the heights of the plates' neutral axes beyond the joint, and `entries` those at their first rows.

    Long plates in tension share the moment as the roots of their bending `stiffnesses`. A single strap takes all of
    it, and so does the held plate of a cantilever. Without large rotation k is 1.
    """
    roots = np.sqrt(stiffnesses[0]), np.sqrt(stiffnesses[1])
    load_line = arms[0] + (arms[1] - arms[0]) * roots[0] / (roots[0] + roots[1])
    is_cantilever = case.joint.supports == "cantilever" and not case.joint.is_strap
    first = np.abs(entries[0] - (arms[1] if is_cantilever else load_line))
    second = np.abs(entries[1] - (arms[0] if case.joint.is_strap else load_line))
    mean_stiffness = ((roots[0] + roots[1]) / 2) ** 2
    return Bending((first, second), thicknesses, mean_stiffness, half_span * case.analysis.large_rotation)
