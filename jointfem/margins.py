"""Margins, failure envelopes and sizings as plain data."""

import math
from dataclasses import dataclass, field
from decimal import ROUND_FLOOR, Context, Decimal
from typing import Any

Row = dict[str, Any]
PASSES, FAILS, NO_ANSWER = "pass", "FAIL", "no answer"
HEAT = "temperature_change"  # The one axis of an envelope that is not a force.
STEPS, FASTENERS = "joint.steps", "fasteners"  # The keys that are designed, and not searched along.
_WIDE = Context(prec=400)


@dataclass(frozen=True)
class Envelope:
    """The plane of the loads `x` and `y`. Each of the `rows` is a point of a traced curve, and has its `conditions`."""

    x: str
    y: str
    rows: list[Row] = field(default_factory=list)


@dataclass(frozen=True)
class SizingRecord:
    """What a search for a size found. `sized` is empty if no value passes, and `finding` says what sets the size.

    `rows` are the trials; `label` and `unit` are those of their values. A bolted design has a `mass` per unit width.
    """

    sized: dict[str, Any]
    finding: str
    label: str
    unit: str
    rows: list[Row]
    hand_rules: list[Row]
    theory_value: Any = None
    remedies: list[Row] = field(default_factory=list)
    mass: float | None = None


def rounded_down(value: float | None, sign: str = "") -> str:
    """A reserve factor or a margin, never shown higher than it is."""
    if value is None or math.isinf(value):
        return "-" if value is None else "no load"
    return f"{Decimal(repr(value)).quantize(Decimal('0.001'), ROUND_FLOOR, _WIDE):{sign}f}"


def size_text(value: object, unit: str) -> str:
    return f"{f'{value:.6g}' if isinstance(value, float) else value} {unit}".strip()
