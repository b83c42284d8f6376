"""One method's search for a size. It follows the load cases that govern, and judges all of them at its answer."""

from collections.abc import Sequence
from dataclasses import dataclass

from jointfem.case import Case
from jointfem.errors import InputError
from jointfem.margins import NO_ANSWER, PASSES, Row
from jointfem.studies.margins.reserve import Searches
from jointfem.studies.sizing.search import first_passing
from jointfem.studies.sizing.variable import Variable
from jointfem.studies.sweeps.job import INVALID

_FEW_LOAD_CASES = 30  # So many are all judged at the start too, as the theory may have missed the one that governs.


@dataclass(frozen=True)
class Trial:
    """The governing `row` at one value. A value that makes no valid joint has neither that nor a `case`."""

    value: float
    case: Case | None
    row: Row | None
    fault: str = ""

    @property
    def reserve(self) -> float:
        return (self.row and self.row["reserve_factor"]) or 0.0

    @property
    def reason(self) -> str:
        """Why it has no answer."""
        return self.row["reason"] if self.row else self.fault

    @property
    def is_invalid(self) -> bool:
        return self.row is None or self.row["status"] == INVALID


class Trials:
    """`governing` holds the numbers of the load cases that are followed. A `guide` skips those it cannot judge."""

    def __init__(self, case: Case, variable: Variable, searches: Searches, *, guide: bool = False) -> None:
        self.case, self.variable, self.searches, self._guide = case, variable, searches, guide
        self.governing: set[int] = set()
        self.tried: list[Trial] = []
        self.answer: Trial | None = None
        self._trials: dict[float, Trial] = {}

    def _judge(self, values: Sequence[float], numbers: set[int] | None) -> list[Trial]:
        trials, cases = {}, {}
        for value in values:
            try:
                cases[value] = self.case.replace(self.variable.changes(value))
            except InputError as error:
                trials[value] = Trial(value, None, None, str(error))
        tables = self.searches.rows(list(cases.values()), numbers and sorted(numbers))
        for (value, case), rows in zip(cases.items(), tables, strict=True):
            judged = [row for row in rows if row["verdict"] != NO_ANSWER] if self._guide else rows
            trials[value] = Trial(value, case, (judged or rows)[0])
        return [trials[value] for value in values]

    def in_every_load_case(self, value: float) -> Trial:
        return self._judge([value], None)[0]

    def _reserves(self, values: Sequence[float]) -> list[float]:
        trials = self._judge(values, self.governing)
        self._trials |= zip(values, trials, strict=True)
        return [trial.reserve for trial in trials]

    def _choose_governing(self, start: float | None) -> None:
        """At the first valid value: one that the search will try anyway, near the start or the middle."""
        scale = self.variable.scale
        values = sorted(scale.grid(), key=lambda value: abs(scale.position(value) - 0.5))
        trials = map(self.in_every_load_case, values if start is None else [scale.beyond(start, +1), *values])
        self.governing.add(next((trial.row["number"] for trial in trials if trial.row), 1))

    def search(self, start: float | None = None) -> None:
        """Sets `tried`, and `answer` if a value passes."""
        if not self.governing or len(self.case.load_cases or ()) <= _FEW_LOAD_CASES:
            self._choose_governing(start)
        while True:
            start, reserves = first_passing(self._reserves, self.variable.scale, start)
            self.tried = [self._trials[value] for value in reserves]
            if not any(trial.row for trial in self.tried):
                return
            trial = self.in_every_load_case(self.best.value if start is None else start)
            assert trial.row is not None
            if trial.row["verdict"] == PASSES or trial.row["number"] in self.governing:
                self.answer = None if start is None else trial
                self.tried = [trial if each.value == trial.value else each for each in self.tried]
                return
            self.governing.add(trial.row["number"])

    @property
    def best(self) -> Trial:
        """Of the valid joints within 0.5% of the highest reserve, the first."""
        highest = max(trial.reserve for trial in self.tried)
        return next(trial for trial in self.tried if trial.reserve >= 0.995 * highest and trial.row)

    def rows(self) -> list[Row]:
        rows = []
        for trial in self.tried:
            row = trial.row or {}
            figures = {key: row.get(key) for key in ("reserve_factor", "failure_mode", "failure_load")}
            named = {"method": self.searches.method, "value": self.variable.shown(trial.value), **figures}
            rows.append(named | {"load_case": row.get("name"), "reason": " ".join(trial.reason.split())})
        return rows
