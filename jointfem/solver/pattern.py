"""The sparsity of the stiffness matrix, worked out once, and where each element's entries go in it."""

import numpy as np

from jointfem.arrays import Bools, Ints


class Pattern:
    """The lower triangle by columns, with the unknowns of a node side by side.

    `places[i]` sends the entries of `Triangles.stiffness` for `groups[i]` to positions in the array of values.
    Entries above the diagonal go to one spare position at the end.
    """

    def __init__(self, groups: list[Ints], held: Bools) -> None:
        count, size = held.shape
        local_rows, local_columns = np.tril_indices(len(groups[0]))
        nodes = np.hstack(groups)
        first, second = nodes[local_rows], nodes[local_columns]
        swapped, low = first < second, np.minimum(first, second)
        keys, pair = _unique(low * count + np.maximum(first, second), count * count)
        node_columns, node_rows = np.divmod(keys, count)
        degree = np.bincount(node_columns, minlength=count)
        axis = np.arange(size)
        self.starts = np.append(0, np.cumsum((size * degree[:, None] - axis).ravel()))
        self.entries = int(self.starts[-1])

        # Row i of column k of a pair of nodes lies at top[k, pair] + i.
        rank = np.arange(len(keys)) - (np.cumsum(degree) - degree)[node_columns]
        top = (self.starts[:-1].reshape(count, size) - axis).T[:, node_columns] + size * rank
        self.rows = np.empty(self.entries + 1, dtype=np.int64)
        table = np.empty((size, size, 2, len(keys)), dtype=np.int64)
        for i, k in np.ndindex(size, size):
            place = top[k] + i if i >= k else np.where(rank > 0, top[k] + i, self.entries)
            table[i, k, 0] = table[k, i, 1] = place
            self.rows[place] = size * node_rows + i
        self.rows = self.rows[:-1]
        self.columns = np.repeat(np.arange(count * size), np.diff(self.starts))
        pair += swapped * len(keys)
        ends = np.cumsum([group.shape[1] for group in groups])[:-1]
        self.places = [
            table.reshape(size * size, -1).take(part, axis=1).ravel() for part in np.split(pair, ends, axis=1)
        ]

        # The two ends of the side that each node is the middle of; a vertex has itself twice.
        self.owners = np.repeat(np.arange(count), 2).reshape(count, 2)
        if len(nodes) == 6:
            self.owners[nodes[3:], 0], self.owners[nodes[3:], 1] = nodes[:3], nodes[[1, 2, 0]]
        vertex = self.owners[:, 0] == self.owners[:, 1]
        between = vertex[node_rows] & vertex[node_columns]
        self.vertex_pairs = node_rows[between], node_columns[between]

        touched = np.bincount(np.flatnonzero(held) // size, minlength=count) > 0
        near = np.flatnonzero(touched[node_rows] | touched[node_columns])
        near = table[:, :, 0, near].ravel()
        near = near[near < self.entries]
        self.held_entries = near[held.ravel()[self.rows[near]] | held.ravel()[self.columns[near]]]
        self.held_diagonal = self.starts[:-1][held.ravel()]
        self.size = size


def _unique(keys: Ints, bound: int) -> tuple[Ints, Ints]:
    """`np.unique` with the inverse. A plain sort of keys packed with their positions is several times quicker."""
    bits = keys.size.bit_length()
    if bound.bit_length() + bits > 63:
        distinct, inverse = np.unique(keys, return_inverse=True)
        return distinct, inverse.reshape(keys.shape)
    packed = np.sort(keys.ravel() << bits | np.arange(keys.size))
    ordered = packed >> bits
    new = np.append(True, ordered[1:] != ordered[:-1])
    inverse = np.empty(keys.size, dtype=np.int64)
    inverse[packed & (1 << bits) - 1] = np.cumsum(new) - 1
    return ordered[new], inverse.reshape(keys.shape)
