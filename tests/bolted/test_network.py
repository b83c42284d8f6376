"""Load sharing. The printed samples are in validation/printed_bolted.py."""

import math

import numpy as np
import pytest
from joints import bolted, column, template

import jointfem as jf
from jointfem.bolted.network import Network

E, WIDTH, PITCH, F = 72e3, 25.0, 30.0, 2e-5


def test_random_networks_meet_their_own_equations():
    """The energy is convex, so these equations have one solution for the loads."""
    random = np.random.default_rng(0)
    for _ in range(1500):
        rows = random.integers(1, 9)
        flexibility = 10 ** random.uniform(-5, -3, rows) * (random.random(rows) > 0.1)
        clearance = random.choice([0, 0.05, *random.uniform(0, 0.1, 2)], rows if random.random() < 0.7 else 1)
        clearance = clearance * np.ones(rows)
        (first, second), mismatch = 10 ** random.uniform(-5, -3.5, (2, rows - 1)), random.uniform(-5e-4, 5e-4, rows - 1)
        tension, heat = random.choice([0, 1e-6, 1, 100, 1e3]), random.choice([0, 100, 300])
        tension, heat = random.uniform(-1, 1, 2) * (tension, heat)
        force, slip = Network(flexibility, clearance, (first, second), mismatch).solve(tension, heat)
        passed, bears = np.cumsum(force)[:-1], np.abs(force) > 1e-9 * max(np.abs(force).max(), 1e-3)
        assert force.sum() == pytest.approx(tension, abs=1e-8)
        assert np.diff(slip) == pytest.approx(second * passed - first * (tension - passed) + mismatch * heat, abs=1e-9)
        assert slip[bears] == pytest.approx((np.sign(force) * clearance + force * flexibility)[bears], abs=1e-9)
        assert (np.abs(slip) <= clearance + 1e-9)[~bears].all()


@pytest.mark.parametrize("kind", ["single-lap", "double-lap", "single-strap", "double-strap"])
def test_three_rows_between_balanced_plates(kind):
    K = PITCH / (E * WIDTH * 4)
    end = (F + K) / (3 * F + 2 * K)
    case = bolted(kind, rows=3)
    assert column(case, "share") == pytest.approx([end, 1 - 2 * end, end])
    assert column(case, "load") == pytest.approx(np.multiply([end, 1 - 2 * end, end], 500 * WIDTH))


@pytest.mark.parametrize("tension", [1.0, 500.0, -500.0])
def test_an_equal_clearance_adds_to_the_extension_alone(tension):
    tight = bolted(rows=3, load__tension=tension)
    loose = tight.replace({"fasteners.clearance": 0.05})
    assert column(loose, "load") == pytest.approx(column(tight, "load"))
    assert jf.analyse(loose).extension == pytest.approx(jf.analyse(tight).extension + math.copysign(0.05, tension))


@pytest.mark.parametrize(("extension", "taken_up"), [(0.02, 0.0), (0.25, 0.2), (-0.25, -0.2)])
def test_an_extension_first_takes_up_the_clearance(extension, taken_up):
    compliance = (40 + PITCH + 40) / (E * 4) + F * WIDTH
    case = bolted(rows=1, fasteners__clearance=0.05, load={"extension": extension})
    assert jf.analyse(case).tension == pytest.approx(taken_up / compliance)


@pytest.mark.parametrize("clearance", [0.0, 0.01, 0.03])
def test_two_rows_hold_a_thermal_mismatch(clearance):
    changes = {"materials.strap.alpha": 8e-6, "load": {"temperature_change": -100}, "fasteners.clearance": clearance}
    load = max(15e-6 * 100 * PITCH - 2 * clearance, 0) / (2 * F + 2 * PITCH / (E * WIDTH * 4))
    assert column(bolted().replace(changes), "load") == pytest.approx([-load, load], abs=1e-6)


def test_a_taper_counts_by_the_integral_of_its_compliance():
    case = bolted("single-lap", adherend2__taper={"length": 60, "tip_thickness": 1})
    first, second = PITCH / (E * WIDTH * 4), 20 * math.log(3.25 / 1.75) / (E * WIDTH)
    assert column(case, "share")[0] == pytest.approx((F + first) / (2 * F + first + second))


@pytest.mark.parametrize("sides", [1, 2])
def test_a_stepped_lap_has_the_stiffness_of_each_step(sides):
    steps = [{"length": 30, "thickness": 3}, {"length": 30, "thickness": 0.5}]
    joint = {"type": "stepped-lap", "steps": steps, "sides": sides, "free_length": 40}
    case = bolted("single-lap").replace({"joint": joint})
    first, second = (15 / (E * WIDTH) * (1 / a + 1 / b) for a, b in ((3, 0.5), (1, 3.5)))
    assert column(case, "share")[0] == pytest.approx((F + first) / (2 * F + first + second))


def test_lists_follow_their_positions_in_any_order():
    rising = {"positions": [10, 30, 50], "diameter": [4, 5, 6], "spacing": [20, 25, 30], "clearance": [0.02, 0, 0]}
    falling = {key: values[::-1] for key, values in rising.items()}
    first, second = (template("bolted", {f"fasteners.{k}": v for k, v in each.items()}) for each in (rising, falling))
    assert jf.analyse(first).fasteners == jf.analyse(second).fasteners


@pytest.mark.parametrize("formula", ["huth-bolted-metal", "huth-riveted-metal", "tate-rosenfeld", "swift"])
def test_swapping_the_plates_of_a_single_lap_changes_no_flexibility(formula):
    case = bolted("single-lap", fasteners__flexibility=formula, adherend2__thickness=1.5, materials__strap__E=110e3)
    swapped = case.replace({"adherend1": case.to_dict()["adherend2"], "adherend2": case.to_dict()["adherend1"]})
    assert column(swapped, "flexibility") == pytest.approx(column(case, "flexibility"))


@pytest.mark.parametrize(
    ("units", "newtons_per_mm", "newtons"), [("m-N-Pa", 1e-3, 1), ("in-lbf-psi", 0.175127, 4.44822)]
)
def test_the_units_change_nothing(units, newtons_per_mm, newtons):
    def splice(units):
        plate = {"material": "IM7/8552", "layup": "[0/+-45/90]2s", "ply_thickness": "0.13 mm"}
        bolts = {"rows": 3, "spacing": "22 mm", "diameter": "5 mm", "material": "steel bolt"}
        bolts |= {"clearance": ["0.03 mm", 0, 0], "flexibility": ["swift", "0.02 mm/kN", "huth-bolted-composite"]}
        joint = {"type": "single-lap", "overlap": "90 mm", "free_length": "50 mm"}
        strap, load = {"material": "2024-T3", "thickness": "2 mm"}, {"temperature_change": "-80 K"}
        return jf.strength(
            jf.Case(units=units, joint=joint, adherend1=plate, adherend2=strap, fasteners=bolts, load=load)
        )

    metric, other = splice("mm-N-MPa"), splice(units)
    assert other.failure_load * newtons_per_mm == pytest.approx(metric.failure_load, rel=1e-5)
    assert other.fasteners[0]["load"] * newtons == pytest.approx(metric.fasteners[0]["load"], rel=1e-5)
