"""The comparison of AFFDL-TR-72-97: its plate theory against finite elements, on three boron/epoxy joints."""

import numpy as np
from harness import Check, Section, markdown_table, run_alone
from laps import at, reference

import jointfem as jf

JOINTS = ("single-lap", "double-lap", "stepped-lap")
TEXT = """
Grimes et al. set their plate theory against ELPLAN, and found the shear "quite good" in the single and double laps, but
not in the stepped lap. They blamed the risers, which the theory leaves out, and the 90° plies, which are as soft in
shear as the adhesive. jointfem finds the same. Their plots were not available, so the loads and steps are those of the
reference cases, with small deflections as in 1972.

The gap in the table is the largest difference in shear, over its peak, from three bond thicknesses off each end and
riser. The last column tests their explanation, with unbonded risers and plies that are rigid in shear. That removes
over half of the gap in the double and stepped laps. The single lap's good agreement was partly errors that cancel: the
theory also leaves out the bond's thickness, here a fifth of the adherend's, from the load's eccentricity.
"""
RIGID = {f"materials.boron.{key}": 1e8 for key in ("G12", "G23")} | {"materials.boron.curves.tau12_gamma12": None}


def pair(case):
    return {"finite-element": jf.analyse(case), "grimes": jf.theory(case, "grimes")}


def validate(figures):
    checks, rows, drawn = [], [], {}
    for kind in JOINTS:
        case = reference(f"boron-{kind}")
        ours, theirs = (drawn.setdefault(kind, pair(case))[name].bondline for name in ("finite-element", "grimes"))
        peaks = (ours.peak_shear, theirs.peak_shear, ours.peak_peel, theirs.peak_peel)
        risers = {"joint.risers": "unbonded"} if kind == "stepped-lap" else {}
        x = np.linspace(0, 0.75, 751)
        x = x[np.abs(x[:, None] - ([0, 0.25, 0.5, 0.75] if risers else [0, 0.75])).min(axis=1) > 0.015]
        gaps = []
        for results in (
            drawn[kind],
            pair(case.replace(RIGID | risers | {"materials.boron.curves.tau23_gamma23": None})),
        ):
            fe, theory = (at(result, "shear", x) for result in results.values())
            gaps.append(float(np.abs(theory - fe).max() / fe.max()))
        rows.append([kind, *(f"{value:.0f}" for value in peaks), *(f"{gap:.0%}" for gap in gaps)])
        if risers:
            checks.append(Check(f"{kind}: the gap narrows without those two causes", *gaps, bound="at most"))
        else:
            checks.append(Check(f"{kind}: peak shear", ours.peak_shear, theirs.peak_shear, 0.1))
    if figures:
        _plot(figures / "section-iv.png", drawn)
    header = ["Joint", "Peak shear (psi)", "Theory", "Peak peel (psi)", "Theory", "Gap in shear", "Without the causes"]
    text, pictures = f"{TEXT}\n{markdown_table(header, rows)}", {"section-iv.png": "Shear and peel in the three joints"}
    return Section(
        "The 1972 comparison", "elements against theory", "AFFDL-TR-72-97, section IV", checks, text, pictures
    )


def _plot(path, drawn):
    from jointfem.plots.chart_file import chart_file
    from jointfem.plots.lines import draw_column

    with chart_file(path, (12, 6)) as figure:
        for column, (kind, results) in zip(figure.subplots(2, 3).T, drawn.items(), strict=True):
            draw_column(column[0], results, "shear")
            draw_column(column[1], results, "peel")
            column[0].set_title(kind)
        figure.axes[0].legend()


if __name__ == "__main__":
    run_alone(validate)
