"""What sets a size, what limits a joint that no size saves, and what would help it."""

import math
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise, takewhile
from typing import Any

from jointfem.case import Case, DoubleLap, SingleLap, SteppedLap
from jointfem.case.heating import TEMPERATURES
from jointfem.errors import InputError
from jointfem.margins import STEPS, Row, rounded_down, size_text
from jointfem.parsing.quantities import to_number
from jointfem.studies.sizing.trials import Trial, Trials
from jointfem.studies.sizing.variable import scaled_steps

_LEVEL = 0.1  # d ln(reserve factor) / d ln(size), below which the strength has levelled off.
_SAME = 0.98  # Of the best reserve factor.
_THICKER, _HELPS = 1.25, 1.03
_TIP, _SCARF_RATIO = "0.01 in", 30
_CAUSES = {  # By the first of these that is in the mode's name.
    "buckling": "the joint buckles, which a longer bond does not cure",
    "bond-yield": "the whole bond yields, so it needs more area or a stronger adhesive",
    "bearing-bypass": "a plate breaks through a row of holes, so it needs more section or less bending",
    "bearing": "the bolts crush their holes, so they need more diameter, more thickness or a closer spacing",
    "tear-out": "the bolts tear out, so they need more edge distance or more thickness",
    "bolt-shear": "the bolts shear, so there must be more of them, or larger or stronger ones",
    "peel": "peel breaks the bond at a tip, which length does not relieve",
    "interlaminar": "the laminate parts between its plies at the bond's end, which length does not relieve",
    "delamination": "the laminate parts between its plies at the bond's end, which length does not relieve",
    "adhesive": "the adhesive fails at an end of the bond, which more length does not relieve",
    "fracture": "the bond cracks from its end, which more length does not relieve",
    "riser": "the risers crack, and the treads alone carry less",
    "collapse": "the bond or an adherend yields right through",
    "": "an adherend breaks, so it needs more section or less bending",
}


def spelt(trials: Trials, trial: Trial) -> str:
    variable = trials.variable
    return f"{variable.label} = {size_text(variable.shown(trial.value), variable.unit)}"


def _slope(first: Trial, second: Trial) -> float:
    """d ln(reserve factor) / d ln(size), from the first to the second; infinite if it cannot be told."""
    if min(first.reserve, second.reserve, first.value, second.value) <= 0:
        return math.inf
    return math.log(second.reserve / first.reserve) / abs(math.log(second.value / first.value))


def _well_before(trials: Trials, trial: Trial) -> Trial | None:
    """The nearest trial that is at least a tenth away."""
    before = trials.tried[: trials.tried.index(trial)] if not trials.variable.scale.unrelated else []
    return next((each for each in reversed(before) if abs(each.value - trial.value) > 0.1 * abs(trial.value)), None)


def what_sets_it(trials: Trials) -> str:
    answer = trials.answer
    assert answer is not None and answer.row is not None
    before = trials.tried[: trials.tried.index(answer)]
    if not before:
        scale = trials.variable.scale
        hint = "; --greatest searches from the top" if scale.first < scale.last else ""
        return f"the first value of the range already passes, so the range sets the size{hint}"
    if not before[-1].row:
        return f"the joint's other dimensions set the size: {before[-1].reason}"
    row = before[-1].row
    if before[-1].reason:
        return f"the value before it gives no answer in load case '{row['name']}'"
    return f"load case '{row['name']}' sets the size, by {row['failure_mode']}"


def search_warnings(trials: Trials) -> Iterator[str]:
    answer = trials.answer
    place = trials.tried.index(answer) if answer else len(trials.tried)
    if unsolved := [trial for trial in trials.tried[:place] if trial.row and trial.reason]:
        yield f"there is no answer at {spelt(trials, unsolved[-1])}, which may pass: {unsolved[-1].reason}"
    if not answer:
        return
    if failing := [trial for trial in trials.tried[place:] if trial.row and 0 < trial.reserve < 1]:
        yield f"the strength falls again: {spelt(trials, failing[0])} fails. Check any other value that you choose"
    before = _well_before(trials, answer)
    if before and (slope := _slope(before, answer)) < _LEVEL:
        yield (
            f"the strength has all but levelled off: 1% more load needs over {1 / max(slope, 0.01):.0f}% more size, "
            "if any will do. Change something else"
        )


def limiting_trial(trials: Trials) -> Trial:
    """The last on the best one's plateau, where the bond's length no longer counts; or else the first after the best,
    if another mode takes over there and the reserve rises no more.
    """
    best = trials.best
    later = [] if trials.variable.scale.unrelated else trials.tried[trials.tried.index(best) + 1 :]
    if level := list(takewhile(lambda trial: trial.row and trial.reserve >= _SAME * best.reserve > 0, later)):
        return level[-1]
    if later and best.row and later[0].row and later[0].reserve:
        limits = [(row["number"], row["failure_mode"]) for row in (best.row, later[0].row)]
        return later[0] if limits[0] != limits[1] else best
    return best


def _trend(trials: Trials) -> tuple[str, bool]:
    """A sentence, and whether the reserve is still rising."""
    best, answered = trials.best, [trial for trial in trials.tried if trial.reserve]
    if trials.variable.scale.unrelated or not answered[1:]:
        return "", False
    before, last = _well_before(trials, answered[-1]), answered[-1]
    if last.reserve < _SAME * best.reserve:
        return f"Beyond that it falls, to {rounded_down(last.reserve)} at {spelt(trials, last)}.", False
    if not before or _slope(before, last) < _LEVEL:
        return "The strength has levelled off.", False
    if blocked := next((after for each, after in pairwise(trials.tried) if each is last), None):
        return f"It is still rising, but a further value gives no answer: {blocked.reason}.", True
    return f"It is still rising at the end of the range, so {trials.variable.at_its_end}.", True


