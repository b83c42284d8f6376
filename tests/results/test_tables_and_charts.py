"""Every result gives its tables to pandas, draws on the user's axes, and shows itself in a notebook."""

import warnings
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from joints import template
from matplotlib import pyplot, rcParams
from matplotlib.figure import Figure

import jointfem as jf

EXAMPLES = Path(__file__).parents[2] / "examples"
TITLE = r"<b>cost $\oops$ 5"
STRAIN = "materials.epoxy.allowables.shear_strain"
VALUES = [24.1, 22.8, 25.3, 23.6, 21.9, 24.8, 23.1, 25.9, 22.4]
LOADS = [{"name": TITLE, "tension": 400}, {"tension": 300, "in_plane_shear": 100}]
BY_THEORY = {"method": "hart-smith", "workers": 1}


def lap(**changes):
    return template("double-lap", {"title": TITLE, "mesh.refinement": 0.4} | changes)


def cracked():
    return jf.read_case(EXAMPLES / "cracked-lap.toml").replace({"title": TITLE, "mesh.refinement": 0.4})


def box():
    sheet, film = {"material": "2024-T3", "thickness": 2}, {"material": "FM 73", "thickness": 0.15}
    parts = {"left_skin": sheet, "web": sheet, "left_flange": sheet | {"overlap": 30}, "adhesive": film}
    return jf.torque_box({"title": TITLE, "units": "mm-N-MPa", "load": {"left_flow": 100}} | parts)


MAKERS = {
    "Result": lambda: jf.analyse(lap(**{"analysis.load_steps": 2})),
    "Comparison": lambda: jf.compare(lap()),
    "Margins": lambda: jf.check(lap(), LOADS, **BY_THEORY),
    "Sizing": lambda: jf.size(lap(), "joint.overlap", (5, 100), **BY_THEORY),
    "Sweep": lambda: jf.sweep(lap(), {"joint.overlap": [10, 20]}, strength=True, **BY_THEORY),
    "Calibration": lambda: jf.calibrate(
        [(lap(**{"joint.overlap": length}), load) for length, load in ((10, 600), (15, 850))],
        STRAIN,
        method="volkersen",
    ),
    "CrackCurve": lambda: jf.crack_curve(cracked(), [2, 4]),
    "FatigueLife": lambda: jf.fatigue_life(cracked().replace({"load.tension": 20}), 0.1),
    "CurveFit": lambda: jf.fit_curve(EXAMPLES / "epoxy-shear.csv", test="shear"),
    "WeibullFit": lambda: jf.fit_weibull(VALUES[:4], runouts=[26]),
    "BasisValues": lambda: jf.basis_values(VALUES, batches=[TITLE] * 3 + ["B"] * 3 + ["C"] * 3),
    "Regression": lambda: jf.fit_regression([[98, 100, 105], [190, 200, 207], [285, 300, 312]]),
    "TorqueBox": box,
    "MaterialLibrary": jf.materials,
}
DRAWN = [name for name in MAKERS if name not in ("Result", "TorqueBox", "MaterialLibrary")]


@cache
def made(name):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", jf.JointWarning)
        return MAKERS[name]()


def test_no_kind_of_result_is_left_out():
    kinds = {name for name in jf.__all__ if getattr(jf, name).__module__.startswith("jointfem.results")}
    assert {name for name in kinds if isinstance(getattr(jf, name), type)} == MAKERS.keys()


@pytest.mark.parametrize("name", MAKERS)
def test_it_has_a_frame_and_a_display_with_its_warnings(name):
    result = made(name)
    frame, page = result.to_dataframe(), result._repr_html_()
    assert isinstance(frame, pd.DataFrame) and len(frame)
    if hasattr(result, "rows"):
        assert list(frame) == list(result.rows[0]) and len(frame) == len(result.rows)
    assert "<table" in page and "<b>" not in page
    assert ("<img" in page) == (name in DRAWN)
    assert ('class="warnings"' in page) == bool(getattr(result, "warnings", None))


@pytest.mark.parametrize("name", DRAWN)
def test_it_draws_on_the_axes_given_and_leaves_the_rest_alone(name, tmp_path):
    figure, settings = Figure(), dict(rcParams)
    mine, other = figure.subplots(2)
    other.set_title(r"$\tau$")
    assert made(name).plot(tmp_path / "chart.svg", ax=mine) is mine
    assert mine.lines and mine.get_xlabel() and mine.get_ylabel()
    assert not (other.lines or figure.legends or figure.get_suptitle()) and other.title.get_parse_math()
    assert dict(rcParams) == settings and (tmp_path / "chart.svg").exists()


@pytest.mark.parametrize("name", DRAWN)
def test_without_axes_it_makes_a_figure_and_with_a_file_it_leaves_none_open(name, tmp_path):
    pyplot.close("all")
    assert made(name).plot(tmp_path / "chart.png").lines and not pyplot.get_fignums()
    axes = made(name).plot()
    assert axes.figure is pyplot.gcf()
    axes.figure.canvas.draw()  # A title read as mathematics would fail here.
    pyplot.close("all")


