"""The cells round a crack's tip that its integrals are taken over."""

from functools import reduce

import numpy as np

from jointfem.arrays import Floats, Ints
from jointfem.geometry.outline import weaker
from jointfem.geometry.polygons import distances_to_segments
from jointfem.meshing.mesh import CrackTip, Sides
from jointfem.solver import Model
from jointfem.solver.elements import Isoparametric

FEWEST_RINGS = 2.5
"""A domain's radius, in the longest sides at its tip, below which the mesh is too coarse for it."""
_STRAIGHT = np.cos(np.radians(6))
_MOST_CELLS = 20_000


class TipDomain:
    """A disc of one material that holds no boundary, load or other tip, and in which the crack is nearly straight.

    If the tip is `on_interface` there is no such disc, and the domain takes in both materials. `advance` is the virtual
    extension q at the nodes: one unit along the crack near the tip, falling to nothing at the `radius`.
    """

    def __init__(self, model: Model, sides: Sides, tip: CrackTip) -> None:
        self.model, self.tip, mesh = model, tip, model.mesh
        self.centre = mesh.points[tip.node]
        at_tip = np.flatnonzero((mesh.cells == tip.node).any(axis=1))
        self.region = reduce(weaker, (mesh.regions[number] for number in mesh.region[at_tip]))
        distance = np.linalg.norm(mesh.points - self.centre, axis=1)
        size = distance[sides.nodes[sides.nodes[:, 0] == tip.node, 1]].max()
        nearest = distance[mesh.cells[:, :3]].min(axis=1)
        clear = min(self._distance_to(self._obstacles(sides)), np.sort(nearest)[:_MOST_CELLS][-1])
        law = model.law_numbers[np.arange(len(sides.twins)) // 3]
        uniform = self._distance_to(sides.nodes[(sides.twins >= 0) & (law != law[sides.twins]), :2])
        self.on_interface = bool(uniform < min(clear, size))
        self.radius = min(clear, 6 * size if self.on_interface else uniform)
        self.coarse = bool(self.radius < FEWEST_RINGS * size)
        self.cells: Ints = np.flatnonzero(nearest < max(self.radius, 1e-6 * size))
        self.elements = Isoparametric(model.shape, mesh.points, mesh.cells[self.cells])
        self.advance = self._advance(distance / max(self.radius, 1e-6 * size))

    def _face_directions(self) -> tuple[Ints, Floats]:
        """The ends of every edge of the cracks' faces, and its direction, turned to point the way that the tip does."""
        mesh = self.model.mesh
        assert mesh.crack is not None
        ends = np.vstack([mesh.crack.lower[:, :2], mesh.crack.upper[:, :2]])
        along = mesh.points[ends[:, 1]] - mesh.points[ends[:, 0]]
        along /= np.linalg.norm(along, axis=1, keepdims=True)
        return ends, along * np.where(along @ self.tip.direction < 0, -1.0, 1.0)[:, None]

    def _obstacles(self, sides: Sides) -> Ints:
        """As edges; a lone node is both ends of one."""
        model, mesh, direction = self.model, self.model.mesh, self.tip.direction
        faces, along = self._face_directions()
        offset = mesh.points[faces].mean(axis=1) - self.centre
        behind = -offset @ direction > _STRAIGHT * np.linalg.norm(offset, axis=1)
        own = faces[behind & (along @ direction > _STRAIGHT)]
        outer = np.setdiff1d(np.flatnonzero(sides.twins < 0), [*sides.find(own), *sides.find(own[:, ::-1])])
        acted_on = np.flatnonzero((model.held | (model.force != 0)).any(axis=1))
        lone = np.setdiff1d([*acted_on, *(tip.node for tip in mesh.tips)], [self.tip.node])
        return np.vstack([sides.nodes[outer, :2], np.column_stack([lone, lone])])

    def _distance_to(self, edges: Ints) -> float:
        return float(distances_to_segments(self.centre[None], self.model.mesh.points[edges]).min(initial=np.inf))

    def _advance(self, reach: Floats) -> Floats:
        """On the faces it follows the crack, so that they stay where they are. It is linear along each side."""
        direction = np.tile(self.tip.direction, (len(reach), 1))
        faces, along = self._face_directions()
        direction[faces] = 0.0
        np.add.at(direction, faces, along[:, None])
        direction /= np.maximum(np.linalg.norm(direction, axis=1, keepdims=True), 1e-9)
        direction[self.tip.node] = self.tip.direction
        advance = np.clip(2 * (1 - reach), 0.0, 1.0)[:, None] * direction
        nodes = self.elements.nodes
        for middle, first, second in self.elements.mid_side_nodes:
            advance[nodes[middle]] = (advance[nodes[first]] + advance[nodes[second]]) / 2
        return advance.T
