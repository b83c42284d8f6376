"""What the solver asks of a sparse factor. Matrices come as `Elements.stiffness` gives them, one for each group."""

from collections.abc import Sequence
from typing import Protocol

from jointfem.arrays import Floats


class Singular(ArithmeticError):
    """The matrix has no inverse."""


class Factor(Protocol):
    """Held unknowns are left out of it. Their forces must be zero, and so are their answers."""

    def factor_stable(self, matrices: Sequence[Floats]) -> bool:
        """Replace the factor by that of a symmetric matrix. False, with no factor left, unless positive definite."""

    def factor_any(self, matrices: Sequence[Floats], transposes: Sequence[Floats]) -> None:
        """Replace the factor by that of any matrix, without exchanging rows. Raises Singular."""

    def negative_pivots(self) -> int:
        """After `factor_any`."""

    def solve(self, forces: Floats) -> Floats:
        """For one vector, or for each row."""


class Sparsity(Protocol):
    """Which unknowns the elements join, and an order of elimination. It is worked out once for a model."""

    def new_factor(self) -> Factor: ...
