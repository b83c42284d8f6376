"""What an analysis returns."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self, TypedDict

from jointfem.analysis.solution import Solution
from jointfem.errors import announce
from jointfem.frames import chosen_frame
from jointfem.plots.contours import plot_field
from jointfem.plots.field_choices import Choices
from jointfem.plots.panels import GivenAxes, Target, refuse_file_names
from jointfem.plots.result_charts import plot_bolt_loads, plot_bondline, plot_history
from jointfem.plots.viewer.scene import present, scene_of
from jointfem.results.folder import read_solution, save_solution

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame


class Margin(TypedDict):
    """The worst place for one failure mode: index = value / allowable, and margin = 1 / index - 1 (None unloaded)."""

    value: float
    allowable: float
    index: float
    margin: float | None
    x: float
    y: float
    region: str


@dataclass(frozen=True, eq=False, repr=False)
class Result(Solution):
    """The outcome of an analysis, in the case's units. A figure that the analysis does not give is None.

    Attributes:
        case: What was solved. After a strength search, its load is the failure load.
        summary: Every figure of summary.json, by its key.
        bondline: Stresses along the adhesive's mid-line. A user's own mesh has none, nor has a bolted joint.
        fields: Values at the nodes. A theory has none.
        history: With `analysis.load_steps`, `load.sequence` or the cohesive method, the columns of history.csv.
        series: With either key, the fields at each step; by the cohesive method, at about a dozen.

    Example:
        >>> result = jf.analyse(case)
        >>> result.method, result.peak_shear > 0, result.failure_load
        ('finite-element', True, None)
    """

    @classmethod
    def _of(cls, solution: Solution) -> Self:
        return cls(**vars(solution))

    @property
    def units(self) -> str:
        """The unit system, such as "mm-N-MPa". Forces are per unit width."""
        return self.summary["units"]

    @property
    def method(self) -> str:
        """The name of the theory, "finite-element", "cohesive" or "spring-network"."""
        return self.summary["method"]

    @property
    def peak_shear(self) -> float | None:
        """The largest shear stress on the bond's mid-line, as a magnitude."""
        return self.summary.get("peak_shear")

    @property
    def peak_peel(self) -> float | None:
        """The peel stress that most opens the bond; None for a theory without peel."""
        return self.summary.get("peak_peel") if self.summary.get("has_peel", True) else None

    @property
    def tension(self) -> float | None:
        """The force along x on the joint's right end."""
        return self.summary.get("tension")

    @property
    def extension(self) -> float | None:
        """The x displacement of the right end."""
        return self.summary.get("extension")

    @property
    def failure_load(self) -> float | None:
        """From `strength`: the lowest load that meets a failure criterion."""
        return self.summary.get("failure_load")

    @property
    def failure_mode(self) -> str | None:
        """From `strength`: the criterion that is met first."""
        return self.summary.get("failure_mode")

    @property
    def failure_x(self) -> float | None:
        """From `strength`: where the joint fails, if that mode has a place."""
        return self.summary.get("failure_x")

    @property
    def first_yield_load(self) -> float | None:
        """From `strength`: the load at which the adhesive or a metal first yields, if one does."""
        return self.summary.get("first_yield_load")

    @property
    def mode_loads(self) -> dict[str, float | None]:
        """From `strength`, and otherwise empty: each failure mode's load, or None if it is not reached."""
        return dict(self.summary.get("mode_loads", {}))

    @property
    def margins(self) -> dict[str, Margin]:
        """By failure mode, the worst first. Empty for a theory, and without allowables."""
        return {mode: margin.copy() for mode, margin in self.summary.get("margins", {}).items()}

    @property
    def cracks(self) -> list[dict[str, Any]]:
        """For each tip of a crack, in order of x: its `x`, `G`, `GI`, `GII` and more."""
        return [dict(tip) for tip in self.summary.get("cracks", ())]

    @property
    def fasteners(self) -> list[dict[str, Any]]:
        """The rows of fasteners.csv, in order of x: each one's `x`, `load` on one bolt, `share` and more."""
        return [dict(row) for row in self.summary.get("fasteners", ())]

    def save(self, folder: str | Path, *, report: bool = True) -> None:
        """Write the result's files: all of them, or none.

        Args:
            folder: It is made if missing. An earlier result in it is replaced.
            report: Whether to write report.html too.
        """
        save_solution(self, Path(folder), report=report)

    def to_dataframe(self, table: str | None = None) -> DataFrame:
        """One of the result's tables, for pandas.

        Args:
            table: "bondline", "fasteners", "fields", "history", "cracks", "plies", "margins", "mode_loads", or
                "meshes" from `converge`. By default, the first of these that the result has.

        Example:
            >>> list(jf.analyse(case).to_dataframe())[:3]
            ['x', 'shear', 'peel']
        """
        return chosen_frame(
            table,
            {
                "bondline": self._bondline_table,
                "fasteners": lambda: self.fasteners,
                "fields": lambda: self.fields._columns if self.fields else None,
                "history": lambda: self.history,
                "cracks": lambda: self.cracks,
                "plies": lambda: self.summary.get("plies"),
                "margins": lambda: [{"mode": mode, **margin} for mode, margin in self.margins.items()],
                "mode_loads": lambda: [{"mode": mode, "load": load} for mode, load in self.mode_loads.items()],
                "meshes": lambda: self.summary.get("convergence", {}).get("meshes"),
            },
        )

    def _bondline_table(self) -> dict[str, Any]:
        """A theory without peel has zeros for it, which are no prediction."""
        columns = self.bondline.columns if self.bondline else {}
        return {name: column for name, column in columns.items() if name != "peel" or self.peak_peel is not None}

    def plot_bondline(self, *columns: str, path: str | Path | None = None, ax: GivenAxes = None, **style: Any) -> Axes:
        """Draw columns of the bondline against x.

        Args:
            *columns: Those of bondline.csv, in one unit; by default the shear and any peel.
            path: A .png, .svg or .pdf file to save.
            ax: Matplotlib axes to draw on. With neither, a new figure is made.
            **style: For Matplotlib's `plot`, such as `label` and `color`.

        Example:
            >>> ax = jf.analyse(case).plot_bondline("shear")
            >>> ax = jf.theory(case, "hart-smith").plot_bondline("shear", ax=ax, linestyle="--")
        """
        refuse_file_names("path", *columns)
        return plot_bondline(Target(path, ax), self, columns, style)

    def plot_history(
        self,
        x: str | None = None,
        y: str | None = None,
        *,
        path: str | Path | None = None,
        ax: GivenAxes = None,
        **style: Any,
    ) -> Axes:
        """Draw one column of the history against another.

        Args:
            x: By default, the extension, or a specimen's displacement.
            y: By default, the load.
            path: A .png, .svg or .pdf file to save.
            ax: Matplotlib axes to draw on. With neither, a new figure is made.
            **style: For Matplotlib's `plot`, such as `label` and `color`.
        """
        refuse_file_names("path", x, y)
        return plot_history(Target(path, ax), self, x, y, style)

    def plot_fasteners(self, path: str | Path | None = None, *, ax: GivenAxes = None) -> Axes:
        """Draw the load on one bolt of each row, with the row's share of the tension.

        Args:
            path: A .png, .svg or .pdf file to save.
            ax: Matplotlib axes to draw on. With neither, a new figure is made.
        """
        return plot_bolt_loads(Target(path, ax), self)

    def plot(
        self,
        field: str = "von_mises",
        *,
        zoom: str | None = None,
        region: str | None = None,
        deformed: float = 0.0,
        edges: bool = False,
        stretch: float | None = None,
        limits: tuple[float, float] | None = None,
        step: int | None = None,
        screenshot: str | Path | None = None,
        ax: GivenAxes = None,
    ) -> Axes | Any:
        """Show a field in a PyVista window or a notebook's cell, save it as a picture, or draw it on Matplotlib axes.

        Args:
            field: An array of fields.vtu, or a component such as "stress_xy".
            zoom: "all", "bond" (a joint's default), or the "left" or "right" end of the bond.
            region: The only region to show, such as "adhesive" or "adherend1_ply2".
            deformed: The factor on the displacements.
            edges: Whether to draw the mesh.
            stretch: The magnification of y. By default the model fills the picture.
            limits: The ends of the colour scale. By default it leaves out the singular corners.
            step: Which of `series` to show; 0 is at rest.
            screenshot: A .png or .jpg file to write, in place of a window.
            ax: Matplotlib axes to draw on, in place of PyVista.

        Returns:
            Those axes, if they were given.
        """
        refuse_file_names("screenshot", field)
        choices = Choices(field, zoom, region, deformed, edges, stretch, limits, step)
        if ax is not None:
            return plot_field(Target(screenshot, ax), self, choices)
        present(scene_of(self, choices), screenshot)
        return None

    def __repr__(self) -> str:
        names = (
            "title",
            "method",
            "units",
            "peak_shear",
            "peak_peel",
            "peak_fastener_load",
            "failure_load",
            "failure_mode",
        )
        given = {**self.summary, "peak_peel": self.peak_peel}
        figures = {name: given[name] for name in names if given.get(name) not in (None, "")}
        shown = (f"{name}={v:.5g}" if isinstance(v, float) else f"{name}={v!r}" for name, v in figures.items())
        return f"<Result {', '.join(shown)}, {len(self.warnings)} warnings>"

    def _repr_html_(self) -> str:
        from jointfem.report.page import notebook_html

        return notebook_html(self)


def load_result(folder: str | Path) -> Result:
    """Read a result that `Result.save` or a command wrote.

    Args:
        folder: The result's folder, or any of its files.

    Raises:
        InputError: If a file is missing or was changed, or a newer jointfem wrote it.

    Example:
        >>> jf.theory(case, "volkersen").save("volkersen", report=False)
        >>> jf.load_result("volkersen").method
        'volkersen'
    """
    solution, warnings = read_solution(Path(folder))
    announce(warnings)
    return Result._of(solution)
