"""The least value of a key at which a joint passes every load case."""

import math
from collections.abc import Iterable, Sequence
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from jointfem.analysis.solution import FINITE_ELEMENT
from jointfem.case import AnyCase, Case
from jointfem.errors import InputError, NoSolution, announce, announcing_doubts
from jointfem.margins import FASTENERS, STEPS, Row, SizingRecord
from jointfem.results.margins import Sizing, save_failed_sizing
from jointfem.studies.margins.check import loaded_case, margins_of
from jointfem.studies.margins.directions import highest_loads, without_load_cases
from jointfem.studies.margins.envelope import conditions_label, envelope_axes
from jointfem.studies.margins.load_table import LoadTable
from jointfem.studies.margins.reserve import JOURNAL, Progress, Searches, shared_warnings
from jointfem.studies.sizing import advice
from jointfem.studies.sizing.lightest import MOST_ROWS, USUAL_ROWS, lightest
from jointfem.studies.sizing.steps import MOST_STEPS, Design, StepDesigner
from jointfem.studies.sizing.trials import Trials
from jointfem.studies.sizing.variable import Variable, numbers_of, variable_of
from jointfem.studies.strength.search import method_name
from jointfem.studies.sweeps.runner import Runner, check_workers
from jointfem.theories import METHODS
from jointfem.theories.hart_smith.rules import Rule, hand_rules, rule_inputs
from jointfem.theories.hart_smith.theory import HartSmith

_MOST_CONDITIONS = 100
_MOST_CLIMBS, _A_GAIN = 5, 1.02


def hand_rule_rows(case: Case) -> list[Row]:
    """Each rule where it is hardest to meet: under the highest tension, compression or shear of some conditions."""
    if case.fasteners:
        return []
    joint, worst = without_load_cases(case), dict[str, tuple[Rule, Row]]()
    for load in highest_loads(case)[:_MOST_CONDITIONS]:
        force = math.copysign(load.resultant, getattr(load, load.larger))
        kind = "in-plane shear" if load.larger != "tension" else "compression" if force < 0 else "tension"
        where = ", ".join(filter(None, [kind, conditions_label(joint, load.conditions)]))
        loaded = joint.replace({"load": {load.larger: force, **dict(load.conditions)}})
        if not (inputs := rule_inputs(loaded)):
            continue
        used = {"conditions": where, "adherend_strength": inputs.adherend_strength}
        used |= {"tau_p": inputs.adhesive.tau_p, "shear_modulus": inputs.adhesive.modulus}
        for rule in hand_rules(loaded, inputs):
            if rule.name not in worst or rule.spare < worst[rule.name][0].spare:
                worst[rule.name] = rule, used
    return [
        {"rule": rule.name, "formula": rule.formula, "bound": "at most" if rule.is_most else "at least"}
        | {"limit": rule.limit, "provided": rule.provided, "unit": rule.unit, "met": rule.spare >= 1 - 1e-9}
        | used
        for rule, used in worst.values()
    ]


def _searched(case: Case, variable: Variable, searches: Searches) -> tuple[Trials, Trials | None]:
    """By the method, and by the theory from whose answer it starts."""
    trials, guide, start = Trials(case, variable, searches), None, None
    if searches.method not in METHODS and not case.fasteners:
        guide = Trials(case, variable, searches.by(HartSmith.name), guide=True)
        guide.search()
        if any(trial.reserve for trial in guide.tried):
            trials.governing, start = set(guide.governing), guide.answer.value if guide.answer else None
        else:
            guide = None
    trials.search(start)
    if all(trial.is_invalid for trial in trials.tried):
        reason = next((trial for trial in trials.tried if trial.row), trials.tried[0]).reason
        raise InputError(f"{reason}\nNor can any other value of {variable.label} that was tried be judged")
    return trials, guide


def _counts(case: Case, key: str, values: object, things: str, most: int) -> Sequence[int] | None:
    if values is None:
        return None
    is_one = isinstance(values, int) or (isinstance(values, str) and values.strip().isdecimal())
    found = [int(str(values)[:9])] if is_one else numbers_of(case, key, values, [])
    if not all(isinstance(count, int | float) and count in range(1, most + 1) for count in found):
        raise InputError(f"{key} takes the number of {things}, from 1 to {most}, as in 4 or 3:8")
    return range(int(found[0]), int(found[1]) + 1) if isinstance(found, tuple) else sorted(map(int, found))


def _climbed(designer: StepDesigner, design: Design, counts: Sequence[int], trials: Trials) -> Design:
    """For a design that passes at no length: the best of its variants by the method itself, and the best of theirs."""
    reserve, length = trials.best.reserve, min(advice.limiting_trial(trials).value, 2 * trials.best.value)
    for _ in range(_MOST_CLIMBS):
        cases = {}
        for variant in designer.variants(design, counts):
            with suppress(InputError):
                cases[variant] = trials.case.replace({STEPS: designer.steps(variant, length)})
        tables = trials.searches.rows(list(cases.values()), sorted(trials.governing))
        reserves = {variant: rows[0]["reserve_factor"] or 0.0 for variant, rows in zip(cases, tables, strict=True)}
        if max(reserves.values(), default=0.0) < _A_GAIN * reserve:
            break
        design, reserve = max(reserves.items(), key=lambda pair: pair[1])
        if reserve >= _A_GAIN:
            break
    return design


