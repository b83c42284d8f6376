"""Stepped tips, scarfs by ratio or between unequal adherends, and overplies."""

import math

import numpy as np
import pytest
from joints import ALUMINIUM, LAW, brittle, ductile, template

import jointfem as jf
from jointfem.geometry.joint import outline_of
from jointfem.geometry.polygons import area

STEPS = [{"length": 4, "thickness": 0.5}, {"length": 6, "thickness": 1.2}]
OVERPLY = {"material": "metal", "thickness": 0.5, "overlap": 12}


def area_of(case, part):
    outline = outline_of(case)
    return (1 + outline.half) * sum(area(piece.polygon) for piece in outline.pieces if piece.region.part == part)


def scarf(first, second, sides=1, **changes):
    joint = {"type": "scarf", "overlap": 60, "free_length": 20, "sides": sides}
    return ductile(joint=joint, adherend1__thickness=first, adherend2__thickness=second, load__tension=300, **changes)


@pytest.mark.parametrize(
    "slope", [{"ratio": 20}, {"ratio": "1:20"}, {"ratio": "20:1"}, {"ratio": "1 in 20"}, {"angle": "2.862405°"}]
)
def test_a_scarf_follows_its_ratio_or_angle(slope):
    case = template("scarf", {f"joint.{key}": value for key, value in slope.items()})
    assert case.joint.overlap == pytest.approx(60)
    assert jf.Case.from_dict(case.to_dict()) == case
    thicker = case.replace({"adherend1.thickness": 4, "adherend2.thickness": 5})
    assert (thicker.joint.overlap, thicker.replace({"joint.sides": 2}).joint.overlap) == pytest.approx((80, 40))
    assert case.replace({"joint.overlap": 7}).joint == template("scarf", {"joint.overlap": 7}).joint


@pytest.mark.parametrize(("first", "second", "sides"), [(2, 4, 1), (4, 2, 1), (2, 4, 2), (4, 2, 2)])
def test_unequal_adherends_thin_evenly_to_nothing(first, second, sides):
    case = scarf(first, second, sides)
    half_bond = 0.1 / math.sin(math.atan((first / 2 if sides == 2 else 2) / 60))
    areas = [area_of(case, part) for part in ("adherend1", "adherend2")]
    assert areas == pytest.approx([thickness * (20 - half_bond + 30) for thickness in (first, second)])


@pytest.mark.parametrize(("first", "second", "sides"), [(2, 4, 1), (4, 2, 1), (2, 4, 2), (4, 2, 2)])
def test_the_elements_and_a_theory_agree_on_an_unequal_scarf(first, second, sides):
    thin = {"adhesive__thickness": 0.005, "materials__glue__G": 75}  # The theories give the bond no thickness.
    case = scarf(first, second, sides, mesh__refinement=0.6, **thin)
    results = jf.analyse(case), jf.theory(case, "grimes" if sides == 1 else "hart-smith")
    elements, theory = (np.interp([6, 20, 40, 54], each.bondline.x, each.bondline.shear) for each in results)
    assert elements == pytest.approx(theory, rel=0.05)


def test_the_stiffer_tip_of_a_long_scarf_takes_the_shear_of_the_stiffness_ratio():
    """Both adherends have one strain, so the shear runs from P/L S2/S1 to P/L S1/S2."""
    case = scarf(2, 4, 2, joint__overlap=4000, joint__free_length=500, materials__glue__tau_p=None)
    line = jf.theory(case, "hart-smith").bondline
    assert line.shear[[0, -1]] == pytest.approx(300 / 2 / 4000 * np.array([2, 0.5]), rel=0.01)


def test_a_stepped_doubler_takes_its_share_on_each_long_step():
    steps = [{"length": 60, "thickness": 0.5}, {"length": 60, "thickness": 1.2}]
    joint = {"type": "doubler", "overlap": 360, "free_length": 20, "sides": 2}
    case = ductile(joint=joint, adherend2__steps=steps, load__tension=400)
    expected = [400 * t / (4 + 2 * t) for t in (0.5, 1.2, 2, 1.2, 0.5)]
    for result in (jf.analyse(case), *(jf.theory(case, name) for name in ("volkersen", "hart-smith", "grimes"))):
        found = np.interp([30, 90, 180, 270, 330], result.bondline.x, result.bondline["force2"])
        assert found == pytest.approx(expected, rel=0.01), result.method


