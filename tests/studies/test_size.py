"""The least size that passes, and the design of a stepped lap."""

import json
import math

import numpy as np
import pytest
from joints import LONG_BOND, command, ductile, saved_case, template

import jointfem as jf
from jointfem.studies.sizing.scale import Scale
from jointfem.studies.sizing.search import first_passing

THEORY = {"method": "hart-smith"}


@pytest.mark.parametrize("start", [None, 6.0, 95.0])
@pytest.mark.parametrize(
    ("reserve", "least"),
    [
        (lambda x: x / 23.4, 23.4),
        (lambda x: 1.02 * math.tanh(x / 20), 20 * math.atanh(1 / 1.02)),
        (lambda x: min(x / 17.5, 18 / x), 17.5),  # Only 3% wide, between two values of the grid.
        (lambda x: max(min(x / 8, 9 / x), x / 60), 8),  # It passes again from 60.
        (lambda x: 0 if x < 31 else 2, 31),
        (lambda x: x / 40 if x < 41 else 0, 40),
        (lambda x: math.inf, 5),
        (lambda x: 0.99 * math.tanh(x / 20), None),
    ],
)
def test_the_search_finds_the_least_value_whatever_its_start(reserve, least, start):
    found, tried = first_passing(lambda values: list(map(reserve, values)), Scale(5, 100), start)
    assert found is None if least is None else least <= found <= 1.004 * least
    assert len(tried) <= 30


def test_the_search_takes_ranges_through_zero_and_from_the_top():
    assert first_passing(lambda values: [0.5 + x for x in values], Scale(0, 2), None)[0] == pytest.approx(
        0.5, rel=0.004
    )
    assert 0.996 * 7 <= first_passing(lambda values: [7 / x for x in values], Scale(20, 1), None)[0] <= 7


def test_the_command_writes_a_case_that_passes_and_is_the_least(tmp_path):
    loads = [{"name": "limit", "tension": "10 kN"}, {"name": "ultimate", "tension": "10 kN", "factor": 1.5}]
    path = saved_case(ductile(joint__width=50, load_cases=loads, load__tension=100), tmp_path / "case.toml")
    printed = command("size", path, "--vary", "joint.overlap=3:12", "-o", tmp_path / "out").stdout
    summary = json.loads((tmp_path / "out" / "summary.json").read_text())
    sized = jf.read_case(tmp_path / "out" / "sized.toml")
    assert summary["sized"] == {"joint.overlap": sized.joint.overlap}
    assert summary["theory_value"] == pytest.approx(300 / 60, rel=0.004)
    assert sized.joint.overlap == pytest.approx(300 / 60, rel=0.03)
    shorter = sized.replace({"joint.overlap": 0.99 * sized.joint.overlap})
    assert jf.strength(shorter).failure_load < 300 <= jf.strength(sized).failure_load
    assert "'ultimate' sets the size" in printed
    assert "Elastic trough" in printed
    assert "could not be drawn" not in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    command("size", tmp_path / "out" / "sized.toml", "--vary", "joint.overlap=3:12", "-o", tmp_path / "out", status=2)


def test_when_no_length_will_do_it_says_what_limits_and_what_helps(tmp_path):
    options = "--vary", "joint.overlap=5:300", "--method", "hart-smith", "-o", tmp_path, "--no-report"
    command("size", saved_case(ductile(load__tension=100), tmp_path / "case.toml"), *options)
    done = command(
        "size", saved_case(ductile(load__tension=1.2 * LONG_BOND), tmp_path / "case.toml"), *options, status=3
    )
    assert all(words in done.stderr for words in ("is 0.83", "levelled off", "adhesive-shear-strain", "twice as thick"))
    assert not {"sized.toml", "margins.csv"} & {file.name for file in tmp_path.iterdir()}
    summary = json.loads((tmp_path / "summary.json").read_text())
    gains = {each["change"]: each["reserve_factor"] for each in summary["remedies"]}
    assert summary["sized"] is None
    assert gains["adherends a quarter thicker"] == pytest.approx(1.25**0.5 / 1.2, rel=0.02)


def test_a_remedy_is_tried_where_the_bond_is_long_enough_to_gain_by_it():
    case = ductile(materials__metal__allowables={"ultimate_stress": 200}, load__tension=820)
    with pytest.raises(jf.NoSolution, match=r"metal-ultimate.*a quarter thicker, 1\.219"):  # 1.25 * 4 * 200 / 820
        jf.size(case, "joint.overlap", (5, 100), **THEORY)


