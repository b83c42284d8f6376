"""A wheel, installed outside the checkout, runs the first guide. scripts/test-install also tries a git URL."""

import os
import subprocess
import sys
from pathlib import Path

from examples_of_pages import in_a_shell, run_examples

ROOT = Path(__file__).parent.parent


def in_a_new_python(text):
    Path("example.py").write_text(text, encoding="utf-8")
    return in_a_shell("python example.py")


def run_first_guide(installed_in):
    """With the `jointfem` and the `python` that are on the path."""
    assert in_a_new_python("import jointfem; print(jointfem.__file__)").startswith(str(installed_in))
    run_examples(ROOT / "docs" / "first-analysis.md", in_a_shell, in_a_new_python)


def test_a_wheel_runs_the_first_guide(tmp_path, monkeypatch):
    pip, site, work = [sys.executable, "-m", "pip", "--quiet"], tmp_path / "site", tmp_path / "work"
    subprocess.run([*pip, "wheel", "--no-deps", "--no-build-isolation", "-w", tmp_path, ROOT], check=True)
    subprocess.run([*pip, "install", "--no-deps", "--no-index", "--target", site, *tmp_path.glob("*.whl")], check=True)
    work.mkdir()
    monkeypatch.chdir(work)
    monkeypatch.setenv("PYTHONPATH", str(site))
    monkeypatch.setenv(
        "PATH", os.pathsep.join([str(site / "bin"), str(Path(sys.executable).parent), os.environ["PATH"]])
    )
    run_first_guide(site)


if __name__ == "__main__":
    run_first_guide(sys.prefix)
