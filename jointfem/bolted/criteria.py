"""The stresses at each hole and in each bolt, and what they are set against. Forces are per unit width."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from jointfem.arrays import Floats

BEARING_BYPASS, BEARING, TEAR_OUT, BOLT_SHEAR = MODES = ("bearing-bypass", "bearing", "tear-out", "bolt-shear")
BOLTS = "fasteners"
"""The region of a bolt's own failure."""


@dataclass(frozen=True, eq=False)
class Bolts:
    """A strength is NaN if it is not known."""

    diameter: Floats
    spacing: Floats
    ultimate_shear: Floats
    ultimate_stress: Floats


@dataclass(frozen=True, eq=False)
class Plate:
    """One plate, or one of a `count` of two straps, at each row. A strength is NaN if it is not known.

    `edge_distance` e and `tear_area`, the section of one shear plane from the hole to the next or to the end, are each
    a pair: towards the plate's tip, and away from it.
    """

    region: str
    count: int
    thickness: Floats
    tensile_strength: Floats
    compressive_strength: Floats
    bearing_strength: Floats
    ultimate_shear: Floats
    relief: tuple[Floats, Floats]
    edge_distance: tuple[Floats, Floats]
    tear_area: tuple[Floats, Floats]


class PlateForces(NamedTuple):
    """The tension that is `entering` each row from the plate's loaded end, and that `leaving` it towards the tip.

    The bolt's force on the plate is `along` the load, positive towards the tip, and `across` the width.
    """

    entering: Floats
    leaving: Floats
    along: Floats
    bending_stress: Floats
    across: Floats | float = 0.0


@dataclass(frozen=True, eq=False)
class Check:
    mode: str
    region: str
    value: Floats
    allowable: Floats

    @property
    def index(self) -> Floats:
        return self.value / self.allowable


def edge_factor(spacing: Floats, edge_distance: Floats) -> Floats:
    """theta = 1.5 - 0.5 w/e, and at most 1 [M section III]."""
    return np.minimum(1.5 - 0.5 * spacing / edge_distance, 1.0)


def stress_concentrations(r: Floats, theta: Floats, relief: tuple[Floats, Floats]) -> tuple[Floats, Floats]:
    """Kt1 of an open hole and Kt2 of a loaded one, on the net section, at r = w/d [M section III].

    Kt1 elastic = 2 + (1 - 1/r)^3,      Kt2 elastic = r + 1 - 1.5 theta (r - 1)/(r + 1),      Kt = 1 + C (elastic - 1)
    """
    open_hole = 2 + (1 - 1 / r) ** 3
    loaded_hole = r + 1 - 1.5 * theta * (r - 1) / (r + 1)
    return 1 + relief[0] * (open_hole - 1), 1 + relief[1] * (loaded_hole - 1)


class Holes:
    """One plate under load. The stress at the side of a hole, which [M 3] sets against Ftu, is

    Kt1 bypass + Kt2 (t/te) bearing / (r - 1) + bending,        te = min(t, d)

    In t/te two straps count as one plate: a bolt bends under each as it does under half a centre plate.
    """

    def __init__(self, plate: Plate, bolts: Bolts, forces: PlateForces, tension_factor: float) -> None:
        self.plate, self.bending = plate, forces.bending_stress
        t, d, w = plate.thickness, bolts.diameter, bolts.spacing
        r, towards_tip = w / d, forces.along >= 0
        self.bearing = w * np.hypot(forces.along, forces.across) / (d * t)
        # What passes the hole is common to both sides of it, and is nothing if they differ in sign.
        low, high = np.minimum(forces.entering, forces.leaving), np.maximum(forces.entering, forces.leaving)
        self.bypass = np.clip(0.0, low, high) / (t * (1 - 1 / r))
        self.shear = w * np.abs(forces.along) / (2 * np.where(towards_tip, *plate.tear_area))
        theta = edge_factor(w, np.where(towards_tip, *plate.edge_distance))
        self.Kt1, self.Kt2 = stress_concentrations(r, theta, plate.relief)
        self.bearing_factor = self.Kt2 * np.maximum(plate.count * t / d, 1.0) / (r - 1)
        is_compressed = forces.entering + forces.leaving < 0
        self.strength = np.where(is_compressed, plate.compressive_strength, plate.tensile_strength) / tension_factor

    def checks(self) -> list[Check]:
        """[M 3], [M 4] and [M 6]."""
        plate = self.plate
        at_the_hole = self.Kt1 * np.abs(self.bypass) + self.bearing_factor * self.bearing + self.bending
        return [
            Check(BEARING_BYPASS, plate.region, at_the_hole, self.strength),
            Check(BEARING, plate.region, self.bearing, plate.bearing_strength),
            Check(TEAR_OUT, plate.region, self.shear, plate.ultimate_shear),
        ]


def bolt_check(bolts: Bolts, shear: Floats, tension: Floats | float = 0.0) -> Check:
    """[M 5], for the force on one shear plane. With tension the two ratios add in squares, which errs low."""
    per_area = bolts.spacing / (math.pi * bolts.diameter**2 / 4)
    as_shear = np.nan_to_num(np.maximum(tension, 0.0) * bolts.ultimate_shear / bolts.ultimate_stress)
    return Check(BOLT_SHEAR, BOLTS, np.hypot(shear, as_shear) * per_area, bolts.ultimate_shear)
