"""A Weibull fit as users hold it."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from numbers import Integral
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from jointfem.errors import InputError
from jointfem.frames import data_frame
from jointfem.lab.statistics.batches import shortfalls
from jointfem.lab.statistics.sample import A_HAZARD, B_HAZARD, Sample
from jointfem.lab.statistics.weibull import Weibull
from jointfem.plots.lab_fits import plot_weibull
from jointfem.plots.panels import GivenAxes, Target
from jointfem.report.allowables import basis_digest
from jointfem.report.digest import Digest
from jointfem.results.display import Displayed

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame


@dataclass(frozen=True)
class WeibullFit(Weibull, Displayed):
    """The Weibull distribution of one joint, as `fit_weibull` found it, with its basis values.

    Attributes:
        shape, scale: By maximum likelihood.
        a_basis, b_basis: The values that 99% and 90% exceed, with 95% confidence (Lawless's conditional method).
        failures, runouts: The data, sorted.
        joints: How many each specimen had.
        warnings: Reasons to doubt the fit.

    Example:
        >>> fit = jf.fit_weibull([16523, 18868, 19204, 20137, 20391, 20763, 20815, 21254, 21255, 21821])
        >>> round(fit.b_basis)
        16504
    """

    a_basis: float
    b_basis: float
    failures: tuple[float, ...] = field(repr=False)
    runouts: tuple[float, ...] = field(repr=False)
    joints: int
    warnings: tuple[str, ...]

    @property
    def linear(self) -> Weibull | None:
        """The linear estimate of AFFDL-TR-75-26; None for over 200 specimens, or a run-out below the last failure."""
        specimen = Sample(self.failures, self.runouts).linear_fit()
        return specimen.one_joint(self.joints) if specimen else None

    def to_dataframe(self) -> DataFrame:
        """A row for each specimen: its `value`, whether it `is_runout`, and the fit's `survival` of one joint there."""
        tested = sorted([(value, False) for value in self.failures] + [(value, True) for value in self.runouts])
        return data_frame([{"value": x, "is_runout": is_whole, "survival": self.survival(x)} for x, is_whole in tested])

    def _figures(self) -> dict[str, Any]:
        linear = self.linear
        return {
            "failures": len(self.failures),
            "runouts": len(self.runouts),
            "shape": self.shape,
            "scale": self.scale,
            "a_basis": self.a_basis,
            "b_basis": self.b_basis,
            "linear": linear and {"shape": linear.shape, "scale": linear.scale},
        }

    def _digest(self) -> Digest:
        estimates = shortfalls(len(self.failures + self.runouts), None, "weibull")
        figures = self._figures() | {"joints": self.joints, "method": "weibull", "estimates": estimates}
        return basis_digest(figures, self.warnings)

    def plot(self, path: str | Path | None = None, *, label: str = "Strength", ax: GivenAxes = None) -> Axes:
        """Draw the probability plot, with the lower confidence bound and the basis values.

        Args:
            path: A .png, .svg or .pdf file to save.
            label: What was measured.
            ax: Matplotlib axes to draw on. With neither, a new figure is made.
        """
        sample = Sample(self.failures, self.runouts)
        # The axis takes in the A-basis and every ranked failure.
        lowest = min(0.004, 0.3 / sample.size / self.joints)
        highest = max(4.0, math.log(3 * sample.size))
        hazards = np.geomspace(lowest, highest, 30)
        return plot_weibull(
            Target(path, ax),
            f"{label}, one joint" if self.joints > 1 else label,
            points=(np.array(self.failures), sample.ranked_hazards() / self.joints),
            fit=(self.scale * hazards ** (1 / self.shape), hazards),
            bound=(sample.lower_bounds(hazards * self.joints), hazards),
            marks={"A": (self.a_basis, A_HAZARD), "B": (self.b_basis, B_HAZARD)},
            title=f"Weibull shape {self.shape:.4g}, scale {self.scale:.5g}; "
            f"{len(self.failures)} failures, {len(self.runouts)} run-outs",
        )


def fit_weibull(failures: Iterable[float], *, runouts: Iterable[float] = (), joints: int = 1) -> WeibullFit:
    """Fit a two-parameter Weibull distribution to measured strengths or lives.

    Args:
        failures: The values at which specimens failed; at least two.
        runouts: The values at which other specimens were still whole.
        joints: Each specimen had this many joints, and broke at the weakest. The results are for one joint.

    Example:
        >>> life = jf.fit_weibull([2.0, 3.258, 4.1258, 5.182], runouts=[6, 6])
    """
    sample = Sample(failures, runouts)
    if not isinstance(joints, Integral) or not 1 <= joints <= 100:
        raise InputError(f"joints = {joints!r}: must be a whole number from 1 to 100")
    specimen = sample.fit()
    shape, scale = specimen.shape, specimen.one_joint(joints).scale
    # The hazards of a specimen's joints add up.
    a_basis, b_basis = sample.lower_bounds(joints * np.array([A_HAZARD, B_HAZARD])).tolist()
    warnings = tuple(sample.warnings(specimen))
    return WeibullFit(shape, scale, a_basis, b_basis, sample.failures, sample.runouts, int(joints), warnings)
