"""The outline of a cohesive model: the adherends alone, with seams in place of the adhesive and between plies."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import product

from jointfem.case import Ply
from jointfem.case.parts import off_axis
from jointfem.geometry.outline import Outline, Piece, Seam, Stretch, weaker
from jointfem.geometry.polygons import between, extent, section

NEAR_BOND = 2.1
"""An interface may delaminate where it lies within this many of its plies' thicknesses of the adhesive."""
RUN_ON = 3.0
"""And from there for this many of the adherend's thicknesses along x, to either side."""
ACROSS_THE_LOAD = 60.0
"""A tape at this angle or more from x cracks along its fibres, so right through a section."""
Range = tuple[float, float]


def cohesive_outline(outline: Outline, thicknesses: tuple[float, float]) -> Outline:
    """Fillets are left out: as elements that cannot crack, they would hold a broken bond together."""
    adherends = tuple(piece for piece in outline.pieces if piece.region.part != "adhesive")
    seams = [seam for seam in outline.seams if seam.kind != "spew"]
    seams += _delaminations(outline, adherends, dict(zip(("adherend1", "adherend2"), thicknesses, strict=True)))
    seams += list(_ply_cracks(seams, adherends, noise=1e-5 * min(thicknesses)))
    ends = [x for seam in seams if seam.kind != "riser" for x, _ in (seam.stretch.start, seam.stretch.stop)]
    return replace(outline, pieces=adherends, seams=tuple(seams), tips=(), stations=(*outline.stations, *ends))


def merged_ranges(ranges: Iterable[Range], least_gap: float) -> list[Range]:
    """In order, with those that are closer than `least_gap` made one."""
    merged: list[Range] = []
    for low, high in sorted(ranges):
        if merged and low < merged[-1][1] + least_gap:
            merged[-1] = merged[-1][0], max(high, merged[-1][1])
        else:
            merged.append((low, high))
    return merged


def _level_side(piece: Piece, y: float, noise: float) -> Range:
    """The x range of a piece's bottom or top at `y`."""
    xs = [x for x, height in piece.polygon if abs(height - y) <= noise]
    return min(xs), max(xs)


def _delaminates(piece: Piece) -> bool:
    return isinstance(piece.region.material, Ply) and piece.region.material.fracture is not None


def _delaminations(outline: Outline, adherends: tuple[Piece, ...], thicknesses: dict[str, float]) -> Iterator[Seam]:
    bond = [piece.polygon for piece in outline.pieces if piece.region.part == "adhesive" and piece.stretch]
    if not (bond and any(map(_delaminates, adherends))):
        return
    noise = 1e-7 * min(thicknesses.values())
    by_bottom = defaultdict(list)
    for piece in adherends:
        by_bottom[piece.region.part, round(extent(piece.polygon, 1)[0] / noise / 10)].append(piece)
    interfaces = defaultdict(list)  # The x ranges of each pair of plies at each height.
    for lower in adherends:
        y = extent(lower.polygon, 1)[1]
        level = round(y / noise / 10)
        for upper in (piece for near in (-1, 0, 1) for piece in by_bottom[lower.region.part, level + near]):
            if upper.region != lower.region and (_delaminates(lower) or _delaminates(upper)):
                (a, b), (c, d) = (_level_side(piece, y, 100 * noise) for piece in (lower, upper))
                if min(b, d) - max(a, c) > noise:
                    interfaces[lower.region, upper.region, level].append((max(a, c), min(b, d), y, lower, upper))
    left, right = outline.ends
    for (lower_region, _, _), found in interfaces.items():
        y = found[0][2]
        plies = [piece for *_, lower, upper in found for piece in (lower, upper) if _delaminates(piece)]
        ply_thickness = max(top - bottom for bottom, top in (extent(piece.polygon, 1) for piece in plies))
        reach, thickness = NEAR_BOND * ply_thickness, thicknesses[lower_region.part]
        nearby = [extent(near, 0) for polygon in bond if (near := between(polygon, 1, y - reach, y + reach))]
        # It stays clear of the supports, which hold the plies together.
        wanted = [
            (max(a - RUN_ON * thickness, (left + a) / 2), min(b + RUN_ON * thickness, (right + b) / 2))
            for a, b in nearby
        ]
        region = weaker(*(plies[0].region, plies[-1].region))
        touching = merged_ranges((each[:2] for each in found), noise)
        for (a, b), (c, d) in product(merged_ranges(wanted, noise), touching):
            start, stop = max(a, c), min(b, d)
            if stop - start > ply_thickness:
                yield Seam(Stretch((start, y), (stop, y)), "delamination", region, 0.0, depth=ply_thickness)


def _cracks_across(piece: Piece) -> bool:
    ply, angle = piece.region.material, off_axis(piece.region.angle)
    return _delaminates(piece) and isinstance(ply, Ply) and not ply._is_fabric and angle >= ACROSS_THE_LOAD


def _ends_of_bond(seams: list[Seam], noise: float) -> Iterator[tuple[float, float, int]]:
    """x and y of each face at each end of a whole, level length of bond, and the way into the adherend there."""
    lengths = defaultdict(list)
    for seam in seams:
        (start, y), (stop, other_y) = sorted((seam.stretch.start, seam.stretch.stop))
        if seam.kind == "bond" and not seam.cracked and abs(y - other_y) < noise:
            lengths[y, seam.thickness].append((start, stop))
    for (y, thickness), ranges in lengths.items():
        for x, way in product((x for ends in merged_ranges(ranges, noise) for x in ends), (-1, 1)):
            yield x, y + way * thickness / 2, way


def _ply_cracks(seams: list[Seam], adherends: tuple[Piece, ...], noise: float) -> Iterator[Seam]:
    """Through the plies that lie across the load, from each end of the bond to where they may delaminate."""
    interfaces = [seam.stretch for seam in seams if seam.kind == "delamination"]

    def may_delaminate(x: float, y: float) -> bool:
        return any(
            abs(each.start[1] - y) < noise and each.start[0] + noise < x < each.stop[0] - noise for each in interfaces
        )

    tapes = [(piece, extent(piece.polygon, 0)) for piece in adherends if _cracks_across(piece)]
    for x, y, way in _ends_of_bond(seams, noise):
        crossed = [piece for piece, (left, right) in tapes if left - noise <= x <= right + noise]
        for piece in sorted(crossed, key=lambda piece: way * sum(section(piece.polygon, x))):
            bottom, top = section(piece.polygon, x)
            near, far = (bottom, top) if way > 0 else (top, bottom)
            if abs(near - y) < noise < top - bottom and may_delaminate(x, far):
                low, high = sorted((y, far))
                yield Seam(Stretch((x, low), (x, high)), "ply-crack", piece.region, 0.0, depth=high - low)
                y = far
