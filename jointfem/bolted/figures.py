"""The rows' state as a table and as margins, for the summary.

A state may hold several copies of each row, such as those of an upper and a lower strap. The worst of them counts.
"""

from typing import Any

import numpy as np

from jointfem.arrays import Floats
from jointfem.bolted.criteria import BOLTS, Check
from jointfem.bolted.joint import RowState
from jointfem.bolted.layout import RowLayout

_NOTHING = 1e-9  # An index, below which it is rounding.


def largest(values: Floats) -> Floats:
    """At each row, the copy of the greatest magnitude."""
    copies = np.reshape(values, (-1, values.shape[-1]))
    return np.take_along_axis(copies, np.abs(copies).argmax(axis=0)[None], axis=0)[0]


def _margin(index: float) -> float | None:
    return round(1 / index - 1, 8) + 0.0 if index > _NOTHING else None  # At failure it is 0, and not just below.


def judged(state: RowState) -> list[Check]:
    """The checks that have an allowable at some row."""
    return [check for check in state.checks() if not np.isnan(check.allowable).all()]


def row_table(layout: RowLayout, state: RowState, tension: float, **further: Floats) -> list[dict[str, Any]]:
    """The rows of fasteners.csv. `further` columns are forces per unit width, and are given for one bolt."""
    spacing = layout.bolts.spacing
    columns = {"x": layout.x, "load": state.force * spacing, "share": state.force / (tension or np.inf)}
    columns |= {"slip": state.slip, **{name: force * spacing for name, force in further.items()}}
    columns |= {"flexibility": layout.flexibility, "shear_stress": state.shear.value}
    for number, holes in enumerate(state.holes, 1):
        stresses = {"bearing": holes.bearing, "bypass": holes.bypass, "bending": holes.bending}
        columns |= {f"{name}_stress{number}": stress for name, stress in stresses.items()}
    table: dict[str, Any] = {name: (largest(column) + 0.0).tolist() for name, column in columns.items()}
    for check in judged(state):
        name = f"margin_{check.mode.replace('-', '_')}{'' if check.region == BOLTS else check.region[-1]}"
        table[name] = list(map(_margin, largest(np.nan_to_num(check.index)).tolist()))
    return [dict(zip(table, row, strict=True)) for row in zip(*table.values(), strict=True)]


def mode_indices(state: RowState) -> dict[str, float]:
    """The highest of each mode."""
    indices: dict[str, float] = {}
    for check in judged(state):
        indices[check.mode] = max(indices.get(check.mode, 0.0), float(np.nanmax(check.index)))
    return indices


def worst_places(layout: RowLayout, state: RowState) -> dict[str, dict[str, Any]]:
    """As a summary's `margins`, with the `row` counted from 1. Of equal places, the first counts."""
    margins: dict[str, dict[str, Any]] = {}
    for check in judged(state):
        value, allowable = (each.ravel() for each in np.broadcast_arrays(check.value, check.allowable))
        index = np.nan_to_num(value / allowable, nan=-1.0)
        peak = int(np.argmax(index >= index.max() * (1 - 1e-9)))
        if check.mode in margins and index[peak] <= margins[check.mode]["index"] * (1 + 1e-9):
            continue
        row = peak % len(layout.rows)
        plates = (0, 1) if check.region == BOLTS else (int(check.region[-1]) - 1,)
        figures = {"value": value[peak], "allowable": allowable[peak], "index": index[peak]}
        margins[check.mode] = {name: float(figure) for name, figure in figures.items()} | {
            "margin": _margin(float(index[peak])),
            "x": layout.rows[row].x,
            "y": sum(layout.height(plate, row) for plate in plates) / len(plates),
            "region": check.region,
            "row": row + 1,
        }
    return dict(sorted(margins.items(), key=lambda pair: -pair[1]["index"]))


def row_figures(rows: list[dict[str, Any]]) -> dict[str, Any]:
    loads = [np.hypot(row["load"], row.get("in_plane_load", 0.0)) for row in rows]
    return {
        "peak_fastener_load": float(max(loads)),
        "peak_row_share": max(row["share"] for row in rows),
        "fasteners": rows,
    }
