"""The finite-element analysis of a joint."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from jointfem.analysis.finite_element import FiniteElementAnalysis, Reading
from jointfem.analysis.joint_model import PULL, joint_model, share_modelled
from jointfem.analysis.solution import datasheet_figures
from jointfem.bolted.layout import RowLayout
from jointfem.bondline import Bondline
from jointfem.case import Case, Ply
from jointfem.case.unit_warnings import unit_warnings
from jointfem.fields import Fields
from jointfem.geometry.joint import blunt_ends
from jointfem.meshing.generate import mesh_joint
from jointfem.meshing.mesh import Mesh
from jointfem.recovery.bond_faces import BondFaces
from jointfem.recovery.bonds import OTHER_BONDS, Bonds
from jointfem.recovery.failure.adherends import AdherendCriteria
from jointfem.recovery.failure.bond import BondCriteria
from jointfem.recovery.failure.indices import FailureIndices
from jointfem.recovery.fasteners import Rows, through_fasteners
from jointfem.solver import State

_LONG_PROCESS_ZONE = 0.5


class JointAnalysis(FiniteElementAnalysis):
    subject = "joint"
    case: Case

    def __init__(self, case: Case, mesh: Mesh | None = None) -> None:
        load = case.load
        forces = load.tension, load.moment, load.transverse_force, load.in_plane_shear
        super().__init__(case, joint_model(case, mesh or mesh_joint(case)), load.extension is not None or any(forces))

    @cached_property
    def faces(self) -> list[BondFaces]:
        return [BondFaces(self.points, segment, self.case.adhesive.thickness) for segment in self.points.segments]

    @property
    def _window(self) -> float:
        return self.case.failure.averaging_length or self.case.adhesive.thickness

    @cached_property
    def adherends(self) -> AdherendCriteria:
        return AdherendCriteria(self.case, self.model, self._window)

    @cached_property
    def criteria(self) -> list[BondCriteria | AdherendCriteria]:
        if not any(value for region in self.model.mesh.regions for _, value in region.material.allowables):
            return []
        return [BondCriteria(self.case, self.points, self._window), self.adherends]

    @property
    def has_criteria(self) -> bool:
        return bool(self.criteria or self.row_layout)

    @cached_property
    def row_layout(self) -> RowLayout | None:
        return RowLayout(self.case) if self.case.fasteners else None

    def read(self, state: State) -> "JointReading":
        return JointReading(self, state)

    def extension(self, state: State) -> float:
        return self.path.motion(state, PULL)[0]

    def tension(self, state: State) -> float:
        if PULL in state.level.prescribed:
            return self.path.motion(state, PULL)[1] / share_modelled(self.model.mesh)
        return state.level.load * (self.case.load.tension or 0.0) + 0.0

    def ends(self, state: State) -> dict[str, float]:
        """With fasteners, also the tension that takes each path."""
        ends = {"tension": self.tension(state), "extension": self.extension(state)}
        if self.case.fasteners:
            ends["through_fasteners"] = through_fasteners(self.case, self.model, state)
            ends["through_bond"] = ends["tension"] - ends["through_fasteners"]
        return ends

    def _prescribed(self, multiple: float | None) -> dict[int, float]:
        """The end is free during the cure, and is then taken from there to the extension."""
        extension = self.case.load.extension
        return {} if extension is None or multiple is None else {PULL: multiple * extension}

    def input_warnings(self) -> list[str]:
        return unit_warnings(self.case)

    @property
    def compressed(self) -> bool:
        return self.case.load._compresses

    def _fewest_steps(self) -> int:
        """Yielded material may unload as a compressed joint bows, which one long step would not show."""
        return 4 if self.compressed and self.case.analysis.large_rotation and self.model.yields else 1

    def _sequence_figures(self, states: list[State]) -> dict[str, Any]:
        load = self.case.load
        if not (load.sequence and self._has_loads):
            return {}
        # What is left of the strains is no measure for the mesh; the highest load is.
        figures = dict(self.read(max(states, key=lambda state: abs(state.level.load))).bonds.mesh_figures)
        if load.sequence[-1] == 0 and load.extension is None:
            cured = self.extension(states[0]) if load.temperature_change else 0.0
            figures["permanent_set"] = self.extension(states[-1]) - cured
        return figures

    def _last_stable(self, state: State, shares: str) -> tuple[str, float]:
        tension, unit = self.tension(state), self.case._unit_system.line_load
        return f"load that converged was a tension of {tension:.4g} {unit}, {shares}", tension


class JointReading(Reading):
    analysis: JointAnalysis

    def __init__(self, analysis: JointAnalysis, state: State) -> None:
        super().__init__(analysis, state)
        self.tension, self.extension = analysis.tension(state), analysis.extension(state)
        self.bonds = Bonds(self.nodal, analysis.faces, two_sided=analysis.case.joint.sides == 2)
        self.rows = Rows(analysis.row_layout, analysis.model, state) if analysis.row_layout else None
        self.indices = FailureIndices(analysis.case, analysis.criteria, self.bonds, self.rows)

    @property
    def bondline(self) -> Bondline:
        return self.bonds.bondline

    def fields(self) -> Fields:
        return self.nodal.fields(**self.indices.point_data())

    def figures(self) -> dict[str, Any]:
        case = self.analysis.case
        return {
            **self.analysis.ends(self.state),
            **datasheet_figures(case, self.tension, self.state.level.load * case.load.in_plane_shear),
            "yielded_share": self.bonds.yielded_share,
            "equilibrium_error": self._equilibrium_error(),
            "midline_force": self.bonds.transferred_force * self.analysis.case.joint.sides,
            **self.bonds.mesh_figures,
            "margins": self.indices.margins(),
            **self.tables(),
        }

    def tables(self) -> dict[str, Any]:
        """Of any plies and any fasteners."""
        tables = self.rows.figures(self.tension) if self.rows else {}
        if any(isinstance(region.material, Ply) for region in self.analysis.model.mesh.regions):
            tables["plies"] = self.indices.plies(self.analysis.adherends)
        return tables

    def fastener_warnings(self) -> Iterator[str]:
        if self.rows:
            yield from self.rows.warnings(self.tension, is_judged=bool(self.indices.by_mode))

    def history_row(self) -> dict[str, float]:
        ends = self.analysis.ends(self.state)
        peaks = {"peak_shear": self.bondline.peak_shear, "peak_peel": self.bondline.peak_peel}
        return super().history_row() | ends | peaks | {"yielded_share": self.bonds.yielded_share}

    def _equilibrium_error(self) -> float:
        """How far the left support's reaction is from the load, or the nodes from balance, whichever is worse."""
        residual, model = self.analysis.path.assembly.relative_residual(self.state), self.analysis.model
        if not self.tension:
            return residual
        forces = self.state.forces[:-1].reshape(model.held.shape)
        reaction = forces[np.unique(model.mesh.boundaries["left"]), 0].sum()
        imbalance = abs(reaction + share_modelled(model.mesh) * self.tension)
        return max(residual, float(imbalance / (np.abs(forces[model.held]).sum() / 2)))

    def _crack_warnings(self) -> Iterator[str]:
        case = self.analysis.case
        if not case.adhesive.cracks:
            return
        for x in blunt_ends(case):
            yield (
                f"the crack's end at x = {x:.4g} meets a disbond or an empty riser, so it has no tip and no G; "
                "lengthen it past the gap, as `jointfem crack` does"
            )
        if (share := self.bonds.share_past_strength()) > _LONG_PROCESS_ZONE:
            yield (
                f"{share:.0%} of the bond is at or past its cohesive strength, so G alone may overrate it; "
                "`jointfem strength` counts both"
            )
        worst = max(self.releases, key=lambda release: release.G, default=None)
        reported = max((release.G for release in self.releases if release.domain.tip.bond == 0), default=0.0)
        if worst and 1.03 * reported < worst.G:
            yield (
                f"a crack in the {OTHER_BONDS[worst.domain.tip.bond]} bond releases more than those reported: G = "
                f"{worst.G:.4g} {self.analysis.case._unit_system.line_load} at x = {worst.domain.centre[0]:.4g}"
            )

    def failures(self) -> Iterator[str]:
        yield from super().failures()
        if share := self.bonds.share_past_strength():
            yield (
                f"{max(share, 0.01):.0%} of the bond is at its cohesive strength and may have cracked, which a run "
                "does not check; `jointfem strength` does"
            )
        for mode, worst in self.indices.margins().items():
            if worst["index"] > 1:
                yield f"{mode} is past its allowable, with an index of {worst['index']:.3g} at x = {worst['x']:.4g}"

    def warnings(self) -> Iterator[str]:
        units = self.analysis.case._unit_system

        def load_at(share: float) -> str:
            return "" if self.state.level.prescribed else f" ({share * self.tension:.3g} {units.line_load})"

        yield from self.analysis.input_warnings()
        if not (self.state.unknowns.any() or self.state.level.earlier_force):
            yield "the joint is not loaded; set load.tension"
        elif self.tension < 0:
            yield from self.analysis.buckling_warning(self.state, load_at)
        yield from self.bonds.warnings(units.stress)
        yield from self._crack_warnings()
        yield from super().warnings()
        yield from self.indices.warnings()
        yield from self.fastener_warnings()
