"""Cutting a mesh along some of its edges, and pairing the two faces of a cut or of a layer."""

from dataclasses import replace

import numpy as np

from jointfem.arrays import Floats, Ints
from jointfem.geometry.outline import Stretch
from jointfem.meshing.mesh import CrackTip, Faces, Mesh, Sides, side_nodes

_PARTS = 3  # With the points at the nodes alone, the load on a running crack rises and falls by 2% as each one fails.


def cut(mesh: Mesh, edges: Ints) -> tuple[Mesh, Ints]:
    """The mesh with a crack along these inner edges, and the node that each of its nodes came from.

    The cells round a node fall into fans that meet only across the cut, and each fan gets a node of its own. A tip has
    one fan. The first fan keeps the node's number.
    """
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    width = mesh.cells.shape[1]
    sides = Sides(mesh.cells)
    slots = side_nodes(np.arange(mesh.cells.size).reshape(-1, width))  # Each side's places in `cells`.
    on_left, on_right = sides.find(edges[:, :2]), sides.find(edges[:, 1::-1])
    joined = np.setdiff1d(np.flatnonzero(sides.twins >= 0), [*on_left, *on_right])
    backwards = [1, 0, 2][: slots.shape[1]]
    pairs = slots[joined].ravel().astype(np.int32), slots[sides.twins[joined]][:, backwards].ravel().astype(np.int32)
    links = coo_array((np.ones(len(pairs[0])), pairs), (mesh.cells.size,) * 2)
    fan = connected_components(links, directed=False)[1]
    nodes = mesh.cells.ravel()
    fan[~np.isin(nodes, edges)] = 0  # Elsewhere, cells that share only a node stay joined at it.
    fans, new = np.unique(np.column_stack([nodes, fan]), axis=0, return_inverse=True)
    further = np.append(False, np.diff(fans[:, 0]) == 0)
    numbers = np.where(further, len(mesh.points) + np.cumsum(further) - 1, fans[:, 0])
    cells = numbers[new.ravel()].reshape(-1, width)
    origin = np.append(np.arange(len(mesh.points)), fans[further, 0])
    cut_sides = side_nodes(cells)

    def renumbered(old: Ints) -> Ints:
        forward, backward = sides.find(old[:, :2]), sides.find(old[:, 1::-1])
        return np.where(forward[:, None] >= 0, cut_sides[forward], cut_sides[backward][:, backwards])

    faces = Faces.matching(cut_sides[on_right][:, backwards], cut_sides[on_left])
    boundaries = {name: renumbered(own) for name, own in mesh.boundaries.items()}
    midlines = {stretch: renumbered(own) for stretch, own in mesh.midlines.items()}
    parted = replace(mesh, points=mesh.points[origin], cells=cells, boundaries=boundaries, midlines=midlines)
    return replace(parted, crack=faces, tips=tuple(_tips(parted.points, faces))), origin


def _tips(points: Floats, faces: Faces) -> list[CrackTip]:
    """Where the two faces share a node. A crack would grow along its last edge's own direction there."""
    tips = []
    for edge, end in np.argwhere(faces.lower[:, :2] == faces.upper[:, :2]).tolist():
        nodes = faces.lower[edge]
        tip, behind = points[nodes[end]], points[nodes[1 - end]]
        chord = tip - behind
        tangent = 3 * tip + behind - 4 * points[nodes[2]] if len(nodes) == 3 else chord
        if np.linalg.norm(tangent) < 0.5 * np.linalg.norm(chord):  # A quarter-point edge has none.
            tangent = chord
        tips.append(CrackTip(int(nodes[end]), tangent / np.linalg.norm(tangent), edge))
    return sorted(tips, key=lambda tip: tuple(points[tip.node]))


def along_and_across(points: Floats, stretch: Stretch) -> tuple[Floats, Floats, float]:
    """The points' coordinates along a stretch and to its left, and its length."""
    line = np.subtract(stretch.stop, stretch.start)
    length = float(np.linalg.norm(line))
    (c, s), offset = line / length, points - stretch.start
    return offset @ [c, s], offset @ [-s, c], length


def facing(points: Floats, outer: Ints, stretch: Stretch, thickness: float, tolerance: float) -> Faces:
    """The faces on either side of a layer, where there are both. The `outer` edges have the body on their left.

    Their nodes need not match: the layer is divided wherever either face is, and each piece again into `_PARTS`.
    """
    along, across, length = along_and_across(points, stretch)
    faces = []
    for side, edges in ((-1, outer[:, [1, 0, 2][: outer.shape[1]]]), (+1, outer)):
        on_face = (np.abs(across[edges[:, :2]] - side * thickness / 2) < tolerance).all(axis=1)
        start, stop = along[edges[:, :2]].T
        rise = np.abs(np.subtract(*across[edges[:, :2]].T))
        own = np.flatnonzero(on_face & (stop - start > rise) & (stop > 0) & (start < length))
        faces.append(edges[own[np.argsort(start[own])]])
    breaks = np.unique(np.clip(np.concatenate([along[face[:, :2]].ravel() for face in faces]), 0, length))
    breaks = breaks[np.append(True, np.diff(breaks) > tolerance / 10)[: len(breaks)]]
    if not all(map(len, faces)):
        return Faces.matching(outer[:0], outer[:0])
    breaks = np.interp(np.arange(_PARTS * (len(breaks) - 1) + 1) / _PARTS, np.arange(len(breaks)), breaks)
    ends = np.column_stack([breaks[:-1], breaks[1:]])
    middles = ends.mean(axis=1)
    lower, upper = (face[np.searchsorted(along[face[:, 0]], middles) - 1] for face in faces)
    both = np.all([(along[face[:, 0]] < middles) & (middles < along[face[:, 1]]) for face in (lower, upper)], axis=0)
    spans = [(ends - along[face[:, :1]]) / np.diff(along[face[:, :2]]) for face in (lower, upper)]
    return Faces(lower[both], upper[both], np.array(spans)[:, both])
