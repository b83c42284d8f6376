"""What each joint type draws: the shapes of its parts, before plies and details are cut into them."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from jointfem.case import Case, DoubleStrap, Scarf, SingleStrap, SteppedLap
from jointfem.case.consistency import are_equal, scarf_rise
from jointfem.geometry.polygons import Point, Polygon, above, below, between, box, section

LEFT, RIGHT = -1, +1
_RUN_OUT = 2.0  # Bond thicknesses for which a repair's film goes on under adherend 2, past the other's tip.


@dataclass
class Sketch:
    """Convex shapes, with the bond starting at x = 0. A two-sided joint draws only what lies above y = 0."""

    bases: tuple[float, float]  # The y of each adherend's lowest ply; if negative, it straddles the plane of symmetry.
    adherend1: list[Polygon]
    adherend2: list[Polygon]
    adhesive: list[Polygon] = field(default_factory=list)
    midline: list[tuple[Point, Point]] = field(default_factory=list)  # From left to right.
    corners: list[Point] = field(default_factory=list)  # Where stress is singular.
    fillets: list[Polygon] = field(default_factory=list)
    risers: list[tuple[Point, Point]] = field(default_factory=list)  # The mid-lines of those that are bonded.
    spew: list[tuple[Point, Point]] = field(default_factory=list)  # The mid-line, carried on through the fillets.
    mirror_x: float | None = None  # If set, the sketch is the left half of the joint.


def plates(case: Case) -> Sketch:
    """A lap, doubler or strap: adherend 1 from the left support to `end1`, under adherend 2 from x = 0 to `end2`."""
    joint = case.joint
    end1, end2 = joint.overlap, joint.overlap + joint.free_lengths[1]
    if joint.is_doubler:
        end1, end2 = end2, end1
    elif isinstance(joint, SingleStrap | DoubleStrap):
        end2 = joint.overlap + (joint.gap or case._bond_scale) / 2  # The middle of the gap.
    thickness1, thickness2 = case._thicknesses
    t, overlap = case._bond_scale, joint.overlap
    top1 = thickness1 / joint.sides
    sketch = Sketch(
        bases=(top1 - thickness1, top1 + t),
        adherend1=[box(-joint.free_lengths[0], end1, 0.0, top1)],
        adherend2=[box(0.0, end2, top1 + t, top1 + t + thickness2)],
        adhesive=[box(0.0, overlap, top1, top1 + t)],
        midline=[((0.0, top1 + t / 2), (overlap, top1 + t / 2))],
        mirror_x=end2 if joint.is_strap else None,
    )
    _add_tip(sketch, case, adherend=2, facing=LEFT)
    _add_tip(sketch, case, adherend=2 if joint.is_doubler else 1, facing=RIGHT)
    return sketch


def _cut_down(shapes: list[Polygon], low: float, high: float, y: float, away: int) -> list[Polygon]:
    """What is left when all is removed, from x = `low` to `high`, that lies beyond `y` in the direction `away`."""
    kept = (-math.inf, y) if away > 0 else (y, math.inf)
    beside = [between(shape, 0, *span) for shape in shapes for span in ((-math.inf, low), (high, math.inf))]
    return list(filter(None, [*beside, *(between(between(shape, 0, low, high), 1, *kept) for shape in shapes)]))


def _add_tip(sketch: Sketch, case: Case, adherend: int, facing: int) -> None:
    """Finish an adherend's tip at the left or right end of the bond: its corners, taper or steps, and fillet."""
    x = 0.0 if facing == LEFT else case.joint.overlap
    bond_top = sketch.bases[1]
    bond_bottom = bond_top - case._bond_scale
    sketch.corners += [(x, bond_bottom), (x, bond_top)]
    # `away` is the direction in y from the bond into this adherend.
    if adherend == 1:
        shapes, part = sketch.adherend1, case.adherend1
        own_face, other_face, away = bond_bottom, bond_top, -1
    else:
        shapes, part = sketch.adherend2, case.adherend2
        own_face, other_face, away = bond_top, bond_bottom, +1

    def free_face(thickness: float) -> float:
        is_centre_plate = adherend == 1 and case.joint.sides == 2  # It thins on both faces.
        return thickness / 2 if is_centre_plate else own_face + away * thickness

    outwards = 1 if case.joint.sides == 2 else away
    for step, (near, far) in zip(part.steps or (), pairwise([0.0, *part._thinning_ends]), strict=False):
        tread = free_face(step.thickness)
        low, high = sorted((x - facing * near, x - facing * far))
        shapes[:] = _cut_down(shapes, low, high, tread, outwards)
        sketch.corners.append((x - facing * far, tread))
    if taper := part.taper:
        thin = (x, free_face(taper.tip_thickness))
        thick = (x - facing * taper.length, free_face(case._thicknesses[adherend - 1]))
        shapes[0] = below(shapes[0], thin, thick) if outwards > 0 else above(shapes[0], thin, thick)
    if height := case.adhesive and case.adhesive.fillet:
        toe, crest = (x + facing * height, other_face), (x, other_face + away * height)
        # Fillets that would pass through the plane of symmetry, or a strap's mid-gap, meet their mirror image.
        fillet = between(((x, other_face), toe, crest), 1, low=0.0)
        if sketch.mirror_x is not None:
            fillet = between(fillet, 0, high=sketch.mirror_x)
        sketch.fillets.append(fillet)
        sketch.corners += [point for point in (toe, crest) if point in fillet]
        middle = (bond_bottom + bond_top) / 2
        sketch.spew.append(((min(x, toe[0]), middle), (max(x, toe[0]), middle)))


