"""The factored stiffness matrix. The border is condensed densely, so it can be freed or prescribed at no cost.

[K    B] [u]   [f]
[B^T  C] [b] = [g]      gives      (C - B^T K^-1 B) b = g - B^T K^-1 f,      u = K^-1 (f - B b)
"""

import numpy as np

from jointfem.arrays import Floats
from jointfem.solver.assembly import Assembly, ByBlock, LoadLevel, ModuliByBlock, State
from jointfem.solver.blocks import Block, Moduli
from jointfem.solver.factors import sparsity_of


class Stiffness:
    """`factored_at` is the state whose matrix is at hand, if any; that of rest is the elastic matrix."""

    def __init__(self, assembly: Assembly) -> None:
        self._assembly, model = assembly, assembly.model
        self.sparsity = sparsity_of([block.elements for block in model.blocks], model.mesh.points, model.held)
        self._factor = self.sparsity.new_factor()
        self._border_blocks = [[b for b in model.blocks if m.shape[b.elements.nodes].any()] for m in model.motions]
        if model.analysis.free_width:
            self._border_blocks.append(model.blocks)
        self.blocks_on_border = {block for blocks in self._border_blocks for block in blocks}
        self._linear_matrices: dict[Block, Floats] = {}
        self.factored_at: State | None = None
        self.factorisations = 0

    def element_matrices(self, block: Block, moduli: Moduli) -> Floats:
        """Those of a linear block are kept, if the model will be factored again."""
        if not block.linear or self._assembly.linear:
            return block.stiffness(moduli)
        if block not in self._linear_matrices:
            self._linear_matrices[block] = block.stiffness(moduli)
        return self._linear_matrices[block]

    def factor(
        self, moduli: ModuliByBlock, level: LoadLevel, at: State | None, prestress: ByBlock | None = None
    ) -> bool:
        """Factor the symmetric part, with any `prestress`'s geometric stiffness. False if not positive definite."""
        geometric = {block: block.geometric_moduli(stress) for block, stress in (prestress or {}).items()}
        moduli = {block: own.symmetric(geometric.get(block, 0.0)) for block, own in moduli.items()}
        matrices = [
            block.stiffness(moduli[block]) if prestress else self.element_matrices(block, moduli[block])
            for block in self._assembly.blocks
        ]
        self.factorisations += 1
        self.factored_at = None
        if not self._factor.factor_stable(matrices):
            return False
        self._condense_border(moduli)
        stable = self.prescribe(level)
        self.factored_at = at if stable else None
        return stable

    def release(self) -> None:
        """Give back the factor's memory, which is most of a solve's."""
        self._factor, self._linear_matrices, self.factored_at = self.sparsity.new_factor(), {}, None

    def border(self, moduli: ModuliByBlock) -> Floats:
        """The rows [B^T C]."""
        nodal = self._assembly.nodal
        border = np.zeros((len(self._border_blocks), self._assembly.size))
        for i, blocks in enumerate(self._border_blocks):
            border[i, nodal + i] = 1.0
            border[i] = self._assembly.multiply(moduli, border[i], blocks)
        return border

    def _condense_border(self, moduli: ModuliByBlock) -> None:
        nodal, border = self._assembly.nodal, self.border(moduli)
        coupling = border[:, :nodal]
        self._influence = self._factor.solve(coupling) if len(border) else coupling  # B^T K^-1
        self._schur = border[:, nodal:] - coupling @ self._influence.T

    def prescribe(self, level: LoadLevel) -> bool:
        """Choose the motions that are prescribed. False if the others are then unstable."""
        self._prescribed = list(level.prescribed)
        self._free = [i for i in range(len(self._schur)) if i not in level.prescribed]
        try:
            np.linalg.cholesky(self._schur[np.ix_(self._free, self._free)])
        except np.linalg.LinAlgError:
            return False
        return True

    def solve(self, forces: Floats, moves: Floats | float = 0.0) -> Floats:
        """The unknowns under `forces`, with the prescribed motions displaced by `moves`."""
        on_nodes, on_border = np.split(forces, [self._assembly.nodal])
        border = np.zeros(len(self._schur))
        border[self._prescribed] = moves
        condensed = on_border - self._influence @ on_nodes - self._schur @ border
        border[self._free] = np.linalg.solve(self._schur[np.ix_(self._free, self._free)], condensed[self._free])
        with_border_fixed = self._factor.solve(on_nodes) if on_nodes.any() else 0.0
        return np.concatenate([with_border_fixed - border @ self._influence, border])
