"""The modes of a row, by the equations of AFFDL-TR-78-38, part 3."""

import math

import pytest
from joints import CARBON, bolted, column

import jointfem as jf

LAMINATE = {"material": "ply", "layup": "[0/+-45/90]4s", "ply_thickness": 0.125}
PLY = CARBON | {"allowables": {"ultimate_stress": 400, "bearing_strength": 2000, "ultimate_shear": 2000}}
NET_SECTION = 400 * 4 * (1 - 5 / 25)


@pytest.mark.parametrize(
    ("kind", "changes", "mode", "load"),
    [
        ("double-lap", {}, "bearing-bypass", NET_SECTION),
        ("double-strap", {"fasteners.tension_factor": 1.25}, "bearing-bypass", NET_SECTION / 1.25),
        ("double-lap", {"load.tension": -1}, "bearing-bypass", -NET_SECTION),
        ("double-lap", {"materials.strap.allowables.bearing_strength": 600}, "bearing", 600 * 4 / (0.5 * 5)),
        ("double-lap", {"materials.plate.allowables.ultimate_shear": 90}, "tear-out", 2 * 2.5 * 90 * 4 / (0.5 * 5)),
        ("double-lap", {"materials.bolt.allowables.ultimate_shear": 300}, "bolt-shear", math.pi / 2 * 300 * 5 / 2.5),
        ("single-lap", {"materials.bolt.allowables.ultimate_shear": 100}, "bolt-shear", math.pi / 4 * 100 * 5 / 2.5),
        ("single-lap", {"joint.rollers": True}, "bearing-bypass", NET_SECTION),
        ("single-lap", {"failure.adherends": "net-section"}, "bearing-bypass", NET_SECTION),
        ("single-lap", {"analysis.large_rotation": False}, "bearing-bypass", NET_SECTION / (1 + 3 * 0.8)),
        ("single-strap", {"analysis.large_rotation": False}, "bearing-bypass", NET_SECTION / (1 + 6 * 0.8)),
    ],
)
def test_each_mode_has_its_load(kind, changes, mode, load):
    result = jf.strength(bolted(kind).replace(changes))
    assert (result.failure_mode, result.failure_load) == (mode, pytest.approx(load))
    assert result.margins[mode]["index"] == pytest.approx(1)


def test_a_single_laps_bending_falls_as_its_load_rises():
    load = jf.strength(bolted("single-lap")).failure_load
    xi_c = 15 * math.sqrt(12 * (1 - 0.33**2) * load / (72e3 * 4**3))
    assert load == pytest.approx(NET_SECTION / (1 + 3 * 0.8 / (1 + xi_c + xi_c**2 / 6)), rel=1e-6)


def test_a_thin_step_bends_under_the_load_of_its_own_row():
    """A force F on a face has the lever t/2, and so gives 6 F (t/2) / t^2."""
    steps = [{"length": 30, "thickness": 3}, {"length": 30, "thickness": 1}]
    joint = {"type": "stepped-lap", "steps": steps, "free_length": 40}
    case = bolted("single-lap", analysis__large_rotation=False).replace({"joint": joint})
    rows = jf.analyse(case).fasteners
    assert rows[-1]["bending_stress1"] == pytest.approx(3 * rows[-1]["load"] / 25 / 1)


def test_an_extension_is_judged_by_the_tension_that_it_needs():
    case = bolted(load={"extension": 0.0, "temperature_change": -300})
    tension = jf.analyse(case).summary["tension"]
    assert tension > NET_SECTION
    assert jf.check(case, workers=1).governing["reserve_factor"] == pytest.approx(NET_SECTION / tension)


def test_a_brittle_plate_has_the_elastic_stress_concentrations():
    case = bolted(materials__plate__relief={"C1": 1, "C2": 1})
    open_hole, loaded_hole = 2 + 0.8**3, 6 - 1.5 * (1.5 - 0.5 * 25 / 15) * 4 / 6
    assert jf.strength(case).failure_load == pytest.approx(NET_SECTION / (0.5 * open_hole + 0.5 * loaded_hole))


def test_two_straps_count_as_one_plate_in_the_effective_thickness():
    case = bolted(rows=1, adherend1__thickness=10, adherend2__thickness=5)
    margin = 400 * 10 * 0.8 / (10 / 5) / 500 - 1
    assert column(case, "margin_bearing_bypass1") == column(case, "margin_bearing_bypass2") == [pytest.approx(margin)]


