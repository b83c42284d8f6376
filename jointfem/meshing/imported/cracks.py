"""Cracks along the named curves of a user's mesh."""

from dataclasses import replace

import numpy as np

from jointfem.case import MeshCase
from jointfem.errors import InputError
from jointfem.meshing.cutting import cut
from jointfem.meshing.imported.patch import Patch
from jointfem.meshing.imported.raw_mesh import place
from jointfem.meshing.mesh import Mesh, Sides, side_nodes


def _check(name: str, patch: Patch, mesh: Mesh) -> None:
    key = f"groups.{name}.crack"
    if patch.has_area or not len(patch.edges):
        raise InputError(
            f"{key}: needs a curve, and this group holds {'elements' if patch.has_area else 'lone points'}"
        )
    if patch.outer.any():
        raise InputError(
            f"{key}: needs a curve inside the body, with elements that share its nodes on both sides, and this one "
            f"is on a boundary at {place(mesh.points[patch.edges[patch.outer.argmax(), :2]])}"
        )


def cut_cracks(case: MeshCase, mesh: Mesh, groups: dict[str, Patch]) -> tuple[Mesh, dict[str, Patch]]:
    """The mesh with its cracks cut, and the groups in its new nodes."""
    names = [name for name, group in case.groups.items() if group.crack]
    if not names:
        return mesh, groups
    for name in names:
        _check(name, groups[name], mesh)
    edges = np.vstack([groups[name].edges for name in names])
    edges = edges[np.unique(np.sort(edges[:, :2]), axis=0, return_index=True)[1]]
    sides, (parted, origin) = Sides(mesh.cells), cut(mesh, edges)
    if len(parted.points) == len(mesh.points):
        raise InputError(f"groups.{names[0]}.crack: is too short to open; it needs a node between its tips")
    doubled, moved = origin[len(mesh.points) :], {}
    for name, patch in groups.items():
        group, lone = (
            case.groups[name],
            np.setdiff1d(patch.nodes, [*patch.edges.ravel(), *mesh.cells[patch.cells].ravel()]),
        )
        on_faces = np.isin(sides.find(patch.edges[:, :2]), sides.find(np.vstack([edges[:, :2], edges[:, 1::-1]]))).any()
        acts = group._given("ux", "uy", "pressure", "force")
        if acts and not patch.has_area and (on_faces or np.isin(lone, doubled).any()):
            raise InputError(
                f"groups.{name}.{acts[0]}: lies on a crack, so which of its two faces is meant is not known"
            )
        # An outer edge has a cell on its left, and an inner one on both sides.
        own_edges = side_nodes(parted.cells)[sides.find(patch.edges[:, :2])]
        nodes = [*lone, *own_edges.ravel(), *(parted.cells[patch.cells].ravel() if patch.has_area else ())]
        moved[name] = replace(patch, nodes=np.unique(nodes).astype(np.int64), edges=own_edges)
    return parted, moved
