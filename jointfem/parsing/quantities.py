"""The three unit systems, and quantities such as "19.05 mm", "16.1 Msi" or "23 ppm/K".

Pint 0.25 is not used. Of the 28 spellings in our tests it refuses 12 (mil, lb/in, Msi, a change in °F) and misreads 5
in silence ("19,05mm" as 1905 mm, "1 1/2 in." as 0.5 in); and it adds 0.4 s to a theory's run of 0.3 s.
"""

import re
from dataclasses import dataclass
from typing import Literal

from jointfem.parsing.text import parse_number, plain

SystemName = Literal["mm-N-MPa", "in-lbf-psi", "m-N-Pa"]
Dimension = Literal[
    "number",
    "length",
    "area",
    "force",
    "stress",
    "toughness",
    "line load",
    "line moment",
    "moment",
    "temperature change",
    "expansion",
    "flexibility",
]
NO_SYSTEM = (
    "a unit can be converted only within a case that has valid `units`; give a bare number, or the table as a dict "
    "in the case. A material's `from_dict` takes units too"
)
Powers = tuple[int, ...]  # Of length, force and temperature.


@dataclass(frozen=True)
class UnitSystem:
    """Unit names for display, and each base unit's size in SI."""

    length: str
    force: str
    stress: str
    temperature: str
    metres: float
    newtons: float
    kelvins: float

    @property
    def pascals(self) -> float:
        return self.newtons / self.metres**2

    @property
    def thermometer(self) -> str:
        """The scale of a temperature itself; `temperature` is the unit of a change."""
        return "°C" if self.kelvins == 1 else "°F"

    @property
    def line_load(self) -> str:
        return f"{self.force}/{self.length}"

    @property
    def large_force(self) -> str:
        """A thousand of `force`."""
        return "kN" if self.force == "N" else "kip"

    @property
    def line_moment(self) -> str:
        return f"{self.force}·{self.length}/{self.length}"

    @property
    def density(self) -> str:
        return "kg/m³" if self.force == "N" else "lb/in³"

    @property
    def line_mass(self) -> str:
        """A mass per unit width."""
        return "kg/m" if self.force == "N" else "lb/in"

    @property
    def line_mass_per_area(self) -> float:
        """The `line_mass` of a unit of density, over a section of one square `length`."""
        return self.metres**2 if self.force == "N" else 1.0


SYSTEMS: dict[str, UnitSystem] = {
    "mm-N-MPa": UnitSystem("mm", "N", "MPa", "K", 1e-3, 1.0, 1.0),
    "in-lbf-psi": UnitSystem("in", "lbf", "psi", "°F", 0.0254, 4.4482216152605, 5 / 9),
    "m-N-Pa": UnitSystem("m", "N", "Pa", "K", 1.0, 1.0, 1.0),
}
INCH, _POUND = SYSTEMS["in-lbf-psi"].metres, SYSTEMS["in-lbf-psi"].newtons
_PSI = _POUND / INCH**2
_SIZES: dict[Powers, dict[str, float]] = {
    (0, 0, 0): {"1 strain rad": 1, "% percent pct": 1e-2, "ppm με ue microstrain μstrain ustrain": 1e-6},
    (1, 0, 0): {
        "m": 1,
        "cm": 1e-2,
        "mm": 1e-3,
        "μm um micron microns": 1e-6,
        'in inch inches "': INCH,
        "mil mils thou": INCH / 1e3,
        "μin uin": INCH / 1e6,
        "ft": 12 * INCH,
    },
    (0, 1, 0): {
        "n": 1,
        "dan": 10,
        "kn": 1e3,
        "mn": 1e6,
        "kgf": 9.80665,
        "lbf lb lbs": _POUND,
        "kip kips": _POUND * 1e3,
    },
    (-2, 1, 0): {"pa": 1, "kpa": 1e3, "mpa": 1e6, "gpa": 1e9, "psi": _PSI, "ksi": _PSI * 1e3, "msi mpsi": _PSI * 1e6},
    (1, 1, 0): {"nm": 1, "nmm": 1e-3, "knm": 1e3, "j": 1, "mj": 1e6, "kj": 1e3},
    (0, 0, 1): {"k c": 1, "f r": 5 / 9},
}
_UNITS = {
    name: (size, powers) for powers, sizes in _SIZES.items() for names, size in sizes.items() for name in names.split()
}
# Letter case is forgiven ("mpa"), except where the exact spelling is another unit.
_OTHER_UNITS = {"mPa", "mN", "Mm", "nm", "mJ"}
_DIMENSIONS: dict[Dimension, tuple[Powers, str]] = {
    "number": ((0, 0, 0), "no unit, % or microstrain"),
    "length": ((1, 0, 0), "mm, cm, m, um, in, mil or ft"),
    "area": ((2, 0, 0), "mm2, cm2, m2 or in2"),
    "stress": ((-2, 1, 0), "Pa, kPa, MPa, GPa, N/mm2, psi, ksi or Msi"),
    "toughness": ((-1, 1, 0), "an energy per area: N/mm, J/m2, kJ/m2 or lbf/in"),
    "line load": ((-1, 1, 0), "a force per unit width: N/mm, kN/m, lbf/in or kip/in"),
    "line moment": ((0, 1, 0), "a moment per unit width: N*mm/mm or lbf*in/in"),
    "force": ((0, 1, 0), "N, kN, kgf, lbf or kip"),
    "moment": ((1, 1, 0), "N*mm, N*m or lbf*in"),
    "temperature change": ((0, 0, 1), "K, degC or degF"),
    "expansion": ((0, 0, -1), "/K, /degF or ppm/K"),
    "flexibility": ((1, -1, 0), "a slip over a force: mm/N, mm/kN or in/lbf"),
}
_POUNDS_PER_CUBIC_INCH = 0.45359237 / INCH**3
_DENSITIES = {"kg/m3": 1.0, "g/cm3": 1e3, "g/cc": 1e3, "kg/dm3": 1e3, "kg/mm3": 1e9, "t/mm3": 1e12}
_DENSITIES |= dict.fromkeys(("lb/in3", "lbm/in3"), _POUNDS_PER_CUBIC_INCH) | {"lb/ft3": _POUNDS_PER_CUBIC_INCH / 1728}
# A fraction such as "1 1/2", or a number with an optional "x 10^5"; then the unit.
_QUANTITY = re.compile(
    r"(?:(?P<sign>[+-]?)(?:(?P<whole>\d+)[ -])?(?P<over>\d+)/(?P<under>[1-9]\d*)"
    r"|(?P<number>[+-]?[\d.,]+(?:[ ']\d{3}[\d.,]*)*(?:[eE][+-]?\d+)?)(?: ?[x×*] ?10\^(?P<power>[+-]?\d{1,2}))?)"
    r" *(?P<unit>.*)"
)


