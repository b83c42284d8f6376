"""The metals' and plies' state for the criteria, fitted by a straight line through each layer's thickness.

The fit is an integral over the layer and a window along x, so it converges beside a singular corner. It keeps the
stretching and the bending, and drops the corner's own peak.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from jointfem.arrays import Bools, Floats
from jointfem.case import Case, Isotropic, Ply
from jointfem.failure import FIRST_YIELD, METAL, PLY, LocatedProfile, MetalState, judge, judge_ply
from jointfem.laws import to_ply_axes, yield_point
from jointfem.laws.isotropic import VonMises, consistent_history
from jointfem.laws.ply import ply_compliance
from jointfem.recovery.bonds import Bonds
from jointfem.recovery.nodal import flow_histories
from jointfem.solver import Model, State

_SUPPORTS_REACH = 2.0  # In thicknesses.
_IN_PLANE = [0, 1, 3]  # 11 22 12
_Judged = tuple[str, Floats, float]


class _Fit(NamedTuple):
    """A straight line through each layer: its `mean`, and the `bending` that a face adds to it."""

    mean: Floats
    bending: Floats
    present: Bools

    def middle(self, layer: int) -> Floats:
        return self.mean[:, layer, self.present[layer]]

    def faces(self, layer: int) -> Floats:
        """The lower face's stations, and then the upper's."""
        bending = self.bending[:, layer, self.present[layer]]
        return np.hstack([self.middle(layer) - bending, self.middle(layer) + bending])


class AdherendCriteria:
    """Set up once for a mesh. A layer is one region on one side of the joint; arrays are (..., layer, station)."""

    def __init__(self, case: Case, model: Model, window: float) -> None:
        self._case, self._model = case, model
        self._net_section = case.failure.adherends == "net-section"
        self._x = x = model.mesh.stations
        # A support holds its face against thinning, which is no real grip's way, and stresses the plies across.
        margin = min(_SUPPORTS_REACH * max(case._thicknesses), min(case.joint.free_lengths) / 2)
        self._clear_of_supports = (x > x[0] + margin) & (x < x[-1] - margin)
        y = model.integration_points[1]
        lower = (y.mean(axis=0) < 0) & (case.joint.sides == 2)
        keys, layer = np.unique(2 * model.mesh.region + lower, return_inverse=True)
        self._layers = [(int(key) // 2, -1 if key % 2 else 1) for key in keys]  # Region and side.
        self._bins = np.broadcast_to(layer * len(x) + model.sections.clip(1, len(x) - 1), y.shape).ravel()
        self._window_ends = [np.interp(x + half, x, np.arange(len(x))) for half in (-window / 2, window / 2)]
        filled = self._by_column(np.ones_like(y)) > 0
        self._present = filled | np.roll(filled, -1, axis=1)
        self._area = np.where(self._present, self._integral(np.ones_like(y)), np.inf)
        datum = np.bincount(layer, y.mean(axis=0)) / np.bincount(layer)
        self._height = y - datum[layer]
        self._centroid = self._integral(self._height) / self._area
        self._middle = datum[:, None] + self._centroid
        variance = np.maximum(self._integral(self._height**2) / self._area - self._centroid**2, 0.0)
        self._half_thickness = np.sqrt(3 * variance)  # That of a rectangle with this variance.
        # Where a layer runs out to a feather edge, the fit would read the corner after all.
        thinnest = np.minimum(self._half_thickness.max(axis=1, keepdims=True), case.adhesive.thickness / 2) / 2
        self._judged = self._present & (self._half_thickness >= thinnest)

    def _by_column(self, values: Floats) -> Floats:
        sums = np.bincount(self._bins, (self._model.areas * values).ravel(), len(self._layers) * len(self._x))
        return sums.reshape(len(self._layers), -1).astype(float)

    def _integral(self, values: Floats) -> Floats:
        """Over each layer, within the window about each station."""
        running = np.cumsum(self._by_column(values), axis=1)
        at_ends = []
        for end in self._window_ends:
            left = np.minimum(end.astype(int), len(self._x) - 2)
            at_ends.append(running[:, left] + (end - left) * (running[:, left + 1] - running[:, left]))
        return at_ends[1] - at_ends[0]

    def _means(self, components: Floats) -> Floats:
        return np.array([self._integral(values) for values in components]) / self._area

    def _adherend_mean(self, means: Floats, layer: int) -> Floats:
        """Over all the layers of this one's adherend, on its side."""
        regions, (number, side) = self._model.mesh.regions, self._layers[layer]
        same = np.array([regions[n].part == regions[number].part and s == side for n, s in self._layers])
        areas = np.where(self._present & same[:, None], self._area, 0.0)
        return (means * areas).sum(axis=1) / np.maximum(areas.sum(axis=0), 1e-300)

    def _fit(self, by_block: Iterable[Floats]) -> _Fit:
        """On the faces of a layer of half-thickness h, the fitted value is its mean -+ 3 mean(value y) / h."""
        values, half = self._model.by_cell(by_block), self._half_thickness
        mean = self._means(values)
        moment = self._means(values * self._height) - mean * self._centroid
        bending = np.divide(3 * moment, half, out=np.zeros_like(moment), where=half > 1e-6 * half.max())
        return _Fit(mean, bending, self._judged)

    def _in_ply_axes(self, layer: int, strain: _Fit, stress: _Fit, thermal: Floats) -> tuple[Floats, Floats, Bools]:
        """A ply's strain and stress as they are judged, and where its stress counts."""
        number, _ = self._layers[layer]
        region, to_ply = self._model.mesh.regions[number], to_ply_axes(self._model.mesh.regions[number].angle)
        assert isinstance(region.material, Ply)
        if self._net_section:  # The plies share their total strain, and not their mechanical one.
            shared = self._adherend_mean(strain.mean + thermal, layer) - thermal[:, layer]
            ply_strain: Floats = to_ply @ shared[:, self._judged[layer]]
            ply_stress = np.linalg.solve(to_ply.T, stress.middle(layer))
            from_bending = (to_ply @ strain.middle(layer) - ply_strain)[_IN_PLANE]
            ply_stress[_IN_PLANE] -= np.linalg.solve(
                ply_compliance(region.material)[np.ix_(_IN_PLANE, _IN_PLANE)], from_bending
            )
        else:
            ply_strain, ply_stress = to_ply @ strain.faces(layer), np.linalg.solve(to_ply.T, stress.faces(layer))
        return ply_strain, ply_stress, np.resize(self._clear_of_supports[self._judged[layer]], ply_stress.shape[1])

    def _judge_ply(self, layer: int, strain: _Fit, stress: _Fit, thermal: Floats) -> Iterator[_Judged]:
        region = self._model.mesh.regions[self._layers[layer][0]]
        ply_strain, ply_stress, counts = self._in_ply_axes(layer, strain, stress, thermal)
        strains: Iterator[_Judged] = judge(PLY, region.material, ply_strain)
        yield from strains
        yield from judge_ply(self._case, region.material_name, counts * ply_stress)

    def _judge_metal(self, layer: int, strain: _Fit, stress: _Fit, history: _Fit | None) -> Iterator[_Judged]:
        number, _ = self._layers[layer]
        material, law, faces = self._model.mesh.regions[number].material, self._model.laws[number], strain.faces(layer)
        assert isinstance(material, Isotropic)
        kept = consistent_history(history.faces(layer)) if history and law.flows else None
        face_stress = None if self._net_section else law.respond(faces, kept).stress
        yield from judge(METAL, material, MetalState(face_stress, stress.middle(layer)))
        if isinstance(law, VonMises) and not law.linear:
            yield FIRST_YIELD, law.curve_strain(faces), yield_point(material)[0]

    def _fits(self, state: State) -> tuple[_Fit, _Fit, Floats]:
        """Of the mechanical strain and of the stress, and each layer's free thermal strain."""
        strain = self._fit(response.strain for response in state.responses.values())
        stress = self._fit(response.stress for response in state.responses.values())
        expansion = np.transpose([self._model.laws[number].expansion for number, _ in self._layers])[..., None]
        return strain, stress, state.level.thermal * self._model.temperature_change * expansion

    def ply_stresses(self, state: State) -> dict[int, Floats]:
        """By region, on both sides of the joint together."""
        fits, found = self._fits(state), defaultdict[int, list[Floats]](list)
        for layer, (number, _) in enumerate(self._layers):
            if isinstance(self._model.mesh.regions[number].material, Ply):
                _, stress, counts = self._in_ply_axes(layer, *fits)
                found[number] += [stress[:, counts]] if counts.any() else []
        return {number: np.hstack(parts) for number, parts in found.items() if parts}

    def profiles(self, bonds: Bonds) -> Iterator[LocatedProfile]:
        model, state = self._model, bonds.nodal.state
        strain, stress, thermal = self._fits(state)
        history = self._fit(flow_histories(model, state)) if model.flows else None
        for layer, (number, side) in enumerate(self._layers):
            region, here = model.mesh.regions[number], self._judged[layer]
            if region.part == "adhesive":
                continue
            if isinstance(region.material, Ply):
                judged = self._judge_ply(layer, strain, stress, thermal)
            else:
                judged = self._judge_metal(layer, strain, stress, history)
            for mode, measure, allowable in judged:
                by_face = measure.reshape(-1, here.sum())  # One row for a section's mean, or one for each face.
                worse_face = 2 * by_face.argmax(axis=0) - 1 if len(by_face) == 2 else 0
                y = self._middle[layer, here] + worse_face * self._half_thickness[layer, here]
                yield LocatedProfile(mode, self._x[here], by_face.max(axis=0), allowable, y, number, side)
