"""A case run over lists, ranges or a table of its keys' values."""

from collections import Counter
from collections.abc import Callable, Mapping
from contextlib import closing, suppress
from pathlib import Path

from jointfem.analysis.solution import COHESIVE, FINITE_ELEMENT
from jointfem.case import Document, MeshCase
from jointfem.errors import InputError, announce
from jointfem.exchange.mesh_files import mesh_digest
from jointfem.results.sweep import PARTIAL, TABLE, Sweep
from jointfem.studies.strength.search import method_name
from jointfem.studies.sweeps import record
from jointfem.studies.sweeps.job import INVALID, OK, Job, Outcome, failure
from jointfem.studies.sweeps.plan import Cases, Vary, make_plan
from jointfem.studies.sweeps.runner import Runner, check_workers

_MOST_NOTES = 10  # Distinct reasons, and distinct warnings, that are repeated in the sweep's own.


def sweep(
    case: Document,
    vary: Vary | None = None,
    *,
    cases: Cases | None = None,
    strength: bool = False,
    method: str = FINITE_ELEMENT,
    folder: str | Path | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> Sweep:
    """Run a case at every combination of some of its keys' values. A run that fails is a row with its reason.

    Args:
        case: A `Case`, `Specimen` or `MeshCase`.
        vary: Each dotted key's values, as a list or as text such as "10:50:5". Keys joined by commas move together.
        cases: A CSV file or a data frame with a column for each key, or a list of dicts. Each row is run at every
            point of `vary`.
        strength: Find each run's failure load, not its stresses at the case's load.
        method: "finite-element", a theory's name, or "cohesive", which implies `strength`.
        folder: Where to save sweep.csv and design-curves.png. Runs that finished there before are not done again.
        workers: Runs at a time; one per core by default.
        scheduler: The address of a dask.distributed scheduler, whose workers then do the runs.
        progress: Called with the numbers of runs done and in all.

    Raises:
        InputError: If an argument is wrong, no run has a valid case, or there are more than 10,000 runs.

    Example:
        >>> runs = jf.sweep(case, {"joint.overlap": [10, 20]}, method="volkersen")
        >>> runs["peak_shear"].round(1).tolist()
        [51.4, 44.1]
    """
    _check(case, vary)
    check_workers(workers, scheduler)
    method = method_name(method)
    strength = strength or method == COHESIVE  # It has no other use.
    folder = None if folder is None else Path(folder)
    tables = [(folder / name).resolve() for name in (TABLE, PARTIAL)] if folder else []
    if isinstance(cases, str | Path) and Path(cases).resolve() in tables:
        raise InputError(f"the results would overwrite {cases}; rename it or choose another folder")
    plan = make_plan(case, vary or {}, cases)
    jobs = [Job(run.case, method, bool(strength)) if run.case else None for run in plan.runs]
    names = _names(jobs)  # Like runs share a name, and are solved once.
    runner = Runner(folder and folder / record.JOURNAL, workers, scheduler)
    outcomes = runner.outcomes
    reused = sum(name in outcomes for name in names)
    distinct = {name: job for name, job in zip(names, jobs, strict=True) if job}
    rows_of = Counter(names)
    done = reused + rows_of[""]
    progress = progress or (lambda done, total: None)

    def so_far() -> Sweep:
        pending = failure("pending", "the sweep stopped before this run finished")
        ends = [
            outcomes.get(name, pending) if name else failure(INVALID, run.reason)
            for name, run in zip(names, plan.runs, strict=True)
        ]
        rows = record.make_rows(plan.runs, ends, bool(strength))
        return Sweep(case, rows, plan.warnings + _notes(ends), reused, plan.axes)

    try:
        progress(done, len(names))
        with closing(runner), closing(runner.run(distinct)) as finished:
            for name in finished:
                done += rows_of[name]
                progress(done, len(names))
    except BaseException:
        if folder and any(name in outcomes for name in names):
            with suppress(InputError):
                record.save_partial(so_far(), folder)
        raise
    result = so_far()
    if folder:
        result.save(folder)
    announce(result.warnings)
    return result


def _names(jobs: list[Job | None]) -> list[str]:
    """A run on a user's mesh is another run once that mesh's files change."""
    files = [job.case.mesh.file if job and isinstance(job.case, MeshCase) else "" for job in jobs]
    digests = {file: file and mesh_digest(Path(file)) for file in set(files)}
    return [job.fingerprint() + digests[file] if job else "" for job, file in zip(jobs, files, strict=True)]


def _check(case: object, vary: object) -> None:
    if not isinstance(case, Document):
        raise InputError(f"a sweep needs a Case, as read_case gives, and not a {type(case).__name__}")
    if vary is not None and not isinstance(vary, Mapping):
        raise InputError('vary must map keys to their values, as in {"joint.overlap": [10, 20, 30]}')


def _notes(outcomes: list[Outcome]) -> list[str]:
    """Each distinct reason and warning, with the rows that have it."""
    notes: dict[str, dict[str, list[int]]] = {"reason": {}, "warnings": {}}
    for number, outcome in enumerate(outcomes, 1):
        if outcome["status"] != OK:
            notes["reason"].setdefault(f" failed: {outcome['reason']}", []).append(number)
        if outcome.get("highest_index", 0.0) > 1:
            notes["warnings"].setdefault(f": past the allowable of {outcome['highest_index_mode']}", []).append(number)
        for warning in outcome["warnings"]:
            notes["warnings"].setdefault(f": {warning}", []).append(number)
    found = []
    for column, rows in notes.items():
        for text, numbers in list(rows.items())[:_MOST_NOTES]:
            listed = ", ".join(map(str, numbers[:5])) + (f" and {len(numbers) - 5} more" if numbers[5:] else "")
            found.append(f"{'runs' if len(numbers) > 1 else 'run'} {listed}{text}")
        if len(rows) > _MOST_NOTES:
            found.append(f"the column '{column}' has {len(rows) - _MOST_NOTES} more")
    return found
