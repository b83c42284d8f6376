"""A- and B-basis values by CMH-17's methods, as users hold them."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from statistics import fmean, stdev
from typing import TYPE_CHECKING, Any

import numpy as np

from jointfem.arrays import Floats
from jointfem.errors import InputError, announce
from jointfem.frames import chosen_frame
from jointfem.lab.statistics.batches import group_by_batch, shortfalls, size_warnings
from jointfem.lab.statistics.method_choice import METHODS, Evidence, Outlier
from jointfem.lab.statistics.sample import Sample
from jointfem.lab.statistics.screening import SIGNIFICANCE, BatchTest, compare_variances
from jointfem.lab.statistics.tolerance_bounds import A_SHARE, B_SHARE, anova_bound, nonparametric_bound, normal_bound
from jointfem.parsing.text import choose_option
from jointfem.plots.lab_fits import plot_batches
from jointfem.plots.panels import GivenAxes, Target
from jointfem.report.allowables import basis_digest
from jointfem.report.digest import Digest
from jointfem.results.display import Displayed
from jointfem.results.weibull_fit import WeibullFit, fit_weibull

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame


@dataclass(frozen=True)
class BasisValues(Displayed):
    """What `basis_values` found, and the tests behind its choice of method.

    Attributes:
        a_basis, b_basis: The values that 99% and 90% exceed, with 95% confidence.
        method: "normal", "weibull", "lognormal", "nonparametric" or "anova".
        reason: Why that method was used.
        estimates: For "A" and "B", why the sample is too small for a qualified value, if it is.
        batches: The values in each batch.
        batch_test: The k-sample Anderson-Darling test: `statistic`, `critical` and `differ`. None if not made.
        variance_test: Levene's test, likewise. It is made for ANOVA.
        significance: Each distribution's observed significance level; above 0.05 it fits.
        outliers: Each has its `position` among the values, its `value`, and the batch that it stands out `within`,
            or None for the whole sample. They stay in the sample.
        weibull: The Weibull fit of all batches together.
        warnings: Reasons to doubt the basis values.

    Example:
        >>> found = jf.basis_values([24.1, 22.8, 25.3, 23.6, 21.9, 24.8], batches="AAABBB")
        >>> found.method, found.batch_test.differ
        ('normal', False)
    """

    a_basis: float
    b_basis: float
    method: str
    reason: str
    estimates: dict[str, str]
    batches: dict[str, tuple[float, ...]] = field(repr=False)
    batch_test: BatchTest | None
    variance_test: BatchTest | None
    significance: dict[str, float]
    outliers: tuple[Outlier, ...]
    weibull: WeibullFit = field(repr=False)
    warnings: tuple[str, ...]

    @property
    def _batch_rows(self) -> list[dict[str, Any]]:
        return [
            {"name": name, "specimens": len(batch), "mean": fmean(batch), "sd": stdev(batch) if batch[1:] else None}
            for name, batch in self.batches.items()
        ]

    def to_dataframe(self, table: str | None = None) -> DataFrame:
        """A table, for pandas.

        Args:
            table: "batches", with each one's `name`, `specimens`, `mean` and `sd`; or "specimens", with each one's
                `batch` and `value`. By default, the first of these that there is.
        """
        batches = self.batches or {"": self.weibull.failures + self.weibull.runouts}
        specimens = [{"batch": name, "value": value} for name, batch in batches.items() for value in batch]
        return chosen_frame(table, {"batches": lambda: self._batch_rows, "specimens": lambda: specimens})

    def _figures(self, lines: Sequence[int] = ()) -> dict[str, Any]:
        """`lines` are those of the values in their file."""
        tests = {"batch_test": self.batch_test, "variance_test": self.variance_test}
        return {
            "a_basis": self.a_basis,
            "b_basis": self.b_basis,
            "method": self.method,
            "reason": self.reason,
            "estimates": self.estimates,
            "batches": self._batch_rows,
            **{key: test and asdict(test) | {"differ": test.differ} for key, test in tests.items()},
            "significance": self.significance,
            "outliers": [
                {"line": lines[i] if lines else None, "value": value, "within": within}
                for i, value, within in self.outliers
            ],
        }

    def _digest(self) -> Digest:
        return basis_digest({"joints": self.weibull.joints} | self.weibull._figures() | self._figures(), self.warnings)

    def plot(self, path: str | Path | None = None, *, label: str = "Strength", ax: GivenAxes = None) -> Axes:
        """Draw each batch's values, with the outliers and the basis values.

        Args:
            path: A .png, .svg or .pdf file to save.
            label: What was measured.
            ax: Matplotlib axes to draw on. With neither, a new figure is made.
        """
        fit = self.weibull
        each = f", for one of {fit.joints} joints" if fit.joints > 1 else ""
        return plot_batches(
            Target(path, ax),
            label,
            batches=self.batches or {"all": fit.failures + fit.runouts},
            outliers={(outlier.within, outlier.value) for outlier in self.outliers},
            runouts=set(fit.runouts) - set(fit.failures),
            marks={"B": self.b_basis, "A": self.a_basis},
            title=f"Basis values by the {METHODS[self.method]} method{each}",
        )


def basis_values(
    values: Iterable[float],
    *,
    batches: Iterable[object] | None = None,
    is_runout: Iterable[bool] | None = None,
    joints: int = 1,
    method: str = "auto",
) -> BasisValues:
    """A- and B-basis values of one test condition, by the method that CMH-17 chooses.

    Batches that differ get ANOVA. Otherwise they are pooled, and get the first of the normal, Weibull and lognormal
    distributions that fits, or else the nonparametric method.

    Args:
        values: Each specimen's strength.
        batches: Each specimen's batch, as a name or a number.
        is_runout: For each specimen, whether it was still whole at its value. Only the Weibull method takes run-outs.
        joints: As for `fit_weibull`. Only the Weibull method takes more than one.
        method: "auto", or one of "normal", "weibull", "lognormal", "nonparametric" and "anova" to force it.

    Example:
        >>> strengths = [24.1, 22.8, 25.3, 23.6, 21.9, 24.8, 23.1, 25.9, 22.4]
        >>> round(jf.basis_values(strengths, batches=[1, 1, 1, 2, 2, 2, 3, 3, 3]).b_basis, 1)
        20.4
    """
    wanted = choose_option("method", method, ("auto", *METHODS))
    values = list(values)
    flags = [False] * len(values) if is_runout is None else _one_each("is_runout", is_runout, len(values))
    if any(flag not in (True, False) for flag in flags):
        raise InputError("is_runout: give True or False for each specimen")
    failures = [value for value, flag in zip(values, flags, strict=True) if not flag]
    runouts = [value for value, flag in zip(values, flags, strict=True) if flag]
    weibull = fit_weibull(failures, runouts=runouts, joints=joints)
    warnings: list[str] = []
    members = {} if batches is None else group_by_batch(_one_each("batches", batches, len(values)), warnings)
    x = np.array(values, float)
    groups = [x[indices] for indices in members.values()]

    evidence = Evidence.gather(x, members, Sample(failures, runouts).fit(), len(runouts), joints)
    method, reason = evidence.decide(wanted)
    outliers = () if runouts else tuple(evidence.outliers())
    variance_test = compare_variances(groups) if method == "anova" else None
    estimates = shortfalls(len(x), len(members) or None, method)
    if method == "weibull":
        a_basis, b_basis = weibull.a_basis, weibull.b_basis
        warnings += weibull.warnings
    else:
        a_basis, b_basis = (_bound(method, x, groups, share) for share in (A_SHARE, B_SHARE))
        # A small sample seldom tells the distributions apart, and the Weibull tail is the longest.
        if method != "anova" and evidence.significance.get("weibull", 0.0) > SIGNIFICANCE and weibull.a_basis < a_basis:
            reason += f"; Weibull fits too, with B = {weibull.b_basis:.5g} and A = {weibull.a_basis:.5g}"

    warnings += evidence.warnings(method)
    if runouts:
        compared = ", and enter the batch test as if they had failed" if evidence.batch_test else ""
        warnings.append(f"run-outs turn off the test for outliers{compared}")
    warnings += _outlier_warnings(outliers)
    if variance_test and variance_test.differ:
        warnings.append("the batches' variances differ (Levene's test, 5% level), so the ANOVA values may be too high")
    if a_basis <= 0:
        which = "both basis values are" if b_basis <= 0 else "the A-basis is"
        cause = "batches" if method == "anova" else "specimens"
        warnings.append(f"{which} negative, and of no use in design: there are too few {cause} for their scatter")
    warnings += size_warnings(estimates)
    announce(warnings)
    return BasisValues(
        a_basis=a_basis,
        b_basis=b_basis,
        method=method,
        reason=reason,
        estimates=estimates,
        batches={name: tuple(group.tolist()) for name, group in zip(members, groups, strict=True)},
        batch_test=evidence.batch_test,
        variance_test=variance_test,
        significance=evidence.significance,
        outliers=outliers,
        weibull=weibull,
        warnings=tuple(warnings),
    )


def _one_each(name: str, entries: Iterable[object], count: int) -> Sequence[object]:
    entries = list(entries)
    if len(entries) != count:
        raise InputError(f"{name} has {len(entries)} entries for {count} values; give one for each specimen")
    return entries


def _bound(method: str, values: Floats, batches: Sequence[Floats], share: float) -> float:
    match method:
        case "normal":
            return normal_bound(values, share)
        case "lognormal":
            return math.exp(normal_bound(np.log(values), share))
        case "anova":
            return anova_bound(batches, share)
        case _:
            return nonparametric_bound(values, share)


def _outlier_warnings(outliers: Sequence[Outlier]) -> Iterator[str]:
    for within in dict.fromkeys(outlier.within for outlier in outliers):
        listed = ", ".join(f"{outlier.value:g}" for outlier in outliers if outlier.within == within)
        where = "the whole sample" if within is None else f"batch '{within[:40]}'"
        yield f"outliers in {where} (maximum normed residual, 5% level): {listed}; they are kept, so look for a cause"
