"""G against crack length, the load at which each length grows, and the longest crack that the load tolerates."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from jointfem.analysis.finite_element import Progress
from jointfem.case import AnyCase, Case
from jointfem.case.scaling import searched_load, sequence_warning
from jointfem.case.unit_warnings import thickness_warnings, unit_warnings, unused_load_cases
from jointfem.errors import InputError, announce, announcing_doubts
from jointfem.meshing.generate import any_outline
from jointfem.results.crack_growth import CrackCurve
from jointfem.studies.cracks.loading import CrackLoading, applied_load, worst_index
from jointfem.studies.cracks.residual import ResidualStrength
from jointfem.studies.cracks.spans import (
    LONGEST,
    Cracked,
    Span,
    bond_length,
    cracked_case,
    features,
    of_length,
    spans_of,
    with_spans,
)
from jointfem.studies.strength.search import first_allowable_reached

DEFAULT_LENGTHS, MOST_LENGTHS = 12, 200
_AGREES = 0.9  # A cohesive strength over the load of growth, below which G alone misleads.
_CLOSE = 0.08  # Of the bond's length: two lengths between which a strength may be interpolated.
_SHORT_OF_A_FEATURE = 1.5  # In thicknesses of the bond.


@dataclass(frozen=True, eq=False)
class _Point:
    """`excess` is sqrt(G / Gc) - 1 at the case's load: infinite at a collapse, and None without a toughness."""

    length: float
    row: dict[str, Any]
    excess: float | None
    warnings: list[str]

    @property
    def is_critical(self) -> bool:
        return self.excess is not None and self.excess >= 0


def _without_toughness(case: Cracked) -> list[str]:
    """The names of the materials along the crack's line that have none."""
    return [seam.region.material_name for seam in any_outline(case).seams if not seam.region.material.fracture]


def _default_lengths(case: Cracked, spans: list[Span]) -> list[float]:
    """Closest where the crack is short. They take in the case's own, and those at which a tip nears a feature."""
    shortest, end = case._bond_scale, bond_length(case)
    voids = sum(disbond.length for disbond in case.adhesive.disbonds) if isinstance(case, Case) else 0.0
    longest = (LONGEST * end - voids) / len(spans)
    if not isinstance(case, Case):  # A specimen's crack is long beside its arms.
        shortest = min(2 * max(case._thicknesses), spans[0][1])
    lengths = shortest + (longest - shortest) * np.linspace(0, 1, DEFAULT_LENGTHS) ** 1.5
    others = [stop - start for start, stop in spans_of(case)]
    for (start, stop), x in ((span, x) for span in spans for x in features(case)):
        anchor, tips = (0.0, 1) if start == 0 else (end, 1) if stop == end else ((start + stop) / 2, 2)
        others.append(tips * (abs(x - anchor) - _SHORT_OF_A_FEATURE * case._bond_scale))
    rounded = [float(f"{length:.3g}") for length in lengths]
    return sorted({*rounded, *(length for length in others if shortest <= length <= longest)})


def _checked_lengths(case: Cracked, lengths: Iterable[float]) -> list[float]:
    given: list[float] = []
    for length in lengths if isinstance(lengths, Iterable) else [lengths]:
        if isinstance(length, bool) or not isinstance(length, Real) or not 0 < length < bond_length(case):
            raise InputError(f"lengths: {length!r} is not a number between 0 and the bond's, {bond_length(case):g}")
        given.append(float(length))
        if len(given) > MOST_LENGTHS:
            raise InputError(f"lengths: there are more than the limit of {MOST_LENGTHS}")
    if not given:
        raise InputError("lengths: give at least one")
    return sorted(set(given))