def _designed(case: Case, values: object, searches: Searches, warnings: list[str]) -> tuple[Trials, Trials | None]:
    """As `_searched`, for the length of a stepped lap whose steps are chosen too."""
    asked, designer = _counts(case, STEPS, values, "steps", MOST_STEPS), StepDesigner(case, warnings)
    counts = designer.counts(asked)
    design = designer.best(counts)
    trials, guide = _searched(case, designer.variable(design), searches)
    if not trials.answer and trials.best.reserve and (better := _climbed(designer, design, counts, trials)) != design:
        design, (trials, guide) = better, _searched(case, designer.variable(better), searches)
    warnings += designer.warnings(design)
    return trials, guide


def _record(key: str, trials: Trials, guide: Trials | None, warnings: list[str]) -> tuple[Case, SizingRecord]:
    """The joint that passes, or else the best; and what was found."""
    variable = trials.variable
    warnings += advice.search_warnings(trials)
    trial, sized, helpful = trials.answer, {}, []
    if trial:
        finding = advice.what_sets_it(trials)
        sized = variable.changes(trial.value) if key == STEPS else {}
        sized = sized or dict.fromkeys(variable.keys, variable.shown(trial.value))
    else:
        trial = advice.limiting_trial(trials)
        helpful = [] if trial.reason else advice.remedies(trials, trial)
        finding = advice.what_limits_it(trials, trial, helpful)
        warnings += shared_warnings([trial.row]) if trial.row and not trial.reason else []
    assert trial.case is not None
    rows = [*trials.rows(), *(guide.rows() if guide else ())]
    theory_value = variable.shown(guide.answer.value) if guide and guide.answer else None
    rules = hand_rule_rows(trial.case)
    record = SizingRecord(sized, finding, variable.label, variable.unit, rows, rules, theory_value, helpful)
    return trial.case, record


def size(
    case: AnyCase,
    key: str,
    values: str | tuple[Any, Any] | Iterable[Any] | int | None = None,
    *,
    cases: LoadTable | None = None,
    method: str = FINITE_ELEMENT,
    greatest: bool = False,
    folder: str | Path | None = None,
    report: bool = True,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Sizing:
    """Find the least value of a key at which every reserve factor reaches 1.

    Args:
        case: A joint. Its `load_cases` are judged, or if it has none, its `load`.
        key: A dotted key, or several joined by commas. "joint.steps" designs the steps of a stepped lap, and
            "fasteners" the lightest bolted joint.
        values: A range as a tuple, (5, 100); a list of choices, which need not be numbers; or text such as
            "5:100", "0.2:4:0.05 in" or "1,1.2,1.6". For a design, the numbers of steps or rows that are allowed.
        greatest: Find the greatest value instead, as of a disbond's length.
        cases, method, folder, report, workers, scheduler: As for `check`.
        progress: Called with the numbers of searches done and asked for so far.

    Raises:
        NoSolution: No value passes. The message says what limits the joint, and what would help.

    Example:
        >>> found = jf.size(case, "joint.overlap", (5, 100), method="hart-smith")
        >>> round(found.sized["joint.overlap"]), found.margins.passes
        (10, True)
    """
    check_workers(workers, scheduler)
    method, folder = method_name(method, case), None if folder is None else Path(folder)
    if not isinstance(key, str):
        raise InputError('key must be a dotted key, as in size(case, "joint.overlap", (5, 100))')
    key = key.strip()
    if greatest and key in (STEPS, FASTENERS):
        least = "length" if key == STEPS else "mass"
        raise InputError(f"{key} is designed for the least {least}, and not the greatest")
    joint, notes, warnings = loaded_case(case, cases, folder)
    if joint.fasteners and key == STEPS:
        raise InputError(f"{STEPS} are designed only for a joint without fasteners; vary joint.overlap, or sweep them")
    with closing(Runner(folder and folder / JOURNAL, workers, scheduler)) as runner, announcing_doubts():
        searches = Searches(runner, method, progress)
        if key == FASTENERS:
            sized, record = lightest(
                joint, _counts(joint, FASTENERS, values, "rows", MOST_ROWS) or USUAL_ROWS, searches
            )
        elif key == STEPS:
            sized, record = _record(key, *_designed(joint, values, searches, warnings), warnings)
        else:
            variable = variable_of(joint, key, values, bool(greatest), warnings)
            sized, record = _record(key, *_searched(joint, variable, searches), warnings)
        if not record.sized:
            if folder:
                save_failed_sizing(folder, sized, method, record, warnings)
            raise NoSolution(f"no value of {key} passes: {record.finding}")._doubting(warnings)
        sizing = Sizing(margins_of(sized, searches, notes, warnings, envelope_axes(sized, False)), record)
    if folder:
        sizing.save(folder, report=report)
    announce(sizing.warnings)
    return sizing
