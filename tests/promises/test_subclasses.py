"""A program may derive its own classes from the tables, with keys and methods of its own."""

import pickle

import pytest

import jointfem as jf


class Drawing:
    """Has no JSON form."""


class Film(jf.Isotropic):
    batch: str

    def label(self):
        return f"{self.batch}: {self.E:g}"


class Sheet(jf.Adherend, arbitrary_types_allowed=True):
    width: float
    drawing: Drawing | None = None
    spare: jf.Adherend | None = None


class Tread(jf.Step):
    plies: int


class Repair(jf.Scarf):
    station: str


class Gust(jf.Load):
    speed: float = 0


class Owned(jf.Case):
    owner: str


def case_of(kind=jf.Case, **tables):
    plain = {
        "units": "mm-N-MPa",
        "joint": jf.Scarf(overlap=32, free_length=20),
        "adherend1": jf.Adherend(material="metal", thickness=3.2),
        "adherend2": jf.Adherend(material="metal", thickness=3.2),
        "adhesive": jf.Adhesive(material="film", thickness=0.2),
        "load": jf.Load(tension=100),
        "mesh": {"refinement": 0.5},
        "materials": {"metal": jf.Isotropic(E=70000, nu=0.3), "film": jf.Isotropic(E=2000, nu=0.35)},
    }
    return kind(**plain | tables)


@pytest.fixture
def derived():
    spare = jf.Adherend(material="metal", thickness=1)
    return case_of(
        joint=Repair(overlap=32, free_length=20, station="rib 4"),
        adherend1=Sheet(material="metal", thickness=3.2, width=25.4, drawing=Drawing(), spare=spare),
        load=Gust(tension=100, speed=50),
        materials={"metal": jf.Isotropic(E=70000, nu=0.3), "film": Film(E=2000, nu=0.35, batch="A7")},
    )


def test_a_case_keeps_the_classes_with_their_keys_and_methods(derived):
    for case in (derived, pickle.loads(pickle.dumps(derived))):
        assert (case.joint.station, case.adherend1.width, case.load.speed) == ("rib 4", 25.4, 50)
        assert case.materials["film"].label() == "A7: 2000"


def test_the_added_keys_change_no_answer_and_no_file(derived, tmp_path):
    result = jf.analyse(derived)
    assert result.summary["peak_shear"] == pytest.approx(jf.analyse(case_of()).summary["peak_shear"], rel=1e-12)
    assert derived.replace({"load.tension": 50}) == case_of(load=jf.Load(tension=50))
    result.save(tmp_path / "result")
    assert jf.load_result(tmp_path / "result").case == case_of()


def test_a_class_within_a_table_is_kept():
    steps = [Tread(length=10, thickness=2, plies=16), jf.Step(length=15, thickness=1)]
    for joint in (
        jf.SteppedLap(steps=steps, free_length=20),
        {"type": "stepped-lap", "steps": steps, "free_length": 20},
    ):
        first, second = case_of(joint=joint).joint.steps
        assert (first.plies, first.length, type(second)) == (16, 10, jf.Step)


def test_a_case_of_its_own_class_keeps_its_keys():
    assert case_of(Owned, owner="wings").replace({"load.tension": 50}).owner == "wings"


def test_other_units_convert_our_keys_and_leave_the_added_ones(derived):
    tables = {key: getattr(derived, key) for key in ("joint", "adherend1", "adherend2", "adhesive")}
    moved = case_of(units="in-lbf-psi", **tables)
    assert (moved.adherend1.thickness, moved.joint.overlap) == pytest.approx((3.2 / 25.4, 32 / 25.4))
    assert moved.adherend1.width == 25.4
    assert derived.adherend1.thickness == 3.2


def test_a_part_takes_a_material_of_a_derived_class(derived):
    case = case_of(units="m-N-Pa", adhesive=jf.Adhesive(material=derived.materials["film"], thickness=0.2))
    modulus = case.materials[case.adhesive.material].E
    assert modulus == pytest.approx(2e9)


def test_the_case_file_has_none_of_the_added_keys(derived):
    assert derived.to_toml() == case_of().to_toml()
