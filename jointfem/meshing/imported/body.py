"""A listing as checked, anticlockwise triangles of the order wanted."""

import numpy as np

from jointfem.arrays import Bools, Floats, Ints
from jointfem.meshing.imported.listing import BadMesh, Listing, places_of
from jointfem.meshing.mesh import edges_of, signed_areas

_TURNED = [0, 2, 1, 5, 4, 3]


def place(points: Floats) -> str:
    """Their centre in words, for finding a fault in the user's own program."""
    x, y = points.reshape(-1, 2).mean(axis=0)
    return f"x = {x:.5g}, y = {y:.5g}"


def _cross(a: Floats, b: Floats) -> Floats:
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


class Body:
    """Nodes are still the listing's rows, followed by any new middles; `used` are those of the triangles.

    `edges` are as a Mesh's, and `outer` ones have the body on their left. `cell_of` gives the cell of each listed
    triangle, as format 2.2 lists one again for each group that it is in.
    """

    edges: Ints
    sides: Ints

    def __init__(self, listing: Listing, order: int) -> None:
        self.listing = listing
        listed = self._listed()
        _, first, inverse = np.unique(np.sort(listed[:, :3]), axis=0, return_index=True, return_inverse=True)
        self.cell_of = np.argsort(np.argsort(first))[inverse.ravel()]
        self.points, self.cells = listing.points[:, :2], listed[np.sort(first)]
        self._orient()
        self._connect()
        self.had_middles = self.cells.shape[1] == 6
        if order == 1:
            self.cells, self.edges = self.cells[:, :3], self.edges[:, :2]
        elif self.had_middles:
            self._check_curves()
        else:
            self.cells = np.hstack([self.cells, len(self.points) + self.sides])
            middles = self.points[self.edges].mean(axis=1)
            self.edges = np.column_stack([self.edges, len(self.points) + np.arange(len(middles))])
            self.points = np.vstack([self.points, middles])
        self.used = np.unique(self.cells)

    def rows(self, numbers: Ints) -> Ints:
        return places_of(numbers, self.listing.numbers, "node")

    def _listed(self) -> Ints:
        listing = self.listing
        if not listing.triangles or not len(listing.numbers):
            raise BadMesh("has no triangles. (Once there are physical groups, gmsh saves only the surfaces in one.)")
        if len({block.shape[1] for block in listing.triangles}) > 1:
            raise BadMesh("mixes triangles of 3 and 6 nodes; mesh it again with one kind")
        if len(np.unique(listing.numbers)) < len(listing.numbers):
            raise BadMesh("gives two nodes the same number")
        listed = self.rows(np.vstack(listing.triangles))
        points = listing.points[np.unique(listed)]
        if not (np.abs(points) < 1e15).all():
            raise BadMesh("has a coordinate that is not a finite number below 1e15")
        spans = np.ptp(points, axis=0)
        if spans[2] > 1e-6 * spans.max():
            raise BadMesh(
                f"does not lie in the x-y plane: z runs from {points[:, 2].min():g} to {points[:, 2].max():g}"
            )
        return listed

    def _refuse(self, wrong: Bools, nodes: Ints, fault: str, advice: str = "") -> None:
        if wrong.any():
            raise BadMesh(f"has {fault} near {place(self.points[nodes[wrong.argmax()]])}{advice}")

    def _orient(self) -> None:
        areas, corners = signed_areas(self.points, self.cells), self.points[self.cells[:, :3]]
        flat = np.abs(areas) <= 1e-10 * np.ptp(corners, axis=1).max(axis=1) ** 2
        self._refuse(flat, self.cells, "a triangle without area")
        self.cells[areas < 0] = self.cells[areas < 0][:, _TURNED[: self.cells.shape[1]]]

    def _connect(self) -> None:
        cells = self.cells
        self.edges, self.sides = edges_of(cells)
        self._keys = self.edges @ [len(self.listing.numbers), 1]
        forward = cells[:, :3] == self.edges[self.sides, 0]
        along, against = (np.bincount(self.sides[way], minlength=len(self.edges)) for way in (forward, ~forward))
        self._refuse(np.maximum(along, against) > 1, self.edges, "triangles that overlap")
        self.outer = along + against == 1
        self.edges[along == 0] = self.edges[along == 0, ::-1]
        if cells.shape[1] == 6:
            middles = np.empty(len(self.edges), dtype=np.int64)
            middles[self.sides] = cells[:, 3:]
            uses = np.bincount(np.append(middles, np.unique(cells[:, :3])))
            unshared = ((middles[self.sides] != cells[:, 3:]) | (uses[middles[self.sides]] > 1)).any(axis=1)
            self._refuse(unshared, cells, "neighbours that disagree on a side's middle node")
            self.edges = np.column_stack([self.edges, middles])

    def _check_curves(self) -> None:
        """The Jacobian at each vertex and in the middle of each side. A crack tip's quarter points give zero."""
        here, middle = self.points[self.cells[:, :3]], self.points[self.cells[:, 3:]]
        after, before, behind = np.roll(here, -1, axis=1), np.roll(here, 1, axis=1), np.roll(middle, 1, axis=1)
        at_vertices = _cross(4 * middle - 3 * here - after, 4 * behind - 3 * here - before)
        at_middles = _cross(after - here, 2 * (behind + np.roll(middle, -1, axis=1)) - here - after - before - middle)
        least = np.minimum(at_vertices, at_middles).min(axis=1) / signed_areas(self.points, self.cells)
        advice = "; refine it there, and see that each triangle lists its vertices first"
        self._refuse(least < -1e-3, self.cells, "a triangle so curved that it folds over", advice)

    def edges_between(self, ends: Ints) -> Ints:
        """The number of the edge between each pair of vertices, or -1."""
        keys = np.sort(ends, axis=1) @ [len(self.listing.numbers), 1]
        found = np.searchsorted(self._keys, keys).clip(max=len(self._keys) - 1)
        return np.where(self._keys[found] == keys, found, -1)

    def seam(self) -> str | None:
        """A place where two outer edges touch without being joined, if there is one."""
        from scipy.spatial import KDTree

        edges = self.edges[self.outer]
        vertices, start, end = np.unique(edges[:, :2]), self.points[edges[:, :1]], self.points[edges[:, 1:2]]
        near = vertices[KDTree(self.points[vertices]).query((start + end)[:, 0] / 2, k=min(6, len(vertices)))[1]]
        side, offset = end - start, self.points[near] - start
        square = (side**2).sum(axis=2)
        on = (np.abs(_cross(side, offset)) < 1e-5 * square) & (
            np.abs((side * offset).sum(axis=2) / square - 0.5) < 0.501
        )
        on &= (near != edges[:, :1]) & (near != edges[:, 1:2])
        return place(self.points[near[on][0]]) if on.any() else None