def test_a_laminates_unnotched_strength_comes_from_its_plies():
    """A quasi-isotropic laminate has E = (U1 - U4)(U1 + U4)/U1, and its 0° plies strain as it does."""
    Q11, Q22 = (CARBON[key] / (1 - 0.3**2 * 9 / 140) for key in ("E1", "E2"))
    U1, U4 = (3 * Q11 + 3 * Q22 + 0.6 * Q22 + 4 * 5e3) / 8, (Q11 + Q22 + 1.8 * Q22 - 4 * 5e3) / 8
    case = bolted().replace({"materials.ply": PLY, "adherend1": LAMINATE, "adherend2.thickness": 2.4})
    case = case.replace(
        {"materials.ply.allowables.ultimate_stress": None, "materials.ply.allowables.fibre_strain": 0.005}
    )
    worst = jf.analyse(case).margins["bearing-bypass"]
    assert (worst["region"], worst["row"]) == ("adherend1", 1)
    assert worst["allowable"] == pytest.approx(0.005 * (U1**2 - U4**2) / U1, rel=1e-6)


def test_heat_takes_its_part_of_a_bolts_strength():
    case = bolted(materials__strap__alpha=8e-6, materials__bolt__allowables__ultimate_shear=300)
    from_heat = 15e-6 * 100 * 30 / (2 * 2e-5 + 2 * 30 / (72e3 * 25 * 4))
    load = (2 * 300 * math.pi * 2.5**2 - from_heat) * 2 / 25
    cases = [{"name": "cold", "tension": 400, "factor": 1.5, "temperature_change": -100}, {"tension": 600}]
    governing = jf.check(case, cases, workers=1).governing
    assert (governing["name"], governing["reserve_factor"]) == ("cold", pytest.approx(load / 600))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"fasteners.spacing": 12}, "is 2.4 diameters"),
        ({"fasteners.spacing": [25, 70]}, "row 2 is 14 diameters"),
        ({"fasteners.positions": [7, 45]}, "edge distance of row 1 is 1.4"),
        ({"fasteners.flexibility": "swift"}, "holds for single shear"),
        ({"fasteners.flexibility": "huth-bolted-composite"}, "fitted to graphite/epoxy"),
        ({"fasteners.flexibility": 0.02}, "times Huth's; check its units"),
        ({"fasteners.clearance": 1.5}, "need a close fit"),
        ({"joint.width": 60}, "holds 2.4 bolts"),
        ({"joint.type": "single-strap"}, "the row beside the gap"),
        ({"materials.plate.E": 50e3}, "'plate' does not look like a metal"),
        ({"materials.bolt.allowables.ultimate_shear": 95e3}, "check that both are in the same units"),
        ({"load.tension": -100}, "a method for tension"),
        ({"materials.bolt.allowables": {}}, "'bolt' has no allowable ultimate_shear"),
        ({"adherend1": LAMINATE, "fasteners.flexibility": "huth-bolted-metal"}, "metal on a laminate"),
        ({"adherend1": LAMINATE, "fasteners.spacing": 50}, "over three times the edge distance"),
        ({"adherend1": LAMINATE, "fasteners.diameter": 4}, "3/16 to 1.5 in"),
        ({"adherend1": LAMINATE | {"layup": "[0/45/0/-45]4s"}}, "has 50% of its fibres along"),
        ({"adherend1": LAMINATE | {"layup": "[0/90]8s"}}, "near ±45°"),
        ({"adherend1": LAMINATE, "materials.ply.E1": 40e3}, "that of graphite/epoxy, and 'ply' is not"),
    ],
)
def test_a_joint_outside_a_formulas_range_gets_a_warning(changes, words):
    case = bolted(materials__ply=PLY, joint__width=100)
    assert jf.analyse(case).warnings == jf.analyse(case.replace({"adherend1": LAMINATE})).warnings == []
    assert words in " ".join(jf.analyse(case.replace(changes)).warnings)


@pytest.mark.parametrize("job", [jf.strength, jf.check, lambda case: jf.size(case, "fasteners")])
@pytest.mark.parametrize(
    ("name", "key"), [("plate", "bearing_strength"), ("strap", "ultimate_stress"), ("bolt", "ultimate_shear")]
)
def test_a_missing_allowable_is_named(job, name, key):
    with pytest.raises(jf.InputError, match=rf"\[materials.{name}.allowables\] {key}"):
        job(bolted().replace({f"materials.{name}.allowables.{key}": None}))


def test_a_built_in_material_is_told_how_to_take_an_allowable():
    with pytest.raises(jf.InputError, match=r'\[materials."AS4/PEEK"\] library = "AS4/PEEK"; then'):
        jf.strength(bolted(adherend1=LAMINATE | {"material": "AS4/PEEK"}))
