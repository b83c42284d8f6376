"""One run of a sweep, as any process can do it."""

import hashlib
import json
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from typing import Any

from jointfem.analysis.run import run_case
from jointfem.analysis.solution import FINITE_ELEMENT
from jointfem.analysis.theory import run_theory
from jointfem.case import Document
from jointfem.errors import InputError, NoSolution
from jointfem.studies.strength.search import run_strength

OK, INVALID, NO_SOLUTION, CRASHED = "ok", "invalid", "no-solution", "crashed"
_NO_EFFECT = ("report", "load_cases", "sizing")
Outcome = dict[str, Any]
"""A row without its inputs: `status`, `reason`, `warnings` and the figures. It suits JSON."""


@cache
def _version() -> str:
    try:
        return version("jointfem")
    except PackageNotFoundError:
        return "unknown"


@dataclass(frozen=True)
class Job:
    """What to solve and how, and the version of jointfem that asked."""

    case: Document
    method: str
    strength: bool
    later_modes: bool = True  # Whether a search goes on past the failure load.
    version: str = field(default_factory=_version)

    def fingerprint(self) -> str:
        """The same only for jobs that must have the same answer."""
        data = {key: table for key, table in self.case.to_dict().items() if key not in _NO_EFFECT} | {"title": ""}
        task = self.strength if self.later_modes else "first failure"
        text = json.dumps([data, self.method, task, self.version], sort_keys=True)
        return hashlib.sha256(text.encode()).hexdigest()


def failure(status: str, reason: object) -> Outcome:
    return {"status": status, "converged": False, "reason": " ".join(str(reason).split())[:2000], "warnings": []}


def run_job(job: Job) -> Outcome:
    """Never raises: a run that fails is a row like any other."""
    if job.version != _version():
        return failure(CRASHED, f"the worker has jointfem {_version()}, and the job was started with {job.version}")
    case: Any = job.case
    try:
        if job.strength:
            summary = run_strength(case, job.method, later_modes=job.later_modes).summary
        else:
            summary = (run_case(case) if job.method == FINITE_ELEMENT else run_theory(case, job.method)).summary
    except InputError as error:
        return failure(INVALID, error)
    except NoSolution as error:
        return failure(NO_SOLUTION, error.args[0]) | {
            "last_load": _for_json(error.last_load),
            "warnings": error.warnings,
        }
    except MemoryError:
        return failure(CRASHED, "out of memory; use fewer workers or lower mesh.refinement")
    except Exception as error:
        return failure(CRASHED, f"{type(error).__name__}: {error}")
    single = {
        name: value
        for name, value in flattened({**summary, **_worst_tip(summary)})
        if not isinstance(value, list | tuple)
    }
    figures = {name: _for_json(value) for name, value in single.items() if name not in ("format", "title")}
    margins = {mode: at for mode, at in summary.get("margins", {}).items() if case.failure._is_ultimate(mode)}
    if margins and not job.strength:
        mode = max(margins, key=lambda mode: margins[mode]["index"])
        figures |= {"highest_index": margins[mode]["index"], "highest_index_mode": mode}
    return {"status": OK, **figures, "reason": "", "warnings": list(summary["warnings"])}


def _worst_tip(summary: Mapping[str, Any]) -> dict[str, Any]:
    """The release rates of the tip that releases most, as a table has no place for a list."""
    tip: Mapping[str, Any] = max(summary.get("cracks", ()), key=lambda tip: tip["G"], default={})
    return {name: tip[name] for name in ("G", "GI", "GII", "GIII") if name in tip}


def flattened(data: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Every value, with nested ones under dotted names."""
    for name, value in data.items():
        if isinstance(value, Mapping):
            yield from flattened(value, f"{prefix}{name}.")
        else:
            yield prefix + name, value


def _for_json(value: Any) -> Any:
    value = value.item() if hasattr(value, "item") else value
    return None if isinstance(value, float) and not math.isfinite(value) else value
