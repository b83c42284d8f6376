"""Release rates in joints, specimens and meshes of the user's own."""

import numpy as np
import pytest
from joints import PLANE_STRAIN_E, brittle, command, cracks, saved_case
from split_strip import AXIAL, CLAMPED, strip_case, write_strip

import jointfem as jf
from jointfem.case.joints import JOINT_TYPES
from jointfem.case.specimen import SPECIMEN_TYPES

pytestmark = pytest.mark.filterwarnings("ignore::jointfem.JointWarning")


def by_compliance(case, start, length, bonds):
    """G = (P / 2) d extension / da, shared among the bonds."""
    short, long = (
        jf.analyse(case.replace({"adhesive.cracks": cracks((start, length + more))})) for more in (-0.1, 0.1)
    )
    return case.load.tension / 2 * (long.extension - short.extension) / 0.2 / bonds


@pytest.mark.parametrize("kind", JOINT_TYPES)
def test_g_is_the_change_of_compliance_in_every_type(kind):
    """In the stepped lap the crack passes a riser."""
    case = brittle(kind, adhesive__cracks=cracks((0, 7.5)), mesh__refinement=0.8)
    result = jf.analyse(case)
    (tip,) = result.cracks
    along_bond = np.cos(np.arctan(2 / 12)) if kind == "scarf" else 1.0
    bonds = case.joint.sides * (2 if case.joint.is_strap else 1)
    assert (tip["x"], result.warnings) == (pytest.approx(7.5), [])
    assert tip["G"] == pytest.approx(by_compliance(case, 0, 7.5, bonds) * along_bond, rel=0.02)
    assert tip["GI"] + tip["GII"] == pytest.approx(tip["G"])


def test_a_crack_goes_through_a_fillet_and_mirrors_the_other_end():
    left, right = (
        jf.analyse(brittle(adhesive__cracks=cracks(span), adhesive__fillet=1.0)).cracks for span in ((0, 3), (9, 3))
    )
    assert [tip["x"] for tip in left + right] == pytest.approx([3, 9])
    assert [left[0][mode] for mode in ("GI", "GII")] == pytest.approx(
        [right[0][mode] for mode in ("GI", "GII")], rel=0.02
    )


def test_overlapping_cracks_are_one_and_one_that_ends_in_a_disbond_has_no_tip_there():
    case = brittle(adhesive__cracks=cracks((2, 2), (3, 2), (7, 2)), adhesive__disbonds=cracks((9, 1)))
    assert [tip["x"] for tip in jf.analyse(case.replace({"mesh.refinement": 0.5})).cracks] == pytest.approx([2, 5, 7])


def test_a_long_double_lap_releases_its_bars_energy_and_closes_in_compression():
    case = brittle("double-lap", 90, adhesive__cracks=cracks((0, 15)), mesh__refinement=0.7)
    adhesive = 2700 / (1 - 0.35**2) * 0.2
    expected = 100**2 / 4 * (1 / (2 * PLANE_STRAIN_E + adhesive) - 1 / (6 * PLANE_STRAIN_E + 2 * adhesive))
    (pulled,), (pushed,) = (jf.analyse(case.replace({"load.tension": load})).cracks for load in (100, -100))
    assert [pulled["G"], pushed["G"]] == pytest.approx([expected, expected], rel=0.01)
    assert pulled["GI"] > 0.05 * expected > 100 * pushed["GI"]


def test_in_plane_shear_tears():
    """The bars' energy again, with G t for E t."""
    case = brittle(
        "double-lap", 90, adhesive__cracks=cracks((0, 15)), load={"in_plane_shear": 100}, mesh__refinement=0.6
    )
    metal, adhesive = 72e3 / 2.66 * 2, 1000 * 0.2
    (tip,) = jf.analyse(case).cracks
    assert tip["GIII"] == pytest.approx(
        100**2 / 4 * (1 / (metal + adhesive) - 1 / (3 * metal + 2 * adhesive)), rel=0.01
    )
    assert tip["GI"] + tip["GII"] < 1e-6 * tip["G"]


