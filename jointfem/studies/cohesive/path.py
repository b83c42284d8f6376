"""The cohesive path of a joint or a specimen, from the cure to where it has surely failed. Loads are magnitudes."""

import math
from dataclasses import dataclass, field

import numpy as np

from jointfem.analysis.cohesive_layers import check_laws
from jointfem.analysis.finite_element import Progress
from jointfem.analysis.joint import JointAnalysis
from jointfem.analysis.joint_model import share_modelled
from jointfem.analysis.specimen import SpecimenAnalysis
from jointfem.arrays import Floats
from jointfem.case import Case, Specimen
from jointfem.case.scaling import case_at, straining_load
from jointfem.errors import NoSolution
from jointfem.geometry.cohesive import cohesive_outline
from jointfem.laws.ply import NonlinearPly
from jointfem.meshing.generate import any_outline, mesh_cohesive
from jointfem.recovery.cohesive.seams import Seams
from jointfem.solver import BUCKLING, COLLAPSE, STALL, State
from jointfem.solver.collapse import has_necked
from jointfem.solver.softening import Equilibrium, LostStability, SofteningPath, Stalled, work_taken_up
from jointfem.studies.cohesive.ending import BROKEN, SPREAD, Ending
from jointfem.studies.cohesive.stretch import section_strain

FRACTURE, DELAMINATION, NO_PEAK = "fracture", "delamination", "no peak"
MOST_STEPS = 1000
_MOST_KEPT = 12
_RUNNING = 0.1  # Of the bond.
_LARGEST_STRAIN, _BEYOND_THE_MODEL = 0.04, 0.3
PAST_PEAK = 0.99
# Slopes at which yielding adherends have collapsed: anywhere, where the path stalls, and once a section has necked.
_FLAT, _NEARLY_FLAT, _HARDENING = 0.005, 0.05, 0.5


@dataclass(frozen=True, eq=False)
class Step:
    """Energies are those of the whole joint since the cure. `travel` is the load's own displacement."""

    load: float
    travel: float
    work: float
    dissipated: float
    crack_growth: float
    onset_ratio: float
    failure_ratio: float
    ends: dict[str, float]
    indices: dict[str, float] = field(default_factory=dict)


def crossing(ratios: list[float], loads: list[float]) -> float | None:
    """The load at which a ratio first reaches 1."""
    after = next((i for i, ratio in enumerate(ratios) if ratio >= 1), None)
    if not after:
        return None if after is None else 0.0
    return float(np.interp(1.0, ratios[after - 1 : after + 1], loads[after - 1 : after + 1]))


