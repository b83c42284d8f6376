"""Margins, the strength search and calibration."""

import json
import subprocess
import sys

import numpy as np
import pytest
from harness import HERE
from joints import ALUMINIUM, CARBON, command, rows_of, saved_case, template, uniform_bar
from laps import failure_load, lap, reference

import jointfem as jf

STRAIN = "materials.adhesive.allowables.shear_strain"


def ductile(overlap=60, strain=1.0, plateau=30, **changes):
    adhesive = {"G": 500, "nu": 0.35, "tau_p": plateau, "allowables": {"shear_strain": strain}}
    changes = {"analysis__large_rotation": False, "mesh__refinement": 0.6, **changes}
    return lap("double-lap", overlap, (2, ALUMINIUM), (1, ALUMINIUM), (0.15, adhesive), "mm-N-MPa", **changes)


def long_overlap(modulus=72e3 / (1 - 0.33**2), strain=1.0, plateau=30):
    """Hart-Smith's strength of that balanced double lap."""
    return 4 * np.sqrt(modulus * 0.15 * plateau * (strain - plateau / 1000))


def test_a_plastic_double_lap_has_hart_smiths_strength():
    summary = jf.strength(ductile()).summary
    assert summary["failure_load"] == pytest.approx(long_overlap(), rel=0.03)
    assert summary["failure_mode"] == "adhesive-shear-strain"
    assert min(summary["failure_x"], 60 - summary["failure_x"]) < 0.3
    assert summary["margins"]["adhesive-shear-strain"]["index"] == pytest.approx(1, abs=0.005)


def test_in_plane_shear_on_a_plateau_has_hart_smiths_strength():
    summary = jf.strength(ductile(load__in_plane_shear=1)).summary
    assert summary["searched_load"] == "in_plane_shear"
    assert summary["failure_load"] == pytest.approx(long_overlap(72e3 / 2.66), rel=0.03)


def test_elements_and_theory_raise_tension_and_in_plane_shear_together():
    case = ductile(load__tension=2, load__in_plane_shear=1)
    theory = jf.strength(case, method="hart-smith")
    assert theory.case.load.tension == pytest.approx(2 * theory.case.load.in_plane_shear)
    assert failure_load(case) == pytest.approx(theory.summary["failure_load"], rel=0.03)


@pytest.mark.parametrize("method", ["finite-element", "hart-smith"])
def test_a_short_overlap_yields_whole(method):
    summary = jf.strength(ductile(8, strain=3), method=method).summary
    assert (summary["failure_mode"], summary["failure_load"]) == ("bond-yield", pytest.approx(2 * 8 * 30, rel=0.02))


def test_a_bar_has_its_materials_strength_and_margins():
    allowables = {"ultimate_stress": 400, "principal_stress": 300}
    case = uniform_bar(ALUMINIUM | {"allowables": allowables}, load__tension=100, analysis__free_width=True)
    case = case.replace({"analysis.large_rotation": False})
    result = jf.analyse(case)
    assert result.summary["margins"]["metal-ultimate"]["margin"] == pytest.approx(3, rel=0.01)
    assert result.fields["failure_index"].max() == pytest.approx(1 / 3, rel=0.01)
    loads = jf.strength(case).summary["mode_loads"]
    assert loads == pytest.approx({"adhesive-principal-stress": 300, "metal-ultimate": 400}, rel=0.01)


@pytest.mark.parametrize(
    ("angle", "key", "mode", "load"),
    [
        (0, "fibre_strain", "fibre-strain", 0.01 * 140e3),
        (90, "transverse_strain", "transverse-strain", 0.01 * 9e3),
        ("±45", "shear_strain", "ply-shear-strain", 0.01 * 2 * 5e3),
    ],
)
def test_plies_fail_at_their_strains(angle, key, mode, load):
    plate = {"material": "ply", "layup": f"[{angle}]s", "ply_thickness": 0.25 if angle == "±45" else 0.5}
    changes = {"adherend1": plate, "materials.ply": CARBON | {"allowables": {key: 0.01}}, "analysis.free_width": True}
    # A doubler too soft to carry anything leaves a plain strip.
    changes |= {"materials.adherend2.E": 1, "failure.adherends": "net-section", "joint.supports": "pinned"}
    case = lap("doubler", 10, (1, ALUMINIUM), (1, ALUMINIUM), (0.2, {"G": 1, "nu": 0.3}), "mm-N-MPa").replace(changes)
    summary = jf.strength(case.replace({"analysis.large_rotation": False, "mesh.refinement": 0.5})).summary
    assert (summary["failure_mode"], summary["failure_load"]) == (mode, pytest.approx(load, rel=0.02))


