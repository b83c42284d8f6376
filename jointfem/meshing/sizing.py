"""How large the elements of the blocks may be at refinement 1, and the nodes along a line that follow from it."""

import math
from itertools import pairwise

import numpy as np

from jointfem.arrays import Floats
from jointfem.case.bonded import Bonded
from jointfem.geometry.outline import Outline, Piece
from jointfem.geometry.polygons import distance_to_segments, extent

CORNER_SIZE = 1 / 12  # At a singular corner beside the mid-line, in thicknesses of the bond.
FAR_CORNER = 8  # A corner far from the mid-line affects it less, and may have elements up to this many times as large.
GROWTH_ALONG, GROWTH_ACROSS = 0.35, 0.8  # Of element size, per unit of distance.
FADE = 0.4  # Grading through the thickness fades with distance along the joint, at this share of its growth.
ROWS_IN_BOND = 4
ROWS_IN_PLATE = 3
RUBBERY = 15  # K / G at a Poisson's ratio of 0.467. Such a bond's pressure needs finer corners and more rows.
RUBBERY_CORNER_SIZE, RUBBERY_ROWS_IN_BOND = 1 / 48, 8
TIP_SIZE = 1 / 12  # At a crack's tip, in its clearances. The mode split needs several rings of elements within one.
LEAST_CLEARANCE = 0.1  # In thicknesses of the bond.
_Pair = tuple[float, float]


def midline_of(outline: Outline) -> Floats:
    """The two ends of each of its stretches."""
    return np.array(sorted({(piece.stretch.start, piece.stretch.stop) for piece in outline.pieces if piece.stretch}))


def remoteness(corners: Floats, outline: Outline, bond: float) -> Floats:
    """Each one's distance from the mid-line in half thicknesses of the bond, from 1 up to `FAR_CORNER`."""
    return np.clip(2 * distance_to_segments(corners, midline_of(outline)) / bond, 1, FAR_CORNER)


class Grading:
    """A line's `count` elements. Their size grows by `growth` per unit distance from `sizes` at its ends, to `cap`."""

    def __init__(self, ends: _Pair, sizes: _Pair, cap: float, growth: float, refinement: float) -> None:
        self._start, self._length, self._growth = ends[0], ends[1] - ends[0], growth
        most_change = growth * self._length
        first = min(sizes[0], sizes[1] + most_change, cap)
        last = min(sizes[1], sizes[0] + most_change, cap)
        peak = min(cap, (first + last + most_change) / 2)
        level = max(self._length - (2 * peak - first - last) / growth, 0.0) / peak
        self._sizes = first, peak, last
        self._counts = math.log(peak / first) / growth, level, math.log(peak / last) / growth  # Integrals of dx/size.
        # The odd fractions keep round dimensions from landing on a tie, which rounding would settle by unit system.
        unrefined = max(1, math.ceil(sum(self._counts) - 0.213))
        self.count = max(1, math.floor(refinement * unrefined + 0.513))

    def nodes(self) -> Floats:
        if self.count == 1:
            return np.array([self._start, self._start + self._length])
        first, peak, last = self._sizes
        rising, level, falling = self._counts
        total = rising + level + falling
        steps = np.arange(self.count + 1) * (total / self.count)
        distance = first * np.expm1(self._growth * np.minimum(steps, rising)) / self._growth
        distance += peak * np.clip(steps - rising, 0.0, level)
        distance += (peak - last * np.exp(self._growth * np.minimum(total - steps, falling))) / self._growth
        distance -= distance[0]
        return self._start + self._length * (distance / distance[-1])


