"""A result's figures, and saving and loading it."""

import json
import pickle
import shutil
from dataclasses import FrozenInstanceError
from pathlib import Path

import numpy as np
import pytest
from joints import template

import jointfem as jf
from jointfem.results.result import Margin

SAMPLES = Path(__file__).parents[1] / "samples"
HOSTILE = '</title><script>alert("x")</script>\n*STEP $x^2$'


@pytest.fixture(scope="module")
def result():
    return jf.analyse(template("single-lap", {"analysis.load_steps": 2, "mesh.refinement": 0.5, "title": HOSTILE}))


def test_a_result_loads_back_whole(result, tmp_path):
    result.save(tmp_path / "first", report=False)
    loaded = jf.load_result(tmp_path / "first")
    assert (loaded.case, loaded.summary) == (result.case, result.summary)
    np.testing.assert_equal(loaded.bondline.columns, result.bondline.columns)
    np.testing.assert_equal(dict(loaded.history), dict(result.history))
    for ours, theirs in zip((result.fields, *result.series), (loaded.fields, *loaded.series), strict=True):
        np.testing.assert_equal(vars(theirs), vars(ours))
    loaded.save(tmp_path / "second", report=False)
    for file in (tmp_path / "first").iterdir():
        assert (tmp_path / "second" / file.name).read_bytes() == file.read_bytes()


def test_the_sample_of_format_1_opens():
    sample = jf.load_result(SAMPLES / "result-1")
    later = ["Narmco 5505.alpha1", "Narmco 5505.alpha2"]  # Built-in constants that the saved case does not have.
    later += [
        f"Ti-6Al-4V.{key}" for key in ("alpha", "density", "allowables.bearing_strength", "allowables.ultimate_shear")
    ]
    assert sample.case == jf.read_case(SAMPLES / "case-1.toml").replace({f"materials.{key}": None for key in later})
    assert sample.bondline.peak_peel == sample.summary["peak_peel"]
    assert sample.fields["displacement"][:, 0].max() == pytest.approx(sample.extension)
    assert sample.fields.region_names[-1].startswith("adhesive")


def edit(path, old, new):
    path.write_text(path.read_text().replace(old, new))


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda folder: (folder / "fields.vtu").unlink(), "missing"),
        (lambda folder: (folder / "bondline.csv").write_text("x,shear,peel\n0,1,2\n"), "damaged"),
        (lambda folder: (folder / "summary.json").write_text("{"), "damaged"),
        (lambda folder: (folder / "summary.json").write_text(json.dumps({"format": 2})), "newer jointfem"),
        (lambda folder: edit(folder / "summary.json", "400.0", "1e999"), "damaged"),
        (lambda folder: edit(folder / "summary.json", '"margins": {', '"margins": {"peel": 1,'), "margins"),
    ],
)
def test_a_damaged_result_is_refused(damage, words, tmp_path):
    damage(shutil.copytree(SAMPLES / "result-1", tmp_path / "copy"))
    with pytest.raises(jf.InputError, match=words):
        jf.load_result(tmp_path / "copy")


STRENGTH_FIGURES = ("failure_load", "failure_mode", "failure_x", "first_yield_load")


def test_the_figures_are_those_of_the_summary():
    found = jf.strength(template("double-lap", {"mesh.refinement": 0.4}))
    names = ("units", "method", "peak_shear", "peak_peel", "tension", "extension", "mode_loads", "margins")
    for name in (*names, *STRENGTH_FIGURES):
        assert getattr(found, name) == found.summary[name] is not None
    assert found.margins[found.failure_mode].keys() == Margin.__annotations__.keys()
    found.margins[found.failure_mode].clear()
    assert found.summary["margins"][found.failure_mode]


def test_a_figure_that_is_not_given_is_none():
    found = jf.theory(template("single-lap"), "volkersen")
    assert (found.peak_peel, found.summary["peak_peel"]) == (None, 0)
    assert [getattr(found, name) for name in STRENGTH_FIGURES] == [None] * 4
    assert found.margins == found.mode_loads == {}


def test_a_result_is_frozen_and_can_be_pickled(result):
    for name in ("summary", "peak_shear", "peak_sheer"):
        with pytest.raises(FrozenInstanceError):
            setattr(result, name, 1.0)
    assert pickle.loads(pickle.dumps(result)).peak_shear == result.peak_shear