def test_interlaminar_and_energy_margins_read_the_midline():
    changes = {"materials.boron.allowables": {"interlaminar_tension": 1e4, "interlaminar_shear": 1e4}}
    margins = jf.analyse(reference("boron-single-lap", changes | {"failure.averaging_length": 1e-5})).summary["margins"]
    assert margins["interlaminar-shear"]["value"] == pytest.approx(3704, rel=0.02)  # The reference's peak.
    assert margins["interlaminar-tension"]["region"] in ("adherend1_ply5", "adherend2_ply1")
    result = jf.analyse(ductile(8, load__tension=100, materials__adhesive__allowables={"strain_energy": 1}))
    assert result.summary["margins"]["adhesive-strain-energy"]["value"] > (100 / 16) ** 2 / (2 * 500)


def test_a_slender_joint_in_compression_buckles():
    bar = uniform_bar(ALUMINIUM | {"allowables": {"ultimate_stress": 400}}, load__tension=-1)
    summary, euler = jf.strength(bar).summary, 4 * np.pi**2 * 72e3 / (12 * (1 - 0.33**2)) / 100**2
    assert (summary["failure_mode"], summary["failure_load"]) == ("buckling", pytest.approx(-euler, rel=0.02))


@pytest.mark.parametrize("method", ["finite-element", "volkersen"])
def test_a_case_without_allowables_is_told_which_to_add(method, tmp_path):
    case = saved_case(reference("double-lap-plastic"), tmp_path / "case.toml")
    assert "[materials.epoxy.allowables] shear_strain" in command("strength", case, "--method", method, status=2).stderr


@pytest.mark.parametrize("method", ["finite-element", "grimes"])
def test_the_command_saves_the_joint_at_failure(method, tmp_path):
    case = saved_case(template("double-lap", {"mesh.refinement": 0.5}), tmp_path / "case.toml")
    assert "Failure mode" in command("strength", case, "--method", method, "-o", tmp_path).stdout
    result = jf.load_result(tmp_path)
    assert result.case.load.tension == pytest.approx(result.summary["failure_load"])
    assert "could not be drawn" not in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_calibration_recovers_the_constants_of_a_formula():
    tests = [(ductile(5), 2 * 5 * 24), (ductile(8), 2 * 8 * 24)]
    tests += [(ductile(overlap), long_overlap(strain=0.4, plateau=24)) for overlap in (80, 100)]
    fit = jf.calibrate(tests, [STRAIN, "materials.adhesive.tau_p"], method="hart-smith")
    assert list(fit.values.values()) == pytest.approx([0.4, 24], rel=0.01)
    assert fit.mean_error < 0.002
    assert fit.leave_one_out_error < 0.02


def test_a_left_out_test_has_no_say_in_its_own_prediction(tmp_path):
    true = long_overlap(strain=0.5)
    loads = [true, true, 1.3 * true]
    (tmp_path / "tests.csv").write_text(
        "Name;joint.overlap;Failure load (kN/m)\n"
        + "".join(f"T{i};9{i};{load:.2f}\n".replace(".", ",") for i, load in enumerate(loads))
    )
    case = saved_case(ductile(), tmp_path / "case.toml")
    command("calibrate", case, tmp_path / "tests.csv", "--free", STRAIN, "--method", "hart-smith", "-o", tmp_path)
    rows = rows_of(tmp_path / "calibration.csv")
    assert float(rows[2]["left_out_predicted"]) == pytest.approx(true, rel=0.003)
    assert float(rows[2]["predicted"]) == pytest.approx(true * 1.3 ** (1 / 3), rel=0.003)
    saved = json.loads((tmp_path / "calibration.json").read_text())
    assert saved["leave_one_out_error"] == pytest.approx((2 * (1.3**0.5 - 1) + 0.3 / 1.3) / 3, rel=0.02)


