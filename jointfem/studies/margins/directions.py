"""A load case as a direction and a size. Load cases of one direction share one search for the failure load."""

import math
from collections.abc import Mapping
from functools import cache
from typing import Any, NamedTuple

from jointfem.case import Case
from jointfem.case.heating import TEMPERATURES
from jointfem.case.remarks import Origin
from jointfem.case.scaling import like_tensions
from jointfem.case.settings import FORCES, LoadCase

Keys = tuple[tuple[str, Any], ...]
_NEGLIGIBLE = 1e-7  # Of the largest load. A table from another model has rounding in place of zeros.
_DIGITS = 9


class Direction(NamedTuple):
    """Keys of a load. The first of the `forces` is 1 or -1, and is the one by which a failure load is measured."""

    forces: Keys
    conditions: Keys

    @property
    def searched(self) -> str:
        return self.forces[0][0]

    def applied_to(self, case: Case) -> Case:
        return case.replace({"load": dict(self.forces + self.conditions)})


class Demand(NamedTuple):
    """`size` is the magnitude of the direction's first load, with the factor."""

    direction: Direction
    size: float


def load_cases_of(case: Case) -> list[LoadCase]:
    """Each with a name. A case without any has one, its `load`."""
    if not case.load_cases:
        return [LoadCase.model_validate(case.load.model_dump() | {"name": "load"})]
    numbered = enumerate(case.load_cases, 1)
    return [load if load.name else load.model_copy(update={"name": str(number)}) for number, load in numbered]


def without_load_cases(case: Case) -> Case:
    if not case.load_cases:
        return case
    joint = case.replace({"load_cases": None})
    joint._origin = Origin()  # It holds a copy of them, which would go to a worker with every search.
    return joint


def extreme_multiples(load: LoadCase) -> list[float]:
    """Of its sequence: the highest of each sign."""
    lowest, highest = min(load._multiples), max(load._multiples)
    return [multiple for multiple in (max(highest, 0.0), min(lowest, 0.0)) if multiple] or [0.0]


class Directions:
    """Sorts the loads on one joint."""

    def __init__(self, case: Case) -> None:
        self._weights = like_tensions(case)
        self._spelling = cache(case._spelling)

    def conditions(self, load: LoadCase) -> Keys:
        thermal = load._given(*TEMPERATURES) or ["temperature_change"]
        environment = self._spelling(load.environment)
        return *((key, getattr(load, key) + 0.0) for key in thermal), ("environment", environment)

    def demand(self, forces: Mapping[str, float], conditions: Keys) -> Demand:
        """Without any force, the search in tension tells whether the joint survives its temperature."""
        effects = {name: abs(forces.get(name, 0.0)) * self._weights[name] for name in FORCES}
        acting = [name for name in FORCES if effects[name] > _NEGLIGIBLE * max(effects.values())]
        if not acting:
            return Demand(Direction((("tension", 1.0),), conditions), 0.0)
        size = abs(forces[acting[0]])
        shares = tuple((name, float(f"{forces[name] / size:.{_DIGITS}g}")) for name in acting)
        return Demand(Direction(shares, conditions), size)


class MembraneLoad(NamedTuple):
    """The factored forces that a one-dimensional theory takes."""

    tension: float
    in_plane_shear: float
    conditions: Keys

    @property
    def resultant(self) -> float:
        return math.hypot(self.tension, self.in_plane_shear)

    @property
    def larger(self) -> str:
        return "tension" if abs(self.tension) >= abs(self.in_plane_shear) else "in_plane_shear"


def highest_loads(case: Case) -> list[MembraneLoad]:
    """In each of the conditions, those of mainly tension, compression and shear; the highest of all is first."""
    directions, highest = Directions(case), dict[Any, MembraneLoad]()
    for load in load_cases_of(case):
        for multiple in extreme_multiples(load):
            scale = load.factor * multiple
            each = MembraneLoad(scale * (load.tension or 0.0), scale * load.in_plane_shear, directions.conditions(load))
            kind = each.conditions, each.larger, each.tension < 0
            highest[kind] = max(highest.get(kind, each), each, key=lambda one: one.resultant)
    return sorted(highest.values(), key=lambda one: -one.resultant)
