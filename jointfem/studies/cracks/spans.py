"""A case's cracks as ranges of x, which the studies move."""

from collections.abc import Sequence

import numpy as np

from jointfem.case import AnyCase, Case, Specimen, bonded_only, joint_or_specimen
from jointfem.errors import InputError
from jointfem.geometry.cohesive import merged_ranges
from jointfem.geometry.joint import blunt_ends

Span = tuple[float, float]
Cracked = Case | Specimen
OUTWARDS = np.array([-1.0, 1.0])
"""The way in x that a crack's two ends grow."""
LONGEST = 0.9
"""The share of the bond that cracks may take up."""


def cracked_case(case: AnyCase) -> Cracked:
    """The case, checked for these studies. If it has no cracks, its disbonds are the ones that move."""
    case = bonded_only(joint_or_specimen(case))
    if isinstance(case, Specimen):
        return case
    if case.load.extension is not None:
        raise InputError(
            f"load.extension = {case.load.extension:g}: a crack is judged under a force; give load.tension"
        )
    if case.adhesive.disbonds and not case.adhesive.cracks:
        return case.replace({"adhesive.cracks": case.adhesive.disbonds, "adhesive.disbonds": None})
    return case


def bond_length(case: Cracked) -> float:
    """As far as a crack can run."""
    return case._bond_length if isinstance(case, Case) else case.joint._longest_crack


def spans_of(case: Cracked) -> list[Span]:
    if isinstance(case, Specimen):
        return [(0.0, case.joint.crack_length)]
    return merged([(crack.start, crack._stop) for crack in case.adhesive.cracks or ()], case)


def merged(spans: Sequence[Span], case: Cracked) -> list[Span]:
    """In order and within the bond. A ligament too short to mesh is taken as broken."""
    end, least = bond_length(case), case._bond_scale / 4
    within = ((0.0 if start < least else start, end if stop > end - least else stop) for start, stop in spans)
    return merged_ranges(within, least)


def with_spans(case: Cracked, spans: Sequence[Span]) -> Cracked:
    """The case with these cracks, and with its disbonds as sharp cracks too, so that every flaw has tips to judge.

    A crack that runs into an empty riser starts again at once on its far side.
    """
    if isinstance(case, Specimen):
        return case.replace({"joint.crack_length": spans[0][1]})
    spans = [*spans, *((disbond.start, disbond._stop) for disbond in case.adhesive.disbonds)]
    while True:
        spans = merged(spans, case)
        cracks = [{"start": start, "length": stop - start} for start, stop in spans]
        cracked = case.replace({"adhesive.cracks": cracks, "adhesive.disbonds": None})
        ends = np.array(spans)
        blunt = np.isclose(ends[..., None], blunt_ends(cracked), rtol=1e-9, atol=0).any(axis=2)
        if not blunt.any():
            return cracked
        spans = [(start, stop) for start, stop in (ends + case._bond_scale / 2 * blunt * OUTWARDS).tolist()]


def of_length(spans: Sequence[Span], length: float, case: Cracked) -> list[Span]:
    """Each crack at this length. One at an end of the bond grows inwards, and any other about its middle."""
    end = bond_length(case)
    starts = [0.0 if start == 0 else end if stop == end else (start + stop - length) / 2 for start, stop in spans]
    return merged([(first := min(max(start, 0.0), end - length), first + length) for start in starts], case)


def features(case: Cracked) -> list[float]:
    """The x at which the bond changes, so that G may have a peak just short of it."""
    if isinstance(case, Specimen):
        return []
    bond = case.adhesive
    found = [x for x in dict.fromkeys([case._cut_start, *case._risers[:-1]]) if x]
    found += [x for x in case.adherend2._thinning_ends if case.adherend2.steps and x < case._bond_length]
    found += [row.x for row in case._rows]
    found += [x for disbond in bond.disbonds for x in (disbond.start, disbond._stop)]
    return found + ([bond.ends.length, case._bond_length - bond.ends.length] if bond.ends else [])
