"""The table [fasteners], and what a bolted joint refuses."""

import pytest
from joints import bolted, template

import jointfem as jf


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"fasteners.positions": [15, 61]}, r"positions\[1\].*outside the overlap"),
        ({"fasteners.positions": [-1, 45]}, r"positions\[0\].*outside the overlap"),
        ({"fasteners.positions": [2, 45]}, "break through an end"),
        ({"fasteners.positions": [19, 15]}, "holes that overlap those at x = 15"),
        ({"fasteners.positions": "10,30"}, "write a list"),
        ({"fasteners.rows": 13}, "fasteners.rows"),
        ({"fasteners.rows": 10**9}, "100"),
        ({"fasteners.rows": None}, "give the x of each row"),
        ({"fasteners.spacing": [25, 5]}, r"spacing\[1\].*holes of a row overlap"),
        ({"fasteners.diameter": [5, 5, 5]}, "lists 3 for 2 rows"),
        ({"fasteners.clearance": 50}, "check its units"),
        ({"fasteners.flexibility": "huth"}, "huth-bolted-metal"),
        ({"fasteners.flexibility": -1e-5}, "greater than or equal to 0"),
        ({"fasteners.flexibility": "3 mm"}, "slip over a force"),
        ({"fasteners.material": "brass"}, "brass"),
        ({"fasteners.material": "IM7/8552"}, "isotropic"),
        ({"fasteners": None}, "adhesive"),
        ({"joint.type": "doubler"}, "not a doubler"),
        ({"materials.plate.density": "2.8 MPa"}, "kg/m3"),
    ],
)
def test_wrong_fasteners_are_refused(changes, words):
    with pytest.raises(jf.InputError, match=words):
        bolted().replace(changes)


@pytest.mark.parametrize("text", ["2800 kg/m3", "2.8 g/cm³", "0.1011564 lb/in^3", "2.8e3 kg/m³", "2.8e-9 t/mm3"])
def test_a_density_is_read_with_its_unit(text):
    assert bolted(materials__plate__density=text).materials["plate"].density == pytest.approx(2800)


@pytest.mark.parametrize("name", ["bolted", "hybrid"])
def test_a_case_survives_its_dict(name):
    case = template(name, {"fasteners.flexibility": ["swift", 1e-5, "Tate Rosenfeld"], "fasteners.clearance": "2 mil"})
    assert jf.Case.from_dict(case.to_dict()) == case


@pytest.mark.parametrize(
    ("job", "words"),
    [
        (jf.converge, "only bolted"),
        (jf.compare, "only bolted"),
        (jf.crack_curve, "only bolted"),
        (lambda case: jf.strength(case, method="cohesive"), "only bolted"),
        (lambda case: jf.theory(case, "volkersen"), "does not cover fasteners"),
        (lambda case: jf.export(case, "never.inp"), "a deck cannot hold them"),
        (lambda case: jf.analyse(case).plot(), "no fields"),
        (lambda case: jf.analyse(case.replace({"load.in_plane_shear": 5})), "only a tension"),
        (lambda case: jf.theory(template("double-lap"), "spring-network"), r"needs a joint with \[fasteners\]"),
    ],
)
def test_what_a_bolted_joint_cannot_do_is_refused(job, words):
    with pytest.raises(jf.InputError, match=words):
        job(bolted())
