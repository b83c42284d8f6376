"""The load path of a joint, with the failure indices at each state reached. Loads here are magnitudes."""

import bisect
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from jointfem.analysis.joint import JointAnalysis
from jointfem.analysis.joint_model import PULL
from jointfem.arrays import Floats
from jointfem.case import Case, unit_loads
from jointfem.case.scaling import case_at, load_range
from jointfem.failure import BOND_YIELD
from jointfem.meshing.generate import mesh_joint
from jointfem.recovery.failure.risers import RISER, riser_index
from jointfem.recovery.midline import mean_distortion
from jointfem.solver import BUCKLING, COLLAPSE, MOST_STEPS, STALL, LoadLevel, NoEquilibrium, State
from jointfem.studies.strength.fracture import FractureLimit

DISTORTED_SLIP = 0.4
_MOST_ATTEMPTS = 20
_FLAT = 0.004
"""The load has stopped rising when d ln(load) / d ln(extension) is below this."""


@dataclass(frozen=True, eq=False)
class PathPoint:
    """`control` drives the path: the extension since the cure, or else the load. `slip` is the bond's largest."""

    control: float
    load: float
    state: State
    indices: dict[str, float]
    slip: float

    def has_risen_since(self, load: float, control: float) -> bool:
        """Whether d ln(load) / d ln(control) is above `_FLAT` on the way from there."""
        return bool(self.load / load - 1 > _FLAT * np.log(self.control / control))


class Crossing(NamedTuple):
    """The load at which a mode is reached, and the point nearest to it."""

    load: float
    point: PathPoint