def test_the_hand_rules_count_no_disbond_as_bond():
    case = ductile(100.0, adhesive__disbonds=[{"start": 3, "length": 1}], load__tension=600)
    found = jf.size(case, "adhesive.disbonds[0].length", (1, 96), greatest=True, **THEORY)
    assert found.case.adhesive.disbonds[0].length == pytest.approx(90, rel=0.004)
    assert [row["met"] for row in found.hand_rules if row["rule"] == "Elastic trough"] == [False]


def test_a_range_that_is_too_short_is_said_to_be():
    with pytest.raises(jf.NoSolution, match="still rising at the end of the range"):
        jf.size(ductile(load__tension=600), "joint.overlap", (2, 8), **THEORY)


def test_a_load_case_that_governs_only_at_the_answer_is_found():
    """Among many, a weak but tough set of constants governs a short bond, and a brittle one a long bond."""
    sets = {
        "weak": {"tau_p": 10.0, "allowables": {"shear_strain": 5.0}},
        "brittle": {"allowables": {"shear_strain": 0.1}},
    }
    loads = [{"tension": 300, "environment": "weak", "name": "weak"}, {"tension": 600, "environment": "brittle"}]
    case = ductile(materials__glue__environments=sets, load_cases=loads + [{"tension": 1}] * 40)
    found = jf.size(case, "joint.overlap", (2, 2000), **THEORY)
    assert (found.case.joint.overlap, found.margins.governing["name"]) == (pytest.approx(15, rel=0.004), "weak")


@pytest.mark.parametrize(
    ("key", "values", "options", "expected"),
    [
        ("joint.overlap", "0.1:2 in", {}, pytest.approx(7.3, rel=0.004)),
        ("joint.overlap", "2:50:0.25", {}, 7.5),
        ("joint.overlap", [20, 5, "8 mm", 10], {}, 8),
        ("materials.glue.tau_p", (10, 100), {}, pytest.approx(43.8, rel=0.004)),
        ("adhesive.material", "Sikaforce 7752,glue,FM 300K", {}, "FM 300K"),
        ("load.tension", (10, 1000), {"greatest": True}, pytest.approx(300, rel=0.004)),
    ],
)
def test_any_key_may_be_sized(key, values, options, expected):
    assert jf.size(ductile(load__tension=438), key, values, **options, **THEORY).sized == {key: expected}


def test_the_width_is_sized_for_a_whole_force():
    found = jf.size(ductile(joint__width=10, load__tension="12 kN"), "joint.width", (5, 200), **THEORY)
    assert found.case.joint.width == pytest.approx(12e3 / 300, rel=0.004)


def test_a_scarfs_ratio_and_a_stepped_laps_overlap_are_sized():
    scarf = ductile(
        joint={"type": "scarf", "overlap": 9, "free_length": 20}, adherend2__thickness=4, load__tension=1200
    )
    assert jf.size(scarf, "joint.ratio", (2, 60), **THEORY).case.joint.overlap == pytest.approx(1200 / 30, rel=0.004)
    assert jf.size(scarf, "joint.ratio", "1:8,1:11,21:1", **THEORY).sized == {"joint.ratio": 11}
    steps = [{"length": 2, "thickness": 3}, {"length": 1, "thickness": 1}]
    stepped = scarf.replace({"joint": {"type": "stepped-lap", "steps": steps, "free_length": 20}, "load.tension": 270})
    lengths = [step.length for step in jf.size(stepped, "joint.overlap", (1, 50), **THEORY).case.joint.steps]
    assert lengths == pytest.approx([6, 3], rel=0.004)


def test_values_that_make_no_joint_are_passed_over():
    case = ductile(load__tension=100, adherend2__taper={"length": 12, "tip_thickness": 1})
    found = jf.size(case, "joint.overlap", (1, 20), **THEORY)
    assert found.case.joint.overlap == pytest.approx(12 - 0.9 * 10, rel=0.004)
    assert "taper.length" in found.finding


@pytest.mark.parametrize(
    ("vary", "words"),
    [
        ("joint.overlap", "KEY=LEAST:MOST"),
        ("joint.overlap=20", "needs a range"),
        ("joint.overlap=100:5", "must be less"),
        ("joint.overlap=5:100 MPa", "unit of stress"),
        ("joint.overlp=5:100", "did you mean 'overlap'"),
        ("joint.overlap=-9:-1", "Nor can any other"),
        ("joint.steps", "this is a double-lap"),
        ("joint.steps=2.5:4", "number of steps"),
    ],
)
def test_a_faulty_range_is_refused(vary, words, tmp_path):
    path = saved_case(ductile(load__tension=100), tmp_path / "case.toml")
    assert words in command("size", path, "--vary", vary, "-o", tmp_path, status=2).stderr


