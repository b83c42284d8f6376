"""Line charts, and the chart of a bondline that the report and compare.png share."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from jointfem.analysis.solution import FINITE_ELEMENT, Solution
from jointfem.arrays import Floats
from jointfem.parsing.text import choose_option
from jointfem.plots.panels import Target, panels
from jointfem.plots.words import METHOD_NAMES
from jointfem.theories import METHODS

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_COLOURS = ("#111111", "#d55e00", "#0072b2", "#009e73", "#cc79a7", "#b8860b", "#56b4e9")
_DASHES = ((), (4.5, 2), (1.2, 2), (6, 2, 1.2, 2), (2.5, 2.5), (8, 2.5), (0.6, 1.2))
_MOST_DOTS = 60
_DOUBTFUL_REACH = 0.25  # Of the valid curves' range.
_STRESS_NAMES = {"shear": "Shear", "peel": "Peel", "in_plane_shear": "In-plane shear"}
_OTHER_NAMES = {"shear_strain": "Mean shear strain", "damage": "Damage"}


class Line(NamedTuple):
    """One curve. `pen` numbers its colour and dashes; pen 0 is solid black and lies on top."""

    x: Floats
    y: Floats
    label: str = ""
    pen: int = 0
    dots: bool = False


def draw_lines(axes: Axes, lines: Iterable[Line], x_label: str, y_label: str) -> None:
    for line in lines:
        pen = line.pen % len(_COLOURS)
        marker = "o" if line.dots and len(line.x) <= _MOST_DOTS else ""
        layer = 3 if pen == 0 else 2
        axes.plot(line.x, line.y, label=line.label, c=_COLOURS[pen], dashes=_DASHES[pen], marker=marker, zorder=layer)
    axes.set(xlabel=x_label, ylabel=y_label)


def _limits(lines: list[Line], in_doubt: list[bool]) -> tuple[float, float]:
    """Those of the valid curves. A curve that is in doubt may widen them only a little."""
    valid = np.concatenate([[0.0], *(line.y for line, doubted in zip(lines, in_doubt, strict=True) if not doubted)])
    every, reach = np.concatenate([[0.0], *(line.y for line in lines)]), _DOUBTFUL_REACH * np.ptp(valid)
    return max(every.min(), valid.min() - reach), min(every.max(), valid.max() + reach)


def draw_column(axes: Axes, results: Mapping[str, Solution], column: str) -> None:
    """One column of the bondline of each method that gives it. A method has the same pen in every chart.

    A theory with a warning that the first result lacks is in doubt, and is cut off if it strays far.
    """
    lines, in_doubt, first = [], [], next(iter(results.values()))
    for method, result in results.items():
        bondline = result.bondline
        if bondline and column in bondline.columns and (column != "peel" or result.summary.get("has_peel", True)):
            # A strain is drawn as the criteria read it: the mean through the bond, which a theory's is already.
            values = bondline.columns.get(f"mean_{column}", bondline[column])
            pen = 1 + METHODS.index(result.summary["method"]) if result.summary["method"] in METHODS else 0
            lines.append(
                Line(bondline.x, values, METHOD_NAMES[method], pen) if len(results) > 1 else Line(bondline.x, values)
            )
            in_doubt.append(not set(result.warnings) <= set(first.warnings))
    low, high = _limits(lines, in_doubt)
    is_cut = [high > low and (line.y.min() < low or line.y.max() > high) for line in lines]
    lines = [
        line._replace(label=line.label + " (cut off)" * bool(cut)) for line, cut in zip(lines, is_cut, strict=True)
    ]
    units = first.case._unit_system
    label = _OTHER_NAMES.get(column) or f"{_STRESS_NAMES[column]} stress ({units.stress})"
    draw_lines(axes, lines, f"x ({units.length})", label)
    if any(is_cut):
        axes.set_ylim(low - 0.03 * (high - low) * (low < 0), high + 0.03 * (high - low))


def plot_comparison(target: Target, results: Mapping[str, Solution], column: str | None = None) -> Axes:
    """A chart for each stress along the bond, or for the one `column`, with a line for each method."""
    elements = results[FINITE_ELEMENT]
    assert elements.bondline is not None
    columns = [name for name in _STRESS_NAMES if name in elements.bondline.columns]
    if column is not None:
        columns = [choose_option("column", column, (*columns, "shear_strain"))]
    with panels(target, (9, 3.3 * len(columns)), rows=len(columns)) as chart:
        above: dict[str, Any] = {"loc": "lower right", "bbox_to_anchor": (1, 1), "ncols": 5, "frameon": False}
        for axes, name in zip(chart.axes, columns, strict=False):
            draw_column(axes, results, name)
            axes.legend(fontsize="small", **(above if chart.is_own_figure else {}))
        chart.title(elements.case.title)
    return chart.axes[0]
