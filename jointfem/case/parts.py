"""The adherends, as given and as stacks of plies, and the adhesive."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import Annotated, Any

from pydantic import Field, WithJsonSchema, WrapValidator

from jointfem.case.document import Document
from jointfem.case.joints import Step
from jointfem.case.materials import Isotropic, Material, Ply
from jointfem.case.objects import MaterialName
from jointfem.case.remarks import CodedLayup
from jointfem.case.signature import AlsoFrom, optional
from jointfem.case.table import Length, LengthOrZero, Number, Problem, Table
from jointfem.parsing.laminate_code import MAX_PLIES, read_code
from jointfem.parsing.lost_subscripts import not_an_angle

Angle = Annotated[Number, Field(ge=-360, le=360)]


def _layup(value: Any, as_angles: Callable[[Any], tuple[float, ...]]) -> tuple[float, ...]:
    if isinstance(value, CodedLayup):
        return value
    if isinstance(value, str):
        laminate = read_code(value)
        layup = CodedLayup(laminate.angles)
        layup.laminate, layup.text = laminate, value
        return layup
    for angle in value if isinstance(value, list | tuple) else ():
        if isinstance(angle, int | float) and 360 < abs(angle) < 1e5:
            # TOML itself reads 45_2 as 452.
            raise ValueError(f"{not_an_angle(f'{abs(angle):g}')}, in a laminate code in quotes")
    return as_angles(value)


_CODE_OR_ANGLES = WithJsonSchema({"anyOf": [{"type": "string"}, {"type": "array", "items": {"type": "number"}}]})
Layup = Annotated[tuple[Angle, ...], Field(min_length=1, max_length=MAX_PLIES), WrapValidator(_layup), _CODE_OR_ANGLES]


class Layer(Table):
    """One material: a plate of `thickness`, or a `layup` of plies from the bottom up.

    Attributes:
        material, thickness, layup, ply_thickness: As in an `Adherend`.
    """

    material: AlsoFrom[MaterialName | None, Material] = optional()
    thickness: Length | None = None
    layup: AlsoFrom[Layup | None, str | Sequence[float]] = optional()
    ply_thickness: Length | None = None

    def _check(self) -> None:
        if self.material is None:
            raise Problem("material", None, "is missing")
        self._at_most_one("thickness", "layup")
        self._at_most_one("thickness", "ply_thickness")
        if self.thickness is None and self.layup is None:
            raise Problem("thickness", None, "is missing; give thickness, or layup with ply_thickness")
        if self.layup is not None and self.ply_thickness is None:
            raise Problem("ply_thickness", None, "is missing; a layup needs it")


class Taper(Table):
    """The free face slopes down to the adherend's tip, and cuts off a laminate's outer plies.

    Attributes:
        length: Of the slope, along the load.
        tip_thickness: What is left at the tip.
    """

    length: Length
    tip_thickness: LengthOrZero


_Layers = Annotated[tuple[Layer, ...], Field(min_length=1, max_length=MAX_PLIES)]
_Steps = Annotated[tuple[Step, ...], Field(min_length=1, max_length=200)]


class BondedLayer(Layer):
    """A repair's overply, or a flange or leg of a torque box's angle.

    Attributes:
        material, thickness, layup, ply_thickness: As in an `Adherend`.
        overlap: Its bonded length; for an overply, that on adherend 1.
    """

    overlap: Length


class Adherend(Layer):
    """A plate, a laminate, or a stack of them.

    Attributes:
        material: The name of one of the case's materials, or of a built-in one; in Python, also an object.
        thickness: Of a plate. A ply material then lies at 0 degrees.
        layup: In place of `thickness`: ply angles in degrees from the bottom up, with 0 along the load, as a list or
            a laminate code.
        ply_thickness: Of each ply of the `layup`.
        layers: In place of all these: tables with those keys, from the bottom up.
        taper: {length, tip_thickness}: the free face slopes down to the tip. Not in a scarf or a stepped lap, nor on
            an adherend 1 that has no tip with a free face.
        steps: In place of a taper: {length, thickness} of each step in the free face, from the tip inwards, with the
            thicknesses rising. Beyond them the adherend is whole. On a doubler this makes a stepped doubler.

    Example:
        >>> jf.Adherend(material="Narmco 5505", layup="[0/±45]s", ply_thickness=0.13).layup
        (0.0, 45.0, -45.0, -45.0, 45.0, 0.0)
    """

    layers: AlsoFrom[_Layers | None, Sequence[dict]] = optional()
    taper: AlsoFrom[Taper | None, dict] = optional()
    steps: AlsoFrom[_Steps | None, Sequence[Step | dict]] = optional()

    @property
    def _tip_thickness(self) -> float | None:
        """If it thins to its tip, by a taper or by steps."""
        return self.taper.tip_thickness if self.taper else self.steps[0].thickness if self.steps else None

    @property
    def _thinning_ends(self) -> list[float]:
        """How far from the tip its taper ends, or each of its steps."""
        return [self.taper.length] if self.taper else list(accumulate(step.length for step in self.steps or ()))

    def _check(self) -> None:
        self._at_most_one("taper", "steps")
        for i, (before, step) in enumerate(pairwise(self.steps or ()), 1):
            if step.thickness <= before.thickness:
                reason = f"steps rise from the tip inwards, so it must be more than {before.thickness:g}"
                raise Problem(f"steps[{i}].thickness", step.thickness, reason)
        if self.layers is None:
            super()._check()
            return
        for key in ("material", "thickness", "layup", "ply_thickness"):
            self._at_most_one("layers", key)
        if sum(len(layer.layup) if layer.layup else 1 for layer in self.layers) > MAX_PLIES:
            raise Problem("layers", None, f"hold more than the limit of {MAX_PLIES} plies")


@dataclass(frozen=True)
class Lamina:
    """One ply, or one isotropic plate; heights are from the adherend's lower face."""

    name: str
    material: Material
    angle: float
    bottom: float
    top: float

    @property
    def thickness(self) -> float:
        return self.top - self.bottom


