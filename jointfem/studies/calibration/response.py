"""Each test's strength as a function of the free constants, from as few searches as will do.

The strength is the least of some branches: one for each free allowable acting alone, and one for all other modes. A
branch is smooth, so it is interpolated on a lattice whose nodes are solved when first needed and shared by all fits.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from jointfem.arrays import Floats
from jointfem.case.case import Case
from jointfem.errors import InputError, NoSolution
from jointfem.studies.calibration.constants import Constant, changed
from jointfem.studies.strength import run_strength

NEVER = 100.0
"""The log of the load of a branch that cannot fail."""
Branch = int | None
"""The number of a free allowable, or None for all other modes."""


class Response:
    def __init__(self, cases: Sequence[Case], constants: Sequence[Constant], method: str, tick: Callable[[], None]):
        self.cases, self.constants, self.method, self._tick = cases, constants, method, tick
        self.allowables = [k for k, constant in enumerate(constants) if constant.is_allowable]
        self.others = [k for k, constant in enumerate(constants) if not constant.is_allowable]
        self.low, self.high = np.array([(constant.low, constant.high) for constant in constants]).T
        self._nodes: dict[tuple[Branch, tuple[float, ...]], Floats] = {}

    def _log_strength(self, case: Case, branch: Branch, logs: dict[int, float]) -> float:
        if branch is not None:
            data = case.to_dict()
            data["materials"] = {name: table | {"allowables": {}} for name, table in data["materials"].items()}
            case = Case.from_dict(data)
        case = changed(case, {one: one.value(logs[k]) if k in logs else None for k, one in enumerate(self.constants)})
        self._tick()
        try:
            return math.log(max(abs(run_strength(case, self.method).summary["failure_load"]), 1e-15))
        except (InputError, NoSolution):  # The whole case has been solved, so this branch has no mode that is reached.
            return NEVER

    def _node(self, branch: Branch, axes: list[int], logs: Floats) -> Floats:
        key = branch, tuple(logs.round(9).tolist())
        if key not in self._nodes:
            at = dict(zip(axes, key[1], strict=True))
            self._nodes[key] = np.array([self._log_strength(case, branch, at) for case in self.cases])
        return self._nodes[key]

    def branch(self, branch: Branch, logs: Floats, step: float) -> Floats:
        """Each test's log load, linear within the simplex of a lattice of `step` that holds `logs`."""
        axes = self.others + ([] if branch is None else [branch])
        x, low, high = logs[axes], self.low[axes], self.high[axes]
        cell = np.floor(x / step + 1e-9)
        corner, far = np.clip(cell * step, low, high), np.clip((cell + 1) * step, low, high)
        shares = (x - corner) / np.maximum(far - corner, 1e-12)
        total = last = self._node(branch, axes, corner)
        for axis in np.argsort(-shares):
            if shares[axis] > 1e-9:
                corner[axis] = far[axis]
                node = self._node(branch, axes, corner)
                total, last = total + shares[axis] * (node - last), node
        return total

    def loads(self, logs: Floats, step: float) -> Floats:
        return np.min([self.branch(branch, logs, step) for branch in (None, *self.allowables)], axis=0)
