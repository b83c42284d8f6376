"""What a validation file returns, and how one runs alone.

Each file beside this one that defines `validate(figures)` has a page in docs/validation/. `figures` is the
folder for its plots, or None when none are wanted. A file that sets `QUICK = True` also runs under pytest.
"""

import sys
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

import numpy as np

HERE = Path(__file__).parent
Kind = Literal["tests", "elements against outside numbers", "elements against theory", "theory against print", "other"]


@dataclass(frozen=True)
class Check:
    """Passes when |obtained - expected| <= tolerance * scale; `scale` defaults to |expected|.

    With `bound`, `expected` is a limit that `obtained` must keep to, and there is no tolerance.
    """

    name: str
    expected: float
    obtained: float
    tolerance: float = 0.0
    scale: float | None = None
    bound: Literal["at most", "at least"] | None = None

    @property
    def difference(self) -> float:
        return (self.obtained - self.expected) / (self.scale or abs(self.expected) or 1.0)

    @property
    def passed(self) -> bool:
        if self.bound:
            return bool(self.difference <= 0 if self.bound == "at most" else self.difference >= 0)
        return bool(abs(self.difference) <= self.tolerance)

    def row(self) -> str:
        expected = f"{self.bound or ''} {self.expected:.6g}".strip()
        margin = " | " if self.bound else f"{self.difference:+.3%} | {100 * self.tolerance:.3g}%"
        return f"| {self.name} | {expected} | {self.obtained:.6g} | {margin} | {'pass' if self.passed else 'FAIL'} |"


def worst(name: str, expected, obtained, tolerance: float, scale: float | None = None) -> Check:
    """The check, among many of one kind, that is furthest off."""
    checks = [Check(name, float(a), float(b), tolerance, scale) for a, b in zip(expected, obtained, strict=True)]
    return max(checks, key=lambda check: np.nan_to_num(abs(check.difference), nan=np.inf))


def markdown_table(header, rows) -> str:
    return "\n".join(f"| {' | '.join(map(str, row))} |" for row in [header, ["---"] * len(header), *rows])


@dataclass(frozen=True)
class Section:
    """`text` is Markdown; `figures` maps file names in the figures folder to captions.

    The opening page of the validation quotes the `scores`, and plots the `loads`: pairs of a measured and a predicted
    failure load, in N/mm.
    """

    title: str
    kind: Kind
    source: str
    checks: list[Check]
    text: str = ""
    figures: dict[str, str] = field(default_factory=dict)
    scores: dict[str, float] = field(default_factory=dict)
    loads: list[tuple[float, float]] = field(default_factory=list)

    @property
    def failed(self) -> list[Check]:
        return [check for check in self.checks if not check.passed]

    def markdown(self) -> str:
        head = ["| Check | Expected | Obtained | Difference | Tolerance | Result |", "|---|---|---|---|---|---|"]
        table = "\n".join(head + [check.row() for check in self.checks])
        pictures = [f"![{caption}](../figures/{name})" for name, caption in self.figures.items()]
        parts = [
            f"# {self.title}",
            f"Source: {self.source.rstrip('.')}.",
            self.text.strip(),
            *pictures,
            "## Checks",
            table,
        ]
        return "\n\n".join(filter(None, parts)) + "\n"


def run_alone(validate: Callable[[Path | None], Section]) -> None:
    warnings.simplefilter("ignore", UserWarning)
    section = validate(None)
    print(section.markdown())
    sys.exit(1 if section.failed else 0)
