"""What `compare` returns."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from jointfem.analysis.solution import FINITE_ELEMENT
from jointfem.files import staged, write_rows
from jointfem.plots.lines import plot_comparison
from jointfem.plots.panels import GivenAxes, Target
from jointfem.report.digest import Digest, formatted
from jointfem.results.display import Tabulated
from jointfem.results.result import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes

TABLE, PLOT = "compare.csv", "compare.png"
_NEGLIGIBLE = 1e-6  # Of the peak shear. A smaller peak is no base for a relative difference.
_COMPARED = {"method": "", "peak_shear": ".5g", "peak_shear_x": ".4g", "shear_difference": "+.1%"}
_COMPARED |= {"peak_peel": ".5g", "peak_peel_x": ".4g", "peel_difference": "+.1%"}


@dataclass(frozen=True, eq=False)
class Comparison(Tabulated):
    """One case solved by finite elements and by every theory that covers it.

    Attributes:
        results: Each method's result, the finite elements first.
        skipped: Why each other theory has none.

    Example:
        >>> comparison = jf.compare(case)
        >>> list(comparison.results)[:2]
        ['finite-element', 'volkersen']
    """

    results: Mapping[str, Result]
    skipped: Mapping[str, str]

    @property
    def warnings(self) -> list[str]:
        """The warnings of all the results, each once."""
        return list(dict.fromkeys(warning for result in self.results.values() for warning in result.warnings))

    @property
    def rows(self) -> list[dict[str, Any]]:
        """The rows of compare.csv. A difference is a share of the finite elements' peak; None where there is none."""
        elements = self.results[FINITE_ELEMENT].summary
        rows = []
        for method, result in self.results.items():
            row: dict[str, Any] = {"method": method}
            for name, peak in (("shear", result.peak_shear), ("peel", result.peak_peel)):
                base = elements[f"peak_{name}"]
                comparable = method != FINITE_ELEMENT and base > _NEGLIGIBLE * elements["peak_shear"]
                row[f"peak_{name}"] = peak
                row[f"peak_{name}_x"] = None if peak is None else result.summary[f"peak_{name}_x"]
                row[f"{name}_difference"] = peak / base - 1 if peak is not None and comparable else None
            rows.append(row | {"warnings": " | ".join(result.warnings)})
        return rows

    def plot(self, path: str | Path | None = None, *, ax: GivenAxes = None, column: str | None = None) -> Axes:
        """Draw the shear and the peel along the bond, with a line for each method.

        Args:
            path: A .png, .svg or .pdf file to save.
            ax: Matplotlib axes for the first chart, or a list for both. With neither, a new figure is made.
            column: The only chart to draw: "shear", "peel", "in_plane_shear" or "shear_strain".
        """
        return plot_comparison(Target(path, ax), self.results, column)

    def _digest(self) -> Digest:
        case = self.results[FINITE_ELEMENT].case
        stress, place = case._unit_system.stress, f"At x ({case._unit_system.length})"
        header = ["Method", f"Peak shear ({stress})", place, "Difference", f"Peak peel ({stress})", place, "Difference"]
        notes = [f"Left out: {reason}" for reason in self.skipped.values()]
        return Digest(case.title, (), [[header, *formatted(self.rows, _COMPARED)]], notes, self.warnings)

    def save(self, folder: str | Path) -> None:
        """Write compare.csv and compare.png into `folder`."""
        rows = self.rows
        with staged(folder) as scratch:
            write_rows(scratch / TABLE, rows)
            self.plot(scratch / PLOT)
