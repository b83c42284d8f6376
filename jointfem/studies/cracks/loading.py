"""One set of cracks under any multiple of the case's loads. Loads here are magnitudes."""

import math
from collections.abc import Iterator

import numpy as np

from jointfem.analysis.joint import JointAnalysis, JointReading
from jointfem.analysis.run import analysis_of
from jointfem.bolted.figures import mode_indices
from jointfem.case import Case, unit_loads
from jointfem.case.scaling import case_at, load_range, searched_load
from jointfem.failure import plastic_bond_load
from jointfem.recovery.cracks.release import Release
from jointfem.recovery.solution_warnings import FIRST_ORDER, range_warnings
from jointfem.solver import LoadLevel, NoEquilibrium, State
from jointfem.studies.cracks.spans import Cracked

_SLIDING = 0.97
_TOLERANCE = 2e-3  # On sqrt(G / Gc), and so about that on the load.


def applied_load(case: Cracked) -> float:
    return abs(getattr(case.load, searched_load(case)[0]) or 0.0)


def worst_index(releases: list[Release]) -> float:
    return max((release.index for release in releases), default=0.0)


class CrackLoading:
    """`limit` is the last stable load, once a higher one has failed. The temperature change stays as it is."""

    def __init__(self, case: Cracked) -> None:
        self.case = case
        self._slight, self._largest = load_range(case)
        self._analysis = analysis = analysis_of(case_at(case, self._slight))
        solver = analysis.path
        try:
            heated = analysis.model.temperature_change
            self._states = {0.0: solver.advance(solver.rest, LoadLevel(thermal=1.0)) if heated else solver.unloaded()}
        except NoEquilibrium as end:
            raise analysis.no_solution(end) from None
        self.limit = math.inf

    def _state(self, load: float) -> State | None:
        if load > self.limit:
            return None
        if load not in self._states:
            path, start = self._analysis.path, self._states[max(known for known in self._states if known < load)]
            try:
                state = path.advance(start, LoadLevel(1.0, load / self._slight))
            except NoEquilibrium as end:
                self.limit = end.last.level.load * self._slight
                self._states[self.limit] = end.last
                return None
            if self._analysis.compressed and load < self.limit and (share := path.buckling_share(state)):
                self.limit = share * load
                return None
            self._states[load] = state
        return self._states[load]

    def releases(self, load: float) -> list[Release] | None:
        """At every tip; None if the joint collapses or buckles."""
        state = self._state(load)
        return None if state is None else self._analysis.tips.releases(state)

    def _sliding_load(self) -> float:
        """Just short of where a whole bond slides on its plateau. J has no bound there, and force control crawls."""
        case, analysis = self.case, self._analysis
        if not isinstance(analysis, JointAnalysis) or not isinstance(case, Case):
            return math.inf
        has_another_path = case.adhesive.fillet or getattr(case.joint, "risers", "") == "bonded" or case.fasteners
        through_bond = math.hypot(*(unit_loads(case.load).get(name, 0.0) for name in ("tension", "in_plane_shear")))
        if has_another_path or case.joint.is_doubler or not through_bond:
            return math.inf
        regions, segments = analysis.model.mesh.regions, zip(analysis.points.segments, analysis.faces, strict=True)
        bonded = [
            (case._adhesive(regions[each.region].material_name), faces.span)
            for each, faces in segments
            if not each.bond
        ]
        return _SLIDING * case.joint.sides * plastic_bond_load(bonded) / through_bond

    def growth_load(self) -> float | None:
        """At which G first reaches the toughness, or the joint gives way: by secants on sqrt(G / Gc)."""
        roots = {load: math.sqrt(worst_index(self.releases(load) or [])) for load in list(self._states)}
        if roots[0.0] >= 1:
            return 0.0
        sliding = self._sliding_load()
        for _ in range(30):
            high = min((load for load, root in roots.items() if root >= 1), default=None)
            below = sorted(load for load in roots if high is None or load < high)
            low = below[-1]
            if low >= (most := min(self.limit, sliding)):
                return most
            if high is None and low >= self._largest:
                return None
            pair = (low, high) if high is not None else tuple(below[-2:])
            rise = roots[pair[-1]] - roots[pair[0]]
            load = pair[0] + (1 - roots[pair[0]]) / rise * (pair[-1] - pair[0]) if rise > 0 else math.inf
            if rise > 0 and min(abs(roots[each] - 1) for each in pair) < _TOLERANCE:
                return load
            if high is None:
                load = min(1.02 * load, 3 * low or self._slight, most)
            elif high - low < _TOLERANCE * high:
                return load
            else:  # Not so near either end that the bracket barely shrinks.
                load = float(np.clip(load, low + 0.05 * (high - low), high - 0.05 * (high - low)))
            if self._state(load) is None:
                load = self.limit
            roots[load] = math.sqrt(worst_index(self.releases(load) or []))
        return low

    def warnings(self, load: float) -> Iterator[str]:
        yield from self._analysis.tips.warnings()
        if self.case.mesh.order == 1:
            yield FIRST_ORDER
        if state := self._state(load):
            reading = self._analysis.read(state)
            yield from range_warnings(reading.nodal, self.case._unit_system.stress)
            if isinstance(reading, JointReading) and reading.rows:
                passed = (mode for mode, index in mode_indices(reading.rows.state).items() if index > 1)
                yield from (f"{mode} is past its allowable at a row of fasteners" for mode in passed)
