"""Sets of constants for other environments, and what a failure load rests on."""

import pickle
import re

import pytest
from joints import LAW, brittle, command, saved_case

import jointfem as jf
from jointfem.case.unit_warnings import unit_warnings

HOT = {"temperature": "180 °F", "G": "0.3 GPa", "tau_p": 18, "allowables": {"shear_strain": "90 %"}}
GLUE = {"E": 2700, "nu": 0.35, "alpha": 6e-5, "tau0": 35, "n": 8, "allowables": {"shear_strain": 0.4}}
LAP = brittle("double-lap", materials__glue=GLUE | {"environments": {"hot wet": HOT}}, materials__metal__alpha=23e-6)
LAP = LAP.replace({"mesh.refinement": 0.4})
IN_HOT = LAP.replace({"load.environment": "Hot/Wet"})
BY_HAND = LAP.replace({"materials.glue": {"G": 300, "nu": 0.35, "tau_p": 18, "allowables": {"shear_strain": 0.9}}})


def said(case, words):
    return any(words in warning for warning in unit_warnings(case))


def test_an_environment_is_the_material_with_its_keys_changed(tmp_path):
    assert jf.analyse(IN_HOT).peak_shear == jf.analyse(BY_HAND).peak_shear != jf.analyse(LAP).peak_shear
    assert jf.analyse(LAP.replace({"load.environment": "room dry"})).peak_shear == jf.analyse(LAP).peak_shear
    hot, by_hand = (jf.strength(case, method="hart-smith").failure_load for case in (IN_HOT, BY_HAND))
    assert hot == by_hand == pytest.approx(2 * 18 * 12, 0.01)
    jf.export(IN_HOT, tmp_path / "job.inp")
    assert "*ELASTIC\n810" in (tmp_path / "job.inp").read_text()


def test_it_is_saved_in_the_cases_units_and_follows_later_changes(tmp_path):
    saved = IN_HOT.to_dict()["materials"]["glue"]["environments"]["hot wet"]
    assert saved == {
        "temperature": pytest.approx(82.222, 1e-4),
        "G": 300,
        "tau_p": 18,
        "allowables": {"shear_strain": 0.9},
    }
    assert jf.read_case(saved_case(IN_HOT, tmp_path / "case.toml")) == IN_HOT == pickle.loads(pickle.dumps(IN_HOT))
    assert IN_HOT.replace({"materials.glue.nu": 0.4})._adhesive().young_modulus == pytest.approx(840)
    assert IN_HOT.replace({'materials.glue.environments."hot wet".tau_p': 15})._adhesive().tau_p == 15
    command("run", tmp_path / "case.toml", "-o", tmp_path / "out")
    assert jf.load_result(tmp_path / "out").case == IN_HOT
    report = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert re.search(rf"(?s)Hot wet</th>.*τp</th>\s*<td>{IN_HOT._adhesive().tau_p:g}\sMPa", report)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"load.environment": "hot wte"}, "no material of the case has constants for it.*hot wet"),
        ({"materials.glue.environments": {"cold": {"GG": 1}}}, "environments.cold: GG = 1: unknown key"),
        ({"materials.glue.environments": {"cold": {"nu": 0.7}}}, "environments.cold: nu = 0.7"),
        ({"materials.glue.environments": {"cold": {"temperature": -400}}}, "absolute zero"),
        ({"materials.glue.environments": {"cold": 5}}, "environments.cold"),
        ({"materials.glue.environments": {"cold": {"environments": {}}}}, "belongs to the material"),
        ({"materials.glue.environments": {"hot wet": {}, "Hot-Wet": {}}}, "must differ"),
        ({"materials.glue.assumed": ["tau_0"]}, "no such constant"),
    ],
)
def test_slips_are_refused(changes, words):
    with pytest.raises(jf.InputError, match=words):
        LAP.replace(changes)


def test_constants_that_may_not_suit_the_environment_are_queried():
    def at(case, service):
        return case.replace({"load.cure_temperature": 120, "load.service_temperature": service})

    assert said(IN_HOT, """no "Hot/Wet" constants for 'metal'""")
    assert said(IN_HOT, "changes only the constants")
    assert said(at(IN_HOT, -55), "hold at 82.2")
    assert not said(at(IN_HOT, 80), "hold at")
    assert said(at(LAP, 80), 'load.environment may be "hot wet"')
    assert unit_warnings(at(LAP, 20)) == []
    assert said(IN_HOT.replace({"materials.glue.allowables.peel_stress": 60}), "value of allowables.peel_stress")


