"""The least load at which something first happens."""

import math
from collections.abc import Callable

_MOST_DOUBLINGS = 200


def first_root(
    excess: Callable[[float], float], start: float, most: float = math.inf, rtol: float = 1e-10
) -> float | None:
    """The least magnitude up to `most` at which `excess` reaches 0, by doubling from `start`."""
    from scipy.optimize import brentq

    if excess(0.0) >= 0:
        return 0.0
    low, high = 0.0, min(start, most)
    for _ in range(_MOST_DOUBLINGS):
        if excess(high) >= 0:
            return float(brentq(excess, low, high, xtol=1e-12 * start, rtol=rtol))
        if high >= most:
            break
        low, high = high, min(2 * high, most)
    return None
