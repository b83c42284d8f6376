"""G against length, and fatigue."""

import json
import math
import re

import numpy as np
import pytest
from joints import ALUMINIUM, LAW, PLANE_STRAIN_E, brittle, command, cracks, rows_of, saved_case

import jointfem as jf
from jointfem.case import Paris
from jointfem.failure.paris import cyclic_range, growth_rate
from jointfem.parsing.quantities import SYSTEMS
from jointfem.studies.cracks.curve import _critical_length, _Point

pytestmark = pytest.mark.filterwarnings("ignore::jointfem.JointWarning")
PARIS = {"C": 0.0115, "m": 3.78}
FORCE, ROOT_ROTATION = 3.0, 0.673 * 2  # The crack acts as if longer by 0.673 of an arm's thickness.


def dcb(**paris):
    arm, metal = {"material": "metal", "thickness": 2.0}, ALUMINIUM | {"fracture": LAW | {"paris": PARIS | paris}}
    tables = {"analysis": {"large_rotation": False}, "mesh": {"refinement": 0.5}, "load": {"force": FORCE}}
    joint = {"type": "dcb", "length": 75, "crack_length": 30}
    return jf.Specimen(
        units="mm-N-MPa", joint=joint, adherend1=arm, adherend2=arm, materials={"metal": metal}, **tables
    )


def beam_release(length):
    return 12 * FORCE**2 * (length + ROOT_ROTATION) ** 2 / (PLANE_STRAIN_E * 2**3)


CRITICAL_LENGTH = (0.3 / beam_release(1 - ROOT_ROTATION)) ** 0.5 - ROOT_ROTATION


def test_a_beams_curve_growth_load_and_critical_length():
    curve = jf.crack_curve(dcb(), [30, 40, 55])
    assert curve["G"] == pytest.approx(beam_release(curve["length"]), rel=0.01)
    assert curve["growth_load"] == pytest.approx(FORCE * (0.3 / beam_release(curve["length"])) ** 0.5, rel=0.01)
    assert curve.growth_load == curve["growth_load"][0]
    assert curve.critical_length == pytest.approx(CRITICAL_LENGTH, rel=0.005)
    assert 0.9 * curve.critical_length < curve.tolerated_length <= curve.critical_length


def test_a_beams_life_is_the_integral_of_paris_law():
    life = jf.fatigue_life(dcb(), load_ratio=0.2)
    lengths = np.linspace(30, life.final_length, 2000)
    expected = np.trapezoid(1 / (0.0115 * (0.8**2 * beam_release(lengths)) ** 3.78), lengths)
    assert (life.outcome, life.cycles) == ("critical", pytest.approx(expected, rel=0.04))
    assert life["length"][-1] == pytest.approx(CRITICAL_LENGTH, rel=0.005)


def test_a_short_ligament_is_judged_by_its_strength(tmp_path):
    """So tough a bond never reaches Gc, but 100 N/mm needs 100 / 30 mm of it on each face."""
    tough = LAW | {"GIc": 20, "GIIc": 20}
    case = brittle("double-lap", materials__glue__fracture=tough, load__tension=200, mesh__refinement=0.5)
    file = saved_case(case.replace({"adhesive.disbonds": cracks((0, 1))}), tmp_path / "case.toml")
    command("crack", file, "--lengths", "2 mm,6 mm,10 mm", "-o", tmp_path)
    summary = json.loads((tmp_path / "crack-curve.json").read_text())
    assert (summary["critical_length"], summary["tolerated_length"]) == (None, pytest.approx(12 - 100 / 30, rel=0.03))
    assert [row["length"] for row in rows_of(tmp_path / "crack-curve.csv")] == ["2.0", "6.0", "10.0"]
    assert summary["residual_strength"] == pytest.approx(2 * 11 * 30, rel=0.03)
    assert any("overrate this bond" in warning for warning in summary["warnings"])
    assert (tmp_path / "crack-curve.png").stat().st_size > 10_000


def test_without_a_crack_the_worse_end_is_taken():
    """The thinner plate is the more strained, where it leaves the bond."""
    case = brittle(materials__glue__fracture=None, mesh__refinement=0.5, joint__rollers=True)
    ends = [jf.crack_curve(case.replace({f"adherend{i}.thickness": 0.5}), [2]) for i in (1, 2)]
    assert [(curve.cracks, curve["x"][0]) for curve in ends] == [("left", 2), ("right", 10)]


def test_a_crack_below_the_threshold_lives_for_ever(tmp_path):
    file = saved_case(dcb(threshold=1.02 * 0.5**2 * beam_release(30)), tmp_path / "case.toml")
    assert "no end" in command("fatigue", file, "--load-ratio", 0.5, "-o", tmp_path).stdout
    assert json.loads((tmp_path / "fatigue.json").read_text())["cycles"] is None


def test_a_disbond_is_judged_beside_a_crack_and_a_crack_passes_an_empty_riser():
    case = brittle(mesh__refinement=0.4, adhesive__cracks=cracks((0, 4)), materials__glue__fracture=None)
    alone = jf.analyse(case).cracks[0]["G"]
    beside = case.replace({"adhesive.cracks": cracks((8, 0.1)), "adhesive.disbonds": cracks((0, 4))})
    assert jf.crack_curve(beside, [0.1])["G"] == pytest.approx([alone], rel=0.03)
    stepped = case.replace(
        {"joint": brittle("stepped-lap", joint__risers="unbonded").joint, "adhesive.cracks": cracks((0, 6))}
    )
    assert any("has no tip" in warning for warning in jf.analyse(stepped).warnings)
    assert 6.2 < jf.crack_curve(stepped, [6])["x"][0] < 6.5


