"""The joint types: their dimensions and supports. A new type is a class here, named in `Joint`."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from inspect import cleandoc
from itertools import pairwise
from textwrap import indent
from typing import Annotated, Any, ClassVar, Literal, Self, get_args

from pydantic import BeforeValidator, Discriminator, Field, StrictBool, Tag, model_serializer

from jointfem.case.signature import AlsoFrom, optional
from jointfem.case.table import Keyword, Length, LengthOrZero, Positive, Problem, Table, choose_key
from jointfem.parsing.quantities import to_number

FreeLength = Annotated[
    Annotated[Length, Tag("<one>")] | Annotated[tuple[Length, Length], Tag("<two>")],
    Discriminator(lambda value: "<two>" if isinstance(value, list | tuple) else "<one>"),
]
_COMMON_KEYS = """\
free_length: From each end of the bond to the support: one length, or [left, right].
supports: "gripped" (neither end turns), "pinned" (both turn) or "cantilever" (the right end is free).
rollers: Holds adherend 1's whole lower face in y; for a one-sided joint that is not pinned.
width: Across the load. With it, loads may be typed and are also shown as whole forces.
type: The joint's name in a case file.
"""


class _Joint(Table):
    """What every joint has. Each also has an `overlap`, and `sides`: 2 if it is symmetric about y = 0, else 1."""

    free_length: AlsoFrom[FreeLength, list[float]]
    supports: Keyword[Literal["gripped", "pinned", "cantilever"]] = "gripped"
    rollers: StrictBool = False
    width: Length | None = None

    cut_to_fit: ClassVar[bool] = False  # The adherends are cut to fit each other, and have no square tips.
    is_strap: ClassVar[bool] = False  # Adherend 2 bridges two plates of adherend 1.
    is_doubler: ClassVar[bool] = False  # Adherend 1 runs right through.

    def __init_subclass__(cls) -> None:
        """List the keys that every joint has at the end of its `Attributes:`."""
        super().__init_subclass__()
        if cls.__doc__:
            keys = indent(_COMMON_KEYS, "    ")
            cls.__doc__ = cleandoc(cls.__doc__).replace("\nExample:", f"{keys}\nExample:")

    @property
    def free_lengths(self) -> tuple[float, float]:
        """The left and the right free length."""
        return self.free_length if isinstance(self.free_length, tuple) else (self.free_length, self.free_length)


class SingleLap(_Joint):
    """Adherend 2 laps over adherend 1.

    Attributes:
        overlap: Bonded length.

    Example:
        >>> joint = jf.SingleLap(overlap=12.7, free_length=63.5, supports="pinned")
    """

    type: Literal["single-lap"] = "single-lap"
    overlap: Length
    sides: ClassVar[int] = 1


class DoubleLap(_Joint):
    """Adherend 1 between two straps; adherend 2 describes the upper one.

    Attributes:
        overlap: Bonded length on each face.

    Example:
        >>> joint = jf.DoubleLap(overlap=25, free_length=[50, 80])
    """

    type: Literal["double-lap"] = "double-lap"
    overlap: Length
    sides: ClassVar[int] = 2


class Step(Table):
    """One tread of a `SteppedLap`, or of an adherend's stepped tip.

    Attributes:
        length: Along the load.
        thickness: The adherend's whole thickness on this tread; in a stepped lap, adherend 1's.

    Example:
        >>> step = jf.Step(length=10, thickness=2)
    """

    length: Length
    thickness: Length


class SteppedLap(_Joint):
    """Adherends cut in steps to fit each other.

    Attributes:
        steps: The treads from left to right; their thicknesses must descend.
        sides: With 2, adherend 1 is a symmetric tongue.
        risers: "unbonded" leaves the gaps at the risers empty.
        riser_gap: Width of those gaps, by which adherend 2 moves right; by default the adhesive's thickness.

    Example:
        >>> steps = [jf.Step(length=10, thickness=2), jf.Step(length=15, thickness=1)]
        >>> jf.SteppedLap(steps=steps, free_length=50).overlap
        25.0
    """

    type: Literal["stepped-lap"] = "stepped-lap"
    steps: AlsoFrom[Annotated[tuple[Step, ...], Field(min_length=1, max_length=200)], Sequence[Step | dict]]
    sides: Literal[1, 2] = 1
    risers: Keyword[Literal["bonded", "unbonded"]] = "bonded"
    riser_gap: Length | None = None
    cut_to_fit: ClassVar[bool] = True

    def _check(self) -> None:
        for i, (before, step) in enumerate(pairwise(self.steps), 1):
            if step.thickness >= before.thickness:
                reason = f"steps must descend, so it must be less than {before.thickness:g}"
                raise Problem(f"steps[{i}].thickness", step.thickness, reason)

    @property
    def overlap(self) -> float:
        """The treads' total length."""
        return sum(step.length for step in self.steps)


