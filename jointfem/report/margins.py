"""Margins and sizes as text, for the terminal and the report; and their charts for the report."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

from markupsafe import Markup

from jointfem.analysis.run import run_case
from jointfem.analysis.solution import COHESIVE, FINITE_ELEMENT, Solution
from jointfem.analysis.theory import meshless_methods, run_theory
from jointfem.bolted import SPRING_NETWORK
from jointfem.case import Case, Document, unit_of, with_unit
from jointfem.case.materials import ROOM
from jointfem.case.scaling import case_of
from jointfem.case.settings import FORCES
from jointfem.errors import InputError, NoSolution
from jointfem.margins import FAILS, NO_ANSWER, STEPS, Envelope, Row, SizingRecord, rounded_down, size_text
from jointfem.plots.margins import draw_envelope, draw_sizing
from jointfem.plots.words import in_words, key_words
from jointfem.report.headlines import FRACTURE_NOT_CHECKED, number, whole_load
from jointfem.report.svg import BELOW, LEFT, PAGE_WIDTH, add_axes, page_figure, to_svg

_SHORT_OF_FAILURE = 0.99
_LEGEND_WIDTH = 260


def verdict(rows: Sequence[Row]) -> tuple[str, str]:
    """One word, and a sentence. The `rows` have the governing one first."""
    counts, first, total = Counter(row["verdict"] for row in rows), rows[0], len(rows)
    unanswered = (
        f"{counts[NO_ANSWER]:,} of {total:,} load cases {'has' if counts[NO_ANSWER] == 1 else 'have'} no answer"
    )
    if counts[FAILS]:
        tally = f"{counts[FAILS]:,} of {total:,} load cases fail{'s' * (counts[FAILS] == 1)}"
        failed = tally if total > 1 else "The load case fails"
        return "FAIL", f"{failed}; {unanswered}." if counts[NO_ANSWER] else f"{failed}."
    if first["verdict"] == NO_ANSWER:
        return "NOT SHOWN", f"{unanswered}, so the joint is not shown to pass."
    return "PASS", {1: "The load case passes.", 2: "Both load cases pass."}.get(
        total, f"All {total:,} load cases pass."
    )


def load_text(case: Document, key: str, per_width: float | None) -> str:
    """As a whole force or moment, if the joint has a width."""
    if per_width is None:
        return "-"
    if isinstance(case, Case) and case.joint.width:
        return whole_load(case, key, per_width * case.joint.width)
    return f"{number(per_width)} {unit_of(key, case._unit_system)}"


def beside_the_margins(case: Case, method: str, rows: Sequence[Row]) -> Iterator[tuple[str, str]]:
    """What a reserve factor does not show: a yield that comes before failure, and a mode that was not judged."""
    first = rows[0]
    if first["factored_load"] and (load := first["first_yield_load"]) is not None:
        at = load_text(case, first["searched_load"], load) if load else "from the temperature alone"
        yield "First yield", f"{at}, of the adhesive or a metal, in load case '{' '.join(first['name'].split())}'"
    if method == FINITE_ELEMENT:
        conditions = {row["environment"] for row in rows}
        if not all(case.materials[name]._in(each).fracture for name in case._adhesive_names for each in conditions):
            yield FRACTURE_NOT_CHECKED
    elif method not in (COHESIVE, SPRING_NETWORK):
        yield "Fracture", "not checked; no theory counts it"


def margin_table(case: Case, rows: Sequence[Row], spelt: Callable[[str], str] = str) -> list[list[str]]:
    """A header, and a line for each row. `spelt` turns the name of a mode or a load into words."""
    table = [["Load case", "Verdict", "Margin", "Reserve factor", "Failure mode", "Factored load", "Failure load"]]
    for row in rows:
        key = row["searched_load"] or "tension"
        which = "" if key == "tension" else f" {spelt(key)}"
        factored, failure = (
            load_text(case, key, row[name]) + which * (row[name] is not None)
            for name in ("factored_load", "failure_load")
        )
        reserve = rounded_down(row["margin"], "+"), rounded_down(row["reserve_factor"])
        mode = spelt(row["failure_mode"] or "-") + " (thermal)" * (row["failure_load"] == 0)
        if row["reserve_factor"] == math.inf:  # The search in tension only showed that it survives its temperature.
            mode = failure = "-"
        table.append([" ".join(row["name"].split()), row["verdict"], *reserve, mode, factored, failure])
    return table


def load_table(case: Case, rows: Sequence[Row]) -> list[list[str]]:
    """What acts in each load case, in the order given. Loads that none has are left out."""
    forces, units = [name for name in FORCES if any(row[f"factored_{name}"] for row in rows)], case._unit_system
    table = [["Load case", "Factor", *(f"Factored {key_words(name, inner=True)}" for name in forces)]]
    table[0] += [with_unit("Temperature change", units.temperature), "Environment", "Margin"]
    for row in sorted(rows, key=lambda row: row["number"]):
        loads = (load_text(case, name, row[f"factored_{name}"]) for name in forces)
        conditions = number(row["temperature_change"]), row["environment"] or ROOM
        table.append([row["name"], f"{row['factor']:g}", *loads, *conditions, rounded_down(row["margin"], "+")])
    return table


def rule_table(record: SizingRecord) -> list[list[str]]:
    table = [["Hand rule", "Met", "Asks for", "The joint has", "From", "Worst in"]]
    for rule in record.hand_rules:
        limit, provided = (f"{number(rule[key], 3)} {rule['unit']}".strip() for key in ("limit", "provided"))
        met = "yes" if rule["met"] else "NO"
        table.append([rule["rule"], met, f"{rule['bound']} {limit}", provided, rule["formula"], rule["conditions"]])
    return table


def rule_notes(case: Case, record: SizingRecord) -> Iterator[str]:
    if case.fasteners:
        return
    if not record.hand_rules:
        yield "No hand rule applies: they need the adhesive's plastic stress, and an adherend's strength."
        return
    units = case._unit_system
    for conditions, rule in {rule["conditions"]: rule for rule in record.hand_rules}.items():
        Pa = rule["adherend_strength"]
        strength = f"the adherend's strength P_a = {number(Pa, 3)} {units.line_load}, " if Pa else ""
        plateau, modulus = (f"{number(rule[key], 3)} {units.stress}" for key in ("tau_p", "shear_modulus"))
        yield f"In {conditions}: {strength}τp = {plateau} and an idealised G = {modulus}."
    yield "The hand rules ask for a bond that outlasts the adherends, whatever the load; the margins do not."
    if case.joint.sides == 1 and not (case.joint.rollers or case.joint.cut_to_fit):
        yield "They leave out bending, so they overrate this one-sided joint."
    if case.adherend1._thinning_ends or case.adherend2._thinning_ends:
        yield "They take each adherend at its full thickness, but for the peel at a tip."


def size_table(case: Case, record: SizingRecord, spelt: Callable[[str], str] = str) -> list[tuple[str, str]]:
    """`spelt` turns a key into words."""
    text = partial(size_text, unit=record.unit)
    rows, steps = [], record.sized.get(STEPS)
    if record.mass is not None:
        units = case._unit_system
        rows.append(("Added mass", f"{number(record.mass)} {units.line_mass} of width"))
        rows += [(spelt(key), size_text(value, unit_of(key, units))) for key, value in record.sized.items()]
    elif steps and record.label != STEPS:
        rows.append((spelt("joint.overlap"), f"{text(case.joint.overlap)}, in {len(steps)} steps"))
        for i, step in enumerate(steps, 1):
            rows.append((f"Step {i}", f"{text(step['length'])} long; adherend 1 is {text(step['thickness'])} thick"))
    else:
        rows += [(spelt(key), text(value)) for key, value in record.sized.items()]
    if record.theory_value is not None:
        rows.append(("By Hart-Smith's theory", text(record.theory_value)))
    return rows


def ply_table(result: Solution) -> list[list[str]]:
    unit = result.case._unit_system.stress
    stresses = {
        "sigma1_min": "σ1 least",
        "sigma1_max": "σ1 most",
        "sigma2_min": "σ2 least",
        "sigma2_max": "σ2 most",
        "tau12": "τ12",
    }
    table = [["Adherend, ply", "Angle", *(with_unit(words, unit) for words in stresses.values()), "Index", "Mode"]]
    largest = max(abs(ply[key]) for ply in result.summary["plies"] for key in stresses)
    for ply in result.summary["plies"]:
        values = (number(ply[key] * (abs(ply[key]) > 1e-5 * largest), 3) for key in stresses)
        index = "-" if ply["index"] is None else f"{ply['index']:.2f}"
        table.append(
            [f"{ply['adherend']}, {ply['ply']}", f"{ply['angle']:g}°", *values, index, in_words(ply["mode"] or "-")]
        )
    return table


def _chart(draw: Callable[[Any], None], height: int, label: str) -> Markup:
    with page_figure(PAGE_WIDTH, height) as figure:
        axes = add_axes(figure, LEFT, PAGE_WIDTH - LEFT - _LEGEND_WIDTH, height - BELOW - 8)
        draw(axes)
        axes.legend(loc="upper left", bbox_to_anchor=(1.02, 1))
        return to_svg(figure, label)


def envelope_chart(case: Case, rows: Sequence[Row], envelope: Envelope) -> Markup:
    return _chart(lambda axes: draw_envelope(axes, case, rows, envelope), 380, "Load cases and their failure envelope")


def sizing_chart(case: Case, record: SizingRecord) -> Markup:
    label = "Reserve factor against size" if record.mass is None else "Mass against diameter"
    return _chart(lambda axes: draw_sizing(axes, case, record), 260, label)


def _solved(case: Case, method: str) -> Solution:
    return run_theory(case, method) if method in meshless_methods() else run_case(case)


def _higher_unloaded(case: Case, method: str, row: Row, loaded: Solution) -> str:
    """A sentence, if the forces relieve the cure stress."""
    if not (row["temperature_change"] and row["factored_load"] and loaded.bondline):
        return ""
    try:
        shear = _solved(case_of(case, row, 0.0), method).summary["peak_shear"]
    except (InputError, NoSolution):
        return ""
    if shear <= loaded.summary["peak_shear"]:
        return ""
    return f" With no force, its temperature gives a higher peak shear: {number(shear)} {case._unit_system.stress}."


def governing_stresses(case: Case, method: str, row: Row) -> tuple[Solution | None, str]:
    """At the factored load, or just short of failure if that comes first; and a sentence that says which."""
    if row["reserve_factor"] is None:
        return None, "The governing load case has no answer, so no stresses are shown."
    shares = [1.0] * (row["reserve_factor"] >= 1) + [min(1.0, _SHORT_OF_FAILURE * row["reserve_factor"])]
    for share in dict.fromkeys(shares):
        try:
            solution = _solved(case_of(case, row, share), method)
            break
        except (InputError, NoSolution) as error:
            fault = error.args[0]
    else:
        return None, f"The stresses of the governing load case could not be found: {fault}"
    at = "its factored load" if share == 1 else f"{share:.1%} of its factored load, just short of failure"
    which = f"The stresses that follow are those of load case '{row['name']}', at {at}."
    return solution, which + _higher_unloaded(case, method, row, solution)
