"""The charts of a crack's release rate and of its growth in fatigue."""

import textwrap
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from jointfem.arrays import Floats
from jointfem.case import Case, Specimen, unit_of
from jointfem.case.scaling import searched_load
from jointfem.plots.chart_file import chart_file
from jointfem.plots.lines import Line, draw_lines

_MARK = {"color": "#777777", "linewidth": 1.0, "linestyle": "--"}


def _toughness(columns: Mapping[str, Floats]) -> Floats:
    return columns["G"] / np.where(columns["index"] > 0, columns["index"], np.nan)


def plot_crack_curve(
    path: str | Path, case: Case | Specimen, columns: Mapping[str, Floats], tolerated: float | None
) -> None:
    units, length, judged = case._unit_system, columns["length"], "growth_load" in columns
    along = f"Crack length ({units.length})"
    names = [name for name in ("G", "GI", "GII", "GIII") if name in columns]
    lines = [Line(length, columns[name], name, pen, dots=True) for pen, name in enumerate(names)]
    if judged:
        lines.append(Line(length, _toughness(columns), "toughness at this mix", 4))
    with chart_file(path, (8, 6.6 if judged else 4)) as figure:
        charts = figure.subplots(1 + judged, squeeze=False, sharex=True)[:, 0]
        draw_lines(charts[0], lines, along, f"Release rate at the case's load ({units.line_load})")
        if judged:
            key = searched_load(case)[0]
            loads = [Line(length, np.abs(columns["growth_load"]), "the crack grows", dots=True)]
            loads.append(Line(length, np.full(len(length), abs(getattr(case.load, key) or 0.0)), "the case's load", 1))
            draw_lines(charts[1], loads, along, f"{key.replace('_', ' ').capitalize()} ({unit_of(key, units)})")
        for axes in charts:
            if tolerated and tolerated < length[-1]:
                axes.axvline(tolerated, label=f"longest tolerated, {tolerated:.3g} {units.length}", **_MARK)
            axes.set_xlim(left=0)
            axes.set_ylim(bottom=0)
            axes.label_outer()
            axes.legend()
        figure.suptitle(textwrap.shorten(case.title, 90))


def plot_fatigue(path: str | Path, case: Case | Specimen, columns: Mapping[str, Floats]) -> None:
    units, length = case._unit_system, columns["length"]
    along = f"Crack length ({units.length})"
    lines = [
        Line(length, columns["G"], "largest G", dots=True),
        Line(length, columns["delta_G"], "range of G", 1, True),
    ]
    with chart_file(path, (8, 6.6)) as figure:
        growth, release = figure.subplots(2)
        draw_lines(growth, [Line(columns["cycles"], length, dots=True)], "Cycles", along)
        draw_lines(release, lines, along, f"At the fastest tip ({units.line_load})")
        release.legend()
        for axes in (growth, release):
            axes.set_xlim(left=0)
            axes.set_ylim(bottom=0)
        figure.suptitle(textwrap.shorten(case.title, 90))
