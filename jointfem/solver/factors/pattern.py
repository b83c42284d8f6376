"""The sparsity of the stiffness matrix, worked out once, and where each element's entries go in it."""

from collections.abc import Sequence

import numpy as np

from jointfem.arrays import Bools, Floats, Ints
from jointfem.solver.elements import Elements


class Pattern:
    """The lower triangle in compressed columns (`starts`, `rows`), with the unknowns of a node side by side.

    `_positions[i]` sends the entries of `groups[i].stiffness` to their positions in the array of values. Entries above
    the diagonal go to one spare position at the end. `side_ends` has the ends of the side that each node is the middle
    of; a vertex has itself twice.
    """

    def __init__(self, groups: Sequence[Elements], held: Bools) -> None:
        count, size = held.shape
        self.components = size
        listed = [_node_pairs(group) for group in groups]
        self._is_transposed = [first < second for first, second in listed]
        first, second = (np.concatenate([nodes.ravel() for nodes in side]) for side in zip(*listed, strict=True))
        keys, pair = _unique(np.minimum(first, second) * count + np.maximum(first, second), count * count)
        node_columns, node_rows = np.divmod(keys, count)
        table = self._lay_out(node_rows, node_columns, count)

        pair += (first < second) * len(keys)  # Listed the other way round, a pair's entries are transposed.
        by_group = np.split(pair, np.cumsum([nodes.size for nodes, _ in listed])[:-1])
        self._positions = [table.reshape(size * size, -1).take(pairs, axis=1).ravel() for pairs in by_group]

        self.side_ends = np.repeat(np.arange(count), 2).reshape(count, 2)
        for group in groups:
            for middle, *ends in group.mid_side_nodes:
                self.side_ends[group.nodes[middle]] = group.nodes[ends].T
        is_vertex = self.side_ends[:, 0] == self.side_ends[:, 1]
        joins_vertices = is_vertex[node_rows] & is_vertex[node_columns]
        self.vertex_pairs = node_rows[joins_vertices], node_columns[joins_vertices]

        supported = held.sum(axis=1) > 0
        near = table[:, :, 0, supported[node_rows] | supported[node_columns]].ravel()
        near = near[near < self.entries]
        self._held_entries = near[held.ravel()[self.rows[near]] | held.ravel()[self.columns[near]]]
        self._held_diagonal = self.starts[:-1][held.ravel()]

    def lower_triangle(self, matrices: Sequence[Floats], transposes: Sequence[Floats] | None = None) -> Floats:
        """The values, with a 1 alone in each held unknown's row and column. Without `transposes` it is symmetric."""
        values = np.zeros(self.entries + 1)
        for i, matrix in enumerate(matrices):
            if transposes is not None and transposes[i] is not matrix:
                matrix = np.where(self._is_transposed[i], transposes[i], matrix)
            np.add.at(values, self._positions[i], matrix.ravel())
        values[self._held_entries] = 0.0
        values[self._held_diagonal] = 1.0
        return values[:-1]

    def _lay_out(self, node_rows: Ints, node_columns: Ints, count: int) -> Ints:
        """Set the compressed columns. Returns each entry's position by (row, column, transposed, pair of nodes)."""
        size, axes = self.components, np.arange(self.components)
        pairs_in_column = np.bincount(node_columns, minlength=count)
        self.starts = np.append(0, np.cumsum((size * pairs_in_column[:, None] - axes).ravel()))
        self.entries = int(self.starts[-1])
        self.columns = np.repeat(np.arange(count * size), np.diff(self.starts))
        rank = np.arange(len(node_rows)) - (np.cumsum(pairs_in_column) - pairs_in_column)[node_columns]
        # Row i of column k of a pair of nodes lies at top[k, pair] + i. The pair of rank 0 is on the diagonal.
        top = (self.starts[:-1].reshape(count, size) - axes).T[:, node_columns] + size * rank
        rows = np.empty(self.entries + 1, dtype=np.int64)
        table = np.empty((size, size, 2, len(node_rows)), dtype=np.int64)
        for i, k in np.ndindex(size, size):
            position = top[k] + i if i >= k else np.where(rank > 0, top[k] + i, self.entries)
            table[i, k, 0] = table[k, i, 1] = position
            rows[position] = size * node_rows + i
        self.rows = rows[:-1]
        return table


def _node_pairs(group: Elements) -> tuple[Ints, Ints]:
    rows, columns = np.tril_indices(len(group.nodes))
    return group.nodes[rows], group.nodes[columns]


def _unique(keys: Ints, bound: int) -> tuple[Ints, Ints]:
    """`np.unique` with the inverse. A plain sort of keys packed with their positions is several times quicker."""
    bits = keys.size.bit_length()
    if bound.bit_length() + bits > 63:
        return np.unique(keys, return_inverse=True)
    packed = np.sort(keys << bits | np.arange(keys.size))
    ordered = packed >> bits
    new = np.append(True, ordered[1:] != ordered[:-1])
    inverse = np.empty(keys.size, dtype=np.int64)
    inverse[packed & (1 << bits) - 1] = np.cumsum(new) - 1
    return ordered[new], inverse
