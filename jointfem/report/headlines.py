"""A result's main figures as text, for the terminal and the report."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from jointfem.analysis.solution import FINITE_ELEMENT, Solution
from jointfem.case import Case, unit_of, with_unit
from jointfem.margins import rounded_down

FRACTURE_NOT_CHECKED = ("Fracture", "not checked; it needs the adhesive's fracture constants")
_STANDINGS = {
    "assumed": "no source",
    "given": "not marked as calibrated on joints",
    "published": "not calibrated on joints",
    "calibrated": "good for joints like those tested",
}


def number(value: float, digits: int = 4) -> str:
    """Whole digits are kept up to a million, so that 12,340 psi does not turn into an exponent."""
    return f"{value:,.0f}" if 10**digits <= abs(value) < 1e6 else f"{value + 0.0:.{digits}g}"


def _is_held_against_heat(result: Solution, x: float) -> bool:
    case = result.case
    if not (isinstance(case, Case) and case.load.temperature_change and result.fields):
        return False
    along = result.fields.points[:, 0]
    return bool(min(x - along.min(), along.max() - x) < min(*case._thicknesses, *case.joint.free_lengths) / 2)


def whole_load(case: Case, key: str, total: float) -> str:
    """A force in kN or kip, or a moment."""
    units = case._unit_system
    return (
        f"{number(total)} {units.force}·{units.length}"
        if key == "moment"
        else f"{number(total / 1e3)} {units.large_force}"
    )


def _over_width(result: Solution, name: str, key: str = "tension") -> str:
    case, total = result.case, result.summary.get(name)
    if total is None or not (isinstance(case, Case) and case.joint.width):
        return ""
    return f"; {whole_load(case, key, total)} over {number(case.joint.width)} {case._unit_system.length}"


def _with_error(result: Solution, name: str) -> str:
    error = result.summary.get("convergence", {}).get(f"{name}_error")
    return f"{result.summary[name]:.5g}" + ("" if error is None else f" ± {float(f'{error:.2g}'):g}")


def _release(result: Solution, tip: dict[str, Any]) -> str:
    units = result.case._unit_system
    place = f"x = {tip['x']:.4g}" + ("" if hasattr(result.case, "joint") else f", y = {tip['y']:.4g}")
    modes = ", ".join(f"{mode} {tip[mode]:.4g}" for mode in ("GI", "GII", "GIII") if mode in tip)
    words = f"{'J' if 'J' in tip else 'G'} = {tip['G']:.4g} {units.line_load} ({modes}) at {place} {units.length}"
    if "index" in tip:
        words += f"; {tip['index']:.3g} of the toughness" + (", so it grows" if tip["index"] >= 1 else "")
    return words + ("; closed" if tip["closed"] else "")


def _hole(worst: Mapping[str, Any]) -> str:
    """Where a mode of the fasteners is at its worst."""
    if "row" not in worst:
        return ""
    return f", row {worst['row']}" + f" of adherend {worst['region'][-1]}" * worst["region"].startswith("adherend")


def headlines(result: Solution) -> list[tuple[str, str]]:
    summary, units = result.summary, result.case._unit_system
    rows = {}
    if sequence := result.case.load.sequence:
        rows["Load sequence"] = f"{', '.join(f'{multiple:g}' for multiple in sequence)}; the figures are for the last"
    tips = summary.get("cracks", [])
    for count, tip in enumerate(tips, 1):
        rows[f"Crack tip {count}" if tips[1:] else "Crack tip"] = _release(result, tip)
    if tips == [] and "cracks" in summary:
        rows["Crack tip"] = "none: the cracks end where there is no material"
    if result.bondline is not None:
        for name in ("shear", "peel"):
            x = summary[f"peak_{name}_x"]
            place = f"x = {x:.4g} {units.length}"
            if any(abs(tip["x"] - x) < 0.01 * np.ptp(result.bondline.x) for tip in tips):
                rows[f"Peak {name}"] = f"without bound at the crack's tip, {place}"
                continue
            rows[f"Peak {name}"] = f"{_with_error(result, f'peak_{name}')} {units.stress} at {place}"
    if "force" in summary:
        rows["Force"] = f"{summary['force']:.5g} {units.line_load}"
        rows["Displacement"] = f"{summary['displacement']:.5g} {units.length}"
    if "tension" in summary:
        rows["Tension"] = f"{summary['tension']:.5g} {units.line_load}" + _over_width(result, "total_tension")
    if "peak_fastener_load" in summary:
        rows["Highest bolt load"] = f"{number(summary['peak_fastener_load'], 5)} {units.force}"
    if "fastener_share" in summary and summary["tension"]:
        share = summary["fastener_share"]
        rows["Load paths"] = f"{share:.1%} through the fasteners, and {1 - share:.1%} through the bond"
    if summary.get("mean_shear_stress"):
        rows["Mean shear stress"] = f"{summary['mean_shear_stress']:.4g} {units.stress}"
    if summary["extension"] is not None:
        rows["Extension"] = f"{_with_error(result, 'extension')} {units.length}"
    if "permanent_set" in summary:
        rows["Permanent set"] = f"{summary['permanent_set']:.5g} {units.length}"
    if "largest_displacement" in summary:
        rows["Largest displacement"] = f"{summary['largest_displacement']:.5g} {units.length}"
    for name, group in summary.get("groups", {}).items():
        for kind, unit in (("displacement", units.length), ("reaction", units.line_load)):
            if kind in group:
                rows[f"{kind.capitalize()}, {name}"] = "({:.5g}, {:.5g}) ".format(*group[kind]) + unit
    for name, ratio in summary.get("compression_ratios", {}).items():
        rows[f"Compression ratio, {name}"] = f"{ratio:.3g}"
    if "yielded_share" in summary:
        rows["Bond yielded"] = f"{summary['yielded_share']:.0%} of its length"
    if "failure_load" not in summary:
        for mode, worst in summary.get("margins", {}).items():
            verdict = "; past its allowable" if worst["index"] > 1 else ""
            if isinstance(result.case, Case) and not result.case.failure._is_ultimate(mode):
                verdict += "; tolerated"
            if _is_held_against_heat(result, worst["x"]):
                verdict += "; at a support, which holds it against the temperature change"
            rows[f"Index, {mode}"] = (
                f"{worst['index']:.3g} at x = {worst['x']:.4g} {units.length}{_hole(worst)}{verdict}"
            )
        if summary.get("margins"):
            rows["Margin on the load"] = "not known from an index; `jointfem check` finds it"
    if "equilibrium_error" in summary:
        rows["Equilibrium"] = f"out of balance by {summary['equilibrium_error']:.1e} of the load"
        if "midline_force" in summary and not (isinstance(result.case, Case) and result.case.joint.is_doubler):
            rows["Equilibrium"] += f"; {summary['midline_force']:.4g} {units.line_load} crosses the mid-line"
    if "energy" in summary:
        rows["Energy"] = (
            f"the work and the energy stored and dissipated agree within {abs(summary['energy']['error']):.1%}"
        )
    if "peak_scatter" in summary:
        rows["Mesh"] = f"{summary['dofs']:,} unknowns; scatter at the peaks {summary['peak_scatter']:.1%}"
    elif "mesh_indicator" in summary:
        rows["Mesh"] = f"{summary['dofs']:,} unknowns; indicator {summary['mesh_indicator']:.1%}"
    if "factorisations" in summary:
        count = summary["iterations"]
        rows["Solver"] = f"{count} iteration{'s' * (count != 1)} in {summary['seconds']['solve']:.2f} s"
    return list(rows.items())


def report_headlines(result: Solution, with_indices: bool) -> list[tuple[str, str]]:
    """The headlines, with the further figures that a theory gives."""
    rows = {name: text for name, text in headlines(result) if with_indices or not name.startswith(("Index", "Margin"))}
    if not result.summary.get("has_peel", True):
        rows["Peak peel"] = "not given by this theory"
    if result.fields is None:
        shown_elsewhere: tuple[str, ...] = (
            "peak_",
            "failure_",
            "first_yield_load",
            "highest_load",
            "tension",
            "extension",
        )
        shown_elsewhere += ("mean_shear_stress", "total_", "usable_", "applied_", "reserve_")
        for key, value in result.summary.items():
            if isinstance(value, float) and not key.startswith(shown_elsewhere):
                unit = unit_of(key, result.case._unit_system)
                rows[key.replace("_", " ").capitalize()] = f"{number(value, 5)} {unit}"
    return list(rows.items())


def _keys(keys: list[str]) -> str:
    """Dotted keys of materials, with each table named once."""
    tables = defaultdict(list)
    for key in keys:
        table, _, name = key.removeprefix("materials.").rpartition(".")
        tables[table].append(name)
    return "; ".join(f"{', '.join(names)} of {table}" for table, names in tables.items())


def basis(rests_on: Mapping[str, Any], spelt: Callable[[list[str]], str] = _keys) -> Iterator[tuple[str, str]]:
    for standing, words in _STANDINGS.items():
        if keys := [each["key"] for each in rests_on.get("governing", ()) if each["standing"] == standing]:
            yield f"Rests on {standing} constants", f"{spelt(keys)}: {words}"
    if assumed := rests_on.get("assumed"):
        yield "Assumed constants", spelt(assumed)


def _failure_load_unit(result: Solution) -> str:
    units = result.case._unit_system
    return units.force if result.summary.get("searched_load") == "moment" else units.line_load


def strength_headlines(result: Solution, spelt: Callable[[list[str]], str] = _keys) -> list[tuple[str, str]]:
    summary, units = result.summary, result.case._unit_system
    searched = summary.get("searched_load", "tension")
    unit = _failure_load_unit(result)

    def load(value: float | None) -> str:
        if value is not None:
            return f"{value:.4g} {unit}"
        return f"not reached by {load(summary['highest_load'])}" if "highest_load" in summary else "not reached"

    place = "" if summary["failure_x"] is None else f" at x = {summary['failure_x']:.4g} {units.length}"
    place += _hole(summary.get("margins", {}).get(summary["failure_mode"], {}))
    others = {mode: value for mode, value in summary["mode_loads"].items() if mode != summary["failure_mode"]}
    later = sorted((mode for mode in others if others[mode] is not None), key=lambda mode: abs(others[mode]))
    unreached = ", ".join(mode for mode in others if others[mode] is None)
    starts = {"Damage starts": "damage_start_load", "A crack starts": "crack_start_load"}
    fracture = [(name, load(summary[key])) for name, key in starts.items() if summary.get(key) is not None]
    if summary.get("crack_start_load") is not None and not result.history["crack_growth"][summary["peak_step"]]:
        fracture[-1] = fracture[-1][0], f"{fracture[-1][1]}, past the peak"
    if summary["method"] == FINITE_ELEMENT and not {"fracture", "delamination"} & summary["mode_loads"].keys():
        fracture.append(FRACTURE_NOT_CHECKED)
    which = "" if searched in ("tension", "force") else f" of {searched}"
    further = []
    if summary.get("mean_shear_stress"):
        further.append(("Mean shear at failure", f"{summary['mean_shear_stress']:.4g} {units.stress}"))
    if summary.get("usable_load", summary["failure_load"]) != summary["failure_load"]:
        further.append(("Load for margins", f"{load(summary['usable_load'])}, by {summary['usable_mode']}"))
    if "reserve_factor" in summary:
        further.append(
            ("Reserve factor", f"{rounded_down(summary['reserve_factor'])} on {load(summary['applied_load'])}")
        )
    if summary.get("bond_gone_load") is not None:
        further.append(("With the bond gone", f"{load(summary['bond_gone_load'])}, by {summary['bond_gone_mode']}"))
    may_yield = "energy" not in summary and result.bondline is not None
    failure_load = load(summary["failure_load"])
    if "convergence" in summary:
        failure_load = f"{_with_error(result, 'failure_load')} {unit}"
    return [
        ("Failure load", failure_load + which + _over_width(result, "total_failure_load", searched)),
        ("Failure mode", summary["failure_mode"] + place),
        *further,
        *[("First yield", load(summary["first_yield_load"]))] * (may_yield or bool(summary["first_yield_load"])),
        *((f"Other mode: {mode}", load(others[mode])) for mode in later),
        *[(f"Modes {load(None)}", unreached)] * bool(unreached),
        *fracture,
        *basis(summary.get("rests_on", {}), spelt),
        ("Method", summary["method"]),
    ]


def mesh_table(result: Solution) -> list[list[str]]:
    """A header, and a row for each mesh of a convergence study."""
    units, meshes = result.case._unit_system, result.summary["convergence"]["meshes"]
    names = [name for name in meshes[0] if name not in ("refinement", "dofs")]
    labels = (name if name.startswith("G") else name.replace("_", " ").capitalize() for name in names)
    own_units = {"G": units.line_load, "failure_load": _failure_load_unit(result)}
    in_units = (own_units.get(name) or unit_of(name, units) for name in names)
    rows = [["Refinement", "Unknowns", *map(with_unit, labels, in_units)]]
    for mesh in meshes:
        rows.append([f"{mesh['refinement']:.3g}", f"{mesh['dofs']:,}", *(f"{mesh[name]:.5g}" for name in names)])
    return rows
