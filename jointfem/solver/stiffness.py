"""The factored stiffness matrix. The border is condensed densely, so it can be freed or prescribed at no cost.

[K    B] [u]   [f]
[B^T  C] [b] = [g]      gives      (C - B^T K^-1 B) b = g - B^T K^-1 f,      u = K^-1 (f - B b)
"""

from collections.abc import Iterable

import numpy as np

from jointfem.arrays import Floats
from jointfem.solver.assembly import Assembly, ByBlock, LoadLevel, ModuliByBlock, State
from jointfem.solver.blocks import Block
from jointfem.solver.cholesky import NotPositiveDefinite, cholesky_for
from jointfem.solver.pattern import Pattern


class Stiffness:
    """`factored_at` is the state whose matrix is at hand, if any; that of rest is the elastic matrix."""

    def __init__(self, assembly: Assembly) -> None:
        self._assembly, model = assembly, assembly.model
        self.pattern = Pattern([block.elements for block in model.blocks], model.held)
        self._positions = dict(zip(model.blocks, self.pattern.positions, strict=True))
        self._cholesky = cholesky_for(self.pattern)
        self.order = self._cholesky.order
        self._border_blocks = [[b for b in model.blocks if m.shape[b.elements.nodes].any()] for m in model.motions]
        if model.analysis.free_width:
            self._border_blocks.append(model.blocks)
        self._linear_part: Floats | None = None
        self.factored_at: State | None = None
        self.factorisations = 0

    def _assemble(self, moduli: ModuliByBlock, blocks: Iterable[Block], start: Floats | None = None) -> Floats:
        values = np.zeros(self.pattern.entries + 1) if start is None else start.copy()
        for block in blocks:
            np.add.at(values, self._positions[block], block.stiffness(moduli[block]).ravel())
        return values

    def values(self, moduli: ModuliByBlock, prestressed: bool = False) -> Floats:
        """The pattern's entries, of the blocks in `moduli`. Those of the linear blocks are kept."""
        varying = [block for block in moduli if prestressed or not block.linear]
        if len(varying) == len(moduli):
            return self._assemble(moduli, varying)
        if self._linear_part is None:
            self._linear_part = self._assemble(moduli, (block for block in moduli if block.linear))
        return self._assemble(moduli, varying, self._linear_part) if varying else self._linear_part

    def factor(
        self, moduli: ModuliByBlock, level: LoadLevel, at: State | None, prestress: ByBlock | None = None
    ) -> bool:
        """Factor the symmetric part, with any `prestress`'s geometric stiffness. False if not positive definite."""
        geometric = {block: block.geometric_moduli(stress) for block, stress in (prestress or {}).items()}
        moduli = {block: own.symmetric(geometric.get(block, 0.0)) for block, own in moduli.items()}
        values = self.values(moduli, prestressed=bool(prestress))
        values[self.pattern.held_entries] = 0.0
        values[self.pattern.held_diagonal] = 1.0
        self.factorisations += 1
        self.factored_at = None
        try:
            self._cholesky.factor(values[:-1])
        except NotPositiveDefinite:
            return False
        self._condense_border(moduli)
        stable = self.prescribe(level)
        self.factored_at = at if stable else None
        return stable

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
        self._influence = self._cholesky.solve(coupling) if len(border) else coupling  # B^T K^-1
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
        with_border_fixed = self._cholesky.solve(on_nodes) if on_nodes.any() else 0.0
        return np.concatenate([with_border_fixed - border @ self._influence, border])
