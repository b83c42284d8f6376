"""Meshes and fields as files for gmsh and ParaView. Nothing here renders."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from jointfem.arrays import Floats
from jointfem.meshing.mesh import Mesh
from jointfem.results.fields import Fields

_TRIANGLES = {3: "triangle", 6: "triangle6"}
_GMSH_LINES, _GMSH_TRIANGLES = {2: 1, 3: 8}, {3: 2, 6: 9}


def _in_space(points: Floats) -> Floats:
    return np.column_stack([points[:, :2], np.zeros(len(points))])


def write_fields(path: Path, fields: Fields) -> None:
    import meshio

    grid = meshio.Mesh(
        _in_space(fields.points),
        [(_TRIANGLES[fields.cells.shape[1]], fields.cells)],
        point_data=dict(fields.point_data),
        cell_data={"region": [fields.region]},
    )
    # Compression would take longer than the solve and save about a third.
    meshio.vtu.write(path, grid, compression=None)


def read_fields(path: Path, region_names: tuple[str, ...]) -> Fields:
    import meshio

    grid = meshio.vtu.read(path)  # meshio.read would end the process on a bad file.
    points, region = np.ascontiguousarray(grid.points[:, :2]), grid.cell_data["region"][0]
    return Fields(points, grid.cells[0].data, region, region_names, grid.point_data)


def write_series(path: Path, series: Sequence[Fields]) -> None:
    """A ParaView collection, whose time is the step's number."""
    lines = ['<?xml version="1.0"?>', '<VTKFile type="Collection" version="0.1">', "<Collection>"]
    for step, fields in enumerate(series):
        name = f"{path.stem}-{step:03d}.vtu"
        write_fields(path.with_name(name), fields)
        lines.append(f'<DataSet timestep="{step}" file="{name}"/>')
    path.write_text("\n".join([*lines, "</Collection>", "</VTKFile>", ""]), encoding="ascii")


def write_mesh(path: Path, mesh: Mesh) -> None:
    """gmsh's format 2.2, which most programs read. Region i is physical surface i + 1."""
    groups = [(2, region.name, mesh.cells[mesh.region == i]) for i, region in enumerate(mesh.regions)]
    groups += [(1, name, edges) for name, edges in mesh.boundaries.items()]
    with path.open("w", encoding="utf-8") as file:
        file.write(f"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n{len(groups)}\n")
        for tag, (dimension, name, _) in enumerate(groups, 1):
            quotable = " ".join(name.replace('"', "'").split())
            file.write(f'{dimension} {tag} "{quotable}"\n')
        file.write(f"$EndPhysicalNames\n$Nodes\n{len(mesh.points)}\n")
        file.writelines(f"{i} {x!r} {y!r} 0\n" for i, (x, y) in enumerate(mesh.points.tolist(), 1))
        file.write(f"$EndNodes\n$Elements\n{sum(len(nodes) for *_, nodes in groups)}\n")
        written = 0
        for tag, (dimension, _, nodes) in enumerate(groups, 1):
            count, width = nodes.shape
            kind = (_GMSH_TRIANGLES if dimension == 2 else _GMSH_LINES)[width]
            rows = np.column_stack([np.arange(written, written + count), nodes]) + 1
            file.write(f"%d {kind} 2 {tag} {tag}{' %d' * width}\n" * count % tuple(rows.ravel().tolist()))
            written += count
        file.write("$EndElements\n")
