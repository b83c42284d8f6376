"""How the tested joints differ from each other, and which of them are replicates of one joint."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from jointfem.case import Case, Specimen, unit_loads
from jointfem.case.settings import FORCES

_NO_EFFECT = ("title", "report", "load_cases", "sizing")
_SIZES = ("joint.width", *(f"load.{name}" for name in (*FORCES, "force", "extension")))
_ALIKE = 0.05  # Replicates are made to one drawing, and measure a little apart.
Keys = dict[str, Any]


def _leaves(value: Any, key: str) -> Iterator[tuple[str, Any]]:
    if isinstance(value, Mapping):
        for name, part in value.items():
            yield from _leaves(part, f"{key}.{name}")
    elif isinstance(value, list) and value and isinstance(value[0], Mapping):
        for number, item in enumerate(value):
            yield from _leaves(item, f"{key}[{number}]")
    else:
        yield key, str(value) if isinstance(value, list) else value


def differences(cases: Sequence[Case | Specimen]) -> list[Keys]:
    """For each case, its values of the keys in which any of them differ."""
    tables = [{name: table for name, table in case.to_dict().items() if name not in _NO_EFFECT} for case in cases]
    values = [dict(leaf for name, table in each.items() for leaf in _leaves(table, name)) for each in tables]
    keys = dict.fromkeys(key for each in values for key in each)
    varied = [key for key in keys if len({each.get(key) for each in values}) > 1]
    return [{key: each.get(key) for key in varied} for each in values]


def _are_alike(one: Any, other: Any) -> bool:
    are_numbers = isinstance(one, float) and isinstance(other, float)
    return math.isclose(one, other, rel_tol=_ALIKE) if are_numbers else one == other


def _design(case: Case | Specimen, keys: Keys, load: float) -> Keys:
    """What sets its failure load: not its width, nor the size of its forces, but their signs and proportions."""
    shares = unit_loads(case.load) if isinstance(case, Case) else {}
    direction = {name: shares.get(name, 0.0) for name in FORCES}
    return {key: value for key, value in keys.items() if key not in _SIZES} | direction | {"pulled": load > 0}


def joint_numbers(cases: Sequence[Case | Specimen], varied: Sequence[Keys], loads: Sequence[float]) -> list[int]:
    """For each test, the number of the first of its replicates. `varied` has their `differences`."""
    designs = list(map(_design, cases, varied, loads))
    numbers: list[int] = []
    for design in designs:
        firsts = dict.fromkeys(numbers)
        twins = (first for first in firsts if all(_are_alike(design[key], designs[first][key]) for key in design))
        numbers.append(next(twins, len(numbers)))
    return numbers
