"""The record of finished runs, from which a sweep resumes."""

import json
import os
from contextlib import suppress
from pathlib import Path

from jointfem.errors import InputError
from jointfem.studies.sweeps.job import NO_SOLUTION, OK, Outcome

NAME = "sweep-runs.jsonl"
# A crash or a refusal may be the machine's doing, such as a missing library, so those runs are tried again.
_FINAL = (OK, NO_SOLUTION)


class Journal:
    """A line for each run, under its job's fingerprint. Lines are only ever added, so a kill can tear just the last."""

    def __init__(self, folder: Path) -> None:
        self.path = folder / NAME
        self.finished: dict[str, Outcome] = {}
        try:
            folder.mkdir(parents=True, exist_ok=True)
            with self.path.open("a+b") as file:
                file.seek(0)
                line = b"\n"
                for line in file:
                    with suppress(ValueError, KeyError, TypeError, RecursionError):
                        entry = json.loads(line)
                        outcome = entry["outcome"]
                        if (
                            entry["format"] == 1
                            and outcome["status"] in _FINAL
                            and {"reason", "warnings"} <= {*outcome}
                        ):
                            self.finished[entry["fingerprint"]] = outcome
                if not line.endswith(b"\n"):
                    file.write(b"\n")
        except OSError as error:
            raise self._unwritable(error) from None

    def add(self, fingerprint: str, outcome: Outcome) -> None:
        if outcome["status"] not in _FINAL:
            return
        try:
            with self.path.open("ab") as file:
                file.write(json.dumps({"format": 1, "fingerprint": fingerprint, "outcome": outcome}).encode() + b"\n")
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            raise self._unwritable(error) from None

    def _unwritable(self, error: OSError) -> InputError:
        return InputError(f"cannot write to the folder {self.path.parent}: {error.strerror or error}")
