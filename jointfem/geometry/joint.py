"""A joint as convex pieces of one material each: the sketch with its plies, details and mirror images."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise, product
from typing import NamedTuple

from jointfem.case import Case, Isotropic, Material, is_symmetric
from jointfem.geometry.outline import Outline, Piece, Region, Seam, Stretch, Tip, plies_of
from jointfem.geometry.polygons import Point, above, area, below, between, extent, flipped, section
from jointfem.geometry.sketches import SKETCHES, Sketch


def _half_is_enough(case: Case) -> bool:
    """Whether joint and load are symmetric about y = 0. One that may be compressed is not: it buckles to one side."""
    load = case.load
    if case.joint.sides == 1 or load.moment or load.transverse_force or (load.tension or 0) < 0:
        return False
    if load.extension is not None and (load.extension < 0 or load.temperature_change):
        return False
    on_mid_plane = case._stacks if case.joint.cut_to_fit else case._stacks[:1]
    return all(map(is_symmetric, on_mid_plane))


class _Part(NamedTuple):
    """A range of x in which the bond is of one adhesive, and is either cracked or whole."""

    low: float
    high: float
    region: Region
    cracked: bool


def _parts(case: Case, sketch: Sketch) -> Iterator[_Part]:
    """From left to right, with the disbonds left out."""
    if case._is_bolted:
        return
    bond, overlap = case.adhesive, case._bond_length
    main = ends = Region("adhesive", "adhesive", bond.material, case._adhesive())
    main_span = (-math.inf, math.inf)
    if bond.ends:
        ends = Region("adhesive_ends", "adhesive", bond.ends.material, case._adhesive(bond.ends.material))
        main_span = (bond.ends.length, overlap - bond.ends.length)
    # A flaw that reaches an end of the bond goes on through whatever adhesive lies beyond it.
    voids, cracks = (
        [(flaw.start or -math.inf, flaw._stop if flaw._stop < overlap * (1 - 1e-9) else math.inf) for flaw in flaws]
        for flaws in (bond.disbonds, bond.cracks or ())
    )
    cuts = {-math.inf, math.inf, *main_span, *(x for flaw in voids + cracks for x in flaw)}
    cuts |= {x for segment in sketch.midline for x, _ in segment}
    for low, high in pairwise(sorted(cuts)):
        void, cracked = (any(start <= low and high <= stop for start, stop in flaws) for flaws in (voids, cracks))
        if not void:
            yield _Part(low, high, main if main_span[0] <= low and high <= main_span[1] else ends, cracked)


def _line_of(part: _Part, lines: list[tuple[Point, Point]]) -> tuple[Point, Point] | None:
    return next(((start, stop) for start, stop in lines if start[0] <= part.low and part.high <= stop[0]), None)


def _point_at(line: tuple[Point, Point], x: float) -> Point:
    (x0, y0), (x1, y1) = line
    return x, y0 + (y1 - y0) * (x - x0) / (x1 - x0)


def _adhesive(sketch: Sketch, part: _Part) -> Iterator[Piece]:
    """One part's adhesive, split along the mid-line."""
    for fillet in (between(fillet, 0, part.low, part.high) for fillet in sketch.fillets):
        if part.cracked and sketch.spew:
            yield from (Piece(side(fillet, *sketch.spew[0]), part.region) for side in (below, above))
        else:
            yield Piece(fillet, part.region)
    line = _line_of(part, sketch.midline)
    for shape in (between(shape, 0, part.low, part.high) for shape in sketch.adhesive):
        if line is None:
            yield Piece(shape, part.region)
        else:
            yield Piece(below(shape, *line), part.region, Stretch(*line), -1)
            yield Piece(above(shape, *line), part.region, Stretch(*line), +1)


def _thickest_that_softens(adhesive: Material) -> float:
    """At which its toughness is half as much again as its elastic energy. A wider riser is made as stiff as this."""
    if not (isinstance(adhesive, Isotropic) and (law := adhesive.fracture)):
        return math.inf
    in_peel = adhesive.young_modulus * law.GIc / law.peel_strength**2
    in_shear = adhesive.shear_modulus * law.GIIc / law.shear_strength**2
    return 2 * min(in_peel, in_shear) / 1.5


def _seams(case: Case, sketch: Sketch, parts: list[_Part]) -> Iterator[Seam]:
    """A riser is cracked if the bond on both sides of it is, and is missing if either side is a disbond."""
    t = case._bond_scale
    for part in parts:
        if line := _line_of(part, sketch.midline):
            stretch = Stretch(_point_at(line, part.low), _point_at(line, part.high))
            yield Seam(stretch, "bond", part.region, t, part.cracked, t)
        for start, stop in sketch.spew if part.cracked else ():
            if part.low <= start[0] and stop[0] <= part.high:
                yield Seam(Stretch(start, stop), "spew", part.region, t, cracked=True)
    for (left, right), (top, bottom) in product(pairwise(parts), sketch.risers):
        if left.high == right.low and math.isclose(right.low, top[0]):
            gap = getattr(case.joint, "riser_gap", None) or t
            depth = min(gap, max(t, _thickest_that_softens(right.region.material)))
            yield Seam(Stretch(top, bottom), "riser", right.region, gap, left.cracked and right.cracked, depth)


