"""What a sweep leaves: its rows, its table and its design curves."""

from pathlib import Path
from typing import Any

from jointfem.case import Case, Document, DoubleLap, Doubler, DoubleStrap
from jointfem.files import staged
from jointfem.results.sweep import PARTIAL, Sweep
from jointfem.studies.sweeps.job import Outcome
from jointfem.studies.sweeps.plan import Run

_STRESSES = ("peak_shear", "peak_peel", "extension")
_STRENGTH = ("failure_load", "failure_mode", "first_yield_load")
_DESIGN = ("overlap_over_thickness", "load_per_ply", "load_over_thickness")
_LAST = ("reason", "warnings")
JOURNAL = "sweep-runs.jsonl"


def make_rows(runs: list[Run], outcomes: list[Outcome], strength: bool) -> list[dict[str, Any]]:
    """Every row has every column, in the same order."""
    figures = [
        outcome | _design_figures(run.case, outcome) | {"warnings": " | ".join(outcome["warnings"])}
        for run, outcome in zip(runs, outcomes, strict=True)
    ]
    found = dict.fromkeys(name for row in figures for name in row if name not in _LAST)
    first = ["status"]
    if "largest_displacement" in found:  # A user's own mesh.
        first += ["largest_displacement", "dofs", "iterations"]
    if strength:
        first += _STRENGTH
    if "G" in found and not strength:
        first += ["G", "GI", "GII"]
    if "highest_index" in found:
        first += ["highest_index", "highest_index_mode"]
    if "fastener_share" in found:
        first += ["bond_gone_load"] if strength else ["peak_shear", "peak_peel", "fastener_share"]
    elif "peak_fastener_load" in found:
        first += ["peak_fastener_load", "peak_row_share", "extension"]
    first += [*_STRESSES, *(name for name in _DESIGN if name in found)]
    columns = list(dict.fromkeys([*first, *found, *_LAST]))
    return [
        {f"{name} (given)" if name in columns else name: value for name, value in run.inputs.items()}
        | {name: row.get(name) for name in columns}
        for run, row in zip(runs, figures, strict=True)
    ]


def _design_figures(case: Document | None, outcome: Outcome) -> dict[str, float | None]:
    """They refer to the laminate if only one adherend is one, and otherwise to the thinner side of the joint."""
    if not isinstance(case, Case):
        return {}
    straps = 2 if isinstance(case.joint, DoubleLap | DoubleStrap) else 1
    sides = []
    for count, layers, stack in zip((1, straps), case._layers, case._stacks, strict=True):
        laminate = all(layer.layup for _, layer in layers)
        sides.append((not laminate, float(f"{count * stack[-1].top:.12g}"), count * len(stack)))
    solid, thickness, plies = sides[0] if isinstance(case.joint, Doubler) else min(sides)
    figures: dict[str, float | None] = {"overlap_over_thickness": case.joint.overlap / thickness}
    load = outcome.get("failure_load")
    if load is not None:
        figures["load_over_thickness"] = load / thickness
        if not solid:
            figures["load_per_ply"] = load / plies
    return figures


def save_partial(sweep: Sweep, folder: Path) -> None:
    """Under a name of its own, so that it neither replaces a whole sweep nor passes for one."""
    with staged(folder) as scratch:
        sweep._write_table(scratch / PARTIAL)
