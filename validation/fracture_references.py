"""The cracked and cohesive joints of `fracture/`, against the separate solver."""

import json

from harness import HERE, Check, Section, run_alone

import jointfem as jf

QUICK = True
FOLDER = HERE / "fracture"


def references(kind):
    for path in sorted(FOLDER.glob(f"{kind}-*.toml")):
        yield path.stem, jf.read_case(path), json.loads(path.with_suffix(".json").read_text(encoding="utf-8"))


def validate(figures):
    checks = []
    for name, case, expected in references("crack"):
        (tip,) = jf.analyse(case).cracks
        checks += [
            Check(f"{name}: {mode}", expected[mode], tip[mode], 0.02, expected["G"]) for mode in ("G", "GI", "GII")
        ]
    for name, case, expected in references("cohesive"):
        result = jf.strength(case, method="cohesive")
        energy = result.summary["energy"]
        checks += [
            Check(f"{name}: peak load", expected["failure_load"], result.failure_load, 0.02),
            Check(f"{name}: extension there", expected["extension"], result.extension, 0.02),
            Check(
                f"{name}: stored and dissipated, against work",
                energy["work"],
                energy["stored"] + energy["dissipated"],
                0.01,
            ),
        ]
    source = (
        "the [separate solver](../validation.md#the-separate-solver), by crack closure and by the same cohesive law. "
        "No third program has confirmed these values"
    )
    text = "Default meshes. A mode's difference is a share of G. The energies are those at the end of the path."
    return Section("Cracked and cohesive joints", "elements against outside numbers", source, checks, text)


if __name__ == "__main__":
    run_alone(validate)
