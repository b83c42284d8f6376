"""A named group of a user's mesh."""

from dataclasses import dataclass

from jointfem.arrays import Bools, Ints


@dataclass(frozen=True, eq=False)
class Patch:
    """One of the case's groups in the mesh's node numbers. Its `outer` edges have the body on their left."""

    cells: Ints
    nodes: Ints  # Those that a support holds.
    edges: Ints
    outer: Bools
    has_area: bool
