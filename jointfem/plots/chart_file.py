"""Matplotlib figures that neither depend on the caller's settings nor change them, and saving one as a file."""

from __future__ import annotations

import os
import re
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from jointfem.errors import InputError
from jointfem.files import staged_file
from jointfem.process_state import warning_filter

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Matplotlib and Jinja2 copy control characters from a user's text, and XML or HTML allows none of these.
NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_STYLE = {"text.parse_math": False, "axes.grid": True, "grid.alpha": 0.3}
_SETTINGS_LOCK = threading.RLock()  # Matplotlib's settings are global.


def import_matplotlib() -> Any:
    """The library. Its import would fail if MPLBACKEND named an unknown backend, though we use none."""
    backend = None if "matplotlib" in sys.modules else os.environ.pop("MPLBACKEND", None)
    try:
        import matplotlib.figure
    finally:
        if backend is not None:
            os.environ["MPLBACKEND"] = backend
    if backend:
        with suppress(ValueError):
            matplotlib.rcParams["backend"] = backend
    return matplotlib


@contextmanager
def styled_figure(style: dict[str, Any], **options: Any) -> Iterator[Figure]:
    """Yield a figure in Matplotlib's default settings plus `style`. Its labels are plain text."""
    with _SETTINGS_LOCK, warning_filter("ignore", "Glyph .* missing"):  # A column's name may be in any script.
        matplotlib = import_matplotlib()
        defaults = {key: value for key, value in matplotlib.rcParamsDefault.items() if key != "backend"}
        with matplotlib.rc_context(defaults | _STYLE | style):
            yield matplotlib.figure.Figure(**options)


def check_chart_name(path: str | Path) -> None:
    if Path(path).suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError(f"cannot draw to {path}; end its name with .png, .svg or .pdf")


def save_chart(figure: Any, path: str | Path) -> None:
    with staged_file(path) as scratch:
        figure.savefig(scratch)
        if scratch.suffix.lower() == ".svg":
            scratch.write_text(NOT_XML.sub(" ", scratch.read_text(encoding="utf-8")), encoding="utf-8")


@contextmanager
def chart_file(path: str | Path, size: tuple[float, float]) -> Iterator[Figure]:
    """Yield a figure, `size` inches large, that is saved if the block ends well."""
    check_chart_name(path)
    with styled_figure({}, figsize=size, dpi=90, layout="constrained") as figure:
        yield figure
        save_chart(figure, path)
