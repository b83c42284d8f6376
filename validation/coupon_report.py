"""The validation's page on the boron joints."""

import warnings
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from coupon_model import MATERIALS, TABLE, calibrated_case, is_unidirectional, mode_of, read_rows
from coupon_rules import BLIND_RULES, DESIGN, RULES, cached
from coupon_scores import Scores, measured, tabulate
from harness import Check, Section, markdown_table

import jointfem as jf

ADHESIVES = list(MATERIALS["adhesives"])
DUCTILE, BRITTLE = ADHESIVES
NEWTONS_PER_MM = 0.175127  # In a lbf/in.
REPORTS_ERROR = 0.143  # Of its own 16 predictions, with a factor fitted to those 16.
MODEL = """
Every row is built by `coupon_model.py`: large rotation, free width, gripped at the tabs, no bending factor. A bond
has its film's median thickness, as its two readings often differ by as much as it is thick. An adherend breaks at a
share of the load of the plain coupons most like it. The cure temperatures, 250 and 350 °F, and the films' expansions
are assumed.

**Left out.** {doubtful} of the {count} rows are in no fit and no score: the source gives conflicting numbers for
them, or calls the bond poor. The last table has each reason.

**Calibrated.** For each film, the constants of the rule; for both, the adherends' share. Cohesive loads are
interpolated between {points} solutions for each row.

## The rules

Each error is that of a row predicted by a fit to the others.
"""
CHOICE = """
The first {blind} rules were not tuned to their scores, but their author had seen the rows. In **nested
cross-validation** a row is predicted by the rule that is best on the other rows of its film, fitted to those. Among
these {blind} that gives a mean error of **{honest:.1%}**, and **{honest_worst:+.0%}** at worst on the unsafe side.
Expect that on a new joint of these materials.

The last rule was drawn from their residuals, so its score is optimistic, and so is the nested error among all the
rules, {flattered:.1%} (worst {flattered_worst:+.0%}). `coupons.py` uses the rule that is best on all the rows of each
film:

{stored}

The adherends break at {efficiency:.3g} of their coupons' load. The constants are effective ones, in psi and lbf/in.
Both peel strengths lie at the foot of the ranges searched, far below the films' bulk strengths.

## The errors, by kind

The mean of the signed leave-one-out errors; positive is unsafe.
"""
FINDINGS = """
- Short, thick joints carry a lower mean shear than others, as peel weighs more in them. A cohesive law follows part
  of that.
- With the brittle film, all-0° laminates are stronger than any one law gives, and the others weaker. The ductile film
  shows no such effect.
- A limit on slip fails a thin metal's end of the bond too soon.
- Cure stress changes the mean error by a point or so, and the plies' interlaminar stresses do no better than the
  film's own. The built-in AF-126-2 and MB-329 have allowables like the first rule's.

## Every row

`Fitted` is the full analysis with the constants above. `Unseen` is the error by the nested cross-validation.
"""


def _mean(errors):
    return float(np.abs(errors).mean())


def _rules_table(scores, errors):
    rows = []
    for rule, own in zip(RULES, errors, strict=True):
        by_film = (f"{_mean(own[scores.of_adhesive(name)]):.1%}" for name in ADHESIVES)
        rows.append((rule.name, rule.reason, *by_film, f"{_mean(own):.1%}", f"{own.max():+.0%}"))
    return markdown_table(["Rule", "Reason", *ADHESIVES, "Both", "Worst unsafe"], rows)


def _is_long(row):
    return float(row["overlap_in"]) > 0.3


def _has_thin_metal(row):
    thicknesses = (row[f"adherend{i}_thickness_in"] for i in (1, 2) if not row[f"adherend{i}_layup"])
    return any(float(thickness) < 0.04 for thickness in thicknesses)


def _kinds_table(rows, errors):
    kinds = {
        "0.25 in overlap, 17-ply inner laminate": lambda row: (
            not _is_long(row) and len(row["adherend1_layup"].split()) > 9
        ),
        "0.25 in overlap, thinner adherends": lambda row: (
            not _is_long(row) and len(row["adherend1_layup"].split()) <= 9
        ),
        "Longer, ductile film": lambda row: _is_long(row) and row["adhesive"] == DUCTILE,
        "Longer, brittle film, all 0°": lambda row: (
            _is_long(row) and row["adhesive"] == BRITTLE and is_unidirectional(row)
        ),
        "Longer, brittle film, 0/±45": lambda row: (
            _is_long(row) and row["adhesive"] == BRITTLE and "45" in row["adherend1_layup"] + row["adherend2_layup"]
        ),
        "Brittle film, titanium under 0.04 in": lambda row: row["adhesive"] == BRITTLE and _has_thin_metal(row),
    }
    lines = []
    for name, belongs in kinds.items():
        members = [i for i, row in enumerate(rows) if belongs(row)]
        lines.append((name, len(members), *(f"{own[members].mean():+.0%}" for own in errors)))
    return markdown_table(["Kind", "Rows", *(rule.name for rule in RULES)], lines)


