"""A joint's width, and a case written as TOML."""

import tomllib
from pathlib import Path

import pytest
from joints import command, ductile, saved_case, template

import jointfem as jf
from jointfem.case.joints import JOINT_TYPES
from jointfem.case.reading import case_from
from jointfem.case.writing import case_text

FILES = [
    *(Path(__file__).parents[2] / "examples").glob("*.toml"),
    Path(__file__).parents[1] / "samples" / "case-1.toml",
]


def test_a_whole_force_is_spread_over_the_width_and_stays_when_that_changes():
    changes = {"joint.width": "2 in", "joint.supports": "pinned", "load.tension": "12.7 kN", "load.moment": "2.54 N*m"}
    case = template("single-lap", changes | {"load.in_plane_shear": "1e1"})
    assert (case.load.tension, case.load.moment, case.load.in_plane_shear) == pytest.approx((250, 50, 10))
    narrow = case.replace({"joint.width": 25.4})
    assert (narrow.load.tension, narrow.load.in_plane_shear) == pytest.approx((500, 10))
    with pytest.raises(jf.InputError, match=r"give joint\.width"):
        case.replace({"joint.width": None})


def test_results_are_also_given_as_a_datasheet_would(tmp_path):
    path = saved_case(ductile(joint__width=25, load__tension="3 kN"), tmp_path / "case.toml")
    printed = command("strength", path, "--method", "hart-smith", "-o", tmp_path, "--no-report").stdout
    assert "300 N/mm; 7.5 kN over 25 mm" in printed
    summary = jf.load_result(tmp_path).summary
    figures = [summary[key] for key in ("total_failure_load", "mean_shear_stress", "reserve_factor")]
    assert figures == pytest.approx([7500, 30, 2.5], rel=1e-5)
    run = jf.analyse(jf.read_case(path)).summary
    assert (run["total_tension"], run["mean_shear_stress"]) == pytest.approx((3000, 12))


@pytest.mark.parametrize("source", [*FILES, *JOINT_TYPES, "dcb"], ids=lambda source: Path(source).stem)
def test_a_written_case_reads_back_the_same(source):
    case = jf.read_case(source) if source in FILES else case_from(tomllib.loads(command("new", source).stdout))
    assert case_from(tomllib.loads(case_text(case))) == case


def test_it_keeps_codes_forces_and_text_and_names_built_in_materials():
    plies = {"material": "IM7/8552", "layup": "[0/±45]s", "ply_thickness": 0.13}
    changes = {"adherend2": plies, "adhesive.material": "FM 73", "joint.width": 20, "title": 'a "b"\n\\ \x07'}
    loads = [
        {"name": 7, "tension": "2 kN", "cure_temperature": 121, "service_temperature": 0, "environment": "hot dry"}
    ]
    case = template("single-lap", changes | {"load_cases": loads, "report.date": "2026-01-02"})
    for each in (case, case.replace({'materials."FM 73".nu': 0.4})):
        data = tomllib.loads(case_text(each))
        assert jf.Case.from_dict(data) == each
        assert (data["adherend2"]["layup"], data["load_cases"][0]["tension"]) == ("[0/±45]s", "2 kN")
        assert ("FM 73" in data["materials"]) == (each is not case)


def test_a_saved_case_runs_as_it_is(tmp_path):
    case = template("single-lap", {"title": "µ <b>$1$", "adhesive.material": jf.Isotropic(G=500, nu=0.3)})
    case.save(tmp_path / "new" / "lap.toml")
    assert jf.read_case(tmp_path / "new" / "lap.toml") == case
    assert "<b>" not in case._repr_html_()
    with pytest.raises(jf.InputError, match=r"end its name with \.toml"):
        case.save(tmp_path)


def test_a_saved_case_moves_with_its_mesh(tmp_path):
    groups = {"all": {"material": "2024-T3"}}
    jf.MeshCase(units="mm-N-MPa", mesh={"file": tmp_path / "a" / "m" / "plate.msh"}, groups=groups).save(
        tmp_path / "a" / "own.toml"
    )
    (tmp_path / "a").rename(tmp_path / "b")
    assert Path(jf.read_case(tmp_path / "b" / "own.toml").mesh.file) == tmp_path / "b" / "m" / "plate.msh"
