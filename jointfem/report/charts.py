"""The report's line charts."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np
from markupsafe import Markup

from jointfem.analysis.solution import Solution
from jointfem.case import Case, unit_of, with_unit
from jointfem.plots.lines import Line, draw_column, draw_lines
from jointfem.report.svg import BELOW, LEFT, PAGE_WIDTH, RIGHT, add_axes, page_figure, to_svg

_LEGEND_ROW = 18
_NOTABLE_SHARE = 0.01  # Of the peak shear. Angle plies give an in-plane shear even where none is applied.


def chart(draw: Callable[[Any], None], across: int, height: int, name: str = "", legend_rows: int = 1) -> Markup:
    """`draw` fills the axes of a chart, of which `across` fill the page's width."""
    width = PAGE_WIDTH / across
    with page_figure(width, height) as figure:
        axes = add_axes(figure, LEFT, width - LEFT - RIGHT, height - BELOW - _LEGEND_ROW * legend_rows)
        draw(axes)
        axes.margins(x=0.01)
        if axes.get_yscale() == "linear":
            # The scale takes in zero, with no margin beyond it.
            axes.update_datalim([(0, 0)], updatex=False)
            axes.lines[0].sticky_edges.y.append(0)
        if axes.get_legend_handles_labels()[0]:
            axes.legend(ncols=len(axes.lines) // legend_rows, loc="lower right", bbox_to_anchor=(1, 1))
        return to_svg(figure, f"{name} {axes.get_ylabel()} against {axes.get_xlabel()}".strip())


def line_chart(lines: list[Line], x_label: str, y_label: str, across: int, name: str = "") -> Markup:
    legend_rows = len(lines) if across > 2 else 1  # A narrow chart stacks its legend.
    return chart(lambda axes: draw_lines(axes, lines, x_label, y_label), across, 205, name, legend_rows)


def along_bond(results: Mapping[str, Solution], *, strain: bool) -> Iterator[Markup]:
    """The stresses, and perhaps the shear strain, by every method in `results`; the report's own is first."""
    result = next(iter(results.values()))
    if result.bondline is None:
        return
    columns = ["shear", "peel"] if result.summary.get("has_peel", True) else ["shear"]
    if result.bondline.peak_shear < _NOTABLE_SHARE * result.bondline.peak_peel:  # As in a DCB, where it is rounding.
        columns.remove("shear")
    if np.abs(result.bondline.columns.get("in_plane_shear", 0.0)).max() > _NOTABLE_SHARE * result.bondline.peak_shear:
        columns.append("in_plane_shear")
    if "damage" in result.bondline.columns:
        columns.append("damage")
    elif strain:
        columns.append("shear_strain")
    for column in columns:
        yield chart(partial(draw_column, results=results, column=column), across=1, height=215)


def resultants(result: Solution) -> Iterator[Markup]:
    """The force and moment in each adherend."""
    case, bondline, units = result.case, result.bondline, result.case._unit_system
    assert bondline is not None
    second = "adherend 2, upper" if isinstance(case, Case) and case.joint.sides == 2 else "adherend 2"
    for kind, unit in (("force", units.line_load), ("moment", units.line_moment)):
        if f"{kind}1" in bondline.columns:
            lines = [
                Line(bondline.x, bondline[f"{kind}1"], "adherend 1"),
                Line(bondline.x, bondline[f"{kind}2"], second, pen=2),
            ]
            yield line_chart(lines, f"x ({units.length})", f"{kind.capitalize()} ({unit})", across=2)


def _cohesive_history(result: Solution) -> Iterator[Markup]:
    """The load against its displacement and against the crack's growth."""
    steps, units, key = result.history, result.case._unit_system, result.summary["searched_load"]
    label = with_unit(key.replace("_", " ").capitalize(), unit_of(key, units))
    for along in ("displacement" if "displacement" in steps else "extension", "crack_growth"):
        unit = "rad" if (key, along) == ("moment", "displacement") else units.length
        line = Line(steps[along], steps[key], dots=True)
        if steps[along].any():
            yield line_chart([line], with_unit(along.replace("_", " ").capitalize(), unit), label, across=2)


def history(result: Solution) -> Iterator[Markup]:
    """The extension and the peak stresses, against the first load that the steps change."""
    case, steps, units = result.case, result.history, result.case._unit_system
    if "through_bond" in steps and steps["tension"].any():
        paths = enumerate(("bond", "fasteners"))
        lines = [Line(steps["tension"], steps[f"through_{name}"], name, 2 * pen, dots=True) for pen, name in paths]
        yield line_chart(lines, f"Tension ({units.line_load})", f"Load in each path ({units.line_load})", across=2)
    if "crack_growth" in steps:
        yield from _cohesive_history(result)
        return
    loads = [key for key in ("tension", "force", "load_share", "temperature_change") if key in steps]
    if isinstance(case, Case) and not case.load.tension and case.load.extension is None:
        loads.remove("tension")
    key = next((key for key in loads if steps[key].any()), loads[0])
    load, label = steps[key], with_unit(key.replace("_", " ").capitalize(), unit_of(key, units))
    if "extension" in steps:
        yield line_chart([Line(steps["extension"], load, dots=True)], f"Extension ({units.length})", label, across=2)
    if "G" in steps:
        yield line_chart([Line(load, steps["G"], dots=True)], label, f"Largest G ({units.line_load})", across=2)
    elif "peak_shear" in steps:
        shear = Line(load, steps["peak_shear"], "shear", dots=True)
        peel = Line(load, steps["peak_peel"], "peel", pen=2, dots=True)
        yield line_chart([shear, peel], label, f"Peak stress ({units.stress})", across=2)


def residuals(values: list[float]) -> Markup:
    def draw(axes: Any) -> None:
        line = Line(np.arange(1.0, len(values) + 1), np.clip(values, 1e-16, 1e6), dots=True)
        draw_lines(axes, [line], "Iteration", "Residual / load")
        axes.locator_params("x", integer=True)
        axes.set_yscale("log")
        axes.minorticks_off()
        axes.locator_params("y", numticks=5)
        axes.yaxis.set_major_formatter("{x:.0e}")

    return chart(draw, across=1, height=170)
