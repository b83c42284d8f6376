"""A patch of the model about its worst residuals, to be balanced by itself: nonlinear elimination (Cai and Li 2011).

A few yielding elements at a singular corner may need many more iterations than the rest of the body. Within a small
patch, whose rim stays where it is, those cost little.
"""

import numpy as np

from jointfem.arrays import Bools, Floats, Ints
from jointfem.meshing.mesh import Mesh
from jointfem.solver.assembly import Assembly, LoadLevel, State
from jointfem.solver.model import Model, Motion

_LEAST_CELLS = 2500  # In a smaller model a patch saves less than it costs.
_CONCENTRATED, _FEW = 0.95, 0.03  # This share of the residual's square must lie at so small a share of the nodes.
_PATCH_SHARE = 0.12  # Of the cells.
_MOST_RINGS = 40


def _cells_about(model: Model, residual: Floats) -> Bools | None:
    """Rings of cells about the nodes that hold the residual; None if it is spread out."""
    squares = np.einsum("na,na->n", residual, residual)
    few = int(_FEW * len(squares))
    worst = np.argpartition(squares, -few)[-few:]
    worst = worst[np.argsort(-squares[worst])]
    is_needed = np.cumsum(squares[worst]) < _CONCENTRATED * squares.sum()
    if is_needed.all():
        return None
    cells, reached = model.mesh.cells, np.zeros(len(squares), dtype=bool)
    reached[worst[: is_needed.sum() + 1]] = True
    inside = np.asarray(reached[cells].any(axis=1))
    vertices = np.ascontiguousarray(cells[:, :3].T)
    for _ in range(_MOST_RINGS):
        if np.count_nonzero(inside) > _PATCH_SHARE * len(cells):
            break
        reached[vertices[:, inside]] = True
        inside = np.logical_or.reduce(reached[vertices])
    return inside


class Patch:
    """Its `model` is in the `level` and at the `unknowns` of the whole. One prescribed motion holds its rim."""

    def __init__(self, assembly: Assembly, state: State, inside: Bools) -> None:
        whole, self._state = assembly.model, state
        held = whole.held.copy()
        held[whole.mesh.cells[~inside]] = True
        for block in whole.blocks[len(whole.solids) :]:
            held[block.elements.nodes] = True
        nodes, cells = np.unique(whole.mesh.cells[inside], return_inverse=True)
        held, moved = held[nodes], assembly.displacement(state.unknowns)[nodes]
        cells = cells.reshape(-1, whole.mesh.cells.shape[1])
        mesh = Mesh(whole.mesh.points[nodes], cells, whole.mesh.region[inside], whole.mesh.regions, {})
        rim, heat = Motion(held * moved), whole.temperature_change
        self.model = Model(mesh, whole.analysis, held, whole.force[nodes], (rim,), heat, may_buckle=False)
        self.level = LoadLevel(state.level.thermal, state.level.load, {0: 1.0}, assembly.force_scale(state))
        self.unknowns = np.append(~held * moved, 1.0)
        self._free = np.flatnonzero(~held)
        self._in_whole: Ints = (nodes[:, None] * assembly.components + np.arange(assembly.components))[~held]

    def put_back(self, balanced: State) -> Floats:
        """The whole model's unknowns, with the patch's in their place."""
        unknowns = self._state.unknowns.copy()
        unknowns[self._in_whole] = balanced.unknowns[self._free]
        return unknowns


def patch_of(assembly: Assembly, state: State) -> Patch | None:
    """None where none would help. A history, or a strain across the width, is not carried into a patch."""
    model = assembly.model
    has_history = any(state.responses[solid].history is not None for solid in model.solids)
    if len(model.mesh.cells) < _LEAST_CELLS or has_history or model.analysis.free_width or not model.yields:
        return None
    inside = _cells_about(model, state.residual[: assembly.nodal].reshape(model.held.shape))
    return None if inside is None else Patch(assembly, state, inside)
