"""Run the validation suite and rewrite its pages: python validation/run.py [NAME ...]

With names, only those files run, and the other pages are kept. Exits with 1 if a check fails.
"""

import importlib
import sys
import warnings

from harness import HERE
from overview import write_overview
from record import DOCS, keep

import jointfem as jf


def names() -> list[str]:
    return sorted(path.stem for path in HERE.glob("*.py") if "\ndef validate(" in path.read_text(encoding="utf-8"))


def main(chosen: list[str]) -> int:
    if unknown := set(chosen) - set(names()):
        sys.exit(f"no validation file is called {', '.join(unknown)}. There are: {', '.join(names())}")
    warnings.simplefilter("ignore", jf.JointWarning)
    failures = 0
    for name in chosen or names():
        section = importlib.import_module(name).validate(DOCS / "figures")
        keep(name, section)
        failures += len(section.failed)
        print(f"{name}: {len(section.checks) - len(section.failed)} of {len(section.checks)} checks pass", flush=True)
        for check in section.failed:
            print(check.row())
    write_overview()
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
