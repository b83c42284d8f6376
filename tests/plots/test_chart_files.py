"""Charts that are saved as files."""

from xml.etree import ElementTree

import matplotlib
import pytest
from joints import template

import jointfem as jf


@pytest.fixture(scope="module")
def sweep():
    case = template("single-lap", {"title": "a\x01b --> $\\frac$ <b>"})
    return jf.sweep(case, {"title": [case.title, "\x1b<i>"], "joint.overlap": [10, 20]}, method="volkersen", workers=1)


@pytest.mark.parametrize("x", ["title", "joint.overlap"])
def test_control_characters_leave_an_svg_well_formed(sweep, x, tmp_path):
    sweep.plot(tmp_path / "curves.svg", x=x)
    assert ElementTree.parse(tmp_path / "curves.svg").getroot().tag.endswith("svg")


def test_a_chart_ignores_the_callers_settings(sweep, tmp_path):
    sweep.plot(tmp_path / "plain.png")
    with matplotlib.rc_context({"figure.facecolor": "red", "savefig.dpi": 20}):
        sweep.plot(tmp_path / "styled.png")
        assert matplotlib.rcParams["savefig.dpi"] == 20
    assert (tmp_path / "styled.png").read_bytes() == (tmp_path / "plain.png").read_bytes()


def test_a_sweep_in_a_notebook_keeps_text_as_text(sweep):
    html = sweep._repr_html_()
    assert "4 ok" in html
    assert "&lt;i&gt;" in html
