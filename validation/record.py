"""What is kept of a validation file's run: its page in docs/validation/, and its figures in results/."""

import json
from dataclasses import dataclass

from harness import HERE, Section

DOCS = HERE.parent / "docs"
RESULTS = HERE / "results"


def page_name(name):
    return f"{name.replace('_', '-')}.md"


@dataclass(frozen=True)
class Record:
    """Each of the `checks` is its name, the value obtained, its difference or None for a bound, and its verdict."""

    name: str
    title: str
    kind: str
    checks: list
    scores: dict
    loads: list

    @property
    def page(self):
        return page_name(self.name)

    @property
    def passed(self):
        return sum(has_passed for *_, has_passed in self.checks)

    def largest(self, *words):
        """The largest difference among the checks that have one of these words in their names."""
        named = (check for check in self.checks if any(word in check[0] for word in words))
        return max(abs(obtained if difference is None else difference) for _, obtained, difference, _ in named)


def _short(number):
    return float(f"{number:.6g}")


def keep(name: str, section: Section) -> None:
    pointer = f"\nWritten by `python validation/run.py {name}`. See the [overview](../validation.md) for the rest.\n"
    (DOCS / "validation" / page_name(name)).write_text(section.markdown() + pointer, encoding="utf-8")
    checks = [[c.name, _short(c.obtained), None if c.bound else _short(c.difference), c.passed] for c in section.checks]
    parts = {
        "title": section.title,
        "kind": section.kind,
        "scores": {key: _short(score) for key, score in section.scores.items()},
        "loads": [list(map(_short, pair)) for pair in section.loads],
        "checks": checks,
    }
    text = json.dumps(parts, ensure_ascii=False).replace(', ["', ',\n["')  # A line for each check.
    (RESULTS / f"{name}.json").write_text(text + "\n", encoding="utf-8")


def records():
    files = sorted(RESULTS.glob("*.json"))
    return {file.stem: Record(file.stem, **json.loads(file.read_text(encoding="utf-8"))) for file in files}
