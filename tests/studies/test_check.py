"""Margins for tables of load cases, against strengths that are known by hand."""

import json
import math
import re

import numpy as np
import pandas as pd
import pytest
from joints import LAW, brittle, command, ductile, rows_of, saved_case, template

import jointfem as jf
from jointfem.studies.margins.reserve import shared_warnings

PLASTIC = 2 * 30 * 5
THEORY = {"method": "hart-smith"}
COLD = {"materials.glue.environments.cold": {"tau_p": 45.0}}


def by_name(margins, column="reserve_factor"):
    return {row["name"]: row[column] for row in margins}


def test_the_command_writes_the_governing_case_first_and_exits_with_1(tmp_path):
    loads = [{"name": "light", "tension": 100}, {"name": "=heavy", "tension": 250, "factor": 1.5}]
    path = saved_case(ductile(load_cases=loads, load__tension=1e6), tmp_path / "case.toml")
    done = command("check", path, "-o", tmp_path / "out", status=1)
    rows = rows_of(tmp_path / "out" / "margins.csv")
    assert [(row["name"], row["verdict"]) for row in rows] == [("'=heavy", "FAIL"), ("light", "pass")]
    assert [float(row["reserve_factor"]) for row in rows] == pytest.approx([PLASTIC / 375, PLASTIC / 100], rel=0.03)
    assert float(rows[0]["failure_load"]) == pytest.approx(jf.strength(ductile()).failure_load, rel=1e-3)
    assert re.match("Verdict +FAIL: 1 of 2 load cases fails.", done.stdout)
    summary = json.loads((tmp_path / "out" / "summary.json").read_text())
    assert (summary["passes"], summary["governing"], summary["searches"]) == (False, "=heavy", 1)
    assert "could not be drawn" not in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    with pytest.raises(jf.InputError, match="tables of `jointfem check`"):
        jf.load_result(tmp_path / "out")


def test_each_direction_is_solved_once_and_a_second_call_resumes(tmp_path):
    sizes = np.linspace(1, 250, 250).tolist()
    loads = [
        {"tension": sign * size, "in_plane_shear": share * size}
        for size in sizes
        for sign in (1, -1)
        for share in (1e-12, 1 / 3)
    ]
    seen = []
    first = jf.check(
        ductile(), loads, folder=tmp_path, report=False, progress=lambda *pair: seen.append(pair), **THEORY
    )
    assert (len(first), first.searches, first.reused, seen[0], seen[-1]) == (1000, 4, 0, (0, 4), (4, 4))
    for row in first:
        given = loads[row["number"] - 1]
        assert row["reserve_factor"] == pytest.approx(PLASTIC / math.hypot(*given.values()), rel=1e-5)
        assert row["failure_load"] * given["tension"] > 0
    again = jf.check(ductile(), [*loads, {"in_plane_shear": 10}], folder=tmp_path, report=False, **THEORY)
    assert (again.searches, again.reused) == (5, 4)
    assert jf.check(ductile(6.0), loads[:1], folder=tmp_path, report=False, **THEORY).reused == 0


def test_a_cluster_gives_the_same_margins():
    distributed = pytest.importorskip("distributed")
    loads = [{"tension": 100, "in_plane_shear": flow} for flow in (0, 75)]
    with distributed.LocalCluster(n_workers=1, host="127.0.0.1", dashboard_address=None) as cluster:
        margins = jf.check(ductile(), loads, scheduler=cluster.scheduler_address, **THEORY)
    assert by_name(margins) == pytest.approx({"1": PLASTIC / 100, "2": PLASTIC / 125}, rel=1e-4)


def test_a_load_case_takes_nothing_from_the_load_and_its_factor_spares_the_temperature():
    unlike = {"adherend2.material": "other", "materials.other": {"E": 72e3, "nu": 0.33, "alpha": 3e-6}}
    case = ductile(300.0, load__temperature_change=-300, load__tension=5).replace(unlike)
    loads = [
        {"name": "warm", "tension": 500},
        {"name": "cold", "tension": 500, "temperature_change": -100, "factor": 2},
    ]
    stiffness, mismatch = 72e3 * 2, 20e-6 * 100
    e = math.sqrt(2 * 0.2 * 30 * 0.475 * 2 / stiffness)
    expected = {"warm": 2 * stiffness * e / 500, "cold": 2 * stiffness * (e - mismatch) / 1000}
    assert by_name(jf.check(case, loads, **THEORY)) == pytest.approx(expected, rel=1e-3)
    assert "take nothing from [load]" in jf.check(case, loads[:1], **THEORY).warnings[0]
    unloaded = [
        {"name": name, "temperature_change": -share * e / 20e-6} for name, share in (("holds", 0.9), ("breaks", 1.1))
    ]
    margins = jf.check(case, unloaded, **THEORY)
    assert (by_name(margins), margins.passes) == ({"breaks": 0.0, "holds": math.inf}, False)


