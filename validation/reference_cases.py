"""The default mesh against a separate solver's stresses."""

import json

import numpy as np
from harness import HERE, Check, Section, run_alone, worst
from laps import at, reference

import jointfem as jf

QUICK = True
NAMES = sorted(path.stem for path in (HERE / "cases").glob("*.toml"))
UNCONVERGED, BESIDE_END_RISERS = "stepped-lap-plastic", [1.2, 27.0, 28.8]
TEXT = """
The cases are in `validation/cases/`. A "worst" stress is that at the station where the two differ most, and
the difference is a share of the reference's largest stress. The references
come from 6-node triangles with 23,000 to 230,000 unknowns; where CalculiX 2.20 has the material, it confirmed their
displacements. The boron cases use the materials of AFFDL-TR-72-97, table I.

The reference for `stepped-lap-plastic` has not converged at three stations beside its end risers. They are left out
here, and [checked against CalculiX](riser-stresses.md).
"""


def checks_of(name):
    case, expected = reference(name), json.loads((HERE / "cases" / f"{name}.json").read_text(encoding="utf-8"))
    result, harder = jf.analyse(case), case.analysis.large_rotation or case.load.temperature_change
    peak = max(map(abs, expected["shear"] + expected["peel"]))
    counted = ~np.isin(expected["x"], BESIDE_END_RISERS if name == UNCONVERGED else [])
    for column in ("shear", "peel"):
        found = at(result, column, np.array(expected["x"])[counted])
        yield worst(
            f"{name}: worst {column}", np.array(expected[column])[counted], found, 0.03 if harder else 0.02, peak
        )
    yield Check(f"{name}: extension", expected["extension"], result.extension, 0.01 if harder else 0.005)


def validate(figures):
    checks = [check for name in NAMES for check in checks_of(name)]
    source = "the [separate solver](../validation.md#the-separate-solver)"
    return Section("Reference cases", "elements against outside numbers", source, checks, TEXT)


if __name__ == "__main__":
    run_alone(validate)
