"""An outline cut by vertical lines into trapezoids, with the nodes on their sides."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from jointfem.arrays import Floats
from jointfem.geometry.outline import Outline
from jointfem.geometry.polygons import extent, section
from jointfem.meshing.sizing import Grading, Sizing

SNAP = 2e-3  # Coordinates closer than this share of the bond's or the thinnest ply's thickness are merged.


@dataclass(frozen=True)
class Trapezoid:
    """Part of piece number `piece`; `left` and `right` are its bottom and top as indices of each line's cuts."""

    piece: int
    left: tuple[int, int]
    right: tuple[int, int]


class _Merged:
    """Sorted coordinates, with those closer than `tolerance` merged; `merged[coordinate]` is its index in `values`."""

    def __init__(self, values: Iterable[float], tolerance: float) -> None:
        self.values: list[float] = []
        self._index: dict[float, int] = {}
        for value in sorted(set(values)):
            if not self.values or value - self.values[-1] > tolerance:
                self.values.append(value)
            self._index[value] = len(self.values) - 1

    def __getitem__(self, value: float) -> int:
        return self._index[value]


def _running_count(gradings: list[Grading]) -> Floats:
    return np.cumsum([0] + [grading.count for grading in gradings], dtype=float)


class Blocks:
    """Line i stands at `xs[i]` and is cut at the heights `cuts[i]`; `strips[i]` lies between lines i and i + 1."""

    def __init__(self, outline: Outline, sizing: Sizing, thinnest: float) -> None:
        self._outline, self._sizing = outline, sizing
        self._tolerance = SNAP * thinnest
        vertices = sorted({x for piece in outline.pieces for x, _ in piece.polygon} | {*outline.stations})
        extra = [x for x in sizing.stations() if min(abs(x - vertex) for vertex in vertices) > thinnest]
        self._lines = _Merged(vertices + _Merged(extra, sizing.bond).values, self._tolerance)
        self.xs = self._lines.values
        self._spans = [[self._lines[x] for x in extent(piece.polygon, 0)] for piece in outline.pieces]
        self.along = [sizing.along(x0, x1) for x0, x1 in pairwise(self.xs)]
        self.cuts: list[list[float]] = []
        self.across: list[list[Grading]] = []
        self.strips: list[list[Trapezoid]] = [[] for _ in self.along]

    def fewest_triangles(self) -> int:
        """A quick lower bound, from one row in every piece."""
        columns = _running_count(self.along)
        in_one_row = sum(2 * (columns[last] - columns[first]) for first, last in self._spans)
        return int(in_one_row * max(self._sizing.refinement, 1))

    def cut(self) -> None:
        """Fill in `cuts`, `across` and `strips`. It is a step of its own so that a huge mesh is refused first."""
        pieces = self._outline.pieces
        sections: list[dict[int, tuple[float, float]]] = [{} for _ in self.xs]
        for number, (first, last) in enumerate(self._spans):
            if first == last:
                continue
            polygon = pieces[number].polygon
            # A vertex counts as lying on the line that it was merged into.
            at_line = {self._lines[x]: x for x, _ in polygon}
            at_line[first], at_line[last] = extent(polygon, 0)
            for line in range(first, last + 1):
                sections[line][number] = section(polygon, at_line.get(line, self.xs[line]))
        row_heights = [self._sizing.row_height(piece) for piece in pieces]
        before: dict[int, tuple[int, int]] = {}  # The bottom and top cut of each piece on the previous line.
        for line, (x, heights) in enumerate(zip(self.xs, sections, strict=True)):
            # A pinned end turns about the middle of its face, which therefore needs a node.
            middles = [sum(face) / 2 for face in self._outline.faces(x)] if line in (0, len(self.xs) - 1) else []
            ys = _Merged([*middles, *(y for pair in heights.values() for y in pair)], 4 * self._tolerance)
            here = {number: (ys[low], ys[high]) for number, (low, high) in heights.items()}
            caps = [np.inf] * (len(ys.values) - 1)
            for number, (low, high) in here.items():
                caps[low:high] = [min(cap, row_heights[number]) for cap in caps[low:high]]
                if number in before and (low < high or before[number][0] < before[number][1]):
                    self.strips[line - 1].append(Trapezoid(number, before[number], (low, high)))
            self.cuts.append(ys.values)
            self.across.append(self._sizing.across(x, ys.values, caps))
            before = here

    def triangles(self) -> int:
        """About how many triangles the mesh will have."""
        rows = [_running_count(line) for line in self.across]
        total = 0.0
        for left, right, grading, strip in zip(rows, rows[1:], self.along, self.strips, strict=False):
            by_shape = (max(left[t.left[1]] - left[t.left[0]], right[t.right[1]] - right[t.right[0]]) for t in strip)
            total += 2 * grading.count * sum(by_shape)
        return int(total)
