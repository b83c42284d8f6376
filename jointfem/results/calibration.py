"""What `calibrate` returns."""

from dataclasses import dataclass, field
from pathlib import Path
from statistics import fmean
from typing import Any

from jointfem.exchange.files import staged, write_json, write_rows


@dataclass(frozen=True, eq=False)
class Calibration:
    """Constants fitted to measured failure loads, and how well they predict them.

    Attributes:
        values: The fitted constants by case key, ready for `case.replace`.
        rows: The rows of calibration.csv, one for each test. An error is predicted / measured - 1.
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
        """The mean size of the error when each test is predicted by a fit to the others."""
        return fmean(abs(row["left_out_error"]) for row in self.rows)

    def save(self, folder: str | Path) -> None:
        """Write calibration.json and calibration.csv into `folder`."""
        names = ("units", "method", "values", "mean_error", "leave_one_out_error", "warnings")
        with staged(folder) as scratch:
            write_json(scratch / "calibration.json", {"format": 1, **{name: getattr(self, name) for name in names}})
            write_rows(scratch / "calibration.csv", self.rows)
