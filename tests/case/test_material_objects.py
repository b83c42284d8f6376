"""Materials and tables given as objects, and the built-in library."""

import pickle
import tomllib
from pathlib import Path

import pytest
from joints import template

import jointfem as jf
from jointfem.case.materials import flattened

EPOXY = jf.Isotropic(G=800, nu=0.38, tau_p=30, allowables={"shear_strain": 0.3})
METAL = jf.Isotropic(E=70000, nu=0.3)
SYSTEMS = ["mm-N-MPa", "in-lbf-psi", "m-N-Pa"]


def lap(plate, glue, units="mm-N-MPa", **tables):
    return jf.Case(
        units=units,
        joint={"type": "double-lap", "overlap": "20 mm", "free_length": "30 mm"},
        adherend1={"material": plate, "thickness": "2 mm"},
        adherend2={"material": plate, "thickness": "1 mm"},
        adhesive={"material": glue, "thickness": "0.2 mm"},
        load={"tension": "100 N/mm"},
        **tables,
    )


def numbers(table):
    for key, value in flattened(table):
        if isinstance(value, dict):
            yield from ((f"{key}.{inner}", part) for inner, part in numbers(value))
        elif isinstance(value, list):
            yield from numbers({f"{key}[{i}]": item for i, item in enumerate(value)})
        elif isinstance(value, float):
            yield key, value


def test_objects_give_the_case_that_names_give():
    plate = jf.Adherend(material=METAL, thickness=2)
    built = jf.Case(
        units="mm-N-MPa",
        joint=jf.DoubleLap(overlap=20, free_length=30),
        adherend1=plate,
        adherend2=jf.Adherend(material=METAL, thickness=1),
        adhesive=pickle.loads(pickle.dumps(jf.Adhesive(material=EPOXY, thickness=0.2))),
        load=jf.Load(tension=100),
    )
    named = lap("adherend1", "adhesive", materials={"adherend1": METAL, "adherend2": METAL, "adhesive": EPOXY})
    assert built == lap(METAL, EPOXY) == named.replace({"adherend2.material": "adherend2"})
    assert jf.Case.from_dict(tomllib.loads(built.to_toml())) == built
    assert plate != jf.Adherend(material=EPOXY, thickness=2)


def test_an_object_keeps_the_name_that_it_has_in_the_case_or_the_library():
    case = lap(jf.materials()["2024-T3"], EPOXY, materials={"EA 9394": EPOXY})
    assert (case.adherend1.material, case.adhesive.material) == ("2024-T3", "EA 9394")
    assert case == lap("2024-T3", "EA 9394", materials={"EA 9394": EPOXY})


def test_a_built_in_object_is_not_taken_for_the_users_table_of_its_name():
    case = lap("2024-T3", EPOXY, materials={"2024-T3": METAL})
    changed = case.replace({"adherend2.material": jf.materials()["2024-T3"]})
    moduli = [changed.materials[part.material].E for part in (changed.adherend1, changed.adherend2)]
    assert moduli == pytest.approx([70000, 10.5e6 / 145.0377])


def test_replacing_one_parts_material_leaves_the_others():
    case = lap(METAL, EPOXY).replace({"adherend1.material": METAL.replace({"E": 200000})})
    assert [case.materials[part.material].E for part in (case.adherend1, case.adherend2)] == [200000, 70000]
    again = case.replace({"adhesive.material": EPOXY.replace({"G": 400})})
    assert (again.adhesive.material, again.materials["adhesive"].G) == ("adhesive", 400)


def moduli(case):
    first, second, glue = (case.materials[part.material] for part in (case.adherend1, case.adherend2, case.adhesive))
    return first.E, getattr(second, "E", None), glue.G


def test_a_key_reaches_the_object_of_one_part_alone():
    case = lap(METAL, EPOXY)
    assert moduli(case.replace({"materials.adherend2.E": 1e5})) == (70000, 1e5, 800)
    assert moduli(case.replace({"materials.adherend1.E": 1e5}).replace({"title": "again"})) == (1e5, 70000, 800)
    at_once = case.replace({"materials.adhesive.G": 5, "adhesive.material": EPOXY.replace({"tau_p": 9})})
    assert (at_once.materials["adhesive"].G, at_once.materials["adhesive"].tau_p) == (5, 9)


