"""Along the load path, in steps as long as will converge."""

from collections.abc import Iterator
from functools import cache

import numpy as np
from threadpoolctl import ThreadpoolController

from jointfem.solver.assembly import Assembly
from jointfem.solver.equilibrium import Equilibrium, Level, State, StepFailed
from jointfem.solver.model import Model

_RESOLUTION = 0.004
"""A limit load is found to this share of itself."""
MOST_STEPS = 200


@cache
def _blas() -> ThreadpoolController:
    return ThreadpoolController()


class PathEnds(Exception):
    """No stable equilibrium was found beyond `last`; `unstable` says that the stiffness had been lost."""

    def __init__(self, last: State, unstable: bool) -> None:
        self.last, self.unstable = last, unstable


class LoadPath:
    """The solver. States are immutable, so a search may go on from any of them."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.assembly = Assembly(model)
        self.equilibrium = Equilibrium(self.assembly)
        zero = np.zeros(self.assembly.size)
        self.rest = State(Level(), zero, (), np.zeros(self.assembly.nodal + 1), zero)

    def motion(self, state: State, number: int) -> tuple[float, float]:
        """The displacement of one of the model's motions, and the force that drives it."""
        force = self.model.motions[number].shape.ravel() @ state.forces[:-1]
        return float(state.unknowns[self.assembly.nodal + number]), float(force)

    def _between(self, start: State, goal: Level, share: float) -> Level:
        def mix(a: float, b: float) -> float:
            return b if share == 1 else a + share * (b - a)

        held = {motion: mix(self.motion(start, motion)[0], value) for motion, value in goal.held.items()}
        return Level(mix(start.level.heat, goal.heat), mix(start.level.load, goal.load), held)

    def walk(self, start: State, goal: Level, longest: float = 1.0, cutbacks: int = MOST_STEPS) -> Iterator[State]:
        """Yield each equilibrium on the way to `goal`. No step is more than `longest` of the way."""
        state, done, stride, unstable, cut = start, 0.0, longest, False, False
        # How far `start` is from no load, in units of this walk.
        behind = start.level.load / (goal.load - start.level.load) if goal.load > start.level.load else 0.0
        for _ in range(MOST_STEPS):
            share = 1.0 if done + stride > 1 - 1e-9 else done + stride
            try:
                # The dense products are too small for threads to pay. Trial states may hold NaN, and are checked.
                with _blas().limit(limits=1, user_api="blas"), np.errstate(all="ignore"):
                    reached = self.equilibrium.step(state, self._between(start, goal, share))
            except StepFailed as failure:
                unstable, stride, cut = failure.unstable, (share - done) / (2 if done else 3), True
                cutbacks -= 1
                if cutbacks < 0 or stride < max(_RESOLUTION * (behind + done) / 2, 1e-7):
                    break
                continue
            state, done = reached, share
            yield state
            if done == 1:
                return
            stride, cut = stride if cut else min(2 * stride, longest), False
        raise PathEnds(state, unstable)

    def advance(self, start: State, goal: Level) -> State:
        for state in self.walk(start, goal):  # noqa: B007
            pass
        return state