def _tips(case: Case, sketch: Sketch, parts: list[_Part]) -> Iterator[Tip]:
    lowest, highest = extent(tuple(point for shape in sketch.adhesive for point in shape), 1)
    for left, right in pairwise(parts):
        x, line = right.low, _line_of(left, sketch.midline) and _line_of(right, sketch.midline)
        if line and left.high == x and left.cracked != right.cracked:
            _, y = _point_at(line, x)
            clearance = min(case.adhesive.thickness / 2, x - left.low, right.high - x, y - lowest, highest - y)
            yield Tip((x, y), clearance)


def blunt_ends(case: Case) -> list[float]:
    """The x of each crack's end that has no tip, as it lies at a disbond or an empty riser."""
    sketch, cracks = SKETCHES[case.joint.type](case), case.adhesive.cracks or ()
    tips = [tip.point[0] for tip in _tips(case, sketch, list(_parts(case, sketch)))]
    ends = [(x, side) for crack in cracks for x, side in ((crack.start, -1), (crack._stop, 1)) if x not in tips]
    beyond = [(x, x + side * 1e-6 * case._bond_length) for x, side in ends]
    free = [(x, at) for x, at in beyond if not any(crack.start <= at <= crack._stop for crack in cracks)]
    return [x for x, at in free if 0 < at < case._bond_length]


def _corners_within_bond(case: Case, sketch: Sketch) -> Iterator[Point]:
    """The singular corners of disbonds, and of the change from one adhesive to the other."""
    if case._is_bolted:
        return
    bond = case.adhesive
    xs = [x for void in bond.disbonds for x in (void.start, void.start + void.length)]
    if bond.ends:
        xs += [bond.ends.length, case._bond_length - bond.ends.length]
    for x, shape in product(xs, sketch.adhesive):
        left, right = extent(shape, 0)
        if left <= x <= right:
            yield from ((x, y) for y in section(shape, x))


def _stretch_below(stretch: Stretch) -> Stretch:
    start, stop = flipped((stretch.start, stretch.stop))
    return Stretch(start, stop, stretch.bond + 1, -stretch.sign)


def _stretch_on_right(stretch: Stretch, middle: float) -> Stretch:
    stop, start = ((2 * middle - x, y) for x, y in (stretch.start, stretch.stop))
    return Stretch(start, stop, stretch.bond + 2, -stretch.sign)


def _mirror_down(piece: Piece) -> Piece:
    return replace(piece, polygon=flipped(piece.polygon), stretch=piece.stretch and _stretch_below(piece.stretch))


def _mirror_right(piece: Piece, middle: float, left: float, right: float) -> Piece:
    """The image in x = `middle`, with the `left` free length turned into the `right` one."""
    polygon = tuple((2 * middle - x + (right - left if x == -left else 0.0), y) for x, y in piece.polygon)
    return replace(piece, polygon=polygon, stretch=piece.stretch and _stretch_on_right(piece.stretch, middle))


def _lines_for_rows(case: Case, pieces: list[Piece], mirror_x: float | None) -> tuple[float, ...]:
    """Each row of fasteners acts on a line of the mesh. One that is very near already serves, and leaves no sliver."""
    rows = [row.x for row in case._rows]
    rows += [] if mirror_x is None else [2 * mirror_x - x for x in rows]
    lines = {x for piece in pieces for x, _ in piece.polygon} if rows else ()
    return tuple(x for x in rows if all(abs(x - line) > case._bond_scale / 4 for line in lines))


def outline_of(case: Case) -> Outline:
    sketch = SKETCHES[case.joint.type](case)
    half = _half_is_enough(case)
    lower_half_too = case.joint.sides == 2 and not half
    pieces: list[Piece] = []
    shapes = {"adherend1": sketch.adherend1, "adherend2": sketch.adherend2}
    for part, stack, base in zip(shapes, case._stacks, sketch.bases, strict=True):
        upper = list(plies_of(part, shapes[part], stack, base))
        pieces += upper
        if lower_half_too and base < 0:  # The same stack goes on below y = 0.
            pieces += plies_of(part, [flipped(shape) for shape in shapes[part]], stack, base)
        elif lower_half_too:
            pieces += map(_mirror_down, upper)
    parts = list(_parts(case, sketch))
    bond = [piece for part in parts for piece in _adhesive(sketch, part)]
    seams, tips = list(_seams(case, sketch, parts)), list(_tips(case, sketch, parts))
    pieces += bond
    corners = [*sketch.corners, *_corners_within_bond(case, sketch)]
    if lower_half_too:
        pieces += map(_mirror_down, bond)
        corners += flipped(tuple(corners))
        seams += [replace(seam, stretch=_stretch_below(seam.stretch)) for seam in seams]
        tips += [Tip((x, -y), clearance) for (x, y), clearance in tips]
    least_area = 1e-8 * case._bond_scale * min(case._thicknesses)
    pieces = [piece for piece in pieces if area(piece.polygon) > least_area]
    span = (0.0, case._bond_length)
    if sketch.mirror_x is not None:
        pieces += [_mirror_right(piece, sketch.mirror_x, *case.joint.free_lengths) for piece in pieces]
        corners += [(2 * sketch.mirror_x - x, y) for x, y in corners]
        seams += [replace(seam, stretch=_stretch_on_right(seam.stretch, sketch.mirror_x)) for seam in seams]
        tips += [Tip((2 * sketch.mirror_x - x, y), clearance) for (x, y), clearance in tips]
        span = (0.0, 2 * sketch.mirror_x)
    lines = _lines_for_rows(case, pieces, sketch.mirror_x)
    return Outline(tuple(pieces), tuple(corners), half, span, tuple(seams), tuple(tips), lines)
