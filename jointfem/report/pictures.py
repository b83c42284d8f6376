"""Contours of stress and plastic strain over the model, with closer views of the bond and its ends."""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from markupsafe import Markup

from jointfem.analysis.solution import Solution
from jointfem.arrays import Floats
from jointfem.case import Case, with_unit
from jointfem.geometry.polygons import box
from jointfem.meshing.mesh import signed_areas
from jointfem.plots.colour_scales import BANDS, ColourScale, clear_of_corners, region_borders, scale_for
from jointfem.plots.contours import draw_sides
from jointfem.plots.field_views import cells_of, flat_triangles, frame_of, nodes_of, scalar
from jointfem.report.headlines import number
from jointfem.report.svg import BELOW, LEFT, PAGE_WIDTH, RIGHT, add_axes, page_figure, to_svg

_ABOVE, _KEY = 6, 36
_KEY_LEFT, _KEY_RIGHT = 0.36, 0.9  # Shares of the width.
_FINE = 6000  # With more cells in view, their corners alone are contoured, in a quarter of the time.
_THINNEST_PLY = 8  # In page units. The borders of thinner plies would hide their colours.
_PLASTIC = "equivalent_plastic_strain"
_LEAST_PLASTIC = 1e-6
_WORDS = {
    "von_mises": "Von Mises stress",
    _PLASTIC: "Equivalent plastic strain",
    "stress_xy": "Shear stress xy",
    "stress_yy": "Normal stress yy",
    "stress_yz": "Shear stress yz",
    "failure_index": "Failure index",
    "damage": "Damage",
}


class Picture(NamedTuple):
    caption: str
    svg: Markup
    scale: ColourScale


class _View:
    """Axes that show one zoom of the model with its borders. Each field is contoured on them in turn."""

    def __init__(self, axes: Any, result: Solution, points: Floats, zoom: str) -> None:
        from matplotlib.tri import Triangulation

        case, fields = result.case, result.fields
        assert fields is not None
        self._axes = axes
        self.frame = frame = frame_of(result, points, zoom, axes.bbox.width / axes.bbox.height)
        axes.set(xlim=(frame.left, frame.right), xlabel=f"x ({case._unit_system.length})")
        axes.set(ylim=(frame.bottom, frame.top), ylabel=f"y ({case._unit_system.length})")
        axes.grid(False)
        axes.set_rasterization_zorder(0)  # As pixels, the model does not grow on the page with its mesh.
        cells = fields.cells[frame.meets(points[fields.cells])]
        triangles = cells[:, :3] if len(cells) > _FINE else flat_triangles(cells)
        # Contours cannot be traced through a triangle that the deformation has turned inside out.
        triangles = triangles[signed_areas(points, triangles) > 0]
        self._nodes, renumbered = np.unique(triangles, return_inverse=True)
        self._mesh = Triangulation(points[self._nodes, 0], points[self._nodes, 1], renumbered.reshape(-1, 3))
        sides = region_borders(triangles)
        if isinstance(case, Case):
            _, parts = np.unique([name.partition("_")[0] for name in fields.region_names], return_inverse=True)
            places = np.column_stack([parts[fields._node_regions[sides[:, 0]]], points[sides].mean(axis=1)])
            _, place, count = np.unique(places, axis=0, return_inverse=True, return_counts=True)
            between_plies = count[place.ravel()] > 1  # One part has such a side twice.
            ply_thickness = min(stack[-1].top / len(stack) for stack in case._stacks)
            if ply_thickness / (frame.top - frame.bottom) * axes.bbox.height > _THINNEST_PLY:
                draw_sides(axes, points[sides[between_plies]], "#8a8d91")
            sides = sides[~between_plies]
        draw_sides(axes, points[sides], "#222222")

    def contour(self, values: Floats, scale: ColourScale) -> None:
        for earlier in self._axes.collections:
            earlier.remove()
        levels = np.linspace(scale.low, scale.high, BANDS + 1)
        colours = [scale.colours[0], *scale.colours, scale.colours[-1]]
        self._axes.tricontourf(self._mesh, values[self._nodes], levels, colors=colours, extend="both", zorder=-2)


def _draw_key(figure: Any, label: str, scale: ColourScale) -> list[Any]:
    """Returns what it drew. Matplotlib's colour bars cost a report 0.14 s more."""
    from matplotlib.collections import PolyCollection

    edges, (middle, low, high) = (
        np.linspace(_KEY_LEFT, _KEY_RIGHT, BANDS + 1),
        np.array([3, 17, 28]) / figure.bbox.height,
    )
    bands = [box(left, right, low, high) for left, right in pairwise(edges)]
    drawn = [figure.add_artist(PolyCollection(bands, color=scale.colours, lw=0.3, transform=figure.transFigure))]
    drawn.append(figure.text(_KEY_LEFT - 0.015, low, label, ha="right"))
    for x, value in zip(edges[:: BANDS // 4], np.linspace(scale.low, scale.high, 5), strict=True):
        drawn.append(figure.text(x, middle, number(value, 3), ha="center"))
    return drawn


def pictures(result: Solution) -> list[Picture]:
    case, fields = result.case, result.fields
    assert fields is not None
    at_rest = fields.points[:, :2]
    deformed = at_rest + fields["displacement"][:, :2]
    clear = clear_of_corners(fields, case)
    drawn = []

    def draw(where: str, points: Floats, zooms: list[str], height: int, names: list[str]) -> None:
        """A picture of each field in `names`, with the zooms side by side."""
        width = PAGE_WIDTH / len(zooms)
        with page_figure(PAGE_WIDTH, _ABOVE + height + BELOW + _KEY) as figure:
            row = [
                add_axes(figure, i * width + LEFT, width - LEFT - RIGHT, height, BELOW + _KEY)
                for i in range(len(zooms))
            ]
            views = [_View(axes, result, points, zoom) for axes, zoom in zip(row, zooms, strict=True)]
            counted = clear & np.any([view.frame.holds(points) for view in views], axis=0)
            if "left" in zooms:
                counted &= nodes_of(fields, cells_of(fields, "adhesive"))
            for name in names:
                field = scalar(fields, name, case._unit_system)
                if name == _PLASTIC and field.values[counted].max(initial=0.0) <= _LEAST_PLASTIC:
                    continue
                scale = scale_for(field.values[counted])
                for view in views:
                    view.contour(field.values, scale)
                caption = f"{_WORDS[name]} {where}; {views[0].frame.note}."
                key = _draw_key(figure, with_unit(_WORDS[name], field.unit), scale)
                drawn.append(Picture(caption, to_svg(figure, caption), scale))
                for artist in key:
                    artist.remove()

    overall = ["von_mises", _PLASTIC]
    if isinstance(case, Case):
        index = [name for name in ("failure_index", "damage") if name in fields.point_data]
        shears = ["stress_xy", "stress_yz"] if case.load.in_plane_shear else ["stress_xy"]
        draw("in the whole joint, deformed", deformed, ["all"], 128, overall)
        draw("along the bond", at_rest, ["bond"], 158, overall + index)
        ends = "at the left and right ends of the bond, on the adhesive's scale"
        draw(ends, at_rest, ["left", "right"], 158, [*shears, "stress_yy", _PLASTIC])
    else:
        draw("on the deformed model", deformed, ["all"], 258, [*overall, "stress_xy", "stress_yy"])
    return drawn
