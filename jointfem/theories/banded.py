"""The linear solve of a one-dimensional theory."""

import numpy as np

from jointfem.arrays import Floats


def solve_chain(blocks: Floats, stride: int, right_side: Floats, lead: int = 0) -> Floats:
    """Solve with the sum of `blocks`, block i starting at row `lead` + i `stride` and column i `stride`.

    Parts of a block that fall outside the matrix are dropped. Raises LinAlgError if the matrix is singular.
    """
    from scipy.linalg import solve_banded

    count, rows, columns = blocks.shape
    below, above, size = rows - 1 + lead, columns - 1 - lead, len(right_side)
    bands = np.zeros((below + above + 1, count * stride + columns))
    for i in range(rows):
        for j in range(columns):
            bands[above + lead + i - j, j : j + count * stride : stride] += blocks[:, i, j]
    return solve_banded((below, above), bands[:, :size], right_side, check_finite=False)
