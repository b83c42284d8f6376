"""What is left of the strength as cracks lengthen, by a cohesive layer.

G knows nothing of the adhesive's strength, so by itself it overrates a short ligament or a long process zone.
"""

from collections.abc import Sequence

from jointfem.analysis.cohesive_layers import TooBrittle
from jointfem.errors import NoSolution
from jointfem.meshing.generate import NoBond, TooLarge
from jointfem.studies.cohesive.path import CohesivePath
from jointfem.studies.cohesive.strength import require_peak
from jointfem.studies.cracks.spans import Cracked


def _strength(case: Cracked) -> float:
    require_peak(path := CohesivePath(case))
    return path.highest


def last_carried(cases: Sequence[Cracked], load: float, warnings: list[str]) -> float | None:
    """Where along `cases`, whose cracks lengthen, the strength falls to the load: 1.5 is halfway from the second to the
    third. None if the last still carries it, or if that cannot be told, which adds to the `warnings`.
    """
    try:
        low, high = 0, len(cases) - 1
        strengths = {high: _strength(cases[high])}
        if strengths[high] >= load:
            return None
        while high > 0 and (high - low > 1 or low not in strengths):
            # It mostly falls short by little, so the neighbour is tried first.
            middle = high - 1 if len(strengths) == 1 else (low + high) // 2
            strengths[middle] = _strength(cases[middle])
            low, high = (middle, high) if strengths[middle] >= load else (low, middle)
    except (TooBrittle, NoBond, TooLarge, NoSolution) as error:
        warnings.append(f"the answer rests on G alone, as a cohesive layer could not check it: {error.args[0]}")
        return None
    return low + (strengths[low] - load) / (strengths[low] - strengths[high]) if high else 0.0
