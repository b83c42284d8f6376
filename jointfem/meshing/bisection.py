"""Local refinement by halving each triangle's longest side (Rivara 1984), which never flattens a triangle."""

from collections.abc import Callable

import numpy as np

from jointfem.arrays import Bools, Floats, Ints
from jointfem.meshing.mesh import edges_of

_MOST_ROUNDS = 40


def _lengths(run: Floats) -> Floats:
    """Slightly askew, lest rounding settle a tie between two sides by the system of units."""
    dx, dy = run.T
    return np.sqrt(dx**2 + 1.0037 * dy**2 + 0.0023 * dx * dy)


def _conforming(marked: Bools, sides: Ints) -> Bools:
    """A triangle that has any side halved must have its longest, the first, halved too."""
    while (lacking := marked[sides].any(axis=1) & ~marked[sides[:, 0]]).any():
        marked[sides[lacking, 0]] = True
    return marked


def _halved(cells: Ints, middles: Ints) -> tuple[Ints, Ints]:
    """The pieces of each triangle, and the triangle that each is from. `middles` has each side's new node, or -1."""
    (a, b, c), (ab, bc, ca) = cells.T, middles.T
    pieces = [
        ((a, b, c), ab < 0),
        ((ab, b, c), (ab >= 0) & (bc < 0)),
        ((ab, b, bc), bc >= 0),
        ((ab, bc, c), bc >= 0),
        ((a, ab, c), (ab >= 0) & (ca < 0)),
        ((a, ab, ca), ca >= 0),
        ((ab, c, ca), ca >= 0),
    ]
    parents = np.concatenate([np.flatnonzero(where) for _, where in pieces])
    order = np.argsort(parents, kind="stable")  # Neighbours then stay near each other in memory.
    return np.vstack([np.column_stack(corners)[where] for corners, where in pieces])[order], parents[order]


def bisect(points: Floats, cells: Ints, size_at: Callable[[Floats], Floats]) -> tuple[Floats, Ints, Ints]:
    """Until no triangle is longer than the size at its centre. Also returns the triangle that each came from."""
    origin, is_new = np.arange(len(cells)), np.ones(len(cells), dtype=bool)
    for _ in range(_MOST_ROUNDS):
        edges, sides = edges_of(cells)
        lengths = _lengths(points[edges[:, 1]] - points[edges[:, 0]])
        from_longest = (lengths[sides].argmax(axis=1)[:, None] + np.arange(3)) % 3
        cells, sides = (np.take_along_axis(each, from_longest, axis=1) for each in (cells, sides))
        longest, marked = sides[is_new, 0], np.zeros(len(edges), dtype=bool)
        marked[longest[lengths[longest] > size_at(points[cells[is_new]].mean(axis=1))]] = True
        if not marked.any():
            break
        marked = _conforming(marked, sides)
        middles = np.where(marked, len(points) + np.cumsum(marked) - 1, -1)
        points = np.vstack([points, points[edges[marked]].mean(axis=1)])
        cells, parents = _halved(cells, middles[sides])
        origin, is_new = origin[parents], marked[sides[parents, 0]]
    return points, cells, origin
