"""What help() and a type checker show of the case classes."""

import inspect
import pydoc
import re
from pathlib import Path

import pytest

import jointfem as jf
from jointfem.case.table import Table

ROOT = Path(__file__).parents[2]
TABLES = [kind for kind in (getattr(jf, name) for name in jf.__all__) if isinstance(kind, type(Table))]
USE = """
from typing import assert_type

built = case
assert_type(built.joint.overlap, float)
assert_type(built.joint.sides + 1, int)
assert_type(built.joint.free_length, float | tuple[float, float])
assert_type(built.analysis, jf.Analysis)
assert_type(built.adherend1.layup, tuple[float, ...] | None)
assert_type(built.materials["AV138"], jf.Isotropic | jf.Ply)
jf.SteppedLap(steps=[jf.Step(length=9, thickness=2), {"length": 9, "thickness": 1}], free_length=[50, 60])
jf.Adherend(material="boron", layup="[0/90]s", ply_thickness=0.1, taper={"length": 5, "tip_thickness": 0})
jf.Isotropic(G=800, nu=0.38, allowables={"shear_strain": 0.3})
jf.Case(units="m-N-Pa", joint={}, adherend1={}, adherend2={}, adhesive={}, materials={"epoxy": {"G": 8e8}})
if isinstance(case, jf.MeshCase):
    case.groups["left"].ux
"""
SLIPS = [
    "jf.SingleLap(overlap=1, free_length=1, suports='pinned')",
    "jf.SingleLap(overlap=1, free_length=1, supports='pined')",
    "jf.SingleLap(overlap=1, free_length=1, sides=2)",
    "jf.SingleLap(overlap=1)",
    "jf.SteppedLap(free_length=1)",
    "jf.Step(1, 2)",
    "jf.Load(tension='1 kN/m')",
    "jf.MeshCase(units='m-N-Pa', mesh=3)",
    "built.joint.overlapp",
    "built.load.tenson",
    "jf.read_case('lap.toml').adhesiv",
]


@pytest.mark.parametrize("kind", TABLES, ids=lambda kind: kind.__name__)
def test_help_gives_the_keywords_and_their_meanings_alone(kind):
    keywords = inspect.signature(kind).parameters
    assert keywords.keys() == kind.model_fields.keys()
    text = pydoc.plaintext.document(kind)
    opening = re.sub(r"[\s|]", "", text.partition("\n")[2])  # Python 3.13 gives each keyword a line.
    assert opening.startswith(re.sub(r"[\s|]", "", f"{kind.__name__}{inspect.signature(kind)}"))
    assert not re.search(r"model_|__\w+__|Annotated|Validator|parse_obj|cut_to_fit", text)
    described = re.findall(r"(?m)^    (\w[\w, ]*): ", inspect.getdoc(kind).partition("Example:")[0])
    assert sorted(", ".join(described).split(", ")) == sorted(keywords)


def test_a_signature_is_readable_before_and_after_first_use():
    expected = (
        "(*, material: str | Isotropic, thickness: float, fillet: float = 0.0, "
        "disbonds: tuple[Flaw, ...] | Sequence[dict] = (), cracks: tuple[Flaw, ...] | None | Sequence[dict] = None, "
        "ends: EndAdhesive | None | dict = None)"
    )
    assert str(inspect.signature(jf.Adhesive)) == expected
    assert jf.Adhesive(material="epoxy", thickness=0.2).model_dump()["thickness"] == 0.2
    assert str(inspect.signature(jf.Adhesive)) == expected


def test_help_keeps_our_own_members():
    assert all(f" |  {name}(" in pydoc.plaintext.document(jf.Case) for name in ("from_dict", "to_dict", "replace"))


def test_mypy_accepts_the_manual_and_finds_each_slip(tmp_path, monkeypatch):
    api = pytest.importorskip("mypy.api")
    manual = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    right = re.search(r"```python\n(.*?)```", manual, re.DOTALL)[1] + USE
    (tmp_path / "use.py").write_text(right + "\n".join(SLIPS), encoding="utf-8")
    monkeypatch.chdir(ROOT)
    report, _, _ = api.run([str(tmp_path / "use.py"), "--follow-imports=silent"])
    faulty = {int(line) for line in re.findall(r"use\.py:(\d+): error", report)}
    first = right.count("\n") + 1
    assert faulty == set(range(first, first + len(SLIPS))), report
