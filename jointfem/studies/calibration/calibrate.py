"""A calibration from its tests to its residuals and its leave-one-out error."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np

from jointfem.analysis.solution import FINITE_ELEMENT
from jointfem.arrays import Floats
from jointfem.case import AnyCase, Case, Specimen, joint_or_specimen
from jointfem.case.table import files_beside
from jointfem.case.width import per_unit_width
from jointfem.errors import InputError, announce
from jointfem.parsing.quantities import to_number
from jointfem.parsing.tables.reading import read_table, split_unit
from jointfem.parsing.tables.summary_rows import without_summary_rows
from jointfem.results.calibration import Calibration
from jointfem.studies.calibration.fitting import FINE, descend, fit
from jointfem.studies.calibration.replicates import differences, joint_numbers
from jointfem.studies.calibration.response import ResponseSurface, free_constants
from jointfem.studies.strength.search import method_name, run_strength
from jointfem.studies.sweeps.values import read_cases

LOAD = "failure_load"
MOST_TESTS = 200


def read_tests(path: Path, case: Case | Specimen, warnings: list[str]) -> list[tuple[Case | Specimen, float]]:
    """A CSV of tested joints: a column of failure loads, and one for each case key that differs between them."""
    table = read_table(path)
    found = [heading for heading in table.header if "_".join(split_unit(heading)[0].lower().split()) == LOAD]
    if len(found) != 1:
        listed = ", ".join(f"'{name}'" for name in table.header[:10])
        raise InputError(f"{path} needs one column called {LOAD}, with the load per unit width; it has {listed}")
    heading = found[0]
    unit = split_unit(heading)[1]
    table = without_summary_rows(table, table.header.index(heading))
    keys, rows = read_cases(table, case, warnings, known=[heading], are_others_copied=False)
    tests = []
    for line, row in zip(table.lines, rows, strict=True):
        cell = row[heading]
        where = f"line {line}, column '{heading}'"
        text = cell if cell[-1:].isalpha() else f"{table.number(cell, where)!r} {unit}"
        label = next((value for name, value in row.items() if name not in (*keys, heading) and value), f"line {line}")
        warnings += [f"{path}, line {line}: {key} is empty, so the case's is used" for key in keys if key not in row]
        try:
            with files_beside(path):
                tested = case.replace({"title": label, **{key: row[key] for key in keys if key in row}})
            whole = per_unit_width(text, "force", getattr(tested.joint, "width", None), case.units)
            load = to_number(text, "line load", case.units) if whole is None else whole
            if not math.isfinite(load):
                raise ValueError(f"the failure load {text} is not a finite number")
            tests.append((tested, load))
        except ValueError as error:
            raise InputError(f"{path}, line {line}: {error}") from None
    return tests


def _checked(tests: Iterable[tuple[AnyCase, float]]) -> tuple[list[Case | Specimen], list[float]]:
    cases, loads = list[Case | Specimen](), list[float]()
    for number, test in enumerate(tests, 1):
        if number > MOST_TESTS:
            raise InputError(f"there are more tests than the limit of {MOST_TESTS}")
        if not (isinstance(test, Sequence) and len(test) == 2):
            raise InputError(f"test {number} must be a pair: a case and its measured failure load")
        case, load = test
        if not (isinstance(load, Real) and 0 < abs(load) < math.inf):
            raise InputError(f"test {number}: its failure load, {load!r}, must be a finite number other than 0")
        cases.append(joint_or_specimen(case))
        loads.append(float(load))
        if loads[-1] < 0 and (getattr(cases[-1].load, "tension", 1.0) or 0.0) > 0:
            raise InputError(f"test {number} failed in compression, so its load.tension must be negative too")
    if len({case.units for case in cases}) > 1:
        raise InputError("the tests' cases differ in `units`; one value of a constant cannot serve them all")
    return cases, loads


def _fit_warnings(response: ResponseSurface, logs: Floats) -> Iterator[str]:
    """Constants that the tests do not settle."""
    base = response.loads(logs, FINE)
    slopes = {}  # For each constant, the direction of d ln(load) / d ln(value) over the tests.
    for k, constant in enumerate(response.constants):
        nudged = logs.copy()
        nudged[k] += FINE if logs[k] + FINE < constant.high else -FINE
        slope = (response.loads(nudged, FINE) - base) / FINE
        if min(logs[k] - constant.low, constant.high - logs[k]) < 0.01:
            yield f"{constant.key} ended at the edge of its range, which is 30 times its start either way if allowed"
        elif np.abs(slope).max() < 0.02:
            meaning = "is only a lower bound" if constant.is_allowable else "means little"
            yield f"{constant.key} governs none of the tests, so its value {meaning}"
        else:
            slopes[constant.key] = slope / np.linalg.norm(slope)
    if len(slopes) > 1 and np.linalg.svd(np.array(list(slopes.values())), compute_uv=False)[-1] < 0.05:
        yield f"the tests cannot tell {' from '.join(slopes)}; free fewer, or add joints of other proportions"


def calibrate(
    tests: Iterable[tuple[AnyCase, float]],
    free: str | Iterable[str],
    *,
    method: str = FINITE_ELEMENT,
    progress: Callable[[int], object] | None = None,
) -> Calibration:
    """Fit constants of a case to tested joints, by least squares on ln(predicted / measured failure load).

    Args:
        tests: Pairs of a case or `Specimen` and its measured failure load per unit width, negative in compression.
        free: One to four dotted keys under materials, failure or theory. Each starts at its value in the cases.
        method: "finite-element", "cohesive", or a theory's name.
        progress: Called with the number of searches for a failure load made so far.

    Returns:
        The fitted values, and each test's prediction by that fit and by a fit without it or its replicates.

    Raises:
        InputError: If a test or key cannot be used, or there are no more tests than free constants.

    Example:
        >>> tests = [(case.replace({"joint.overlap": 10}), 600), (case.replace({"joint.overlap": 15}), 850)]
        >>> fit = jf.calibrate(tests, "materials.epoxy.allowables.shear_strain", method="hart-smith")
        >>> effective = case.replace(fit.values)
    """
    cases, loads = _checked(tests)
    method = method_name(method)
    keys = [free] if isinstance(free, str) else list(free)
    if len(cases) <= max(len(keys), 1):
        raise InputError(f"{len(keys)} free constants need at least {len(keys) + 1} tests, and there are {len(cases)}")
    constants = free_constants(cases, keys)
    response = ResponseSurface(cases, constants, method, progress or (lambda searches: None))

    def strength(test: int, logs: Floats) -> Mapping[str, Any]:
        return run_strength(response.next_search(test, dict(enumerate(logs.tolist()))), method).summary

    start = np.zeros(len(constants))
    measured = np.log(np.abs(loads))
    every_test = np.ones(len(cases), dtype=bool)
    for test in range(len(cases)):
        strength(test, start)  # Any fault in a case shows here, with its own message.
    logs = descend(response, fit(response, start, measured, every_test), measured, every_test, FINE)
    warnings = list(_fit_warnings(response, logs))
    varied = differences(cases)
    joints = np.array(joint_numbers(cases, varied, loads))
    if (count := len(set(joints))) <= len(keys):
        warnings.append(
            f"the tests are replicates of only {count} joint{'s' * (count > 1)}, so the leave-one-out error shows "
            "their scatter, and not the error on another joint"
        )
        joints = np.arange(len(cases))
    fit_without = cache(lambda joint: fit(response, logs, measured, joints != joint))
    rows = []
    for test, (case, load) in enumerate(zip(cases, loads, strict=True)):
        fitted = strength(test, logs)
        unseen = strength(test, fit_without(joints[test]))
        row: dict[str, Any] = {"test": test + 1, "title": case.title, "measured": load}
        for prefix, summary in (("", fitted), ("left_out_", unseen)):
            predicted = math.copysign(summary["failure_load"], load)
            row |= {f"{prefix}predicted": predicted, f"{prefix}error": predicted / load - 1}
            row[f"{prefix}mode"] = summary["failure_mode"]
        rows.append(row | varied[test])
        warnings += [f"test {test + 1}: {warning}" for warning in fitted["warnings"]]
    values = {one.key: one.value(log) for one, log in zip(constants, logs.tolist(), strict=True)}
    announce(warnings)
    return Calibration(values, rows, warnings, cases[0].units, method)
