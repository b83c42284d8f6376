"""Bolts in a bond. The limits, the shear-lag model and G are in validation/hybrid_joints.py."""

import math

import numpy as np
import pytest
from joints import bolted, column

import jointfem as jf

SOFT = {"G": 20, "nu": 0.35, "alpha": 0}
ABSENT = SOFT | {"G": 1e-4}


def hybrid(kind="double-lap", glue=SOFT, rows=2, **changes):
    keys = {"adhesive": {"material": "glue", "thickness": 0.5}, "materials__glue": glue, "mesh__refinement": 0.4}
    return bolted(kind, rows, **keys | {"analysis__large_rotation": False, "analysis__free_width": True} | changes)


def test_the_bolts_take_over_as_the_bond_yields():
    case = hybrid(glue=SOFT | {"tau_p": 3}, load__tension=1000, analysis__load_steps=5)
    history = jf.analyse(case).history
    assert history["through_bond"] + history["through_fasteners"] == pytest.approx(history["tension"], abs=1e-3)
    assert history["through_bond"][-1] == pytest.approx(2 * 3 * 60, rel=0.01)
    assert np.all(np.diff(history["through_fasteners"][1:] / history["tension"][1:]) > -1e-6)


def test_a_bond_that_has_yielded_adds_its_plateau_to_the_bolts_strength():
    glue = SOFT | {"tau_p": 3, "allowables": {"shear_strain": 1.0}}
    result = jf.strength(hybrid(glue=glue, materials__bolt__allowables__ultimate_shear=150))
    bolts = 2 * 2 * 150 * math.pi * 2.5**2 / 25
    assert (result.failure_mode, result.failure_load) == ("bolt-shear", pytest.approx(bolts + 2 * 3 * 60, rel=0.01))
    assert (result.summary["bond_gone_mode"], result.summary["bond_gone_load"]) == ("bolt-shear", pytest.approx(bolts))


def test_the_holes_of_a_joint_without_a_bond_are_stressed_as_in_the_network():
    bars = {"materials__plate__nu": 0, "materials__strap__nu": 0}  # The elements' stiffness is E t / (1 - nu^2).
    case = hybrid("double-strap", ABSENT, rows=3, adherend2__thickness=2.5, **bars)
    elements, network = jf.analyse(case).fasteners, jf.theory(case, "spring-network").fasteners
    for key in ("load", "shear_stress", "bearing_stress1", "bypass_stress1", "bearing_stress2", "bypass_stress2"):
        expected = [row[key] for row in network]
        assert [row[key] for row in elements] == pytest.approx(expected, abs=0.003 * max(expected))


def test_a_bolt_with_clearance_is_idle_in_a_sound_bond():
    case = hybrid(glue=SOFT | {"G": 800}, fasteners__clearance=0.05)
    assert column(case, "load") == [0, 0]
    assert jf.analyse(case).peak_shear == pytest.approx(
        jf.analyse(case.replace({"fasteners": None})).peak_shear, rel=0.01
    )


def test_a_bolt_carries_what_would_peel_the_bond():
    """With no bond to speak of, two rows carry the end's moment as a couple."""
    case = hybrid("single-lap", ABSENT, joint__supports="cantilever", load={"moment": 30})
    case = case.replace({"adhesive.disbonds": [{"start": 10, "length": 10}, {"start": 40, "length": 10}]})
    assert np.abs(column(case, "axial_load")) == pytest.approx([30 / 30 * 25] * 2, rel=0.01)


def test_shear_in_the_plane_loads_the_bolts_across_the_width():
    case = hybrid(glue=ABSENT, load={"tension": 300, "in_plane_shear": 400})
    for row in jf.analyse(case).fasteners:
        assert (row["load"], row["in_plane_load"]) == pytest.approx((150 * 25, 200 * 25), rel=0.005)
        assert row["bearing_stress1"] == pytest.approx(250 * 25 / (5 * 4), rel=0.005)


def test_a_whole_disbond_leaves_the_bolted_joint():
    result = jf.analyse(hybrid(adhesive__disbonds=[{"start": 0, "length": 60}]))
    assert [row["share"] for row in result.fasteners] == pytest.approx([0.5, 0.5])
    assert "leave no bond" in " ".join(result.warnings)
