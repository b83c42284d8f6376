"""Classical buckling: does the undeformed body, under its stresses, still have a positive definite stiffness?"""

import numpy as np

from jointfem.solver.equilibrium import State
from jointfem.solver.path import LoadPath


def buckling_share(path: LoadPath, state: State) -> float | None:
    """The share of the state's load at which the body buckles, to 1%; None if it stays stable.

    A large-rotation state has already bent away from its load, so the stresses of a linear solve stand in for its own.
    """
    equilibrium, level = path.equilibrium, state.level
    if path.model.analysis.large_rotation:
        moduli = equilibrium.elastic
        stresses = equilibrium.elastic_stresses(equilibrium.linear_solution(level), level.heat)
    else:
        moduli, stresses = equilibrium.moduli(state), [response.stress for response in state.responses]

    def stable(share: float) -> bool:
        return equilibrium.prestressed([share * stress for stress in stresses], moduli, level)

    if stable(1.0):
        return None
    low, high = 0.25, 1.0
    while low > 1e-9 and not stable(low):
        low, high = low / 4, low
    while high > 1.01 * low:
        middle = float(np.sqrt(low * high))
        low, high = (middle, high) if stable(middle) else (low, middle)
    return (low + high) / 2
