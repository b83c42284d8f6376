"""From the user's choices to what a picture of a field shows. PyVista and Matplotlib draw the same view."""

import math
from dataclasses import replace
from numbers import Integral, Real
from typing import NamedTuple

import numpy as np

from jointfem.analysis.solution import Solution
from jointfem.arrays import Floats, Ints
from jointfem.case import Case, with_unit
from jointfem.errors import InputError
from jointfem.parsing.text import choose_option
from jointfem.plots.colour_scales import ColourScale, clear_of_corners, scale_for
from jointfem.plots.field_views import ZOOMS, Frame, cells_of, flat_triangles, frame_of, is_upper_half, nodes_of, scalar


class Choices(NamedTuple):
    """The arguments of `Result.plot`."""

    field: str
    zoom: str | None
    region: str | None
    deformed: float
    edges: bool
    stretch: float | None
    limits: tuple[float, float] | None
    step: int | None


class FieldView(NamedTuple):
    """`points` are displaced as chosen, and `triangles` have three nodes each."""

    points: Floats
    triangles: Ints
    values: Floats
    edges: Ints | None
    frame: Frame
    scale: ColourScale
    title: str
    note: str


def _check_number(name: str, value: object, low: float, high: float) -> None:
    if not isinstance(value, Real) or not low <= float(value) <= high:
        raise InputError(f"{name} = {value!r}: must be a number from {low:g} to {high:g}")


def _at_step(result: Solution, step: int | None) -> Solution:
    if result.fields is None and result.bondline is None:
        raise InputError("a joint without a bond is a network of springs, and has no fields; see its report.html")
    if result.fields is None:
        raise InputError(
            f"{result.summary['method']} is a theory, and has no fields to show; `jointfem run` or analyse() gives "
            "them, and plot_bondline draws a theory's stresses"
        )
    if step is None:
        return result
    if not result.series:
        raise InputError(f"step = {step!r}: this result has no steps; set analysis.load_steps to record them")
    if not isinstance(step, Integral) or not 0 <= step < len(result.series):
        raise InputError(f"step = {step!r}: must be a whole number from 0 to {len(result.series) - 1}")
    return replace(result, fields=result.series[step])


def _given_scale(limits: tuple[float, float]) -> ColourScale:
    try:
        low, high = map(float, limits)
    except (TypeError, ValueError):
        low = high = math.nan
    if not -1e30 < low < high < 1e30:
        raise InputError(f"limits = {limits!r}: must be two numbers, the lower first")
    return ColourScale(low, high)


def _sides(cells: Ints) -> Ints:
    """The outline of each triangle, through its mid-side nodes."""
    ring = cells if cells.shape[1] == 3 else cells[:, [0, 3, 1, 4, 2, 5]]
    return np.stack([ring, np.roll(ring, -1, axis=1)], axis=2).reshape(-1, 2)


def field_view(result: Solution, choices: Choices, aspect: float) -> FieldView:
    """For a picture that is `aspect` times as wide as high."""
    field, zoom, region, deformed, edges, stretch, limits, step = choices
    result = _at_step(result, step)
    fields, units = result.fields, result.case._unit_system
    assert fields is not None
    _check_number("deformed", deformed, 0, 1e9)
    if stretch is not None:
        _check_number("stretch", stretch, 0.01, 1e5)
    default_zoom = "bond" if isinstance(result.case, Case) else "all"
    zoom = choose_option("zoom", default_zoom if zoom is None else zoom, ZOOMS)
    shown = scalar(fields, field, units)
    cells = np.ones(len(fields.cells), dtype=bool) if region is None else cells_of(fields, region)
    nodes = nodes_of(fields, cells)
    points = fields.points + deformed * fields["displacement"][:, :2]
    frame = frame_of(result, points, zoom, aspect, stretch, nodes)
    seen = nodes & frame.holds(points)
    clear = seen & clear_of_corners(fields, result.case) if shown.singular else seen
    scale = scale_for(shown.values[clear if clear.any() else seen]) if limits is None else _given_scale(limits)

    notes = [frame.note, f"displacements × {deformed:g}" if deformed else "undeformed"]
    if step is not None:
        notes.append(f"step {step}")
    if is_upper_half(result):
        notes.append("upper half")
    if shown.singular and limits is None:
        notes.append("the scale leaves out the singular corners")
    return FieldView(
        points=points,
        triangles=flat_triangles(fields.cells[cells]),
        values=shown.values,
        edges=_sides(fields.cells[cells]) if edges else None,
        frame=frame,
        scale=scale,
        title=with_unit(shown.name, shown.unit) + (f" in {region}" if region else ""),
        note="; ".join(notes),
    )
