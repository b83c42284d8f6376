"""Along the load path, in steps as long as will converge, and the test of its stability."""

import math
import time
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from jointfem.arrays import Floats
from jointfem.process_state import one_blas_thread
from jointfem.solver.assembly import Assembly, ByBlock, LoadLevel, State
from jointfem.solver.collapse import has_necked, is_folding
from jointfem.solver.iteration import TOLERANCE, Iteration, StepFailed, tangent_moduli
from jointfem.solver.model import Model
from jointfem.solver.stiffness import Stiffness

LIMIT_RESOLUTION = 0.004
"""A limit load is found to this share of itself."""
MOST_STEPS = 200
BUCKLING, COLLAPSE, STALL = "buckling", "collapse", "stall"
_FLOW_STEPS = 10  # From no load to the whole of it.
_NEAR_BUCKLING = 0.1
_LEVEL = 0.05  # d ln(load) / d ln(displacement), at which the load has levelled off.


class NoEquilibrium(Exception):
    """No stable equilibrium was found beyond `last`, which followed `before`. `LoadPath.cause` says why."""

    def __init__(self, before: State, last: State, failure: StepFailed) -> None:
        self.before, self.last, self.failure = before, last, failure


class LoadPath:
    """The solver. States are immutable, so a search may go on from any of them. `seconds` is its time so far."""

    def __init__(self, model: Model) -> None:
        started = time.perf_counter()
        self.model = model
        self.assembly = Assembly(model)
        self.stiffness = Stiffness(self.assembly)
        self.iteration = Iteration(self.assembly, self.stiffness)
        self.rest = self.assembly.rest
        self.seconds = time.perf_counter() - started

    def unloaded(self) -> State:
        """The state of `rest`, with its blocks' responses."""
        return self.assembly.evaluate(self.rest.level, self.rest.unknowns, self.rest)

    def motion(self, state: State, number: int) -> tuple[float, float]:
        """The displacement of one of the model's motions, and the force that drives it."""
        force = self.model.motions[number].shape.ravel() @ state.forces[:-1]
        return float(state.unknowns[self.assembly.nodal + number]), float(force)

    def between(self, start: State, goal: LoadLevel, share: float) -> LoadLevel:
        """The level at this share of the way from `start` to `goal`."""

        def part(first: float, last: float) -> float:
            return last if share == 1 else first + share * (last - first)

        level = start.level
        prescribed = {motion: part(self.motion(start, motion)[0], end) for motion, end in goal.prescribed.items()}
        unloads = (goal.load - level.load) * level.load < 0
        earlier_force = self.assembly.force_scale(start) if unloads else level.earlier_force
        return LoadLevel(part(level.thermal, goal.thermal), part(level.load, goal.load), prescribed, earlier_force)

    def _fewest_steps(self, start: LoadLevel, goal: LoadLevel) -> int:
        """Flow theory is integrated step by step; one long step would give deformation theory."""
        if not self.model.flows:
            return 1
        load_share = abs(goal.load - start.load) / (max(abs(start.load), abs(goal.load)) or 1.0)
        heat_share = abs(goal.thermal - start.thermal) * bool(self.model.temperature_change)
        return max(math.ceil(_FLOW_STEPS * (load_share + heat_share / 2) - 1e-6), 1)

    def _step(self, start: State, level: LoadLevel, guess: Floats | None = None) -> State:
        started = time.perf_counter()
        try:
            # The dense products are too small for threads to pay. Trial states may hold NaN, and are checked.
            with one_blas_thread(), np.errstate(all="ignore"):
                return self.iteration.step(start, level, guess)
        finally:
            self.seconds += time.perf_counter() - started

    def steps(self, start: State, goal: LoadLevel, longest: float = 1.0, cutbacks: int = MOST_STEPS) -> Iterator[State]:
        """Each equilibrium on the way to `goal`, in steps of at most `longest` of the way. Raises NoEquilibrium."""
        before = state = start
        longest = min(longest, 1 / self._fewest_steps(start.level, goal))
        done, increment = 0.0, longest
        latest, just_cut_back = StepFailed(), False
        rise = goal.load - start.level.load
        earlier_load = max(start.level.load / rise, 0.0) if rise else 0.0  # In units of this way, like `done`.
        for _ in range(MOST_STEPS):
            share = 1.0 if done + increment > 1 - 1e-9 else done + increment
            try:
                before, state = state, self._step(state, self.between(start, goal, share))
            except StepFailed as failure:
                latest, just_cut_back = failure, True
                increment = (share - done) / (2 if done else 3)
                cutbacks -= 1
                if cutbacks < 0 or increment < max(LIMIT_RESOLUTION * (earlier_load + done) / 2, 1e-7):
                    break
                continue
            done = share
            yield state
            if done == 1:
                return
            if not just_cut_back:
                increment = min(2 * increment, longest)
            just_cut_back = False
        raise NoEquilibrium(before, state, latest)

    def advance(self, start: State, goal: LoadLevel, cutbacks: int = MOST_STEPS, guess: Floats | None = None) -> State:
        """The equilibrium at `goal`. Any `guess` of its unknowns is tried first. Raises NoEquilibrium."""
        if guess is not None and self.model.analysis.method == "auto" and self._fewest_steps(start.level, goal) == 1:
            with suppress(StepFailed):
                return self._step(start, self.between(start, goal, 1.0), guess)
        return deque(self.steps(start, goal, cutbacks=cutbacks), maxlen=1).pop()

    def is_balanced(self, state: State) -> bool:
        return self.assembly.relative_residual(state) <= TOLERANCE

    def polished(self, state: State) -> State:
        """A rough equilibrium taken on to the full tolerance; or left as it is, if that fails."""
        if self.is_balanced(state):
            return state
        was_rough, self.iteration.is_rough = self.iteration.is_rough, False
        try:
            return replace(self._step(state, state.level, state.unknowns), last_rise=state.last_rise)
        except StepFailed:
            return state
        finally:
            self.iteration.is_rough = was_rough

    def cause(self, end: NoEquilibrium, compressed: bool) -> str:
        """Why the path ended, from the evidence at its last equilibrium. Without any, the solver has stalled."""
        folding = is_folding(self.model, end.last)
        unstable = end.failure.unstable and not folding
        if compressed and not folding and ((unstable and not self.model.yields) or self._near_buckling(end.last)):
            return BUCKLING
        flowed = end.failure.flowed or has_necked(self.model, end.last) or self._levelled_off(end.before, end.last)
        return COLLAPSE if unstable or flowed else STALL

    def _near_buckling(self, state: State) -> bool:
        """Whether a tenth more of the stresses' geometric stiffness would leave the tangent not positive definite."""
        if not (self.model.analysis.large_rotation and state.responses):
            return False
        extra = {block: _NEAR_BUCKLING * response.stress for block, response in state.responses.items()}
        return not self.stiffness.factor(tangent_moduli(state), state.level, None, extra)

    def _levelled_off(self, before: State, last: State) -> bool:
        """Whether the last step's displacement grew out of all proportion to its load. It is measured by the work."""
        rise = last.level.load - before.level.load
        if not before.level.load * rise > 0 or last.level.prescribed:
            return False
        work_before, work = (last.forces[:-1] @ state.unknowns[: self.assembly.nodal] for state in (before, last))
        return bool(rise / last.level.load < _LEVEL * (1 - work_before / work))

    def _linear_stresses(self, level: LoadLevel) -> ByBlock:
        """Those of the elastic, small-strain body."""
        assembly, at_rest = self.assembly, self.rest.unknowns
        self.stiffness.factor(assembly.elastic_moduli, level, None)
        stresses, gradients = assembly.elastic_stresses(at_rest, level), assembly.gradients(at_rest)
        held = {block: block.small_kinematics(gradients[block]).conjugate(stresses[block]) for block in stresses}
        residual = assembly.residual(level, at_rest, assembly.nodal_forces(held))
        return assembly.elastic_stresses(self.stiffness.solve(residual, np.array([*level.prescribed.values()])), level)

    def buckling_share(self, state: State) -> float | None:
        """Classical buckling: the least share, to 1%, at which K + share K_geometric is not positive definite.

        None if the body stays stable. A large-rotation state has already bent away from its load, so the stresses of a
        linear solve stand in for its own.
        """
        if self.model.analysis.large_rotation:
            moduli = self.assembly.elastic_moduli
            stresses = self._linear_stresses(state.level)
        else:
            moduli = tangent_moduli(state)
            stresses = {block: response.stress for block, response in state.responses.items()}

        def stable(share: float) -> bool:
            prestress = {block: share * stress for block, stress in stresses.items()}
            return self.stiffness.factor(moduli, state.level, None, prestress)

        if stable(1.0):
            return None
        low, high = 0.25, 1.0
        while low > 1e-9 and not stable(low):
            low, high = low / 4, low
        while high > 1.01 * low:
            middle = math.sqrt(low * high)
            low, high = (middle, high) if stable(middle) else (low, middle)
        return (low + high) / 2
