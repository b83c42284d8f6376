"""A stepped lap's stresses beside its end risers, where the separate solver's reference has not converged."""

import json
import re
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from harness import HERE, Section, run_alone, worst
from laps import at, reference
from reference_cases import BESIDE_END_RISERS, UNCONVERGED

import jointfem as jf

PEEL, SHEAR = 1, 3  # Among CalculiX's components.


def _table(results, heading):
    """The rows of numbers by node that follow a heading of a .frd file."""
    lines = results.partition(heading)[2].partition("\n -3")[0].splitlines()
    return np.array(
        [[float(line[i : i + 12]) for i in range(13, len(line), 12)] for line in lines if line[:3] == " -1"]
    )


def calculix_midline(case):
    """x, shear and peel at the nodes of the treads' mid-lines. In one increment, flow theory is deformation theory."""
    with tempfile.TemporaryDirectory() as folder:
        deck = Path(folder, "job.inp")
        jf.export(case, deck)
        deck.write_text(re.sub(r"\*STATIC\n[^*]*", "*STATIC\n1, 1, 1, 1\n", deck.read_text()))
        subprocess.run(["ccx", "job"], cwd=folder, capture_output=True, check=True)
        results = Path(folder, "job.frd").read_text()
    (x, y, _), stress = _table(results, "    2C").T, _table(results, "STRESS")
    ends = np.cumsum([step.length for step in case.joint.steps])
    treads = np.array([step.thickness for step in case.joint.steps])[np.searchsorted(ends, x).clip(max=len(ends) - 1)]
    on_line = np.flatnonzero(np.abs(y - treads - case.adhesive.thickness / 2) < 1e-4)
    on_line = on_line[np.argsort(x[on_line])]
    return x[on_line], {"shear": stress[on_line, SHEAR], "peel": stress[on_line, PEEL]}


def validate(figures):
    case, separate = reference(UNCONVERGED), json.loads((HERE / "cases" / f"{UNCONVERGED}.json").read_text())
    result, (x, theirs) = jf.analyse(case), calculix_midline(case.replace({"mesh.refinement": 1.5}))
    peak, stations = max(separate["shear"]), np.isin(separate["x"], BESIDE_END_RISERS)
    checks, misses = [], []
    for column, values in theirs.items():
        expected = np.interp(BESIDE_END_RISERS, x, values)
        checks.append(worst(f"Worst {column}", expected, at(result, column, BESIDE_END_RISERS), 0.02, peak))
        misses.append(np.abs(np.array(separate[column])[stations] - expected).max() / peak)
    text = (
        f"The case is `{UNCONVERGED}`, at x = {', '.join(map(str, BESIDE_END_RISERS))} mm. CalculiX solves our mesh at "
        "refinement 1.5, with its own elements and nodal stresses; ours is the default mesh. The separate solver's "
        f"reference is up to {max(misses):.1%} of its largest stress from CalculiX there."
    )
    return Section("Stresses beside a riser", "elements against outside numbers", "CalculiX 2.20", checks, text)


if __name__ == "__main__":
    run_alone(validate)
