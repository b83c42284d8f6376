"""What is left of the strength as cracks lengthen, by a cohesive layer.

G knows nothing of the adhesive's strength, so by itself it overrates a short ligament or a long process zone.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from jointfem.analysis.cohesive_layers import TooBrittle
from jointfem.errors import NoSolution
from jointfem.meshing.generate import NoBond, TooLarge
from jointfem.studies.cohesive.path import CohesivePath
from jointfem.studies.cracks.loading import applied_load
from jointfem.studies.cracks.spans import Cracked


class ResidualStrength:
    """If it cannot be found, that is added to the `warnings`."""

    def __init__(self, warnings: list[str]) -> None:
        self._warnings = warnings
        self._known: dict[Cracked, float] = {}

    def _strength(self, case: Cracked) -> float:
        if case not in self._known:
            self._known[case] = CohesivePath(case).require_peak()
        return self._known[case]

    def _spare(self, case: Cracked) -> float:
        return self._strength(case) - applied_load(case)

    @contextmanager
    def _or_a_warning(self) -> Iterator[None]:
        try:
            yield
        except (TooBrittle, NoBond, TooLarge, NoSolution) as error:
            warning = f"the answer rests on G alone, as a cohesive layer could not check it: {error.args[0]}"
            self._warnings += [warning] * (warning not in self._warnings)

    def of(self, case: Cracked) -> float | None:
        """As a magnitude."""
        with self._or_a_warning():
            return self._strength(case)
        return None

    def last_carried(self, cases: Sequence[Cracked]) -> float | None:
        """Where along `cases`, whose cracks lengthen, the strength falls to their load: 1.5 is halfway from the
        second to the third. None if the last still carries it, or if that cannot be told.
        """
        low, high = 0, len(cases) - 1
        with self._or_a_warning():
            if self._spare(cases[high]) > 0:
                return None
            middle = high - 1  # It mostly falls short by little.
            while high - low > 1:
                low, high = (middle, high) if self._spare(cases[middle]) > 0 else (low, middle)
                middle = (low + high) // 2
            before, after = self._spare(cases[low]), self._spare(cases[high])
            return low + before / (before - after) if before > 0 else 0.0
        return None
