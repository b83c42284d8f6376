"""The linear solve of a one-dimensional theory."""

import numpy as np

from jointfem.arrays import Floats


def solve_chain(blocks: Floats, right_side: Floats) -> Floats:
    """Solve with the sum of square `blocks`, each overlapping half of the one before; `right_side` has a row a node.

    Parts of a block beyond the last node are dropped. Raises LinAlgError if the matrix is singular.
    """
    from scipy.linalg import solve_banded

    count, stride = len(blocks), right_side.shape[1]
    width = 2 * stride - 1
    bands = np.zeros((2 * width + 1, (count + 1) * stride))
    for j in range(2 * stride):
        bands[width - j : 2 * width + 1 - j, j : j + count * stride : stride] += blocks[:, :, j].T
    solution = solve_banded((width, width), bands[:, : right_side.size], right_side.ravel(), check_finite=False)
    return solution.reshape(right_side.shape)
