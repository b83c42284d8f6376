"""Numbers as a case states them."""

from typing import Literal

Dimension = Literal["number", "length", "stress", "line load", "line moment", "temperature change", "expansion"]


def to_number(text: str, dimension: Dimension, system: str | None) -> float:
    """The value of `text` in the unit system named `system`."""
    try:
        return float(text)
    except ValueError:
        raise ValueError("must be a number") from None
