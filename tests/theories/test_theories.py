"""The theories, beyond the printed numbers of the validation suite."""

import numpy as np
import pytest
import random_joints
from joints import ALUMINIUM, CARBON, template
from laps import at, lap, reference
from scipy.optimize import brentq

import jointfem as jf
from jointfem.laws.lamination import whole_section
from jointfem.theories import METHODS, THEORIES
from jointfem.theories.theory import Prediction, Theory

GLUE = (0.2, {"G": 800, "nu": 0.38})


def metric(kind, overlap, first=(2, ALUMINIUM), second=(2, ALUMINIUM), adhesive=GLUE, **changes):
    return lap(kind, overlap, first, second, adhesive, "mm-N-MPa", **changes)


@pytest.mark.parametrize("method", METHODS)
def test_a_very_long_overlap_does_not_overflow(method):
    bond = jf.theory(metric("single-lap", 20_000, load__tension=100), method).bondline
    assert np.isfinite([bond.shear, bond.peel]).all()
    assert np.trapezoid(bond.shear, bond.x) == pytest.approx(100, rel=0.01)


@pytest.mark.parametrize("method", ["volkersen", "hart-smith"])
def test_thermal_mismatch_alone(method):
    plates = (4, ALUMINIUM | {"alpha": 23e-6}), (1, {"E": 200e3, "nu": 0.3, "alpha": 12e-6})
    case = metric("double-lap", 30, *plates, load__temperature_change=-100, analysis__free_width=True)
    decay = np.sqrt(800 / 0.2 * (1 / 144e3 + 1 / 200e3))
    exact = 800 / (0.2 * decay) * 11e-4 * np.tanh(15 * decay)
    assert at(jf.theory(case, method), "shear", [0, 15, 30]) == pytest.approx([-exact, 0, exact], abs=1e-3 * exact)


def test_a_matched_scarf_is_in_even_shear_and_peel():
    bond = jf.theory(metric("scarf", 40, load__tension=400, joint__supports="pinned"), "grimes").bondline
    inside, (sin, cos) = np.abs(bond.x - 20) < 18, np.array([2, 40]) / np.hypot(2, 40)
    assert bond.shear[inside] == pytest.approx(200 * sin * cos, rel=0.01)
    assert bond.peel[inside] == pytest.approx(200 * sin**2, rel=0.02)


def test_a_refusal_names_the_theories_that_apply():
    with pytest.raises(jf.InputError, match=r"scarf.*hart-smith, grimes"):
        jf.theory(template("scarf"), "volkersen")
    with pytest.raises(jf.InputError, match="did you mean 'volkersen'"):
        jf.theory(template("scarf"), "volkerson")


def test_a_new_theory_needs_only_a_class_and_its_name(monkeypatch):
    class MeanShear(Theory):
        name = "mean-shear"
        has_peel = False

        @staticmethod
        def refusal(case):
            return "has no doubler" if case.joint.is_doubler else None

        def solve(self, tension, in_plane_shear):
            x = np.linspace(0, self.layout.length)
            shear = np.full_like(x, tension / (self.layout.sides * self.layout.length))
            strain = shear / self.layout.adhesives[0].shear_modulus
            return Prediction({"x": x, "shear": shear, "peel": 0 * x, "shear_strain": strain}, figures={})

        def assumptions(self):
            return ["The shear is even."]

    monkeypatch.setitem(THEORIES, MeanShear.name, MeanShear)
    case = metric("double-lap", 10, load__tension=100, adhesive__fillet=0.5)
    result = jf.theory(case, "mean-shear")
    assert result.bondline.peak_shear == pytest.approx(5)
    assert "mean-shear ignores adhesive.fillet" in " ".join(result.warnings)
    with pytest.raises(jf.InputError, match=r"mean-shear has no doubler.*volkersen"):
        jf.theory(template("doubler"), "mean-shear")


def test_a_theory_states_its_assumptions_and_warns_outside_them():
    result = jf.theory(reference("single-lap-rotating-plastic"), "goland-reissner")
    assert "linear" in " ".join(result.summary["assumptions"])
    assert all(words in " ".join(result.warnings) for words in ("flexible bond", "ignores yielding"))


def test_a_load_past_the_plateau_has_no_solution():
    case = metric("double-lap", 10, adhesive=(0.2, {"G": 800, "nu": 0.38, "tau_p": 20}), load__tension=401)
    with pytest.raises(jf.NoSolution) as raised:
        jf.theory(case, "hart-smith")
    assert raised.value.last_load == pytest.approx(400)


def test_lamination_theory():
    def section(layup, free_width):
        laminate = {"material": "carbon", "layup": layup, "ply_thickness": 0.125}
        stack = template("single-lap", {"materials.carbon": CARBON, "adherend1": laminate})._stacks[0]
        return whole_section(stack, free_width=free_width)

    q11, q22, q12 = np.array([140e3, 9e3, 0.3 * 9e3]) / (1 - 0.3**2 * 9 / 140)
    # The invariants of Tsai and Pagano give a quasi-isotropic laminate's stiffness.
    u1, u4 = (3 * q11 + 3 * q22 + 2 * q12 + 4 * 5e3) / 8, (q11 + q22 + 6 * q12 - 4 * 5e3) / 8
    assert section("[0/±45/90]s", False).stiffness[0] == pytest.approx(u1)
    assert section("[0/±45/90]s", True).stiffness[0] == pytest.approx(u1 - u4**2 / u1)
    assert section("[0/90]s", False).bending[0] == pytest.approx((7 * q11 + q22) / 8 * 0.5**3 / 12)


@pytest.mark.parametrize("seed", [*range(12), *range(1000, 1021)])
def test_every_theory_that_applies_carries_the_load(seed):
    case, answered = random_joints.random_case(seed), 0
    for method in METHODS:
        try:
            bond = jf.theory(case, method).bondline
        except (jf.InputError, jf.NoSolution):
            continue
        answered += 1
        carried = case.joint.sides * np.trapezoid(bond.shear, bond.x)
        slope = case._thicknesses[0] / case.joint.overlap if case.joint.type == "scarf" else 0
        tension = case.load.tension
        assert carried == pytest.approx(tension * (case.joint.type != "doubler"), abs=abs(tension) * (0.01 + slope**2))
    assert answered


def test_a_nearly_flat_curve_does_not_carry_every_load():
    adhesive = {"G": 400, "nu": 0.38, "tau0": 6, "n": 30, "allowables": {"shear_strain": 0.25}}
    case = metric("scarf", 100, (2, ALUMINIUM | {"allowables": {"ultimate_stress": 2000}}), adhesive=(0.1, adhesive))
    stress = brentq(lambda tau: tau / 400 + 3 / 7 * 6 / 400 * (tau / 6) ** 30 - 0.25, 1, 10)
    summary = jf.strength(case, method="hart-smith").summary
    assert (summary["failure_load"], summary["mode_loads"]["metal-ultimate"]) == (pytest.approx(100 * stress), None)
    with pytest.warns(jf.JointWarning, match="no structural adhesive survives"):
        jf.theory(case.replace({"load.tension": 800}), "hart-smith")
    with pytest.raises(jf.NoSolution):
        jf.theory(case.replace({"load.tension": 1500}), "hart-smith")
