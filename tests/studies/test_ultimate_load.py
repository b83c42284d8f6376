"""What counts as failure, and what the search says of its own answer."""

from typing import get_args

import pytest
from coupon_model import TABLE, coupon_case, read_rows
from harness import HERE
from joints import ALUMINIUM, CARBON, command, saved_case, uniform_bar
from laps import lap

import jointfem as jf
from jointfem.case import settings
from jointfem.failure import ADHESIVE, INTERLAMINAR, METAL, PLY
from jointfem.studies.strength import search

TITANIUM = {"E": 111e3, "nu": 0.31, "alpha": 8.8e-6}
FILM = {"G": 900, "nu": 0.38, "alpha": 60e-6, "tau_p": 26, "allowables": {"shear_strain": 1.0}}
D1002 = jf.read_case(HERE.parent / "examples" / "d1002.toml").replace({"mesh.refinement": 0.6})


def about(result, words):
    return [warning for warning in result.warnings if words in warning]


@pytest.mark.parametrize("plateau", [26, 33])
@pytest.mark.parametrize("large_rotation", [False, True])
def test_a_film_that_yields_by_shrinkage_still_carries_its_plateau(plateau, large_rotation):
    parts = (4, TITANIUM), (2, TITANIUM), (0.2, FILM | {"tau_p": plateau})
    changes = {"load__temperature_change": -232, "analysis__large_rotation": large_rotation, "mesh__refinement": 0.6}
    result = jf.strength(lap("double-lap", 30, *parts, "mm-N-MPa", **changes))
    assert result.failure_mode == "bond-yield"
    assert result.failure_load == pytest.approx(2 * 30 * plateau, rel=0.02)


def test_a_steep_scarf_is_not_failed_by_yield_under_peel():
    """It slides when the shear on its plane, sigma sin cos, is the plateau. Its film has yielded a tenth before."""
    parts = (4, TITANIUM), (4, TITANIUM), (0.05, FILM)
    changes = {"analysis__large_rotation": False, "mesh__refinement": 0.6}
    assert jf.strength(lap("scarf", 2, *parts, "mm-N-MPa", **changes)).failure_load == pytest.approx(260, rel=0.03)


def cross_ply(**changes):
    """Its 90° plies crack at a strain of 0.004, and its fibres break at 0.012."""
    ply = CARBON | {"alpha1": 0.0, "alpha2": 30e-6, "allowables": {"fibre_strain": 0.012, "transverse_strain": 0.004}}
    plate = {"material": "ply", "layup": "[0/90]s", "ply_thickness": 0.125}
    data = {
        "units": "mm-N-MPa",
        "joint": {"type": "double-lap", "overlap": 30, "free_length": 20},
        "adherend1": plate,
        "adherend2": plate,
        "adhesive": {"material": "film", "thickness": 0.2},
        "materials": {"ply": ply, "film": {"G": 100, "nu": 0.3, "allowables": {"shear_strain": 5}}},
        "analysis": {"large_rotation": False},
        "failure": {"adherends": "net-section"},
        "mesh": {"refinement": 0.4},
    }
    return jf.Case.from_dict(data).replace({key.replace("__", "."): value for key, value in changes.items()})


FIBRES_BREAK = 0.012 * 0.25 * (140e3 + 9e3) / (1 - 0.3**2 * 9 / 140)


@pytest.mark.parametrize("method", ["finite-element", "volkersen"])
def test_the_search_goes_past_cracked_resin_and_the_user_says_what_is_ultimate(method):
    cracked = jf.strength(cross_ply(), method=method)
    assert (cracked.failure_mode, cracked.failure_load) == ("transverse-strain", pytest.approx(FIBRES_BREAK / 3, 0.02))
    assert cracked.mode_loads["fibre-strain"] == pytest.approx(FIBRES_BREAK, rel=0.02)
    whole = jf.strength(cross_ply(failure__tolerated_modes=["transverse-strain"]), method=method)
    assert (whole.failure_mode, whole.failure_load) == ("fibre-strain", pytest.approx(FIBRES_BREAK, rel=0.02))
    assert about(whole, "transverse-strain is tolerated from 33%")


@pytest.mark.parametrize("method", ["finite-element", "volkersen"])
def test_failure_in_the_cure_does_not_end_the_search(method, tmp_path):
    case = cross_ply(load__temperature_change=-200, analysis__free_width=True)
    result = jf.strength(case, method=method)
    assert result.failure_load == 0
    assert about(result, "tolerated_modes")
    assert result.mode_loads["fibre-strain"] == pytest.approx(FIBRES_BREAK, rel=0.05)
    assert result.summary["highest_load"] >= result.mode_loads["fibre-strain"]
    file = saved_case(case, tmp_path / "case.toml")
    printed = command("strength", file, "--method", method, "-o", tmp_path / "out", "--no-report").stdout
    assert f"not reached by {result.summary['highest_load']:.4g} N/mm" in printed


