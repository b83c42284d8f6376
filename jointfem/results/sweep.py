"""What `sweep` returns."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from jointfem.case import Document, unit_of, with_unit
from jointfem.errors import InputError, suggest
from jointfem.files import staged, write_csv
from jointfem.plots.design_curves import as_text, is_numeric, plot_design_curves
from jointfem.plots.panels import GivenAxes, Target
from jointfem.report.digest import Digest
from jointfem.results.display import Tabulated

if TYPE_CHECKING:
    from matplotlib.axes import Axes

TABLE, PARTIAL, CURVES = "sweep.csv", "sweep-partial.csv", "design-curves.png"
_SHOWN_ROWS = 40


@dataclass(frozen=True, eq=False, repr=False)
class Sweep(Tabulated):
    """The table of a sweep. Iterating gives its rows, and `sweep["peak_shear"]` a column.

    Attributes:
        case: The case before any key was varied.
        rows: The rows of sweep.csv, one for each run.
        warnings: Each distinct warning and reason for failure, with the runs that have it.
        reused: How many runs were taken from the record of an earlier sweep.

    Example:
        >>> table = jf.sweep(case, {"joint.overlap": [10, 20]}, method="volkersen", workers=1)
        >>> table["joint.overlap"]
        array([10., 20.])
        >>> ax = table.plot("shear.svg", y="peak_shear")
    """

    case: Document
    rows: list[dict[str, Any]]
    warnings: list[str]
    reused: int
    _axes: list[str]  # The columns that are inputs.

    @property
    def columns(self) -> list[str]:
        """The names of the columns."""
        return list(self.rows[0])

    def __len__(self) -> int:
        return len(self.rows)

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return iter(self.rows)

    def __getitem__(self, column: str) -> np.ndarray:
        """A column of numbers has NaN where a run gave none."""
        if column not in self.rows[0]:
            raise InputError(f"the sweep has no column '{column}'; {suggest(str(column), self.columns)}")
        cells = [row[column] for row in self.rows]
        return np.array(cells, dtype=float if is_numeric(cells) else object)

    def __repr__(self) -> str:
        return f"<Sweep of {len(self)} runs over {', '.join(self._axes)}, {len(self.warnings)} warnings>"

    def save(self, folder: str | Path) -> None:
        """Write sweep.csv and design-curves.png, as `sweep` does when it is given a folder.

        Args:
            folder: It is made if missing. An earlier sweep's table in it is replaced.
        """
        with staged(Path(folder), stale=(PARTIAL, CURVES)) as scratch:
            self._write_table(scratch / TABLE)
            if any(row["status"] == "ok" for row in self.rows):
                self.plot(scratch / CURVES)

    def _write_table(self, path: Path) -> None:
        rows = ([as_text(cell) if isinstance(cell, bool) else cell for cell in row.values()] for row in self.rows)
        write_csv(path, self.columns, rows)

    def plot(
        self,
        path: str | Path | None = None,
        *,
        x: str | None = None,
        y: str | Sequence[str] | None = None,
        ax: GivenAxes = None,
    ) -> Axes:
        """Draw one column against another, with a curve for each setting of the other varied keys.

        Args:
            path: A .png, .svg or .pdf file to save.
            x: By default, the numeric key that takes the most values.
            y: A column, or a list for a chart of each. By default, the failure load, or else the peak stresses.
            ax: Matplotlib axes for the first chart, or a list for all. With neither, a new figure is made.
        """
        heights = [y] if isinstance(y, str) else list(y or ())
        for column in filter(None, (x, *heights)):
            self[column]  # Refuses an unknown name.
        return plot_design_curves(Target(path, ax), self.case, self.rows, self._axes, x, heights)

    def _digest(self) -> Digest:
        """Its table has the inputs, the status and the main figures."""
        counts = Counter(row["status"] for row in self.rows)
        tally = ", ".join(f"{count} {status}" for status, count in counts.items())
        reused = f"; {self.reused} reused from an earlier sweep" if self.reused else ""
        main_figures = 5 if "highest_index" in self.columns else 3
        columns = self.columns[: self.columns.index("status") + 1 + main_figures]
        header = [with_unit(name, unit_of(name, self.case._unit_system)) for name in columns]
        table = [header, *([as_text(row[name]) for name in columns] for row in self.rows[:_SHOWN_ROWS])]
        notes = [f"These are the first {_SHOWN_ROWS} of {len(self):,} runs."] * (len(self) > _SHOWN_ROWS)
        return Digest(self.case.title, [("Runs", tally + reused)], [table], notes, self.warnings)
