"""Where a public `plot` draws: on the user's axes, into a file, or on a new figure of pyplot's."""

from __future__ import annotations

import math
import re
import textwrap
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from jointfem.errors import InputError, announce
from jointfem.parsing.quantities import parse_unit
from jointfem.plots.chart_file import chart_file, check_chart_name, import_matplotlib, save_chart

if TYPE_CHECKING:
    from matplotlib.axes import Axes

GivenAxes: TypeAlias = "Axes | Iterable[Axes] | None"


class Target(NamedTuple):
    """The arguments that every `plot` has."""

    path: str | Path | None
    ax: GivenAxes = None


@dataclass(frozen=True)
class Panels:
    """`axes` has as many panels as the user gave room for. The figure round the user's axes is left alone."""

    axes: list[Axes]
    is_own_figure: bool

    def title(self, text: str, note: str = "", **style: Any) -> None:
        if self.is_own_figure:
            self.axes[0].figure.suptitle(f"{textwrap.shorten(text, 90)}\n{note}".strip(), **style)

    def legend(self, place: str, handles: list[Any] | None = None, **style: Any) -> None:
        """One for all the panels, at this place outside them."""
        first: Any = self.axes[0]
        if self.is_own_figure:
            first.figure.legend(handles=handles, loc=f"outside {place}", **style)
        else:
            first.legend(fontsize="small")


def refuse_file_names(keyword: str, *names: object) -> None:
    """For a plot whose first arguments say what to draw, where most others take a file."""
    for name in names:
        if isinstance(name, Path) or re.search(r"(?i)\.(png|svg|pdf|jpe?g)$", str(name)):
            raise InputError(f"this plot first takes what to draw; give a file as {keyword}={str(name)!r}")


def _given(ax: Any, most: int) -> list[Axes]:
    from matplotlib.axes import Axes

    given = list(getattr(ax, "flat", ax)) if isinstance(ax, Iterable) else [ax]
    if not (given and all(isinstance(each, Axes) for each in given)):
        raise InputError(f"ax must be Matplotlib axes, or a list of them, and not a {type(ax).__name__}")
    return given[:most]


@contextmanager
def _plain_text(axes: list[Axes]) -> Iterator[None]:
    """What is written within the block is not read as mathematics, as a user's title may have dollar signs."""
    from matplotlib.text import Text

    def with_dollars() -> set[Text]:
        texts = (text for each in axes for text in each.figure.findobj(Text))
        return {text for text in texts if "$" in text.get_text() and "mathdefault" not in text.get_text()}

    users = with_dollars()
    yield
    for text in with_dollars() - users:
        text.set_parse_math(False)


def _differ(unit: str, other: str) -> bool:
    """False where either is no known unit, as a user's own label may end in any remark."""
    first, second = parse_unit(unit), parse_unit(other)
    return bool(first and second and (first[1] != second[1] or not math.isclose(first[0], second[0])))


@contextmanager
def _in_the_same_units(axes: list[Axes]) -> Iterator[None]:
    """Warn if a chart is drawn over one whose labels had other units, as the new labels then misread the old lines."""
    in_use = [axis for each in axes if each.has_data() for axis in (each.xaxis, each.yaxis)]

    def units() -> list[str]:
        return ["".join(re.findall(r"\(([^()]+)\)$", axis.get_label_text())) for axis in in_use]

    before = units()
    yield
    pairs = ((old, new) for old, new in zip(before, units(), strict=True) if old and new)
    if changes := [f"{old} and {new}" for old, new in pairs if _differ(old, new)]:
        announce([f"these axes now mix {'; '.join(dict.fromkeys(changes))}, and nothing was converted"])


@contextmanager
def _on_screen(size: tuple[float, float]) -> Iterator[Any]:
    from matplotlib import pyplot

    figure = pyplot.figure(figsize=size, layout="constrained")
    try:
        yield figure
    except BaseException:
        pyplot.close(figure)
        raise


def _filling(figure: Any, rows: int, columns: int, shared: dict[str, bool]) -> Panels:
    return Panels(list(figure.subplots(rows, columns, squeeze=False, **shared).flat), is_own_figure=True)


@contextmanager
def panels(
    target: Target, size: tuple[float, float], rows: int = 1, columns: int = 1, **shared: bool
) -> Iterator[Panels]:
    """A file alone is drawn in jointfem's style. On a screen or on the user's axes, the user's style holds."""
    path, ax = target
    if path is not None:
        if not isinstance(path, str | Path):
            raise InputError(f"path must be the name of a file, and not a {type(path).__name__}; give axes as ax=")
        check_chart_name(path)
    import_matplotlib()
    if ax is not None:
        axes = _given(ax, rows * columns)
        with _plain_text(axes), _in_the_same_units(axes):
            yield Panels(axes, is_own_figure=False)
        if path is not None:
            save_chart(axes[0].figure.figure, path)
    elif path is not None:
        with chart_file(path, size) as figure:
            yield _filling(figure, rows, columns, shared)
    else:
        with _on_screen(size) as figure, _plain_text((chart := _filling(figure, rows, columns, shared)).axes):
            yield chart
