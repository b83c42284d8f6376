"""One result's columns as line charts: along the bond, and along the load path."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from jointfem.analysis.solution import Solution
from jointfem.case import unit_of, with_unit
from jointfem.errors import InputError
from jointfem.parsing.text import choose_option
from jointfem.plots.fasteners import draw_shares
from jointfem.plots.panels import Target, panels
from jointfem.plots.words import METHOD_NAMES, capitalised

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SIZE = (7, 4)
_BONDLINE_UNITS = {
    "{0.stress}": ("shear", "peel", "in_plane_shear"),
    "{0.line_load}": ("force1", "force2"),
    "{0.line_moment}": ("moment1", "moment2"),
    "{0.length}": ("x", "slip", "opening"),
}
_HISTORY_UNITS = {"crack_growth": "{0.length}", "work": "{0.line_moment}", "dissipated": "{0.line_moment}"}


def _words(column: str) -> str:
    return capitalised(column.replace("in_plane", "in-plane").replace("_", " "))


def _bondline_unit(result: Solution, column: str) -> str:
    template = next((unit for unit, columns in _BONDLINE_UNITS.items() if column in columns), "")
    return template.format(result.case._unit_system)


def _legend_if_several(axes: Axes) -> None:
    if len(axes.get_legend_handles_labels()[0]) > 1:
        axes.legend()


def plot_bondline(target: Target, result: Solution, columns: Sequence[str], style: Mapping[str, Any]) -> Axes:
    """One column's line is named for its method, as it is mostly drawn over another's."""
    bondline, method = result.bondline, result.summary["method"]
    if bondline is None:
        raise InputError("this result has no bondline: a bolted joint and a mesh of your own have none")
    has_peel = result.summary.get("has_peel", True)
    names = [
        choose_option("column", name, tuple(bondline.columns)) for name in columns or ["shear", "peel"][: 1 + has_peel]
    ]
    if not has_peel and any("peel" in name for name in names):
        raise InputError(f"{method} gives no peel for this joint, so there is none to draw")
    units = {_bondline_unit(result, name) for name in names}
    if len(units) > 1:
        raise InputError(f"{', '.join(names)} have different units; draw them on separate axes")
    with panels(target, _SIZE) as chart:
        (axes,) = chart.axes
        taken = axes.get_legend_handles_labels()[1]
        for name in names:
            label = _words(name) if names[1:] else METHOD_NAMES[method]
            if label in taken:
                label += f", {method if names[1:] else name.replace('_', ' ')}"
            axes.plot(bondline.x, bondline[name], **{"label": label, **style})
        along = with_unit("x", result.case._unit_system.length)
        axes.set(xlabel=along, ylabel=with_unit(capitalised(", ".join(map(_words, names)).lower()), units.pop()))
        _legend_if_several(axes)
        chart.title(result.case.title)
    return axes


def _history_label(result: Solution, column: str) -> str:
    units = result.case._unit_system
    if column == "displacement" and result.summary.get("searched_load") == "moment":
        return "Rotation (rad)"
    unit = units.line_load if column == "G" else _HISTORY_UNITS.get(column, "").format(units) or unit_of(column, units)
    return with_unit(_words(column), unit)


def plot_history(target: Target, result: Solution, x: str | None, y: str | None, style: Mapping[str, Any]) -> Axes:
    steps = result.history
    if not steps:
        raise InputError("this result has no history; set analysis.load_steps, or use the cohesive method")
    movements = [key for key in ("displacement", "extension", "largest_displacement") if key in steps]
    searched = result.summary.get("searched_load", "tension")
    loads = [key for key in (searched, "force", "load_share", "temperature_change") if key in steps]
    x = choose_option("x", x or (movements or list(steps))[0], tuple(steps))
    y = choose_option("y", y or next((key for key in loads if steps[key].any()), loads[0]), tuple(steps))
    with panels(target, _SIZE) as chart:
        (axes,) = chart.axes
        axes.plot(steps[x], steps[y], **{"label": METHOD_NAMES[result.summary["method"]], **style})
        axes.set(xlabel=_history_label(result, x), ylabel=_history_label(result, y))
        _legend_if_several(axes)
        chart.title(result.case.title)
    return axes


def plot_bolt_loads(target: Target, result: Solution) -> Axes:
    if not (rows := result.summary.get("fasteners")):
        raise InputError("this result has no fasteners to draw")
    with panels(target, _SIZE) as chart:
        draw_shares(chart.axes[0], rows, result.case._unit_system)
        chart.title(result.case.title)
    return chart.axes[0]
