"""Rows of bolts or rivets through the overlap, and the checks that they fit."""

from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Annotated, Any, Literal, NamedTuple, TypeAlias, TypeVar, get_args

from pydantic import BeforeValidator, Discriminator, Field, Tag

from jointfem.case.joints import Joint, Scarf, SteppedLap
from jointfem.case.materials import Isotropic
from jointfem.case.objects import MaterialName
from jointfem.case.signature import AlsoFrom, optional
from jointfem.case.table import Distance, Flexibility, Length, LengthOrZero, Number, OrAlone, Problem, Table, quantity
from jointfem.parsing.text import choose

MOST_ROWS = 100
Formula = Literal["huth-bolted-metal", "huth-riveted-metal", "huth-bolted-composite", "tate-rosenfeld", "swift"]
_BY_ROW = ("spacing", "diameter", "material", "flexibility", "clearance", "axial_flexibility")
_Value = TypeVar("_Value")


def _formula_or_number(value: Any) -> str | float:
    if isinstance(value, str) and value.strip()[:1].isalpha():
        return choose(value, get_args(Formula))
    if (number := quantity(value, "flexibility")) < 0:
        raise ValueError("must be greater than or equal to 0")
    return number


def _one_or_many(value: Any) -> str:
    return "<many>" if isinstance(value, list | tuple) else "<one>"


def _as_list(value: Any) -> Any:
    if isinstance(value, str) and "," in value:
        raise ValueError("may be one row or several; write a list, such as [10, 30] or [10.3]")
    return [value] if isinstance(value, str | int | float) else value


if TYPE_CHECKING:
    _FormulaOrNumber: TypeAlias = Formula | float
    _ByRow: TypeAlias = _Value | Sequence[_Value]
else:
    _FormulaOrNumber = Annotated[Formula | Flexibility, BeforeValidator(_formula_or_number)]

    class _ByRow:
        """`_ByRow[Length]` is one length for all the rows, or a list with one for each."""

        def __class_getitem__(cls, value: Any) -> Any:
            many = Annotated[tuple[value, ...], Field(max_length=MOST_ROWS), Tag("<many>")]
            return Annotated[Annotated[value, Tag("<one>")] | many, Discriminator(_one_or_many)]


_Positions = Annotated[
    tuple[Distance, ...], Field(min_length=1, max_length=MOST_ROWS), BeforeValidator(_as_list), OrAlone()
]


class Row(NamedTuple):
    """One row of fasteners, with the keys of `Fasteners`."""

    x: float
    spacing: float
    diameter: float
    material: str
    flexibility: str | float
    clearance: float
    axial_flexibility: float | None


