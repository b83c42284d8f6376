"""Whole joints by finite elements."""

import sys

import error_estimate
import numpy as np
import pytest
import random_joints
from joints import template, uniform_bar
from laps import reference

import jointfem as jf
from jointfem.case.joints import JOINT_TYPES


@pytest.mark.parametrize("name", ["double-lap-plastic", "single-lap-elastic", "boron-double-lap"])
def test_shear_integrates_to_the_load(name):
    case = reference(name)
    bond = jf.analyse(case).bondline
    assert case.joint.sides * np.trapezoid(bond.shear, bond.x) == pytest.approx(case.load.tension, rel=2e-3)
    middle = len(bond.x) // 2  # The adhesive's own axial force, about 0.2% of the load, is in neither column.
    assert bond["force1"][middle] + case.joint.sides * bond["force2"][middle] == pytest.approx(case.load.tension, 4e-3)


def test_three_unit_systems_give_one_answer():
    answers = []
    for units, mm, mpa in (("mm-N-MPa", 1, 1), ("in-lbf-psi", 25.4, 0.00689475729), ("m-N-Pa", 1e3, 1e-6)):
        plate = {"material": "Ti-6Al-4V", "thickness": "1.1 mm"}
        case = jf.Case(
            units=units,
            joint={"type": "single-lap", "overlap": "20 mm", "free_length": "50 mm"},
            adherend1=plate,
            adherend2={"material": "Narmco 5505", "layup": "[0/±45/0]s", "ply_thickness": "0.13 mm"},
            adhesive={"material": "AF-126-2", "thickness": "0.13 mm"},
            load={"tension": "300 N/mm"},
        )
        result = jf.analyse(case)
        answers.append([result.bondline.peak_shear * mpa, result.bondline.peak_peel * mpa, result.extension * mm])
    assert answers[1] == pytest.approx(answers[0], rel=1e-4)
    assert answers[2] == pytest.approx(answers[0], rel=1e-4)


def test_the_iterations_agree():
    def solved(method, accelerate=True):
        return jf.analyse(
            reference("double-lap-plastic", {"analysis.method": method, "analysis.accelerate": accelerate})
        )

    newton, mixed, plain = solved("newton"), solved("initial-strain"), solved("initial-strain", False)
    for result in (mixed, plain):
        assert result.summary["factorisations"] == 1
        for column in ("shear", "peel"):
            assert result.bondline[column] == pytest.approx(newton.bondline[column], abs=1e-3 * 28.8)
        assert result.extension == pytest.approx(newton.extension, rel=1e-3)
    assert newton.summary["iterations"] < mixed.summary["iterations"] <= 60 < plain.summary["iterations"]


def test_the_boron_stepped_lap_solves_without_its_limits():
    limits = {f"materials.boron.curves.{name}.limit": None for name in ("sigma2_eps2", "sigma2_eps3")}
    result = jf.analyse(reference("boron-stepped-lap", limits))
    assert result.extension == pytest.approx(0.0208, rel=0.01)  # The reference, which has the limits.
    assert any("lose stability" in warning for warning in result.warnings)


def test_scipy_stands_in_for_cholmod(monkeypatch, without_kernels):
    monkeypatch.setitem(sys.modules, "cvxopt", None)
    with without_kernels():
        assert jf.analyse(reference("single-lap-rotating-plastic")).extension == pytest.approx(0.39683, rel=1e-3)


@pytest.mark.parametrize(
    ("changes", "words"), [({"mesh.refinement": 0.25}, "too coarse"), ({"mesh.order": 1}, "3-node")]
)
def test_a_poor_mesh_is_warned_of(changes, words):
    assert not jf.analyse(reference("double-lap-plastic")).warnings
    with pytest.warns(jf.JointWarning, match=words):
        jf.analyse(reference("double-lap-plastic", changes))


def test_an_end_face_that_lies_down_is_warned_of():
    moment = 1.2 * 72e3 / (12 * (1 - 0.33**2)) / 100  # It turns the end by 1.2 rad.
    with pytest.warns(jf.JointWarning, match="end face turns"):
        jf.analyse(uniform_bar(joint__supports="cantilever", load__moment=moment))


def test_collapse_gives_the_last_load():
    changes = {"materials.epoxy": {"G": 800, "nu": 0.38, "tau_p": 20}, "joint.overlap": 10, "mesh.refinement": 0.5}
    with pytest.raises(jf.NoSolution, match="last stable load") as raised:
        jf.analyse(reference("double-lap-plastic", changes))
    assert raised.value.last_load == pytest.approx(2 * 10 * 20, rel=0.03)


@pytest.mark.parametrize("kind", JOINT_TYPES)
def test_each_template_runs_without_a_doubt(kind):
    result = jf.analyse(template(kind))
    assert result.warnings == []
    assert result.summary["equilibrium_error"] < 1e-5


@pytest.mark.parametrize("seed", [*range(8), 63, *range(1000, 1007)])
def test_random_joints_converge(seed):
    outcome = random_joints.attempt(seed)
    assert outcome.status == "converged"
    assert outcome.imbalance < 1e-4


@pytest.mark.parametrize("name", ["single-lap-elastic", "double-lap-plastic"])
def test_the_estimated_error_bounds_the_true_one(name):
    assert [check.row() for check in error_estimate.checks_of(name, finer=1.7) if not check.passed] == []


def test_converge_says_when_the_peaks_have_not_settled():
    result = jf.converge(reference("single-lap-elastic", {"mesh.max_unknowns": 20_000}), tolerance=1e-7)
    study = result.summary["convergence"]
    assert len(study["meshes"]) == 3
    assert not study["settled"]
    assert "mesh.max_unknowns" in result.warnings[-1]
