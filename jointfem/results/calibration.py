"""What `calibrate` returns."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path
from statistics import fmean
from typing import TYPE_CHECKING, Any

from jointfem.case import unit_of, with_unit
from jointfem.files import staged, write_json, write_rows
from jointfem.parsing.quantities import SYSTEMS
from jointfem.plots.design_curves import as_text
from jointfem.plots.lab_fits import plot_calibration
from jointfem.plots.panels import GivenAxes, Target
from jointfem.report.digest import Digest, formatted
from jointfem.results.display import Tabulated

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FORMATS = {"title": "", "measured": ".5g", "predicted": ".5g", "error": "+.1%", "left_out_error": "+.1%", "mode": ""}
_SHOWN_KEYS = 2


@dataclass(frozen=True, eq=False)
class Calibration(Tabulated):
    """Constants fitted to measured failure loads, and how well they predict them.

    Attributes:
        values: The fitted constants by case key, ready for `case.replace`.
        rows: The rows of calibration.csv, one for each test, with the keys in which they differ. An error is
            predicted / measured - 1.
        warnings: Each reason to doubt the fit.
        units: The unit system of the values and loads.
        method: "finite-element", or the theory that predicted the loads.

    Example:
        >>> tests = [(case.replace({"joint.overlap": 10}), 600), (case.replace({"joint.overlap": 15}), 850)]
        >>> fit = jf.calibrate(tests, "materials.epoxy.allowables.shear_strain", method="volkersen")
        >>> calibrated = case.replace(fit.values)
    """

    values: dict[str, float]
    rows: list[dict[str, Any]] = field(repr=False)
    warnings: list[str]
    units: str
    method: str

    @property
    def mean_error(self) -> float:
        """The mean size of the error, with all the tests fitted."""
        return fmean(abs(row["error"]) for row in self.rows)

    @property
    def leave_one_out_error(self) -> float:
        """The mean size of the error when each test is predicted by a fit without it or its replicates."""
        return fmean(abs(row["left_out_error"]) for row in self.rows)

    def plot(self, path: str | Path | None = None, *, ax: GivenAxes = None) -> Axes:
        """Draw the predicted loads against the measured ones.

        Args:
            path: A .png, .svg or .pdf file to save.
            ax: Matplotlib axes to draw on. With neither, a new figure is made.
        """
        return plot_calibration(Target(path, ax), self.rows, SYSTEMS[self.units].line_load)

    def _digest(self) -> Digest:
        units = SYSTEMS[self.units]
        figures = [(key, f"{value:.5g} {unit_of(key, units)}") for key, value in self.values.items()]
        figures += [
            ("Mean error", f"{self.mean_error:.1%}"),
            ("Leave-one-out error", f"{self.leave_one_out_error:.1%}"),
        ]
        header = ["Test", f"Measured ({units.line_load})", "Predicted", "Error", "If left out", "Mode"]
        keys = [key for key in self.rows[0] if "." in key and key != "joint.width"][:_SHOWN_KEYS]
        table = [[*header, *(with_unit(key, unit_of(key, units)) for key in keys)]]
        for cells, row in zip(formatted(self.rows, _FORMATS), self.rows, strict=True):
            table.append([*cells, *(as_text(row[key]) for key in keys)])
        return Digest("Calibrated constants", [*figures, ("Method", self.method)], [table], warnings=self.warnings)

    def save(self, folder: str | Path) -> None:
        """Write calibration.json and calibration.csv into `folder`."""
        names = ("units", "method", "values", "mean_error", "leave_one_out_error", "warnings")
        with staged(folder) as scratch:
            write_json(scratch / "calibration.json", {"format": 1, **{name: getattr(self, name) for name in names}})
            write_rows(scratch / "calibration.csv", self.rows)
