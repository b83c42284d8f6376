"""Checks that a joint's tables fit together. Each raises a Problem."""

import math
from collections.abc import Iterator

from jointfem.case.joints import Joint, Scarf, SteppedLap
from jointfem.case.materials import STRENGTHS, Ply
from jointfem.case.parts import Adherend, Adhesive
from jointfem.case.settings import Load
from jointfem.case.table import Problem

_ROUNDING = 1 + 1e-9  # Sums of ply thicknesses are not exact.
_SHORTEST_CRACK = 0.25  # Of the bond's thickness.
_TAPERED_SHARE = 0.9  # Of the free length, which a taper may take up beyond the overlap.


def are_equal(first: float, second: float) -> bool:
    """Two thicknesses, as closely as people type them."""
    return math.isclose(first, second, rel_tol=1e-4)


def check_strengths(name: str, ply: Ply, criterion: str) -> None:
    """A criterion that combines stresses would quietly overrate a ply with one of its terms left out."""
    in_plane = STRENGTHS[:5]
    if missing := [key for key in in_plane if not ply.allowables._given(key)]:
        reason = f'is missing; failure.ply_criterion = "{criterion}" needs all of {", ".join(in_plane)}'
        raise Problem(f"materials.{name}.allowables.{missing[0]}", None, reason)


def _bonded(adhesive: Adhesive, overlap: float) -> Iterator[tuple[float, float]]:
    """The stretches of x between the disbonds and cracks. One that reaches an end of the overlap goes on beyond it."""
    reached = -math.inf
    for flaw in sorted([*adhesive.disbonds, *(adhesive.cracks or ())], key=lambda flaw: flaw.start):
        if flaw.start > max(reached, 0.0):
            yield reached, flaw.start
        reached = max(reached, flaw._stop)
    if reached * _ROUNDING < overlap:
        yield reached, math.inf


def bonded_length(adhesive: Adhesive, overlap: float) -> float:
    """What the disbonds and cracks leave."""
    return sum(min(stop, overlap) - max(start, 0.0) for start, stop in _bonded(adhesive, overlap))


def has_bond(adhesive: Adhesive, overlap: float) -> bool:
    return not (adhesive.disbonds or adhesive.cracks) or bonded_length(adhesive, overlap) >= adhesive.thickness


def _flaws_key(adhesive: Adhesive) -> str:
    return "adhesive.cracks" if adhesive.cracks else "adhesive.disbonds"


def check_bond(adhesive: Adhesive, overlap: float, may_be_gone: bool) -> None:
    """With fasteners, disbonds may leave no bond."""
    for kind, flaws in (("disbonds", adhesive.disbonds), ("cracks", adhesive.cracks or ())):
        for i, flaw in enumerate(flaws):
            key = f"adhesive.{kind}[{i}].length"
            if flaw._stop > overlap * _ROUNDING:
                raise Problem(key, flaw.length, f"start + length must be at most the overlap, {overlap:g}")
            if kind == "cracks" and flaw.length * _ROUNDING < (shortest := _SHORTEST_CRACK * adhesive.thickness):
                raise Problem(key, flaw.length, f"must be at least {shortest:g}, a quarter of the bond's thickness")
    if not has_bond(adhesive, overlap) and (adhesive.cracks or not may_be_gone):
        raise Problem(_flaws_key(adhesive), None, "leave no bond")
    if adhesive.ends and adhesive.ends.length > overlap / 2 * _ROUNDING:
        reason = f"must be at most half the overlap, {overlap / 2:g}"
        raise Problem("adhesive.ends.length", adhesive.ends.length, reason)


def check_steps(joint: SteppedLap, thicknesses: tuple[float, float], bond_thickness: float) -> None:
    first, second = thicknesses
    if joint.sides == 2:
        second -= 2 * bond_thickness  # The bonds' room is cut from adherend 2.
    room = min(first, second)
    if joint.steps[0].thickness * _ROUNDING >= room:
        reason = f"must be less than {room:g}, so that steps descend from adherend 1 and leave some of adherend 2"
        raise Problem("joint.steps[0].thickness", joint.steps[0].thickness, reason)
    gap = joint.riser_gap or bond_thickness
    for i, step in enumerate(joint.steps):
        if step.length <= gap:
            raise Problem(f"joint.steps[{i}].length", step.length, f"must exceed the riser's gap, {gap:g}")


def scarf_rise(joint: Scarf, thicknesses: tuple[float, float]) -> float:
    """How far the bond falls: through half of a tongue, or else through the thinner adherend."""
    first, second = thicknesses
    return first / joint.sides if joint.sides == 2 or are_equal(first, second) else min(first, second)


