"""A case's rows and plates as arrays. Of a strap joint it is the left half."""

import math
from collections.abc import Callable
from functools import cached_property
from itertools import pairwise

import numpy as np

from jointfem.arrays import Floats
from jointfem.bolted.bending import Bending, bending_of, bends
from jointfem.bolted.criteria import Bolts, Plate
from jointfem.bolted.flexibility import Grip, flexibility_of
from jointfem.bolted.joint import BoltedJoint
from jointfem.bolted.network import Network
from jointfem.bolted.sections import PlateSection
from jointfem.case import Case
from jointfem.geometry.bands import Band, bands
from jointfem.geometry.sketches import SKETCHES
from jointfem.laws.lamination import Section, whole_section

FIRST, SECOND = PLATES = (0, 1)
_GAUSS_POINTS, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(12)


class RowLayout:
    """`sections` has each plate's at each row."""

    def __init__(self, case: Case) -> None:
        assert case.fasteners is not None
        self.case, self.rows, self.tension_factor = case, case._rows, case.fasteners.tension_factor
        self._stacks, self.planes, overlap = case._stacks, case.joint.sides, case.joint.overlap
        self.x = np.array([row.x for row in self.rows])
        self._breaks = [0.0, overlap, *case._risers, *case.adherend2._thinning_ends]
        self._breaks += [overlap - end for end in case.adherend1._thinning_ends]
        self.bolt_materials = [case._bolt(row.material) for row in self.rows]
        self.bolts = Bolts(
            np.array([row.diameter for row in self.rows]),
            np.array([row.spacing for row in self.rows]),
            np.array([bolt.allowables.ultimate_shear or math.nan for bolt in self.bolt_materials]),
            np.array([bolt.allowables.ultimate_stress or math.nan for bolt in self.bolt_materials]),
        )
        self.sections = self._sections(FIRST), self._sections(SECOND)

    def _band(self, plate: int, x: Floats) -> Band:
        """At the very edge of a step it is the thinner side's."""
        bottom, top = bands(self.case, x + (1 if plate == FIRST else -1) * 1e-9 * self.case.joint.overlap)[plate]
        is_arm = self.case.joint.cut_to_fit & ((x < 0) | (x > self.case.joint.overlap))
        return np.where(is_arm, 0.0, bottom), np.where(is_arm, self._stacks[plate][-1].top, top)

    def _sections(self, plate: int) -> list[PlateSection]:
        limits = list(zip(*(each.tolist() for each in self._band(plate, self.x)), strict=True))
        distinct = {band: PlateSection(self.case, self._stacks[plate], *band) for band in dict.fromkeys(limits)}
        return [distinct[band] for band in limits]

    def _integral(self, integrand: Callable[[Floats], Floats], start: float, stop: float) -> Floats:
        """Along x, in parts between the changes of thickness."""
        ends = np.unique([start, stop, *(x for x in self._breaks if start < x < stop)])
        middles, halves = (ends[1:] + ends[:-1])[:, None] / 2, np.diff(ends)[:, None] / 2
        return integrand((middles + halves * _GAUSS_POINTS).ravel()) @ (halves * _GAUSS_WEIGHTS).ravel()

    def bar(self, plate: int, start: float, stop: float) -> Floats:
        """A plate's stretch between two x under a unit tension, with any two straps as one; and under one degree."""
        joint = self.case.joint

        def strains(x: Floats) -> Floats:
            section = Section(self._stacks[plate], *self._band(plate, x), free_width=True)
            is_whole = (plate == FIRST) | (joint.cut_to_fit & (x > joint.overlap))
            return np.array([1 / (section.stiffness * np.where(is_whole, 1, self.planes)), section.expansion])

        return self._integral(strains, start, stop)

    @cached_property
    def grips(self) -> list[Grip]:
        def grip(number: int) -> Grip:
            bolt, first, second = self.bolt_materials[number], self.sections[0][number], self.sections[1][number]
            plates = first.thickness, first.modulus, second.thickness, second.modulus
            d, Ef, Gf, t1, E1, t2, E2 = np.array(
                [self.rows[number].diameter, bolt.young_modulus, bolt.shear_modulus, *plates]
            )
            return Grip(d, Ef, Gf, t1, E1, t2, E2, self.planes)

        return [grip(number) for number in range(len(self.rows))]

    @cached_property
    def flexibility(self) -> Floats:
        """Of one bolt of each row."""
        return np.array(
            [flexibility_of(grip, row.flexibility) for grip, row in zip(self.grips, self.rows, strict=True)]
        )

    def _network(self) -> Network:
        first, second = (np.reshape([self.bar(plate, *bay) for bay in pairwise(self.x)], (-1, 2)).T for plate in PLATES)
        clearance = np.array([row.clearance for row in self.rows])
        return Network(self.flexibility * self.bolts.spacing, clearance, (first[0], second[0]), second[1] - first[1])

    def _ahead(self, plate: int, way: int) -> tuple[Floats, Floats]:
        """The edge distance and the tear-out area of each row, in this direction along x.

        [M] takes e as half the pitch, or as half a stepped lap's step.
        """

        def thickness(x: Floats) -> Floats:
            bottom, top = self._band(plate, x)
            return top - bottom

        tip = self.case.joint.overlap if plate == FIRST else 0.0
        distances, areas = np.full((2, len(self.rows)), math.inf)
        for number, row in enumerate(self.rows):
            if 0 <= number + way < len(self.rows):
                neighbour = self.rows[number + way]
                distances[number], edge = abs(neighbour.x - row.x) / 2, neighbour.x - way * neighbour.diameter / 2
            elif (tip - row.x) * way > 0:
                distances[number], edge = abs(tip - row.x), tip
            else:  # The plate runs on.
                continue
            areas[number] = self._integral(thickness, *sorted((row.x + way * row.diameter / 2, edge)))
            risers = [abs(x - row.x) for x in self.case._risers if (x - row.x) * way > 0 < (tip - row.x) * way]
            distances[number] = max(min([distances[number], *risers]), row.diameter / 2)
        return distances, areas

    def _plate(self, plate: int) -> Plate:
        sections, to_tip = self.sections[plate], 1 if plate == FIRST else -1
        keys = "thickness", "tensile_strength", "compressive_strength", "bearing_strength", "ultimate_shear"
        t, tensile, compressive, bearing, shear = (np.array([getattr(each, key) for each in sections]) for key in keys)
        C1, C2 = np.transpose([each.relief(d) for each, d in zip(sections, self.bolts.diameter, strict=True)])
        distances, areas = zip(self._ahead(plate, to_tip), self._ahead(plate, -to_tip), strict=True)
        region, count = ("adherend1", 1) if plate == FIRST else ("adherend2", self.planes)
        return Plate(region, count, t, tensile, compressive, bearing, shear, (C1, C2), distances, areas)

    @cached_property
    def plates(self) -> tuple[Plate, Plate]:
        return self._plate(FIRST), self._plate(SECOND)

    @cached_property
    def _bases(self) -> tuple[float, float]:
        return SKETCHES[self.case.joint.type](self.case).bases

    def height(self, plate: int, number: int) -> float:
        """The y of a plate's middle at a row."""
        return self._bases[plate] + float(np.mean(self._band(plate, self.x[[number]])))

    def _bending(self) -> Bending:
        case, entries = self.case, (self.x[:1], self.x[-1:])
        arm1, arm2 = (whole_section(stack, free_width=True) for stack in self._stacks)
        entry1, entry2 = (Section(self._stacks[i], *self._band(i, entries[i]), free_width=True) for i in PLATES)
        return bending_of(
            case,
            arms=(self._bases[0] + arm1.neutral, self._bases[1] + arm2.neutral),
            stiffnesses=(arm1.bending, arm2.bending),
            entries=(self._bases[0] + entry1.neutral, self._bases[1] + entry2.neutral),
            thicknesses=(entry1.top - entry1.bottom, entry2.top - entry2.bottom),
            half_span=(entries[1] - entries[0]) / 2,
        )

    @cached_property
    def joint(self) -> BoltedJoint:
        """With no bond."""
        bending = self._bending() if bends(self.case) else None
        return BoltedJoint(self._network(), self.bolts, self.plates, self.planes, bending, self.tension_factor)

    def extension(self, tension: float) -> float:
        """From support to support, by way of row 1. Bending is left out."""
        joint, heat = self.case.joint, self.case.load.temperature_change
        force, slip = self.joint.network.solve(tension, heat)
        loads, gap = np.array([tension, heat]), getattr(joint, "gap", None) or self.case._bond_scale
        end = joint.overlap + (gap / 2 if joint.is_strap else joint.free_lengths[1])
        passed, bays = np.cumsum(force), pairwise([*self.x, end])
        second = slip[0] + sum(self.bar(SECOND, *bay) @ [load, heat] for load, bay in zip(passed, bays, strict=True))
        lengths = joint.free_lengths if joint.is_strap else joint.free_lengths[:1]
        return float(sum(self.bar(FIRST, -length, self.x[0]) @ loads + second for length in lengths))

    def missing_allowables(self) -> dict[str, list[str]]:
        """The keys, by material."""
        sections = dict.fromkeys(section for plate in self.sections for section in plate)
        pairs = [pair for section in sections for pair in section.missing_allowables()]
        unrated = np.isnan(self.bolts.ultimate_shear)
        pairs += [
            (row.material, "ultimate_shear") for row, is_unrated in zip(self.rows, unrated, strict=True) if is_unrated
        ]
        missing: dict[str, list[str]] = {}
        for name, key in dict.fromkeys(pairs):
            missing.setdefault(name, []).append(key)
        return missing
