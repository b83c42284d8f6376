"""Loads per unit width, which may be typed as whole forces and moments once the joint has a width."""

from collections.abc import Callable, Mapping
from typing import Annotated, Any

from pydantic import WrapValidator

from jointfem.case.remarks import OverWidth
from jointfem.case.table import UNITS, WIDTH, LineLoad, LineMoment
from jointfem.parsing.quantities import Dimension, to_number


def typed_width(data: Mapping[str, Any]) -> Any:
    """The joint's width in a case's data, before any check."""
    joint = data.get("joint")
    return joint.get("width") if isinstance(joint, Mapping) else None


def per_unit_width(text: str, whole: Dimension, width: Any, system: str | None) -> float | None:
    """A `whole` force or moment over the width; None if the text is no such quantity. Raises ValueError."""
    try:
        total = to_number(text, whole, system)
    except ValueError:
        return None
    if not any(map(str.isalpha, text.lower().replace("e", ""))):  # A bare number is per unit width.
        return None
    if width is None:
        raise ValueError(f"is a whole {whole}, and loads are per unit width; give joint.width, or divide by it")
    width = to_number(width, "length", system) if isinstance(width, str) else width
    if not (isinstance(width, int | float) and width > 0):
        raise ValueError("needs a joint.width above 0")
    return total / width


def _or_whole(whole: Dimension) -> WrapValidator:
    def convert(value: Any, as_number: Callable[[Any], float]) -> float:
        spread = per_unit_width(value, whole, WIDTH.get(), UNITS.get()) if isinstance(value, str) else None
        if spread is None:
            return as_number(value)
        load = OverWidth(as_number(spread))
        load.text = value
        return load

    return WrapValidator(convert)


Force = Annotated[LineLoad, _or_whole("force")]
Moment = Annotated[LineMoment, _or_whole("moment")]
