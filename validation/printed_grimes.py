"""The plate theory against printouts of the 1972 program."""

import json

from harness import HERE, Section, markdown_table, run_alone, worst
from laps import at

import jointfem as jf

QUICK = True
STEP_LAP = {
    "shear": ([0, 1.19, 2.008, 2.77, 3.881], [5524, 803, 4430, 997, 5432]),
    "peel": ([0, 3.881], [3018, 3067]),
}


def solve(name):
    return jf.theory(jf.read_case(HERE / "data" / f"{name}.toml"), "grimes")


def validate(figures):
    checks = []
    for name in ("lsa-20", "lsa-23"):
        result, printed = solve(name), json.loads((HERE / "data" / f"{name}.json").read_text(encoding="utf-8"))
        for column in ("shear", "peel"):
            found, label = at(result, column, printed["x"]), f"{name.upper()}: worst {column}, over the peak shear"
            checks.append(worst(label, printed[column], found, 0.03, max(printed["shear"])))
    result = solve("lsa-26")
    rows = [
        (column, x, value, f"{at(result, column, x):.0f}", f"{(at(result, column, x) - value) / 5524:+.1%}")
        for column, stations in STEP_LAP.items()
        for x, value in zip(*stations, strict=True)
    ]
    text = (
        "The program stopped at a change of 2.5% per iteration, and ours converges fully. Seven figures of the "
        "step-lap printout LSA-26 survive; they are reported here and not checked.\n\n"
    ) + markdown_table(["LSA-26", "x (in)", "Printed (psi)", "Obtained (psi)", "Difference over the peak"], rows)
    source = "Grimes, Greimann, Wah et al., AFFDL-TR-72-97, appendices G and H"
    return Section("The plate theory of Grimes", "theory against print", source, checks, text)


if __name__ == "__main__":
    run_alone(validate)