def _point(case: Cracked, length: float, judged: bool, search: bool = True) -> _Point:
    """The row is that of the tip that is nearest to growing, or else of the one that releases most."""
    loading, load = CrackLoading(case), applied_load(case)
    releases = loading.releases(load)
    worst = max(releases or (), key=lambda release: release.index if judged else release.G, default=None)
    figures = worst.figures() if worst else {}
    modes = ["GI", "GII", "GIII"] if isinstance(case, Case) and case.load.in_plane_shear else ["GI", "GII"]
    row = {"length": length} | {name: figures.get(name) for name in ("x", "G", *modes, *["index"] * judged)}
    warnings = list(loading.warnings(load))
    if judged and search:
        growth = loading.growth_load()
        row["growth_load"] = None if growth is None else searched_load(case)[1] * growth + 0.0
    excess = math.inf if releases is None else None
    if judged and releases is not None:  # The load may relieve a tip that the cure alone would drive.
        cured = worst_index(loading.releases(0.0) or [])
        excess = math.sqrt(max(cured, worst_index(releases))) - 1
        warnings += ["the temperature change alone grows the crack"] * (cured >= 1)
    return _Point(length, row, excess, warnings)


def _critical_length(case: Cracked, spans: list[Span], points: Sequence[_Point]) -> float | None:
    """The first length that grows under the case's load, by false position."""
    first = next((i for i, point in enumerate(points) if point.is_critical), None)
    if not first:
        return None if first is None else 0.0
    low, high = points[first - 1 : first + 1]
    for _ in range(8):
        below, above = low.excess, high.excess
        assert below is not None and above is not None
        share = 0.5 if math.isinf(above) or low.row["G"] is None else below / (below - above)
        length = low.length + share * (high.length - low.length)
        if min(-below, above) < 0.001 or high.length - low.length < case._bond_scale / 2:
            break
        length = low.length + float(np.clip(share, 0.1, 0.9)) * (high.length - low.length)
        point = _point(with_spans(case, of_length(spans, length, case)), length, judged=True, search=False)
        low, high = (low, point) if point.is_critical else (point, high)
    return length


def _tolerated_length(case: Cracked, spans: list[Span], lengths: list[float], residual: ResidualStrength) -> float:
    """The last of the lengths that G allows, or less if a cohesive layer would not carry the load with it."""
    tolerated = lengths[-1]
    while tolerated:
        place = residual.last_carried([with_spans(case, of_length(spans, length, case)) for length in lengths])
        if place is None:
            break
        tolerated = float(np.interp(place, range(len(lengths)), lengths)) if place else 0.0
        low, high = lengths[int(place)], lengths[math.ceil(place)]
        if high - low < _CLOSE * bond_length(case):
            break
        lengths = [low, (low + high) / 2, high]
    return tolerated


def _allowable_warning(case: Cracked, length: float) -> list[str]:
    """`case` has the tolerated crack, which was judged by fracture alone."""
    reached = first_allowable_reached(case) if isinstance(case, Case) else None
    if reached is None or reached[0] >= applied_load(case):
        return []
    load, mode = reached
    return [
        f"the tolerated length goes by fracture alone: with a crack of {length:.4g} {case._unit_system.length}, {mode} "
        f"reaches its allowable at {load / applied_load(case):.0%} of the load. `size --greatest` counts every mode"
    ]


def _points(case: Cracked, spans: list[Span], lengths: list[float] | None, progress: Progress) -> list[_Point]:
    judged, cases = not _without_toughness(case), {}
    for length in lengths or _default_lengths(case, spans):
        try:
            cases[length] = with_spans(case, of_length(spans, length, case))
        except InputError as error:
            if lengths or not cases:
                raise InputError(f"at a crack length of {length:g}, {error}") from None
    points = []
    for length, cracked in cases.items():
        points.append(_point(cracked, length, judged))
        progress(len(points) / len(cases))
    return points


def _danger(points: Sequence[_Point]) -> tuple[float, float]:
    """To choose between the bond's ends: the sooner a crack grows, and then the more it releases."""
    first = next((point.length for point in points if point.is_critical), math.inf)
    return -first, float(f"{sum(point.row.get('index') or point.row['G'] or 0.0 for point in points):.2g}")


