"""The failure envelope of two loads, traced by searches along rays from the origin."""

import math
from collections.abc import Sequence
from itertools import product

import numpy as np

from jointfem.case import Case
from jointfem.case.consistency import check_supports
from jointfem.case.heating import TEMPERATURES
from jointfem.case.settings import FORCES, Load, LoadCase
from jointfem.case.table import Problem
from jointfem.errors import InputError
from jointfem.margins import HEAT, Envelope, Row
from jointfem.parsing.text import choose_option
from jointfem.studies.margins.directions import Direction, Directions, Keys, load_cases_of, without_load_cases
from jointfem.studies.margins.reserve import Searches
from jointfem.studies.sweeps.job import OK, Outcome

_RAYS_IN_A_QUADRANT, _TEMPERATURES, _MOST_CURVES = 6, 7, 4


def envelope_axes(case: Case, asked: bool | str | Sequence[str]) -> tuple[str, str] | None:
    """The two loads that were named, or else the first two that the load cases use. A temperature comes second."""
    loads = load_cases_of(case)
    if isinstance(asked, bool):
        used = [name for name in FORCES if any(getattr(load, name) for load in loads)]
        used += [HEAT] * (len({load.temperature_change for load in loads}) > 1)
        if asked and len(used) < 2:
            raise InputError(
                "the load cases vary in one load only; name the envelope's two, as in tension,in_plane_shear"
            )
        return (used[0], used[1]) if used[1:] else None
    names = asked.split(",") if isinstance(asked, str) else list(asked)
    names = [choose_option("envelope", str(name).strip().removeprefix("load."), (*FORCES, HEAT)) for name in names]
    if len(names) != 2 or names[0] == names[1]:
        raise InputError("an envelope needs two different loads, as in tension,in_plane_shear")
    try:
        check_supports(case.joint, Load.model_validate(dict.fromkeys(names, 1.0)))
    except Problem as problem:
        raise InputError(f"the envelope's {problem.key} {problem}") from None
    x, y = sorted(names, key=HEAT.__eq__)
    return x, y


def conditions_label(case: Case, conditions: Keys) -> str:
    given, units = dict(conditions), case._unit_system
    words = [given["environment"]] if given["environment"] else []
    if "service_temperature" in given:
        words.append(f"{given['service_temperature']:g} {units.thermometer}")
    elif given.get(HEAT):
        words.append(f"ΔT = {given[HEAT]:g} {units.temperature}")
    return ", ".join(words)


def _signs(rows: Sequence[Row], name: str) -> list[float]:
    return sorted({math.copysign(1.0, value) for row in rows if (value := row[f"factored_{name}"])}) or [1.0]


def _point(label: str, axes: tuple[str, str], direction: Direction, outcome: Outcome, heat: float | None = None) -> Row:
    """Its loads are None where the method gives no answer."""
    shares, has_answer = dict(direction.forces), outcome["status"] == OK
    loads = {name: abs(outcome["usable_load"]) * shares.get(name, 0.0) if has_answer else None for name in axes}
    loads |= {} if heat is None else {HEAT: heat}
    return {"conditions": label, **loads, "failure_mode": outcome.get("usable_mode"), "reason": outcome["reason"]}


def _of_two_forces(
    joint: Case, searches: Searches, axes: tuple[str, str], rows: Sequence[Row], conditions: Keys
) -> list[Row]:
    """The rays are evenly spaced once each load is divided by its strength alone. They fill the quadrants in use."""
    directions, (x, y) = Directions(joint), axes

    def ray(**forces: float) -> Direction:
        return directions.demand(forces, conditions).direction

    alone = [(name, sign) for name in axes for sign in _signs(rows, name)]
    outcomes = searches.along([(joint, ray(**{name: sign})) for name, sign in alone])
    scales = {}
    for (name, sign), outcome in zip(alone, outcomes, strict=True):
        largest = max(abs(row[f"factored_{name}"]) for row in rows)
        scales[name, sign] = sign * (abs(outcome.get("usable_load", 0.0)) or largest or 1.0)
    rays = {}
    for sign_x, sign_y, step in product(_signs(rows, x), _signs(rows, y), range(_RAYS_IN_A_QUADRANT + 1)):
        angle = math.pi / 2 * step / _RAYS_IN_A_QUADRANT
        along, across = round(math.cos(angle), 12), round(math.sin(angle), 12)
        bearing = math.atan2(sign_y * across + 0.0, sign_x * along) % math.tau
        rays[round(bearing, 9)] = ray(**{x: along * scales[x, sign_x], y: across * scales[y, sign_y]})
    bearings = sorted(rays)
    gaps = np.diff(bearings, append=bearings[0] + math.tau)
    first = int(gaps.argmax()) + 1
    ordered = [rays[bearing] for bearing in bearings[first:] + bearings[:first]]
    ordered += ordered[:1] * bool(gaps.max() < math.pi / 2)  # It goes right round.
    label = conditions_label(joint, conditions)
    outcomes = searches.along([(joint, direction) for direction in ordered])
    return [_point(label, axes, *pair) for pair in zip(ordered, outcomes, strict=True)]


def _against_heat(
    joint: Case, searches: Searches, force: str, rows: Sequence[Row], environment: tuple[str, str | None]
) -> list[Row]:
    """One branch for each sign, from no temperature change to those of the load cases."""
    directions, heats = Directions(joint), [0.0, *(row[HEAT] for row in rows)]
    levels = np.unique(np.linspace(min(heats), max(heats), _TEMPERATURES)).tolist()
    places = list(product(_signs(rows, force), levels))
    rays = [directions.demand({force: sign}, ((HEAT, heat), environment)).direction for sign, heat in places]
    outcomes = searches.along([(joint, direction) for direction in rays])
    label = conditions_label(joint, (environment,))
    found = zip(places, rays, outcomes, strict=True)
    return [_point(label, (force, HEAT), ray, outcome, heat) for (_, heat), ray, outcome in found]


def traced_envelope(
    case: Case, searches: Searches, axes: tuple[str, str], rows: Sequence[Row], warnings: list[str]
) -> Envelope:
    """A curve for each of the conditions in which the reserve is lowest. The `rows` are in that order."""
    joint, loads = without_load_cases(case), load_cases_of(case)
    directions = Directions(joint)
    ranked: list[LoadCase] = [loads[row["number"] - 1] for row in rows]
    every = [directions.conditions(load) for load in ranked]
    if axes[1] == HEAT:
        every = [tuple(pair for pair in conditions if pair[0] not in (HEAT, *TEMPERATURES)) for conditions in every]
    distinct = list(dict.fromkeys(every))
    if distinct[_MOST_CURVES:]:
        warnings.append(f"the envelope is traced in the {_MOST_CURVES} worst of {len(distinct):,} conditions")
    points = []
    for conditions in distinct[:_MOST_CURVES]:
        if axes[1] == HEAT:
            points += _against_heat(joint, searches, axes[0], rows, conditions[0])
        else:
            points += _of_two_forces(joint, searches, axes, rows, conditions)
    if reasons := [point["reason"] for point in points if point["reason"]]:
        warnings.append(f"{len(reasons)} of the envelope's {len(points)} points have no answer: {reasons[0]}")
    return Envelope(*axes, points)