def test_a_part_and_a_table_of_its_objects_name_must_agree():
    case, soft = lap(METAL, EPOXY), lap(METAL, EPOXY.replace({"G": 300}))
    assert jf.Case(**dict(case)) == case
    with pytest.raises(jf.InputError, match="adhesive: has an object that is not the 'adhesive'"):
        jf.Case(**dict(case) | {"adhesive": soft.adhesive})


def test_an_object_that_no_part_has_is_gone():
    built_in = lap(METAL, EPOXY).replace({"adhesive.material": "AV138"})
    assert "adhesive" not in built_in.materials
    with pytest.raises(jf.InputError, match="'adhesive' is a new material"):
        built_in.replace({"materials.adhesive.G": 300})


def test_a_part_takes_its_object_into_another_case():
    case = lap(METAL, EPOXY)
    soft = pickle.loads(pickle.dumps(lap(METAL, EPOXY).replace({"materials.adhesive.G": 300})))
    from_a_file = jf.Case.from_dict(tomllib.loads(case.to_toml()))
    for target in (case, from_a_file, lap("S355", "AV138")):
        for changes in ({"adhesive": soft.adhesive}, {"adhesive.material": soft.adhesive.material}):
            assert moduli(target.replace(changes))[2] == 300
    assert moduli(jf.Case(**dict(soft) | {"materials": {}})) == (70000, 70000, 300)


def test_a_name_that_the_user_gave_means_what_it_does_in_the_new_case():
    stiff, soft = (lap("S355", "glue", materials={"glue": EPOXY.replace({"G": G})}) for G in (800, 300))
    assert moduli(stiff.replace({"adhesive": soft.adhesive}))[2] == 800


def test_the_tables_of_a_case_in_inches_are_converted():
    """1 in = 25.4 mm, 1 lbf/in = 0.175127 N/mm, and 350 and -67 °F are 176.67 and -55 °C."""
    inches = jf.Case(
        units="in-lbf-psi",
        joint=jf.Scarf(angle=3, free_length=(2, 3), width=2),
        adherend1=jf.Adherend(material=jf.Isotropic(E=10e6, nu=0.3), thickness=0.1),
        adherend2=jf.Adherend(material="IM7/8552", layup="[0/90]5", ply_thickness=0.01),
        adhesive=jf.Adhesive(material="FM 73", thickness=0.008, disbonds=[{"start": 0.5, "length": 0.1}]),
        load={"tension": "2 kip", "in_plane_shear": 100, "cure_temperature": 350, "service_temperature": -67},
    )
    tables = {key: getattr(inches, key) for key in ("joint", "adherend1", "adherend2", "adhesive", "load")}
    for case in (jf.Case(units="mm-N-MPa", **tables), lap(METAL, EPOXY).replace(tables)):
        lengths = [*case.joint.free_length, case.adherend2.ply_thickness, case.adhesive.disbonds[0].start]
        assert lengths == pytest.approx([50.8, 76.2, 0.254, 12.7])
        assert (case.joint.angle, case.joint.overlap) == pytest.approx((3, 25.4 * inches.joint.overlap))
        assert (case.load.tension, case.load.in_plane_shear) == pytest.approx((175.127, 17.5127), rel=1e-5)
        assert case.load.temperature_change == pytest.approx(-55 - 176.6667)
        assert moduli(case)[0] == pytest.approx(68947.6)


@pytest.mark.parametrize("path", sorted((Path(__file__).parents[2] / "examples").glob("*.toml")), ids=lambda p: p.stem)
def test_every_table_of_an_example_comes_back_from_other_units(path):
    def in_units(units, case):
        return type(case)(**{key: table for key, table in case if table is not None} | {"units": units})

    case = jf.read_case(path)
    away = in_units(next(units for units in SYSTEMS if units != case.units), case)
    assert away.to_dict() | {"units": case.units} != case.to_dict()
    assert dict(numbers(in_units(case.units, away).to_dict())) == pytest.approx(dict(numbers(case.to_dict())), rel=1e-9)


