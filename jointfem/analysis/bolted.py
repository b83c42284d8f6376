"""A bolted joint, or a hybrid one with its bond gone, to its solution by the network of springs."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from time import perf_counter
from typing import Any

from jointfem.analysis.solution import Solution, datasheet_figures, make_summary
from jointfem.bolted import SPRING_NETWORK
from jointfem.bolted.bending import bends
from jointfem.bolted.criteria import MODES
from jointfem.bolted.figures import mode_indices, row_figures, row_table, worst_places
from jointfem.bolted.layout import RowLayout
from jointfem.bolted.ranges import load_warnings, missing_warnings, range_warnings
from jointfem.case import Case, Ply, unit_loads
from jointfem.case.library import is_built_in
from jointfem.case.scaling import case_at, load_range
from jointfem.case.unit_warnings import unit_warnings
from jointfem.errors import InputError
from jointfem.failure import strength_figures
from jointfem.roots import first_root

_REACH = 30.0  # Other modes are sought up to this many times the failure load.


def refusal(case: Case) -> str | None:
    """Why the network cannot solve this case."""
    if not case.fasteners:
        return f"{SPRING_NETWORK} needs a joint with [fasteners]"
    for key in ("in_plane_shear", "moment", "transverse_force"):
        if getattr(case.load, key):
            return f"load.{key}: a joint without a bond takes only a tension and a temperature change"
    if case.load._multiples != (1.0,):
        return "load.sequence: a joint without a bond is elastic, and takes one load"
    return None


def _layout(case: Case) -> RowLayout:
    if reason := refusal(case):
        raise InputError(reason)
    return RowLayout(case)


def _tension(layout: RowLayout) -> float:
    """That of the case, or the one that its extension needs. There is none while the clearance takes that up."""
    case = layout.case
    if (extension := case.load.extension) is None:
        return case.load.tension or 0.0
    slight = load_range(case)[0]
    for sign in (1.0, -1.0):

        def excess(load: float, sign: float = sign) -> float:
            return sign * (layout.extension(sign * max(load, 1e-9 * slight)) - extension)

        if load := first_root(excess, slight):
            return sign * load
    return 0.0


def _assumptions(case: Case) -> Iterator[str]:
    if case.adhesive:
        yield "The bond is gone, and only keeps the plates apart."
    yield "The plates are elastic bars of stiffness E t, and the fasteners linear springs. There is no friction."
    yield "The bolts stand in line, with protruding heads. Bolt bending, clamp-up and pull-through are left out."
    yield "The strength at each hole is that of AFFDL-TR-78-38, part 3."
    if bends(case):
        yield "The bending where a plate's load enters is added at all its rows, or a row's own if that is more."
    elif case.joint.sides == 1:
        yield "The plates do not bend."


def _solution(layout: RowLayout, tension: float, start: float, **further: Any) -> Solution:
    case = layout.case
    state = layout.joint.state(tension, case.load.temperature_change)
    margins = worst_places(layout, state)
    warnings = [*unit_warnings(case), *range_warnings(layout), *load_warnings(state, tension)]
    if margins:
        warnings += missing_warnings(layout)
    if bends(case) and case.joint.is_strap and len(layout.rows) > 1:
        warnings.append("a single strap bends, which loads the row beside the gap more than the network of bars shows")
    if tension < 0:
        warnings.append("a joint without a bond is not checked for buckling")
    if not (tension or case.load.temperature_change or further or case.load.extension is not None):
        warnings.append("the joint is not loaded; set load.tension")
    if further.get("failure_load") == 0:
        warnings.append(f"the joint fails by {further['failure_mode']} from the temperature change alone")
    if case.adhesive and case._is_bolted:
        warnings.append("adhesive.disbonds leave no bond, so the fasteners carry the whole load")
    if case.analysis.load_steps > 1 and not further:
        warnings.append("analysis.load_steps is left out; for several loads use `jointfem sweep`")
    figures: dict[str, Any] = {"tension": tension, "extension": layout.extension(tension)}
    figures |= datasheet_figures(case, tension, 0.0)
    figures |= row_figures(row_table(layout, state, tension)) | {"margins": margins, **further}
    figures |= {"assumptions": list(_assumptions(case)), "seconds": {"solve": perf_counter() - start}}
    return Solution(case, make_summary(case, SPRING_NETWORK, None, warnings, **figures), None)


def run_network(case: Case) -> Solution:
    start, layout = perf_counter(), _layout(case)
    return _solution(layout, _tension(layout), start)


def _to_add(case: Case, name: str, keys: list[str]) -> str:
    """A built-in material needs a table of its own first, or the one for its allowables would replace it."""
    import tomlkit

    table = f"materials.{tomlkit.key(name).as_string()}"
    start = f'[{table}] library = "{name}"; then ' * is_built_in(name, case.materials[name], case.units)
    return f"  {start}[{table}.allowables] {', '.join(keys)}"


def require_allowables(layout: RowLayout) -> None:
    missing, materials = layout.missing_allowables(), layout.case.materials
    lines = [_to_add(layout.case, name, keys) for name, keys in missing.items()]
    if any("ultimate_stress" in keys and isinstance(materials[name], Ply) for name, keys in missing.items()):
        lines.append("A ply's Xt or fibre_strain may take the place of its laminate's ultimate_stress")
    if missing:
        raise InputError("\n".join(["the strength of a bolted joint needs allowables that are missing. Add:", *lines]))


def network_strength(case: Case) -> Solution:
    """At the least load that brings an index to 1. With heat, clearance or bending no index is linear in the load."""
    start, layout = perf_counter(), _layout(case)
    require_allowables(layout)
    sign, (slight, _) = unit_loads(case.load)["tension"], load_range(case)

    def excess(load: float, modes: tuple[str, ...] = MODES) -> float:
        indices = mode_indices(layout.joint.state(sign * load, case.load.temperature_change))
        return max(indices[mode] for mode in modes) - 1

    load = first_root(excess, slight)
    assert load is not None  # Every bolt has a strength.
    places = worst_places(layout, layout.joint.state(sign * load, case.load.temperature_change))
    mode, highest = next(iter(places)), _REACH * max(load, slight)
    loads = {name: first_root(partial(excess, modes=(name,)), load or slight, highest) for name in MODES}
    figures = strength_figures(case, mode, places[mode]["x"], None, loads | {mode: load}, highest)
    return replace(_solution(layout, sign * load + 0.0, start, **figures), case=case_at(case, load))
