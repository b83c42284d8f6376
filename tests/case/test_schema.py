"""The JSON Schema, by another program's validator."""

import json
import tomllib
from pathlib import Path

import pytest
from joints import command
from jsonschema import Draft7Validator

from jointfem.case import unit_of
from jointfem.case.library import constants_of, entries
from jointfem.cli.examples import _TYPES
from jointfem.parsing.quantities import SYSTEMS

ROOT = Path(__file__).parents[2]
FOLDERS = ("examples", "validation/cases", "validation/fracture", "benchmarks/strength", "tests/samples")
FILES = [file for folder in FOLDERS for file in sorted((ROOT / folder).glob("*.toml"))]
LAP = (ROOT / "examples" / "single-lap.toml").read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def editor():
    schema = json.loads(command("schema").stdout)
    Draft7Validator.check_schema(schema)
    return Draft7Validator(schema)


@pytest.mark.parametrize("source", [*FILES, *_TYPES], ids=lambda source: Path(source).stem)
def test_every_case_file_and_template_is_valid(editor, source):
    text = source.read_text(encoding="utf-8") if source in FILES else command("new", source).stdout
    editor.validate(tomllib.loads(text))


def test_every_form_of_a_material_is_valid(editor):
    tables = {name: constants_of(name) for name in entries()}
    tables["changed"] = {"library": "FM 300K", "fracture": {"GIc": 2}, "assumed": "nu"}
    tables["measured"] = {"nu": 0.3, "curve": {"file": "a.csv", "test": "shear", "area": "1 in2"}}
    tables["listed"] = {"nu": 0.3, "curve": {"test": "shear", "strain": [0, 0.1, 1], "stress": [0, "5 MPa", 9]}}
    editor.validate(tomllib.loads(LAP) | {"materials": tables})


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("overlap =", "overlapp ="),
        ("overlap = 25.0", "overlap = -25.0"),
        ('"single-lap"', '"single-lop"'),
        ('type = "single-lap"', ""),
        ('"mm-N-MPa"', '"SI"'),
        ("nu = 0.33", "nu = 0.5"),
        ("nu = 0.33", ""),
        ("nu = 0.33", 'nu = 0.33\nlibrary = "unobtainium"'),
        ("nu = 0.33", "nu = 0.33\nenvironments.hot.EE = 1"),
        ("[load]", "[lode]"),
        ("[adhesive]", "[adhesive]\nfillet = true"),
    ],
)
def test_a_slip_is_found(editor, right, wrong):
    assert right in LAP
    assert not editor.is_valid(tomllib.loads(LAP.replace(right, wrong)))


def test_every_key_is_described_and_every_quantity_has_a_unit(editor):
    for name, table in editor.schema["definitions"].items():
        for key, entry in table["properties"].items():
            assert entry["description"] and not entry["description"].startswith("As in"), (name, key)
            if entry.get("x-quantity", "number") != "number":
                assert unit_of(key, SYSTEMS["m-N-Pa"]), f"{name}.{key} would not be converted"
