"""From a model to a solution: what the analysis of a joint and that of a user's own mesh share."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from jointfem.analysis.solution import FINITE_ELEMENT, Solution, make_summary
from jointfem.bondline import Bondline
from jointfem.case import Document
from jointfem.compiled import kernels
from jointfem.errors import NoSolution
from jointfem.fields import Fields
from jointfem.laws.isotropic import LARGEST_SHEAR, VonMises
from jointfem.recovery.bonds import COARSE_FOR_STRESSES
from jointfem.recovery.cracks.release import CrackTips, Release
from jointfem.recovery.nodal import NodalResults
from jointfem.recovery.points import RecoveryPoints
from jointfem.recovery.solution_warnings import UnloadingCheck, compression_ratios, range_warnings
from jointfem.solver import BUCKLING, MOST_STEPS, STALL, LoadLevel, LoadPath, Model, NoEquilibrium, State
from jointfem.solver.collapse import shear_strains

Progress = Callable[[float], None]


class FiniteElementAnalysis(ABC):
    """The temperature change comes first, and then all the loads go together through their sequence."""

    subject: str  # What messages call the model.

    def __init__(self, case: Document, model: Model, has_loads: bool) -> None:
        self.case, self.model, self._has_loads = case, model, has_loads
        self.path = LoadPath(model)
        self.unloading = UnloadingCheck(model)

    @abstractmethod
    def read(self, state: State) -> "Reading":
        """What is reported of one state."""

    def _prescribed(self, multiple: float | None) -> dict[int, float]:
        """The displacements given to the model's motions at this multiple of the loads; None is the cure."""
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

    def _legs(self) -> list[tuple[LoadLevel, int]]:
        """The end of each leg of the load path, and the number of stages on it at which the history is recorded."""
        stages, cure = self.case.analysis.load_steps, LoadLevel(1.0, 0.0, self._prescribed(None))
        if not self._has_loads:
            return [(cure, stages)]
        legs = [
            (LoadLevel(1.0, multiple, self._prescribed(multiple)), stages) for multiple in self.case.load._multiples
        ]
        # A stop after the cure shows whether the load then undoes its plastic strain.
        if self.model.temperature_change and (self._keeps_history or not self.path.assembly.linear):
            legs.insert(0, (cure, 1))
        return legs

    @property
    def _keeps_history(self) -> bool:
        return self.case.analysis.load_steps * len(self.case.load._multiples) > 1

    def states(self, progress: Progress | None = None, cutbacks: int = MOST_STEPS) -> Iterator[State]:
        """The equilibrium at each stage; the last is the answer. Raises NoEquilibrium."""
        state, legs = self.path.rest, self._legs()
        for number, (goal, stages) in enumerate(legs):
            start = state
            rise = goal.load - start.level.load
            longest = min(1.0, stages / self._fewest_steps()) if rise else 1.0
            for stage in range(1, stages + 1):
                level = self.path.between(start, goal, stage / stages)
                for state in self.path.steps(state, level, longest, cutbacks):  # noqa: B020
                    self.unloading.record(state)
                    share = (state.level.load - start.level.load) / rise if rise else state.level.thermal
                    if progress:
                        progress((number + share) / len(legs))
                yield state
        self.path.stiffness.release()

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

    def _sequence_figures(self, states: list[State]) -> dict[str, Any]:
        """For the summary, from all the stages of a load sequence."""
        return {}

    def _earlier_warnings(self, states: list[State], known: list[str]) -> list[str]:
        """Those of a load sequence's highest and lowest loads, which the joint had to survive."""
        loads = [state.level.load for state in states]
        extremes = {load for load in (max(loads), min(loads)) if load and load in self.case.load._multiples}
        warnings = []
        for load, state in {state.level.load: state for state in states}.items():
            if load in extremes and state is not states[-1]:
                reading = self.read(state)
                new = [warning for warning in (*reading.failures(), *reading.warnings()) if warning not in known]
                warnings += [f"at {load:g} in load.sequence, {warning}" for warning in new]
        unloads = any((after - before) * before < 0 for before, after in pairwise(loads))
        if unloads and self.model.flows and self.model.mesh.tips:
            warnings.append("J holds only while the load rises, so it is in doubt after this load.sequence")
        if unloads and any(isinstance(law, VonMises) and law.yields and not law.flows for law in self.model.laws):
            warnings.append('deformation theory leaves no permanent set on unloading; set analysis.plasticity = "flow"')
        return warnings

    def solution(self, states: list[State]) -> Solution:
        """The solution at the last state, with a history if the case asks for one."""
        case, path, answer = self.case, self.path, self.read(states[-1])
        figures = {
            "iterations": len(path.iteration.residuals),
            "factorisations": path.stiffness.factorisations,
            "dofs": path.assembly.nodal,
            **answer.figures(),
            **self._sequence_figures(states),
        }
        if self.model.mesh.crack:
            figures["cracks"] = [release.figures() for release in answer.releases if release.domain.tip.bond == 0]
        if ratios := compression_ratios(self.model):
            figures["compression_ratios"] = ratios
        if case.analysis.free_width:
            figures["width_strain"] = path.assembly.width_strain(answer.state.unknowns)
        figures["seconds"] = {"solve": path.seconds}
        figures["compiled"] = bool(kernels())
        figures["residuals"] = list(path.iteration.residuals)
        figures["regions"] = [region.name for region in self.model.mesh.regions]
        warnings = list(answer.warnings())
        if abs(answer.state.level.load) < max(abs(state.level.load) for state in states):
            warnings = [warning for warning in warnings if not warning.startswith(COARSE_FOR_STRESSES)]
        warnings += self._earlier_warnings(states, warnings)
        summary = make_summary(case, FINITE_ELEMENT, answer.bondline, warnings, **figures)
        if not self._keeps_history:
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

    def failures(self) -> Iterator[str]:
        """Each limit that this state has passed."""
        for release in self.releases:
            if release.fracture and release.index > 1:
                yield f"the crack at x = {release.domain.centre[0]:.4g} grows: its index is {release.index:.3g}"

    def warnings(self) -> Iterator[str]:
        yield from range_warnings(self.nodal, self.analysis.case._unit_system.stress)
        yield from self.analysis.unloading.warnings()
        yield from self.analysis.tips.warnings()
