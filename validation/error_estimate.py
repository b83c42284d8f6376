"""The error that `converge` states must bound the true one."""

from harness import Check, Section, run_alone
from laps import reference
from reference_cases import NAMES

import jointfem as jf


def checks_of(name, finer=2.25):
    result = jf.converge(reference(name, {"mesh.max_unknowns": 150_000}))
    study, refinement = result.summary["convergence"], finer * result.case.mesh.refinement
    truth = jf.analyse(reference(name, {"mesh.refinement": refinement})).summary
    for peak in ("peak_shear", "peak_peel"):
        error = abs(result.summary[peak] - truth[peak])
        yield Check(f"{name}: error of `{peak}` = {truth[peak]:.5g}", study[f"{peak}_error"], error, bound="at most")


def validate(figures):
    text = (
        "Expected is the error that `converge` estimates, with at most 150,000 unknowns. Obtained is the distance of "
        "its answer from that of a mesh 2.25 times as fine again."
    )
    checks = [check for name in NAMES for check in checks_of(name)]
    return Section("The error estimate", "other", "much finer meshes of the reference cases", checks, text)


if __name__ == "__main__":
    run_alone(validate)