def _rows_table(rows, stored, nested):
    lines = []
    for row in rows:
        load, criterion = stored[row["id"]]
        unseen = f"{nested[row['id']]:+.0%}" if row["id"] in nested else row["note"]
        keys = (row[key] for key in ("id", "joint", "adhesive", "failure_load_lb_per_in"))
        lines.append((*keys, f"{load / measured(row) - 1:+.0%}", criterion, row["observed_mode"], unseen))
    header = ["Joint", "Type", "Film", "Measured (lb/in)", "Fitted", "Its mode", "Observed", "Unseen, or why left out"]
    return markdown_table(header, lines)


def _plot(path, scores, nested):
    from jointfem.plots.chart_file import chart_file

    with chart_file(path, (6, 5.5)) as figure:
        axes = figure.subplots()
        axes.fill_between([0, 11e3], [0, 0.75 * 11e3], [0, 1.25 * 11e3], color="0.92", label="within 25%")
        for name, marker in zip(ADHESIVES, "os", strict=True):
            own = scores.of_adhesive(name)
            axes.plot(scores.measured[own], (scores.measured * (1 + nested))[own], marker, label=name)
        axes.set(xlabel="Measured (lb/in)", ylabel="Predicted unseen (lb/in)", xlim=(0, 11e3), ylim=(0, 11e3))
        axes.legend()


def _tabulate(row):
    warnings.simplefilter("ignore", jf.JointWarning)
    return tabulate(row)


@cached
def _failure(case):
    result = jf.strength(case)
    return result.failure_load, result.failure_mode


def _predict(row):
    warnings.simplefilter("ignore", jf.JointWarning)
    return _failure(calibrated_case(row))


def _require_stored(name, rule, values, efficiency):
    """No check of the product, only that the stored constants are not stale."""
    kept = MATERIALS["calibrated"]
    stored = kept[name]["constants"] | {"efficiency": kept["efficiency"], "cured": kept[name]["cured"]}
    fitted = values | {"efficiency": efficiency, "cured": rule.cured}
    if stored.keys() != fitted.keys() or not np.allclose([stored[key] for key in fitted], list(fitted.values()), 0.01):
        raise ValueError(f"{name}: the best rule is '{rule.name}' with {fitted}; store that in boron-materials.toml")


def section(figures):
    every_row = read_rows(TABLE)
    rows = [row for row in every_row if not row["doubtful"]]
    with ProcessPoolExecutor() as pool:
        scores = Scores(rows, list(pool.map(_tabulate, rows)))
        stored = dict(zip((row["id"] for row in every_row), pool.map(_predict, every_row), strict=True))
    numbers = range(len(rows))
    errors = np.array([[scores.error(rule, row) for row in numbers] for rule in range(len(RULES))])
    honest, flattered = (
        np.array([scores.nested(row, among) for row in numbers]) for among in (BLIND_RULES, len(RULES))
    )
    checks = [
        Check(
            "Nested mean error, against that of the source's own method", REPORTS_ERROR, _mean(honest), bound="at most"
        )
    ]
    laws, interpolation = [], []
    for name in ADHESIVES:
        fit = scores.fit(scores.chosen(name, len(RULES)), name, frozenset())
        values = scores.values(fit, name)
        _require_stored(name, RULES[fit.rule], values, fit.efficiency)
        laws.append(
            f"- {name}: {RULES[fit.rule].name.lower()}. " + ", ".join(f"`{k}` {v:g}" for k, v in values.items()) + "."
        )
        interpolation += [scores.predicted(fit, i) / stored[rows[i]["id"]][0] - 1 for i in scores.of_adhesive(name)]
    seen = [(row["observed_mode"], mode_of(stored[row["id"]][1])) for row in rows if row["observed_mode"]]
    right = sum(observed in (predicted, "mixed") for observed, predicted in seen)
    left_out = [stored[row["id"]][0] / measured(row) - 1 for row in every_row if row["doubtful"]]
    figures_of_choice = {"honest": _mean(honest), "honest_worst": honest.max(), "stored": "\n".join(laws)}
    figures_of_choice |= {"flattered": _mean(flattered), "flattered_worst": flattered.max()}
    parts = [
        MODEL.format(doubtful=len(left_out), count=len(every_row), points=len(DESIGN)),
        _rules_table(scores, errors),
        CHOICE.format(blind=BLIND_RULES, efficiency=fit.efficiency, **figures_of_choice),
        _kinds_table(rows, errors),
        FINDINGS,
        f"It differs from the interpolated loads by {_mean(interpolation):.1%} on average. Its mode is right in "
        f"{right} of {len(seen)} rows, counting `mixed` as either. On the rows left out its median error is "
        f"{np.median(np.abs(left_out)):.0%}.",
        _rows_table(every_row, stored, dict(zip((row["id"] for row in rows), honest, strict=True))),
    ]
    if figures:
        _plot(figures / "coupons.png", scores, honest)
    source = "tests by Southwest Research Institute, in AFFDL-TR-72-97, tables XVI to XXIII"
    text, pictures = "\n\n".join(part.strip() for part in parts), {"coupons.png": "Predicted against measured strength"}
    loads = NEWTONS_PER_MM * np.column_stack([scores.measured, scores.measured * (1 + honest)])
    of_the_rest = {"left_out": len(left_out), "median": np.median(np.abs(left_out)), "highest": max(left_out)}
    return Section("Measured boron laps", "tests", source, checks, text, pictures, of_the_rest, loads.tolist())