def _ratio(value: Any) -> Any:
    """Repair manuals write both 1:30 and 30:1."""
    if not (isinstance(value, str) and len(parts := re.split(r":|/| in ", value)) == 2):
        return value
    rise, run = sorted(to_number(part.strip(), "number", None) for part in parts)
    if not rise > 0:
        raise ValueError('must be a number such as 30, or "1:30"')
    return run / rise


def _degrees(value: Any) -> Any:
    if isinstance(value, str) and "rad" in value.lower():
        return math.degrees(to_number(value, "number", None))
    return re.sub(r"(?i)(°|º|deg(rees?)?)\s*$", "", value) if isinstance(value, str) else value


def _without_default(schema: dict[str, Any]) -> None:
    del schema["default"]


class Scarf(_Joint):
    """A slanted bond, along which each adherend thins evenly to nothing. Give one of overlap, ratio and angle.

    Attributes:
        overlap: The scarf's length along the load, without any overply's.
        ratio: In its place: the bond's run over its rise: 30, "1:30" or "30:1".
        angle: In its place: that between the bond and the load, in degrees.
        sides: With 2, adherend 1 is a symmetric wedge.
        tip_thickness: The tips are cut off at this thickness, and adhesive fills their place.

    Example:
        >>> joint = jf.Scarf(overlap=40, free_length=50, tip_thickness=0.1)
    """

    type: Literal["scarf"] = "scarf"
    overlap: Length = Field(default=0.0, json_schema_extra=_without_default)
    ratio: AlsoFrom[Annotated[Positive, BeforeValidator(_ratio)] | None, str] = optional()
    angle: Annotated[Positive, Field(lt=90), BeforeValidator(_degrees)] | None = None
    sides: Literal[1, 2] = 1
    tip_thickness: LengthOrZero = 0.0
    cut_to_fit: ClassVar[bool] = True

    def _check(self) -> None:
        given = [key for key in self._given("overlap", "ratio", "angle") if key in self.model_fields_set]
        if not given:
            raise Problem("overlap", None, "is missing; give overlap, ratio or angle")
        self._at_most_one(*given)

    def _falling(self, rise: float) -> Self:
        """With the overlap that its ratio or angle gives to a bond of this rise. That overlap is not saved."""
        if not (ratio := self.ratio or (self.angle and 1 / math.tan(math.radians(self.angle)))):
            return self
        scarf = self.model_copy()
        vars(scarf)["overlap"] = float(f"{ratio * rise:.14g}")
        return scarf

    @model_serializer(mode="wrap")
    def _as_given(self, dump: Callable[[Any], dict[str, Any]]) -> dict[str, Any]:
        data = dump(self)
        if self.ratio or self.angle:
            data.pop("overlap", None)
        return data


class Doubler(_Joint):
    """Adherend 1 runs right through, and adherend 2 reinforces it.

    Attributes:
        overlap: The whole length of adherend 2.
        sides: With 2, both faces are reinforced.

    Example:
        >>> joint = jf.Doubler(overlap=60, free_length=50, sides=2)
    """

    type: Literal["doubler"] = "doubler"
    overlap: Length
    sides: Literal[1, 2] = 1
    is_doubler: ClassVar[bool] = True


class SingleStrap(_Joint):
    """Two plates of adherend 1, end to end under a strap of adherend 2.

    Attributes:
        overlap: Bonded length on each plate.
        gap: Between the plates; by default the adhesive's thickness.

    Example:
        >>> joint = jf.SingleStrap(overlap=25, free_length=50, gap=1)
    """

    type: Literal["single-strap"] = "single-strap"
    overlap: Length
    gap: Length | None = None
    sides: ClassVar[int] = 1
    is_strap: ClassVar[bool] = True


class DoubleStrap(_Joint):
    """Two plates of adherend 1, end to end between two straps; adherend 2 describes the upper one.

    Attributes:
        overlap: Bonded length on each face of each plate.
        gap: Between the plates; by default the adhesive's thickness.

    Example:
        >>> joint = jf.DoubleStrap(overlap=25, free_length=50)
    """

    type: Literal["double-strap"] = "double-strap"
    overlap: Length
    gap: Length | None = None
    sides: ClassVar[int] = 2
    is_strap: ClassVar[bool] = True


Joint = SingleLap | DoubleLap | SteppedLap | Scarf | Doubler | SingleStrap | DoubleStrap

_CLASSES = {kind.model_fields["type"].default: kind for kind in get_args(Joint)}
JOINT_TYPES = tuple(_CLASSES)


def joint_builder(classes: Mapping[str, type[Table]]) -> Callable[[Any], Any]:
    """Build the class that a table's `type` names, so that no other class reports on its keys."""

    def build(table: Any) -> Any:
        if isinstance(table, tuple(classes.values())):
            return table
        if not isinstance(table, Mapping):
            raise ValueError("must be a table of keys")
        if "type" not in table:
            raise Problem("type", None, f"is missing. Allowed: {', '.join(classes)}")
        name = choose_key("type", table["type"], tuple(classes))
        return classes[name].model_validate({**table, "type": name})

    return build


AnyJoint = Annotated[Joint, BeforeValidator(joint_builder(_CLASSES))]
