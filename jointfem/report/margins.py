"""Margins and sizes as text, for the terminal and the report; and their charts for the report."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

from markupsafe import Markup

from jointfem.analysis.run import run_case
from jointfem.analysis.solution import Solution
from jointfem.analysis.theory import meshless_methods, run_theory
from jointfem.case import Case, Document, unit_of, with_unit
from jointfem.case.materials import ROOM
from jointfem.case.scaling import case_of
from jointfem.case.settings import FORCES
from jointfem.errors import InputError, NoSolution
from jointfem.margins import FAILS, NO_ANSWER, STEPS, Envelope, Row, SizingRecord, rounded_down, size_text
from jointfem.plots.margins import draw_envelope, draw_sizing
from jointfem.plots.words import in_words, key_words
from jointfem.report.headlines import number, whole_load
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
    return "PASS", f"All {total:,} load cases pass." if total > 1 else "The load case passes."


def load_text(case: Document, key: str, per_width: float | None) -> str:
    """As a whole force or moment, if the joint has a width."""
    if per_width is None:
        return "-"
    if isinstance(case, Case) and case.joint.width:
        return whole_load(case, key, per_width * case.joint.width)
    return f"{number(per_width)} {unit_of(key, case._unit_system)}"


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
        strength = f"Pa = {number(Pa)} {units.line_load}, " if (Pa := rule["adherend_strength"]) else ""
        adhesive = f"τp = {number(rule['tau_p'], 3)} and an idealised G = {number(rule['shear_modulus'], 3)}"
        yield f"In {conditions}: {strength}{adhesive} {units.stress}."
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


def governing_stresses(case: Case, method: str, row: Row) -> tuple[Solution | None, str]:
    """At the factored load, or just short of failure if that comes first; and a sentence that says which."""
    if row["reserve_factor"] is None:
        return None, "The governing load case has no answer, so no stresses are shown."
    shares = [1.0] * (row["reserve_factor"] >= 1) + [min(1.0, _SHORT_OF_FAILURE * row["reserve_factor"])]
    for share in dict.fromkeys(shares):
        try:
            loaded = case_of(case, row, share)
            solution = run_theory(loaded, method) if method in meshless_methods() else run_case(loaded)
            break
        except (InputError, NoSolution) as error:
            fault = error.args[0]
    else:
        return None, f"The stresses of the governing load case could not be found: {fault}"
    at = "its factored load" if share == 1 else f"{share:.1%} of its factored load, just short of failure"
    return solution, f"The stresses that follow are those of load case '{row['name']}', at {at}."