def test_a_room_temperature_paris_law_or_built_in_resin_is_queried():
    cracking = IN_HOT.replace({"materials.glue.fracture": LAW | {"paris": {"C": 0.01, "m": 4}}})
    assert said(cracking, "fracture.paris.C")
    hot = LAP.replace({"load.cure_temperature": 80, "load.service_temperature": 120, "adherend1.material": "2024-T3"})
    assert not said(hot, "room temperature only")
    assert said(hot.replace({"adhesive.material": "Araldite 2015"}), "of 'Araldite 2015' hold at room temperature only")
    assert said(hot.replace({"adherend2.material": "IM7/8552"}), "of 'IM7/8552' hold at room temperature only")


@pytest.mark.parametrize("own", [{"tau_p": 15}, {"E": 900}, {"G": 300}, {"tau0": 15, "n": 5}])
def test_a_curve_or_modulus_that_a_built_in_set_displaces_is_not_lost_quietly(own):
    case = LAP.replace({"materials.film": {"library": "FM 73", **own}, "adhesive.material": "film"})
    assert not said(case, "is not used")
    hot = [each for each in unit_warnings(case.replace({"load.environment": "hot dry"})) if "is not used" in each]
    assert len(hot) == 1 and all(key in hot[0].split(" of ")[0] for key in own)


def test_a_soft_film_that_outruns_its_elements_gives_a_lower_bound():
    """So short a lap carries the film's last measured stress, 35.5, all along both bonds."""
    case = LAP.replace({"adhesive.material": "FM 73", "load.environment": "hot dry", "joint.overlap": 6})
    case = case.replace({"adhesive.thickness": 0.25, "mesh.refinement": 1})
    turning, linear = (jf.strength(case.replace({"analysis.large_rotation": flag})) for flag in (True, False))
    assert linear.failure_load == pytest.approx(2 * 6 * 35.5, rel=0.06)
    assert turning.failure_load < linear.failure_load
    assert any("only the model's. Take the load as a lower bound" in warning for warning in turning.warnings)


def basis(case):
    result = jf.strength(case, method="hart-smith")
    return result.summary["rests_on"], " | ".join(result.warnings)


def test_a_failure_load_names_its_constants_and_their_standing():
    built_in = LAP.replace({"adhesive.material": "Epon 951", "adherend1.material": "7075-T6", "joint.overlap": 5})
    found, _ = basis(built_in)
    assert found["assumed"] == ["materials.Epon 951.nu", "materials.7075-T6.nu"]
    assert found["uncalibrated"] == ["materials.Epon 951.tau_p"]
    assert (found["governing"][0]["standing"], found["governing"][0]["source"][:14]) == ("published", "NASA CR-112238")
    found, _ = basis(built_in.replace({"materials.Epon 951.tau_p": 30, "materials.Epon 951.nu": 0.37}))
    assert found["assumed"] == ["materials.7075-T6.nu"]
    assert found["governing"] == [{"key": "materials.Epon 951.tau_p", "standing": "given", "source": None}]
    renamed = built_in.replace({"materials.film": {"library": "Epon 951", "G": 300}, "adhesive.material": "film"})
    assert "materials.film.nu" in basis(renamed)[0]["assumed"]


def test_the_users_word_on_a_constant_counts(tmp_path):
    key = "materials.glue.allowables.shear_strain"
    long = LAP.replace({"joint.overlap": 100})
    assert basis(long)[0]["uncalibrated"] == [key]
    assert basis(long.replace({"materials.glue.calibrated": ["allowables"]}))[0]["uncalibrated"] == []
    guessed = long.replace({"materials.glue.assumed": "allowables.shear_strain"})
    assert f"set by {key}, which is only assumed" in basis(guessed)[1]
    printed = command("strength", saved_case(guessed, tmp_path / "case.toml"), "-o", tmp_path / "out").stdout
    assert "Rests on assumed constants" in printed


