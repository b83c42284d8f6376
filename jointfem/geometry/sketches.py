"""What each joint type draws: the shapes of its parts, before plies and details are cut into them."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import accumulate

from jointfem.case import Case, DoubleStrap, Scarf, SingleStrap, SteppedLap
from jointfem.geometry.polygons import Point, Polygon, above, below, between, box

LEFT, RIGHT = -1, +1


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
        end2 = joint.overlap + (joint.gap or case.adhesive.thickness) / 2  # The middle of the gap.
    thickness1, thickness2 = case._thicknesses
    t, overlap = case.adhesive.thickness, joint.overlap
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


def _add_tip(sketch: Sketch, case: Case, adherend: int, facing: int) -> None:
    """Finish an adherend's tip at the left or right end of the bond: its corners, taper and fillet."""
    x = 0.0 if facing == LEFT else case.joint.overlap
    bond_top = sketch.bases[1]
    bond_bottom = bond_top - case.adhesive.thickness
    sketch.corners += [(x, bond_bottom), (x, bond_top)]
    # `away` is the direction in y from the bond into this adherend.
    if adherend == 1:
        shapes, taper = sketch.adherend1, case.adherend1.taper
        own_face, other_face, away = bond_bottom, bond_top, -1
    else:
        shapes, taper = sketch.adherend2, case.adherend2.taper
        own_face, other_face, away = bond_top, bond_bottom, +1
    if taper:
        thin = (x, own_face + away * taper.tip_thickness)
        thick = (x - facing * taper.length, own_face + away * case._thicknesses[adherend - 1])
        shapes[0] = below(shapes[0], thin, thick) if away > 0 else above(shapes[0], thin, thick)
    if height := case.adhesive.fillet:
        toe, crest = (x + facing * height, other_face), (x, other_face + away * height)
        # Fillets that would pass through the plane of symmetry, or a strap's mid-gap, meet their mirror image.
        fillet = between(((x, other_face), toe, crest), 1, low=0.0)
        if sketch.mirror_x is not None:
            fillet = between(fillet, 0, high=sketch.mirror_x)
        sketch.fillets.append(fillet)
        sketch.corners += [point for point in (toe, crest) if point in fillet]
        middle = (bond_bottom + bond_top) / 2
        sketch.spew.append(((min(x, toe[0]), middle), (max(x, toe[0]), middle)))


def stepped_lap(case: Case) -> Sketch:
    joint, t = case.joint, case.adhesive.thickness
    assert isinstance(joint, SteppedLap)
    left, right = joint.free_lengths
    thickness1, thickness2 = case._thicknesses
    # One-sided, adherend 2 is lifted by the bond. Two-sided, it stays level and gives up the room.
    bases = (0.0, t) if joint.sides == 1 else (-thickness1 / 2, -thickness2 / 2)
    top1, top2 = bases[0] + thickness1, bases[1] + thickness2
    bottom2 = max(bases[1], 0.0)
    risers = [0.0, *accumulate(step.length for step in joint.steps)]
    treads = [step.thickness / joint.sides for step in joint.steps]
    gap = joint.riser_gap or t
    end = risers[-1] + gap
    sketch = Sketch(bases, adherend1=[box(-left, 0.0, 0.0, top1)], adherend2=[box(end, end + right, bottom2, top2)])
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
        sketch.corners += [(0.0, min(top1, top2)), (end, bottom2)]
        levels = [top2, *(y + t / 2 for y in treads), 0.0]
        sketch.risers += [
            ((x + gap / 2, y0), (x + gap / 2, y1)) for x, y0, y1 in zip(risers, levels, levels[1:], strict=False)
        ]
    return sketch


def scarf(case: Case) -> Sketch:
    joint = case.joint
    assert isinstance(joint, Scarf)
    left, right = joint.free_lengths
    thickness1, thickness2 = case._thicknesses
    length, rise = joint.overlap, thickness1 / joint.sides
    half_bond = case.adhesive.thickness / 2 * math.hypot(length, rise) / rise  # Measured along x.
    face1 = (-half_bond, rise), (length - half_bond, 0.0)
    face2 = (half_bond, rise), (length + half_bond, 0.0)
    plate = box(-left, length + right, 0.0, rise)
    wedge1, wedge2 = below(plate, *face1), above(plate, *face2)
    # A tongue's tip is shared between the two halves of the joint.
    tip1, tip2 = joint.tip_thickness / joint.sides, joint.tip_thickness
    x1 = length - half_bond - tip1 * length / rise
    x2 = half_bond + tip2 * length / rise
    corners = [face1[0], (x2, rise), (x2, rise - tip2), (x1, 0.0), (x1, tip1), face2[1]]
    return Sketch(
        bases=(rise - thickness1, rise - thickness2),
        adherend1=[between(wedge1, 0, high=x1)],
        adherend2=[between(wedge2, 0, low=x2)],
        adhesive=[below(above(plate, *face1), *face2)],
        midline=[((0.0, rise), (length, 0.0))],
        corners=list(dict.fromkeys(corners)),
        fillets=[between(wedge1, 0, low=x1), between(wedge2, 0, high=x2)],  # Adhesive in place of the cut-off tips.
    )


SKETCHES: dict[str, Callable[[Case], Sketch]] = {
    "single-lap": plates,
    "double-lap": plates,
    "stepped-lap": stepped_lap,
    "scarf": scarf,
    "doubler": plates,
    "single-strap": plates,
    "double-strap": plates,
}