class CohesivePath:
    """`steps` start at the cured joint, and `states` has a few of them by number. `end` says why they stop.

    `mode` and `place` are those of the failure at step `peak`. A path that is `for_show` has the adherends' failure
    indices up to there, and follows a specimen's crack further than its peak load needs. It also follows a bond that
    outlasts an elastic strain of 4% in an adherend, as only it comes with a warning of that.
    """

    def __init__(self, case: Case | Specimen, for_show: bool = False, progress: Progress | None = None) -> None:
        check_laws(case, cohesive_outline(any_outline(case), case._thicknesses).seams)
        unit, mesh = case_at(case, 1.0), mesh_cohesive(case)
        self.case, self._for_show, self._progress = case, for_show, progress or (lambda share: None)
        self.analysis = JointAnalysis(unit, mesh) if isinstance(unit, Case) else SpecimenAnalysis(unit, mesh)
        self._ending, self._share = Ending(case, for_show), share_modelled(mesh)
        self._solver = SofteningPath(self.analysis.path, lambda state: self._ending.spread(self._seams_of(state)))
        self.steps: list[Step] = []
        self.states: dict[int, State] = {}
        self._path_work: list[float] = []  # Up to each step, in the solids without a potential.
        self.peak, self.mode = 0, FRACTURE
        self.place: Floats = np.zeros(2)
        self.highest_stable, self._stride = 0.0, 1
        self._seams = self._seams_of(self.analysis.path.unloaded())
        self._cured, fails_in_cure = self._cure()
        self._without_potential = [  # The work on these depends on the path. A yielding ply's tangent is unsymmetric.
            solid
            for solid in self.analysis.model.solids
            if self._cured.responses[solid].history is not None or isinstance(solid.law, NonlinearPly)
        ]
        self._spent_in_cure = self._seams_of(self._cured).dissipated_energy
        self.end = self._load(stop_at_once=fails_in_cure)
        if self.end in (COLLAPSE, BUCKLING) and self.steps[-1].load > PAST_PEAK * self.highest:
            self.mode = self.end

    @property
    def highest(self) -> float:
        return self.steps[self.peak].load

    @property
    def has_peak(self) -> bool:
        """Whether the highest load is a failure load, and not merely where the path stops."""
        last = self.steps[-1]
        if self.end not in (STALL, NO_PEAK) or last.load < PAST_PEAK * self.highest:
            return True
        # A long bond's peak is a plateau, along which the crack runs.
        level = next(step for step in self.steps if step.load >= PAST_PEAK * self.highest)
        has_run = last.crack_growth - level.crack_growth > _RUNNING * self._seams.bonded_length
        return self.end == STALL and has_run and last.load < self.highest

    def require_peak(self) -> float:
        """The peak load. Raises NoSolution if there is none."""
        if self.has_peak:
            return self.highest
        load = f"{self.highest:.4g} {self.case._unit_system.line_load}"
        if self.end == NO_PEAK:
            message = (
                f"the cohesive layer has not failed at a load of {load}, which strains an adherend by "
                f"{self._last_strain():.1%}, so the adherend may well break first. Its allowables count in "
                "`jointfem strength` without a method"
            )
        else:
            message = f"the cohesive path stalled at a load of {load}, before any peak, so the joint may carry more"
        raise NoSolution(f"no solution: {message}", self.highest)._doubting(self.analysis.input_warnings())

    def _seams_of(self, state: State) -> Seams:
        return Seams(self.analysis.model, state)

    def _cure(self) -> tuple[State, bool]:
        """The state after the temperature change, or that at which it has broken the joint."""
        state = self.analysis.path.unloaded()
        if not self.analysis.model.temperature_change:
            return state, False
        try:
            for _, found in zip(range(MOST_STEPS), self._solver.follow(state, thermal=True), strict=False):
                state = found.state
                if self._ending.spread(self._seams_of(state)) >= 1:
                    return state, True
        except (Stalled, LostStability):
            pass
        if state.level.thermal < 1:
            message = f"no solution: the cohesive path stops at {state.level.thermal:.1%} of the temperature change"
            raise NoSolution(message, 0.0)._doubting(self.analysis.input_warnings())
        return state, False

    def _load(self, stop_at_once: bool) -> str:
        goes_on = self._for_show and isinstance(self.case, Case)
        largest = math.inf if goes_on else straining_load(self.case, _LARGEST_STRAIN)
        try:
            for found in self._solver.follow(self._cured, thermal=False):
                seams = self._seams_of(found.state)
                if self._ending.has_recovered(found.factor, [step.load for step in self.steps]):
                    return BROKEN
                self._record(found.state, seams, float(found.force @ (found.state.unknowns - self._cured.unknowns)))
                self.highest_stable = max(self.highest_stable, found.factor * found.stable)
                if stop_at_once or self._ending.spread(seams) >= 1:
                    return SPREAD
                if self._ending.is_broken(seams, found.factor, self.highest):
                    return BROKEN
                necked = has_necked(self.analysis.model, found.state)
                flows = necked and not self._has_outlasted_a_laminate()
                if self._has_levelled_off(found, _HARDENING if flows else _FLAT):
                    return COLLAPSE
                if necked or found.factor > largest or self._last_strain() > _BEYOND_THE_MODEL:
                    return NO_PEAK
                if len(self.steps) >= MOST_STEPS:
                    break
        except LostStability:
            if self._has_outlasted_a_laminate() and not self._has_levelled_off(found, _NEARLY_FLAT):
                return NO_PEAK
            return BUCKLING if self.analysis.compressed else COLLAPSE
        except Stalled:
            if not self.steps:
                self._record(self._cured, self._seams_of(self._cured), 0.0)
            elif self._has_levelled_off(found, _NEARLY_FLAT):
                return COLLAPSE
        return NO_PEAK if self._has_outlasted_a_laminate() else STALL

    def _last_strain(self, plies_only: bool = False) -> float:
        return section_strain(self.analysis.model, self.states[len(self.steps) - 1], plies_only)

    def _has_outlasted_a_laminate(self) -> bool:
        """Where the fibres' stress nears twice the shear modulus, a ply's law loses stability. That is no peak."""
        at_the_top = bool(self.steps) and self.steps[-1].load > PAST_PEAK * self.highest
        return at_the_top and self._last_strain(plies_only=True) > _LARGEST_STRAIN

    def _has_levelled_off(self, found: Equilibrium, slope: float) -> bool:
        """Whether yielding has brought d ln(load) / d ln(displacement) below `slope`, with the layers all but still."""
        if len(self.steps) < 3 or not self.analysis.model.yields:
            return False
        before, last = self.steps[-2:]
        is_still = last.dissipated - before.dissipated < 0.01 * (last.work - before.work)
        is_still &= last.crack_growth == before.crack_growth
        return is_still and 0 < last.travel * self._share < slope * last.load * float(found.force @ found.rate)

    def _record(self, state: State, seams: Seams, travel: float) -> None:
        load, travel, number = state.level.load, travel / self._share, len(self.steps)
        work = path_work = 0.0
        if self.steps:
            last = self.steps[-1]
            work = last.work + (last.load + load) / 2 * (travel - last.travel)
            taken_up = (work_taken_up(solid, self.states[number - 1], state) for solid in self._without_potential)
            path_work = self._path_work[-1] + sum(taken_up)
        self._path_work.append(path_work)
        is_peak = not self.steps or load > self.highest
        indices = {}
        if is_peak:
            self.analysis.unloading.record(state)
            if self._for_show and isinstance(self.analysis, JointAnalysis) and self.analysis.has_criteria:
                indices = self.analysis.read(state).indices.by_mode
        if is_peak or number == self.peak + 1:  # The step beyond a peak shows best what gives way.
            growing = seams.growing_since(self._seams)
            self.place = growing.worst_place
            between_plies = growing.seam.in_laminate or not self.case._adhesive_names
            self.mode = DELAMINATION if between_plies else FRACTURE
        dissipated = (seams.dissipated_energy - self._spent_in_cure) / self._share
        ratios = seams.onset_ratio, seams.failure_ratio
        self.steps.append(
            Step(load, travel, work, dissipated, seams.crack_growth, *ratios, self.analysis.ends(state), indices)
        )
        self.peak, self._seams = number if is_peak else self.peak, seams
        self.states[number] = state
        if number // self._stride >= _MOST_KEPT:
            self._stride *= 2
        self.states = {i: kept for i, kept in self.states.items() if i % self._stride == 0 or i in (self.peak, number)}
        self._progress(1 - 0.97**number)

    def stored_energy(self, number: int) -> float:
        """Since the cure, at a step that is kept. It counts the work that yielding adherends have taken up."""

        def total(state: State) -> float:
            model = self.analysis.model
            blocks = [block for block in (*model.solids, *model.connectors) if block not in self._without_potential]
            in_blocks = sum(b.law.energy(state.responses[b].strain) @ b.elements.weights for b in blocks)
            return float(in_blocks) + self._seams_of(state).stored_energy

        return (total(self.states[number]) - total(self._cured) + self._path_work[number]) / self._share
