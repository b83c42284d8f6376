"""The joint types: their dimensions and supports. A new type is a class here, named in `Joint`."""

from collections.abc import Callable, Mapping, Sequence
from inspect import cleandoc
from itertools import pairwise
from textwrap import indent
from typing import Annotated, Any, ClassVar, Literal, get_args

from pydantic import BeforeValidator, Discriminator, Field, StrictBool, Tag

from jointfem.case.signature import AlsoFrom
from jointfem.case.table import Keyword, Length, LengthOrZero, Problem, Table, choose_key

FreeLength = Annotated[
    Annotated[Length, Tag("<one>")] | Annotated[tuple[Length, Length], Tag("<two>")],
    Discriminator(lambda value: "<two>" if isinstance(value, list | tuple) else "<one>"),
]
_COMMON_KEYS = """\
free_length: From each end of the bond to the support: one length, or [left, right].
supports: "gripped" (neither end turns), "pinned" (both turn) or "cantilever" (the right end is free).
rollers: Holds adherend 1's whole lower face in y; for a one-sided joint that is not pinned.
type: The joint's name in a case file.
"""


class _Joint(Table):
    """What every joint has. Each also has an `overlap`, and `sides`: 2 if it is symmetric about y = 0, else 1."""

    free_length: AlsoFrom[FreeLength, list[float]]
    supports: Keyword[Literal["gripped", "pinned", "cantilever"]] = "gripped"
    rollers: StrictBool = False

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
    """One tread of a `SteppedLap`.

    Attributes:
        length: Along the load.
        thickness: Adherend 1's whole thickness on this tread.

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
        riser_gap: Width of those gaps; by default the adhesive's thickness.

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


class Scarf(_Joint):
    """A slanted bond between equally thick adherends, whose faces are flush.

    Attributes:
        overlap: The bond's length along the load.
        sides: With 2, adherend 1 is a symmetric wedge.
        tip_thickness: The tips are cut off at this thickness, and adhesive fills their place.

    Example:
        >>> joint = jf.Scarf(overlap=40, free_length=50, tip_thickness=0.1)
    """

    type: Literal["scarf"] = "scarf"
    overlap: Length
    sides: Literal[1, 2] = 1
    tip_thickness: LengthOrZero = 0.0
    cut_to_fit: ClassVar[bool] = True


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
