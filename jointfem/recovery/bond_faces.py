"""The adhesive's strain as a mean through its thickness, from how its two faces move.

On a plateau the strain may gather in any layer of the bond, so the mid-line's own value is arbitrary. The mean is not,
and it is what a thick-adherend test measures.
"""

import math

import numpy as np

from jointfem.arrays import Floats, Ints
from jointfem.meshing.mesh import side_nodes
from jointfem.recovery.points import BondSegment, RecoveryPoints


class BondFaces:
    """The adherends' faces on either side of one segment. Beyond the stretch where there are both, its end stands in.

    `span` is how far along x they face each other; a scarf's mid-line runs on past their tips.
    """

    def __init__(self, points: RecoveryPoints, segment: BondSegment, thickness: float) -> None:
        mesh, midline = points.model.mesh, points.coordinates[segment.points]
        self.thickness, self._axes = thickness, segment.axes
        self._places = (midline - midline[0]) @ self._axes[0]
        along, across = self._axes @ (mesh.points - midline[0]).T
        beside = np.zeros(len(mesh.points), dtype=bool)
        beside[points.node[points.of_region(segment.region)]] = True
        beside &= (along > -1.001 * thickness) & (along < self._places[-1] + 1.001 * thickness)
        adherends = mesh.cells[~mesh.cells_of("adhesive")]
        edges = side_nodes(adherends[beside[adherends].any(axis=1)])
        # A riser's or a tip's own face may have nodes as near, but it runs the other way.
        edges = edges[np.ptp(along[edges], axis=1) > np.ptp(across[edges], axis=1)]
        self._faces: list[tuple[Floats, Ints]] = []
        for side in (-1, 1):
            on_face = beside & (np.abs(across / thickness - side / 2) < 1e-3)
            nodes = np.unique(edges[on_face[edges].sum(axis=1) > 1])
            nodes = nodes[on_face[nodes]]
            nodes = nodes[np.argsort(along[nodes])]
            self._faces.append((along[nodes], nodes))
        (lower, _), (upper, _) = self._faces
        self.found = len(lower) > 1 and len(upper) > 1 and bool(max(lower[0], upper[0]) < min(lower[-1], upper[-1]))
        self.span = float(np.ptp(midline[:, 0]))
        if self.found:
            start, stop = max(lower[0], upper[0]), min(lower[-1], upper[-1])
            margin = min(thickness / 2, (stop - start) / 4)  # A feathered tip curls at its very end.
            self._places = np.clip(self._places, start + margin, stop - margin)
            self.span = min(self.span, float(stop - start) * math.cos(segment.angle))

    def strains(self, displacement: Floats, large_rotation: bool) -> Floats:
        """Rows of slip, opening and slip across the width, each over the thickness, in axes that turn with the bond.

        With u along the bond and v normal to it, a small rotation gives slip = (u_upper - u_lower) / t + dv/ds.
        """
        local = np.zeros((3, len(displacement)))
        local[: displacement.shape[1]] = displacement.T
        local[:2] = self._axes @ local[:2]
        moved, slopes = [], []
        for places, nodes in self._faces:
            moved.append(np.array([np.interp(self._places, places, row) for row in local[:, nodes]]))
            slopes.append([np.interp(self._places, places, np.gradient(row, places)) for row in local[:2, nodes]])
        slip, opening, across = (moved[1] - moved[0]) / self.thickness
        du_ds, dv_ds = np.mean(slopes, axis=0)
        if not large_rotation:
            return np.array([slip + dv_ds, opening, across])
        cos, sin = np.array([1 + du_ds, dv_ds]) / np.hypot(1 + du_ds, dv_ds)
        return np.array([cos * slip + sin * (1 + opening), cos * (1 + opening) - sin * slip - 1, across])