def test_every_criterion_may_be_tolerated_but_a_mechanism_or_a_fabrics_weft():
    criteria = (*ADHESIVE, *INTERLAMINAR, *PLY, *METAL)
    others = {"fracture", "interlaminar-compression"}
    assert set(get_args(settings._Tolerable)) == {criterion.mode for criterion in criteria} | others
    with pytest.raises(jf.InputError, match="tolerated_modes"):
        cross_ply(failure__tolerated_modes=["collapse"])
    with pytest.raises(jf.InputError, match="fabric"):
        cross_ply(failure__tolerated_modes="transverse-strain", materials__ply__E2=135e3, materials__ply__nu12=0.05)


@pytest.mark.parametrize("free_width", [False, True])
def test_a_held_width_is_named_when_its_thermal_stress_counts(free_width):
    metal = ALUMINIUM | {"alpha": 23e-6, "allowables": {"ultimate_stress": 400}}
    result = jf.strength(uniform_bar(metal, load__temperature_change=-150, analysis__free_width=free_width))
    assert bool(about(result, "free_width")) != free_width


@pytest.mark.parametrize(("name", "measured"), [("LSA-1", 1062), ("LSA-40", 1055)])
def test_the_built_in_films_give_the_laps_that_they_were_calibrated_on(name, measured):
    row = next(row for row in read_rows(TABLE) if row["id"] == name)
    case = coupon_case(row, cured=False).replace({"adhesive.material": row["adhesive"], "mesh.refinement": 0.6})
    assert search.failure_size(case, "finite-element") == pytest.approx(measured, rel=0.15)


@pytest.mark.parametrize("method", ["finite-element", "grimes"])
def test_a_stress_criterion_on_a_yielded_bond_is_warned_of(method):
    def strength(stress):
        film = {"library": "AF-126-2", "allowables": {"principal_stress": stress}}
        result = jf.strength(D1002.replace({"materials.film": film, "adhesive.material": "film"}), method=method)
        assert result.failure_mode == "adhesive-principal-stress"
        return result

    assert about(strength(49.4), "where the adhesive has yielded")
    assert not about(strength(15), "where the adhesive has yielded")


@pytest.mark.parametrize(("change", "words"), [(None, None), (0.9, "changes by -10.0%"), ("stall", "could not")])
def test_the_mesh_is_judged_by_the_failure_load(change, words, monkeypatch):
    case = D1002.replace({"adhesive.material": "AV138", "mesh.refinement": 0.7}).replace(
        {"materials.AV138.fracture": None}
    )
    monkeypatch.setattr(search, "REACH", 0.0)
    if change:
        load = search.failure_size(case, "finite-element")
        monkeypatch.setattr(search, "_first_failure", lambda case, fracture: (0.9 * load, "", change == "stall"))
    result = jf.strength(case)
    assert result.summary["mesh_indicator"] > 0.05
    assert about(result, "mesh") == (about(result, words) if words else [])
    assert len(about(result, "mesh")) == bool(words)
    assert result.summary["usable_load"] == pytest.approx(result.failure_load * (0.9 if change == 0.9 else 1))


def test_a_theorys_average_stops_at_a_disbond():
    """Beside a central disbond each half of a balanced joint is judged alone, so no zeros dilute it."""
    adhesive = {"G": 1, "nu": 0.3, "allowables": {"shear_strain": 0.1}}
    parts = (2, ALUMINIUM), (1, ALUMINIUM), (0.5, adhesive)
    changes = {"adhesive__disbonds": [{"start": 2, "length": 6}], "failure__averaging_length": 5}
    result = jf.strength(lap("double-lap", 10, *parts, "mm-N-MPa", **changes), method="volkersen")
    assert result.failure_load == pytest.approx(2 * 4 * 0.1, rel=0.01)
    assert about(result, "has no allowable")


def test_only_a_margin_on_the_load_is_called_a_margin(tmp_path):
    case = uniform_bar(
        ALUMINIUM | {"allowables": {"ultimate_stress": 400}}, load__tension=500, analysis__large_rotation=False
    )
    file = saved_case(case, tmp_path / "bar.toml")
    lines = command("run", file, "-o", tmp_path / "run", "--no-report").stdout.splitlines()
    assert [line.split("  ")[0] for line in lines if "Margin" in line] == ["Margin on the load"]
    assert any("1.25" in line and "past its allowable" in line for line in lines)
    table = jf.sweep(case, {"load.tension": [200, 500]}, workers=1)
    assert table.columns[1:4] == ["status", "highest_index", "highest_index_mode"]
    assert table["highest_index"] == pytest.approx([0.5, 1.25], rel=0.01)
    assert about(table, "run 2: past the allowable of metal-ultimate")


def test_a_tolerated_mode_hides_no_other_in_a_sweep():
    case = cross_ply(failure__tolerated_modes=["transverse-strain"])
    table = jf.sweep(case, {"load.tension": [0.5 * FIBRES_BREAK, 1.5 * FIBRES_BREAK]}, workers=1)
    assert table["highest_index"] == pytest.approx([0.5, 1.5], rel=0.02)
    assert about(table, "past the allowable") == ["run 2: past the allowable of fibre-strain"]