def test_a_uniform_expansion_releases_nothing():
    heated = {"materials.metal.alpha": 2e-5, "materials.glue.alpha": 2e-5, "load": {"temperature_change": -100}}
    case = brittle(adhesive__cracks=cracks((0, 3)), joint__supports="cantilever", analysis__free_width=True)
    mismatched = jf.analyse(case.replace(heated | {"materials.glue.alpha": 6e-5})).cracks[0]["G"]
    assert jf.analyse(case.replace(heated)).cracks[0]["G"] < 1e-3 * mismatched


def test_j_is_named_once_a_material_may_yield():
    case = brittle(adhesive__cracks=cracks((0, 3)), mesh__refinement=0.6, load__tension=10)
    (elastic,), (plastic,) = (jf.analyse(each).cracks for each in (case, case.replace({"materials.glue.tau_p": 30})))
    assert "J" not in elastic
    assert plastic["J"] == plastic["G"] == pytest.approx(elastic["G"], rel=0.01)


def test_a_tip_between_two_adhesives_is_doubted():
    case = brittle(adhesive__cracks=cracks((0, 3)), adhesive__ends={"material": "Sikaforce 7752", "length": 3})
    assert any("where two materials meet" in warning for warning in jf.analyse(case).warnings)


def test_converge_settles_the_release_rate_and_a_theory_refuses_cracks():
    case = brittle(adhesive__cracks=cracks((0, 3)), mesh__refinement=0.5)
    study = jf.converge(case, tolerance=0.02).summary["convergence"]
    assert study["settled"] and 0 < study["G_error"] < 0.1 * study["meshes"][-1]["G"]
    with pytest.raises(jf.InputError, match=r"adhesive\.cracks"):
        jf.theory(case, "volkersen")


@pytest.mark.parametrize("kind", SPECIMEN_TYPES)
def test_a_new_specimen_runs_and_its_result_opens(kind, tmp_path):
    (tmp_path / "case.toml").write_text(command("new", kind).stdout, encoding="utf-8")
    done = command("run", tmp_path / "case.toml", "-o", tmp_path / "out")
    result = jf.load_result(tmp_path / "out")
    assert "Crack tip" in done.stdout and not done.stderr
    assert "could not be drawn" not in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert result.case.joint.type == kind
    least, most = {"dcb": (0, 0.001), "enf": (0.99, 1), "mmb": (0.4, 0.7), "cracked-lap-shear": (0.7, 0.82)}[kind]
    assert least <= result.cracks[0]["GII"] / result.cracks[0]["G"] <= most
    assert "needs a joint" in command("compare", tmp_path / "case.toml", status=2).stderr


def test_a_turned_mesh_gives_the_same_modes(tmp_path):
    write_strip(tmp_path / "strip.msh", 1, turn=0.7)
    force = {"force": [0.5 * np.cos(0.7), 0.5 * np.sin(0.7)]}
    (tip,) = jf.analyse(strip_case(tmp_path / "strip.msh", {"outer": force, "inner": force, "lower": CLAMPED})).cracks
    assert [tip["GI"], tip["GII"]] == pytest.approx(np.array([3, 4]) * 0.91 / 70e3, rel=0.015)


@pytest.mark.parametrize(
    ("groups", "words"),
    [
        ({"far": {"crack": True}}, "on a boundary"),
        ({"strip": {"material": "metal", "crack": True}}, "needs a curve"),
        ({"crack": {"crack": True, "force": [0, 1]}}, "which of its two faces"),
    ],
)
def test_a_crack_must_be_a_free_inner_curve(groups, words, tmp_path):
    write_strip(tmp_path / "strip.msh", 1)
    with pytest.raises(jf.InputError, match=words):
        jf.analyse(strip_case(tmp_path / "strip.msh", AXIAL | groups))


def test_a_deck_has_the_contact_and_says_what_it_lacks(tmp_path):
    file = saved_case(brittle(adhesive__cracks=cracks((0, 3))), tmp_path / "case.toml")
    warnings = command("export", file, "-o", tmp_path / "job.inp").stderr
    assert "no release rate" in warnings and "fracture constants of 'glue'" in warnings
    assert "*CONTACT PAIR" in (tmp_path / "job.inp").read_text()
