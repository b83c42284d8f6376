"""The quick files of the validation suite."""

import importlib

import calculix
import pytest
import run
from harness import HERE

QUICK = [name for name in run.names() if "\nQUICK = True" in (HERE / f"{name}.py").read_text(encoding="utf-8")]


@pytest.mark.parametrize("name", QUICK)
def test_every_check_passes(name):
    if "calculix" in name and not calculix.INSTALLED:
        pytest.skip("CalculiX is not installed")
    section = importlib.import_module(name).validate(None)
    assert section.checks
    assert [check.row() for check in section.failed] == []