def _add_overply(sketch: Sketch, case: Case, right_end: float, midline_end: float) -> None:
    """It lies on adherend 2, whose top is one bond thickness above that of adherend 1."""
    t, top1 = case.adhesive.thickness, case._thicknesses[0]
    top2, top = (t + thickness[1] for thickness in (case._cut_thicknesses, case._thicknesses))
    sketch.adherend2.append(box(0.0, right_end, top2, top))
    sketch.midline.append(((0.0, top1 + t / 2), (midline_end, top1 + t / 2)))
    sketch.corners += [(0.0, top1), (0.0, top2)]


def stepped_lap(case: Case) -> Sketch:
    joint, t = case.joint, case._bond_scale
    assert isinstance(joint, SteppedLap)
    left, right = joint.free_lengths
    thickness1, thickness2 = case._cut_thicknesses
    # One-sided, adherend 2 is lifted by the bond. Two-sided, it stays level and gives up the room.
    bases = (0.0, t) if joint.sides == 1 else (-thickness1 / 2, -thickness2 / 2)
    top1, top2 = bases[0] + thickness1, bases[1] + thickness2
    bottom2 = max(bases[1], 0.0)
    risers = case._risers
    treads = [step.thickness / joint.sides for step in joint.steps]
    gap = joint.riser_gap or t
    end = risers[-1] + gap
    sketch = Sketch(bases, [box(-left, risers[0], 0.0, top1)], [box(end, end + right, bottom2, top2)])
    if case.overply:
        lap = risers[0]
        _add_overply(sketch, case, end + right, lap + gap / 2 if joint.risers == "bonded" else lap)
        sketch.adhesive.append(box(0.0, lap, top1, top2))
        sketch.corners += [(lap, top1), (lap, top2)]
    for start, stop, y in zip(risers, risers[1:], treads, strict=False):
        sketch.adherend1.append(box(start, stop, 0.0, y))
        sketch.adherend2.append(box(start + gap, stop + gap, y + t, top2))
        sketch.adhesive.append(box(start + gap, stop, y, y + t))
        x0, x1 = (start + gap / 2, stop + gap / 2) if joint.risers == "bonded" else (start + gap, stop)
        sketch.midline.append(((x0, y + t / 2), (x1, y + t / 2)))
        sketch.corners += [(start, y), (start + gap, y + t), (stop, y), (stop + gap, y + t)]
    if joint.risers == "bonded":
        bottoms, tops = [*treads, 0.0], [top2, *(y + t for y in treads)]
        sketch.adhesive += [box(x, x + gap, y0, y1) for x, y0, y1 in zip(risers, bottoms, tops, strict=True)]
        sketch.corners += [(risers[0], min(top1, top2)), (end, bottom2)]
        levels = [top2 - t / 2 if case.overply else top2, *(y + t / 2 for y in treads), 0.0]
        sketch.risers += [
            ((x + gap / 2, y0), (x + gap / 2, y1)) for x, y0, y1 in zip(risers, levels, levels[1:], strict=False)
        ]
    return sketch