def test_a_case_without_load_cases_has_its_load():
    (row,) = jf.check(ductile(load__tension=150), **THEORY)
    assert (row["reserve_factor"], row["mean_shear_stress"]) == pytest.approx((2, 30), rel=1e-5)
    with pytest.raises(jf.InputError, match="no load to judge"):
        jf.check(ductile(), **THEORY)


def test_environments_sequences_and_whole_forces_go_together(tmp_path):
    table = tmp_path / "loads.csv"
    table.write_text(
        "Load case;Tension (kN);Safety factor;Condition;sequence;# station;Remarks\n"
        "a;5,0;1,5;;;12;first\nb;5,0;1,5;COLD;;13;\nMax;2;1;Room dry;[1, -3, 0];14;\n"
    )
    margins = jf.check(ductile(joint__width=50).replace(COLD), table, **THEORY)
    assert by_name(margins) == pytest.approx({"a": 2, "b": 3, "Max": 2.5}, rel=1e-5)
    assert by_name(margins, "total_failure_load") == pytest.approx({"a": 15e3, "b": 22.5e3, "Max": -15e3}, rel=1e-5)
    assert (by_name(margins, "station")["b"], by_name(margins, "Remarks")["a"], margins.searches) == ("13", "first", 3)


def test_an_extension_is_judged_by_the_tension_that_it_needs():
    case = ductile()
    needed = jf.analyse(case.replace({"load.extension": 0.004})).tension
    (row,) = jf.check(case, [{"extension": 0.004, "factor": 1.5}], **THEORY)
    assert row["reserve_factor"] == pytest.approx(PLASTIC / (1.5 * needed), rel=1e-4)


def test_a_data_frame_goes_in_and_comes_out():
    loads = pd.DataFrame({"Name": [7, 8], "tension": [100, None], "In-plane shear": [None, 200.0]})
    frame = jf.check(ductile(), loads, **THEORY).to_dataframe()
    assert frame["name"].tolist() == ["8", "7"]
    assert frame["margin"].to_numpy() == pytest.approx([0.5, 2], rel=1e-4)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("name,tension,Nxy\na,1,50\n", "'Nxy' holds numbers"),
        ("name,tension,load factor\na,1,2.5\n", "holds numbers"),  # That is the aircraft's, in g.
        ("name,tension,shear\na,1,5 kN\n", "'shear' holds numbers"),
        ("name,tension,joint.overlap\na,1,50\n", "holds numbers"),
        ("name,tension,load.tension\na,1,2\n", "two columns give tension"),
        ("All loads in kN\nname,tension\na,1\n", "speaks of kN"),
        ("name,tension,unit\na,1,lbf/in\n", "speaks of lbf/in"),
        ("name,factor\na,1\n", "no column of loads"),
        ("name,tension\na,1\nb,\n", "line 3: it has no load"),
        ("name,tension,factor\na,1,1.5\nb,1,\n", "line 3: its factor is empty"),
        ("name,tension\na,1\nb,lots\n", "line 3: tension = 'lots'"),
        ("name,tension (kN)\na,1\n", "line 2: .*give joint.width"),
        ("name,tension,factor\na,1,-1.5\n", "line 2: factor"),
        ("name,tension,moment\na,1,0\nb,1,5\n", "line 3: moment = 5.0: would go straight into the grip"),
        ("name,tension,environment\na,1,hot\n", "line 2: environment = 'hot': no material"),
    ],
)
def test_a_faulty_table_is_refused_by_its_line(text, words, tmp_path):
    (tmp_path / "loads.csv").write_text(text)
    with pytest.raises(jf.InputError, match=words):
        jf.check(ductile(), tmp_path / "loads.csv", **THEORY)


def test_a_total_is_judged_and_so_is_a_load_in_a_frames_index(tmp_path):
    (tmp_path / "loads.csv").write_text("Loads in N/mm\nCase,Tension\nAero,200\nPressure,200\nTotal,400\n")
    assert jf.check(ductile(), tmp_path / "loads.csv", **THEORY).governing["name"] == "Total"
    frame = pd.DataFrame({"Tension (kN)": [20, 1], "factor": [1, 0.15]}).set_index("Tension (kN)")
    margins = jf.check(ductile(joint__width=50), frame, **THEORY)
    assert margins.governing["reserve_factor"] == pytest.approx(0.75, rel=1e-5)
    assert "factor of '2' is 0.15" in margins.warnings[0]