class StrengthPath:
    """`points` run from the cured joint up. Plain tension is driven by extension, which passes plateaus cheaply.

    `end` is "collapse" or "buckling" once the last point is known to be the most that the joint carries. `stalled`
    says that it is only where the solver stopped converging.
    """

    def __init__(self, case: Case, fracture: FractureLimit) -> None:
        self.fracture = fracture
        self.first_load, self.largest_load = load_range(case)
        # The criteria are averages, which finer corners leave as they are. Those would only distort sooner.
        first = case_at(case, self.first_load)
        self.analysis = JointAnalysis(first, mesh_joint(first, for_peaks=False))
        self.points: list[PathPoint] = []
        self.end: str | None = None
        self.stalled = False
        self._solver = solver = self.analysis.path
        self._by_extension = unit_loads(case.load) == {"tension": 1.0}
        try:
            heated = case.load.temperature_change
            self._cured = solver.advance(solver.rest, LoadLevel(thermal=1.0)) if heated else solver.unloaded()
        except NoEquilibrium as end:
            raise self.analysis.no_solution(end) from None
        self._add(self._cured)
        # Under a force, the last of the residual is what tells an equilibrium from a collapse.
        self._may_be_rough = solver.iteration.is_rough = self._by_extension and case.analysis.method == "auto"
        self._polished: set[PathPoint] = set()

    def _extension_since_cure(self, state: State) -> float:
        return self.analysis.extension(state) - self.analysis.extension(self._cured)

    def _add(self, state: State) -> PathPoint:
        reading = self.analysis.read(state)
        load = reading.tension if state.level.prescribed else state.level.load * self.first_load
        control = self._extension_since_cure(state) if self._by_extension else load
        slip = max(float(mean_distortion(columns).max()) for columns in reading.bonds.columns.values())
        indices = reading.indices.by_mode | self.fracture.indices(load)
        if self.analysis.case._risers and self.fracture.mode is None:  # The cohesive path cracks the risers itself.
            indices[RISER] = riser_index(self.analysis.case, self.analysis.model, state, implied=True)
        point = PathPoint(control, load, state, indices, slip)
        bisect.insort(self.points, point, key=lambda point: point.control)
        return point

    def _solve(self, control: float, cutbacks: int = MOST_STEPS, guess: Floats | None = None) -> PathPoint:
        """The point at `control`, from the nearest one below. Raises NoEquilibrium."""
        below = bisect.bisect(self.points, control, key=lambda point: point.control) - 1
        level = LoadLevel(self._cured.level.thermal, control / self.first_load)
        if self._by_extension and len(self.points) > 1:
            # The load does not act on a prescribed end; it only tells the solver how far it has come.
            known = self.points[max(below, 1)]
            extension = {PULL: self.analysis.extension(self._cured) + control}
            level = LoadLevel(level.thermal, known.state.level.load * control / known.control, extension)
        return self._add(self._solver.advance(self.points[below].state, level, cutbacks, guess))

    def polished(self, point: PathPoint) -> PathPoint:
        """The point at the solver's full tolerance, in its place. Those on the way to a failure need not be."""
        if point not in self._polished and (state := self._solver.polished(point.state)) is not point.state:
            self.points.remove(point)
            point = self._add(state)
        self._polished.add(point)
        return point

    def _be_strict(self) -> None:
        """Near a limit a rough point may be no equilibrium at all. Go on at the full tolerance, from one that is."""
        self._solver.iteration.is_rough = False
        while len(self.points) > 1 and not self._solver.is_balanced(self.polished(self.points[-1]).state):
            self.points.pop()

    def up_to(self, last: PathPoint) -> list[PathPoint]:
        return [*(point for point in self.points if point.control < last.control), last]

    def history(self, last: PathPoint) -> dict[str, Floats]:
        """The columns of history.csv, at the points up to this one."""
        rows = [self.analysis.read(point.state).history_row() for point in self.up_to(last)]
        return {name: np.array([row[name] for row in rows]) for name in rows[0] if name != "load_share"}

    def is_distorted(self, point: PathPoint) -> bool:
        """Whether the bond has slipped so far that its elements may fold."""
        return point.slip > DISTORTED_SLIP and self.analysis.case.analysis.large_rotation

    def extend(self, control: float, has_failed: bool) -> None:
        """Go beyond the last point; the first time, `control` is a load. This may find the `end`.

        A badly distorted bond gets few cutbacks, and none once the joint has failed: closing in on where its
        elements fold would cost many times the whole search.
        """
        last, settings = self.points[-1], self.analysis.case.analysis
        distorted = self.is_distorted(last)
        cutbacks = (0 if has_failed else 3) if distorted else MOST_STEPS
        iteration = self._solver.iteration
        iteration.is_rough |= has_failed and self._may_be_rough
        must_be_sure = iteration.is_rough and not has_failed and last is not self.points[0]
        try:
            self._solve(control, min(cutbacks, 1) if must_be_sure else cutbacks)
        except NoEquilibrium as end:
            if must_be_sure:
                self._be_strict()
                return
            if distorted and has_failed:
                self.end, self.stalled = COLLAPSE, True
                return
            if end.last is not last.state:
                self._add(end.last)
            cause = self._solver.cause(end, self.analysis.compressed)
            if settings.method == "initial-strain" and cause == STALL:
                raise self.analysis.no_solution(end) from None
            extension_takes_over = self._by_extension and last is self.points[0] and len(self.points) > 1
            if not extension_takes_over:
                self.stalled = cause == STALL and not self._is_flat(end)
                self.end = COLLAPSE if cause == STALL else cause
        if self.analysis.compressed:
            self._stop_at_buckling(last)
        elif self._by_extension and last.load:
            self._stop_at_peak(last)

    def _is_flat(self, end: NoEquilibrium) -> bool:
        """Whether the last step under extension left the load where it was. Past a neck's peak the path snaps back."""
        if not self._by_extension or len(self.points) < 3:
            return False
        before = self.points[-2].state if end.before is end.last else end.before
        load, control = self.analysis.tension(before), self._extension_since_cure(before)
        return load > 0 and control > 0 and not self.points[-1].has_risen_since(load, control)

    def _stop_at_buckling(self, stable: PathPoint) -> None:
        """Bisection to 0.2%, which first tries either side of the classical buckling load."""
        buckled = self.points[-1]
        share = self._solver.buckling_share(buckled.state) if buckled.load else None
        if share is None:
            return
        guesses = [share * buckled.load * factor for factor in (1.004, 0.996)]
        while buckled.load - stable.load > 0.002 * buckled.load:
            guesses = [load for load in guesses if stable.load < load < buckled.load]
            try:
                point = self._solve(guesses.pop() if guesses else (stable.load + buckled.load) / 2)
            except NoEquilibrium:
                break
            stable, buckled = (stable, point) if self._solver.buckling_share(point.state) else (point, buckled)
        self._end_at(stable, BUCKLING)

    def _stop_at_peak(self, before: PathPoint) -> None:
        """Once the load has stopped rising, close in on its peak until the neighbours are within 0.3%."""
        last = self.points[-1]
        if last is before or last.has_risen_since(before.load, before.control):
            return
        for _ in range(6):
            top = max(range(len(self.points)), key=lambda i: self.points[i].load)
            peak, neighbours = self.points[top], self.points[top - 1 : top + 2 : 2]
            if len(neighbours) < 2 or min(point.load for point in neighbours) > 0.997 * peak.load:
                break
            try:
                self._solve((peak.control + min(neighbours, key=lambda point: point.load).control) / 2)
            except NoEquilibrium:
                break
        self._end_at(max(self.points, key=lambda point: point.load), COLLAPSE)

    def _end_at(self, last: PathPoint, end: str) -> None:
        del self.points[self.points.index(last) + 1 :]
        self.end, self.stalled = end, False

    def crossing(self, mode: str, tolerance: float, polish: bool = False) -> Crossing | None:
        """Where a mode's index first reaches 1: by false position, with bisections lest it creep up from one side."""
        for attempt in range(_MOST_ATTEMPTS):
            above = next((i for i, point in enumerate(self.points) if point.indices[mode] >= 1), None)
            if not above:
                return None if above is None else Crossing(0.0, self.points[0])
            low, high = self.points[above - 1 : above + 1]
            share = (1 - low.indices[mode]) / (high.indices[mode] - low.indices[mode])
            load = low.load + share * (high.load - low.load)
            nearest = high if share > 0.5 else low
            close = abs(nearest.indices[mode] - 1) < 2 * tolerance and abs(nearest.load - load) < tolerance * load
            if mode == BOND_YIELD and self.points[-1].indices[mode] < 1.01:
                # Its index has levelled off, and says little of the distance left.
                close = (close and nearest.indices[mode] < 1) or high.load - low.load < tolerance * load
            if close or high.control - low.control < tolerance * high.control / 10:
                rough, nearest = nearest, self.polished(nearest) if polish else nearest
                if nearest is rough:
                    break
                continue  # It has moved a little, and so has the crossing.
            bisects = attempt > 0 and attempt % 2 == 0
            share = 0.5 if bisects else share
            guess = low.state.unknowns + share * (high.state.unknowns - low.state.unknowns)
            try:
                self._solve(low.control + share * (high.control - low.control), guess=guess)
            except NoEquilibrium:
                break
        return Crossing(load, nearest)
