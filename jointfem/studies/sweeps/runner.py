"""Jobs to outcomes: each distinct one once, on the cores or a cluster, with a journal from which to resume."""

import json
import os
from collections.abc import Generator, Mapping
from contextlib import closing, suppress
from numbers import Integral
from pathlib import Path

from jointfem.errors import InputError
from jointfem.files import writing_to
from jointfem.studies.sweeps.job import NO_SOLUTION, OK, Job, Outcome, run_job
from jointfem.studies.sweeps.workers import LocalWorkers, run_on_cluster

_MOST_WORKERS, _FEW = 512, 4
# A crash or a refusal may be the machine's doing, such as a missing library, so those runs are tried again.
_FINAL = (OK, NO_SOLUTION)


def check_workers(workers: object, scheduler: object) -> None:
    if workers is not None and not (isinstance(workers, Integral) and 1 <= int(workers) <= _MOST_WORKERS):
        raise InputError(f"workers = {workers!r}: must be a whole number from 1 to {_MOST_WORKERS}")
    if scheduler is not None and not (isinstance(scheduler, str) and scheduler.strip()):
        raise InputError(f"scheduler = {scheduler!r}: must be an address, as `dask scheduler` prints it")
    if scheduler and workers:
        raise InputError("workers cannot stand with a scheduler, whose own workers do the runs")


class Runner:
    """`outcomes` holds all that are known, by the job's name. Close it to end the workers."""

    def __init__(self, journal: Path | None, workers: int | None, scheduler: str | None) -> None:
        self.outcomes = _read_journal(journal) if journal else {}
        self._journal, self._scheduler, self._local = journal, scheduler, LocalWorkers(workers)

    def run(self, jobs: Mapping[str, Job], *, are_quick: bool = False) -> Generator[str, None, None]:
        """Do those that have no outcome yet, and yield each one's name as it finishes.

        A few that `are_quick` are done in this process, which is sooner than a worker would start.
        """
        waiting = {name: job for name, job in jobs.items() if name not in self.outcomes}
        if not waiting:
            return
        if self._scheduler:
            runs = run_on_cluster(waiting, self._scheduler)
        elif are_quick and len(waiting) <= _FEW:
            runs = ((name, run_job(job)) for name, job in waiting.items())
        else:
            runs = self._local.run(waiting)
        with closing(runs):
            for name, outcome in runs:
                if self._journal:
                    _add_to_journal(self._journal, name, outcome)
                self.outcomes[name] = outcome
                yield name

    def close(self) -> None:
        self._local.close()


def _read_journal(path: Path) -> dict[str, Outcome]:
    """The finished runs, by fingerprint. Lines are only ever added, so a kill can tear just the last."""
    finished = {}
    with writing_to(path.parent), path.open("a+b") as file:
        file.seek(0)
        line = b"\n"
        for line in file:
            with suppress(ValueError, KeyError, TypeError, RecursionError):
                entry = json.loads(line)
                outcome = entry["outcome"]
                if entry["format"] == 1 and outcome["status"] in _FINAL and {"reason", "warnings"} <= {*outcome}:
                    finished[entry["fingerprint"]] = outcome
        if not line.endswith(b"\n"):
            file.write(b"\n")
    return finished


def _add_to_journal(path: Path, fingerprint: str, outcome: Outcome) -> None:
    if outcome["status"] in _FINAL:
        with writing_to(path.parent), path.open("ab") as file:
            file.write(json.dumps({"format": 1, "fingerprint": fingerprint, "outcome": outcome}).encode() + b"\n")
            file.flush()
            os.fsync(file.fileno())
