"""The regression allowable as users hold it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from jointfem.errors import announce
from jointfem.lab.statistics.regression import ScatterLine, fit_scatter_line
from jointfem.plots.lab_fits import plot_scatter_line
from jointfem.plots.panels import GivenAxes, Target
from jointfem.report.digest import Digest, formatted
from jointfem.results.display import Tabulated

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False)
class Regression(ScatterLine, Tabulated):
    """The line s = intercept + slope * mean through the standard deviations of many groups of specimens.

    Its design allowable is no A- or B-basis value. In each method, `specimens` is the number behind the `mean`.

    Attributes:
        intercept, slope: Of that line.
        t: Student's two-sided 95% value, with two degrees of freedom fewer than there are groups.
        rows: Each group's `group`, `specimens`, `mean` and `sd`, without its outliers.
        warnings: The outliers and groups that were left out.

    Example:
        >>> line = jf.fit_regression([[98, 100, 105], [190, 200, 207], [285, 300, 312], [380, 405, 415]])
        >>> round(line.design_factor(300, specimens=3), 2)
        0.7
    """

    def plot(self, path: str | Path | None = None, *, ax: GivenAxes = None) -> Axes:
        """Draw each group's standard deviation against its mean, with the line.

        Args:
            path: A .png, .svg or .pdf file to save.
            ax: Matplotlib axes to draw on. With neither, a new figure is made.
        """
        return plot_scatter_line(Target(path, ax), self)

    def _digest(self) -> Digest:
        figures = [
            ("Intercept", f"{self.intercept:.5g}"),
            ("Slope", f"{self.slope:.5g}"),
            ("Student's t", f"{self.t:.5g}"),
        ]
        groups = formatted(self.rows, {"group": "", "specimens": "d", "mean": ".5g", "sd": ".4g"})
        table = [["Group", "Specimens", "Mean", "Standard deviation"], *groups]
        return Digest("Scatter against mean strength", figures, [table], warnings=self.warnings)


def fit_regression(groups: Mapping[Any, Iterable[float]] | Iterable[Iterable[float]]) -> Regression:
    """Fit the scatter of many small groups of specimens as a straight line in their mean.

    Args:
        groups: The strengths of each, by name or in a list; at least three, from one laboratory and joint type.

    Example:
        >>> line = jf.fit_regression({"short": [98, 100, 105], "medium": [190, 200, 207], "long": [285, 300, 312]})
        >>> round(line.t, 1)
        12.7
    """
    line = fit_scatter_line(groups)
    announce(line.warnings)
    return Regression(**vars(line))
