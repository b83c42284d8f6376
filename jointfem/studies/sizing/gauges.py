"""The thicknesses that a plate of a bolted joint may have: a metal's by small steps, and a laminate's by repeats."""

from typing import Any

import numpy as np

from jointfem.arrays import Floats
from jointfem.case import Case
from jointfem.parsing.quantities import to_number
from jointfem.studies.sizing.step_levels import thinnest_metal


def _shortest_repeat(angles: tuple[float, ...]) -> tuple[float, ...]:
    lengths = (length for length in range(1, len(angles) + 1) if len(angles) % length == 0)
    return next(angles[:length] for length in lengths if angles[:length] * (len(angles) // length) == angles)


class Gauge:
    """A thickness is a count of `step`s, from `fewest` up."""

    def __init__(self, case: Case, key: str) -> None:
        self._key, adherend = key, getattr(case, key)
        layup = tuple(adherend.layup or ())
        self._is_mirrored = layup == layup[::-1] and len(layup) % 2 == 0
        self._repeat = layup and _shortest_repeat(layup[: len(layup) // 2] if self._is_mirrored else layup)
        if layup:
            self.step, self.fewest = len(self._repeat) * (1 + self._is_mirrored) * adherend.ply_thickness, 1.0
        else:
            self.step = to_number("0.001 in" if case.units == "in-lbf-psi" else "0.01 mm", "length", case.units)
            self.fewest = float(np.ceil(thinnest_metal(case) / self.step - 1e-9))

    def count(self, thickness: Floats) -> Floats:
        """Of the least that is as thick."""
        return np.maximum(np.ceil(thickness / self.step - 1e-9), self.fewest)

    def changes(self, thickness: float) -> dict[str, Any]:
        if not self._repeat:
            return {f"{self._key}.thickness": float(f"{thickness:.12g}")}
        plies, count = "/".join(f"{angle:.10g}" for angle in self._repeat), round(thickness / self.step)
        return {f"{self._key}.layup": f"[{plies}]{count if count > 1 else ''}{'s' * self._is_mirrored}"}