def test_two_axes_get_both_charts():
    pair = Figure().subplots(1, 2)
    assert made("Comparison").plot(ax=pair) is pair[0]
    assert [axes.get_ylabel() for axes in pair] == ["Shear stress (MPa)", "Peel stress (MPa)"]
    assert made("Comparison").plot(ax=Figure().subplots(), column="peel").get_ylabel() == "Peel stress (MPa)"
    with pytest.raises(jf.InputError, match="give axes as ax="):
        made("Comparison").plot(pair[0])


def test_a_results_frames_hold_its_files_and_are_copies(tmp_path):
    result = made("Result")
    result.save(tmp_path, report=False)
    for table in ("bondline", "history"):
        pd.testing.assert_frame_equal(result.to_dataframe(table), pd.read_csv(tmp_path / f"{table}.csv"))
    frame = result.bondline.to_dataframe()
    frame.loc[:, "shear"] = 0.0
    assert result.bondline.shear.max() == result.peak_shear
    nodes = jf.load_result(tmp_path).to_dataframe("fields")
    assert np.array_equal(nodes["stress_xy"], result.fields["stress"][:, 3])
    assert tuple(nodes.query("region == 'adhesive'")["x"].agg(["min", "max"])) == pytest.approx((0, 25))
    assert set(result.to_dataframe("margins")["mode"]) == set(result.margins)
    with pytest.raises(jf.InputError, match="no such table; it has bondline, fields, history, margins"):
        result.to_dataframe("cracks")


def test_a_fitted_curves_frame_has_the_misfit_that_it_states():
    frame = made("CurveFit").to_dataframe()
    assert (frame["fitted"] - frame["stress"]).abs().max() < 0.03 * frame["stress"].max()


def test_results_are_drawn_over_each_other():
    axes, result = Figure().subplots(), made("Result")
    theory = jf.theory(result.case.replace({"analysis.load_steps": 1}), "volkersen")
    assert theory.plot_bondline(ax=result.plot_bondline("shear", ax=axes), color="red") is axes
    assert [text.get_text() for text in axes.get_legend().get_texts()] == ["Finite elements", "Volkersen"]
    assert [line.get_ydata().max() for line in axes.lines] == [result.peak_shear, theory.peak_shear]
    assert (axes.get_ylabel(), axes.lines[1].get_color()) == ("Shear (MPa)", "red")
    with pytest.raises(jf.InputError, match="gives no peel"):
        theory.plot_bondline("peel", ax=axes)
    with pytest.raises(jf.InputError, match="different units"):
        result.plot_bondline("shear", "force1", ax=axes)


def test_a_history_a_field_and_bolts_are_drawn():
    path, field, bolts = Figure().subplots(3)
    result = made("Result")
    assert result.plot_history(ax=path).lines[0].get_xydata()[-1] == pytest.approx([result.extension, result.tension])
    assert (path.get_xlabel(), path.get_ylabel()) == ("Extension (mm)", "Tension (N/mm)")
    assert result.plot("stress_xy", zoom="left", limits=(-30, 30), ax=field) is field
    assert (field.collections[0].levels[-1], field.get_aspect()) == (30, 1) and field.get_xlim()[0] < 0
    bolted = jf.analyse(template("bolted"))
    assert [bar.get_height() for bar in bolted.plot_fasteners(ax=bolts).patches] == list(bolted.to_dataframe()["load"])
    assert "Bolt load" in bolted._repr_html_()


def test_a_chart_over_one_in_other_units_gets_a_warning():
    metric = jf.theory(lap(), "hart-smith")
    inches = jf.theory(jf.Case(**{**dict(metric.case), "units": "in-lbf-psi"}), "hart-smith")
    assert inches.peak_shear == pytest.approx(145.038 * metric.peak_shear, rel=1e-4)
    axes = metric.plot_bondline("shear", ax=Figure().subplots())
    axes.set_ylabel("τ (N/mm²)")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        metric.plot_bondline("shear", ax=axes)
    with pytest.warns(jf.JointWarning, match="mix mm and in; MPa and psi"):
        inches.plot_bondline("shear", ax=axes)


def test_a_theory_without_peel_shows_none():
    result = jf.theory(lap(), "volkersen")
    assert "peel" not in result.to_dataframe() and "peel" not in repr(result)
    assert list(result.bondline)[:2] == ["x", "shear"]


@pytest.mark.parametrize(
    ("method", "keyword"), [("plot", "screenshot"), ("plot_bondline", "path"), ("plot_history", "path")]
)
def test_a_file_in_place_of_a_field_is_pointed_to_its_keyword(method, keyword):
    with pytest.raises(jf.InputError, match=f"{keyword}='a.png'"):
        getattr(made("Result"), method)("a.png")


def test_a_sweep_takes_a_frame_and_saves_itself(tmp_path):
    cases = pd.DataFrame({"name": ["a", "b"], "joint.overlap (in)": [1, 2]})
    runs = jf.sweep(lap(), cases=cases, method="hart-smith", workers=1, folder=tmp_path / "at once")
    assert list(runs["joint.overlap"]) == [25.4, 50.8] and "2 runs over joint.overlap" in repr(runs)
    runs.save(tmp_path / "later")
    assert (tmp_path / "later" / "sweep.csv").read_bytes() == (tmp_path / "at once" / "sweep.csv").read_bytes()
    axes = Figure().subplots(2)
    runs.plot(y=["peak_shear", "peak_peel"], ax=axes)
    assert [each.get_ylabel() for each in axes] == ["Peak shear (MPa)", "Peak peel (MPa)"]
