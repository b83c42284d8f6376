"""The loads on the rows of fasteners, and the bearing-bypass diagram of a plate."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from jointfem.bolted.criteria import Holes
from jointfem.case import with_unit
from jointfem.margins import Row
from jointfem.parsing.quantities import UnitSystem

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#b8860b", "#111111")
_MOST_LABELS = 12


def draw_shares(axes: Axes, rows: Sequence[Row], units: UnitSystem) -> None:
    numbers, is_few = np.arange(1, len(rows) + 1), len(rows) <= _MOST_LABELS
    axes.axhline(0, color="#555555", lw=0.8)
    bars = axes.bar(numbers, [row["load"] for row in rows], width=0.6, color=_COLOURS[0])
    if is_few and any(row["share"] for row in rows):
        axes.bar_label(bars, [f"{row['share']:.1%}" for row in rows], padding=2)
    axes.locator_params("x", integer=True, min_n_ticks=1)
    axes.set(xlabel="Row", ylabel=with_unit("Bolt load", units.force), xlim=(0.4, len(rows) + 0.6), ymargin=0.18)


def draw_bearing_bypass(axes: Axes, holes: Holes, units: UnitSystem) -> None:
    """Each row is a point, and fails on the line of its colour. The line lies lower by what its bending takes."""
    left = np.maximum(holes.strength - holes.bending, 0.0)
    bypass_alone, bearing_alone = left / holes.Kt1, left / holes.bearing_factor
    cut_off = np.fmin(bearing_alone, holes.plate.bearing_strength)
    knee = (left - cut_off * holes.bearing_factor) / holes.Kt1
    lines: dict[str, str] = {}  # The colour of each distinct line.
    for row, point in enumerate(zip(np.abs(holes.bypass), holes.bearing, strict=True)):
        line = [0.0, knee[row], bypass_alone[row]], [cut_off[row], cut_off[row], 0.0]
        if (shape := f"{cut_off[row]:.2e} {knee[row]:.2e} {bypass_alone[row]:.2e}") not in lines:
            lines[shape] = _COLOURS[len(lines) % len(_COLOURS)]
            axes.plot(*line, color=lines[shape])
        axes.plot(*point, "o", color=lines[shape], ms=6, clip_on=False, zorder=3)
        if len(holes.bearing) <= _MOST_LABELS:
            axes.annotate(str(row + 1), point, xytext=(5, 4), textcoords="offset points")
    axes.set(xlabel=with_unit("Bypass stress, net", units.stress), ylabel=with_unit("Bearing stress", units.stress))
    axes.set_xlim(0, 1.1 * np.nanmax([*bypass_alone, *np.abs(holes.bypass)]) or 1.0)
    axes.set_ylim(0, 1.1 * np.nanmax([*cut_off, *holes.bearing]) or 1.0)