Stack = tuple[Lamina, ...]


def off_axis(angle: float, period: float = 180) -> float:
    """The degrees between the load and the nearest fibres. A fabric's have a `period` of 90."""
    return abs((angle + period / 2) % period - period / 2)


def layers_of(adherend: Adherend, key: str) -> list[tuple[str, Layer]]:
    """Each layer with its key. An adherend of one material is its own layer."""
    if adherend.layers is None:
        return [(key, adherend)]
    return [(f"{key}.layers[{i}]", layer) for i, layer in enumerate(adherend.layers)]


def stack_of(case: Document, layers: list[tuple[str, Layer]]) -> Stack:
    """The plies from the bottom up. The adherend's thickness is the last one's `top`."""
    laminae: list[Lamina] = []
    for where, layer in layers:
        name = layer.material or ""
        thickness = layer.thickness or layer.ply_thickness or 0.0
        material = case._material(name, f"{where}.material")
        if layer.layup is not None and not isinstance(material, Ply):
            raise Problem(f"{where}.layup", layer.layup, f"needs a ply material, and '{name}' is isotropic")
        base = laminae[-1].top if laminae else 0.0
        for k, angle in enumerate(layer.layup or (0.0,)):
            laminae.append(Lamina(name, material, angle, base + k * thickness, base + (k + 1) * thickness))
    return tuple(laminae)


def is_symmetric(stack: Stack) -> bool:
    """Whether the stack is its own mirror image about its mid-plane."""
    return all(
        a.material == b.material and (a.angle - b.angle) % 180 == 0 and abs(a.thickness / b.thickness - 1) < 1e-9
        for a, b in zip(stack, reversed(stack), strict=True)
    )


class Flaw(Table):
    """A disbond or a crack.

    Attributes:
        start: The x at which it starts.
        length: Along x.
    """

    start: LengthOrZero
    length: Length

    @property
    def _stop(self) -> float:
        return self.start + self.length


_Flaws = Annotated[tuple[Flaw, ...], Field(max_length=100)]


class EndAdhesive(Table):
    """Another adhesive at each end of the bond.

    Attributes:
        material: As in an `Adhesive`.
        length: Of each end.
    """

    material: AlsoFrom[MaterialName, Isotropic]
    length: Length


class Adhesive(Table):
    """The bond. Its disbonds, cracks and end adhesive are mirrored into every bond of the joint.

    Attributes:
        material: The name of an isotropic material: one of the case's, or a built-in one; in Python, also an object.
        thickness: t, normal to the bond.
        fillet: Height of a 45-degree spew fillet at each tip, from the adherend that it stands on. At most t plus the
            tip's thickness. Not in a scarf or a stepped lap.
        disbonds: {start, length} of each stretch along x that holds no adhesive. Its faces do not touch.
        cracks: {start, length} of each sharp crack along x, on the mid-line of every bond. Their faces may touch.
        ends: {material, length}: another adhesive over this length at each end of the bond.

    Example:
        >>> bond = jf.Adhesive(material="AV138", thickness=0.2, disbonds=[{"start": 5, "length": 2}])
    """

    material: AlsoFrom[MaterialName, Isotropic]
    thickness: Length
    fillet: LengthOrZero = 0.0
    disbonds: AlsoFrom[_Flaws, Sequence[dict]] = optional(())
    cracks: AlsoFrom[_Flaws | None, Sequence[dict]] = optional()
    ends: AlsoFrom[EndAdhesive | None, dict] = optional()
