import pytest
from joints import brittle, cracks

import jointfem as jf
from jointfem.case import case_from
from jointfem.case.unit_warnings import unit_warnings

ARM = {"material": "AS4/PEEK", "thickness": 1.5}
ENF = {
    "units": "mm-N-MPa",
    "joint": {"type": "ENF", "span": 100, "crack_length": 30},
    "adherend1": ARM,
    "adherend2": ARM,
}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"adhesive.cracks": cracks((10, 3))}, "at most the overlap"),
        ({"adhesive.cracks": cracks((0, 0.01))}, "at least 0.05"),
        ({"adhesive.cracks": cracks((0, 7)), "adhesive.disbonds": cracks((6, 6))}, "leave no bond"),
        ({"materials.glue.fracture.plateau": 0.5}, "trapezoidal"),
        ({"materials.glue.fracture.GIc": "3 MPa"}, "not of toughness"),
        ({"materials.glue.fracture.GIIc": None}, r"GIIc: is missing"),
    ],
)
def test_wrong_keys_are_named(changes, words):
    with pytest.raises(jf.InputError, match=words):
        brittle().replace(changes)


def test_a_toughness_takes_its_usual_units_and_a_slip_is_doubted():
    for text in ("300 J/m2", "0.3 kJ/m²", "1.713 in-lbf/in2"):
        assert brittle(materials__glue__fracture__GIc=text).materials["glue"].fracture.GIc == pytest.approx(
            0.3, rel=1e-3
        )
    assert "GIc = 300 N/mm is unusual" in unit_warnings(brittle(materials__glue__fracture__GIc=300))[0]


def test_a_case_without_cracks_is_saved_without_the_keys():
    data = brittle(materials__glue__fracture=None).to_dict()
    assert "cracks" not in data["adhesive"] and "fracture" not in data["materials"]["glue"]


def test_a_specimen_is_read_by_its_type_and_checked():
    specimen = case_from(ENF)
    assert isinstance(specimen, jf.Specimen) and case_from(specimen.to_dict()) == specimen
    with pytest.raises(jf.InputError, match="must be less than 50"):
        specimen.replace({"joint.crack_length": 50})
    with pytest.raises(jf.InputError, match="did you mean 'dcb'"):
        case_from(ENF | {"joint": {"type": "dbc"}})
