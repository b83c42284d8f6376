"""The supports and loads of a case with its own mesh, put on that mesh's groups."""

from collections.abc import Iterator

import numpy as np

from jointfem.arrays import Bools, Floats
from jointfem.case import MeshCase
from jointfem.case.unit_warnings import material_warnings, temperature_warnings
from jointfem.errors import InputError
from jointfem.meshing.imported.assignment import ImportedMesh
from jointfem.meshing.imported.patch import Patch
from jointfem.meshing.imported.raw_mesh import place
from jointfem.meshing.mesh import pieces_of
from jointfem.solver import Model, Motion
from jointfem.solver.edge_loads import pressure_forces, traction_shares


def input_warnings(case: MeshCase, imported: ImportedMesh) -> Iterator[str]:
    names = [region.material_name for region in imported.mesh.regions]
    yield from imported.warnings
    for name in dict.fromkeys(names):
        yield from material_warnings(case, name)
    yield from temperature_warnings(case, names, case.load)


def _is_all_edges(patch: Patch) -> bool:
    return not patch.has_area and bool(np.isin(patch.nodes, patch.edges).all())


def node_shares(points: Floats, patch: Patch) -> Floats:
    """Each node's part in a mean over the group: by length if the group is all edges, and otherwise evenly."""
    if _is_all_edges(patch):
        return traction_shares(points, patch.edges)
    return np.bincount(patch.nodes, minlength=len(points)) / len(patch.nodes)


def _forces(case: MeshCase, imported: ImportedMesh) -> Floats:
    points = imported.mesh.points
    force = np.zeros_like(points)
    for name, group in case.groups.items():
        patch = imported.groups[name]
        all_edges = _is_all_edges(patch)
        if group.pressure is not None:
            if not (all_edges and patch.outer.all()):
                fault = "has edges inside the body" if all_edges else "holds elements or lone points"
                raise InputError(f"groups.{name}.pressure: needs edges on the mesh's boundary, and this group {fault}")
            force += group.pressure * pressure_forces(points, patch.edges)
        if group.force is not None:
            if patch.has_area or (len(patch.edges) and not all_edges):
                held = "elements" if patch.has_area else "both"
                raise InputError(f"groups.{name}.force: needs either edges or lone points, and this group holds {held}")
            force += np.outer(node_shares(points, patch), group.force)
    return force


def _displacements(case: MeshCase, imported: ImportedMesh) -> Floats:
    """NaN where a node is free."""
    points = imported.mesh.points
    given = np.full(points.shape, np.nan)
    for name, group in case.groups.items():
        nodes = imported.groups[name].nodes
        for axis, value in enumerate((group.ux, group.uy)):
            if value is None:
                continue
            clash = nodes[np.abs(given[nodes, axis] - value) > 0]
            if len(clash):
                raise InputError(
                    f"groups.{name}.u{'xy'[axis]} = {value:g}: an earlier group gives {given[clash[0], axis]:g} to "
                    f"the node that they share at {place(points[clash[0]])}"
                )
            given[nodes, axis] = value
    return given


def _rigid_motion(points: Floats, held: Bools) -> str | None:
    """The rigid motion that these supports leave to one piece."""
    for axis in (0, 1):
        if not held[:, axis].any():
            return f"slide along {'xy'[axis]}; give u{'xy'[axis]} on one of its groups"
    lever = max(np.ptp(points[held[:, 0], 1]), np.ptp(points[held[:, 1], 0]))
    if lever < 1e-6 * np.ptp(points, axis=0).max():
        return "turn; give ux at two different y, or uy at two different x"
    return None


def _refuse_if_loose(imported: ImportedMesh, held: Bools) -> None:
    """Rounding may let a singular matrix be factored, so this cannot be left to the solver."""
    mesh = imported.mesh
    piece = pieces_of(mesh.cells)
    count = piece.max() + 1
    for cells in np.split(np.argsort(piece), np.cumsum(np.bincount(piece))[:-1]):
        nodes = np.unique(mesh.cells[cells])
        if freedom := _rigid_motion(mesh.points[nodes], held[nodes]):
            if count == 1:
                raise InputError(f"groups: the body is free to {freedom}")
            fault = f"the mesh is in {count} pieces, and that around {place(mesh.points[nodes])} is free to {freedom}"
            if imported.seam:
                fault += f". Elements touch without sharing nodes at {imported.seam}; merge or *TIE those nodes"
            raise InputError(f"groups: {fault}")


def own_mesh_model(case: MeshCase, imported: ImportedMesh) -> Model:
    """If any given displacement is not zero, they make up the model's one motion, which is 1 at the full load."""
    force = _forces(case, imported)
    given = _displacements(case, imported)
    held, moved = ~np.isnan(given), np.nan_to_num(given)
    _refuse_if_loose(imported, held)
    motions = (Motion(moved),) if moved.any() else ()
    return Model(imported.mesh, case.analysis, held, force, motions, case.load.temperature_change)
