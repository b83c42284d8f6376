"""What a report needs to be signed, and how a real browser shows, saves and prints it."""

import base64
import os
import re
import shutil
import time
from datetime import date
from xml.etree import ElementTree

import numpy as np
import pytest
from joints import CARBON, ductile, saved_case, template
from matplotlib.figure import Figure

import jointfem as jf
from jointfem.plots.colour_scales import scale_for
from jointfem.plots.lines import draw_column
from jointfem.report.page import report_html

NAME = '<img src=x onerror="alert(1)"> a load case whose name is much longer than any column is wide'


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dossier")
    header = {"project": "P <b>", "number": 'SR-"1"</style>', "prepared_by": "A & B"}
    plies = {"material": "AS4/MTM45-1", "layup": "[0/45]s", "ply_thickness": 0.5}
    case = ductile(adherend2=plies, report=header, joint__width=25, materials__glue__source="Test report 12")
    case = jf.read_case(saved_case(case, folder / "splice.toml"))
    loads = [{"name": f"gust {i}", "tension": 5 * i, "in_plane_shear": i} for i in range(1, 50)]
    loads.append({"name": NAME, "tension": 320, "environment": "hot wet"})
    jf.check(case, loads, folder=folder, method="hart-smith")
    return folder / "report.html"


@pytest.fixture(scope="module")
def browser(page):
    webdriver = pytest.importorskip("selenium.webdriver")
    chromium, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not (chromium and driver):
        pytest.skip("needs chromium and chromedriver")
    options = webdriver.ChromeOptions()
    options.binary_location = chromium
    quiet = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update"
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0
    for flag in [*quiet.split(), "disable-sync", "disable-dev-shm-usage", *["no-sandbox"] * as_root]:
        options.add_argument(f"--{flag}")
    options.add_experimental_option("prefs", {"download.default_directory": str(page.parent / "saved")})
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as opened:
        opened.set_window_size(1100, 900)
        opened.get(page.as_uri())
        yield opened


def test_the_first_screen_has_the_header_the_verdict_and_the_margins(browser):
    assert [entry for entry in browser.get_log("browser") if entry["level"] == "SEVERE"] == []
    header = browser.find_element("tag name", "header").text
    wanted = "P <b>", 'SR-"1"</style>', "A & B", "jointfem 0.", "splice.toml (SHA-256 ", "Approved by"
    assert [words for words in wanted if words not in header] == []
    assert abs((date.fromisoformat(re.search(r"\d{4}-\d\d-\d\d", header)[0]) - date.today()).days) <= 1
    verdict, first = (browser.find_element("css selector", each) for each in (".verdict", ".margins tbody tr"))
    assert verdict.text.startswith("FAIL")
    assert first.text.startswith(f"{NAME} FAIL -0.")
    assert verdict.rect["y"] < first.rect["y"] < 700
    text = browser.find_element("tag name", "main").text
    wanted = "Test report 12", "NCAMP", "Tensile strength along the fibres", "Ply stresses", "8 kN", "gust 1 "
    assert [words for words in wanted if words not in text] == []
    assert "could not be drawn" not in text


def test_tables_use_an_engineers_words(browser):
    cells = browser.execute_script("return [...document.querySelectorAll('th, td, caption, dt')].map(e => e.innerText)")
    assert [cell for cell in cells if re.search(r"[a-z]_[a-z]|adhesive-|bond-yield|allowables\.", cell)] == []


def test_nothing_is_wider_than_a_printed_page(browser):
    browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": "print"})
    metrics = {"width": 688, "height": 900, "deviceScaleFactor": 1, "mobile": False}  # A4, less its margins.
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
    try:
        edges = "return [...document.querySelectorAll('table, .chart, pre')].map(e => e.getBoundingClientRect().right)"
        assert max(browser.execute_script(edges)) <= 688
        assert not any(link.is_displayed() for link in browser.find_elements("css selector", ".save"))
        assert 4 <= len(re.findall(rb"/Type\s*/Page\b", base64.b64decode(browser.print_page()))) <= 10
    finally:
        browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})
        browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": ""})


def test_a_figure_is_saved_by_a_click(browser, page):
    links = browser.find_elements("css selector", ".save")
    assert len(links) == len(browser.find_elements("css selector", ".chart > svg")) > 5
    links[0].click()
    saved, deadline = page.parent / "saved" / "load-cases-and-their-failure-envelope.svg", time.monotonic() + 60
    while not (saved.exists() and saved.stat().st_size) and time.monotonic() < deadline:
        time.sleep(0.05)
    assert "Tension (kN)" in [text.text for text in ElementTree.parse(saved).iterfind(".//{*}text")]


def test_the_header_tells_of_changes_since_the_file_was_read(tmp_path):
    case = jf.read_case(saved_case(ductile(load__tension=100), tmp_path / "lap.toml"))
    assert "changed since" not in report_html(jf.theory(case, "volkersen"))
    assert "changed since: overlap" in report_html(jf.theory(case.replace({"joint.overlap": 6}), "volkersen"))


@pytest.mark.parametrize(("tension", "word"), [(100, "PASS"), (400, "FAIL"), (None, "NO MARGIN")])
def test_a_strength_is_set_against_the_cases_load(tension, word):
    assert f"<strong>{word}</strong>" in report_html(jf.strength(ductile(load__tension=tension), method="hart-smith"))


def test_ply_stresses_are_those_of_lamination_theory():
    """A cross-ply skin without Poisson's effect, whose slight doubler takes next to nothing."""
    skin = {"material": "carbon", "layup": "[0/90]s", "ply_thickness": 0.25}
    joint = {"type": "doubler", "overlap": 10, "free_length": 20, "sides": 2}
    case = ductile(joint=joint, adherend2__thickness=0.05, load__tension=100, materials__metal__E=1e3)
    case = case.replace(
        {"adherend1": skin, "materials.carbon": CARBON | {"nu12": 0.0, "allowables": {"Xt": 1000, "Yt": 50}}}
    )
    strain = 100 / (0.5 * 140e3 + 0.5 * 9e3)
    for result in (jf.analyse(case), jf.theory(case, "hart-smith")):
        across, along = result.summary["plies"][-2:]
        assert (across["ply"], across["angle"], along["ply"], along["mode"]) == (3, 90, 4, "fibre-tension")
        assert (along["sigma1_max"], across["sigma2_max"]) == pytest.approx((140e3 * strain, 9e3 * strain), rel=0.03)
        assert across["index"] == pytest.approx(9e3 * strain / 50, rel=0.03)


@pytest.mark.parametrize(("values", "ends"), [([3, 437], (0, 480)), ([-0.0171, 0.009], (-0.02, 0.02)), ([-6], (-6, 0))])
def test_a_colour_scale_has_round_ticks(values, ends):
    assert scale_for(np.array(values, dtype=float)) == ends


def test_a_theory_outside_its_range_does_not_set_the_axis():
    case = template("single-lap", {"mesh.refinement": 0.4})
    results = {"finite-element": jf.analyse(case), "goland-reissner": jf.theory(case, "goland-reissner")}
    axes = Figure().subplots()
    draw_column(axes, results, "shear")
    assert axes.get_ylim()[1] < 1.3 * results["finite-element"].peak_shear < results["goland-reissner"].peak_shear
    assert axes.get_legend_handles_labels()[1] == ["Finite elements", "Goland-Reissner (cut off)"]