def test_a_shared_warning_does_not_lend_one_load_case_anothers_figures():
    rows = [
        {"name": name, "reason": "", "warnings": f"soft | it changes by {x}%"} for name, x in (("a", -3), ("b", -5))
    ]
    assert shared_warnings(rows) == ["soft", "'a': it changes by -3% (margins.csv has the figures for 'b')"]


def test_other_commands_say_that_they_leave_the_load_cases_out():
    case = ductile(load_cases=[{"tension": 100}])
    for result in (jf.theory(case, "volkersen"), jf.strength(case, **THEORY)):
        assert sum("count only in `jointfem check`" in warning for warning in result.warnings) == 1
    assert jf.check(case, **THEORY).warnings == jf.check(ductile(load__tension=100), **THEORY).warnings


def test_a_table_is_not_overwritten(tmp_path):
    (tmp_path / "margins.csv").write_text("tension\n1\n")
    with pytest.raises(jf.InputError, match="would be overwritten"):
        jf.check(ductile(), tmp_path / "margins.csv", folder=tmp_path)


def test_a_load_case_without_an_answer_never_passes(tmp_path):
    loads = [{"name": "pull", "tension": 50}, {"name": "push", "tension": -50}]
    path = saved_case(template("single-lap", {"load_cases": loads}), tmp_path / "case.toml")
    done = command("check", path, "--method", "hart-smith", "-o", tmp_path, status=2)
    assert re.search("(?m)^Verdict +NOT SHOWN", done.stdout)
    assert [row["verdict"] for row in rows_of(tmp_path / "margins.csv")] == ["no answer", "pass"]
    assert "could not be drawn" not in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_margin_just_short_is_never_shown_as_met(tmp_path):
    path = saved_case(ductile(load__tension=PLASTIC * 1.0001), tmp_path / "case.toml")
    printed = command("check", path, "--method", "hart-smith", "-o", tmp_path, "--no-report", status=1).stdout
    assert re.search(r"FAIL +-0\.001 +0\.999", printed)


def test_a_bias_laminate_is_judged_as_a_free_strip():
    """A ±45 strip fails when its plies' shear, half of the axial stress, reaches S."""
    bias = {"material": "AS4/3501-6", "layup": "[45/-45]s", "ply_thickness": 0.25}
    case = ductile(40.0, adherend2=bias, analysis__free_width=False, load__tension=400)
    row = jf.check(case, **THEORY).governing
    assert (row["failure_load"], row["failure_mode"]) == (pytest.approx(2 * 2 * 76, rel=1e-3), "matrix-shear")
    assert jf.check(case.replace({"failure.width_is_held": True}), **THEORY).passes


def test_the_cohesive_method_does_not_pass_a_broken_adherend():
    strong = LAW | {"GIc": 3.0, "GIIc": 6.0}
    case = brittle(
        "double-lap", materials__glue__fracture=strong, materials__metal__allowables={"ultimate_stress": 150}
    )
    row = jf.check(case.replace({"mesh.refinement": 0.4}), method="cohesive").governing
    assert (row["failure_load"], row["failure_mode"]) == (pytest.approx(150 * 2, rel=0.03), "metal-ultimate")


def test_a_stepped_lap_is_not_sized_on_risers_that_have_cracked():
    """Its three treads of 4, less the gaps, carry 30 * 11.4 once they yield. Whole risers would add far more."""
    steps = [{"length": 4, "thickness": thickness} for thickness in (3, 2, 1)]
    joint = {"type": "stepped-lap", "steps": steps, "free_length": 10, "rollers": True}
    result = jf.strength(ductile(joint=joint, adherend2__thickness=4, load__tension=400))
    assert result.failure_load > 600
    assert result.summary["usable_load"] == pytest.approx(30 * 11.4, rel=0.05)
    assert result.summary["reserve_factor"] < 1


