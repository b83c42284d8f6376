"""Convex polygons, and cutting them by straight lines. An empty tuple is nothing."""

import math

import numpy as np

from jointfem.arrays import Floats

Point = tuple[float, float]
Polygon = tuple[Point, ...]


def box(x0: float, x1: float, y0: float, y1: float) -> Polygon:
    return (x0, y0), (x1, y0), (x1, y1), (x0, y1)


def _edges(polygon: Polygon) -> zip:
    return zip(polygon, polygon[1:] + polygon[:1], strict=True)


def area(polygon: Polygon) -> float:
    """By the shoelace formula."""
    x, y = polygon[0] if polygon else (0.0, 0.0)
    return abs(sum((a[0] - x) * (b[1] - y) - (b[0] - x) * (a[1] - y) for a, b in _edges(polygon))) / 2


def _clip(polygon: Polygon, depths: list[float]) -> Polygon:
    """The part where a linear function, given at the vertices, is positive (Sutherland-Hodgman clipping)."""
    noise = 1e-11 * max(map(abs, depths), default=0.0)
    depths = [0.0 if abs(depth) <= noise else depth for depth in depths]
    if not any(depth > 0 for depth in depths):
        return ()
    kept = []
    for (a, b), da, db in zip(_edges(polygon), depths, depths[1:] + depths[:1], strict=True):
        if da >= 0:
            kept.append(a)
        if da * db < 0:
            share = da / (da - db)
            kept.append((a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])))
    return tuple(kept)


def _heights(polygon: Polygon, a: Point, b: Point) -> list[float]:
    slope = (b[1] - a[1]) / (b[0] - a[0])
    return [y - a[1] - slope * (x - a[0]) for x, y in polygon]


def above(polygon: Polygon, a: Point, b: Point) -> Polygon:
    """The part above the line through `a` and `b`."""
    return _clip(polygon, _heights(polygon, a, b))


def below(polygon: Polygon, a: Point, b: Point) -> Polygon:
    return _clip(polygon, [-height for height in _heights(polygon, a, b)])


def between(polygon: Polygon, axis: int, low: float = -math.inf, high: float = math.inf) -> Polygon:
    """The part whose coordinate along `axis` (0 is x, 1 is y) lies from `low` to `high`."""
    if low > -math.inf:
        polygon = _clip(polygon, [point[axis] - low for point in polygon])
    if high < math.inf:
        polygon = _clip(polygon, [high - point[axis] for point in polygon])
    return polygon


def extent(polygon: Polygon, axis: int) -> tuple[float, float]:
    values = [point[axis] for point in polygon]
    return min(values), max(values)


def flipped(polygon: Polygon) -> Polygon:
    """The mirror image in y = 0."""
    return tuple((x, -y) for x, y in polygon)


def section(polygon: Polygon, x: float) -> tuple[float, float]:
    """The lowest and highest y at `x`, or at the polygon's nearer end if `x` lies beyond it."""
    left, right = extent(polygon, 0)
    noise = 1e-9 * (right - left)
    x = min(max(x, left), right)
    heights = [py for px, py in polygon if abs(px - x) <= noise]
    for (ax, ay), (bx, by) in _edges(polygon):
        if min(ax, bx) + noise < x < max(ax, bx) - noise:
            heights.append(ay + (by - ay) * (x - ax) / (bx - ax))
    return min(heights), max(heights)


def distances_to_segments(points: Floats, ends: Floats) -> Floats:
    """The distance (n, m) of each point (n, 2) from each segment between `ends` (m, 2, 2), which may coincide."""
    along = ends[:, 1] - ends[:, 0]
    offset = points[:, None] - ends[:, 0]
    share = np.clip((offset * along).sum(axis=2) / ((along**2).sum(axis=1) + 1e-300), 0.0, 1.0)
    return np.linalg.norm(offset - share[..., None] * along, axis=2)


def distance_to_segments(points: Floats, ends: Floats) -> Floats:
    """From the nearest of them."""
    return distances_to_segments(points, ends).min(axis=1)
