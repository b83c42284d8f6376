import numpy as np
import pytest
from joints import LAW

from jointfem.case import Fracture
from jointfem.laws.cohesive import DAMAGE, DISSIPATED, Cohesive

NORMAL, SHEAR = 13500.0, 5000.0
KINDS = {
    "triangle": {},
    "trapezoid": {"shape": "trapezoidal", "plateau": 0.7, "exponent": 2.0},
    "kenane": {"mix": "benzeggagh-kenane", "exponent": 1.8},
}


def law(kind, rows=2):
    return Cohesive(Fracture(**LAW, **KINDS[kind]), NORMAL, SHEAR, rows)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("angle", [0, 25, 60, 90])
def test_the_area_under_the_curve_meets_the_criterion(kind, angle):
    separation = np.outer([np.cos(np.radians(angle)), np.sin(np.radians(angle))], np.linspace(0, 0.06, 20001))
    response = law(kind).respond(separation)
    GII, GI = np.trapezoid(response.stress, separation)
    if kind == "kenane":
        assert pytest.approx(0.3 + 0.3 * (GII / (GI + GII)) ** 1.8, rel=1e-4) == GI + GII
    else:
        e = KINDS[kind].get("exponent", 1)
        assert (GI / 0.3) ** e + (GII / 0.6) ** e == pytest.approx(1, rel=1e-4)
    assert np.hypot(response.stress[0] / 30, response.stress[1] / 40).max() == pytest.approx(1, rel=1e-3)
    assert response.history[DISSIPATED, -1] == pytest.approx(GI + GII, rel=1e-4)


def test_a_trapezoid_stays_at_its_strength_for_its_plateau():
    onset = 40 / NORMAL
    failure = onset + (0.3 - 40 * onset / 2) / (40 * (0.7 + 0.3 / 2))
    opening = onset + (failure - onset) * np.array([0.01, 0.7, 0.85, 1.0])
    assert law("trapezoid").respond(np.array([0 * opening, opening])).stress[1] == pytest.approx(
        [40, 40, 20, 0], abs=1e-9
    )


def test_damage_never_falls_and_spares_compression():
    softened = law("triangle").respond(np.array([[0.0], [0.01]]))
    kept = 1 - softened.history[DAMAGE, 0]
    again = law("triangle").respond(np.array([[0.002], [-0.5]]), softened.history)
    assert again.history[DAMAGE] == softened.history[DAMAGE]
    assert again.stress[:, 0] == pytest.approx([kept * SHEAR * 0.002, -0.5 * NORMAL])


@pytest.mark.parametrize("kind", KINDS)
def test_the_tangent_is_the_derivative_while_closing_and_changing_mix(kind):
    rng, cohesive = np.random.default_rng(1), law(kind, rows=3)
    history = cohesive.respond(rng.normal(0, 0.005, (3, 400))).history
    separation = rng.normal(0, 0.01, (3, 400))
    tangent = cohesive.respond(separation, history).tangent(range(3))
    for column, nudge in enumerate(1e-9 * np.eye(3)[..., None]):
        ahead, behind = (cohesive.respond(separation + sign * nudge, history).stress for sign in (1, -1))
        assert tangent[:, column] == pytest.approx((ahead - behind) / 2e-9, abs=0.05)
