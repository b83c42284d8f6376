"""Why there is no solution: buckling, collapse, a stalled solver, or a slip in the input."""

import numpy as np
import pytest
from joints import ALUMINIUM, command, saved_case, template, uniform_bar
from laps import lap
from random_joints import random_case

import jointfem as jf
from jointfem.solver import iteration


def failure(case):
    with pytest.raises(jf.NoSolution) as caught:
        jf.analyse(case)
    return caught.value


@pytest.mark.parametrize("material", [ALUMINIUM, ALUMINIUM | {"sigma_p": 300}])
def test_a_strip_buckles(material):
    euler = 4 * np.pi**2 * 72e3 / (1 - 0.33**2) / 12 / 100**2
    error = failure(uniform_bar(material, load__tension=-2 * euler))
    assert "the joint buckles." in str(error)
    assert error.last_load == pytest.approx(-euler, rel=0.02)


@pytest.mark.parametrize("large_rotation", [False, True])
def test_a_strip_collapses(large_rotation):
    error = failure(uniform_bar(ALUMINIUM | {"tau_p": 100}, load__tension=400, analysis__large_rotation=large_rotation))
    assert "the joint collapses." in str(error)
    assert error.last_load == pytest.approx(200, rel=0.02)


def test_a_scarf_that_is_a_strip_of_adhesive_buckles_or_collapses_as_one():
    assert "the joint buckles." in str(failure(random_case(50081)))
    assert "the joint collapses." in str(failure(random_case(50774)))  # It necks to a fifth of its thickness.
    case = random_case(50662)
    error, shear_share = failure(case), case.load.in_plane_shear / case.load.tension
    assert "the joint collapses." in str(error)
    limit = 2 * case.materials["glue"].tau_p * case.adherend1.thickness / np.hypot(1, 2 * shear_share)
    assert error.last_load == pytest.approx(limit, rel=0.01)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_stall_is_not_taken_for_a_limit(sign, monkeypatch):
    step = iteration.Iteration.step

    def stalling(self, start, level, *guess):
        if level.load > 0.5:
            raise iteration.StepFailed
        return step(self, start, level, *guess)

    monkeypatch.setattr(iteration.Iteration, "step", stalling)
    assert "the solver stalled" in str(failure(uniform_bar(ALUMINIUM | {"sigma_p": 300}, load__tension=sign * 10)))


def test_rubber_whose_corners_fold_has_not_collapsed():
    parts = (4, ALUMINIUM), (2, ALUMINIUM), (2, {"G": 1.0, "nu": 0.49})
    changes = {"joint__free_length": 40, "load__tension": 100, "mesh__refinement": 0.5}
    assert "Its elements are distorted" in str(failure(lap("double-lap", 25, *parts, "mm-N-MPa", **changes)))


def test_a_long_cantilever_rolls_up_without_a_stall():
    """Its tip lies on a circle whose curvature is M / D."""
    changes = {"joint__supports": "cantilever", "joint__free_length": 200.0, "mesh__refinement": 0.3}
    angle = 1.0
    result = jf.analyse(uniform_bar(load__moment=angle * 72e3 / (1 - 0.33**2) / 12 / 410, **changes))
    assert result.extension == pytest.approx(410 * (np.sin(angle) / angle - 1), rel=0.01)


SLIP = template("double-lap", {"materials.soft": ALUMINIUM | {"sigma_p": 0.33}, "adherend1.material": "soft"})


@pytest.mark.parametrize("call", [jf.analyse, jf.converge, jf.compare, lambda case: jf.theory(case, "grimes")])
def test_doubts_about_the_input_come_with_the_failure(call):
    with pytest.warns(jf.JointWarning, match="sigma_p.*units"), pytest.raises(jf.NoSolution, match="sigma_p"):
        call(SLIP.replace({"mesh.refinement": 0.3}))


def test_they_reach_the_terminal_and_a_sweeps_row(tmp_path):
    case = SLIP.replace({"mesh.refinement": 0.3})
    assert "\nwarning: " in command("run", saved_case(case, tmp_path / "a.toml"), "-o", tmp_path / "o", status=3).stderr
    (row,) = jf.sweep(case, {"joint.overlap": [20]}, workers=1)
    assert (row["status"], "sigma_p" in row["warnings"]) == ("no-solution", True)
