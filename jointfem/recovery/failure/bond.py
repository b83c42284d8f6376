"""The adhesive's state for the criteria, on the mid-line of every bond."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from jointfem import failure
from jointfem.arrays import Bools, Floats
from jointfem.case import Case, Isotropic, Ply
from jointfem.geometry.polygons import distance_to_segments
from jointfem.laws import equivalent_shear_strain, shear_curve, yield_point
from jointfem.laws.isotropic import VonMises
from jointfem.meshing.mesh import Mesh, edges_of
from jointfem.recovery.bonds import Bonds
from jointfem.recovery.failure.risers import clear_of_risers
from jointfem.recovery.midline import mean_distortion
from jointfem.recovery.points import BondSegment, RecoveryPoints

ON_PLATEAU = 0.998
"""A bond is wholly on its plateau once its mean equivalent stress is this share of it."""
SLIDING = 0.99
"""It slides once its mean shear is also this share. Short of that its yield is contained, and it can carry more."""


@dataclass(frozen=True, eq=False)
class _JudgedSegment:
    """The part of a segment that counts. `plies` says which x face each ply, by its region."""

    segment: BondSegment
    adhesive: Isotropic
    side: int
    x: Floats
    y: Floats
    plies: dict[int, Bools]

    def profile(self, mode: str, values: Floats, allowable: float, ply: int | None = None) -> failure.LocatedProfile:
        region, here = (self.segment.region, slice(None)) if ply is None else (ply, self.plies[ply])
        return failure.LocatedProfile(mode, self.x[here], values[here], allowable, self.y[here], region, self.side)


def _bonded_ply_edges(mesh: Mesh) -> dict[int, Floats]:
    """For each ply that touches the adhesive, the ends of the edges that they share."""
    edges, sides = edges_of(mesh.cells)
    bonded = np.zeros(len(edges), dtype=bool)
    bonded[sides[mesh.cells_of("adhesive")]] = True
    plies = {n: sides[mesh.region == n] for n, region in enumerate(mesh.regions) if isinstance(region.material, Ply)}
    return {number: mesh.points[edges[own[bonded[own]]]] for number, own in plies.items() if bonded[own].any()}


def _has_limited_ductility(adhesive: Isotropic) -> bool:
    return bool(adhesive.fracture or adhesive.allowables._given("shear_strain", "strain_energy"))


def _bond_state(bonds: Bonds, part: _JudgedSegment) -> failure.BondState:
    columns, at = bonds.columns[part.segment], part.segment.points
    swelling = bonds.nodal.plastic_strain[:3, at].sum(axis=0)
    dilatation = bonds.nodal.strain[:3, at].sum(axis=0) - swelling
    return failure.BondState(
        stress=bonds.nodal.stress[:, at],
        shear=np.hypot(columns["shear"], columns.get("in_plane_shear", 0.0)),
        peel=columns["peel"],
        shear_strain=np.hypot(columns["mean_shear_strain"], columns.get("mean_in_plane_shear_strain", 0.0)),
        curve=shear_curve(part.adhesive),
        distortion=mean_distortion(columns),
        elastic_energy=part.adhesive._bulk_modulus * dilatation * (dilatation / 2 + swelling),
    )


class BondCriteria:
    """Set up once for a mesh; `profiles` then judges any state on it."""

    def __init__(self, case: Case, points: RecoveryPoints, window: float) -> None:
        self._case, self._window, self._regions = case, window, points.model.mesh.regions
        self._parts = []
        ply_edges = _bonded_ply_edges(points.model.mesh)
        for segment in points.segments:
            whole_x, whole_y = points.coordinates[segment.points].T
            low, high = clear_of_risers(case, whole_x[0], whole_x[-1])
            if high <= low:
                continue
            x = np.concatenate([[low], whole_x[(whole_x > low) & (whole_x < high)], [high]])
            y = np.interp(x, whole_x, whole_y)
            reach = 0.51 * case.adhesive.thickness
            facing = {n: distance_to_segments(np.column_stack([x, y]), ends) < reach for n, ends in ply_edges.items()}
            plies = {number: here for number, here in facing.items() if here.any()}
            adhesive = case._adhesive(self._regions[segment.region].material_name)
            side = -1 if case.joint.sides == 2 and y.mean() < 0 else 1
            self._parts.append(_JudgedSegment(segment, adhesive, side, x, y, plies))

    def profiles(self, bonds: Bonds) -> Iterator[failure.LocatedProfile]:
        for part in self._parts:
            yield from self._along_segment(bonds, part)
        if self._case.joint.is_doubler:  # Its bond carries no net shear.
            return
        for bond in sorted({part.segment.bond for part in self._parts}):
            parts = [part for part in self._parts if part.segment.bond == bond]
            for mean, allowable in self._whole_bond(bonds, parts):
                yield from (part.profile(failure.BOND_YIELD, np.full(len(part.x), mean), allowable) for part in parts)

    def _along_segment(self, bonds: Bonds, part: _JudgedSegment) -> Iterator[failure.LocatedProfile]:
        def averaged(values: Floats) -> Floats:
            values = np.interp(part.x, bonds.columns[part.segment]["x"], values)
            return failure.running_mean(part.x, values, self._window, (part.x[0], part.x[-1]))

        if np.isfinite(yield_strain := yield_point(part.adhesive)[0]):
            law = bonds.nodal.model.laws[part.segment.region]
            assert isinstance(law, VonMises)
            strain = law.curve_strain(bonds.nodal.strain[:, part.segment.points])
            yield part.profile(failure.FIRST_YIELD, averaged(strain), yield_strain)
        state = _bond_state(bonds, part)
        for mode, measure, allowable in failure.judge(failure.ADHESIVE, part.adhesive, state):
            yield part.profile(mode, averaged(measure), allowable)
        columns = bonds.columns[part.segment]
        for ply in part.plies:
            region = self._regions[ply]
            stress = failure.stress_from_bond(
                region.angle, columns["peel"], columns["shear"], columns.get("in_plane_shear", 0.0)
            )
            judged = list(failure.judge(failure.INTERLAMINAR, region.material, state))
            judged += failure.judge_ply(self._case, region.material_name, stress, failure.THROUGH_THICKNESS)
            for mode, measure, allowable in judged:
                yield part.profile(mode, averaged(measure), allowable, ply)

    def _whole_bond(self, bonds: Bonds, parts: list[_JudgedSegment]) -> Iterator[tuple[float, float]]:
        """One bond's mean shear with its mean strength, and how near it is to sliding on its plateau.

        Yield alone is no mechanism: the adherends hold in a film that has yielded by shrinkage, or under peel.
        """
        lengths = np.array([bonds.faces[part.segment].span for part in parts])
        bonded = [(part.adhesive, length) for part, length in zip(parts, lengths, strict=True)]
        if np.isfinite(allowable := failure.allowable_bond_load(bonded)):
            segments = [bonds.columns[part.segment] for part in parts]
            shears = [name for name in ("shear", "in_plane_shear") if name in segments[0]]
            force = np.array(
                [sum(np.trapezoid(columns[name], columns["x"]) for columns in segments) for name in shears]
            )
            yield float(np.linalg.norm(force) / lengths.sum()), allowable / lengths.sum()
        # Fasteners take over from a bond that slides, which then lasts as long as its ductility does.
        slides_on = self._case.fasteners and all(_has_limited_ductility(part.adhesive) for part in parts)
        if np.isfinite(plastic := failure.plastic_bond_load(bonded)) and not slides_on:
            stress, shear, in_plane = np.average([self._inner_means(bonds, part) for part in parts], 0, lengths)
            plateau = plastic / lengths.sum()
            both = (stress, ON_PLATEAU * plateau), (math.hypot(shear, in_plane), SLIDING * plateau)
            yield min(both, key=lambda pair: pair[0] / pair[1])

    def _inner_means(self, bonds: Bonds, part: _JudgedSegment) -> list[float]:
        """Of the equivalent shear stress, the shear and the in-plane shear.

        They leave out the free ends, which carry no shear and may never yield.
        """
        columns = bonds.columns[part.segment]
        strain = equivalent_shear_strain(bonds.nodal.strain[:, part.segment.points])
        stress = shear_curve(part.adhesive).moduli(strain)[0] * strain
        margin = min(self._case.adhesive.thickness, np.ptp(part.x) / 4)
        x = np.clip(part.x, part.x[0] + margin, part.x[-1] - margin)
        rows = stress, columns["shear"], columns.get("in_plane_shear", 0 * stress)
        return [float(np.trapezoid(np.interp(x, columns["x"], row), x) / np.ptp(x)) for row in rows]
