"""A failure load on finer meshes, and the shortcuts of its search."""

import json
import math

import pytest
from harness import HERE
from joints import ALUMINIUM, command, saved_case, template, uniform_bar

import jointfem as jf
from jointfem.solver import iteration


def test_a_failure_load_converges_on_the_exact_one():
    """In plane strain a von Mises bar collapses at 2 / sqrt(3) of its yield stress."""
    case = uniform_bar(
        ALUMINIUM | {"sigma_p": 300, "allowables": {"ultimate_stress": 1000}},
        load__tension=10,
        analysis__large_rotation=False,
    )
    result = jf.converge(case.replace({"mesh.refinement": 0.4}), strength=True)
    study = result.summary["convergence"]
    assert study["settled"]
    assert [mesh["refinement"] for mesh in study["meshes"]] == pytest.approx([0.4, 0.6, 0.9])
    assert abs(result.failure_load - 300 * 2 / 3**0.5) < study["failure_load_error"] < 0.03 * result.failure_load


def test_a_cohesive_peak_converges_on_the_reference(tmp_path):
    case = jf.read_case(HERE / "fracture" / "cohesive-brittle.toml").replace({"mesh.refinement": 0.5})
    printed = command("converge", saved_case(case, tmp_path / "a.toml"), "--method", "cohesive", "-o", tmp_path / "out")
    result = jf.load_result(tmp_path / "out")
    expected = json.loads((HERE / "fracture" / "cohesive-brittle.json").read_text())["failure_load"]
    assert result.failure_load == pytest.approx(expected, rel=0.01)
    assert f"{result.failure_load:.5g} ±" in printed.stdout
    assert f"{result.failure_load:.5g} ±" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")


def test_a_failure_load_that_has_not_settled_is_warned_of():
    case = template("double-lap", {"mesh.refinement": 0.5, "mesh.max_unknowns": 5000})
    assert "the failure load still changes" in jf.converge(case, tolerance=1e-9, strength=True).warnings[-1]


def test_a_theory_has_no_mesh_to_refine():
    with pytest.raises(jf.InputError, match="finite-element, cohesive"):
        jf.converge(template("double-lap"), strength=True, method="volkersen")


def test_rough_steps_on_the_way_leave_the_loads_and_the_balance_at_failure(monkeypatch):
    plateau = {"E": 490, "nu": 0.3, "tau_p": 10, "allowables": {"shear_strain": 0.3}}
    case = template("single-lap", {"materials.epoxy": plateau, "mesh.refinement": 0.6})
    quick = jf.strength(case)
    monkeypatch.setattr(iteration, "ROUGH_TOLERANCE", iteration.TOLERANCE)
    strict = jf.strength(case)
    assert quick.summary["iterations"] < strict.summary["iterations"]
    assert quick.summary["equilibrium_error"] < 1e-5
    assert quick.failure_load == pytest.approx(strict.failure_load, rel=5e-4)
    for mode, load in strict.mode_loads.items():
        assert load is None or quick.mode_loads[mode] == pytest.approx(load, rel=5e-3)


def test_a_run_at_the_failure_load_meets_the_criterion():
    """The search leaves out the refinement at the bond's ends, which a run has."""
    case = template("double-lap")
    failure = jf.strength(case)
    margins = jf.analyse(case.replace({"load.tension": failure.failure_load})).summary["margins"]
    assert margins[failure.failure_mode]["index"] == pytest.approx(1, abs=0.005)


def test_a_neck_that_snaps_back_is_a_collapse_and_no_stall():
    """Considère: in plane strain a bar necks at a plastic strain of 1/n. The scarf's section has 2.8 of metal."""
    metal = {"E": 72e3, "nu": 0.33, "sigma0": 330, "n": 15}
    case = template("scarf", {"materials.aluminium": metal, "mesh.refinement": 0.5, "joint.overlap": 60})
    strain, tresca = 1 / 15, 2 / 3**0.5
    stress = 330 * (tresca * strain / (3 / 7 * 330 / 72e3)) ** (1 / 15)
    result = jf.strength(case.replace({"materials.epoxy.allowables": {"shear_strain": 5.0}}))
    assert result.failure_mode == "collapse"
    assert result.failure_load == pytest.approx(2.8 * tresca * stress * math.exp(-strain), rel=0.01)
    assert not any("stalled" in warning or "balanced" in warning for warning in result.warnings)


def test_a_study_keeps_to_one_kind_of_mesh():
    """The limit leaves the first mesh plain, and the coarser ones would have room to be refined."""
    result = jf.converge(template("single-lap", {"mesh.max_unknowns": 9000}))
    meshes = result.summary["convergence"]["meshes"]
    assert [mesh["dofs"] / mesh["refinement"] ** 2 for mesh in meshes] == pytest.approx(
        [meshes[-1]["dofs"]] * 3, rel=0.15
    )
