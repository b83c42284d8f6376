"""A Ramberg-Osgood fit as users hold it."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from jointfem.errors import InputError
from jointfem.frames import data_frame
from jointfem.lab.curves.columns import ColumnOptions
from jointfem.lab.curves.ramberg_osgood import (
    RambergOsgood,
    fit_least_squares,
    fit_through,
    has_left_elastic_slope,
    misfit_at_yield,
    offset_yield,
    rms_misfit,
)
from jointfem.lab.curves.record import LabTable, read_lab_table
from jointfem.lab.curves.scale import scale_warning
from jointfem.parsing.text import choose_option
from jointfem.plots.lab_fits import plot_curve_fit
from jointfem.plots.panels import GivenAxes, Target
from jointfem.report.digest import Digest
from jointfem.results.display import Displayed

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

_POOR_FIT = 0.03  # Of the peak stress.
_POOR_AT_YIELD = 0.1  # Of the stress there.
_MODULUS_TOLERANCE = 0.15


@dataclass(frozen=True)
class CurveFit(Displayed):
    """The constants of strain = s/M + (3/7)(s0/M)(s/s0)^n, as `fit_curve` found them.

    Attributes:
        test: "tension" or "shear".
        modulus, reference, n: M, s0 and n. M and s0 are `E` and `sigma0` in tension, and `G` and `tau0` in shear.
        stress_unit: The table's unit, or "" if it states none.
        error: The root-mean-square misfit in stress, as a share of the peak.
        offset_yield: The measured stress at 0.2% plastic strain, or None if the test ended before it.
        peak_stress, strain_at_peak: Where the measured curve ends.
        warnings: Reasons to doubt the fit.

    Example:
        >>> fit = jf.fit_curve("examples/epoxy-shear.csv", test="shear")
        >>> fitted = case.replace({"materials.epoxy": {"nu": 0.38, **fit.constants}})
    """

    test: str
    modulus: float
    reference: float
    n: float
    stress_unit: str
    error: float
    offset_yield: float | None
    peak_stress: float
    strain_at_peak: float
    warnings: tuple[str, ...]
    _table: LabTable = field(repr=False, compare=False)
    _slack: float = field(repr=False, compare=False)

    @property
    def constants(self) -> dict[str, float | str]:
        """The keys of a [materials] table, all but `nu`. Stresses carry their unit, so they suit any case."""
        names = ("G", "tau0") if self.test == "shear" else ("E", "sigma0")
        constants: dict[str, float | str] = {}
        for name, stress in zip(names, (self.modulus, self.reference), strict=True):
            rounded = float(f"{stress:.5g}")
            constants[name] = f"{rounded:g} {self.stress_unit}" if self.stress_unit else rounded
        return {**constants, "n": float(f"{self.n:.5g}")}

    @property
    def _law(self) -> RambergOsgood:
        return RambergOsgood(self.modulus, self.reference, self.n)

    def to_dataframe(self) -> DataFrame:
        """The prepared curve's `strain` and `stress`, and the `fitted` stress at each of its points."""
        curve = self._table.curve
        strain = np.maximum(curve.strain + curve.slack - self._slack, 0.0)  # From the fitted curve's origin.
        return data_frame(
            {"strain": curve.strain, "stress": curve.stress, "fitted": self._law.moduli(strain)[0] * strain}
        )

    def plot(self, path: str | Path | None = None, *, ax: GivenAxes = None) -> Axes:
        """Draw the record, the curve that `curve = {file = ...}` would use, and the fit: whole, and at the knee.

        Args:
            path: A .png, .svg or .pdf file to save.
            ax: Matplotlib axes for the first chart, or a list for both. With neither, a new figure is made.
        """
        return plot_curve_fit(Target(path, ax), self._table, self.test, self._law, self._slack)

    def _digest(self) -> Digest:
        unit = f" {self.stress_unit}".rstrip()
        figures = [("Misfit", f"{self.error:.1%} of the peak, as a root mean square")]
        figures.append(("Measured peak", f"{self.peak_stress:.4g}{unit} at a strain of {self.strain_at_peak:.3g}"))
        if self.offset_yield is not None:
            figures.append(("At 0.2% plastic strain", f"{self.offset_yield:.4g}{unit}"))
        notes = [*self._table.conversions, *["Stresses are in the table's unit."] * (not unit)]
        return Digest(f"Ramberg-Osgood fit to a {self.test} test", figures, notes=notes, warnings=self.warnings)

    def _repr_html_(self) -> str:
        digest = self._digest()
        constants = [(key, str(value)) for key, value in self.constants.items()]
        return self._html(replace(digest, figures=[*constants, *digest.figures]))


