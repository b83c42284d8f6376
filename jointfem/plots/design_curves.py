"""A sweep's figures against a varied key, with a curve for each setting of the other keys."""

from __future__ import annotations

import math
from collections.abc import Iterable
from itertools import cycle
from typing import TYPE_CHECKING, Any

import numpy as np

from jointfem.case import Document, unit_of, with_unit
from jointfem.errors import InputError
from jointfem.parsing.quantities import UnitSystem
from jointfem.plots.panels import Target, panels

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Row = dict[str, Any]
_MOST_CURVES = 20
_MOST_TICKS = 30
_MARKERS = "os^DvPX*<>hp"


def is_number(cell: object) -> bool:
    return isinstance(cell, int | float) and not isinstance(cell, bool)


def is_numeric(cells: Iterable[object]) -> bool:
    return all(cell is None or is_number(cell) for cell in cells)


def as_text(cell: object) -> str:
    """A cell of a sweep's table, short enough for a screen."""
    if isinstance(cell, bool):
        return str(cell).lower()
    if isinstance(cell, float):
        return f"{cell:.5g}"
    text = "" if cell is None else " ".join(str(cell).split())
    return text if len(text) <= 40 else text[:37] + "..."


def plot_design_curves(
    target: Target, case: Document, runs: list[Row], varied: list[str], x: str | None, heights: list[str]
) -> Axes:
    """`runs` are the rows of sweep.csv, and `varied` names the columns that are inputs."""
    solved = [row for row in runs if row["status"] == "ok"]
    if not solved:
        raise InputError("no run of the sweep gave an answer, so there is nothing to draw")
    for y in heights:
        if not any(is_number(row[y]) for row in solved):
            raise InputError(f"'{y}' holds no numbers to draw")
    along = x if x in varied else _main_key(solved, varied)
    pairs = [(x or along, y) for y in heights] or _default_panels(solved, x or along)
    curves = _curves(runs, [key for key in varied if key != along], case._unit_system)
    styles: list[Row] = [{"color": f"C{i % 10}", "ls": "--" if i >= 10 else "-"} for i in range(len(curves))]
    if len(curves) > _MOST_CURVES:  # Scattered cases make a cloud, not curves.
        curves = {"": solved}
        styles = [{"color": "C0", "ls": ""}]
    markers = dict(zip(dict.fromkeys(row.get("failure_mode") for row in solved), cycle(_MARKERS)))
    legend = [(label, style) for label, style in zip(curves, styles, strict=True) if label]
    legend += [(mode, {"marker": marker, "ls": "", "color": "0.3"}) for mode, marker in markers.items() if mode]
    letters = max(map(len, curves)) / len(pairs)  # The longer the labels, the fewer columns of them fit.
    legend_columns = 1 + len(pairs)
    if letters > 12:
        legend_columns = 1 if letters > 22 else 2
    height = 4.2 + 0.22 * math.ceil(len(legend) / legend_columns)
    with panels(target, (max(7, 5.5 * len(pairs)), height), columns=len(pairs)) as chart:
        for axes, columns in zip(chart.axes, pairs, strict=False):
            _draw(axes, list(curves.values()), styles, markers, *columns)
            x_label, y_label = (_label(column, varied, case._unit_system) for column in columns)
            axes.set(xlabel=x_label, ylabel=y_label)
        if legend:
            handles = [chart.axes[0].plot([], [], label=label, **style)[0] for label, style in legend]
            chart.legend("lower center", handles, ncols=legend_columns, frameon=False)
        note = solved[0]["method"]
        if len(solved) < len(runs):
            note += f"; {len(runs) - len(solved)} of {len(runs)} runs gave no answer"
        chart.title(case.title, note, fontsize=11)
    return chart.axes[0]


def _main_key(rows: list[Row], varied: list[str]) -> str:
    """The numeric key with the most values; of equals, the first."""
    values = {key: {row[key] for row in rows} for key in varied}
    numeric = [key for key in varied if len(values[key]) > 1 and is_numeric(values[key])]
    return max(numeric or varied, key=lambda key: len(values[key]))


def _default_panels(rows: list[Row], x: str) -> list[tuple[str, str]]:
    """The x and y column of each panel: the failure load if there is one, and otherwise the peaks."""
    given = {column for row in rows for column in row if _gives(row, column)}
    if "failure_load" not in given:
        peaks = ["G"] if "G" in given else [name for name in ("peak_shear", "peak_peel") if name in given]
        peaks += [name for name in ("peak_fastener_load",) if name in given]
        displacements = [name for name in ("largest_displacement", "extension") if name in given]
        return [(x, name) for name in peaks or displacements or ["dofs"]]
    pairs = [(x, "failure_load")]
    if len({f"{row.get('overlap_over_thickness', 0):.9g}" for row in rows}) > 1:
        per_ply = all(_gives(row, "load_per_ply") for row in rows)
        pairs.append(("overlap_over_thickness", "load_per_ply" if per_ply else "load_over_thickness"))
    return pairs


def _gives(row: Row, column: str) -> bool:
    """A theory without peel reports 0, which is no prediction."""
    return is_number(row.get(column)) and (column != "peak_peel" or row.get("has_peel") is not False)


def _curves(runs: list[Row], keys: list[str], units: UnitSystem) -> dict[str, list[Row]]:
    """The rows that share each setting of `keys`, by the curve's label."""
    valid = [row for row in runs if row["status"] != "invalid"]
    keys = [key for key in keys if len({row[key] for row in valid}) > 1]
    groups: dict[tuple[Any, ...], list[Row]] = {}
    for row in valid:
        groups.setdefault(tuple(row[key] for key in keys), []).append(row)
    curves: dict[str, list[Row]] = {}
    for rows in groups.values():
        label = ", ".join(_setting(key, rows[0][key], units) for key in keys)
        curves[f"{label} ({len(curves) + 1})" if label in curves else label] = rows
    return curves


def _setting(key: str, value: object, units: UnitSystem) -> str:
    unit = unit_of(key, units) if is_number(value) else ""
    return f"{key} = {as_text(value) or 'none'} {unit}".strip()


def _draw(axes: Axes, curves: list[list[Row]], styles: list[Row], markers: dict[Any, str], x: str, y: str) -> None:
    cells = [row[x] for rows in curves for row in rows]
    numeric = is_numeric(cells)
    places = {cell: cell if numeric else i for i, cell in enumerate(dict.fromkeys(cells))}
    for rows, style in zip(curves, styles, strict=True):
        across = np.array([places[row[x]] for row in rows], dtype=float)
        up = np.array([row[y] if _gives(row, y) else None for row in rows], dtype=float)
        if numeric and style["ls"]:
            order = np.argsort(across)
            axes.plot(across[order], up[order], **style)  # A failed run leaves a gap.
        for mode, marker in markers.items():
            chosen = [row.get("failure_mode") == mode for row in rows]
            axes.plot(across[chosen], up[chosen], marker, color=style["color"], ms=5)
    if not numeric:
        step = len(places) // _MOST_TICKS + 1
        labels = [as_text(cell) or "none" for cell in places][::step]
        axes.set_xticks(range(0, len(places), step), labels, rotation=30, ha="right")
    low, high = axes.get_ylim()
    axes.set_ylim(min(low, 0), max(high, 0))


def _label(column: str, varied: list[str], units: UnitSystem) -> str:
    unit = unit_of("tension" if column.startswith("mode_loads.") else column, units)
    name = column if column in varied else column.replace("_over_", " / ").replace("_", " ").capitalize()
    return with_unit(name, unit)