def parse_unit(text: str) -> tuple[float, Powers] | None:
    """A unit's size in SI and its powers, or None if it is not known. All that follows a "/" divides."""
    text = plain(text.replace("º", "°"))
    text = re.sub(r"(?i)°|deg(?:rees?)? ?|[()^]|\*\*", "", text).rstrip(".")
    size = 1.0
    powers: Powers = (0, 0, 0)
    for i, product in enumerate(re.split(r"/|\bper\b", text)):
        sign = -1 if i else 1
        for factor in filter(None, re.split(r"[ *·⋅.]|-(?!\d)", product)):
            match = re.fullmatch(r"(?!11)(1|\D+?)(-?[1-3])?", factor)
            if not match or match[1].lower() not in _UNITS or match[1] in _OTHER_UNITS:
                return None
            exponent = sign * int(match[2] or 1)
            factor_size, factor_powers = _UNITS[match[1].lower()]
            size *= factor_size**exponent
            powers = tuple(total + exponent * power for total, power in zip(powers, factor_powers, strict=True))
    return size, powers


def unit_factor(unit: str, dimension: Dimension, system: str | None) -> float:
    """One `unit` in the unit system named `system`."""
    powers, allowed = _DIMENSIONS[dimension]
    parsed = parse_unit(unit) if len(unit) < 40 else None
    if parsed is None:
        raise ValueError(f"the unit '{unit[:40]}' is not known; use {allowed}")
    size, found = parsed
    if found != powers:
        kinds = {its_powers: name for name, (its_powers, _) in _DIMENSIONS.items()}
        kind = (kinds | {(0, 0, 0): "ratio"}).get(found, "another kind")
        raise ValueError(f"'{unit}' is a unit of {kind}, not of {dimension}; use {allowed}")
    if dimension == "number":
        return size
    if system is None:
        raise ValueError(NO_SYSTEM)
    base = SYSTEMS[system]
    return size / (base.metres ** powers[0] * base.newtons ** powers[1] * base.kelvins ** powers[2])


def to_number(text: str, dimension: Dimension, system: str | None) -> float:
    """The value of `text` in the unit system named `system`."""
    # Normalising would turn 10³ into 103 and 1½ into 11/2.
    text = re.sub("(?<=[0-9])(?=[¼-¾⅐-⅞])", " ", text[:200])
    text = re.sub("(?<=10)(?=[⁻⁰¹²³⁴-⁹])", "^", text)
    match = _QUANTITY.fullmatch(plain(text)) if len(text) <= 100 else None
    if not match:
        raise ValueError("must be a number" + ("" if dimension == "number" else ", with or without a unit"))
    if match["number"]:
        value = parse_number(match["number"]) * 10.0 ** int(match["power"] or 0)
    else:
        size = int(match["whole"] or 0) + int(match["over"]) / int(match["under"])
        value = -size if match["sign"] == "-" else size
    if match["unit"] in ("1", "1."):
        raise ValueError("must be one number")
    if not match["unit"]:
        return value
    # Rounding the last bits makes "0.75 in" the same number as 19.05.
    return float(f"{value * unit_factor(match['unit'], dimension, system):.14g}")


def to_density(text: str, system: str | None) -> float:
    """In the system's `density`. A pound is a force in every other quantity, so densities have their own units."""
    number, unit = re.split(r"(?i)(?=[a-df-z])|$", f"{plain(text[:100])} ", maxsplit=1)
    unit = re.sub(r"[\s^*]", "", unit).lower()
    value = to_number(number.strip(), "number", None)
    if not unit:
        return value
    if unit not in _DENSITIES:
        raise ValueError(f"the unit '{unit[:40]}' is not known; use kg/m3, g/cm3 or lb/in3")
    if system is None:
        raise ValueError(NO_SYSTEM)
    return float(f"{value * _DENSITIES[unit] / _DENSITIES[plain(SYSTEMS[system].density)]:.14g}")
