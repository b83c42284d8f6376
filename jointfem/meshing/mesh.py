"""A triangular mesh with named regions and boundaries."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from jointfem.arrays import Bools, Floats, Ints
from jointfem.geometry.outline import Region, Seam, Stretch


class Faces(NamedTuple):
    """Pairs of edges that face each other. Both run the same way, with `upper` on the left.

    `spans` (face, pair, end) says which part of each edge faces the other, as shares of its length.
    """

    lower: Ints
    upper: Ints
    spans: Floats

    @classmethod
    def matching(cls, lower: Ints, upper: Ints) -> "Faces":
        return cls(lower, upper, np.tile([0.0, 1.0], (2, len(lower), 1)))


class CrackTip(NamedTuple):
    """The crack would grow in `direction`. `pair` is that of its faces which ends here. `bond` is as a Stretch's."""

    node: int
    direction: Floats
    pair: int
    bond: int = 0


@dataclass(frozen=True, eq=False)
class Mesh:
    """Anticlockwise triangles of 3 or 6 nodes (vertices first, then the middles of sides 01, 12 and 20).

    `region` numbers each triangle into `regions`. A boundary is a list of edges: two ends, then the middle if there is
    one. In a joint, `midlines` holds the edges along each stretch of the bonds, left to right, and `stations` the x of
    the vertical mesh lines. `crack` has the faces of all the cracks. A cohesive model has no adhesive's cells, and has
    the faces of its `seams` instead. A mesh that is `for_peaks` is refined about the bond's ends.
    """

    points: Floats
    cells: Ints
    region: Ints
    regions: tuple[Region, ...]
    boundaries: Mapping[str, Ints]
    midlines: Mapping[Stretch, Ints] = field(default_factory=dict)
    stations: Floats = field(default_factory=lambda: np.empty(0))
    crack: Faces | None = None
    tips: tuple[CrackTip, ...] = ()
    seams: Mapping[Seam, Faces] = field(default_factory=dict)
    for_peaks: bool = False

    def cells_of(self, part: str) -> Bools:
        """Which triangles lie in a region of this `part`, such as "adhesive"."""
        return np.array([region.part == part for region in self.regions])[self.region]


def signed_areas(points: Floats, cells: Ints) -> Floats:
    a, b, c = (points[cells[:, i]] for i in range(3))
    return ((b - a)[:, 0] * (c - a)[:, 1] - (b - a)[:, 1] * (c - a)[:, 0]) / 2


def edges_of(cells: Ints) -> tuple[Ints, Ints]:
    """The distinct edges (both ends, lower number first), and which of them each triangle's three sides are."""
    ends = np.sort(cells[:, [[0, 1], [1, 2], [2, 0]]], axis=2).astype(np.int64)
    count = int(cells.max()) + 1
    keys, sides = np.unique(ends[..., 0] * count + ends[..., 1], return_inverse=True)
    return np.column_stack(np.divmod(keys, count)), sides.reshape(-1, 3)


def side_nodes(cells: Ints) -> Ints:
    """Each triangle's three sides in turn, as edges with it on their left."""
    width = 3 if cells.shape[1] == 6 else 2
    return cells[:, np.array([[0, 1, 3], [1, 2, 4], [2, 0, 5]])[:, :width]].reshape(-1, width)


class Sides:
    """Side i belongs to cell i // 3. `twins` has the neighbour's side that runs the other way, or -1 on a boundary."""

    def __init__(self, cells: Ints) -> None:
        self.nodes = side_nodes(cells).astype(np.int64)
        self._key = np.array([int(cells.max()) + 1, 1])
        keys = self.nodes[:, :2] @ self._key
        self._order = np.argsort(keys)
        self._sorted = keys[self._order]
        self.twins = self.find(self.nodes[:, 1::-1])

    def find(self, ends: Ints) -> Ints:
        """The side that runs from the first of each pair of vertices to the second, or -1."""
        keys = ends @ self._key
        place = np.searchsorted(self._sorted, keys).clip(max=len(self._sorted) - 1)
        return np.where(self._sorted[place] == keys, self._order[place], -1)


def pieces_of(cells: Ints) -> Ints:
    """For each triangle, the number of its piece of the mesh. Triangles that share a side are in one piece."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    sides = edges_of(cells)[1].astype(np.int32)
    links = coo_array((np.ones(2 * len(sides)), (sides[:, :2].ravel(), sides[:, 1:].ravel())), (sides.max() + 1,) * 2)
    return connected_components(links, directed=False)[1][sides[:, 0]]


def with_mid_side_nodes(points: Floats, cells: Ints, edges: Ints, sides: Ints) -> tuple[Floats, Ints, Ints]:
    """The points, cells and edges of 6-node triangles, from those of 3-node ones and the `sides` of `edges_of`."""
    middles = len(points) + np.arange(len(edges))
    all_points = np.vstack([points, points[edges].mean(axis=1)])
    return all_points, np.hstack([cells, middles[sides]]), np.column_stack([edges, middles])
