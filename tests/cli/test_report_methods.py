"""The torque box, the regression allowable and proof tests. validation/printed_sizing.py has the reports' examples."""

import json
import math
import tomllib

import numpy as np
import pytest
from joints import command, rows_of

import jointfem as jf

BOX = tomllib.loads(command("new", "torque-box").stdout)
GROUPS = [[980, 1000, 1050], [1900, 2000, 2070], [2850, 3000, 3120], [3800, 4050, 4150], [4750, 5000, 5280]]
GROUPS.append([5700, 6050, 6300])


def test_the_torque_box_balances_and_breaks_its_skin_by_von_mises(tmp_path):
    (tmp_path / "box.toml").write_text(command("new", "torque-box").stdout, encoding="utf-8")
    command("torque-box", tmp_path / "box.toml", "-o", tmp_path)
    flange, leg, other_leg, other_flange = (float(row["load"]) for row in rows_of(tmp_path / "torque-box.csv"))
    assert (leg, other_leg, leg + other_leg) == pytest.approx((flange, other_flange, 400 - 200))
    found = json.loads((tmp_path / "torque-box.json").read_text())
    assert found["reserve_factor"] == pytest.approx(63 * 6.894757 / math.sqrt(3) * 3 / 400, rel=1e-4)
    (tmp_path / "box.toml").write_text(command("new", "torque-box").stdout.replace("400.0", "900.0"), encoding="utf-8")
    assert "FAIL" in command("torque-box", tmp_path / "box.toml", "-o", tmp_path, status=1).stdout
    assert "torque-box" in command("run", tmp_path / "box.toml", status=2).stderr


def test_short_plastic_bonds_collapse_together_whatever_their_share():
    """The legs, of 2 and 3, carry the web's flow at 30 each per unit of length."""
    angle = {"material": "4130", "thickness": 3}
    parts = {"left_leg": angle | {"overlap": 2}, "right_leg": angle | {"overlap": 3}}
    film = {"G": 600, "nu": 0.4, "tau_p": 30, "allowables": {"shear_strain": 5}}
    box = jf.torque_box(BOX | parts | {"materials": {"film": film}, "adhesive": {"material": "film", "thickness": 0.2}})
    assert (box.reserve_factor, box.sheet_reserve_factor) == (pytest.approx(30 * 5 / 200, rel=1e-3), None)
    assert "leg" in box.failure_place
    assert box.to_dataframe()["load"].isna().all()


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"load": {}}, "give left_flow"),
        ({"load": {"left_flow": 1, "temperature_change": -50}}, "no place in this network"),
        ({"web": {"material": "2024", "thickness": 1}}, "web.material"),
        ({"adhesive": {"material": "S355", "thickness": 0.1}}, "shear_strain"),
    ],
)
def test_a_faulty_torque_box_is_refused(changes, words):
    with pytest.raises(jf.InputError, match=words):
        jf.torque_box(BOX | changes)


def test_the_regression_command_reads_groups_and_a_curve_that_flattens(tmp_path):
    rows = [f"{name},{value}" for name, group in zip("ABCDEF", GROUPS, strict=True) for value in group]
    (tmp_path / "tests.csv").write_text("\n".join(["joint,load", *rows]))
    (tmp_path / "sweep.csv").write_text("overlap_over_thickness,load_per_ply\n20,4000\n30,\n60,6000\n")
    arguments = "regression", tmp_path / "tests.csv", "--group", "joint", "--curve", tmp_path / "sweep.csv"
    found = json.loads(command(*arguments, "--mean", 4000, "--json").stdout)
    assert (found["specimens"], found["design_factor"]) == (3, pytest.approx(0.787233))
    assert found["design_overlap_over_thickness"] == pytest.approx(20 + 40 * (4000 / 0.787233 - 4000) / 2000, rel=1e-5)
    assert "highest strength is 6000" in command(*arguments, "--mean", 5500, status=2).stderr


def test_a_regression_drops_outliers_and_refuses_what_it_cannot_give():
    line = jf.fit_regression([*GROUPS[:5], [*GROUPS[5], 6000, 12000]])
    assert (line.rows[-1]["specimens"], len(line.warnings)) == (4, 1)
    with pytest.raises(jf.InputError, match="standard deviation of -"):
        jf.fit_regression(GROUPS).design_factor(100, specimens=3)
    with pytest.raises(jf.InputError, match="needs 3 groups"):
        jf.fit_regression([*GROUPS[:2], [3000]])


def test_a_proof_test_agrees_with_a_simulation():
    """Each joint has one rank in both strength and life, and (F/scale_s)^m falls by t/scale_f."""
    model = jf.Wearout(jf.Weibull(18, 20000), jf.Weibull(2, 7))
    new = np.random.default_rng(0).weibull(2, 400_000)
    passed = new[new - 1 / 7 > (18500 / 20000) ** 9]
    assert model.lost_in_proof(18500, proof_at=1) == pytest.approx(1 - len(passed) / len(new), abs=0.003)
    proof, later = {"proof": 18500, "proof_at": 1}, passed - 5 / 7
    assert model.reliability(16000, after=5, **proof) == pytest.approx(np.mean(later > 0.8**9), abs=0.003)
    assert model.residual_strength(0.5, after=5, **proof) == pytest.approx(
        20000 * np.median(later) ** (1 / 9), rel=0.003
    )
    assert model.assured_life(16000, **proof) == pytest.approx(7 * (passed.min() - 0.8**9), rel=1e-3)
    assert model.assured_life(19000, **proof) == 0
    with pytest.raises(jf.InputError, match="before the proof"):
        model.reliability(1, after=0.5, **proof)


def test_the_allowables_command_takes_a_proof(tmp_path):
    (tmp_path / "tests.csv").write_text("load,life\n16523,2\n18868,3.2\n19204,4.1\n20137,5.2\n20391,>6\n")
    arguments = "allowables", tmp_path / "tests.csv", "--column", "load", "--life-column", "life", "--after", 3
    found = json.loads(command(*arguments, "--load", 16000, "--proof", 19000, "--json").stdout)
    lost = 1 - math.exp(-((19000 / found["scale"]) ** found["shape"]))
    wearout = found["wearout"]
    assert wearout["lost_in_proof"] == pytest.approx(lost)
    assert wearout["reliability"] == pytest.approx(min(wearout["reliability_without_proof"] / (1 - lost), 1))
    assert "Life assured" in command(*arguments, "--load", 16000, "--proof", 19000).stdout
