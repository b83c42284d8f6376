"""The rows of a hybrid joint as connectors between the adherends' cross-sections."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from jointfem.bolted.flexibility import FORMULAS, axial_flexibility
from jointfem.bolted.layout import RowLayout
from jointfem.case import Case, Lamina
from jointfem.laws.fastener import Shank
from jointfem.laws.lamination import ply_stiffness
from jointfem.meshing.mesh import Mesh, side_nodes
from jointfem.recovery.fasteners import bolted_sides, row_stations
from jointfem.solver.connector import Connector, ConnectorElement, CrossSection, cross_section

_RIGID = 1e-4  # Of a usual flexibility; a smaller one would spoil the matrix.
_SOFTEST_BOLT = 10.0  # Times Huth's flexibility. Beyond it the bolt softens along its axis too.


def _section(mesh: Mesh, part: str, station: int, side: int) -> CrossSection:
    """Of all of a part, or with a `side` of 1 or -1, of what lies on that side of y = 0."""
    x, tolerance = mesh.stations[station], 1e-3 * np.diff(mesh.stations[station - 1 : station + 2]).min()
    cells = np.flatnonzero(mesh.cells_of(part) & (side * mesh.points[mesh.cells, 1].mean(axis=1) >= 0))
    edges = side_nodes(mesh.cells[cells])
    on_line = (np.abs(mesh.points[edges, 0] - x) < tolerance).all(axis=1)
    moduli = [ply_stiffness(Lamina("", region.material, region.angle, 0.0, 1.0))[0, 0] for region in mesh.regions]
    return cross_section(mesh.points, edges[on_line], np.array(moduli)[np.repeat(mesh.region[cells], 3)[on_line]])


def _shank(layout: RowLayout, number: int, components: int, length: float) -> Shank:
    """For one shear plane. In double shear it has half the bolt's stiffness in shear, and half its length."""
    row, grip, given = layout.rows[number], layout.grips[number], float(layout.flexibility[number])
    usual, along_axis = float(FORMULAS["huth-bolted-metal"](grip)), float(axial_flexibility(grip))
    in_shear = max(given, _RIGID * usual)
    if row.axial_flexibility is None:
        along_axis *= max(1.0, given / (_SOFTEST_BOLT * usual))
    else:
        along_axis = max(row.axial_flexibility, _RIGID * along_axis)
    return Shank(
        shear=1 / (in_shear * row.spacing * grip.n),
        axial=grip.n / (along_axis * row.spacing),
        clearance=row.clearance,
        resists_closing=any(void.start <= row.x <= void._stop for void in layout.case.adhesive.disbonds),
        rows=components,
        expansion=(layout.bolt_materials[number].alpha or 0.0) * length,
    )


def connectors(case: Case, mesh: Mesh, components: int) -> Iterator[Connector]:
    """By half of a strap joint, then by side, then by row.

    In single shear the bolt's moment goes into both plates, or into any rollers. In double shear it goes into the
    centre plate, where those of the two straps cancel.
    """
    if not case.fasteners:
        return
    layout, is_mirrored = RowLayout(case), "symmetry" in mesh.boundaries
    for stations, side in product(row_stations(case, mesh), bolted_sides(case, mesh)):
        for number, (station, grip) in enumerate(zip(stations, layout.grips, strict=True)):
            first, second = _section(mesh, "adherend1", station, 0), _section(mesh, "adherend2", station, side)
            length = abs(second.centroid - first.centroid * (not is_mirrored))
            turning = (1.0, 0.0) if grip.n == 2 else (float(grip.t1 / grip.length), float(grip.t2 / grip.length))
            if is_mirrored or case.joint.rollers:
                turning = 0.0, 0.0
            element = ConnectorElement(first, second, side, turning, is_mirrored, components)
            yield Connector(_shank(layout, number, components, length), element, length, case.analysis.large_rotation)