def test_a_built_in_ply_has_the_strengths_and_sources_of_its_environment():
    ply = {"material": "AS4/MTM45-1", "layup": "[0]2", "ply_thickness": 0.14}
    changes = {"adherend1": ply, "load.environment": "hot wet", "joint.overlap": 60, "materials.glue.allowables": {}}
    case = LAP.replace(changes | {"materials.glue.environments": None, "materials.glue.tau0": 20})
    result = jf.strength(case.replace({"failure.tolerated_modes": "interlaminar-tension"}), method="hart-smith")
    assert result.failure_load == pytest.approx(0.28 * 1770, 0.01)
    assert result.summary["rests_on"]["governing"][0]["source"].startswith("NCAMP")
    assert "materials.AS4/MTM45-1.allowables.Zt" in result.summary["rests_on"]["assumed"]


def test_a_change_that_an_environment_hides_is_not_lost_quietly(tmp_path):
    ply = {"material": "ply", "layup": "[0]2", "ply_thickness": 0.14}
    case = IN_HOT.replace({"adherend1": ply, "materials.ply": {"library": "AS4/MTM45-1"}})
    assert not said(case, "is not used")
    assert said(case.replace({"materials.ply.allowables.Xt": 1000}), "your allowables.Xt of 'ply' is not used")
    both = {"materials.ply.allowables.Xt": 1000, 'materials.ply.environments."hot wet".allowables.Xt': 900}
    assert not said(case.replace(both), "is not used")
    with pytest.warns(jf.JointWarning, match="E changes nothing in"):
        jf.sweep(IN_HOT, {"materials.glue.E": [2000]}, method="volkersen", workers=1)
    with pytest.raises(jf.InputError, match="has its own value"):
        jf.calibrate([(IN_HOT, 400)] * 2, ["materials.glue.allowables.shear_strain"], method="hart-smith")


def test_a_set_replaces_only_the_curve_of_its_own_test_and_a_measured_one_brings_its_modulus():
    def in_set(base, keys):
        return jf.Isotropic(nu=0.35, E=2700, **base, environments={"hot": keys})._in("hot")

    assert in_set({"sigma_p": 40, "tau_p": 30}, {"tau_p": 20}) == jf.Isotropic(nu=0.35, E=2700, sigma_p=40, tau_p=20)
    assert in_set({"sigma0": 40, "tau0": 30, "n": 5}, {"tau_p": 20}).n == 5
    assert in_set({"sigma_p": 40}, {"tau_p": 20}).sigma_p is None
    assert (
        in_set({"tau_p": 30}, {"curve": {"test": "shear", "strain": [0.02, 0.5], "stress": [10, 15]}}).shear_modulus
        == 500
    )


def test_a_calibration_holds_for_its_own_environment():
    key = "materials.glue.allowables.shear_strain"
    hot = IN_HOT.replace({"joint.overlap": 200, "materials.glue.calibrated": ["allowables"]})
    assert basis(hot)[0]["uncalibrated"] == [key]
    assert (
        basis(hot.replace({'materials.glue.environments."hot wet".calibrated': "allowables"}))[0]["uncalibrated"] == []
    )


def test_a_users_own_material_gets_no_source_and_the_lower_limit_governs():
    steel = {"E": 210000, "nu": 0.3, "allowables": {"ultimate_stress": 490}}
    found, _ = basis(LAP.replace({"materials.metal": steel, "joint.overlap": 200, "adherend1.thickness": 0.5}))
    assert [each["standing"] for each in found["governing"]] == ["given"]
    found, _ = basis(LAP.replace({"materials.glue": {"library": "AF-126-2", "tau_p": 10}}))
    assert found["uncalibrated"] == ["materials.glue.tau_p"]


@pytest.mark.parametrize("curve", [{"sigma0": 480, "n": 20}, {"tau0": 280, "n": 27}, {"sigma_p": 480}])
def test_a_curve_takes_the_place_of_a_built_in_metals(curve):
    case = LAP.replace({"adherend1.material": "7075-T6"})
    metal = case.replace({f"materials.7075-T6.{key}": value for key, value in curve.items()}).materials["7075-T6"]
    assert metal.model_dump(exclude_none=True, exclude={"E", "nu", "alpha", "allowables", "density"}) == curve
