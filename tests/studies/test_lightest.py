"""The least-weight search. Its printed samples are in validation/printed_bolted.py."""

import itertools
import json
import math

import pytest
from joints import CARBON, bolted, command, rows_of, saved_case, template

import jointfem as jf

LOADS = [{"name": "pull", "tension": 600, "factor": 1.5}, {"name": "cold", "tension": 800, "temperature_change": -120}]


def single_lap(rows, d, w, t):
    sizes = {"fasteners.rows": rows, "fasteners.diameter": d, "fasteners.spacing": w, "joint.overlap": 6 * rows * d}
    changes = {"joint.type": "single-lap", "joint.rollers": True, "load.tension": 1500, "sizing.diameters": [5, 8]}
    return template("bolted", changes | sizes | {"adherend1.thickness": t, "adherend2.thickness": t})


def mass(case):
    """In kg/m: one plate over the overlap, less the holes, and the bolts."""
    bolts, t = case.fasteners, case.adherend1.thickness
    plate, bolt = (case.materials[name].density * 1e-6 for name in ("2024-T3", "titanium bolt"))
    holes = bolts.rows * math.pi * bolts.diameter**2 / 4 / bolts.spacing
    return plate * (t * case.joint.overlap - 2 * t * holes) + bolt * holes * (2 * t + 2.5 * bolts.diameter)


def test_no_joint_that_passes_is_lighter():
    found = jf.size(single_lap(1, 5, 20, 3), "fasteners", workers=1)
    least = min(row["mass"] for row in found.rows)
    assert mass(found.case) == pytest.approx(least)
    assert jf.strength(found.case).failure_load >= 1500
    for rows, d, ratio in itertools.product((1, 2, 3), (5, 8), (3, 3.5, 4, 5, 7)):
        thin, thick = (mass(single_lap(rows, d, ratio * d, t)) for t in (1, 2))
        as_heavy = 1 + (0.995 * least - thin) / (thick - thin)
        assert jf.strength(single_lap(rows, d, ratio * d, as_heavy)).failure_load < 1500


def test_a_laminate_grows_by_whole_repeats_until_every_load_case_passes():
    laminate = {"material": "IM7/8552", "layup": "[0/+-45/90]2s", "ply_thickness": 0.131}
    case = template("bolted", {"joint.type": "double-strap", "adherend1": laminate, "fasteners.clearance": 0.03})
    sized = jf.size(case, "fasteners", "2:3", cases=LOADS, workers=1).case
    layup = tuple(sized.adherend1.layup)
    repeats = len(layup) // 8
    assert layup == (0, 45, -45, 90) * repeats + (90, -45, 45, 0) * repeats
    assert jf.check(sized, LOADS, workers=1).passes
    thinner = {"adherend1.layup": f"[0/+-45/90]{repeats - 1}s"}
    thinner["adherend2.thickness"] = sized.adherend2.thickness * (repeats - 1) / repeats
    assert not jf.check(sized.replace(thinner), LOADS, workers=1).passes


def test_bearing_fails_first_if_that_is_asked():
    case = template("bolted", {"fasteners.tension_factor": 1.2})
    free, bearing = (jf.size(case.replace({"sizing.bearing_first": on}), "fasteners").case for on in (False, True))
    assert jf.strength(free).failure_mode == "bearing-bypass"
    result = jf.strength(bearing.replace({"fasteners.tension_factor": 1}))
    assert result.failure_mode == "bearing"
    assert result.mode_loads["bearing-bypass"] >= 1.2 * result.failure_load >= 1.2 * case.load.tension


def test_bearing_fails_first_in_every_load_case():
    """The weak compression fails at a higher reserve than the tension, and by another mode unless the bolts spread."""
    ply = CARBON | {"density": 1600, "allowables": {"bearing_strength": 500, "ultimate_shear": 300}}
    ply["allowables"] |= {"Xt": 2500, "Xc": 700}
    laminate = {"material": "ply", "layup": "[0/+-45/90]2s", "ply_thickness": 0.125}
    case = bolted(materials__ply=ply, adherend1=laminate, sizing={"bearing_first": True})
    loads = [{"tension": 600}, {"tension": -100}]
    sized = jf.size(case, "fasteners", cases=loads, workers=1).case
    assert [row["failure_mode"] for row in jf.check(sized, loads, workers=1).rows] == ["bearing"] * 2


@pytest.mark.parametrize("width", [15, 50, 333])
def test_a_width_holds_a_whole_number_of_bolts(width):
    found = jf.size(bolted(joint__width=width), "fasteners", workers=1)
    for row in found.rows:
        assert width / row["spacing"] == pytest.approx(round(width / row["spacing"]))
        assert 2.999 < row["spacing"] / row["diameter"] < 12.001


@pytest.mark.parametrize(
    ("changes", "error", "words"),
    [
        ({"load.tension": 1e6}, jf.NoSolution, "no joint carries the load"),
        (
            {"sizing.bearing_first": True, "materials.bolt.allowables.ultimate_shear": 20},
            jf.NoSolution,
            "bearing_first",
        ),
        ({"joint.width": 12}, jf.InputError, "under 3 times every diameter"),
        ({"fasteners.clearance": 1, "sizing.diameters": [2]}, jf.InputError, "over half of every diameter"),
        ({"materials.bolt.density": None}, jf.InputError, "materials.bolt.density"),
        ({"joint.type": "single-strap"}, jf.InputError, "single-lap, double-lap or double-strap"),
        ({"adherend2.taper": {"length": 20, "tip_thickness": 1}}, jf.InputError, "one thickness"),
        ({"adhesive": {"material": "FM 73", "thickness": 0.2}}, jf.InputError, r"no \[adhesive\]"),
    ],
)
def test_a_search_that_cannot_succeed_says_why(changes, error, words):
    with pytest.raises(error, match=words):
        jf.size(bolted().replace(changes), "fasteners", workers=1)


def test_one_key_of_a_bolted_joint_is_sized():
    found = jf.size(bolted(load__tension=1200), "fasteners.spacing", (10, 60), workers=1)
    assert found.case.fasteners.spacing == pytest.approx(5 / (1 - 1200 / 1600), rel=0.005)


def test_the_command_writes_a_case_that_passes(tmp_path):
    case = saved_case(template("bolted"), tmp_path / "case.toml")
    assert "Added mass" in command("size", case, "--vary", "fasteners", "-o", tmp_path / "out").stdout
    command("check", tmp_path / "out" / "sized.toml", "-o", tmp_path / "checked", "--no-report")
    summary = json.loads((tmp_path / "out" / "summary.json").read_text())
    assert summary["mass"] == min(float(row["mass"]) for row in rows_of(tmp_path / "out" / "sizing.csv"))
    assert "could not be drawn" not in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