def _length_warnings(points: Sequence[_Point], unit: str) -> list[str]:
    """Each once, with the first length that earns it."""
    first: dict[str, float] = {}
    for point in points:
        for warning in [
            *point.warnings,
            *["the joint collapses or buckles under the load"] * (point.excess == math.inf),
        ]:
            first.setdefault(warning, point.length)
    return [f"at a crack length of {length:.3g} {unit}, {warning}" for warning, length in first.items()]


def run_crack_curve(case: AnyCase, lengths: Iterable[float] | None, progress: Progress | None = None) -> CrackCurve:
    """As `crack_curve`, but the warnings are only listed in the result."""
    case, report = cracked_case(case), progress or (lambda share: None)
    chosen = None if lengths is None else _checked_lengths(case, lengths)
    load, end, own = applied_load(case), bond_length(case), spans_of(case)
    if not (load or case.load.temperature_change):
        fault = f"load.{searched_load(case)[0]}: is missing; a crack releases nothing without a load"
        raise InputError(". ".join([fault, *unused_load_cases(case)]))
    candidates = [own] if own else [[(0.0, end / 100)], [(0.99 * end, end)]]
    curves = [
        (spans, _points(case, spans, chosen, lambda share, i=i: report((i + share) / len(candidates))))  # type: ignore[misc]
        for i, spans in enumerate(candidates)
    ]
    spans, points = max(curves, key=lambda curve: _danger(curve[1]))
    warnings = [*unit_warnings(case), *sequence_warning(case), *_length_warnings(points, case._unit_system.length)]
    if isinstance(case, Case) and case.fasteners:
        warnings.append("the loads at which a crack grows leave out the holes and bolts; `strength` judges those")
    critical = growth = strength = tolerated = None
    missing = _without_toughness(case)
    if missing and any(seam.region.material.fracture for seam in any_outline(case).seams):
        warnings.append(f"growth is not judged, as '{missing[0]}' has no fracture constants")
    if not missing:
        warnings += thickness_warnings(case)
        critical, residual = _critical_length(case, spans, points), ResidualStrength(warnings)
        if own:
            same = (point for point in points if of_length(spans, point.length, case) == own)
            growth = (next(same, None) or _point(with_spans(case, own), 0.0, judged=True)).row["growth_load"]
            strength = residual.of(with_spans(case, own))
            if strength is not None and strength < _AGREES * abs(growth or math.inf):
                warnings.append(
                    "the loads at which a crack grows are by G alone, and overrate this bond: with the case's own "
                    f"cracks a cohesive layer carries only {strength:.4g}"
                )
            strength = strength and searched_load(case)[1] * strength
        allowed = [point.length for point in points if critical is None or point.length < critical]
        tolerated = _tolerated_length(case, spans, allowed if critical is None else [*allowed, critical], residual)
        if tolerated and load:
            warnings += _allowable_warning(with_spans(case, of_length(spans, tolerated, case)), tolerated)
    start = "own" if own else "left" if spans[0][0] == 0 else "right"
    return CrackCurve(case, [point.row for point in points], growth, strength, critical, tolerated, warnings, start)


def crack_curve(case: AnyCase, lengths: Iterable[float] | None = None) -> CrackCurve:
    """Find G against crack length; with fracture constants, also the loads of growth and the longest crack tolerated.

    Args:
        case: A joint or a `Specimen`. Each of its cracks takes each length: inwards from an end of the bond, or else
            about its middle. Disbonds stay as they are, as sharp cracks. Without cracks they are the ones that move,
            and without those the worse end of the bond is taken.
        lengths: By default about a dozen, up to nine tenths of the bond.

    Example:
        >>> cracked = case.replace({"adhesive.cracks": [{"start": 0, "length": 2}]})
        >>> G = jf.crack_curve(cracked, [2, 4])["G"]
    """
    with announcing_doubts():
        curve = run_crack_curve(case, lengths)
    announce(curve.warnings)
    return curve
