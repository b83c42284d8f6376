"""From a model to a solution: what the analysis of a joint and that of a user's own mesh share."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import Any

import numpy as np

from jointfem.analysis.solution import FINITE_ELEMENT, Solution, make_summary
from jointfem.bondline import Bondline
from jointfem.case import Document
from jointfem.errors import NoSolution
from jointfem.fields import Fields
from jointfem.laws.isotropic import LARGEST_SHEAR
from jointfem.recovery.cracks.release import CrackTips, Release
from jointfem.recovery.nodal import NodalResults
from jointfem.recovery.points import RecoveryPoints
from jointfem.recovery.solution_warnings import UnloadingCheck, range_warnings
from jointfem.solver import BUCKLING, STALL, LoadLevel, LoadPath, Model, NoEquilibrium, State
from jointfem.solver.collapse import shear_strains

Progress = Callable[[float], None]


class FiniteElementAnalysis(ABC):
    """The temperature change comes first, and then all the loads grow together."""

    subject: str  # What messages call the model.

    def __init__(self, case: Document, model: Model, has_loads: bool) -> None:
        self.case, self.model, self._has_loads = case, model, has_loads
        self.path = LoadPath(model)
        self.unloading = UnloadingCheck(model)

    @abstractmethod
    def read(self, state: State) -> "Reading":
        """What is reported of one state."""

    def _prescribed(self, share: float, cured: State) -> dict[int, float]:
        """The displacements given to the model's motions at this share of the load, which starts from `cured`."""
        return {}

    @abstractmethod
    def _last_stable(self, state: State, shares: str) -> tuple[str, float]:
        """The end of the message that there is no solution, and its `last_load`."""

    @abstractmethod
    def input_warnings(self) -> Iterable[str]:
        """Doubts about the case itself."""

    @property
    def compressed(self) -> bool:
        """Whether the loads can buckle it."""
        return True

    def _fewest_steps(self) -> int:
        return 1

    @cached_property
    def points(self) -> RecoveryPoints:
        return RecoveryPoints(self.model)

    @cached_property
    def tips(self) -> CrackTips:
        return CrackTips(self.path.assembly)

    def _stages(self) -> list[tuple[float, float]]:
        """The shares of the temperature change and of the load at which the history is recorded."""
        steps = self.case.analysis.load_steps
        shares = [step / steps for step in range(1, steps + 1)]
        if not self._has_loads:
            return [(share, 0.0) for share in shares]
        # A stop after the cure shows whether the load then undoes its plastic strain.
        if self.model.temperature_change and (steps > 1 or not self.path.assembly.linear):
            shares.insert(0, 0.0)
        return [(1.0, share) for share in shares]

    def states(self, progress: Progress | None = None) -> Iterator[State]:
        """The equilibrium at each stage; the last is the answer. Raises NoEquilibrium."""
        state = cured = self.path.rest
        stages = self._stages()
        for thermal, load in stages:
            level = LoadLevel(thermal, load, self._prescribed(load, cured))
            longest = min(1.0, len(stages) / self._fewest_steps()) if load else 1.0
            for state in self.path.steps(state, level, longest):  # noqa: B020
                self.unloading.record(state)
                if progress:
                    progress(state.level.load if self._has_loads else state.level.thermal)
            if not load:
                cured = state
            yield state

    def solve(self, progress: Progress | None = None) -> Solution:
        try:
            return self.solution(list(self.states(progress)))
        except NoEquilibrium as end:
            raise self.no_solution(end) from None

    def no_solution(self, end: NoEquilibrium) -> NoSolution:
        cause = self.path.cause(end, self.compressed)
        shares = f"{end.last.level.load:.1%} of the load"
        if self.model.temperature_change and end.last.level.thermal < 1:
            shares += f" and {end.last.level.thermal:.1%} of the temperature change"
        reached, last_load = self._last_stable(end.last, shares)
        verdict = f"the {self.subject} {'buckles' if cause == BUCKLING else 'collapses'}"
        message = f"no solution: {self.stall(end.last) if cause == STALL else verdict}. The last stable {reached}"
        return NoSolution(message, last_load)._doubting(self.input_warnings())

    def stall(self, last: State) -> str:
        """What to say when the solver stops with no sign of a limit."""
        if self.model.analysis.method == "initial-strain":
            return 'the initial-strain iteration does not converge; try analysis.method = "auto"'
        words = "the solver stalled with no sign of buckling or collapse"
        strain = shear_strains(self.model, last) if self.model.analysis.large_rotation and last.responses else None
        if strain is None or strain.max() < LARGEST_SHEAR / 2:
            return f"{words}, so the {self.subject} may carry more"
        x, y = self.model.integration_points.reshape(2, -1)[:, strain.argmax()]
        return (
            f"{words}. Its elements are distorted at x = {x:.4g}, y = {y:.4g}, where a shear strain of "
            f"{strain.max():.2g} suggests tearing; analysis.large_rotation = false follows larger strains"
        )

    def buckling_warning(self, state: State, load_at: Callable[[float], str] = lambda share: "") -> Iterator[str]:
        if share := self.path.buckling_share(state):
            large = self.model.analysis.large_rotation
            answer = "a post-buckled shape" if large else "an unstable equilibrium, as large_rotation is off"
            when = f"{share:.0%} of the load applied{load_at(share)}"
            yield f"the {self.subject} has buckled at {when}. This answer is {answer}"

    def solution(self, states: list[State]) -> Solution:
        """The solution at the last state, with a history if the case asks for one."""
        case, path, answer = self.case, self.path, self.read(states[-1])
        figures = {
            "iterations": len(path.iteration.residuals),
            "factorisations": path.stiffness.factorisations,
            "dofs": path.assembly.nodal,
            **answer.figures(),
        }
        if self.model.mesh.crack:
            figures["cracks"] = [release.figures() for release in answer.releases if release.domain.tip.bond == 0]
        if case.analysis.free_width:
            figures["width_strain"] = path.assembly.width_strain(answer.state.unknowns)
        figures["seconds"] = {"solve": path.seconds}
        figures["residuals"] = list(path.iteration.residuals)
        figures["regions"] = [region.name for region in self.model.mesh.regions]
        summary = make_summary(case, FINITE_ELEMENT, answer.bondline, answer.warnings(), **figures)
        if case.analysis.load_steps == 1:
            return Solution(case, summary, answer.bondline, answer.fields(), _mesh=self.model.mesh)
        steps = [*map(self.read, [path.unloaded(), *states[:-1]]), answer]
        rows = [step.history_row() for step in steps]
        history = {name: np.array([row[name] for row in rows]) for name in rows[0]}
        series = tuple(step.fields() for step in steps)
        return Solution(case, summary, answer.bondline, series[-1], history, series, self.model.mesh)


class Reading(ABC):
    """What is reported of one state. Each kind of analysis adds its own figures and warnings."""

    def __init__(self, analysis: FiniteElementAnalysis, state: State) -> None:
        self.analysis, self.state = analysis, state
        self.nodal = NodalResults(analysis.points, analysis.path.assembly, state)

    @property
    def bondline(self) -> Bondline | None:
        return None

    @cached_property
    def releases(self) -> list[Release]:
        """At the cracks' tips, in order of x."""
        return self.analysis.tips.releases(self.state)

    def fields(self) -> Fields:
        return self.nodal.fields()

    @abstractmethod
    def figures(self) -> dict[str, Any]:
        """For the summary."""

    def history_row(self) -> dict[str, float]:
        level = self.state.level
        row = {"load_share": level.load, "temperature_change": level.thermal * self.nodal.model.temperature_change}
        return row | ({"G": max(release.G for release in self.releases)} if self.releases else {})

    def warnings(self) -> Iterator[str]:
        yield from range_warnings(self.nodal, self.analysis.case._unit_system.stress)
        yield from self.analysis.unloading.warnings()
        yield from self.analysis.tips.warnings()
