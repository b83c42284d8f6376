"""How large triangles may be about a bond's ends, where the peaks on its mid-line are decided.

Two errors count there. A singular corner's error spreads to the mid-line, and falls only as its elements shrink. And
the peaks themselves are a fraction of the bond's thickness wide. Lengths here are in thicknesses of the bond.
"""

import numpy as np

from jointfem.arrays import Floats
from jointfem.case.bonded import Bonded
from jointfem.geometry.outline import Outline
from jointfem.geometry.polygons import distance_to_segments
from jointfem.meshing.sizing import midline_of, remoteness

CORNER_SIZE, CORNER_GROWTH, CORNER_REACH = 1 / 100, 0.85, 0.6
FEATHER_SIZE = 1 / 60  # At a scarf's corners. Its tips are so singular that smaller elements would fold.
MIDLINE_SIZE, MIDLINE_REACH = 1 / 16, 2.0  # Beside a corner of the bond's own faces.
GROWTH_ALONG, GROWTH_ACROSS = 0.2, 0.3  # From there.
_ON_THE_BOND = 2  # The remoteness within which a corner counts as one of the bond's own.
_TRIANGLES_PER_CORNER = 100  # At least, at refinement 1.


class LocalSizing:
    def __init__(self, case: Bonded, outline: Outline) -> None:
        self._bond, self._refinement = case._bond_scale, case.mesh.refinement
        self._midline = midline_of(outline)
        self._corners = np.unique(np.reshape(outline.corners, (-1, 2)), axis=0)
        remote = remoteness(self._corners, outline, self._bond)
        is_scarf = (np.ptp(self._midline[..., 1], axis=1) > 1e-6 * self._bond).any()
        least = FEATHER_SIZE if is_scarf else CORNER_SIZE
        self._corner_sizes = least * min(min(case._thicknesses) / self._bond, 1.0) * remote
        self._is_on_bond = remote < _ON_THE_BOND

    def fewest_triangles(self) -> int:
        """A quick lower bound on those that are added."""
        return int(_TRIANGLES_PER_CORNER * self._is_on_bond.sum() * self._refinement**2)

    def size_at(self, points: Floats) -> Floats:
        """The longest side allowed; infinite away from the corners."""
        sizes, from_bond_corner = np.full((2, len(points)), np.inf)
        for corner, corner_size, is_on_bond in zip(self._corners, self._corner_sizes, self._is_on_bond, strict=True):
            near = np.flatnonzero(np.abs(points[:, 0] - corner[0]) < MIDLINE_REACH * self._bond)
            distance = np.linalg.norm(points[near] - corner, axis=1) / self._bond
            own = np.where(distance < CORNER_REACH, corner_size + CORNER_GROWTH * distance, np.inf)
            sizes[near] = np.minimum(sizes[near], own)
            if is_on_bond:
                from_bond_corner[near] = np.minimum(from_bond_corner[near], distance)
        near = np.flatnonzero(from_bond_corner < MIDLINE_REACH)
        along = np.maximum(from_bond_corner[near] - 1 / 2, 0.0)
        across = distance_to_segments(points[near], self._midline) / self._bond
        in_bond = np.where(across < 1 / 2, MIDLINE_SIZE + GROWTH_ALONG * along + GROWTH_ACROSS * across, np.inf)
        sizes[near] = np.minimum(sizes[near], in_bond)
        return sizes * self._bond / self._refinement
