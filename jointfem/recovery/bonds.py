"""Mid-line stresses and strains of every bond, at one load level."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from jointfem.arrays import Bools, Floats
from jointfem.bondline import Bondline
from jointfem.laws import XX, XY, YY, YZ
from jointfem.laws.isotropic import LARGEST_SHEAR
from jointfem.recovery.bond_faces import BondFaces
from jointfem.recovery.midline import Columns, end_to_end, midline_columns, yielded_share
from jointfem.recovery.nodal import NodalResults
from jointfem.recovery.peak_scatter import peak_scatter
from jointfem.recovery.points import BondSegment
from jointfem.solver import Model, State

LARGEST_SMALL_SHEAR = 0.5
_AT_STRENGTH = 0.98  # An adhesive that yields at its cohesive strength only just reaches it.
COARSE_MESH, COARSE_AT_PEAKS = 0.05, 0.01
COARSE_FOR_STRESSES = "the mesh is too coarse for the bond's stresses"
OTHER_BONDS = {1: "lower", 2: "right-hand", 3: "lower right-hand"}


def _distortion(strain: Floats) -> Floats:
    """Pressure is left out, as it chequers harmlessly in a nearly incompressible adhesive."""
    return np.array([strain[XX] - strain[YY], strain[XY], strain[YZ]])


def _resultants(model: Model, state: State, x: Floats, two_sided: bool) -> dict[str, Floats]:
    """N = integral of sigma_xx dy, and M = integral of sigma_xx (y - y_mid) dy, with y_mid the section's own middle.

    Each is the mean over a column of elements, which keeps equilibrium exactly. In a two-sided joint adherend 1 is
    taken whole and adherend 2 is its upper half.
    """
    mesh, y = model.mesh, model.integration_points[1]
    stress = model.by_cell(response.stress[XX] for response in state.responses.values())
    centres, widths = (mesh.stations[1:] + mesh.stations[:-1]) / 2, np.diff(mesh.stations)
    column = np.broadcast_to(model.sections.clip(1, len(widths)) - 1, y.shape).ravel()
    forces, moments = {}, {}
    for number in (1, 2):
        inside = mesh.cells_of(f"adherend{number}")
        areas = model.areas * (inside & (y > 0) if two_sided and number == 2 else inside)
        integrals = (
            np.bincount(column, (areas * value).ravel(), len(widths)) for value in (1.0, y, stress, stress * y)
        )
        area, first_moment, force, moment = integrals
        moment -= force * first_moment / np.maximum(area, 1e-300)
        if number == 1 and "symmetry" in mesh.boundaries:  # Only its upper half is meshed.
            force, moment = 2 * force, 0 * moment
        forces[f"force{number}"] = np.interp(x, centres, force / widths)
        moments[f"moment{number}"] = np.interp(x, centres, moment / widths)
    return {**forces, **moments}


class Bonds:
    """`columns` holds those along each segment; bond 0 is the one reported."""

    def __init__(self, nodal: NodalResults, faces: Sequence[BondFaces], two_sided: bool) -> None:
        self.nodal, self._two_sided = nodal, two_sided
        self.faces = dict(zip(nodal.points.segments, faces, strict=True))
        self.columns = {segment: midline_columns(nodal, segment, own) for segment, own in self.faces.items()}

    def _of_bond(self, bond: int) -> list[Columns]:
        return [columns for segment, columns in self.columns.items() if segment.bond == bond]

    @cached_property
    def bondline(self) -> Bondline:
        columns = end_to_end(self._of_bond(0))
        del columns["force_along_x"]
        return Bondline._of(columns | _resultants(self.nodal.model, self.nodal.state, columns["x"], self._two_sided))

    @property
    def yielded_share(self) -> float:
        return yielded_share(self._of_bond(0))

    @property
    def transferred_force(self) -> float:
        """The force along x that crosses the reported mid-line."""
        return float(sum(np.trapezoid(columns["force_along_x"], columns["x"]) for columns in self._of_bond(0)))

    def share_past_strength(self) -> float:
        """Of the reported bond's length: where its stresses would start the damage of its adhesive's cohesive law."""
        past = whole = 0.0
        for segment, columns in self.columns.items():
            law = self.nodal.model.mesh.regions[segment.region].material.fracture
            if segment.bond == 0:
                whole += float(np.ptp(columns["x"]))
            if segment.bond == 0 and law:
                shear = np.hypot(columns["shear"], columns.get("in_plane_shear", 0.0))
                ratio = np.hypot(shear / law.shear_strength, np.maximum(columns["peel"], 0.0) / law.peel_strength)
                past += float(np.trapezoid(1.0 * (ratio > _AT_STRENGTH), columns["x"]))
        return past / whole

    def _clear_of_tips(self, segment: BondSegment) -> Bools:
        mesh = self.nodal.model.mesh
        offsets = self.nodal.points.coordinates[segment.points, None] - mesh.points[[tip.node for tip in mesh.tips]]
        return (np.linalg.norm(offsets, axis=2) > self.faces[segment].thickness).all(axis=1)

    @cached_property
    def mesh_indicator(self) -> float:
        """The scatter of the adhesive's distortion about the fits that give the mid-line its values, over its peak.

        It leaves out the bond within a thickness of a crack's tip, where no mesh would do.
        """
        nodal = self.nodal
        distortion = _distortion(nodal.model.by_cell(response.strain for response in nodal.state.responses.values()))
        scatter = peak = 0.0
        for fit, segment in zip(nodal.points.fits, self.columns, strict=True):
            clear = self._clear_of_tips(segment)
            at_vertices = clear[:: nodal.points.cells.shape[1] // 3]
            scatter = max(scatter, fit.scatter(distortion).max(where=at_vertices, initial=0.0))
            peak = max(peak, np.abs(_distortion(nodal.strain[:, segment.points[clear]])).max(initial=0.0))
        return float(scatter / peak) if peak > 1e-12 else 0.0

    @cached_property
    def mesh_figures(self) -> dict[str, float]:
        """For the summary."""
        figures = {"mesh_indicator": self.mesh_indicator}
        if self.nodal.model.mesh.for_peaks:
            figures["peak_scatter"] = peak_scatter(self.nodal, self.columns)
        return figures

    def _mesh_warnings(self) -> Iterator[str]:
        if self.nodal.points.cells.shape[1] == 3:
            # Their error comes from adherends that are too stiff in bending, which the indicator cannot see.
            yield (
                "3-node triangles are too stiff in bending and in plastic flow, so this mesh may be too coarse by far "
                "more than its indicator shows; use mesh.order = 2, or measure the error with `jointfem converge`"
            )
            return
        name, value, limit = "indicator", self.mesh_indicator, COARSE_MESH
        if "peak_scatter" in self.mesh_figures:
            name, value, limit = "scatter at the peaks", self.mesh_figures["peak_scatter"], COARSE_AT_PEAKS
        if value > limit:
            yield (
                f"{COARSE_FOR_STRESSES} ({name} {value:.1%}, wanted under {limit:.0%}); raise mesh.refinement, or use "
                "`jointfem converge`"
            )

    def warnings(self, stress_unit: str) -> Iterator[str]:
        means = [values for own in self.columns.values() for name, values in own.items() if name.startswith("mean_")]
        strain = max(np.abs(values).max() for values in means)
        limit = LARGEST_SHEAR if self.nodal.large_rotation else LARGEST_SMALL_SHEAR
        if strain > limit:
            model = "the model" if self.nodal.large_rotation else "a small-strain model"
            yield f"the adhesive's strain is {strain:.3g}, beyond the {limit:g} that {model} can represent"
        yield from self._mesh_warnings()
        reported = self.bondline
        if self.nodal.model.mesh.tips:  # The peaks are then those of the mesh, and the release rates are compared.
            return
        others = {name: Bondline._of(end_to_end(own)) for n, name in OTHER_BONDS.items() if (own := self._of_bond(n))}
        for name, other in others.items():
            excess = max(other.peak_shear - reported.peak_shear, other.peak_peel - reported.peak_peel)
            if excess > 0.03 * max(reported.peak_shear, reported.peak_peel):
                yield (
                    f"the {name} bond is more highly stressed than the one reported: its peak shear is "
                    f"{other.peak_shear:.4g} and its peak peel {other.peak_peel:.4g} {stress_unit}"
                )