def _thicker(case: Case) -> dict[str, Any]:
    """Both adherends, with their steps. A laminate's plies stand for more of them."""
    layers = [(key, layer) for stack in case._layers for key, layer in stack]
    changes = {
        f"{k}.{name}": _THICKER * getattr(each, name)
        for k, each in layers
        for name in each._given("thickness", "ply_thickness")
    }
    if isinstance(case.joint, SteppedLap):
        changes |= {f"joint.steps[{i}].thickness": _THICKER * step.thickness for i, step in enumerate(case.joint.steps)}
    return changes


def _changes_to_try(case: Case, row: Row) -> Iterator[tuple[str, dict[str, Any]]]:
    joint, unit = case.joint, case._unit_system.length
    yield "adherends a quarter thicker", _thicker(case)
    if case.adhesive:
        yield "a bond twice as thick", {"adhesive.thickness": 2 * case.adhesive.thickness}
    if case.fasteners:
        given = case.fasteners._as_given(joint)
        yield "bolts a quarter thicker", {"fasteners.diameter": [_THICKER * each.diameter for each in given]}
        yield "bolts a quarter further apart", {"fasteners.spacing": [_THICKER * each.spacing for each in given]}
        yield "bolts a fifth closer together", {"fasteners.spacing": [each.spacing / _THICKER for each in given]}
    if heat := row["temperature_change"]:
        load = f"load_cases[{row['number'] - 1}]" if case.load_cases else "load"
        halved = {f"{load}.{key}": None for key in TEMPERATURES} | {f"{load}.temperature_change": heat / 2}
        yield "half the thermal mismatch, by a cooler cure or closer expansions", halved
    if isinstance(joint, SteppedLap):
        yield "steps twice as long", {STEPS: scaled_steps(joint, 2 * joint.overlap)}
    else:
        yield "twice the overlap", {"joint.overlap": 2 * joint.overlap}
    if row["failure_mode"] == "buckling":
        yield "half the free length", {"joint.free_length": [length / 2 for length in joint.free_lengths]}
    if not joint.cut_to_fit and case.adhesive and case.adherend2._tip_thickness is None:
        length, tip = min(joint.overlap / 2, 10 * case._thicknesses[1]), to_number(_TIP, "length", case.units)
        is_lap = isinstance(joint, SingleLap) and not joint.rollers and case.adherend1._tip_thickness is None
        keys = ["adherend1.taper", "adherend2.taper"] if is_lap else ["adherend2.taper"]
        tapers = {key: {"length": length, "tip_thickness": tip} for key in keys}
        yield f"tips tapered over {length:.3g} {unit} to {tip:g} {unit}", tapers | {"adhesive.fillet": None}
    if isinstance(joint, SingleLap | DoubleLap) and (joint.sides == 1 or case.adherend2.thickness):
        scarf = {
            "joint.type": "scarf",
            "joint.ratio": _SCARF_RATIO,
            "joint.sides": joint.sides,
            "adhesive.fillet": None,
        }
        scarf |= {f"adherend{number}.{key}": None for number in (1, 2) for key in ("taper", "steps")}
        if joint.sides == 2 and case.adherend2.thickness:
            scarf["adherend2.thickness"] = 2 * case.adherend2.thickness
        yield f"a scarf of 1:{_SCARF_RATIO}", scarf


def remedies(trials: Trials, limiting: Trial) -> list[Row]:
    """Single changes to the joint that raise its reserve, each solved in the load case that limits it."""
    assert limiting.case is not None and limiting.row is not None
    sized, cases = set(trials.variable.changes(limiting.value)), {}
    sized |= {"joint.overlap"} if sized & {"joint.ratio", "joint.angle"} else set()
    for words, changes in _changes_to_try(limiting.case, limiting.row):
        if not sized.issuperset(changes):
            with suppress(InputError):
                cases[words] = limiting.case.replace(changes)
    tables = trials.searches.rows(list(cases.values()), [limiting.row["number"]])
    found = [
        {"change": words, "reserve_factor": row["reserve_factor"], "failure_mode": row["failure_mode"]}
        for words, (row, *_) in zip(cases, tables, strict=True)
        if (row["reserve_factor"] or 0.0) > _HELPS * limiting.reserve
    ]
    return sorted(found, key=lambda remedy: -remedy["reserve_factor"])


def what_limits_it(trials: Trials, limiting: Trial, helpful: list[Row]) -> str:
    """For when no value passes."""
    row, best = limiting.row, trials.best
    assert row is not None
    if limiting.reason:
        return f"load case '{row['name']}' has no answer at {spelt(trials, limiting)}: {limiting.reason}"
    mode, (trend, is_rising) = row["failure_mode"], _trend(trials)
    cause = ": " + next(words for part, words in _CAUSES.items() if part in mode)
    if not limiting.reserve:
        cause = ": the temperature change alone breaks the joint, so match the adherends' expansion or cure cooler"
    sentences = [
        f"the best reserve factor found is {rounded_down(best.reserve)}, at {spelt(trials, best)}.",
        trend,
        f"The limit is {mode} in load case '{row['name']}'{'' if is_rising else cause}.",
    ]
    if helpful:
        gains = "; ".join(f"{each['change']}, {rounded_down(each['reserve_factor'])}" for each in helpful)
        sentences.append(
            f"What would help, with its reserve factor in that case at {spelt(trials, limiting)}: {gains}."
        )
    elif not is_rising:
        sentences.append("None of the usual changes of shape helps by itself.")
    if isinstance(trials.case.joint, SteppedLap) and not is_rising:
        sentences.append("More steps gain more than longer ones, and so do thinner ends: see sizing.thinnest_step.")
    return " ".join(filter(None, sentences))
