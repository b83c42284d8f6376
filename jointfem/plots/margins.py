"""The load cases on their failure envelope, and the reserve factor against a size."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from itertools import groupby
from typing import TYPE_CHECKING

import numpy as np

from jointfem.case import Case, unit_of, with_unit
from jointfem.case.settings import FORCES
from jointfem.margins import FAILS, HEAT, NO_ANSWER, PASSES, Envelope, Row, SizingRecord
from jointfem.plots.words import METHOD_NAMES, capitalised, key_words

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_CASES = {
    PASSES: ("#009e73", "o", "Passes"),
    FAILS: ("#c1121f", "X", "Fails"),
    NO_ANSWER: ("#b8860b", "s", "No answer"),
}
_CURVES = (("#111111", "-"), ("#0072b2", "--"), ("#d55e00", "-."), ("#cc79a7", ":"))
_HEAVIEST_SHOWN = 4  # Times the least mass.
_FEW = 12  # So many load cases get their names, and rays to their failure points.


def _axis(case: Case, key: str) -> tuple[float, str]:
    """The factor on a load per unit width, and the label. A joint with a width has its forces in kN or kip."""
    units, width = case._unit_system, case.joint.width
    if width and key == "moment":
        return width, with_unit("Moment", f"{units.force}·{units.length}")
    if width and key != HEAT:
        return width / 1e3, with_unit(key_words(key), units.large_force)
    return 1.0, with_unit(key_words(key), unit_of(key, units))


def _place(row: Row, keys: tuple[str, str], multiple: float = 1.0) -> list[float]:
    return [row[key] if key == HEAT else multiple * row[f"factored_{key}"] for key in keys]


def _draw_curves(axes: Axes, envelope: Envelope, factors: Sequence[float]) -> None:
    for pen, (conditions, points) in enumerate(groupby(envelope.rows, key=lambda point: point["conditions"])):
        line = np.array([[point[envelope.x], point[envelope.y]] for point in points], dtype=float) * factors
        if envelope.y == HEAT:  # Each sign's branch starts again from the lowest temperature.
            line = np.insert(line, np.flatnonzero(np.diff(line[:, 1]) <= 0) + 1, np.nan, axis=0)
        colour, dashes = _CURVES[pen % len(_CURVES)]
        label = f"Envelope, {conditions}" if conditions else "Envelope"
        axes.plot(*line.T, color=colour, ls=dashes, marker=".", ms=4, label=label)


def draw_envelope(axes: Axes, case: Case, rows: Sequence[Row], envelope: Envelope) -> None:
    """A load case with further forces is hollow, as the envelope in this plane does not judge it."""
    keys = envelope.x, envelope.y
    factors, labels = zip(*(_axis(case, key) for key in keys), strict=True)
    places = np.array([_place(row, keys) for row in rows]) * factors
    in_plane = np.array([not any(row[f"factored_{name}"] for name in FORCES if name not in keys) for row in rows])
    size = 6 if len(rows) <= 100 else 3.5
    _draw_curves(axes, envelope, factors)
    solved = [
        i for i, row in enumerate(rows) if row["reserve_factor"] is not None and np.isfinite(row["reserve_factor"])
    ]
    if solved and not envelope.rows:
        limits = np.array([_place(rows[i], keys, rows[i]["reserve_factor"]) for i in solved]) * factors
        axes.plot(*np.unique(limits, axis=0).T, "+", color="#111111", ms=size + 1, label="Failure points")
        for start, stop in zip(places[solved], limits, strict=True) if len(rows) <= _FEW else ():
            axes.plot(*np.transpose([start, stop]), color="#999999", lw=0.7, zorder=1)
    for verdict, (colour, marker, words) in _CASES.items():
        for is_filled, further in ((True, ""), (False, ", with further loads")):
            if (here := np.array([row["verdict"] == verdict for row in rows]) & (in_plane == is_filled)).any():
                face = colour if is_filled else "none"
                axes.plot(*places[here].T, marker, color=colour, mfc=face, ms=size, label=words + further, zorder=3)
    named = {tuple(places[i]): rows[i]["name"] for i in reversed(range(len(rows) if len(rows) <= _FEW else 1))}
    for i, (place, name) in enumerate(sorted(named.items())):
        offset = (4, -13) if i % 2 else (4, 6)  # Neighbours' names go to opposite sides.
        axes.annotate(textwrap.shorten(name, 28), place, xytext=offset, textcoords="offset points", fontsize="small")
    axes.axhline(0, color="#777777", lw=0.6, zorder=0)
    axes.axvline(0, color="#777777", lw=0.6, zorder=0)
    axes.margins(0.1)
    axes.set(xlabel=labels[0], ylabel=labels[1])


def size_label(record: SizingRecord) -> str:
    return capitalised(" and ".join(key_words(key, inner=True) for key in record.label.split(", ")))


def _draw_masses(axes: Axes, case: Case, record: SizingRecord) -> None:
    for pen, (count, designs) in enumerate(groupby(record.rows, key=lambda row: row["rows"])):
        colour, dashes = _CURVES[pen % len(_CURVES)]
        line = np.transpose([(design["diameter"], design["mass"]) for design in designs])
        marker = "os^"[pen // len(_CURVES)]
        axes.plot(*line, color=colour, ls=dashes, marker=marker, ms=4, label=f"{count} row{'s' * (count > 1)}")
    lightest = record.sized["fasteners.diameter"], record.mass or 0.0
    axes.plot(*lightest, "o", color=_CASES[PASSES][0], ms=10, label="Sized", zorder=1)
    axes.set(xlabel=with_unit("Diameter", record.unit), ylabel=with_unit("Added mass", case._unit_system.line_mass))
    shown = [row for row in record.rows if row["mass"] < _HEAVIEST_SHOWN * lightest[1]]
    axes.set(xlim=(0, 1.1 * max(row["diameter"] for row in shown)), ylim=(0, _HEAVIEST_SHOWN * lightest[1]))


def draw_sizing(axes: Axes, case: Case, record: SizingRecord) -> None:
    """Choices that are not numbers stand in their order."""
    if record.mass is not None:
        _draw_masses(axes, case, record)
        return
    values = list(dict.fromkeys(str(row["value"]) for row in record.rows))
    are_numbers = all(isinstance(row["value"], int | float) for row in record.rows)
    for pen, (method, group) in enumerate(groupby(record.rows, key=lambda row: row["method"])):
        rows = list(group)
        x = [row["value"] if are_numbers else values.index(str(row["value"])) for row in rows]
        reserves = np.array([row["reserve_factor"] for row in rows], dtype=float)
        colour, dashes = _CURVES[pen]
        axes.plot(x, reserves, color=colour, ls=dashes, marker="o", ms=4, label=METHOD_NAMES[method], zorder=3 - pen)
        if record.sized and not pen:
            answer = int(np.argmax(reserves >= 1))
            axes.plot(x[answer], reserves[answer], "o", color=_CASES[PASSES][0], ms=10, label="Sized", zorder=2)
    if not are_numbers:
        axes.set_xticks(range(len(values)), [value[:24] for value in values], rotation=20 * (len(values) > 4))
    axes.axhline(1, color=_CASES[FAILS][0], lw=1)
    axes.set(xlabel=with_unit(size_label(record), record.unit), ylabel="Reserve factor")
    axes.set_ylim(bottom=0)
