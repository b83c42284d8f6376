"""From a case to a checked mesh."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from jointfem.arrays import Floats, Ints
from jointfem.case import Case, Specimen, bonded_only
from jointfem.errors import InputError
from jointfem.geometry.cohesive import cohesive_outline
from jointfem.geometry.joint import outline_of
from jointfem.geometry.outline import Outline, Seam, Stretch
from jointfem.geometry.polygons import area
from jointfem.geometry.specimen import specimen_outline
from jointfem.meshing.bisection import bisect
from jointfem.meshing.blocks import SNAP, Blocks
from jointfem.meshing.cohesive_sizing import CohesiveSizing
from jointfem.meshing.cutting import along_and_across, cut, facing
from jointfem.meshing.local_sizing import LocalSizing
from jointfem.meshing.mesh import Mesh, Sides, edges_of, signed_areas, with_mid_side_nodes
from jointfem.meshing.sizing import Sizing
from jointfem.meshing.triangulate import triangulate

_MOST_SLENDER = 1e6
_ON_LINE = 10 * SNAP


class TooLarge(InputError):
    """The mesh would pass `mesh.max_unknowns`."""


class NoBond(InputError):
    """A scarf's bond is so thick that the adherends' tips do not pass each other."""


def _refuse_if_large(case: Case | Specimen, triangles: int, how: str) -> None:
    settings = case.mesh
    per_node = 3 if isinstance(case, Case) and case.load.in_plane_shear else 2
    unknowns = triangles * settings.order**2 * per_node // 2
    if unknowns > settings.max_unknowns:
        raise TooLarge(
            f"mesh.refinement = {settings.refinement:g}: the mesh would have {how} {unknowns:.3g} unknowns, past the "
            f"limit of {settings.max_unknowns:,}. Lower mesh.refinement, or raise mesh.max_unknowns"
        )


def _smallest_dimension(case: Case | Specimen) -> float:
    """Refuses a joint whose largest dimension is out of all proportion to it."""
    if isinstance(case, Case):
        along = [case.joint.overlap, *case.joint.free_lengths]
        lengths = {"joint.overlap": case.joint.overlap, "joint.free_length": max(case.joint.free_lengths)}
    else:
        lengths = {f"joint.{key}": value for key, value in case.joint if key != "type"}
        along = list(lengths.values())
    smallest = min(case._bond_scale, *along, *(lamina.thickness for stack in case._stacks for lamina in stack))
    lengths["adhesive.thickness"] = case._bond_scale
    lengths |= zip(("adherend1.thickness", "adherend2.thickness"), case._thicknesses, strict=True)
    key = max(lengths, key=lengths.__getitem__)
    if lengths[key] > _MOST_SLENDER * smallest:
        raise InputError(
            f"{key} = {lengths[key]:g}: must be at most {_MOST_SLENDER:g} times the joint's smallest dimension, "
            f"{smallest:g}; check the units"
        )
    return smallest


def _check_areas(outline: Outline, areas: Floats, piece_of: Ints, tolerance: float) -> None:
    for meshed, piece in zip(np.bincount(piece_of, areas, len(outline.pieces)), outline.pieces, strict=True):
        width_plus_height = np.ptp(piece.polygon, axis=0).sum()
        if abs(meshed - area(piece.polygon)) > 10 * tolerance * width_plus_height or areas.min() <= 0:
            raise InputError(f"the region {piece.region.name} could not be meshed; look for a sliver in the dimensions")


def _midlines(
    outline: Outline, piece_of: Ints, sides: Ints, ends: Floats, cracked: Ints
) -> Iterator[tuple[Stretch, Ints]]:
    """Each stretch, with the numbers of the whole edges between its two sides, from left to right."""
    members: dict[Stretch, dict[int, list[int]]] = {}
    for number, piece in enumerate(outline.pieces):
        if piece.stretch:
            members.setdefault(piece.stretch, {-1: [], 1: []})[piece.side].append(number)
    for stretch in sorted(members, key=lambda stretch: (stretch.bond, stretch.start)):
        below, above = (sides[np.isin(piece_of, members[stretch][side])] for side in (-1, 1))
        shared = np.setdiff1d(np.intersect1d(below, above), cracked)
        if len(shared):
            yield stretch, shared[np.argsort(ends[shared, 0, 0])]


def _boundaries(case: Case | Specimen, outline: Outline, ends: Floats, tolerance: float) -> dict[str, Ints]:
    """The numbers of the edges on each boundary, from the coordinates of their `ends`."""
    left, right = outline.ends
    x, y = ends[..., 0], ends[..., 1]
    on = {"left": np.abs(x - left) < tolerance}
    for name, (low, high) in zip(("right", "right_lower"), outline.faces(right), strict=False):
        on[name] = (np.abs(x - right) < tolerance) & (y > low - 5 * tolerance) & (y < high + 5 * tolerance)
    if outline.half:
        on["symmetry"] = np.abs(y) < 1e-3 * tolerance
    if isinstance(case, Case) and case.joint.rollers:
        on["rollers"] = np.abs(y) < 1e-3 * tolerance
    return {name: np.flatnonzero(both.all(axis=1)) for name, both in on.items()}


def _edges_along(seams: list[Seam], piece_of: Ints, sides: Ints, ends: Floats, tolerance: float) -> list[Ints]:
    """For each seam, the numbers of the edges on it that lie between two pieces, or within the ply that it cracks."""
    if not seams:
        return []
    lowest, highest = np.full(len(ends), len(piece_of)), np.full(len(ends), -1)
    np.minimum.at(lowest, sides, piece_of[:, None])
    np.maximum.at(highest, sides, piece_of[:, None])
    between_pieces, found = np.flatnonzero(lowest < highest), []
    for seam in seams:
        borders = np.arange(len(ends)) if seam.kind == "ply-crack" else between_pieces
        along, across, length = along_and_across(ends[borders], seam.stretch)
        middle = along.mean(axis=1)
        on_line = (np.abs(across) < tolerance).all(axis=1) & (np.ptp(along, axis=1) > 2 * np.ptp(across, axis=1))
        found.append(borders[on_line & (middle > 0) & (middle < length)])
    return found


def _mesh(
    case: Case | Specimen,
    outline: Outline,
    sizing: Sizing,
    thinnest: float,
    cuts: list[Seam],
    local: LocalSizing | None = None,
) -> Mesh:
    blocks = Blocks(outline, sizing, thinnest)
    _refuse_if_large(case, blocks.fewest_triangles(), "over")
    blocks.cut()
    _refuse_if_large(case, blocks.triangles() + (local.fewest_triangles() if local else 0), "about")
    points, cells, piece_of = triangulate(blocks, thinnest)
    areas = signed_areas(points, cells)
    cells[areas < 0] = cells[areas < 0][:, ::-1]
    _check_areas(outline, np.abs(areas), piece_of, SNAP * thinnest)

    if local:
        points, cells, origin = bisect(points, cells, local.size_at)
        piece_of = piece_of[origin]
        _refuse_if_large(case, len(cells), "about")

    edges, sides = edges_of(cells)
    backwards = points[edges[:, 0], 0] > points[edges[:, 1], 0]
    edges[backwards] = edges[backwards][:, ::-1]
    ends = points[edges]
    if case.mesh.order == 2:
        points, cells, edges = with_mid_side_nodes(points, cells, edges, sides)
    bond_of = np.full(len(edges), -1)  # Of the edges to be cut.
    for seam, on in zip(cuts, _edges_along(cuts, piece_of, sides, ends, _ON_LINE * thinnest), strict=True):
        bond_of[on] = seam.stretch.bond
    cracked = np.flatnonzero(bond_of >= 0)
    midlines = {stretch: edges[on] for stretch, on in _midlines(outline, piece_of, sides, ends, cracked)}
    boundaries = {name: edges[on] for name, on in _boundaries(case, outline, ends, 1e-3 * SNAP * thinnest).items()}
    if midlines:
        boundaries["bondline"] = np.vstack([on for stretch, on in midlines.items() if stretch.bond == 0])

    regions = {outline.pieces[i].region.name: outline.pieces[i].region for i in np.unique(piece_of)}
    numbers = {name: number for number, name in enumerate(regions)}
    region = np.array([numbers.get(piece.region.name, -1) for piece in outline.pieces])[piece_of]
    stations = np.concatenate([blocks.xs[:1], *(grading.nodes()[1:] for grading in blocks.along)])
    mesh = Mesh(points, cells, region, tuple(regions.values()), boundaries, midlines, stations, for_peaks=bool(local))
    if not len(cracked):
        return mesh
    mesh, _ = cut(mesh, edges[cracked])
    return replace(mesh, tips=tuple(tip._replace(bond=int(bond_of[cracked[tip.pair]])) for tip in mesh.tips))


def any_outline(case: Case | Specimen) -> Outline:
    return outline_of(case) if isinstance(case, Case) else specimen_outline(case)


def mesh_joint(case: Case | Specimen, for_peaks: bool = True) -> Mesh:
    """The blocks; and `for_peaks`, their triangles halved about the bond's ends.

    With a crack's tip the results are release rates, which gain nothing by that. Nor do 3-node triangles.
    The halving is also left out if only it would pass `mesh.max_unknowns`.
    """
    thinnest, outline = _smallest_dimension(bonded_only(case)), any_outline(case)
    cracks = [seam for seam in outline.seams if seam.cracked]
    sizing = Sizing(case, outline)
    if for_peaks and outline.corners and not outline.tips and case.mesh.order == 2:
        with suppress(TooLarge):
            return _mesh(case, outline, sizing, thinnest, cracks, LocalSizing(case, outline))
    return _mesh(case, outline, sizing, thinnest, cracks)


def mesh_cohesive(case: Case | Specimen) -> Mesh:
    """The adherends, cut where they may delaminate, with the faces of every seam."""
    thinnest, outline = _smallest_dimension(case), cohesive_outline(any_outline(case), case._thicknesses)
    cuts = [seam for seam in outline.seams if not seam.thickness]
    mesh = _mesh(case, outline, CohesiveSizing(case, outline), thinnest, cuts)
    sides = Sides(mesh.cells)
    outer, tolerance = sides.nodes[sides.twins < 0], _ON_LINE * thinnest
    seams = {seam: facing(mesh.points, outer, seam.stretch, seam.thickness, tolerance) for seam in outline.seams}
    seams = {seam: faces for seam, faces in seams.items() if len(faces.lower)}
    if not any(seam.kind == "bond" and not seam.cracked for seam in seams):
        raise NoBond(
            f"adhesive.thickness = {case._bond_scale:g}: the adherends nowhere face each other across whole adhesive, "
            "so a cohesive layer has nothing to join"
        )
    return replace(mesh, crack=None, tips=(), seams=seams)
