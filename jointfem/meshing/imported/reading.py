"""From a case that names a mesh file to a Mesh with materials."""

import warnings
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from jointfem.arrays import Bools, Ints
from jointfem.case.mesh_case import MeshCase
from jointfem.case.text import read_text
from jointfem.errors import InputError
from jointfem.geometry.outline import Region
from jointfem.meshing.imported.body import Body, place
from jointfem.meshing.imported.groups import Selection, group_names, listed, select
from jointfem.meshing.imported.inp import read_inp
from jointfem.meshing.imported.listing import BadMesh, Listing
from jointfem.meshing.imported.msh import read_msh
from jointfem.meshing.imported.vtu import read_vtu
from jointfem.meshing.mesh import Mesh

MAX_MEGABYTES = 200


@dataclass(frozen=True, eq=False)
class Patch:
    """One of the case's groups in the mesh's node numbers. Its `outer` edges have the body on their left."""

    nodes: Ints
    edges: Ints
    outer: Bools
    has_area: bool


@dataclass(frozen=True, eq=False)
class ImportedMesh:
    """`seam` is a place where the mesh touches itself without being joined."""

    mesh: Mesh
    groups: dict[str, Patch]
    seam: str | None
    warnings: list[str]


def _listing(path: Path) -> Listing:
    kind = path.suffix.lower()
    if kind not in (".msh", ".inp", ".vtu"):
        raise BadMesh("is not a .msh, .inp or .vtu file")
    try:
        if not path.is_file():
            raise BadMesh("is not there; it is looked for beside the case file")
        if path.stat().st_size > MAX_MEGABYTES * 10**6:
            raise BadMesh(f"is larger than the limit of {MAX_MEGABYTES} MB")
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.filterwarnings("error", "string or file could not be read")  # Before NumPy 2.3, only a warning.
            if kind == ".inp":
                return read_inp(read_text(path, megabytes=MAX_MEGABYTES))
            return read_msh(path.read_bytes()) if kind == ".msh" else read_vtu(path, path.read_bytes())
    except OSError as error:
        raise BadMesh(f"cannot be read: {error.strerror}") from None
    except (BadMesh, InputError):
        raise
    except (ValueError, IndexError, OverflowError, DeprecationWarning):
        raise BadMesh("is damaged: its numbers do not match the counts that it states") from None


def _refuse_if_large(case: MeshCase, unknowns: int) -> None:
    if unknowns > case.mesh.max_unknowns:
        raise BadMesh(
            f"would have at least {unknowns:,} unknowns, past the limit of {case.mesh.max_unknowns:,}; "
            "raise mesh.max_unknowns"
        )


def _regions(case: MeshCase, body: Body, chosen: dict[str, Selection]) -> tuple[Ints, tuple[Region, ...]]:
    region = np.full(len(body.cells), -1)
    regions: list[Region] = []
    for name, group in case.groups.items():
        cells = chosen[name].cells
        if group.material is None:
            continue
        if not len(cells):
            raise InputError(f"groups.{name}.material: needs a group of triangles, and this one has none")
        if (other := region[cells].max()) >= 0:
            raise InputError(f"groups.{name}.material: some of its triangles have one from {regions[other].name}")
        region[cells] = len(regions)
        regions.append(Region(name, name, group.material, case.materials[group.material], group.angle or 0.0))
    if (bare := np.flatnonzero(region < 0)).size:
        raise InputError(
            f"groups: {len(bare):,} of {len(region):,} triangles have no material, one at "
            f"{place(body.points[body.cells[bare[0]]])}. The mesh's groups are: {listed(group_names(body))}"
        )
    return region, tuple(regions)


def import_mesh(case: MeshCase) -> ImportedMesh:
    path = Path(case.mesh.file)
    try:
        listing = _listing(path)
        _refuse_if_large(case, max(map(len, listing.triangles), default=0) * case.mesh.order**2)
        body = Body(listing, case.mesh.order)
        _refuse_if_large(case, 2 * len(body.used))
        chosen = {name: select(body, name) for name in case.groups}
    except BadMesh as fault:
        raise InputError(f"mesh.file: {path} {fault}") from None
    groups = {}
    for name, part in chosen.items():
        if not len(part.nodes):
            raise InputError(f"groups.{name}: this group of the mesh is empty")
        nodes, edges = (np.searchsorted(body.used, rows) for rows in (part.nodes, body.edges[part.edges]))
        has_area = bool(len(part.cells) and np.isin(body.cells[part.cells], part.nodes).all())
        groups[name] = Patch(nodes, edges, body.outer[part.edges], has_area)
    region, regions = _regions(case, body, chosen)
    boundaries = {name: patch.edges for name, patch in groups.items() if len(patch.edges) and not patch.has_area}
    mesh = Mesh(body.points[body.used], np.searchsorted(body.used, body.cells), region, regions, boundaries)
    notes = list(dict.fromkeys(listing.notes))
    if seam := body.seam():
        notes.append(f"has triangles that touch without sharing nodes, as at {seam}; they act as a crack")
    return ImportedMesh(mesh, groups, seam, [f"{path.name} {note}" for note in notes])
