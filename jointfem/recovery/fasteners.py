"""What the rows of a hybrid joint carry, and the stresses at their holes.

Arrays are by half of a strap joint, then by side, then by row. The left half is the one reported.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from jointfem.arrays import Floats, Ints
from jointfem.bolted.criteria import Holes, PlateForces, bolt_check
from jointfem.bolted.figures import largest, row_figures, row_table
from jointfem.bolted.joint import RowState
from jointfem.bolted.layout import RowLayout
from jointfem.bolted.ranges import load_warnings, missing_warnings, range_warnings
from jointfem.case import Case
from jointfem.laws import XX
from jointfem.laws.cohesive import OPENING, SLIP, SLIP_ACROSS
from jointfem.meshing.mesh import Mesh
from jointfem.solver import Model, State


def row_stations(case: Case, mesh: Mesh) -> Ints:
    """The number of the mesh's station at each row, by half."""
    x, (left, right) = np.array([[row.x for row in case._rows]]), case.joint.free_lengths
    if case.joint.is_strap:
        x = np.vstack([x, (mesh.stations[0] + left) + (mesh.stations[-1] - right) - x])
    return np.abs(mesh.stations - x[..., None]).argmin(axis=-1)


def bolted_sides(case: Case, mesh: Mesh) -> tuple[int, ...]:
    """The sign of y of each part of adherend 2 that the mesh has."""
    return (1, -1) if case.joint.sides == 2 and "symmetry" not in mesh.boundaries else (1,)


def _by_connector(case: Case, model: Model, values: list[Floats]) -> Floats:
    """By component, and with every side, meshed or not. A slip is positive as in a joint under tension."""
    halves = 2 if case.joint.is_strap else 1
    arranged = np.hstack(values).reshape(len(values[0]), halves, len(bolted_sides(case, model.mesh)), -1)
    arranged[SLIP, 1:] *= -1
    return np.repeat(arranged, case.joint.sides // arranged.shape[2], axis=2)


def through_fasteners(case: Case, model: Model, state: State) -> float:
    """The tension that all the rows pass together."""
    return float(_by_connector(case, model, [state.responses[b].stress for b in model.connectors])[SLIP, 0].sum())


class Rows:
    def __init__(self, layout: RowLayout, model: Model, state: State) -> None:
        self.layout, self._model, case = layout, model, layout.case
        responses = [state.responses[block] for block in model.connectors]
        self._force = force = _by_connector(case, model, [response.stress for response in responses])
        slip = _by_connector(case, model, [response.strain for response in responses])[SLIP, 0].mean(axis=0)
        self._stress = model.by_cell(response.stress[XX] for response in state.responses.values())
        self._stations = row_stations(case, model.mesh)
        along, across = force[SLIP], force[SLIP_ACROSS:].sum(axis=0)
        first = self._holes(0, along.sum(axis=1, keepdims=True), across.sum(axis=1, keepdims=True))
        shear = bolt_check(layout.bolts, np.hypot(along, across), force[OPENING])
        self.state = RowState(along[0].sum(axis=0), slip, (first, self._holes(1, along, across)), shear)

    def _resultants(self, part: str, side: int) -> Floats:
        """N and |M| at each row: the mean and the larger of those in the columns of elements beside it."""
        model, y = self._model, self._model.integration_points[1]
        widths = np.diff(model.mesh.stations, prepend=-np.inf)
        areas = model.areas * (model.mesh.cells_of(part) & (side * y >= 0))
        area, first_moment, force, moment = (
            np.bincount(model.sections, (areas * value).sum(axis=0), len(widths))
            for value in (1.0, y, self._stress, self._stress * y)
        )
        moment -= force * first_moment / np.maximum(area, 1e-300)
        beside = np.array([self._stations, self._stations + 1])
        force, moment = (force / widths)[beside].mean(axis=0), np.abs(moment / widths)[beside].max(axis=0)
        is_half = part == "adherend1" and "symmetry" in model.mesh.boundaries
        return np.array([2 * force, 0 * moment] if is_half else [force, moment])

    def _holes(self, number: int, along: Floats, across: Floats) -> Holes:
        layout, plate = self.layout, self.layout.plates[number]
        sides = bolted_sides(layout.case, self._model.mesh) if number else (0,)
        force, moment = np.stack([self._resultants(plate.region, side) for side in sides], axis=2)
        bending = 6 * moment / plate.thickness**2 * (layout.case.failure.adherends == "faces")
        forces = PlateForces(force + along / 2, force - along / 2, along, bending, across)
        return Holes(plate, layout.bolts, forces, layout.tension_factor)

    def figures(self, tension: float) -> dict[str, Any]:
        further = {"axial_load": largest(self._force[OPENING])}
        if len(self._force) > SLIP_ACROSS:
            further["in_plane_load"] = self._force[SLIP_ACROSS, 0].sum(axis=0)
        rows = row_table(self.layout, self.state, tension, **further)
        return {"fastener_share": sum(row["share"] for row in rows), **row_figures(rows)}

    def warnings(self, tension: float, is_judged: bool) -> Iterator[str]:
        yield from range_warnings(self.layout)
        yield from load_warnings(self.state, tension)
        if not is_judged:
            return
        yield from missing_warnings(self.layout)
        for row, bolt in zip(self.layout.rows, self.layout.bolt_materials, strict=True):
            if bolt.allowables.ultimate_stress is None:
                yield f"'{row.material}' has no allowable ultimate_stress, so the bolts' tension is not checked"
        if len(self._force) > SLIP_ACROSS:
            yield "at the holes the in-plane shear counts in the bearing stress, but not in the bypass"
