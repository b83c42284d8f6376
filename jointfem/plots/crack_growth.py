"""The charts of a crack's release rate and of its growth in fatigue."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from jointfem.arrays import Floats
from jointfem.case import Case, Specimen, unit_of
from jointfem.case.scaling import searched_load
from jointfem.plots.lines import Line, draw_lines
from jointfem.plots.panels import Target, panels

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MARK: dict[str, Any] = {"color": "#777777", "linewidth": 1.0, "linestyle": "--"}


def _toughness(columns: Mapping[str, Floats]) -> Floats:
    return columns["G"] / np.where(columns["index"] > 0, columns["index"], np.nan)


def plot_crack_curve(
    target: Target, case: Case | Specimen, columns: Mapping[str, Floats], tolerated: float | None
) -> Axes:
    units, length, judged = case._unit_system, columns["length"], "growth_load" in columns
    along = f"Crack length ({units.length})"
    names = [name for name in ("G", "GI", "GII", "GIII") if name in columns]
    lines = [Line(length, columns[name], name, pen, dots=True) for pen, name in enumerate(names)]
    if judged:
        lines.append(Line(length, _toughness(columns), "toughness at this mix", 4))
    with panels(target, (8, 6.6 if judged else 4), rows=1 + judged, sharex=True) as chart:
        charts = chart.axes
        draw_lines(charts[0], lines, along, f"Release rate at the case's load ({units.line_load})")
        if charts[1:]:
            key = searched_load(case)[0]
            loads = [Line(length, np.abs(columns["growth_load"]), "the crack grows", dots=True)]
            loads.append(Line(length, np.full(len(length), abs(getattr(case.load, key) or 0.0)), "the case's load", 1))
            draw_lines(charts[1], loads, along, f"{key.replace('_', ' ').capitalize()} ({unit_of(key, units)})")
        for axes in charts:
            if tolerated and tolerated < length[-1]:
                axes.axvline(tolerated, label=f"longest tolerated, {tolerated:.3g} {units.length}", **_MARK)
            axes.set_xlim(left=0)
            axes.set_ylim(bottom=0)
            axes.legend()
            if chart.is_own_figure:
                axes.label_outer()
        chart.title(case.title)
    return charts[0]


def plot_fatigue(target: Target, case: Case | Specimen, columns: Mapping[str, Floats]) -> Axes:
    units, length = case._unit_system, columns["length"]
    along = f"Crack length ({units.length})"
    lines = [
        Line(length, columns["G"], "largest G", dots=True),
        Line(length, columns["delta_G"], "range of G", 1, True),
    ]
    with panels(target, (8, 6.6), rows=2) as chart:
        growth, *others = chart.axes
        draw_lines(growth, [Line(columns["cycles"], length, dots=True)], "Cycles", along)
        for release in others:
            draw_lines(release, lines, along, f"At the fastest tip ({units.line_load})")
            release.legend()
        for axes in chart.axes:
            axes.set_xlim(left=0)
            axes.set_ylim(bottom=0)
        chart.title(case.title)
    return growth
