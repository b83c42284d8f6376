"""Materials given as objects, and the built-in library."""

import pickle
import tomllib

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
            yield from ((f"{key}[{i}]", item) for i, item in enumerate(value))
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
    assert built == lap(METAL, EPOXY) == lap("adherend1", "adhesive", materials={"adherend1": METAL, "adhesive": EPOXY})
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
    assert len(set(runs["adhesive.material"])) == 3 and runs["adhesive.material"][2] == "FM 73"
    assert runs["failure_load"][0] == pytest.approx(2 * 25 * 10, rel=1e-3)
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