class Fasteners(Table):
    """Rows of bolts or rivets. Each key from `spacing` to `axial_flexibility` may list a value for each row.

    Attributes:
        positions: The x of each row, within the overlap. A strap has the mirror image on its other half.
        rows: In its place: so many rows, each in the middle of an equal part of the overlap, or of every step.
        spacing: w, between the bolts of a row, across the load.
        diameter: d, that of the bolt.
        material: The name of an isotropic material, such as "titanium bolt"; in Python, also an object.
        flexibility: Slip over one bolt's whole load, or the formula that gives it.
        clearance: The free slip before a row bears, either way. If all parts start concentric, it is the hole's
            diameter less the bolt's.
        axial_flexibility: Stretch over one bolt's tension, in a hybrid joint; by default (grip + d)/(E A).
        tension_factor: Divides the plates' strength in bearing with bypass, so that bearing fails first. It
            always acts.

    Example:
        >>> bolts = jf.Fasteners(positions=[6, 19], spacing=20, diameter=4.8, material="titanium bolt")
    """

    positions: AlsoFrom[_Positions | None, Sequence[float]] = optional()
    rows: int | None = Field(default=None, ge=1, le=MOST_ROWS)
    spacing: _ByRow[Length]
    diameter: _ByRow[Length]
    material: AlsoFrom[_ByRow[MaterialName], Isotropic | Sequence[str | Isotropic]]
    flexibility: _ByRow[_FormulaOrNumber] = "huth-bolted-metal"
    clearance: _ByRow[LengthOrZero] = 0.0
    axial_flexibility: _ByRow[Flexibility] | None = None
    tension_factor: Annotated[Number, Field(ge=1, le=10)] = 1.0

    def _check(self) -> None:
        self._at_most_one("positions", "rows")
        if not (count := self.rows or len(self.positions or ())):
            raise Problem("positions", None, "is missing; give the x of each row, or the number of rows")
        for key in _BY_ROW:
            if isinstance(values := getattr(self, key), tuple) and len(values) != count:
                reason = f"lists {len(values)} for {count} row{'s' * (count > 1)}; give one value, or one for each row"
                raise Problem(key, list(values), reason)

    def _key(self, name: str, row: int) -> str:
        """Where a row's value was given."""
        return f"fasteners.{name}[{row}]" if isinstance(getattr(self, name), tuple) else f"fasteners.{name}"

    def _as_given(self, joint: Joint) -> list[Row]:
        """In the order of the lists."""
        positions = self.positions or _evenly_spaced(joint, self.rows or 1)
        values = (getattr(self, key) for key in _BY_ROW)
        columns = (value if isinstance(value, tuple) else [value] * len(positions) for value in values)
        return [Row(*row) for row in zip(positions, *columns, strict=True)]


def _evenly_spaced(joint: Joint, count: int) -> list[float]:
    lengths = [step.length for step in joint.steps] if isinstance(joint, SteppedLap) else [joint.overlap]
    on_each, left_over = divmod(count, len(lengths))
    if left_over:
        raise Problem("fasteners.rows", count, f"must be a multiple of the {len(lengths)} steps; or give positions")
    shares = [(i + 0.5) / on_each for i in range(on_each)]
    return [float(f"{sum(lengths[:j]) + share * length:.14g}") for j, length in enumerate(lengths) for share in shares]


def check_fasteners(fasteners: Fasteners, joint: Joint) -> None:
    """Raise a Problem unless every hole lies within the overlap, and clear of every other."""
    if isinstance(joint, Scarf) or joint.is_doubler:
        raise Problem("fasteners", None, f"join a lap, a stepped lap or a strap, and not a {joint.type}")
    rows, overlap = fasteners._as_given(joint), joint.overlap

    def misplaced(number: int, reason: str) -> Problem:
        if fasteners.rows:
            return Problem("fasteners.rows", fasteners.rows, f"the row at x = {rows[number].x:g} {reason}")
        return Problem(f"fasteners.positions[{number}]", rows[number].x, f"the row {reason}")

    for number, row in enumerate(rows):
        if not 0 <= row.x <= overlap:
            raise misplaced(number, f"is outside the overlap, which runs from x = 0 to {overlap:g}")
    for number, row in enumerate(rows):
        if min(row.x, overlap - row.x) <= row.diameter / 2:
            reason = f"has holes {row.diameter:g} wide, which break through an end of the overlap, 0 to {overlap:g}"
            raise misplaced(number, reason)
        if row.spacing <= row.diameter:
            reason = f"the holes of a row overlap; it must exceed their diameter, {row.diameter:g}"
            raise Problem(fasteners._key("spacing", number), row.spacing, reason)
        if row.clearance >= row.diameter / 2:
            reason = f"must be less than half the diameter, {row.diameter / 2:g}; check its units"
            raise Problem(fasteners._key("clearance", number), row.clearance, reason)
    for (_, first), (number, second) in pairwise(sorted(enumerate(rows), key=lambda pair: pair[1].x)):
        if second.x - first.x <= (least := (first.diameter + second.diameter) / 2):
            reason = f"has holes that overlap those at x = {first.x:g}; the pitch must exceed {least:g}"
            raise misplaced(number, reason)