def check_scarf(joint: Scarf, thicknesses: tuple[float, float], adhesive: Adhesive, start: float) -> None:
    """`start` is the x at which the slope begins."""
    first, second = thicknesses
    rise = scarf_rise(joint, thicknesses)
    if joint.rollers and first > second and not are_equal(first, second):
        raise Problem("joint.rollers", True, "adherend1 is the thicker, so its lower face slopes; swap the adherends")
    if joint.overlap * _ROUNDING < rise / 2:
        key, limit = "overlap", f"least {rise / 2:g}"
        if joint.ratio or joint.angle:
            key, limit = ("ratio", "least 0.5") if joint.ratio else ("angle", "most 63.4")
        raise Problem(f"joint.{key}", getattr(joint, key), f"must be at {limit}; a steeper scarf is a butt joint")
    if joint.tip_thickness >= (bluntest := min(thicknesses) / joint.sides / 2):
        raise Problem("joint.tip_thickness", joint.tip_thickness, f"must be less than {bluntest:g}")
    if start:  # An overply lifts adherend 2, so the bond does not run along the faces.
        return
    # Lengths along x: half the bond's, t / (2 sin(angle)), and those of the tips' missing parts.
    reach = adhesive.thickness / 2 * math.hypot(joint.overlap, rise) / rise
    left = reach + joint.tip_thickness * joint.overlap * joint.sides / second
    right = joint.overlap - reach - joint.tip_thickness * joint.overlap / first
    if not any(low < right and high > left for low, high in _bonded(adhesive, joint.overlap)):
        raise Problem(_flaws_key(adhesive), None, "leave no adhesive that touches both adherends of this scarf")
    shortest = reach * 1.01
    if min(joint.free_lengths) <= shortest:
        reason = f"must exceed {shortest:.4g}, which is how far this scarf's adhesive runs along the faces"
        raise Problem("joint.free_length", joint.free_length, reason)


def check_overply(joint: Joint, overlap: float, thicknesses: tuple[float, float], adhesive: Adhesive) -> None:
    if not joint.cut_to_fit:
        raise Problem("overply", None, f"covers a scarf or a stepped lap, and not a {joint.type}; use adherend2.layers")
    if joint.sides == 2:
        raise Problem("overply", None, "covers a repair made from one side; it needs joint.sides = 1")
    if not are_equal(*thicknesses):
        first, second = thicknesses
        reason = f"needs a flush repair, and adherend1 is {first:g} thick and adherend2 {second:g} without the overply"
        raise Problem("overply", None, reason)
    if overlap < 2 * adhesive.thickness:
        raise Problem("overply.overlap", overlap, f"must be at least {2 * adhesive.thickness:g}, two bond thicknesses")


def _first_has_tip(joint: Joint) -> bool:
    """Whether adherend 1 ends in a square tip, with no bond on its lower face."""
    return joint.sides == 1 and not joint.is_doubler


def check_thinning(joint: Joint, number: int, adherend: Adherend, thickness: float, is_bonded: bool) -> None:
    """Of an adherend's taper or steps. A bolted centre plate may thin on both faces."""
    key = f"adherend{number}.{'taper' if adherend.taper else 'steps'}"
    verb = "taper" if adherend.taper else "step"
    if joint.cut_to_fit:
        raise Problem(key, None, f"a {joint.type} joint has no square tip to {verb}")
    if number == 1 and is_bonded and (joint.rollers or not _first_has_tip(joint)):
        raise Problem(key, None, f"here adherend 1 has no tip with a free face; {verb} adherend2")
    part, thickest = ".tip_thickness", adherend._tip_thickness or 0.0
    if steps := adherend.steps:
        part, thickest = f"[{len(steps) - 1}].thickness", steps[-1].thickness
    if thickest > thickness * _ROUNDING:
        raise Problem(key + part, thickest, f"must not exceed the adherend's thickness, {thickness:g}")
    if number == 2 and joint.is_doubler:
        longest = joint.overlap / 2
    elif number == 2 and joint.is_strap:
        longest = joint.overlap
    else:
        longest = joint.overlap + _TAPERED_SHARE * min(joint.free_lengths)
    if (length := adherend._thinning_ends[-1]) <= longest * _ROUNDING:
        return
    if steps:
        raise Problem(key, None, f"are {length:g} long in all, and must be at most {longest:g} in this joint")
    raise Problem(f"{key}.length", length, f"must be at most {longest:g} in this joint")


def check_fillet(joint: Joint, adhesive: Adhesive, tips: list[float]) -> None:
    key, fillet = "adhesive.fillet", adhesive.fillet
    if joint.cut_to_fit:
        raise Problem(key, fillet, f"a {joint.type} joint has no tip for a fillet to stand against")
    tallest = adhesive.thickness + (min(tips) if _first_has_tip(joint) else tips[1])
    if fillet > tallest * _ROUNDING:
        raise Problem(key, fillet, f"must be at most {tallest:g}, the bond plus the adherend's tip")
    if fillet >= min(joint.free_lengths):
        raise Problem(key, fillet, "must be less than joint.free_length")


def check_supports(joint: Joint, load: Load, key: str = "load") -> None:
    """Raise a Problem if the supports would take a load directly, or do not suit the joint."""
    if load.transverse_force and joint.supports != "cantilever":
        reason = 'would go straight into the support; set joint.supports = "cantilever"'
        raise Problem(f"{key}.transverse_force", load.transverse_force, reason)
    if load.moment and joint.supports == "gripped":
        reason = 'would go straight into the grip; set joint.supports = "pinned" or "cantilever"'
        raise Problem(f"{key}.moment", load.moment, reason)
    if joint.rollers and joint.sides == 2:
        raise Problem("joint.rollers", True, "only a one-sided joint has a lower face to support")
    if joint.rollers and joint.supports == "pinned":
        raise Problem("joint.rollers", True, 'needs joint.supports = "gripped" or "cantilever"')
