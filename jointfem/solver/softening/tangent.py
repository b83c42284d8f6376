"""The tangent of a body whose interfaces soften. Being unsymmetric and indefinite, it is factored by LU.

[K  B] [u]   [f]
[A  C] [b] = [g]      gives      (C - A K^-1 B) b = g - A K^-1 f,      u = K^-1 f - K^-1 B b
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from jointfem.arrays import Floats
from jointfem.solver.assembly import Assembly, ModuliByBlock, State
from jointfem.solver.blocks import Block, Moduli
from jointfem.solver.interface import Joining
from jointfem.solver.stiffness import Stiffness

_MOST_GMRES, _GMRES_TOLERANCE = 8, 0.01
_ROUNDING = 1e-9


class Singular(ArithmeticError):
    """The tangent has no inverse."""


def _is_unsymmetric(moduli: Moduli) -> bool:
    return bool(np.abs(moduli.skew().pointwise).max() > _ROUNDING * np.abs(moduli.pointwise).max())


class IndefiniteStiffness:
    """The whole tangent. A yielding ply's is unsymmetric too, and Newton's method crawls on its symmetric part."""

    def __init__(self, assembly: Assembly, stiffness: Stiffness) -> None:
        self._assembly, self._stiffness = assembly, stiffness
        model, pattern = assembly.model, stiffness.pattern
        self._interfaces = [block for block in model.blocks if isinstance(block, Joining)]
        self._ordering = "MMD_AT_PLUS_A" if stiffness.order is None else "NATURAL"
        self._order = np.arange(assembly.nodal) if stiffness.order is None else stiffness.order
        self._rank = rank = np.argsort(self._order)
        size, below = assembly.nodal, np.flatnonzero(pattern.rows != pattern.columns)
        rows, columns = rank[pattern.rows], rank[pattern.columns]
        keys = np.append(columns * size + rows, (rows * size + columns)[below])
        by_key = np.argsort(keys)
        keys, self._source = keys[by_key], np.append(np.arange(pattern.entries), below)[by_key]
        self._mirror = np.where(by_key < pattern.entries, 1.0, -1.0)  # -1 where an entry is its source's transpose.
        columns, rows = np.divmod(keys, size)
        self._rows, self._starts = rows.astype(np.int32), np.searchsorted(columns, np.arange(size + 1)).astype(np.int32)
        self._positions = {}
        for block in self._interfaces:
            axes = np.arange(assembly.components)[:, None]
            own = rank[block.elements.nodes.T[:, None] * assembly.components + axes].reshape(
                block.elements.nodes.shape[1], -1
            )
            self._positions[block] = np.searchsorted(keys, own[:, None] * size + own[:, :, None]).ravel()
        held = model.held.ravel()[self._order]
        self._held = np.flatnonzero(held[rows] | held[columns])
        self._held_values = (rows == columns)[self._held].astype(float)

    def _skew_values(self, skew: ModuliByBlock) -> Floats:
        """The pattern holds one triangle, so an entry changes sign each time that it is transposed."""
        pattern = self._stiffness.pattern
        values = np.zeros(pattern.entries + 1)
        for block, positions in zip(self._assembly.blocks, pattern.positions, strict=True):
            if block in skew:
                first, second = (block.elements.nodes[each] for each in np.tril_indices(len(block.elements.nodes)))
                np.add.at(values, positions, (np.where(first < second, -1, 1) * block.stiffness(skew[block])).ravel())
        return self._mirror * values[self._source]

    def factor(self, moduli: ModuliByBlock) -> None:
        """Raises Singular."""
        from scipy.sparse import csc_array
        from scipy.sparse.linalg import splu

        solids = {block: own.symmetric() for block, own in moduli.items() if block not in self._positions}
        values = self._stiffness.values(solids)[self._source]
        skew = {block: moduli[block].skew() for block in solids if _is_unsymmetric(moduli[block])}
        if skew:
            values += self._skew_values(skew)
        for block, positions in self._positions.items():
            np.add.at(values, positions, block.elements.whole_stiffness(moduli[block].pointwise).ravel())
        values[self._held] = self._held_values
        self._stiffness.factorisations += 1
        if not np.isfinite(values).all():
            raise Singular
        try:
            matrix = csc_array((values, self._rows, self._starts))
            self._lu = splu(
                matrix, self._ordering, diag_pivot_thresh=0, options={"SymmetricMode": True}, relax=1, panel_size=4
            )
        except RuntimeError:
            raise Singular from None
        self._layer_moduli: dict[Block, Floats] = {block: moduli[block].pointwise for block in self._interfaces}
        self._condense_border(moduli, unsymmetric=bool(skew))

    def _condense_border(self, moduli: ModuliByBlock, unsymmetric: bool) -> None:
        rows = columns = self._stiffness.border(moduli)
        if unsymmetric:
            transposed = {block: replace(own, pointwise=own.pointwise.swapaxes(0, 1)) for block, own in moduli.items()}
            rows = self._stiffness.border(transposed)
        self._coupling, corner = np.hsplit(rows, [self._assembly.nodal])
        on_nodes = columns[:, : self._assembly.nodal]
        self._influence = self._solve_nodes(on_nodes) if len(columns) else on_nodes  # (K^-1 B)^T
        self._schur = corner - self._coupling @ self._influence.T
        if not (np.isfinite(self._schur).all() and np.linalg.det(self._schur)):
            raise Singular

    def unstable_modes(self) -> int:
        """The number of negative pivots. While there is none, the body is stable under a steady load."""
        return int((self._lu.U.diagonal() < 0).sum() + (np.linalg.eigvals(self._schur).real < 0).sum())

    def _solve_nodes(self, forces: Floats) -> Floats:
        return self._lu.solve(forces.T[self._order])[self._rank].T

    def solve(self, forces: Floats) -> Floats:
        on_nodes, on_border = np.split(forces, [self._assembly.nodal])
        with_border_fixed = self._solve_nodes(on_nodes) if on_nodes.any() else on_nodes
        border = np.linalg.solve(self._schur, on_border - self._coupling @ with_border_fixed)
        return np.concatenate([with_border_fixed - border @ self._influence, border])

    def updated(self, state: State, solve: Callable[[Floats], Floats]) -> Floats | None:
        """Forces y for which `solve`, on the old factor, gives the step that the interfaces' tangent at `state` would.

        With dK the change in that tangent, y + dK solve(y) = residual. Few points change, so GMRES needs few
        iterations. None if it would need more than a new factor is worth.
        """
        from scipy.sparse.linalg import LinearOperator, gmres

        assembly = self._assembly
        change = {b: Moduli(b.moduli(state.responses[b]).pointwise - old) for b, old in self._layer_moduli.items()}

        def apply(forces: Floats) -> Floats:
            return np.add(forces, assembly.multiply(change, solve(forces), self._interfaces))

        operator = LinearOperator((assembly.size,) * 2, apply, dtype=float)
        forces, failed = gmres(operator, state.residual, rtol=_GMRES_TOLERANCE, restart=_MOST_GMRES, maxiter=1)
        return None if failed else forces