def test_a_table_of_another_material_is_converted():
    law = jf.materials("in-lbf-psi")["AV138"].fracture  # 39.45 MPa and 0.2 N/mm.
    glues = [
        jf.Isotropic(G=800, nu=0.38, fracture=law),
        jf.materials()["FM 73"].replace({"fracture": law}),
        jf.Isotropic.from_dict({"G": 8e8, "nu": 0.38, "fracture": law}, units="m-N-Pa"),
    ]
    for case in (
        *(lap(METAL, glue) for glue in glues),
        lap(METAL, EPOXY).replace({"materials.adhesive.fracture": law}),
    ):
        found = case.materials["adhesive"].fracture
        assert (found.peel_strength, found.GIc) == pytest.approx((39.45, 0.2))
    hot = {"G": 800, "nu": 0.38, "environments": {"hot": {"fracture": law}}}
    assert jf.Isotropic.from_dict(hot, units="mm-N-MPa")._in("hot").fracture.GIc == pytest.approx(0.2)
    for lose_its_units in (
        lambda: glues[0].replace({"G": 1}),
        lambda: EPOXY.replace({"fracture": law}),
        lambda: jf.Isotropic(**hot),
    ):
        with pytest.raises(jf.InputError, match="a table in in-lbf-psi cannot join bare numbers"):
            lose_its_units()


def test_an_environments_paris_law_keeps_the_units_that_it_inherits():
    law = {
        "peel_strength": 40,
        "shear_strength": 30,
        "GIc": 1,
        "GIIc": 2,
        "paris": {"C": 1e-17, "m": 4, "units": "m-N-Pa"},
    }
    glue = {"G": 800, "nu": 0.38, "fracture": law, "environments": {"hot": {"fracture": {"paris": {"C": 2e-17}}}}}
    case = lap(METAL, jf.Isotropic.from_dict(glue, units="mm-N-MPa"), "in-lbf-psi")
    hot = case.materials["adhesive"]._in("hot").fracture.paris
    assert (hot.C, hot.units) == (2e-17, "m-N-Pa")


def test_a_number_read_from_a_whole_load_is_only_a_number():
    narrow = lap(METAL, EPOXY).replace({"joint.width": 25, "load.tension": "10 kN"})
    assert narrow.replace({"joint.width": 100, "load.tension": narrow.load.tension}).replace({}).load.tension == 400


def test_a_converted_temperature_change_earns_no_warning():
    inches = lap("2024-T3", "FM 73", "in-lbf-psi").replace({"load.temperature_change": -45})
    case = lap("2024-T3", "FM 73").replace({"load": inches.load})
    assert case.load.temperature_change == pytest.approx(-25) and type(case.load.temperature_change) is float


def test_equal_numbers_in_other_units_are_another_material():
    metric, inches = (jf.Isotropic.from_dict({"E": 70000, "nu": 0.3}, units=units) for units in SYSTEMS[:2])
    assert metric != inches and (metric.units, inches.units, METAL.units) == (*SYSTEMS[:2], None)
    with pytest.raises(jf.InputError, match=r"from_dict\(data, units"):
        jf.Isotropic(E=70000, nu=0.3, units="mm-N-MPa")


def test_every_part_takes_an_object():
    soft, ply, bolt = EPOXY.replace({"G": 100}), jf.materials()["IM7/8552"].replace({"E1": 150000}), METAL
    layers = [{"material": ply, "layup": "[0/90]s", "ply_thickness": 0.2}, {"material": METAL, "thickness": 1}]
    rows = jf.Fasteners(positions=[5, 15], spacing=20, diameter=3, material=[bolt, "steel bolt"])
    ends = {"material": soft, "length": 2}
    case = lap(METAL, EPOXY).replace({"adherend2": {"layers": layers}, "adhesive.ends": ends, "fasteners": rows})
    names = [case.adherend2.layers[0].material, case.adhesive.ends.material, case.fasteners.material[0]]
    assert [case.materials[name] for name in names] == [ply, soft, bolt]
    assert (case.materials[case.adhesive.material], case.fasteners.material[1]) == (EPOXY, "steel bolt")
    own = jf.MeshCase(
        units="mm-N-MPa", mesh={"file": "a.msh"}, groups={"a": {"material": METAL}, "b": {"material": ply}}
    )
    assert [own.materials[group.material] for group in own.groups.values()] == [METAL, ply]


