"""From a result and the user's choices to a scene, and from there to a window, a picture or a notebook's cell."""

import os
import pickle
import subprocess
import sys
import tempfile
from pathlib import Path

from jointfem.analysis.solution import Solution
from jointfem.errors import InputError
from jointfem.files import staged_file
from jointfem.plots.colour_scales import region_borders
from jointfem.plots.field_choices import Choices, field_view
from jointfem.plots.viewer.render import ASPECT, NO_DISPLAY, Scene

_NO_WINDOW = (
    "there is no display to open a window on; save a picture with --screenshot FILE.png (screenshot= in Python)"
)
_NO_OPENGL = (
    "Without a display it needs OSMesa or EGL (Debian and Ubuntu: apt install libosmesa6). "
    "The pictures in report.html need neither"
)


def scene_of(result: Solution, choices: Choices) -> Scene:
    from matplotlib.ticker import MaxNLocator

    view, length = field_view(result, choices, ASPECT), result.case._unit_system.length
    frame = view.frame
    width = frame.right - frame.left
    middle = [(frame.left + frame.right) / 2, (frame.bottom + frame.top) / 2]
    marks = MaxNLocator(12, steps=[1, 2, 5, 10]).tick_values(frame.left, frame.right)
    return Scene(
        points=(view.points - middle) * [1, frame.stretch] / width,
        triangles=view.triangles,
        values=view.values,
        borders=region_borders(view.triangles),
        edges=view.edges,
        scale=view.scale,
        title=view.title,
        note=view.note,
        ruler={(x - middle[0]) / width: f"{x:g} {length}" for x in marks if frame.left <= x <= frame.right},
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
