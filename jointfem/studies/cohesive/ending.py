"""When a cohesive path has gone far enough. A fall in the load may be no more than a riser breaking."""

from collections.abc import Sequence

import numpy as np

from jointfem.case import Case, Specimen, unit_loads
from jointfem.case.specimen import DCB, ENF, MMB
from jointfem.recovery.cohesive.seams import Seams, SeamState

BROKEN, SPREAD = "broken", "spread"
FALLEN, SPENT = 0.48, 0.05
"""Shares of the peak load: from the first the path may end, and at the second it does."""
DOUBLER_CRACK = 0.25
"""A skin carries on without its doubler, and bolts without a bond. These fail once this share of the bond has."""
DELAMINATION = 0.5
"""Plies do not break, so a laminate has failed once this share of an interface or of the overlap has."""
_WHOLE_BOND, _MOST_OF_A_BEAM = 0.95, 0.8
_PAST_A_SPECIMENS_PEAK, _DIP = 0.93, 0.95


class Ending:
    def __init__(self, case: Case | Specimen, for_show: bool) -> None:
        self._case = case
        self._fallen = FALLEN if for_show or isinstance(case, Case) else _PAST_A_SPECIMENS_PEAK
        self._overlap = case._bond_length if isinstance(case, Case) else case.joint._length

    def _longest_growth(self, seams: Seams) -> float:
        joint = self._case.joint
        if isinstance(joint, ENF | MMB):
            return 0.9 * (joint.span / 2 - joint.crack_length)
        if isinstance(joint, DCB):
            return _MOST_OF_A_BEAM * seams.bonded_length
        carries_on = not isinstance(self._case, Case) or self._case.joint.is_doubler or self._case.fasteners
        return (DOUBLER_CRACK if carries_on else _WHOLE_BOND) * seams.bonded_length

    def _delaminated(self, state: SeamState) -> float:
        """It counts as long at an end of the interface too, as the mesh is not cut beyond."""
        lower, upper = np.split(state.block.elements.nodes, 2)
        damage = state.damage.reshape(3, -1)
        at_ends = (lower[0, 0] == upper[0, 0]) * damage[2, 1], (lower[1, -1] == upper[1, -1]) * damage[0, -2]
        longest = DELAMINATION * min(self._overlap, state.weights.sum())
        return max(state.cracked_length / longest, float(max(at_ends) >= 1))

    def spread(self, seams: Seams) -> float:
        """1 once a crack is so long that the joint has failed, whatever load it still carries."""
        return max([seams.crack_growth / self._longest_growth(seams), *map(self._delaminated, seams.delaminations)])

    def is_broken(self, seams: Seams, load: float, highest: float) -> bool:
        """Whether the load has fallen, and what is left of the bond could not bring it back to its peak."""
        if load >= self._fallen * highest:
            return False
        if isinstance(self._case, Specimen) or load < SPENT * highest:
            return True
        through_bond = abs(unit_loads(self._case.load).get("tension", 0.0)) * highest / self._case.joint.sides
        return not self._case.joint.is_doubler and seams.force_left < through_bond

    def has_recovered(self, load: float, earlier: Sequence[float]) -> bool:
        """Whether a bent specimen, after its peak, would carry as much again: its crack is then under the load."""
        if not (isinstance(self._case.joint, ENF | MMB) and earlier):
            return False
        peak = int(np.argmax(earlier))
        return load > earlier[peak] and min(earlier[peak:]) < _DIP * earlier[peak]
