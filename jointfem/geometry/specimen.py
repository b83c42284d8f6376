"""A fracture specimen as pieces: two arms, any adhesive between them, and the crack from x = 0."""

from dataclasses import replace

from jointfem.case.specimen import ENF, MMB, CrackedLapShear, Specimen
from jointfem.geometry.outline import Outline, Piece, Region, Seam, Stretch, Tip, plies_of, weaker
from jointfem.geometry.polygons import box


def specimen_outline(case: Specimen) -> Outline:
    joint, (lower, upper) = case.joint, case._thicknesses
    length, t = joint._length, case.adhesive.thickness if case.adhesive else 0.0
    left = -joint.free_length if isinstance(joint, CrackedLapShear) else 0.0
    below = list(plies_of("adherend1", [box(left, length, 0.0, lower)], case._stacks[0], 0.0))
    above = list(plies_of("adherend2", [box(0.0, length, lower + t, lower + t + upper)], case._stacks[1], lower + t))
    middle = lower + t / 2
    mouth, tip, end = (0.0, middle), (joint.crack_length, middle), (length, middle)
    pieces = below + above
    if case.adhesive:
        region = Region("adhesive", "adhesive", case.adhesive.material, case._adhesive())
        for side, y in ((-1, lower), (+1, middle)):
            pieces.append(Piece(box(0.0, length, y, y + t / 2), region, Stretch(mouth, end), side))
        clearance = t / 2
    else:
        region = weaker(below[-1].region, above[0].region)
        clearance = case._bond_scale
    whole = Seam(Stretch(tip, end), "bond", region, t, depth=t or min(lower, upper))
    seams = replace(whole, stretch=Stretch(mouth, tip), cracked=True), whole
    stations = [joint.crack_length, length / 2] if isinstance(joint, ENF | MMB) else [joint.crack_length]
    return Outline(tuple(pieces), (), False, (0.0, length), seams, (Tip(tip, clearance),), tuple(stations))
