"""Matplotlib figures as inline SVG. Sizes are in page units, of which `PAGE_WIDTH` fill the page."""

from __future__ import annotations

import base64
import io
import re
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING

from markupsafe import Markup

from jointfem.plots.chart_file import NOT_XML, styled_figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

PAGE_WIDTH = 900
LEFT, RIGHT, BELOW = 72, 16, 38  # Margins round axes. They are fixed, as a layout engine draws everything twice.
_UNITS_PER_INCH = 72
_PIXELS_PER_UNIT = 1.5
_CHART = Markup(
    '<div class="chart"><svg role="img" aria-label="{label}" {svg}'
    '<a class="save" download="{name}.svg" href="data:image/svg+xml;base64,{alone}">Save</a></div>'
)
_STYLE = {
    "svg.fonttype": "none",
    "font.family": "DejaVu Sans",
    "font.size": 11.5,
    "axes.edgecolor": "#555555",
    "axes.titley": 1.0,
    "axes.formatter.useoffset": False,
    "lines.markersize": 4,
    "legend.frameon": False,
    "legend.borderaxespad": 0,
    "legend.labelspacing": 0.2,
}


def page_figure(width: float, height: float) -> AbstractContextManager[Figure]:
    size = width / _UNITS_PER_INCH, height / _UNITS_PER_INCH
    return styled_figure(_STYLE, figsize=size, dpi=_UNITS_PER_INCH, frameon=False)


def add_axes(figure: Figure, left: float, width: float, height: float, below: float = BELOW) -> Axes:
    """Axes with few ticks, since Matplotlib spends most of its time on them."""
    across, up = figure.bbox.size
    axes = figure.add_axes((left / across, below / up, width / across, height / up))
    axes.locator_params("x", nbins=int(width / 150) + 5, steps=[1, 2, 5, 10])
    axes.locator_params("y", nbins=6, steps=[1, 2, 5, 10])
    axes.xaxis.set_label_coords(0.5, -22 / height)
    axes.yaxis.set_label_coords(-(LEFT - 16) / width, 0.5)
    return axes


def to_svg(figure: Figure, label: str) -> Markup:
    """The figure as an <svg> element, with a link that saves it as a file.

    `label` is for screen readers, and no other figure of the page may have it.
    """
    from matplotlib import rc_context

    file = io.StringIO()
    # The salt keeps the ids of clip paths and markers apart from those of other figures.
    with rc_context({"svg.hashsalt": repr([label, *(axes.dataLim for axes in figure.axes)])}):
        no_metadata = dict.fromkeys(("Creator", "Date", "Format", "Type"))
        figure.savefig(file, format="svg", dpi=_UNITS_PER_INCH * _PIXELS_PER_UNIT, metadata=no_metadata)
    svg = NOT_XML.sub(" ", re.sub(r"(?<=>)\n *", "", file.getvalue().partition("<svg ")[2]))
    alone = base64.b64encode(f'<svg style="background: white" {svg}'.encode()).decode()
    # Every figure numbers its groups from 1, and its style sheet would apply to the whole page.
    svg = re.sub(r'(?<=<g) id="[^"]*"|<style.*</style>', "", svg)
    name = "-".join(re.findall(r"[^\W_]+", label.lower()))[:80]
    return _CHART.format(label=NOT_XML.sub(" ", label), svg=Markup(svg), name=name, alone=alone)
