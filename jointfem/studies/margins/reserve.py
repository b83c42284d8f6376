"""The reserve factor of each load case: its failure load over its factored load."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from copy import copy
from typing import Any

from jointfem.analysis.solution import FINITE_ELEMENT, datasheet_figures
from jointfem.analysis.theory import meshless_methods
from jointfem.case import Case
from jointfem.case.settings import FORCES, LoadCase
from jointfem.margins import FAILS, NO_ANSWER, PASSES, Row
from jointfem.studies.margins.directions import (
    Demand,
    Direction,
    Directions,
    extreme_multiples,
    load_cases_of,
    without_load_cases,
)
from jointfem.studies.sweeps.job import OK, Job, Outcome
from jointfem.studies.sweeps.runner import Runner

Progress = Callable[[int, int], object]
JOURNAL = "searches.jsonl"
_NAMED = 3  # Load cases, in a warning that they share.
_SEQUENCE = "of a sequence only the highest load of each sign is judged, on a joint that has not been loaded before"


class Searches:
    """Failure loads by one method. `progress` is called with the numbers of searches done and asked for so far."""

    def __init__(self, runner: Runner, method: str, progress: Progress | None = None) -> None:
        self.method, self._runner = method, runner
        self._progress = progress or (lambda done, total: None)
        self._earlier = set(runner.outcomes)
        self._asked: set[str] = set()

    def by(self, method: str) -> "Searches":
        """Those by another method, which are counted with these."""
        other = copy(self)
        other.method = method
        return other

    @property
    def count(self) -> int:
        return len(self._asked)

    @property
    def reused(self) -> int:
        """How many were taken from the journal."""
        return len(self._asked & self._earlier)

    def _solve(self, jobs: Sequence[Job]) -> list[Outcome]:
        names = [job.fingerprint() for job in jobs]
        if not self._asked.issuperset(names):
            self._asked.update(names)
            done = len(self._asked & self._runner.outcomes.keys())
            self._progress(done, self.count)
            by_theory = all(job.method in meshless_methods() for job in jobs)
            with closing(self._runner.run(dict(zip(names, jobs, strict=True)), are_quick=by_theory)) as finished:
                for number, _ in enumerate(finished, done + 1):
                    self._progress(number, self.count)
        return [self._runner.outcomes[name] for name in names]

    def along(self, wanted: Sequence[tuple[Case, Direction]]) -> list[Outcome]:
        """The failure of each joint in a direction. The joints have no load cases."""
        distinct = {(id(case), direction): (case, direction) for case, direction in wanted}
        jobs = [Job(direction.applied_to(case), self.method, True, False) for case, direction in distinct.values()]
        outcomes = dict(zip(distinct, self._solve(jobs), strict=True))
        return [outcomes[id(case), direction] for case, direction in wanted]

    def _demands(self, joint: Case, loads: Sequence[LoadCase]) -> list[list[Demand | Outcome]]:
        """For each load case. An extension stands for the tension that it needs, or else for why none was found."""
        directions = Directions(joint)
        stages = [(i, load, multiple) for i, load in enumerate(loads) for multiple in extreme_multiples(load)]
        stretched = [(i, load, multiple) for i, load, multiple in stages if load.extension is not None]
        jobs = [Job(_extended(joint, load, multiple), FINITE_ELEMENT, False) for _, load, multiple in stretched]
        runs = {(i, multiple): run for (i, _, multiple), run in zip(stretched, self._solve(jobs), strict=True)}
        demands: list[list[Demand | Outcome]] = [[] for _ in loads]
        for i, load, multiple in stages:
            forces = {name: load.factor * multiple * (getattr(load, name) or 0.0) for name in FORCES}
            run = runs.get((i, multiple))
            if run and run["status"] != OK:
                demands[i].append(run)
                continue
            if run:  # Past its peak a bonded joint carries less, and its tension would understate the demand.
                overload = 1.0 if joint._is_bolted else max(run.get("highest_index", 0.0), 1.0)
                forces["tension"] = load.factor * run["tension"] * overload
            demands[i].append(directions.demand(forces, directions.conditions(load)))
        return demands

    def rows(self, cases: Sequence[Case], numbers: Iterable[int] | None = None) -> list[list[Row]]:
        """For each case, the rows of its load cases with these numbers, or of all; the lowest reserve is first."""
        tables = []
        for case in cases:
            every = dict(enumerate(load_cases_of(case), 1))
            loads = every if numbers is None else {number: every[number] for number in numbers}
            joint = without_load_cases(case)
            tables.append((joint, loads, self._demands(joint, list(loads.values()))))
        wanted = [
            (joint, demand.direction)
            for joint, _, demands in tables
            for stages in demands
            for demand in stages
            if isinstance(demand, Demand)
        ]
        outcomes = iter(self.along(wanted))
        found = []
        for joint, loads, demands in tables:
            rows = []
            for (number, load), stages in zip(loads.items(), demands, strict=True):
                judged = [(each, next(outcomes)) if isinstance(each, Demand) else (None, each) for each in stages]
                rows.append(min((_row(joint, number, load, *pair) for pair in judged), key=severity))
            found.append(sorted(rows, key=severity))
        return found


def _extended(joint: Case, load: LoadCase, multiple: float) -> Case:
    keys = load.model_dump(exclude={"name", "factor", "sequence"}, exclude_none=True)
    keys |= {name: multiple * keys[name] for name in (*FORCES, "extension") if name in keys}
    return joint.replace({"load": keys})


def severity(row: Row) -> tuple[int, float]:
    """Failures come first, and then the load cases without an answer."""
    return (FAILS, NO_ANSWER, PASSES).index(row["verdict"]), row["reserve_factor"] or 0.0


def _row(joint: Case, number: int, load: LoadCase, demand: Demand | None, outcome: Outcome) -> Row:
    forces = {name: share * demand.size + 0.0 for name, share in demand.direction.forces} if demand else {}
    searched = demand.direction.searched if demand else None
    answer: dict[str, Any] = dict.fromkeys(("failure_load", "failure_mode", "reserve_factor", "margin"))
    answer["verdict"], mean_shear = NO_ANSWER, None
    if demand and outcome["status"] == OK:
        strength = abs(outcome["usable_load"])
        reserve = strength / demand.size if demand.size else math.inf if strength else 0.0
        answer |= {"failure_load": outcome["usable_load"], "failure_mode": outcome["usable_mode"]}
        answer |= {"reserve_factor": reserve, "margin": reserve - 1, "verdict": PASSES if reserve >= 1 else FAILS}
        shares = dict(demand.direction.forces)
        at_failure = (strength * shares.get(name, 0.0) for name in ("tension", "in_plane_shear"))
        mean_shear = datasheet_figures(joint, *at_failure).get("mean_shear_stress")
    row = {"name": load.name, **answer, "searched_load": searched, "factored_load": forces.get(searched or "")}
    if width := joint.joint.width:
        row |= {f"total_{key}": row[key] and row[key] * width for key in ("failure_load", "factored_load")}
    is_the_models = outcome.get("usable_load") == outcome.get("failure_load")
    first_yield = outcome.get("first_yield_load")
    yields_first = first_yield is not None and abs(first_yield) <= abs(outcome["usable_load"])
    return row | {
        "mean_shear_stress": mean_shear,
        "failure_x": outcome.get("failure_x") if is_the_models else None,
        "first_yield_load": first_yield if yields_first else None,
        "number": number,
        "factor": load.factor,
        **{f"factored_{name}": forces.get(name, 0.0) for name in FORCES},
        "temperature_change": float(load.temperature_change),
        "environment": load.environment,
        "status": outcome["status"],
        "reason": outcome["reason"],
        "warnings": " | ".join([*outcome["warnings"], *([_SEQUENCE] if load.sequence else [])]),
    }


def shared_warnings(rows: Sequence[Row]) -> list[str]:
    """Each kind of warning once, with the figures of the first row that has it."""
    kinds: dict[str, list[tuple[str, str]]] = {}
    for row in rows:
        reasons = [f"no answer: {row['reason']}"] if row["reason"] else []
        for text in [*reasons, *filter(None, row["warnings"].split(" | "))]:
            kinds.setdefault(re.sub(r"[-+]?\d[\d.,e+-]*", "", text), []).append((f"'{row['name']}'", text))
    warnings = []
    for found in kinds.values():
        names, texts = zip(*found, strict=True)
        if len(set(texts)) > 1:
            warnings.append(f"{names[0]}: {texts[0]} (margins.csv has the figures for {_some(names[1:])})")
        else:
            warnings.append(texts[0] if len(names) >= len(rows) else f"{_some(names)}: {texts[0]}")
    return warnings


def _some(names: Sequence[str]) -> str:
    return ", ".join(names[:_NAMED]) + (f" and {len(names) - _NAMED:,} more" if names[_NAMED:] else "")