def test_the_hand_rules_take_the_worst_conditions():
    changes = {"materials.metal.allowables.ultimate_stress": 400, "materials.glue.allowables.peel_stress": 40}
    case = ductile(materials__glue__environments={"hot": {"tau_p": 20.0}}).replace(changes)
    found = jf.size(
        case, "joint.overlap", (2, 50), cases=[{"tension": 900}, {"tension": 100, "environment": "hot"}], **THEORY
    )
    rules = {row["rule"]: row for row in found.hand_rules}
    trough = 6 / math.sqrt(600 / 0.2 * 2 / (72e3 * 2))
    assert (rules["Overlap"]["limit"], rules["Overlap"]["conditions"]) == (
        pytest.approx(1.5 * 1600 / (2 * 20) + trough + 6.35, rel=1e-3),
        "tension, hot",
    )
    assert (rules["Elastic trough"]["limit"], rules["Elastic trough"]["met"]) == (
        pytest.approx(trough, rel=1e-3),
        False,
    )
    assert rules["Strength of a long bond"]["limit"] == pytest.approx(2400)
    # Equation 79: peel = tau_p (3 E' (1 - nu^2) t/(E t_a))^(1/4).
    peel_modulus = 1 / (1 / (2 * 1.38 * 600) + 2 / 72e3)
    thickest = (40 / 30) ** 4 * 72e3 * 0.2 / (3 * peel_modulus * (1 - 0.33**2))
    assert rules["Thickness at adherend 2's tip"]["limit"] == pytest.approx(thickest, rel=1e-3)


def test_a_stepped_lap_is_designed_in_whole_plies_within_the_tang_rule():
    laminate = {"material": "AS4/3501-6", "layup": "[0/0/45/0/0/90]s", "ply_thickness": 0.25}
    case = template(
        "stepped-lap", {"joint.steps": [{"length": 5, "thickness": 1}], "joint.sides": 2, "adherend2": laminate}
    )
    case = case.replace(
        {"adherend1.thickness": 3, "adhesive.thickness": 0.125, "materials.epoxy": ductile().materials["glue"]}
    )
    case = case.replace({"materials.aluminium": {"E": 110e3, "nu": 0.3, "sigma_p": 600}, "load.tension": 1300})
    found = jf.size(case, "joint.steps", 3, **THEORY)
    steps = found.case.joint.steps
    above_the_middle = np.array([step.thickness / 2 + 0.125 for step in steps]) / 0.25
    assert above_the_middle == pytest.approx(np.round(above_the_middle))
    assert [case.adherend2.layup[6 + round(plies)] for plies in above_the_middle] == [0, 0, 0]
    assert steps[-1].thickness >= 0.021 * 25.4
    assert steps[-1].length <= steps[-1].thickness * 600 / (2 * 30)
    assert jf.strength(found.case, **THEORY).failure_load >= 1300
    assert 1300 / 60 <= found.case.joint.overlap < 1.2 * 1300 / 60  # No bond is shorter than a wholly plastic one.


def test_more_steps_are_taken_where_longer_ones_gain_nothing():
    """However long, two steps carry about 1,900 N/mm."""
    joint = {"type": "stepped-lap", "steps": [{"length": 5, "thickness": 1}], "free_length": 10}
    case = ductile(joint=joint, adherend2__thickness=4, load__tension=2600)
    with pytest.raises(jf.NoSolution, match="levelled off"):
        jf.size(case, "joint.steps", 2, **THEORY)
    found = jf.size(case, "joint.steps", (2, 4), **THEORY)
    assert len(found.case.joint.steps) > 2
    assert found.margins.passes


def test_the_elements_change_a_design_that_only_the_theory_passes():
    """Two steps would do without bending, but each empty riser bends the metal beside it."""
    joint = {"type": "stepped-lap", "steps": [{"length": 5, "thickness": 1}], "free_length": 10, "risers": "unbonded"}
    case = ductile(joint=joint, adherend2__thickness=4, materials__metal__allowables={"ultimate_stress": 600})
    found = jf.size(case.replace({"load.tension": 1300}), "joint.steps", [2, 4])
    assert len(found.case.joint.steps) == 4
    assert found.case.joint.overlap == pytest.approx(1300 / 30 + 4 * 0.2, rel=0.02)  # Wholly plastic, with its gaps.
