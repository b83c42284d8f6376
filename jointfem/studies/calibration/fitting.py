"""Least squares on the logarithm of predicted over measured load."""

from functools import reduce

import numpy as np

from jointfem.arrays import Bools, Floats
from jointfem.studies.calibration.response import NEVER, Response

COARSE, FINE = 0.3, 0.03
"""Steps of the lattice, in the logarithm of a constant."""
_MOST_TRIALS = 200_000


def _span(response: Response, k: int, logs: Floats, measured: Floats, among: Bools) -> tuple[float, float]:
    """From where an allowable fails every test early to where it fails none early, or has ceased to matter."""
    ends = []
    for sign in (-1, 1):
        at, before = logs.copy(), np.full(among.sum(), np.inf)
        at[k] = np.clip(COARSE * round(at[k] / COARSE), response.low[k], response.high[k])
        while response.low[k] < at[k] < response.high[k]:
            loads = response.branch(k, at, COARSE)[among]
            level = (np.abs(loads - before) < 1e-3) & (sign > 0)
            if ((sign * (loads - measured[among]) > 0) | level).all():
                break
            at[k], before = np.clip(at[k] + sign * COARSE, response.low[k], response.high[k]), loads
        ends.append(float(at[k]))
    return ends[0], ends[1]


def _best_allowables(response: Response, logs: Floats, measured: Floats, among: Bools) -> Floats:
    """Try them all together, as one that governs no test gives a descent no slope. Of equals, the lowest wins."""
    count = min(round(_MOST_TRIALS ** (1 / len(response.allowables))), 200)
    grids = [np.linspace(*_span(response, k, logs, measured, among), count) for k in response.allowables]
    branches = [
        np.array([response.branch(k, np.where(np.arange(len(logs)) == k, log, logs), COARSE) for log in grid])
        for k, grid in zip(response.allowables, grids, strict=True)
    ]
    rest, cost = response.branch(None, logs, COARSE), np.zeros([count] * len(grids))
    for test in np.flatnonzero(among):
        loads = reduce(np.minimum.outer, [branch[:, test] for branch in branches])
        cost += (np.minimum(loads, rest[test]) - measured[test]) ** 2
    best, chosen = np.unravel_index(cost.argmin(), cost.shape), logs.copy()
    chosen[response.allowables] = [grid[i] for grid, i in zip(grids, best, strict=True)]
    return chosen


def descend(response: Response, logs: Floats, measured: Floats, among: Bools, step: float) -> Floats:
    from scipy.optimize import least_squares

    def residuals(shifted: Floats) -> Floats:
        return np.minimum(response.loads(shifted - 1, step) - measured, NEVER / 10)[among]

    # Shifted by 1, as the first trust region is as wide as the start is far from zero.
    bounds = response.low + 1 - 1e-9, response.high + 1 + 1e-9
    found = least_squares(residuals, logs + 1, bounds=bounds, method="dogbox", xtol=1e-5, diff_step=1e-4, max_nfev=40)
    return np.clip(found.x - 1, response.low, response.high)


def fit(response: Response, logs: Floats, measured: Floats, among: Bools) -> Floats:
    """The constants that best meet the tests `among`; `measured` holds the logs of all the tests' loads."""
    for _ in range(2 if response.others and response.allowables else 1):
        if response.allowables:
            logs = _best_allowables(response, logs, measured, among)
        logs = descend(response, logs, measured, among, COARSE)
    return logs
