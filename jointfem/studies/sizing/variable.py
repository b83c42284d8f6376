"""What is sized: keys of a case, and the range or the list of their values."""

import math
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import islice
from numbers import Real
from typing import Any

from jointfem.case import Case, SteppedLap, split_key, unit_of
from jointfem.case.fasteners import MOST_ROWS
from jointfem.case.objects import Labels
from jointfem.errors import InputError
from jointfem.margins import STEPS
from jointfem.parsing.quantities import Dimension, to_number
from jointfem.studies.sizing.scale import Scale
from jointfem.studies.sweeps.values import MAX_RUNS, holds_text, parse_values, whole

_MOST_UNRELATED = 200
_RANGE_HELP = "write LEAST:MOST as in 5:100, with a step as in 5:100:0.5, or a list as in 1,1.2,1.6"


@dataclass(frozen=True)
class Variable:
    """A number on the `scale` stands for the value `shown`, and makes the `changes` to the case."""

    keys: list[str]
    unit: str
    scale: Scale
    changes: Callable[[float], dict[str, Any]]
    shown: Callable[[float], Any] = float
    at_its_end: str = "widen that"  # What to do if the scale is too short.

    @property
    def label(self) -> str:
        return ", ".join(self.keys)


def _number(case: Case, key: str, value: object) -> float:
    """In the case's units. Raises ValueError."""
    if isinstance(value, str):
        units = case._unit_system
        kinds: dict[str, Dimension] = {units.length: "length", units.stress: "stress", units.line_load: "line load"}
        unit = unit_of(key, units)
        value = re.sub(r"(°|deg\w*)\s*$", "", value) if unit == "°" else value
        value = to_number(value, kinds.get(unit, "number"), case.units)
    if isinstance(value, bool) or not isinstance(value, Real) or not abs(float(value)) < 1e15:
        raise ValueError("must be a finite number")
    return float(value)


def _range(case: Case, key: str, low: object, high: object) -> tuple[float, float]:
    if isinstance(low, str) and isinstance(high, str) and re.fullmatch(r"[\d\s.,+-]+", low):
        low += re.sub(r"^[\d\s.,+/-]+([eE][+-]?\d+)?", " ", high)  # A unit at the end serves both.
    try:
        least, most = _number(case, key, low), _number(case, key, high)
    except ValueError as error:
        raise InputError(f"{key} = {str(low).strip()[:40]}:{str(high)[:40]}: {error}; {_RANGE_HELP}") from None
    if not least < most:
        raise InputError(f"{key} = {least:g}:{most:g}: the first must be less than the second; {_RANGE_HELP}")
    return least, most


def numbers_of(case: Case, key: str, values: object, warnings: list[str]) -> tuple[float, float] | list[Any]:
    """A range as a pair, or a list of choices."""
    if isinstance(values, str) and key == "joint.ratio" and "," in values:
        values = re.sub(r"(?<![\d.])1 ?:|: ?1(?![\d.])", "", values)  # A list of ratios, such as 1:20,1:30.
    if isinstance(values, str):
        is_range = values.count(":") == 1 and not holds_text(key) and "{" not in values
        values = tuple(values.split(":")) if is_range else parse_values(key, values, case.units, warnings)
    if isinstance(values, tuple) and len(values) == 2:
        return _range(case, key, *values)
    choices = list(islice(values, MAX_RUNS + 1)) if isinstance(values, Iterable) else []
    if not 2 <= len(choices) <= MAX_RUNS:
        raise InputError(f"{key} needs a range, or from 2 to {MAX_RUNS:,} values; {_RANGE_HELP}")
    return choices


def scaled_steps(joint: SteppedLap, overlap: float) -> list[dict[str, float]]:
    return [
        {"length": float(f"{s.length * overlap / joint.overlap:.6g}"), "thickness": s.thickness} for s in joint.steps
    ]


def variable_of(case: Case, names: str, values: object, greatest: bool, warnings: list[str]) -> Variable:
    """Keys joined by commas move together. A stepped lap's overlap scales all its steps."""
    keys = [key.strip() for key in names.split(",")]
    for parts in (split_key(case.to_dict(), key) for key in keys):
        if parts[0] in ("units", "title", "report") or (parts[0] == "load" and case.load_cases):
            raise InputError(f"{'.'.join(parts)} does not change any margin, so it cannot be sized")

    def changes(value: Any) -> dict[str, Any]:
        changed = dict.fromkeys(keys, whole(value) if isinstance(value, float) else value)
        if isinstance(case.joint, SteppedLap) and changed.pop("joint.overlap", None):
            changed[STEPS] = scaled_steps(case.joint, value)
        return changed

    found, unit, order = (
        numbers_of(case, keys[0], values, warnings),
        unit_of(keys[0], case._unit_system),
        1 - 2 * greatest,
    )
    if isinstance(found, tuple) and keys[0] == "fasteners.rows":
        found = list(range(max(math.ceil(found[0]), 1), min(math.floor(found[1]), MOST_ROWS) + 1)) or list(found)
    if isinstance(found, tuple):
        first, last = found[::order]
        return Variable(keys, unit, Scale(first, last), changes)
    try:
        numbers = [] if holds_text(keys[0]) else sorted({_number(case, keys[0], each) for each in found})[::order]
    except ValueError:
        numbers = []
    if numbers:
        shown = int if keys[0] == "fasteners.rows" else float
        return Variable(keys, unit, Scale(numbers[0], numbers[-1], numbers), changes, shown)
    if len(found) > _MOST_UNRELATED:
        raise InputError(f"{names} has more than the limit of {_MOST_UNRELATED} choices that are not numbers")
    listed, labels = found[::order], list(map(Labels(case.units).of, found))[::order]
    scale = Scale(0, len(listed) - 1, range(len(listed)), unrelated=True)
    return Variable(keys, "", scale, lambda i: changes(listed[int(i)]), lambda i: labels[int(i)])