def _blunt_tips(sketch: Sketch, case: Case, tip1: Point, tip2: Point) -> None:
    """Cut off a scarf's sharp tips, and put adhesive in their place. The first shape of each adherend is its wedge."""
    joint = case.joint
    assert isinstance(joint, Scarf)
    thickness1, thickness2 = case._cut_thicknesses
    wedge1, wedge2 = sketch.adherend1[0], sketch.adherend2[0]
    x1 = tip1[0] - joint.tip_thickness * joint.overlap / thickness1  # A tongue's tip is shared between the two halves.
    x2 = tip2[0] + joint.tip_thickness * joint.overlap * joint.sides / thickness2
    sketch.adherend1[0], sketch.adherend2[0] = between(wedge1, 0, high=x1), between(wedge2, 0, low=x2)
    sketch.fillets += [between(wedge1, 0, low=x1), between(wedge2, 0, high=x2)]
    blunt = [(x, y) for x, wedge in ((x1, wedge1), (x2, wedge2)) for y in section(wedge, x)]
    sketch.corners += blunt if joint.tip_thickness else [tip1, tip2]


def scarf(case: Case) -> Sketch:
    """Each adherend thins evenly to nothing, so the free face of the thicker slopes too. The other faces are flush."""
    joint = case.joint
    assert isinstance(joint, Scarf)
    if case.overply:
        return _covered_scarf(case, joint)
    left, right = joint.free_lengths
    thickness1, thickness2 = case._thicknesses
    length, rise = joint.overlap, scarf_rise(joint, case._thicknesses)
    top1 = thickness1 / joint.sides
    foot = top1 - rise  # The height of the bond's right end.
    top2 = foot + thickness2 / joint.sides
    half_bond = case.adhesive.thickness / 2 * math.hypot(length, rise) / rise  # Measured along x.
    face1 = (-half_bond, top1), (length - half_bond, foot)
    face2 = (half_bond, top1), (length + half_bond, foot)
    plate = box(-left, length + right, foot, top1)
    sketch = Sketch(
        bases=(top1 - thickness1, top2 - thickness2),
        adherend1=[below(plate, *face1)],
        adherend2=[above(plate, *face2)],
        adhesive=[below(above(plate, *face1), *face2)],
        midline=[((0.0, top1), (length, foot))],
        corners=[face1[0], face2[1]],
    )
    if foot:
        sketch.adherend1 = [(*face1, (-half_bond, 0.0)), box(-left, -half_bond, 0.0, top1)]
    elif not are_equal(thickness1, thickness2):
        sketch.adherend2 = [(*face2, (length + half_bond, top2)), box(length + half_bond, length + right, foot, top2)]
    _blunt_tips(sketch, case, face1[1], face2[0])
    return sketch


def _covered_scarf(case: Case, joint: Scarf) -> Sketch:
    """One film runs under the overply and down the scarf, and adherend 2 rests on it."""
    left, right = joint.free_lengths
    t, (thickness1, thickness2) = case.adhesive.thickness, case._cut_thicknesses
    start, stop = case._cut_start, case._bond_length
    mitre = t / 2 * math.tan(math.atan2(thickness1, joint.overlap) / 2)  # From the mid-line's bend to a face's.
    face1 = (start - mitre, thickness1), (stop - mitre, 0.0)
    face2 = (start + mitre, t + thickness2), (stop + mitre, t)
    sketch = Sketch(
        bases=(0.0, t),
        adherend1=[below(box(-left, stop, 0.0, thickness1), *face1)],
        adherend2=[above(box(start, stop + right, t, t + thickness2), *face2)],
        corners=[face2[1]],
    )
    # The film is parted vertically: along a mitre, the mesh would have needles.
    xs = sorted([0.0, *(x for x, _ in (*face1, *face2)), stop + mitre + min(_RUN_OUT * t, right / 2)])
    lower, upper = (zip(xs, np.interp(xs, *np.transpose(face)).tolist(), strict=True) for face in (face1, face2))
    sketch.adhesive += [(*bottom, *top[::-1]) for bottom, top in zip(pairwise(lower), pairwise(upper), strict=True)]
    _add_overply(sketch, case, stop + right, start)
    sketch.midline.append(((start, thickness1 + t / 2), (stop, t / 2)))
    _blunt_tips(sketch, case, face1[1], face2[0])
    return sketch


SKETCHES: dict[str, Callable[[Case], Sketch]] = {
    "single-lap": plates,
    "double-lap": plates,
    "stepped-lap": stepped_lap,
    "scarf": scarf,
    "doubler": plates,
    "single-strap": plates,
    "double-strap": plates,
}
