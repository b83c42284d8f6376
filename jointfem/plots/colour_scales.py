"""Colour scales that the singular corners do not set."""

import math
from typing import NamedTuple

import numpy as np

from jointfem.arrays import Bools, Floats, Ints
from jointfem.case import Case, Document
from jointfem.fields import Fields

BANDS = 12
_CORNER_RADIUS = 0.45  # In bond thicknesses: just short of the mid-line, whose values converge.
_SHARP_TURN = np.radians(25)
_NEGLIGIBLE = 0.02  # Values of the other sign that are below this share do not make a scale two-sided.
_ROUND_ENDS = (1, 1.2, 1.6, 2, 2.4, 3.2, 4, 4.8, 6, 8, 10)
# Both rise or fall steadily in lightness, so that they survive colour blindness.
_RISING = ("#2c2a7a", "#2f62a8", "#2495a0", "#4fbc6e", "#c3dc3c", "#fff3a0")
_SIGNED = ("#1b4f9c", "#6aaad6", "#f4f2ee", "#ee8f68", "#a81626")


class ColourScale(NamedTuple):
    """Equal bands from `low` to `high`; values beyond take the end colours."""

    low: float
    high: float

    @property
    def colours(self) -> list[str]:
        from matplotlib.colors import LinearSegmentedColormap, to_hex

        bands = LinearSegmentedColormap.from_list("bands", _SIGNED if self.low == -self.high else _RISING, BANDS)
        return [to_hex(bands(i)) for i in range(BANDS)]


def scale_for(values: Floats) -> ColourScale:
    """About zero if the values have both signs, and otherwise from zero. Its quarters are round numbers."""
    low, high = float(values.min(initial=0.0)), float(values.max(initial=0.0))
    largest = max(-low, high) or 1.0
    decade = math.floor(math.log10(largest))
    size = next(size for end in _ROUND_ENDS if (size := float(f"{end}e{decade}")) >= 0.999 * largest)
    if low >= -_NEGLIGIBLE * largest:
        return ColourScale(0.0, size)
    return ColourScale(-size, size if high > _NEGLIGIBLE * largest else 0.0)


def region_borders(cells: Ints) -> Ints:
    """The sides that only one triangle has, directed anticlockwise. Regions share no nodes, so each has its own."""
    sides = cells[:, [[0, 1], [1, 2], [2, 0]]].reshape(-1, 2).astype(np.int64)
    keys = np.minimum(*sides.T) * (sides.max() + 1) + np.maximum(*sides.T)
    _, first, count = np.unique(keys, return_index=True, return_counts=True)
    return sides[first[count == 1]]


def clear_of_corners(fields: Fields, case: Document) -> Bools:
    """The nodes that are not near a corner of any region. In a user's mesh, near is two element sides."""
    points = fields.points[:, :2]
    border = region_borders(fields.cells)
    # Sorted alike, the two lists pair the side that leaves each node with the side that arrives at it.
    leaving, arriving = border[np.argsort(border[:, 0])], border[np.argsort(border[:, 1])]
    out, into = (points[sides[:, 1]] - points[sides[:, 0]] for sides in (leaving, arriving))
    lengths = np.array([np.hypot(*out.T), np.hypot(*into.T)])
    sharp = (out * into).sum(axis=1) < np.cos(_SHARP_TURN) * lengths.prod(axis=0)
    radii = 2 * lengths.min(axis=0)
    if isinstance(case, Case):
        radii[:] = _CORNER_RADIUS * case.adhesive.thickness
    order = np.argsort(points[:, 0])
    x, y = points[order].T.copy()
    clear = np.ones(len(points), dtype=bool)
    for (x0, y0), radius in zip(points[leaving[sharp, 0]], radii[sharp], strict=True):
        near = slice(*np.searchsorted(x, [x0 - radius, x0 + radius]))
        clear[order[near][np.hypot(x[near] - x0, y[near] - y0) < radius]] = False
    return clear if clear.any() else ~clear
