"""Joints of equal rows in plates of one thickness, as [M] designs them, many at a time.

The edge distance is 3 d and the pitch 6 d.
"""

import math
from dataclasses import dataclass

import numpy as np

from jointfem.arrays import Floats
from jointfem.bolted.bending import bending_of, bends
from jointfem.bolted.criteria import Bolts, Plate
from jointfem.bolted.flexibility import Grip, flexibility_of
from jointfem.bolted.joint import BoltedJoint
from jointfem.bolted.layout import RowLayout
from jointfem.bolted.network import Network
from jointfem.case import Case
from jointfem.laws.lamination import whole_section

PITCH = 6.0
"""In diameters."""
_HEAD_AND_NUT = 2.5  # As a length of shank, in diameters.
_RUN_OUT = 15.0  # Of a built-up skin, on each face.


@dataclass(frozen=True, eq=False)
class Sizes:
    """Each array has a last axis of 1, for the rows."""

    rows: int
    diameter: Floats
    spacing: Floats
    thicknesses: tuple[Floats, Floats]

    @property
    def overlap(self) -> Floats:
        return PITCH * self.rows * self.diameter


class UniformJoints:
    """Those that differ from a case in their sizes alone. It has the conditions of their load."""

    def __init__(self, case: Case) -> None:
        self.case, self._layout = case, RowLayout(case)
        self._sections = [sections[0] for sections in self._layout.sections]
        self._arms = [whole_section(stack, free_width=True) for stack in case._stacks]

    def _plate(self, number: int, sizes: Sizes) -> Plate:
        like, d, t = self._layout.plates[number], sizes.diameter, sizes.thicknesses[number]
        from_tip = np.arange(sizes.rows)[:: -1 if number == 0 else 1]
        edge_distance, between_holes = PITCH * d / 2, (PITCH - 1) * d
        runs_on = np.where(from_tip == sizes.rows - 1, math.inf, 1.0)
        to_tip = np.where(from_tip == 0, edge_distance - d / 2, between_holes)
        C1, C2 = self._sections[number].relief(d)
        strengths = like.tensile_strength, like.compressive_strength, like.bearing_strength, like.ultimate_shear
        Ftu, Fcu, Fbr, Fsu = (each[:1] for each in strengths)
        distances, areas = (edge_distance, edge_distance * runs_on), (t * to_tip, t * between_holes * runs_on)
        return Plate(like.region, like.count, t, Ftu, Fcu, Fbr, Fsu, (C1, C2), distances, areas)

    def _network(self, sizes: Sizes) -> Network:
        like, row, (t1, t2) = self._layout.grips[0], self._layout.rows[0], sizes.thicknesses
        grip = Grip(sizes.diameter, like.Ef, like.Gf, t1, like.E1, t2, like.E2, like.n)
        flexibility = flexibility_of(grip, row.flexibility) * sizes.spacing * np.ones(sizes.rows)
        pitch = PITCH * sizes.diameter + 0 * flexibility[..., 1:]
        compliance = pitch / (like.E1 * t1), pitch / (like.n * like.E2 * t2)
        mismatch = pitch * (self._arms[1].expansion - self._arms[0].expansion)
        return Network(flexibility, np.full(sizes.rows, row.clearance), compliance, mismatch)

    def joint(self, sizes: Sizes) -> BoltedJoint:
        layout, (t1, t2), bending = self._layout, sizes.thicknesses, None
        if bends(self.case):
            given = zip(self._arms, sizes.thicknesses, self.case._thicknesses, strict=True)
            D1, D2 = (arm.bending * (t / own) ** 3 for arm, t, own in given)
            heights, half_span = (t1 / 2, t1 + t2 / 2), PITCH * sizes.diameter * (sizes.rows - 1) / 2
            bending = bending_of(self.case, heights, (D1, D2), heights, sizes.thicknesses, half_span)
        bolts = Bolts(sizes.diameter, sizes.spacing, layout.bolts.ultimate_shear[:1], layout.bolts.ultimate_stress[:1])
        plates = self._plate(0, sizes), self._plate(1, sizes)
        return BoltedJoint(self._network(sizes), bolts, plates, layout.planes, bending, layout.tension_factor)

    @property
    def plain_thickness(self) -> float:
        """What adherend 1 needs for the load, without holes."""
        tension, section = self.case.load.tension or 0.0, self._sections[0]
        return abs(tension) / (section.compressive_strength if tension < 0 else section.tensile_strength)


def added_mass(sizes: Sizes, planes: int, densities: tuple[float, float, float], plain_thickness: float) -> Floats:
    """What one overlap adds to a plain skin, per unit width. The `densities` are the plates' and the bolts'.

    A single lap adds one plate over the overlap. A double lap adds its straps, and the skin's build-up with its
    run-out. The holes are taken off. [M] defines this only in words.
    """
    (t1, t2), (first, second, bolt) = sizes.thicknesses, densities
    holes = sizes.rows * math.pi * sizes.diameter**2 / 4 / sizes.spacing
    bolts = bolt * holes * (t1 + planes * t2 + _HEAD_AND_NUT * sizes.diameter)
    drilled = holes * (first * t1 + planes * second * t2)
    if planes == 1:
        return sizes.overlap * (first * t1 + second * t2) / 2 - drilled + bolts
    build_up = np.maximum(t1 - plain_thickness, 0.0)
    return sizes.overlap * (first * build_up + 2 * second * t2) + first * _RUN_OUT / 2 * build_up**2 - drilled + bolts
