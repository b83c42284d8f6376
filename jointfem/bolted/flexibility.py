"""A fastener's flexibility f: the slip between the plates over one bolt's whole load.

In double shear, plate 1 is the centre plate and plate 2 is one strap.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from jointfem.arrays import Floats


class Grip(NamedTuple):
    """A bolt of diameter d and moduli Ef and Gf, through plates t1 and t2 thick, with n shear planes."""

    d: Floats
    Ef: Floats
    Gf: Floats
    t1: Floats
    E1: Floats
    t2: Floats
    E2: Floats
    n: int

    @property
    def length(self) -> Floats:
        return self.t1 + self.n * self.t2


def huth(grip: Grip, a: float, b: float) -> Floats:
    """Huth, LBF report FB-172 (1984), equation 31. ASTM STP 927 is reported to misprint the third term.

    f = ((t1 + t2)/(2 d))^a (b/n) [1/(t1 E1) + 1/(n t2 E2) + 1/(2 t1 Ef) + 1/(2 n t2 Ef)]
    """
    d, Ef, _, t1, E1, t2, E2, n = grip
    plates = 1 / (t1 * E1) + 1 / (n * t2 * E2)
    bolt = 1 / (2 * t1 * Ef) + 1 / (2 * n * t2 * Ef)
    return ((t1 + t2) / (2 * d)) ** a * b / n * (plates + bolt)


def tate_rosenfeld(grip: Grip) -> Floats:
    """NACA TN 1051, for double shear. Its bolt constant C is 2 f, and is the sum of the four terms below.

    A single shear is taken as one half of a double shear, with each plate in turn as the strap.
    """
    if grip.n == 1:
        swapped = grip._replace(t1=grip.t2, E1=grip.E2, t2=grip.t1, E2=grip.E1)
        first, second = (tate_rosenfeld(each._replace(t1=2 * each.t1, n=2)) for each in (grip, swapped))
        return first + second
    d, Ef, Gf, t1, E1, t2, E2, _ = grip
    area, inertia = math.pi * d**2 / 4, math.pi * d**4 / 64
    bolt_shear = (2 * t2 + t1) / (3 * Gf * area)
    bolt_bending = (8 * t2**3 + 16 * t2**2 * t1 + 8 * t2 * t1**2 + t1**3) / (192 * Ef * inertia)
    bolt_bearing = (2 * t2 + t1) / (t1 * t2 * Ef)
    plate_bearing = 1 / (t2 * E2) + 2 / (t1 * E1)
    return (bolt_shear + bolt_bending + bolt_bearing + plate_bearing) / 2


def swift(grip: Grip) -> Floats:
    """Swift, ASTM STP 486, for single shear. A double shear is taken as two, each with half the centre plate.

    f = 5/(d Ef) + 0.8 (1/(t1 E1) + 1/(t2 E2))
    """
    d, Ef, _, t1, E1, t2, E2, n = grip
    return (5 / (d * Ef) + 0.8 * (n / (t1 * E1) + 1 / (t2 * E2))) / n


FORMULAS: dict[str, Callable[[Grip], Floats]] = {
    "huth-bolted-metal": partial(huth, a=2 / 3, b=3.0),
    "huth-riveted-metal": partial(huth, a=2 / 5, b=2.2),
    "huth-bolted-composite": partial(huth, a=2 / 3, b=4.2),
    "tate-rosenfeld": tate_rosenfeld,
    "swift": swift,
}


def flexibility_of(grip: Grip, given: str | float) -> Floats:
    """By the formula of this name, or else the number itself."""
    return FORMULAS[given](grip) if isinstance(given, str) else given + 0 * grip.d * grip.length


def axial_flexibility(grip: Grip) -> Floats:
    """Stretch over tension: the shank's, with one more diameter of length for the head and the nut."""
    return (grip.length + grip.d) / (grip.Ef * math.pi * grip.d**2 / 4)
