"""The factored stiffness matrix. The border is eliminated densely, so it can be freed or held at no cost."""

from collections.abc import Sequence

import numpy as np

from jointfem.arrays import Floats
from jointfem.solver.assembly import Assembly
from jointfem.solver.cholesky import NotPositiveDefinite, cholesky_for
from jointfem.solver.pattern import Pattern


class Stiffness:
    def __init__(self, assembly: Assembly) -> None:
        self._assembly, model = assembly, assembly.model
        self._pattern = Pattern([patch.triangles.nodes for patch in assembly.patches], model.held)
        self._cholesky = cholesky_for(self._pattern)
        moved = [np.abs(motion.shape).sum(axis=1) > 0 for motion in model.motions]
        moved += [np.ones(assembly.nodes, dtype=bool)] * model.analysis.free_width
        self._touching = [[i for i, p in enumerate(assembly.patches) if on[p.triangles.nodes].any()] for on in moved]
        self._constant: Floats | None = None
        self._varying = [model.analysis.large_rotation or not patch.law.linear for patch in assembly.patches]
        self.factorisations = 0

    def _add(self, values: Floats, moduli: Sequence[Floats], which: Sequence[bool]) -> Floats:
        size = 2 * self._assembly.components
        for patch, places, entries, wanted in zip(
            self._assembly.patches, self._pattern.places, moduli, which, strict=True
        ):
            if wanted:
                np.add.at(values, places, patch.triangles.stiffness(entries[:size, :size]).ravel())
        return values

    def _values(self, moduli: Sequence[Floats], all_vary: bool) -> Floats:
        if all_vary or all(self._varying):
            return self._add(np.zeros(self._pattern.entries + 1), moduli, [True] * len(moduli))
        if self._constant is None:  # Linear materials are assembled once.
            self._constant = self._add(np.zeros(self._pattern.entries + 1), moduli, [not v for v in self._varying])
        return self._add(self._constant.copy(), moduli, self._varying) if any(self._varying) else self._constant

    def factor(self, moduli: Sequence[Floats], held: Sequence[int], all_vary: bool = False) -> None:
        """Factor the symmetric part. `held` are the motions whose displacement is prescribed."""
        assembly, nodal = self._assembly, self._assembly.nodal
        moduli = [(entries + entries.transpose(1, 0, 2)) / 2 for entries in moduli]
        values = self._values(moduli, all_vary)
        values[self._pattern.held_entries] = 0.0
        values[self._pattern.held_diagonal] = 1.0
        self.factorisations += 1
        self._cholesky.factor(values[:-1])
        border = np.zeros((len(self._touching), assembly.size))
        for i, patches in enumerate(self._touching):
            border[i, nodal + i] = 1.0
            border[i] = assembly.multiply(moduli, border[i], patches)
        self._reach = self._cholesky.solve(border[:, :nodal]) if len(border) else border[:, :nodal]
        self._schur = border[:, nodal:] - border[:, :nodal] @ self._reach.T
        self.hold(held)

    def hold(self, held: Sequence[int]) -> None:
        self._held = list(held)
        self._free = [i for i in range(len(self._touching)) if i not in held]
        try:
            np.linalg.cholesky(self._schur[np.ix_(self._free, self._free)])
        except np.linalg.LinAlgError:
            raise NotPositiveDefinite from None

    def solve(self, forces: Floats, moves: Floats | None = None) -> Floats:
        """The unknowns under `forces`, with the held motions displaced by `moves`."""
        nodal, border = self._assembly.nodal, np.zeros(len(self._touching))
        if moves is not None:
            border[self._held] = moves
        condensed = forces[nodal:] - self._reach @ forces[:nodal] - self._schur @ border
        border[self._free] = np.linalg.solve(self._schur[np.ix_(self._free, self._free)], condensed[self._free])
        inner = self._cholesky.solve(forces[:nodal]) if forces[:nodal].any() else 0.0
        return np.concatenate([inner - border @ self._reach, border])
