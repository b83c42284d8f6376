"""report.html, and a result in a notebook."""

import base64
import io
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from html.parser import HTMLParser
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from joints import saved_case, template
from PIL import Image

import jointfem as jf
from jointfem.case.joints import JOINT_TYPES
from jointfem.report import pictures, sketch
from jointfem.report.page import report_html

HOSTILE = '</title><script>alert("x")</script>\n*STEP $x^2$'


@pytest.fixture(scope="module")
def result():
    return jf.analyse(template("single-lap", {"analysis.load_steps": 2, "mesh.refinement": 0.5, "title": HOSTILE}))


class Tags(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.addresses, self.text = set(), [], ""
        self.ids = []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.addresses += [value for name, value in attributes if name in ("src", "href", "xlink:href")]
        self.ids += [value for name, value in attributes if name == "id"]

    def handle_data(self, data):
        self.text += data


def test_the_report_stands_alone_and_keeps_text_as_text(result, tmp_path):
    result.save(tmp_path)
    page = Tags((tmp_path / "report.html").read_text(encoding="utf-8"))
    assert "script" not in page.tags | Tags(result._repr_html_()).tags
    addresses = [address for address in page.addresses if address not in {f"#{name}" for name in page.ids}]
    assert addresses
    assert all(address.startswith(("data:image/png", "data:image/svg+xml")) for address in addresses)
    wanted = (
        HOSTILE,
        "overlap 25 mm",
        "Failure indices",
        "Goland-Reissner",
        "Peel stress (MPa)",
        "Load history",
        "in shear",
    )
    assert [words for words in wanted if words not in page.text] == []


@pytest.mark.parametrize("kind", JOINT_TYPES)
def test_every_part_of_every_report_is_drawn(kind, tmp_path):
    changes = {"mesh.refinement": 0.4, "load.in_plane_shear": 20, "adhesive.disbonds": [{"start": 4, "length": 2}]}
    jf.analyse(template(kind, changes)).save(tmp_path)
    assert "could not be drawn" not in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_every_figure_is_well_formed_and_has_ids_of_its_own():
    case = template("single-lap", {"mesh.refinement": 0.4}).to_dict()
    name = 'twin "$x$" <b>\x0b'  # Its curve is the same as that of the first adherend.
    case["materials"][name] = case["materials"][case["adherend1"]["material"]]
    case["adherend2"]["material"] = name
    html = report_html(jf.analyse(jf.Case.from_dict(case)))
    page = Tags(html)
    assert "b" not in page.tags
    assert f"{name[:-1]} , in tension" in page.text  # The control character is a space.
    assert "default-src 'none'" in html
    assert len(page.ids) == len(set(page.ids))
    figures = re.findall(r"(?s)<svg .*?</svg>", html)
    assert len(figures) > 12
    for svg in figures:
        assert ElementTree.fromstring(svg).find(".//{*}text") is not None
        assert set(re.findall(r'(?:url\(|href=")#(\w+)', svg)) <= set(Tags(svg).ids)


def test_the_callers_matplotlib_settings_neither_count_nor_change(result):
    plain = report_html(result)
    with matplotlib.rc_context({"text.usetex": True, "svg.image_inline": False, "savefig.bbox": "tight"}):
        before = matplotlib.rcParams.copy()
        with ThreadPoolExecutor(2) as pool:
            assert set(pool.map(report_html, [result] * 2)) == {plain}
        assert dict.__eq__(matplotlib.rcParams, before)


def test_a_fault_in_one_section_leaves_the_rest(result, monkeypatch):
    monkeypatch.setattr(sketch, "outline_of", lambda case: int("<i>"))
    page = Tags(report_html(result))
    assert page.text.count("could not be drawn (ValueError") == 1
    assert "i" not in page.tags
    assert "Material curves" in page.text


def test_a_theory_that_gives_no_answer_is_listed_with_its_reason(result, monkeypatch):
    monkeypatch.setattr("jointfem.report.page.run_every_theory", lambda *_, **__: {"grimes": "it <diverged>"})
    assert "no answer: it <diverged>" in Tags(report_html(result)).text


@pytest.mark.parametrize("fine", [0, 10**9], ids=["corners", "all nodes"])
def test_each_value_has_the_colour_that_the_key_gives_it(result, fine, monkeypatch):
    monkeypatch.setattr(pictures, "_FINE", fine)
    x = result.fields.points[:, 0]
    data = {**result.fields.point_data, "von_mises": 120 * (x - x.min()) / np.ptp(x)}
    picture = pictures.pictures(replace(result, fields=replace(result.fields, point_data=data)))[0]
    png = base64.b64decode(re.search('base64,([^"]*)', picture.svg)[1])
    pixels = np.asarray(Image.open(io.BytesIO(png)).convert("RGB"))
    filled = np.flatnonzero((pixels < 255).any(axis=(0, 2)))
    pixels = pixels[:, filled[0] : filled[-1]]
    for band, colour in enumerate(picture.scale.colours):
        columns = np.flatnonzero((pixels == list(bytes.fromhex(colour[1:]))).all(axis=2).any(axis=0))
        assert columns.mean() / pixels.shape[1] == pytest.approx((band + 0.5) / 12, abs=0.01)


def test_triangles_turned_inside_out_do_not_stop_the_pictures(result):
    shaken = np.random.default_rng(0).normal(0, 0.1, result.fields["displacement"].shape)
    fields = replace(result.fields, point_data={**result.fields.point_data, "displacement": shaken})
    assert "deformed" in pictures.pictures(replace(result, fields=fields))[0].caption


def modules_after(*arguments, **variables):
    """The modules that a command has imported by its end."""
    code = "import sys; from jointfem.cli.main import cli; cli(standalone_mode=False); print(*sys.modules)"
    line = [sys.executable, "-c", code, *map(str, arguments)]
    return set(
        subprocess.run(line, env=os.environ | variables, capture_output=True, check=True).stdout.decode().split()
    )


@pytest.mark.parametrize("words", ["run --no-report", "theory --method volkersen", "run --help"])
def test_a_command_without_a_report_loads_no_drawing_library(words, tmp_path):
    case = saved_case(template("single-lap", {"mesh.refinement": 0.4}), tmp_path / "case.toml")
    loaded = modules_after(*words.split(), case, "-o", tmp_path)
    assert not loaded & {"matplotlib", "jinja2", "pyvista", "vtkmodules.vtkRenderingCore"}
    assert ("vtkmodules" in loaded) == (words == "run --no-report")  # It writes fields.vtu.


def test_the_report_needs_no_backend(tmp_path):
    case = saved_case(template("single-lap", {"mesh.refinement": 0.4}), tmp_path / "case.toml")
    assert "matplotlib.pyplot" not in modules_after("run", case, "-o", tmp_path, MPLBACKEND="Qt4Agg")
    assert "could not be drawn" not in (tmp_path / "report.html").read_text(encoding="utf-8")