def test_a_crack_that_the_cure_alone_grows_is_not_tolerated():
    """The strap would shrink more than the plate, so compressing the joint relieves the tip."""
    case = brittle("doubler", 60, joint__sides=2, adhesive__cracks=cracks((0, 3)), mesh__refinement=0.4)
    case = case.replace({"materials.patch": ALUMINIUM | {"alpha": 20e-6}, "adherend2.material": "patch"})
    curve = jf.crack_curve(case.replace({"load": {"temperature_change": -200, "tension": -500}}), [3])
    assert curve["index"][0] < 1
    assert (curve.growth_load, curve.critical_length, curve.tolerated_length) == (0, 0, 0)


def test_a_bond_on_its_plateau_gives_way_before_its_crack_grows_and_three_node_triangles_are_doubted():
    case = brittle("double-lap", adhesive__material="Araldite 2015", adhesive__cracks=cracks((0, 3)))
    curve = jf.crack_curve(case.replace({"mesh": {"refinement": 0.4, "order": 1}}), [3])
    assert 0.95 < curve.growth_load / (2 * 9 * 17.9) < 1
    assert any("3-node" in warning for warning in curve.warnings)


def test_a_reversed_load_that_buckles_the_joint_ends_its_life():
    """Euler's load for 200 of the inner plate, clamped at both ends, is 53."""
    case = brittle("double-lap", joint__free_length=[200, 5], adhesive__cracks=cracks((0, 2)), mesh__refinement=0.4)
    case = case.replace({"materials.glue.fracture.paris": PARIS | {"threshold": 0.1}, "load.tension": 70})
    assert [jf.fatigue_life(case, ratio).cycles for ratio in (-0.5, -1)] == [math.inf, 0]


def test_both_tips_grow_and_a_crack_crosses_a_disbond():
    case = brittle(materials__glue__fracture__paris=PARIS, mesh__refinement=0.4, load__tension=30)
    life = jf.fatigue_life(case.replace({"adhesive.cracks": cracks((4, 3)), "adhesive.disbonds": cracks((2, 1))}), 0.0)
    assert np.all(np.diff(life["cycles"]) > 0)
    assert np.diff(life["length"]).max() > 1
    assert life["length"][-1] > 8


@pytest.mark.parametrize(("kind", "expected"), [("root", 1 + 25), ("difference", 3 + 13), ("maximum", 13)])
def test_a_shear_that_reverses_counts_both_ways(kind, expected):
    assert cyclic_range(Paris(**PARIS, range=kind), (2.0, 3.0, 0.0), (1.0, -2.0, 0.0)) == expected


def test_a_constant_may_be_given_in_si():
    """Buerger's FM94: C = 5.27e-17 in m and J/m2 is 0.0115 in mm and N/mm."""
    rate = growth_rate(Paris(C=5.27e-17, m=3.78, units="m-N-Pa"), 0.5, SYSTEMS["mm-N-MPa"])
    assert rate == pytest.approx(0.0115 * 0.5**3.78, rel=0.005)


@pytest.mark.parametrize(
    ("changes", "ratio", "words"),
    [
        ({}, 1.0, "load_ratio"),
        ({}, math.nan, "load_ratio"),
        ({"adhesive.cracks": None}, 0.1, "needs a crack"),
        ({"materials.glue.fracture.paris": None}, 0.1, r"fracture\.paris: is missing"),
        ({"load": {"extension": 0.1}}, 0.1, "give load.tension"),
        ({"load": {}}, 0.1, r"load\.tension: is missing"),
    ],
)
def test_fatigue_names_what_it_lacks(changes, ratio, words):
    case = brittle(materials__glue__fracture__paris=PARIS, adhesive__cracks=cracks((0, 2)))
    with pytest.raises(jf.InputError, match=words):
        jf.fatigue_life(case.replace(changes), ratio)


@pytest.mark.parametrize("lengths", [[], [0], [12], ["2"], [math.nan], np.linspace(1, 2, 201)])
def test_wrong_lengths_are_refused(lengths):
    with pytest.raises(jf.InputError, match="lengths"):
        jf.crack_curve(brittle(), lengths)


def test_a_crack_whose_G_is_exactly_the_toughness_is_critical():
    points = [_Point(length, {"G": 0.3}, excess, []) for length, excess in ((2.0, -0.2), (4.0, 0.0))]
    assert _critical_length(brittle(), [(0.0, 2.0)], points) == 4.0


@pytest.mark.parametrize(("ultimate", "shares"), [(40, [80]), (60, [])])
def test_a_tolerated_crack_is_set_against_the_allowables(ultimate, shares):
    """The inner plate is 2 thick, so 100 N/mm puts 50 MPa in it."""
    changes = {"materials.metal.allowables.ultimate_stress": ultimate, "failure.adherends": "net-section"}
    case = brittle("double-lap", mesh__refinement=0.4, analysis__free_width=True, materials__metal__nu=0.0).replace(
        changes
    )
    curve = jf.crack_curve(case.replace({"adhesive.cracks": cracks((0, 1))}), [1, 2])
    found = re.findall(r"metal-ultimate reaches its allowable at (\d+)%", " ".join(curve.warnings))
    assert list(map(float, found)) == pytest.approx(shares, abs=3)