def test_calibration_refuses_or_doubts_what_the_tests_cannot_settle():
    tests = [(ductile(5), 300), (ductile(6), 360)]
    with pytest.raises(jf.InputError, match="at least 3 tests"):
        jf.calibrate(tests, [STRAIN, "materials.adhesive.G"])
    with pytest.raises(jf.InputError, match="starting value"):
        jf.calibrate(tests, "materials.adhesive.allowables.peel_stress")
    with pytest.warns(jf.JointWarning, match="governs none"):
        jf.calibrate(tests, "materials.adhesive.G", method="hart-smith")


def test_coupons_are_predicted_without_their_measurements(tmp_path):
    header, *lines = (HERE / "data" / "boron-coupons.csv").read_text().splitlines()
    chosen = [",".join(line.split(",")[:14]) + "," * 7 for line in lines if line.startswith(("LSA-16,", "LSA-46,"))]
    (tmp_path / "in.csv").write_text("\n".join([header, *chosen]))
    subprocess.run([sys.executable, HERE / "coupons.py", "in.csv", "out.csv"], cwd=tmp_path, check=True)
    rows = rows_of(tmp_path / "out.csv")
    assert [row["predicted_mode"] for row in rows] == ["adherend_tension", "bond_region"]
    assert [float(row["predicted_load_lb_per_in"]) for row in rows] == pytest.approx([3956, 964], rel=0.14)


def test_a_scarf_yields_over_the_length_between_its_tips():
    adhesive = (0.4, {"G": 500, "nu": 0.35, "allowables": {"shear_strength": 30}})
    case = lap("scarf", 60, (2, ALUMINIUM), (2, ALUMINIUM), adhesive, "mm-N-MPa", analysis__large_rotation=False)
    assert failure_load(case) == pytest.approx(30 * 60 * (1 - 0.4 / 2), rel=0.01)
    with pytest.warns(jf.JointWarning, match="tips 20% closer"):
        jf.strength(case, method="hart-smith")


def test_a_theory_in_compression_warns_of_buckling():
    with pytest.warns(jf.JointWarning, match="ignores buckling"):
        assert failure_load(ductile(load__tension=-1), "hart-smith") == pytest.approx(-long_overlap(), rel=0.01)


def test_replicates_are_left_out_together():
    """A short bond carries 2 τp L, so the plateau that the other overlap gives is known."""
    tests = [
        (ductile(overlap), 2 * overlap * plateau) for overlap, plateau in ((5, 20), (5.05, 20), (8, 26), (7.9, 26))
    ]
    tests = [(case.replace({"load.tension": load * number}), load) for number, (case, load) in enumerate(tests)]
    fit = jf.calibrate(tests, "materials.adhesive.tau_p", method="hart-smith")
    assert [row["left_out_error"] for row in fit.rows] == pytest.approx([0.3, 0.3, -0.3 / 1.3, -0.3 / 1.3], abs=0.005)
    assert list(fit.to_dataframe()["joint.overlap"]) == [5, 5.05, 8, 7.9] and not any(
        "replicates" in w for w in fit.warnings
    )
    alone = jf.calibrate(tests[:2], "materials.adhesive.tau_p", method="hart-smith")
    assert any("replicates of only 1 joint," in warning for warning in alone.warnings)


def test_plies_that_a_yielding_skin_narrows_get_a_warning():
    changes = {
        "adherend1.material": "2024-T3",
        "adhesive.material": "FM 73",
        "materials.ply": {**CARBON, "allowables": {"transverse_strain": 0.003}},
    }
    changes |= {"adherend2": {"material": "ply", "layup": [0, 0], "ply_thickness": 0.5}, "joint.rollers": True}
    patch = template(
        "doubler", changes | {"mesh.refinement": 0.4, "analysis": {"free_width": True, "large_rotation": False}}
    )
    result = jf.strength(patch)
    assert result.failure_mode == "transverse-strain" and any("narrows the plies" in w for w in result.warnings)
