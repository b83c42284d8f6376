"""What `compare` returns."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from jointfem.analysis.solution import FINITE_ELEMENT
from jointfem.exchange.files import staged, write_rows
from jointfem.plots.lines import plot_comparison
from jointfem.results.result import Result

TABLE, PLOT = "compare.csv", "compare.png"
_NEGLIGIBLE = 1e-6  # Of the peak shear. A smaller peak is no base for a relative difference.


@dataclass(frozen=True, eq=False)
class Comparison:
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

    def save(self, folder: str | Path) -> None:
        """Write compare.csv and compare.png into `folder`."""
        rows = self.rows
        with staged(folder) as scratch:
            write_rows(scratch / TABLE, rows)
            plot_comparison(scratch / PLOT, self.results)
