"""The tangent of a body whose interfaces soften. Being unsymmetric and indefinite, it is factored by LU.

[K  B] [u]   [f]
[A  C] [b] = [g]      gives      (C - A K^-1 B) b = g - A K^-1 f,      u = K^-1 f - K^-1 B b
"""

from collections.abc import Callable

import numpy as np

from jointfem.arrays import Floats
from jointfem.solver.assembly import Assembly, ModuliByBlock, State
from jointfem.solver.blocks import Block, Moduli
from jointfem.solver.factors import Singular
from jointfem.solver.interface import Joining
from jointfem.solver.softening.gmres import gmres
from jointfem.solver.stiffness import Stiffness

_MOST_GMRES, _GMRES_TOLERANCE = 8, 0.01
_ROUNDING = 1e-9


def _is_unsymmetric(moduli: Moduli) -> bool:
    return bool(np.abs(moduli.skew().pointwise).max() > _ROUNDING * np.abs(moduli.pointwise).max())


class IndefiniteStiffness:
    """The whole tangent. A yielding ply's is unsymmetric too, and Newton's method crawls on its symmetric part."""

    def __init__(self, assembly: Assembly, stiffness: Stiffness) -> None:
        self._assembly, self._stiffness = assembly, stiffness
        self._interfaces = [block for block in assembly.blocks if isinstance(block, Joining)]
        self._factor = stiffness.sparsity.new_factor()

    def factor(self, moduli: ModuliByBlock) -> None:
        """Raises Singular."""
        blocks, stiffness = self._assembly.blocks, self._stiffness
        transposed = {block: own.transposed() if _is_unsymmetric(own) else own for block, own in moduli.items()}
        matrices = [stiffness.element_matrices(block, moduli[block]) for block in blocks]
        transposes = [
            matrix if transposed[block] is moduli[block] else block.stiffness(transposed[block])
            for block, matrix in zip(blocks, matrices, strict=True)
        ]
        stiffness.factorisations += 1
        self._factor.factor_any(matrices, transposes)
        self._layer_moduli: dict[Block, Floats] = {block: moduli[block].pointwise for block in self._interfaces}
        self._condense_border(moduli, transposed)

    def _condense_border(self, moduli: ModuliByBlock, transposed: ModuliByBlock) -> None:
        rows = columns = self._stiffness.border(moduli)
        if any(transposed[block] is not moduli[block] for block in self._stiffness.blocks_on_border):
            rows = self._stiffness.border(transposed)
        self._coupling, corner = np.hsplit(rows, [self._assembly.nodal])
        on_nodes = columns[:, : self._assembly.nodal]
        self._influence = self._factor.solve(on_nodes) if len(columns) else on_nodes  # (K^-1 B)^T
        self._schur = corner - self._coupling @ self._influence.T
        if not (np.isfinite(self._schur).all() and np.linalg.det(self._schur)):
            raise Singular

    def unstable_modes(self) -> int:
        """The number of negative pivots. While there is none, the body is stable under a steady load."""
        return self._factor.negative_pivots() + int((np.linalg.eigvals(self._schur).real < 0).sum())

    def solve(self, forces: Floats) -> Floats:
        on_nodes, on_border = np.split(forces, [self._assembly.nodal])
        with_border_fixed = self._factor.solve(on_nodes) if on_nodes.any() else on_nodes
        border = np.linalg.solve(self._schur, on_border - self._coupling @ with_border_fixed)
        return np.concatenate([with_border_fixed - border @ self._influence, border])

    def updated(self, state: State, solve: Callable[[Floats], Floats]) -> Floats | None:
        """Forces y for which `solve`, on the old factor, gives the step that the interfaces' tangent at `state` would.

        With dK the change in that tangent, y + dK solve(y) = residual. Few points change, so GMRES needs few
        iterations. None if it would need more than a new factor is worth.
        """
        assembly = self._assembly
        change = {b: Moduli(b.moduli(state.responses[b]).pointwise - old) for b, old in self._layer_moduli.items()}

        def apply(forces: Floats) -> Floats:
            return np.add(forces, assembly.multiply(change, solve(forces), self._interfaces))

        return gmres(apply, state.residual, _GMRES_TOLERANCE, _MOST_GMRES)
