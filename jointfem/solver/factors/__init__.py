"""Factors of the nodes' stiffness matrix, from the elements' own."""

from collections.abc import Sequence

from jointfem.arrays import Bools, Floats
from jointfem.compiled import kernels
from jointfem.solver.elements import Elements
from jointfem.solver.factors.factor import Factor, Singular, Sparsity
from jointfem.solver.factors.multifrontal import AssemblyTree
from jointfem.solver.factors.portable import CompressedColumns


def sparsity_of(groups: Sequence[Elements], points: Floats, held: Bools) -> Sparsity:
    return AssemblyTree(groups, points, held) if kernels() else CompressedColumns(groups, held)
