"""The commands and the files of bolted and hybrid joints."""

import pytest
from joints import bolted, command, rows_of, saved_case

import jointfem as jf


@pytest.mark.parametrize(("name", "has_bond"), [("bolted", False), ("hybrid", True)])
def test_a_new_case_runs_without_a_warning_and_its_result_opens(name, has_bond, tmp_path):
    case, folder = tmp_path / "case.toml", tmp_path / "out"
    case.write_text(command("new", name).stdout, encoding="utf-8")
    done = command("run", case, "-o", folder)
    assert (done.stderr, "Bolt load (N)" in done.stdout) == ("", True)
    rows, result = rows_of(folder / "fasteners.csv"), jf.load_result(folder)
    assert [float(row["x"]) for row in rows] == [10, 30, 50]
    assert [float(row["load"]) for row in rows] == pytest.approx([float(row["share"]) * 500 * 20 for row in rows])
    assert [float(row["load"]) for row in rows] == [row["load"] for row in result.fasteners]
    assert (result.bondline is not None) == (folder / "fields.vtu").exists() == has_bond
    page = (folder / "report.html").read_text(encoding="utf-8")
    assert all(
        words in page for words in ("Fasteners: titanium bolt", "Bearing against bypass", "share of the tension")
    )
    assert "could not be drawn" not in page


def test_a_sweep_finds_the_strength_for_each_number_of_rows(tmp_path):
    case = saved_case(bolted(rows=3, materials__bolt__allowables__ultimate_shear=100), tmp_path / "case.toml")
    command("sweep", case, "--vary", "fasteners.rows=1,2,30", "--strength", "--workers", 1, "-o", tmp_path / "out")
    one, two, crowded = rows_of(next((tmp_path / "out").glob("*.csv")))
    assert [float(row["failure_load"]) for row in (one, two)] == pytest.approx([157.08, 314.16], rel=1e-4)
    assert crowded["status"] != "ok"