@pytest.mark.parametrize("units", SYSTEMS[1:])
@pytest.mark.parametrize("name", jf.materials())
def test_a_material_is_converted_to_what_its_source_gives_in_the_cases_units(name, units):
    for source, target in (("mm-N-MPa", units), (units, "mm-N-MPa")):
        case = lap("2024-T3", "FM 73", target, materials={"it": jf.materials(source)[name]})
        expected = jf.materials(target)[name].model_dump(mode="json", exclude_none=True)
        assert dict(numbers(case.to_dict()["materials"]["it"])) == pytest.approx(dict(numbers(expected)), rel=1e-10)


def test_a_material_of_another_case_is_converted_however_it_is_given():
    law = {
        "peel_strength": 40,
        "shear_strength": 30,
        "GIc": 1,
        "GIIc": 2,
        "paris": {"C": 0.01, "m": 3, "threshold": 0.1},
    }
    metric = lap(METAL, EPOXY.replace({"fracture": law, "allowables.strain_energy": 9}))
    glue, inches = metric.materials["adhesive"], lap("2024-T3", "FM 73", "in-lbf-psi")
    for changes in ({"adhesive.material": glue}, {"materials.FM 73": glue}, {"materials": {"FM 73": glue}}):
        case = inches.replace(changes)
        found = case.materials[case.adhesive.material]
        assert (found.G, found.allowables.strain_energy) == pytest.approx((800 * 145.0377, 9 * 145.0377))
        assert (found.fracture.GIc, found.fracture.paris.threshold) == pytest.approx((5.71015, 0.571015), rel=1e-5)
        assert (found.fracture.paris.C, found.fracture.paris.units) == (0.01, "mm-N-MPa")


def test_a_changed_material_keeps_its_units_and_takes_text():
    film = jf.materials("in-lbf-psi")["FM 73"].replace({"tau_p": "5 ksi", "alpha": 30e-6, "environments": None})
    assert (film.tau_p, film.curve, film.allowables.shear_strain) == (5000, None, 0.873)
    in_case = lap(METAL, film).materials["adhesive"]
    assert (in_case.tau_p, in_case.alpha) == pytest.approx((34.4738, 54e-6), rel=1e-5)
    with pytest.raises(jf.InputError, match="from_dict"):
        EPOXY.replace({"G": "100 ksi"})


def test_constants_in_place_of_a_name_are_refused():
    with pytest.raises(jf.InputError, match=r"adhesive\.material: must be a name"):
        lap(METAL, {"G": 800, "nu": 0.38})
    with pytest.raises(jf.InputError, match="must be an isotropic material"):
        lap(METAL, jf.materials()["IM7/8552"])


def test_a_sweep_and_a_sizing_tell_objects_apart(tmp_path):
    glues = [EPOXY.replace({"tau_p": 10}), EPOXY, jf.materials()["FM 73"]]
    case = template("double-lap")
    runs = jf.sweep(case, {"adhesive.material": glues}, strength=True, method="hart-smith", workers=1, folder=tmp_path)
    assert list(runs["adhesive.material"]) == ["material 1", "material 2", "FM 73"]
    assert runs["failure_load"][0] == pytest.approx(2 * 25 * 10, rel=1e-3)
    parts = [jf.Adhesive(material=glue, thickness=0.2) for glue in glues]
    assert len(set(jf.sweep(case, {"adhesive": parts}, method="volkersen", workers=1)["adhesive"])) == 3
    found = jf.size(case, "adhesive.material", glues, method="hart-smith", workers=1, folder=tmp_path, report=False)
    assert found.case.materials[found.case.adhesive.material] == EPOXY


def test_the_library_is_listed_with_its_sources():
    library = jf.materials()
    assert library["fm73"] is library["FM 73"] and "FM 74" not in library
    with pytest.raises(KeyError, match="did you mean 'FM 73'"):
        library["FM 74"]
    listing = library.to_dataframe().set_index("name")
    assert list(listing.index) == list(library)
    assert list(listing.loc["FM 73", ["environments", "has_fracture"]]) == ["room dry, cold dry, hot dry", False]
    constants = library.to_dataframe("FM 73").set_index(["environment", "key"])
    assert list(constants.loc["hot dry", "G"][:2]) == [261, "MPa"]
    assert constants.loc["room dry", "nu"]["source"].startswith("assumed")
