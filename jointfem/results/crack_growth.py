"""What `crack_curve` and `fatigue_life` return."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from jointfem.arrays import Floats
from jointfem.case import Case, Specimen, unit_of, with_unit
from jointfem.case.scaling import searched_load
from jointfem.errors import InputError, suggest
from jointfem.files import staged, write_json, write_rows
from jointfem.plots.crack_growth import plot_crack_curve, plot_fatigue
from jointfem.plots.panels import GivenAxes, Target
from jointfem.report.digest import Digest, formatted
from jointfem.results.display import Tabulated

if TYPE_CHECKING:
    from matplotlib.axes import Axes

CRITICAL, ARRESTED, THROUGH = "critical", "arrested", "through"
_AT_TOUGHNESS = 0.98  # Of G over it, as a step may end a little short.
_SHOWN_ROWS = 30
_HEADINGS = {
    "index": "G / Gc",
    "growth_load": "Grows at",
    "delta_G": "Range of G",
    "length": "Length",
    "cycles": "Cycles",
    "rate": "Rate",
}


@dataclass(frozen=True, eq=False)
class _CrackTable(Tabulated):
    case: Case | Specimen = field(repr=False)
    rows: list[dict[str, Any]] = field(repr=False)
    _STEM: ClassVar[str]

    def __getitem__(self, column: str) -> Floats:
        """A column, with NaN where a row has no value."""
        if column not in self.rows[0]:
            raise InputError(f"there is no column '{column}'; {suggest(str(column), self.rows[0])}")
        return np.array([row[column] for row in self.rows], dtype=float)

    def _columns(self) -> dict[str, Floats]:
        return {name: self[name] for name in self.rows[0]}

    def plot(self, path: str | Path | None = None, *, ax: GivenAxes = None) -> Axes:
        raise NotImplementedError

    def _table(self) -> list[list[str]]:
        """A header, and at most `_SHOWN_ROWS`, evenly picked, with the last."""
        system, names = self.case._unit_system, list(self.rows[0])
        units = dict.fromkeys(("G", "GI", "GII", "GIII", "delta_G"), system.line_load)
        units |= dict.fromkeys(("length", "x"), system.length)
        units |= {"growth_load": unit_of(searched_load(self.case)[0], system), "rate": f"{system.length}/cycle"}
        rows = self.rows[:: -math.ceil(len(self.rows) / _SHOWN_ROWS)][::-1]
        header = [with_unit(_HEADINGS.get(name, name), units.get(name, "")) for name in names]
        return [header, *formatted(rows, dict.fromkeys(names, ".4g"))]

    def save(self, folder: str | Path) -> None:
        """Write the table (.csv), the figures with the case (.json) and the plot (.png) into `folder`."""
        figures = {each.name: getattr(self, each.name) for each in fields(self) if each.repr}
        finite = {name: None if value == math.inf else value for name, value in figures.items()}
        summary = {
            "format": 1,
            "title": self.case.title,
            "units": self.case.units,
            **finite,
            "case": self.case.to_dict(),
        }
        with staged(folder) as scratch:
            write_rows(scratch / f"{self._STEM}.csv", self.rows)
            write_json(scratch / f"{self._STEM}.json", summary)
            self.plot(scratch / f"{self._STEM}.png")


@dataclass(frozen=True, eq=False)
class CrackCurve(_CrackTable):
    """A crack at several lengths. `curve["G"]` gives a column. Without fracture constants the four figures are None.

    Attributes:
        case: What was studied.
        rows: The rows of crack-curve.csv: `length`; the worst tip's `x`, `G`, `GI`, `GII` and `index`, which is G over
            the toughness, at the case's load; and the `growth_load`.
        growth_load: At which G reaches the toughness at the case's own cracks; None if it has none.
        residual_strength: The peak load of a cohesive layer with those cracks.
        critical_length: At which G reaches the toughness under the case's load; None if it does at none of the lengths.
        tolerated_length: That, or the longest tried, or less if a cohesive layer with such a crack fails sooner.
        warnings: Each reason to doubt the answer.
        cracks: "own" for the case's cracks, or else the end of the bond that was the worse: "left" or "right".

    Example:
        >>> cracked = case.replace({"adhesive.cracks": [{"start": 0, "length": 2}]})
        >>> ax = jf.crack_curve(cracked, [2, 4]).plot("G.png")
    """

    growth_load: float | None
    residual_strength: float | None
    critical_length: float | None
    tolerated_length: float | None
    warnings: list[str]
    cracks: str
    _STEM: ClassVar[str] = "crack-curve"

    def plot(self, path: str | Path | None = None, *, ax: GivenAxes = None) -> Axes:
        """Draw G and the growth load against the length.

        Args:
            path: A .png, .svg or .pdf file to save.
            ax: Matplotlib axes for the first chart, or a list for both. With neither, a new figure is made.
        """
        return plot_crack_curve(Target(path, ax), self.case, self._columns(), self.tolerated_length)

    def _length_found(self, length: float | None) -> str:
        unit, shortest, longest = self.case._unit_system.length, self.rows[0]["length"], self.rows[-1]["length"]
        if length is None or length == longest:
            return f"beyond {longest:.4g} {unit}, the longest tried"
        return f"{length:.4g} {unit}" if length else f"short of {shortest:.4g} {unit}, the shortest tried"

    def _digest(self) -> Digest:
        figures = (
            {} if self.cracks == "own" else {"Crack": f"from the {self.cracks} end of the bond, which is the worse"}
        )
        if "growth_load" in self.rows[0]:
            unit = unit_of(searched_load(self.case)[0], self.case._unit_system)
            loads = {"The case's crack grows at": self.growth_load, "Cohesive strength with it": self.residual_strength}
            figures |= {name: f"{load:.4g} {unit}" for name, load in loads.items() if load is not None}
            figures["G reaches Gc at"] = self._length_found(self.critical_length)
            figures["Longest crack tolerated"] = self._length_found(self.tolerated_length)
        else:
            figures["Growth"] = "not judged; each material along the crack needs fracture constants"
        return Digest(self.case.title, list(figures.items()), [self._table()], warnings=self.warnings)


@dataclass(frozen=True, eq=False)
class FatigueLife(_CrackTable):
    """The growth of a case's cracks. `life["cycles"]` gives a column.

    Attributes:
        case: What was studied; its load is the largest of the cycle.
        rows: The rows of fatigue.csv: `cycles`, the longest crack's `length`, the fastest tip's `x`, `G`, `delta_G`
            and `rate`, and the highest `index`, which is G over the toughness.
        load_ratio: The least load over the largest.
        outcome: "critical", by G or by the strength of a cohesive layer; "arrested" below the threshold; or "through"
            nine tenths of the bond.
        cycles: To that end; infinite if the cracks are arrested.
        final_length: Of the longest crack by then.
        warnings: Each reason to doubt the answer.

    Example:
        >>> law = {"peel_strength": 40, "shear_strength": 30, "GIc": 1, "GIIc": 2}
        >>> law["paris"] = {"C": 0.0115, "m": 3.78, "threshold": 0.1}
        >>> changes = {"materials.epoxy.fracture": law, "adhesive.cracks": [{"start": 0, "length": 2}]}
        >>> jf.fatigue_life(case.replace(changes | {"load.tension": 100}), load_ratio=0.1).cycles
        inf
    """

    load_ratio: float
    outcome: str
    cycles: float
    final_length: float
    warnings: list[str]
    _STEM: ClassVar[str] = "fatigue"

    def plot(self, path: str | Path | None = None, *, ax: GivenAxes = None) -> Axes:
        """Draw the length against the cycles, and G against the length.

        Args:
            path: A .png, .svg or .pdf file to save.
            ax: Matplotlib axes for the first chart, or a list for both. With neither, a new figure is made.
        """
        return plot_fatigue(Target(path, ax), self.case, self._columns())

    def _digest(self) -> Digest:
        length = f"{self.final_length:.4g} {self.case._unit_system.length}"
        by_strength = self.rows[-1]["index"] < _AT_TOUGHNESS
        cause = "the cohesive strength has fallen to the load" if by_strength else "G reaches the toughness"
        lives = {
            ARRESTED: f"no end: at {length} the range of G is below the threshold. A crack that starts elsewhere is "
            "not judged",
            CRITICAL: f"{self.cycles:.3g} cycles, to the critical length of {length}, where {cause}",
            THROUGH: f"{self.cycles:.3g} cycles, to {length}, where the bond is nearly used up",
        }
        return Digest(self.case.title, [("Life", lives[self.outcome])], [self._table()], warnings=self.warnings)