class Sizing:
    """Sizes grow from every singular corner and from the supports."""

    def __init__(self, case: Bonded, outline: Outline) -> None:
        self.bond = case._bond_scale
        self.refinement = case.mesh.refinement
        self._plates = dict(zip(("adherend1", "adherend2"), case._thicknesses, strict=True))
        self._thinner = min(self._plates.values())
        self._span, self._ends = outline.span, outline.ends
        self._tips = np.reshape([tip.point for tip in outline.tips], (-1, 2))
        adhesives = map(case._adhesive, case._adhesive_names)
        rubbery = any(adhesive._bulk_modulus > RUBBERY * adhesive.shear_modulus for adhesive in adhesives)
        self._rows_in_bond = RUBBERY_ROWS_IN_BOND if rubbery else ROWS_IN_BOND
        self._corners, self._sizes = self._singular_points(outline, RUBBERY_CORNER_SIZE if rubbery else CORNER_SIZE)
        # Along x there are milder places too: the supports, the loads, and plies that end on a slope.
        mild = {(x, self._thinner / 2) for x in (*self._ends, *outline.stations)}
        for piece in outline.pieces:
            if piece.region.part != "adhesive":
                mild |= {(x, self.bond) for x, _ in piece.polygon if self._ends[0] < x < self._ends[1]}
        self._along = np.array([*zip(self._corners[:, 0], self._sizes, strict=True), *mild])

    def _singular_points(self, outline: Outline, corner_size: float) -> tuple[Floats, Floats]:
        """The corners and the cracks' tips, and the size at each."""
        corners = np.reshape(outline.corners, (-1, 2))
        sizes: Floats = np.empty(0)
        if len(corners):
            sizes = corner_size * min(self.bond, self._thinner) * remoteness(corners, outline, self.bond)
        at_tips = [TIP_SIZE * max(tip.clearance, LEAST_CLEARANCE * self.bond) for tip in outline.tips]
        return np.vstack([corners, self._tips]), np.append(sizes, at_tips)

    def stations(self) -> list[float]:
        """Extra places along x where the rows may thin out, away from the corners."""
        corners = np.unique(self._corners[:, 0])
        taken = np.append(corners, self._ends)
        found = []
        distance = 4 * min(self.bond, self._thinner)
        while distance < 12 * max(*self._plates.values(), self.bond):
            for x in np.append(corners - distance, corners + distance).tolist():
                if self._ends[0] < x < self._ends[1] and np.abs(taken - x).min() > 0.99 * distance:
                    found.append(x)
            distance *= 4
        return found

    def along(self, x0: float, x1: float) -> Grading:
        """The grading from `x0` to `x1`."""
        places, sizes = self._along.T
        first, last = (float((sizes + GROWTH_ALONG * np.abs(places - x)).min()) for x in (x0, x1))
        return Grading((x0, x1), (first, last), self._longest((x0 + x1) / 2), GROWTH_ALONG, self.refinement)

    def _longest(self, x: float) -> float:
        """A bond has at least 12 columns; long bonds and arms have longer ones."""
        start, stop = self._span
        if start < x < stop:
            return min((stop - start) / 12, max(self._thinner, self.bond, (stop - start) / 150))
        arm = start - self._ends[0] if x < start else self._ends[1] - stop
        return max(2.5 * self._thinner, arm / 60)

    def row_height(self, piece: Piece) -> float:
        if piece.region.part != "adhesive":
            return self._plates[piece.region.part] / ROWS_IN_PLATE
        low, high = extent(piece.polygon, 1)
        if piece.stretch and high - low > max(2 * self.bond, np.ptp(extent(piece.polygon, 0))):
            return self.bond  # Along a riser, whose stress changes only at its corners.
        return (self.bond if piece.stretch else max(self.bond, high - low)) / self._rows_in_bond

    def _heights(self, x: float, ys: Floats, growth: float) -> Floats:
        dx = np.maximum(np.abs(self._corners[:, 0] - x) - 2 * self.bond, 0.0)
        dy = np.abs(self._corners[:, 1] - ys[:, None])
        return (self._sizes + growth * np.maximum(dy, FADE * dx)).min(axis=1)

    def across(self, x: float, ys: list[float], caps: list[float]) -> list[Grading]:
        """The grading between each pair of `ys` on the vertical line at `x`. Round a tip it is alike both ways."""
        growth = GROWTH_ALONG if (np.abs(self._tips[:, 0] - x) < self.bond).any() else GROWTH_ACROSS
        spans = zip(pairwise(ys), pairwise(self._heights(x, np.array(ys), growth).tolist()), caps, strict=True)
        return [Grading(ends, at_ends, cap, growth, self.refinement) for ends, at_ends, cap in spans]
