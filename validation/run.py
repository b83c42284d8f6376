"""Run the validation suite and rewrite docs/validation.md: python validation/run.py [NAME ...]

With names, only those files run, and the page keeps its other sections. Exits with 1 if a check fails.
"""

import importlib
import re
import sys
import warnings
from typing import get_args

from harness import HERE, Kind

import jointfem as jf

PAGE = HERE.parent / "docs" / "validation.md"
HEADINGS = [
    "Theories against their printed numbers",
    "Finite elements against outside numbers",
    "Finite elements against the theories",
    "Robustness and statistics",
]
INTRODUCTION = """# Validation

`python validation/run.py` runs every check, rewrites this page, and fails if a check fails. Each file in `validation/`
also runs alone. The whole suite takes about an hour on two cores. Tables from the reports were transcribed from OCR
by a model and checked by recomputation where possible.
"""


def names() -> list[str]:
    return sorted(path.stem for path in HERE.glob("*.py") if "\ndef validate(" in path.read_text(encoding="utf-8"))


def main(chosen: list[str]) -> int:
    if unknown := set(chosen) - set(names()):
        sys.exit(f"no validation file is called {', '.join(unknown)}. There are: {', '.join(names())}")
    warnings.simplefilter("ignore", jf.JointWarning)
    figures = PAGE.parent / "figures"
    figures.mkdir(exist_ok=True)
    fresh, failures = {}, 0
    for name in chosen or names():
        section = importlib.import_module(name).validate(figures)
        fresh[name] = (section.kind, section.markdown())
        failures += len(section.failed)
        print(f"{name}: {len(section.checks) - len(section.failed)} of {len(section.checks)} checks pass", flush=True)
        for check in section.failed:
            print(check.row())
    old = PAGE.read_text(encoding="utf-8") if PAGE.exists() else ""
    kept = re.findall(r"<!-- (\w+): ([^>]+) -->\n(.*?)<!-- end -->", old, flags=re.DOTALL)
    write_page({name: (kind, text) for name, kind, text in kept if name in names()} | fresh)
    return 1 if failures else 0


def write_page(sections: dict[str, tuple[str, str]]) -> None:
    contents, body = ["| Section | File | Checks passed |", "|---|---|---|"], []
    for kind, heading in zip(get_args(Kind), HEADINGS, strict=True):
        body.append(f"## {heading}\n")
        for name, (its_kind, text) in sorted(sections.items()):
            if its_kind == kind:
                title, passed = text.splitlines()[0].removeprefix("### "), text.count("| pass |")
                anchor = re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-")
                contents.append(
                    f"| [{title}](#{anchor}) | `{name}.py` | {passed} of {passed + text.count('| FAIL |')} |"
                )
                body.append(f"<!-- {name}: {kind} -->\n{text}<!-- end -->\n")
    PAGE.write_text("\n".join([INTRODUCTION, *contents, "", *body]), encoding="utf-8")


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
