"""Volkersen and Goland-Reissner against the tables of Kutscha and Hofer."""

import json

import numpy as np
from harness import HERE, Check, Section, run_alone, worst
from laps import at, lap

import jointfem as jf

QUICK = True
TABLES = json.loads((HERE / "data" / "kutscha-hofer.json").read_text(encoding="utf-8"))


def solve(method, joint, modulus="G"):
    """Table 3.8's two adhesive moduli fit no real Poisson's ratio, so shear and peel each take their own."""
    plate = {"E": joint["E"], "nu": min(joint["nu"], 0.49999)}
    adhesive = (joint["bond"], {modulus: joint[f"{modulus}a"], "nu": 0.4})
    case = lap("single-lap", joint["overlap"], (joint["t2"], plate), (joint["t1"], plate), adhesive)
    return jf.theory(case.replace({"load.tension": joint["load"], "analysis.free_width": True}), method)


def peaks(method, table):
    rows = TABLES[table]
    found = [solve(method, row["joint"]).bondline.peak_shear for row in rows]
    return worst(f"{method}, table {table}: worst of {len(rows)} peaks", [row["shear"] for row in rows], found, 0.015)


def validate(figures):
    table = TABLES["3.4"]
    found = at(solve("volkersen", table["joint"]), "shear", table["x"])
    checks = [worst("volkersen, table 3.4: worst of 21 stations", table["shear"], found, 0.0003)]
    unequal = {"load": 1, "overlap": 0.5, "t1": 0.064, "t2": 0.032, "E": 10.5e6, "nu": 0.3, "bond": 0.01, "Ga": 5e4}
    found = at(solve("volkersen", unequal), "shear", [0, 0.5])
    checks += [worst("volkersen, section 3.2.1: unequal adherends", [3.48, 2.19], found, 0.01)]
    checks += [peaks("volkersen", "3.5"), peaks("goland-reissner", "3.10")]
    for number in ("3.8", "3.9", "3.14"):
        table, name = TABLES[number], f"goland-reissner, table {number}"
        x, printed = 0.25 + np.array(table["from_centre"]), np.array(table["shear"], dtype=float)
        shear, peel = (solve("goland-reissner", table["joint"], modulus) for modulus in "GE")
        legible, corrected = ~np.isnan(printed), table["corrected_peel"]
        carried = np.trapezoid(peel.bondline.peel, peel.bondline.x)
        checks += [
            worst(f"{name}: worst shear", printed[legible], at(shear, "shear", x[legible]), 0.0003),
            worst(f"{name}: worst corrected peel", corrected, at(peel, "peel", x), 0.0003, max(corrected)),
            Check(f"{name}: peel integrates to the edge shear force", table["edge_shear"], carried, 0.005),
        ]
    text = (
        "The printed peel has a wrong sign, and integrates to minus the edge shear force; peel is checked against a "
        "separate recomputation with that sign mended. Four misread stations and two rows of table 3.10 (one "
        "contradicts row 1, one has two digits) are left out. Tables 3.5 and 3.10 print as few as two digits."
    )
    source = "Kutscha and Hofer, AFML-TR-68-391, section 3"
    return Section("Volkersen and Goland-Reissner", "theory against print", source, checks, text)


if __name__ == "__main__":
    run_alone(validate)
