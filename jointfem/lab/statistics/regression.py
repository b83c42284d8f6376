"""The regression allowable and design factor of AFFDL-TR-72-97, sections V.2 and XI.3."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from numbers import Integral, Real
from typing import Any

import numpy as np

from jointfem.arrays import Floats
from jointfem.errors import InputError, announce
from jointfem.lab.statistics.screening import outliers

_FEWEST_GROUPS = 3
_CONFIDENCE = 0.95  # Two-sided.


def _positive(name: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) < 1e100:
        raise InputError(f"{name} = {str(value)[:40]}: must be a positive, finite number")
    return float(value)


@dataclass(frozen=True, eq=False)
class ScatterLine:
    """s = intercept + slope * mean, through the standard deviations of many groups of specimens."""

    intercept: float
    slope: float
    t: float
    rows: list[dict[str, Any]] = field(repr=False)
    warnings: list[str]

    def deviation(self, mean: float) -> float:
        """s at this mean, which may be a predicted strength."""
        deviation = self.intercept + self.slope * _positive("mean", mean)
        if deviation <= 0:
            raise InputError(f"mean = {mean:g}: the line gives a standard deviation of {deviation:.3g} there")
        means = [row["mean"] for row in self.rows]
        if not 0.9 * min(means) <= mean <= 1.1 * max(means):
            announce([f"a mean of {mean:.4g} lies outside those of the groups, {min(means):.4g} to {max(means):.4g}"])
        return deviation

    def lower_confidence_limit(self, mean: float, *, specimens: int) -> float:
        """LCL = f - t s/sqrt(n), equation 171."""
        if isinstance(specimens, bool) or not isinstance(specimens, Integral) or not 1 <= int(specimens) < 1e9:
            raise InputError(f"specimens = {str(specimens)[:40]}: must be a whole number, 1 or more")
        deviation = self.deviation(mean)
        return mean - self.t * deviation / math.sqrt(specimens)

    def design_allowable(self, mean: float, *, specimens: int) -> float:
        """DA = LCL - t s, equation 172 as the source's prose has it."""
        allowable = self.lower_confidence_limit(mean, specimens=specimens) - self.t * self.deviation(mean)
        if allowable <= 0:
            cause = f"t = {self.t:.3g} from only {len(self.rows)} groups, and s = {self.deviation(mean):.3g}"
            raise InputError(f"mean = {mean:g}: the design allowable is not positive, with {cause}; add groups")
        return allowable

    def design_factor(self, mean: float, *, specimens: int) -> float:
        """K = DA/f, equation 173."""
        return self.design_allowable(mean, specimens=specimens) / mean

    def design_overlap(self, load: float, curve: Iterable[tuple[float, float]], *, specimens: int) -> float:
        """Where a mean `curve` of (overlap, strength) first reaches load/K, with straight lines from the origin.

        On a straight curve that is equation 174, which divides the overlap by K; on one that flattens it is longer.
        """
        points = sorted((_positive("an overlap", x), _positive("a strength", y)) for x, y in curve)
        needed, before = load / self.design_factor(load, specimens=specimens), (0.0, 0.0)
        for point in points:
            if point[1] >= needed:
                return float(np.interp(needed, (before[1], point[1]), (before[0], point[0])))
            before = point
        highest = max((strength for _, strength in points), default=0.0)
        raise InputError(f"the mean curve must reach load/K = {needed:.5g}, and its highest strength is {highest:.5g}")


def _screened(name: str, values: Iterable[float], warnings: list[str]) -> Floats:
    """Without its outliers by Grubbs's test, which is that of ASTM E178."""
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise InputError(f"group {name} must be a list of strengths")
    sample = np.array([_positive(f"a strength of group {name}", value) for value in values])
    dropped = list(outliers(sample))
    warnings += [f"{sample[i]:g} is left out of group {name} as an outlier, which lowers the scatter" for i in dropped]
    return np.delete(sample, dropped)


def fit_scatter_line(groups: Mapping[Any, Iterable[float]] | Iterable[Iterable[float]]) -> ScatterLine:
    from scipy.special import stdtrit

    warnings: list[str] = []
    rows: list[dict[str, Any]] = []
    for name, values in groups.items() if isinstance(groups, Mapping) else enumerate(groups, 1):
        if len(sample := _screened(str(name), values, warnings)) < 2:
            warnings.append(f"group {name} is left out, as one specimen has no scatter")
        else:
            mean, deviation = float(sample.mean()), float(sample.std(ddof=1))
            rows.append({"group": str(name), "specimens": len(sample), "mean": mean, "sd": deviation})
    if len(rows) < _FEWEST_GROUPS:
        raise InputError(f"a regression needs {_FEWEST_GROUPS} groups of two or more specimens, and has {len(rows)}")
    means, deviations = np.array([(row["mean"], row["sd"]) for row in rows]).T
    if np.ptp(means) <= 1e-9 * means.max():
        raise InputError("the groups all have the same mean, so no line can be fitted")
    slope, intercept = np.polyfit(means / means.max(), deviations, 1)
    t = stdtrit(len(rows) - 2, (1 + _CONFIDENCE) / 2)
    if slope < 0:
        warnings.append(
            "the scatter falls as the mean rises, against the method's premise; it may overrate a high mean"
        )
    return ScatterLine(float(intercept), float(slope / means.max()), float(t), rows, warnings)
