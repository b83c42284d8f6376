"""From a result and the user's choices to a scene, and from there to a window, a picture or a notebook's cell."""

import math
import os
import pickle
import subprocess
import sys
import tempfile
from dataclasses import replace
from numbers import Integral, Real
from pathlib import Path

import numpy as np

from jointfem.analysis.solution import Solution
from jointfem.arrays import Ints
from jointfem.case import Case, with_unit
from jointfem.errors import InputError
from jointfem.exchange.files import staged_file
from jointfem.parsing.text import choose_option
from jointfem.plots.colour_scales import ColourScale, clear_of_corners, region_borders, scale_for
from jointfem.plots.field_views import ZOOMS, cells_of, flat_triangles, frame_of, is_upper_half, nodes_of, scalar
from jointfem.plots.viewer.render import ASPECT, NO_DISPLAY, Scene

_NO_WINDOW = (
    "there is no display to open a window on; save a picture with --screenshot FILE.png (screenshot= in Python)"
)
_NO_OPENGL = (
    "Without a display it needs OSMesa or EGL (Debian and Ubuntu: apt install libosmesa6). "
    "The pictures in report.html need neither"
)


def _check_number(name: str, value: object, low: float, high: float) -> None:
    if not isinstance(value, Real) or not low <= float(value) <= high:
        raise InputError(f"{name} = {value!r}: must be a number from {low:g} to {high:g}")


def _at_step(result: Solution, step: int | None) -> Solution:
    if result.fields is None and result.bondline is None:
        raise InputError("a joint without a bond is a network of springs, and has no fields to show; see its report")
    if result.fields is None:
        raise InputError(
            f"{result.summary['method']} is a theory, and has no fields to show; `jointfem run` or analyse() gives them"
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


def scene_of(
    result: Solution,
    field: str,
    zoom: str | None,
    region: str | None,
    deformed: float,
    edges: bool,
    stretch: float | None,
    limits: tuple[float, float] | None,
    step: int | None,
) -> Scene:
    """The arguments are those of `Result.plot`."""
    from matplotlib.ticker import MaxNLocator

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
    frame = frame_of(result, points, zoom, ASPECT, stretch, nodes)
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
    triangles = flat_triangles(fields.cells[cells])
    width = frame.right - frame.left
    middle = [(frame.left + frame.right) / 2, (frame.bottom + frame.top) / 2]
    marks = MaxNLocator(12, steps=[1, 2, 5, 10]).tick_values(frame.left, frame.right)
    return Scene(
        points=(points - middle) * [1, frame.stretch] / width,
        triangles=triangles,
        values=shown.values,
        borders=region_borders(triangles),
        edges=_sides(fields.cells[cells]) if edges else None,
        scale=scale,
        title=with_unit(shown.name, shown.unit) + (f" in {region}" if region else ""),
        note="; ".join(notes),
        ruler={(x - middle[0]) / width: f"{x:g} {units.length}" for x in marks if frame.left <= x <= frame.right},
    )


def _render(scene: Scene, *path: Path) -> None:
    done = subprocess.run(
        [sys.executable, "-P", "-c", "from jointfem.plots.viewer.render import main; main()", *map(str, path)],
        input=pickle.dumps(scene),
        capture_output=True,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
    )
    if done.returncode == NO_DISPLAY:
        raise InputError(_NO_WINDOW)
    if done.returncode:
        said = done.stderr.decode(errors="replace").strip().splitlines() if done.returncode == 1 else []
        cause = said[-1][:300] if said else f"it stopped with status {done.returncode}"
        raise InputError(f"PyVista could not draw here ({cause}). {_NO_OPENGL}")


def _in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return hasattr(ipython and ipython.get_ipython(), "kernel")


def present(scene: Scene, screenshot: str | Path | None) -> None:
    if screenshot is not None:
        if Path(screenshot).suffix.lower() not in (".png", ".jpg", ".jpeg"):
            raise InputError(f"cannot draw to {screenshot}; end its name with .png or .jpg")
        with staged_file(screenshot) as scratch:
            picture = scratch.with_name(f"picture{scratch.suffix.lower()}")  # PyVista knows only lower-case suffixes.
            _render(scene, picture)
            picture.replace(scratch)
    elif _in_notebook():
        with tempfile.TemporaryDirectory() as folder:
            picture = Path(folder, "picture.png")
            _render(scene, picture)
            display = sys.modules["IPython"].display
            display.display(display.Image(picture.read_bytes()))
    elif sys.platform == "linux" and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        raise InputError(_NO_WINDOW)
    else:
        _render(scene)
