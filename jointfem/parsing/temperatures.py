"""Temperatures on a scale, such as "177 °C" or "-65 degF". Unlike changes, they convert with an offset."""

import re

from jointfem.parsing.quantities import NO_SYSTEM, SYSTEMS, to_number
from jointfem.parsing.text import plain

# Kelvins in a degree, and the reading at absolute zero.
_SCALES = {"K": (1.0, 0.0), "°C": (1.0, -273.15), "°F": (5 / 9, -459.67), "°R": (5 / 9, 0.0)}
_SPELLINGS = {"K": "k|kelvins?", "°C": "c|celsius", "°F": "f|fahrenheit", "°R": "r|rankine"}


def split_scale(text: str) -> tuple[str, str | None]:
    """The number as text, and its scale if it names one."""
    text = plain(re.sub("[º˚]", "°", text[:200]))
    for scale, spellings in _SPELLINGS.items():
        if match := re.fullmatch(rf"(?i)(.*[0-9.]) *(?:°|deg(?:rees?|\.)?)? *(?:{spellings})\.?", text):
            return match[1], scale
    return text, None


def convert(temperature: float, scale: str, to: str) -> float:
    (degree, zero), (new_degree, new_zero) = _SCALES[scale], _SCALES[to]
    # Rounding makes "-40 °F" the same number as -40 °C.
    return round((temperature - zero) * degree / new_degree + new_zero, 10)


def to_temperature(text: str, system: str | None) -> float:
    """The temperature in °C or °F, whichever the unit system named `system` has."""
    number, scale = split_scale(text)
    try:
        if not re.search(r"[0-9.]$", number):
            raise ValueError
        value = to_number(number, "number", system)
    except ValueError:
        raise ValueError('must be a temperature in °C, °F, K or °R, such as "177 °C"') from None
    if scale is None:
        return value
    if system is None:
        raise ValueError(NO_SYSTEM)
    return convert(value, scale, SYSTEMS[system].thermometer)
