"""The rows of fasteners as tables, for the terminal and the report; and their charts for the report."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from markupsafe import Markup

from jointfem.analysis.solution import Solution
from jointfem.bolted.criteria import Holes, PlateForces
from jointfem.bolted.layout import RowLayout
from jointfem.case import joint_only, with_unit
from jointfem.margins import Row, rounded_down
from jointfem.plots.fasteners import draw_bearing_bypass, draw_shares
from jointfem.report.charts import chart
from jointfem.report.headlines import number

_PLATE_MODES = {"bearing_bypass": "Bearing with bypass", "bearing": "Bearing", "tear_out": "Tear-out"}


def _lowest(row: Row, spelt: Callable[[str], str]) -> list[str]:
    margins = {key.removeprefix("margin_"): value for key, value in row.items() if key.startswith("margin_")}
    if not (loaded := {key: margin for key, margin in margins.items() if margin is not None}):
        return ["-", "-"]
    key = min(loaded, key=loaded.__getitem__)
    plate = f" in adherend {key[-1]}" * key[-1].isdecimal()
    return [rounded_down(loaded[key], "+"), spelt(key.rstrip("12").replace("_", "-")) + plate]


def row_table(result: Solution, spelt: Callable[[str], str] = str) -> list[list[str]]:
    """A header, and a line for each row. `spelt` turns the name of a mode into words."""
    units, rows = result.case._unit_system, result.summary["fasteners"]
    names = {"load": "Bolt load", "in_plane_load": "Across the width", "axial_load": "Bolt tension"}
    loads = {key: with_unit(words, units.force) for key, words in names.items() if key in rows[0]}
    table = [["Row", with_unit("x", units.length), *loads.values(), "Share", "Least margin on stress", "In"]]
    for i, row in enumerate(rows, 1):
        share = f"{row['share']:.1%}" if result.summary["tension"] else "-"
        table.append([str(i), number(row["x"]), *(number(row[key]) for key in loads), share, *_lowest(row, spelt)])
    return table


def hole_table(result: Solution) -> list[list[str]]:
    """A header, and a line for each row of each plate."""
    unit, stresses = result.case._unit_system.stress, ("bearing", "bypass", "bending")
    table = [["Adherend, row", *(with_unit(name.capitalize(), unit) for name in stresses), *_PLATE_MODES.values()]]
    table[0].append("Bolt shear")
    for plate in (1, 2):
        for i, row in enumerate(result.summary["fasteners"], 1):
            values = (number(round(row[f"{name}_stress{plate}"], 6), 3) for name in stresses)
            keys = *(f"margin_{mode}{plate}" for mode in _PLATE_MODES), "margin_bolt_shear"
            table.append([f"{plate}, {i}", *values, *(rounded_down(row.get(key), "+") for key in keys)])
    return table


def _holes(layout: RowLayout, rows: list[Row], number: int) -> Holes:
    """As they were judged, from the figures of a result."""
    plate, bolts = layout.plates[number], layout.bolts
    bearing, bypass, bending = (
        np.array([row[f"{name}_stress{number + 1}"] for row in rows]) for name in ("bearing", "bypass", "bending")
    )
    along = np.copysign(bearing, [row["load"] for row in rows]) * plate.thickness * bolts.diameter / bolts.spacing
    passing = bypass * plate.thickness * (1 - bolts.diameter / bolts.spacing)
    is_leaving = passing * along >= 0
    forces = PlateForces(passing + along * is_leaving, passing - along * ~is_leaving, along, bending)
    return Holes(plate, bolts, forces, layout.tension_factor)


def charts(result: Solution) -> Iterator[tuple[str, Markup]]:
    """A caption and a chart: of the rows' shares, and of each plate's bearing against bypass."""
    case, rows = joint_only(result.case), result.summary["fasteners"]
    units, layout = case._unit_system, RowLayout(case)
    shares: Callable[[Any], None] = partial(draw_shares, rows=rows, units=units)
    yield "Load on one bolt, and each row's share of the tension", chart(shares, across=1, height=205)
    for plate in (0, 1):
        diagram = partial(draw_bearing_bypass, holes=_holes(layout, rows, plate), units=units)
        yield f"Adherend {plate + 1}", chart(diagram, across=2, height=280, name=f"Adherend {plate + 1}")
