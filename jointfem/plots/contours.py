"""A field as filled contours on Matplotlib axes."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from jointfem.analysis.solution import Solution
from jointfem.arrays import Floats
from jointfem.case import with_unit
from jointfem.meshing.mesh import signed_areas
from jointfem.plots.colour_scales import BANDS, region_borders
from jointfem.plots.field_choices import Choices, field_view
from jointfem.plots.panels import Target, panels

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_KEY_SHARE = 0.12  # Of the axes' width, which the colour bar takes.


def draw_sides(axes: Axes, ends: Floats, colour: str, width: float = 0.6) -> None:
    """Pairs of points, as one broken line."""
    gaps = np.full((len(ends), 1, 2), np.nan)
    x, y = np.hstack([ends, gaps]).reshape(-1, 2).T
    axes.plot(x, y, color=colour, lw=width, solid_capstyle="butt", zorder=-1)


def plot_field(target: Target, result: Solution, choices: Choices) -> Axes:
    from matplotlib.tri import Triangulation

    with panels(target, (9, 3.5)) as chart:
        (axes,) = chart.axes
        room = axes.get_position(original=True).transformed(axes.figure.transSubfigure)
        view = field_view(result, choices, (1 - _KEY_SHARE) * room.width / room.height)
        frame, points, scale = view.frame, view.points, view.scale
        # Contours cannot be traced through a triangle that the deformation has turned inside out.
        triangles = view.triangles[frame.meets(points[view.triangles]) & (signed_areas(points, view.triangles) > 0)]
        filled = axes.tricontourf(
            Triangulation(points[:, 0], points[:, 1], triangles),
            view.values,
            np.linspace(scale.low, scale.high, BANDS + 1),
            colors=[scale.colours[0], *scale.colours, scale.colours[-1]],
            extend="both",
            zorder=-2,
        )
        if view.edges is not None:
            draw_sides(axes, points[view.edges], "#555555", 0.25)
        draw_sides(axes, points[region_borders(view.triangles)], "#222222", 0.4)
        length = result.case._unit_system.length
        axes.set(xlim=(frame.left, frame.right), ylim=(frame.bottom, frame.top), aspect=frame.stretch)
        axes.set(xlabel=with_unit("x", length), ylabel=with_unit("y", length))
        axes.set_title(view.note, loc="right", fontsize="x-small")
        axes.grid(False)
        ticks = np.linspace(scale.low, scale.high, 5)
        axes.figure.colorbar(filled, ax=axes, label=view.title, ticks=ticks, fraction=0.04, pad=0.02)
    return axes