def test_steps_on_a_strapped_plate_keep_their_length_on_both_sides():
    changes = {"adherend1.steps": [{"length": 35, "thickness": 1}], "joint.free_length": [40, 70], "joint.overlap": 25}
    case = template("single-strap", changes)
    assert area_of(case, "adherend1") == pytest.approx(2 * 35 + (30 + 60) * case.adherend1.thickness)


@pytest.mark.parametrize("kind", ["scarf", "stepped-lap"])
def test_an_overply_takes_its_share(kind):
    """Over a long lap on a flat parent, it carries 0.5/4.5 of the load."""
    steps = {"steps": [{"length": 30, "thickness": t} for t in (2.6, 1.3)], "risers": "unbonded"}
    joint = {"type": kind, "free_length": 20, "rollers": True, **({"ratio": 15} if kind == "scarf" else steps)}
    case = ductile(joint=joint, adherend2__thickness=4, overply=OVERPLY | {"overlap": 80}, load__tension=450)
    elements = jf.analyse(case.replace({"mesh.refinement": 0.7}))
    assert elements.summary["midline_force"] == pytest.approx(450, rel=0.01)
    for result in (elements, jf.theory(case, "hart-smith"), jf.theory(case, "grimes")):
        line = result.bondline
        assert line.x[-1] == pytest.approx(140, rel=0.002)
        assert np.interp(40, line.x, line["force2"]) == pytest.approx(50, rel=0.01), result.method


@pytest.mark.parametrize(
    "changes",
    [
        {"joint": {"type": "scarf", "ratio": 4, "free_length": 20}, "overply": OVERPLY | {"overlap": 4}},
        {"joint": {"type": "scarf", "ratio": 6, "free_length": 20, "sides": 2}, "adherend2.thickness": 3},
    ],
    ids=["overply", "unequal"],
)
def test_a_tough_cohesive_scarf_carries_its_strength_over_its_whole_bond(changes):
    tough = LAW | {"GIc": 30.0, "GIIc": 30.0, "peel_strength": 400.0}
    case = brittle(materials__glue__fracture=tough, adhesive__thickness=0.02, mesh__refinement=0.5).replace(changes)
    assert jf.strength(case, method="cohesive").failure_load == pytest.approx(30 * 12, rel=0.06)


def test_a_crack_runs_from_an_overplys_tip_into_the_scarf():
    joint = {"type": "scarf", "ratio": 10, "free_length": 20}
    cracks = [{"start": 0, "length": 16}]
    case = brittle(joint=joint, overply=OVERPLY, adhesive__cracks=cracks, materials__metal=ALUMINIUM)
    (tip,) = jf.analyse(case).cracks
    longer, shorter = (jf.analyse(case.replace({"adhesive.cracks[0].length": a})).extension for a in (16.2, 15.8))
    assert tip["G"] == pytest.approx(100 * (longer - shorter) / 2 / (0.4 * math.hypot(1, 0.1)), rel=0.03)


@pytest.mark.parametrize(
    ("kind", "changes", "words"),
    [
        ("scarf", {"joint.overlap": None}, "give overlap, ratio or angle"),
        ("scarf", {"joint.ratio": 20, "joint.angle": 3}, "cannot stand with ratio"),
        ("scarf", {"joint.angle": 80}, "joint.angle = 80.0: .*butt joint"),
        ("scarf", {"joint.ratio": "0:20"}, "joint.ratio"),
        ("scarf", {"adherend1.thickness": 4, "joint.rollers": True}, "lower face slopes"),
        ("scarf", {"adherend2.steps": STEPS}, "no square tip"),
        ("scarf", {"adherend2.thickness": 4, "overply": OVERPLY | {"material": "aluminium"}}, "flush repair"),
        ("scarf", {"joint.sides": 2, "overply": OVERPLY | {"material": "aluminium"}}, "sides = 1"),
        ("scarf", {"overply": OVERPLY}, "overply.material"),
        ("single-lap", {"overply": OVERPLY | {"material": "aluminium"}}, "scarf or a stepped lap"),
        ("doubler", {"adherend2.steps": STEPS[::-1]}, r"steps\[1\].thickness"),
        ("doubler", {"adherend2.steps": STEPS, "joint.overlap": 15}, "10 long in all"),
        ("doubler", {"adherend2.steps": STEPS, "adherend2.thickness": 1}, "must not exceed"),
        ("doubler", {"adherend1.steps": STEPS}, "no tip"),
    ],
)
def test_a_shape_that_cannot_be_is_refused(kind, changes, words):
    with pytest.raises(jf.InputError, match=words):
        template(kind, changes)
