"""A group's name to its triangles, edges and nodes."""

from dataclasses import dataclass

import numpy as np

from jointfem.arrays import Ints
from jointfem.errors import InputError, suggest
from jointfem.meshing.imported.body import Body
from jointfem.meshing.imported.listing import BadMesh, joined

_EXTREMES = {"xmin": (0, np.min), "xmax": (0, np.max), "ymin": (1, np.min), "ymax": (1, np.max)}
_MOST_LISTED = 40


@dataclass(frozen=True, eq=False)
class Selection:
    """Numbers in the body's `cells`, `edges` and `points`. `nodes` are those that a support holds."""

    cells: Ints
    edges: Ints
    nodes: Ints


def group_names(body: Body) -> list[str]:
    """The file's groups, and then those that every mesh has."""
    return list(dict.fromkeys([*body.listing.groups, "all", "boundary", *_EXTREMES]))


def listed(names: list[str]) -> str:
    return ", ".join(name[:80] for name in names[:_MOST_LISTED]) + ", ..." * (len(names) > _MOST_LISTED)


def _spelling(body: Body, name: str) -> str:
    names = group_names(body)
    # A deck ignores letter case. The file's own group comes before a built-in one.
    alike = [other for other in body.listing.groups if other.lower() == name.lower()]
    if name not in alike and len(alike) == 1:
        return alike[0]
    if name not in names:
        hint = suggest(name, names).partition("Allowed")[0]
        raise InputError(f"groups.{name}: the mesh has no such group; {hint}It has: {listed(names)}")
    return name


def _edges_among(body: Body, nodes: Ints) -> Ints:
    """The edges that a set of nodes stands for: not those that cut across a corner of the boundary."""
    inside = np.isin(body.edges if body.had_middles else body.edges[:, :2], nodes).all(axis=1)
    rim = np.isin(body.edges[:, :2], body.edges[inside & body.outer]).all(axis=1)
    return np.flatnonzero(inside & (body.outer | ~rim))


def _on_lines(body: Body, name: str, lines: Ints) -> Ints:
    lines = body.rows(lines).reshape(-1, 3)
    # Programs differ on where a line lists its middle node.
    middle = ~np.isin(lines, body.cells[:, :3])
    edges = body.edges_between(np.take_along_axis(lines, np.argsort(middle, axis=1, kind="stable")[:, :2], axis=1))
    if (edges < 0).any():
        raise BadMesh(f"has lines in '{name}' that are not sides of its triangles; embed the curve in the surface")
    return edges


def select(body: Body, name: str) -> Selection:
    name, none = _spelling(body, name), joined([])
    cells = edges = nodes = none
    if name in body.listing.groups:
        members = body.listing.groups[name]
        cells, nodes = np.unique(body.cell_of[joined(members.triangles)]), body.rows(joined(members.nodes))
        # Abaqus/CAE gives a set on an edge both its nodes and the elements beside them. Then the nodes are meant.
        whole = cells[np.isin(body.cells[cells, :3], nodes).all(axis=1)] if len(nodes) else cells
        edges = np.union1d(_on_lines(body, name, joined(members.lines)), _edges_among(body, nodes))
        nodes = np.append(nodes, body.rows(joined(members.points)))
        if not np.isin(nodes, body.rows(np.vstack(body.listing.triangles))).all():
            raise BadMesh(f"has a node in '{name}' that belongs to no triangle; embed the point in the surface")
        if len(whole) == len(cells) and (members.nodes or not len(edges) + len(nodes)):
            nodes = np.append(nodes, body.cells[cells])
    elif name == "all":
        cells, nodes = np.arange(len(body.cells)), body.used
    elif name == "boundary":
        edges = np.flatnonzero(body.outer)
    else:
        axis, extreme = _EXTREMES[name]
        along = body.points[body.used, axis]
        nodes = body.used[np.abs(along - extreme(along)) <= 1e-6 * np.ptp(along)]
        edges = _edges_among(body, nodes)
    return Selection(cells, edges, np.intersect1d(np.append(nodes, body.edges[edges]), body.used))