def fit_curve(
    path: str | Path,
    *,
    test: str,
    modulus: float | None = None,
    through: tuple[float, float] | None = None,
    strain_column: str | None = None,
    stress_column: str | None = None,
    strain_unit: str | None = None,
    stress_unit: str | None = None,
    area: float | str | None = None,
    gauge_length: float | str | None = None,
) -> CurveFit:
    """Fit a Ramberg-Osgood curve to a measured table of stress and strain, or of force and travel.

    Args:
        path: A CSV table, as a test machine writes it.
        test: "tension" or "shear".
        modulus: Holds E or G at this value, in the table's stress unit. By default it is fitted too, near the
            record's elastic slope.
        through: Two stresses at which the fit must meet the curve, in place of least squares.
        strain_column, stress_column: The columns, if their names do not show which they are.
        strain_unit, stress_unit: Their units, if the header does not give them. Both pairs also serve for the
            travel and the force.
        area: Turns force into stress: the cross-section in tension, or the bonded area in shear.
        gauge_length: Turns travel into strain; in shear it is the bond's thickness. Both may have units, as in
            "40 mm2". Bare numbers are in mm, or in inches if the record is.

    Example:
        >>> fit = jf.fit_curve("examples/epoxy-shear.csv", test="shear")
        >>> round(fit.reference), round(fit.n)
        (25, 8)
    """
    test = choose_option("test", test, ("tension", "shear"))
    options = ColumnOptions(strain_column, stress_column, strain_unit, stress_unit, area, gauge_length)
    table = read_lab_table(path, test, options)
    curve = table.curve
    warnings = list(table.warnings)
    if scale := scale_warning(curve.modulus, curve.stress[-1], curve.strain[-1], test, table.megapascals):
        warnings.append(f"{path}: the curve {scale}")
    if modulus is not None and not 0.2 < modulus / curve.modulus < 5:
        fault = f"modulus = {modulus:g}: the table starts at a slope of {curve.modulus:.4g}; check the units"
        raise InputError("\n".join([fault, *warnings]))
    if curve.strain[-1] < 1.02 * curve.stress[-1] / (modulus or curve.modulus):
        fault = f"{path}: the curve is straight up to its peak; use a linear material of {curve.modulus:.5g}"
        raise InputError("\n".join([fault, *warnings]))
    if through is None:
        law, slack = fit_least_squares(curve, modulus)
        if modulus is None and has_left_elastic_slope(curve, law, slack):
            law, slack = fit_least_squares(curve, curve.modulus)
    else:
        law, slack = fit_through(curve, modulus or curve.modulus, through), curve.slack
    error = rms_misfit(curve, law, slack)
    if error > _POOR_FIT:
        warnings.append(f"the fit misses the data by {error:.1%} of the peak; consider using the table directly")
    elif abs(miss := misfit_at_yield(curve, law, slack)) > _POOR_AT_YIELD:
        warnings.append(f"the fit misses the stress at yield by {miss:+.0%}; consider using the table directly")
    if abs(law.modulus / curve.modulus - 1) > _MODULUS_TOLERANCE:
        warnings.append(f"the fit's modulus is {law.modulus:.4g}, but the table starts at {curve.modulus:.4g}")
    return CurveFit(
        test=test,
        modulus=law.modulus,
        reference=law.reference,
        n=law.n,
        stress_unit=table.stress_unit,
        error=error,
        offset_yield=offset_yield(curve),
        peak_stress=float(curve.stress[-1]),
        strain_at_peak=float(curve.strain[-1]),
        warnings=tuple(warnings),
        _table=table,
        _slack=slack,
    )
