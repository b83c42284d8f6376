"""The manual's examples run and print what it shows, and its generated pages are up to date."""

import inspect
import os
import re
import shutil
import sys
import tomllib
from pathlib import Path

import api_pages
import case_keys
import gallery
import hooks
import nbformat
import overview
import pytest
from examples_of_pages import BLOCK, blocks, in_this_process, python_here, run_examples
from matplotlib import pyplot
from nbclient import NotebookClient
from printed import is_same_line, missing_lines

import jointfem as jf
from jointfem.case.schema import case_schema
from jointfem.cli.main import COMMANDS

ROOT = Path(__file__).parent.parent
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]
WITH_EXAMPLES = [page for page in PAGES if blocks(page) and page.stem != "first-analysis"]  # See test_install.py.


def text_of(page):
    return page.read_text(encoding="utf-8")


@pytest.mark.parametrize("page", WITH_EXAMPLES, ids=lambda page: page.stem)
def test_examples_run(page, tmp_path, monkeypatch):
    if page.parent.name != "guides" and page.stem != "python":  # Those need no checkout.
        shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    pyplot.switch_backend("agg")
    run_examples(page, in_this_process, python_here())
    pyplot.close("all")


@pytest.mark.parametrize("name", gallery.SCRIPTS)
def test_a_gallery_script_gives_its_page(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    found, shown = (
        page.partition("\n## Its warnings")[0] for page in (gallery.run(name), text_of(gallery.page_path(name)))
    )
    assert missing_lines(found, shown) == missing_lines(shown, found) == [], "run scripts/manual/gallery.py"
    assert pyplot.imread(f"{name}.png").shape == pyplot.imread(DOCS / "gallery" / f"{name}.png").shape
    assert gallery.page_path(name).name in text_of(DOCS / "gallery.md")


def test_the_notebook_runs_in_a_kernel_and_shows_each_result(tmp_path, monkeypatch):
    monkeypatch.delenv("MPLBACKEND", raising=False)
    notebook = nbformat.read(ROOT / "examples" / "tour.ipynb", as_version=4)
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    for cell in (cell for cell in notebook.cells if cell.cell_type == "code" and "import" not in cell.source):
        shown = {kind for output in cell.outputs for kind in output.get("data", ())}
        assert shown & {"text/html", "image/png"}, cell.source


def test_a_printed_figure_that_moves_is_noticed():
    assert is_same_line("Load  1,204 N/mm, margin -0.05", "Load 1,206 N/mm, margin -0.06")
    assert not any(is_same_line("Load 1,204 N/mm", line) for line in ("Load 1,230 N/mm", "Load 1,204 N/m", "Load N/mm"))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!https?:|#)([^)#\s]+)", BLOCK.sub("", text_of(page)))
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_the_reference_has_every_key_of_the_models():
    assert text_of(case_keys.PAGE) == case_keys.page(), "run scripts/manual/case_keys.py"
    definitions = case_schema()["definitions"]
    assert {name for name in definitions if not name.endswith("Changes")} == {*case_keys.HEADINGS, *case_keys.ALIASES}
    listed = set(re.findall(r"`(\w+)`", " ".join(re.findall(r"(?m)^\| [^|]+", text_of(case_keys.PAGE)))))
    assert {key for table in definitions.values() for key in table["properties"]} <= listed


def test_every_public_name_has_its_place_and_its_members_are_described():
    listed = [name for page in (DOCS / "api").glob("*.md") for name in api_pages.names_on(text_of(page))]
    assert sorted(listed) == sorted(jf.__all__)
    for name in listed:
        page = api_pages.markdown_of(name)
        assert ">>> " in page and not re.search(r"(?m)^(None|Args:|Attributes:|Example:)$", page), name
        if inspect.isfunction(function := getattr(jf, name)):
            assert all(f"`{argument}`" in page for argument in inspect.signature(function).parameters)


def test_an_equation_is_typeset_and_a_faulty_one_stops_the_build(caplog):
    assert "<mfrac>" in hooks.on_page_content(r'<div class="arithmatex">\[\frac{a}{b} &lt; 1\]</div>')
    assert not caplog.records
    hooks.on_page_content(r'<span class="arithmatex">\(\farc{a}{b}\)</span>')
    assert "farc" in caplog.text


def test_every_command_and_dependency_is_listed():
    assert [name for name in COMMANDS if f"| `{name}" not in text_of(DOCS / "commands.md")] == []
    project = tomllib.loads(text_of(ROOT / "pyproject.toml"))["project"]
    needed = [
        *project["dependencies"],
        *(each for extra in project["optional-dependencies"].values() for each in extra),
    ]
    licences = text_of(DOCS / "licences.md").lower()
    assert [each for each in needed if re.match(r"[\w-]+", each)[0].lower() not in licences] == []


def test_the_validations_overview_and_the_readme_have_the_recorded_figures():
    for name, page in overview.pages().items():
        assert text_of(DOCS / name) == page, "run validation/overview.py"
    headlines = text_of(ROOT / "README.md").partition("## How far to trust it")[2].partition("\n## ")[0]
    figures = set(re.findall(r"[\d.]+%", headlines))
    assert figures and figures <= set(re.findall(r"[\d.]+%", text_of(DOCS / "validation.md")))
