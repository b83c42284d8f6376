"""The margin of safety of a joint in each of its load cases."""

from collections import Counter
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from jointfem.analysis.solution import FINITE_ELEMENT
from jointfem.case import AnyCase, Case, joint_only
from jointfem.case.settings import FORCES
from jointfem.errors import InputError, announce
from jointfem.files import refuse_to_overwrite
from jointfem.margins import Envelope, Row
from jointfem.results.margins import TABLES, Margins
from jointfem.studies.margins.directions import load_cases_of
from jointfem.studies.margins.envelope import envelope_axes, traced_envelope
from jointfem.studies.margins.load_table import LoadTable, Notes, with_load_table
from jointfem.studies.margins.reserve import JOURNAL, Progress, Searches, shared_warnings
from jointfem.studies.strength.search import method_name
from jointfem.studies.sweeps.job import INVALID
from jointfem.studies.sweeps.runner import Runner, check_workers

_LARGEST_FACTOR = 10


def loaded_case(case: AnyCase, cases: LoadTable | None, folder: Path | None) -> tuple[Case, Notes, list[str]]:
    """The joint with the load cases that are to be judged, their notes, and any warnings about them."""
    warnings: list[str] = []
    if folder and isinstance(cases, str | Path):
        refuse_to_overwrite(cases, [folder / name for name in TABLES])
    joint, notes = with_load_table(joint_only(case), cases, warnings)
    loads = load_cases_of(joint)
    if not any(getattr(load, key) for load in loads for key in (*FORCES, "extension", "temperature_change")):
        raise InputError("there is no load to judge; give load.tension, or [[load_cases]], or a table of load cases")
    if repeated := [name for name, count in Counter(load.name for load in loads).items() if count > 1]:
        warnings.append(f"several load cases are called '{repeated[0]}'; the column 'number' tells them apart")
    if odd := next((load for load in loads if not 1 <= load.factor <= _LARGEST_FACTOR), None):
        warnings.append(f"the factor of '{odd.name}' is {odd.factor:g}; most lie between 1 and {_LARGEST_FACTOR}")
    if joint.load_cases:
        if joint.load.temperature_change and not any(load.temperature_change for load in loads):
            warnings.append("[load] has a temperature change and no load case has one; they take nothing from [load]")
        if joint.load.environment and not any(load.environment for load in loads):
            warnings.append("[load] has an environment and no load case has one; they take nothing from [load]")
    return joint, notes, warnings


def refuse_if_invalid(rows: Sequence[Row]) -> None:
    """A method that takes none of the load cases is a fault of the input."""
    if all(row["status"] == INVALID for row in rows):
        raise InputError(rows[0]["reason"])


def margins_of(
    case: Case, searches: Searches, notes: Notes, warnings: list[str], axes: tuple[str, str] | None, trace: bool = False
) -> Margins:
    """`axes` are those of the picture of the load cases, on which to `trace` the envelope or not."""
    (rows,) = searches.rows([case])
    refuse_if_invalid(rows)
    warnings = [*warnings, *shared_warnings(rows)]
    envelope = axes and (traced_envelope(case, searches, axes, rows, warnings) if trace else Envelope(*axes))
    for row in rows if notes else ():
        row |= {f"{name} (given)" if name in row else name: cell for name, cell in notes[row["number"] - 1].items()}
    return Margins(case, searches.method, rows, warnings, searches.count, searches.reused, envelope)


def check(
    case: AnyCase,
    cases: LoadTable | None = None,
    *,
    method: str = FINITE_ELEMENT,
    envelope: bool | str | Sequence[str] = False,
    folder: str | Path | None = None,
    report: bool = True,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Margins:
    """Find the margin on the load in each load case. Load cases of one direction share one search.

    Args:
        case: A joint. Its `load_cases` are judged, or if it has none, its `load`.
        cases: In their place: a CSV file, a pandas data frame, or a list of dicts or `LoadCase`s.
        method: As for `strength`.
        envelope: Two loads whose failure envelope to trace, such as ("tension", "in_plane_shear"). True takes the
            first two that the load cases use.
        folder: Where to save the results. Searches that finished there before are not done again.
        report: Whether to write report.html there too.
        workers, scheduler: As for `sweep`.
        progress: Called with the numbers of searches done and in all.

    Returns:
        A row for each load case, the governing one first. A load case that fails raises nothing: see `passes`.

    Example:
        >>> loads = [{"name": "limit", "tension": 500}, {"name": "ultimate", "tension": 500, "factor": 1.5}]
        >>> margins = jf.check(case, loads, method="hart-smith")
        >>> margins.passes, margins.governing["name"]
        (True, 'ultimate')
    """
    check_workers(workers, scheduler)
    method, folder = method_name(method, case), None if folder is None else Path(folder)
    joint, notes, warnings = loaded_case(case, cases, folder)
    axes = envelope_axes(joint, envelope or False)
    with closing(Runner(folder and folder / JOURNAL, workers, scheduler)) as runner:
        margins = margins_of(joint, Searches(runner, method, progress), notes, warnings, axes, trace=bool(envelope))
    if folder:
        margins.save(folder, report=report)
    announce(margins.warnings)
    return margins