def test_the_envelope_of_a_plastic_bond_is_a_circle(tmp_path):
    loads = [{"tension": 100, "in_plane_shear": 50}, {"tension": -100, "in_plane_shear": 50, "environment": "cold"}]
    case = ductile(materials__glue__allowables={"shear_strength": 99}).replace(COLD)  # No strain limits it.
    margins = jf.check(case, loads, envelope=True, folder=tmp_path, **THEORY)
    for conditions, radius in (("", PLASTIC), ("cold", 1.5 * PLASTIC)):
        x, y = np.array(
            [(p["tension"], p["in_plane_shear"]) for p in margins.envelope if p["conditions"] == conditions]
        ).T
        assert np.hypot(x, y) == pytest.approx(radius, rel=1e-5)
        assert np.degrees(np.arctan2(y, x)) == pytest.approx(np.arange(0, 181, 15), abs=1e-3)
    assert {"envelope.csv", "envelope.png"} <= {file.name for file in tmp_path.iterdir()}
    jf.check(ductile(), loads[:1], folder=tmp_path, report=False, **THEORY)
    assert not {"envelope.csv", "report.html"} & {file.name for file in tmp_path.iterdir()}


def test_the_envelope_against_temperature_is_a_line_for_a_long_bond(tmp_path):
    case = ductile(300.0, adherend2__material="other", materials__other={"E": 72e3, "nu": 0.33, "alpha": 3e-6})
    margins = jf.check(
        case, [{"tension": 1, "temperature_change": -120}], envelope="temperature_change,tension", **THEORY
    )
    heat, load = np.array([(point["temperature_change"], point["tension"]) for point in margins.envelope]).T
    assert np.polyfit(heat, load, 1)[0] == pytest.approx(2 * 72e3 * 2 * 20e-6, rel=1e-3)
    margins.plot(tmp_path / "envelope.svg")
    with pytest.raises(jf.InputError, match="into the grip"):
        jf.check(case, [{"tension": 1}], envelope="tension,moment")


@pytest.mark.parametrize(
    ("method", "change", "warns"),
    [("hart-smith", -150, True), ("hart-smith", -50, False), ("finite-element", -150, True)],
)
def test_a_cure_that_nearly_fails_the_bond_is_not_hidden_by_the_margin(method, change, warns):
    """A long elastic bond is strained by the mismatch over t λ, with λ² = 2 G / (E h t): 0.056 at -150 K."""
    steady = {"materials__strap": {"E": 72e3, "nu": 0.0, "alpha": 8e-6}, "adherend2__material": "strap"}
    glue = {"materials__glue__tau_p": None, "materials__glue__allowables__shear_strain": 0.062}
    case = ductile(40, **steady, **glue, materials__metal__nu=0.0, load={"tension": 10, "temperature_change": change})
    found = re.findall(r"alone takes adhesive-shear-strain to (\d+)%", " ".join(jf.check(case, method=method).warnings))
    strain = 15e-6 * -change / (0.2 * math.sqrt(2 * 600 / (72e3 * 2 * 0.2)))
    assert list(map(int, found)) == pytest.approx([100 * strain / 0.062] * warns, rel=0.15)


def test_the_margins_say_when_fracture_is_not_checked_and_where_yield_starts(tmp_path):
    path = saved_case(ductile(load__tension=100), tmp_path / "case.toml")
    for method in ("finite-element", "hart-smith"):
        printed = command("check", path, "--method", method, "-o", tmp_path / method).stdout
        assert re.search("(?m)^Fracture +not checked", printed) and re.search("(?m)^First yield", printed)
        assert ">Fracture</th><td>not checked" in (tmp_path / method / "report.html").read_text(encoding="utf-8")
    mean_over_peak = math.tanh(half := 2.5 * math.sqrt(2 * 600 / (72e3 * 2 * 0.2))) / half  # Volkersen's.
    (row,) = rows_of(tmp_path / "hart-smith" / "margins.csv")
    assert float(row["first_yield_load"]) == pytest.approx(PLASTIC * mean_over_peak, rel=0.01)
    assert ">Fracture<" not in jf.check(brittle(mesh__refinement=0.4))._repr_html_()


def test_a_yield_in_the_cure_is_shown_and_one_past_failure_is_not():
    steady = {"materials__strap": {"E": 72e3, "nu": 0.33, "alpha": 0.0}, "adherend2__material": "strap"}
    cured = jf.check(ductile(40, **steady, load={"tension": 10, "temperature_change": -150}), **THEORY)
    assert "from the temperature alone" in cured._repr_html_()
    elastic = jf.check(ductile(load__tension=10, materials__glue__allowables__shear_strain=0.01), **THEORY)
    assert elastic.governing["first_yield_load"] is None


def test_a_column_called_temperature_is_not_taken_for_the_cures():
    with pytest.raises(jf.InputError, match="call it service_temperature"):
        jf.check(ductile(), pd.DataFrame({"tension": [100], "Temperature (°C)": [-55]}), **THEORY)
