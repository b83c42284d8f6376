"""What `check` and `size` return, and their files."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from jointfem.analysis.solution import FORMAT
from jointfem.case import Case
from jointfem.errors import InputError
from jointfem.files import staged, write_json, write_rows
from jointfem.frames import chosen_frame
from jointfem.margins import FAILS, NO_ANSWER, PASSES, Envelope, Row, SizingRecord
from jointfem.plots.margins import draw_envelope, draw_sizing
from jointfem.plots.panels import GivenAxes, Target, panels
from jointfem.report import margins as wording
from jointfem.report.digest import Digest
from jointfem.results.display import Displayed
from jointfem.results.folder import earlier_files

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

SIZED = "sized.toml"
TABLES = ("margins.csv", "envelope.csv", "sizing.csv", "hand-rules.csv")
_OF_A_CHECK = ("margins.csv", "envelope.csv", "envelope.png", "report.html")
_OF_A_SIZING = ("sizing.csv", "sizing.png", "hand-rules.csv")
_SHOWN_ROWS = 25


def _plot(target: Target, title: str, draw: Callable[[Any], None]) -> Axes:
    with panels(target, (9, 5.5)) as chart:
        draw(chart.axes[0])
        chart.legend("lower center", ncols=3)
        chart.title(title)
    return chart.axes[0]


def _finite(value: Any) -> Any:
    """JSON has no infinity, which is the reserve factor without a load."""
    if isinstance(value, dict):
        return {key: _finite(part) for key, part in value.items()}
    if isinstance(value, list):
        return list(map(_finite, value))
    return None if isinstance(value, float) and math.isinf(value) else value


def _write_summary(folder: Path, command: str, case: Case, method: str, figures: dict[str, Any]) -> None:
    head = {"format": FORMAT, "command": command, "title": case.title, "units": case.units, "method": method}
    files = sorted(file.name for file in folder.iterdir())
    write_json(folder / "summary.json", _finite(head | figures) | {"files": files, "case": case.to_dict()})


def _write_sizing(folder: Path, case: Case, record: SizingRecord) -> dict[str, Any]:
    """Returns its figures for the summary."""
    write_rows(folder / "sizing.csv", record.rows)
    write_rows(folder / "hand-rules.csv", record.hand_rules)
    if record.rows:
        _plot(Target(folder / "sizing.png"), case.title, lambda axes: draw_sizing(axes, case, record))
    figures: dict[str, Any] = {
        "sized": record.sized or None,
        "finding": record.finding,
        "theory_value": record.theory_value,
    }
    figures |= {} if record.mass is None else {"mass": record.mass}
    return figures | {"remedies": record.remedies, "hand_rules": record.hand_rules}


def save_failed_sizing(folder: Path, case: Case, method: str, record: SizingRecord, warnings: list[str]) -> None:
    """An earlier answer in the folder must not pass for this one's."""
    with staged(folder, [*earlier_files(folder), *_OF_A_CHECK, *_OF_A_SIZING, SIZED]) as scratch:
        figures = _write_sizing(scratch, case, record)
        _write_summary(scratch, "size", case, method, {"passes": False, **figures, "warnings": warnings})


@dataclass(frozen=True, eq=False)
class Margins(Displayed):
    """The margin of safety in each load case. Iterating gives the rows.

    Attributes:
        case: The joint, with the load cases that were judged.
        method: By which the failure loads were found.
        rows: Those of margins.csv: failures first, the worst at the top; then any without an answer; then the rest.
        warnings: Each reason to doubt a margin, with the load cases that have it.
        searches: How many searches for a failure load were needed.
        reused: How many of them were taken from the record of an earlier call.

    Example:
        >>> margins = jf.check(case, [{"tension": 400}, {"tension": 4000}], method="hart-smith")
        >>> [row["verdict"] for row in margins], margins.searches
        (['FAIL', 'pass'], 1)
    """

    case: Case = field(repr=False)
    method: str
    rows: list[Row] = field(repr=False)
    warnings: list[str]
    searches: int
    reused: int
    _envelope: Envelope | None = field(default=None, repr=False)

    @property
    def passes(self) -> bool:
        """Whether every load case has an answer, and a reserve factor of at least 1."""
        return all(row["verdict"] == PASSES for row in self.rows)

    @property
    def governing(self) -> Row:
        """The first row."""
        return dict(self.rows[0])

    @property
    def envelope(self) -> list[Row]:
        """The rows of envelope.csv; none unless an envelope was asked for."""
        return list(self._envelope.rows) if self._envelope else []

    def __len__(self) -> int:
        return len(self.rows)

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    def to_dataframe(self, table: str = "rows") -> DataFrame:
        """A table, for pandas.

        Args:
            table: "rows" or "envelope".
        """
        return chosen_frame(table, {"rows": lambda: self.rows, "envelope": lambda: self.envelope})

    def plot(self, path: str | Path | None = None, *, ax: GivenAxes = None) -> Axes:
        """Draw the load cases on their failure envelope.

        Args:
            path: A .png, .svg or .pdf file to save.
            ax: Matplotlib axes to draw on. With neither, a new figure is made.
        """
        if not (envelope := self._envelope):
            raise InputError(
                'the load cases vary in one load only; give check two, as envelope="tension,in_plane_shear"'
            )
        return _plot(
            Target(path, ax), self.case.title, lambda axes: draw_envelope(axes, self.case, self.rows, envelope)
        )

    def save(self, folder: str | Path, *, report: bool = True) -> None:
        """Write margins.csv, summary.json, any envelope and report.html: all of them, or none."""
        self._save(Path(folder), report, None)

    def _save(self, folder: Path, report: bool, sizing: SizingRecord | None) -> None:
        counts, first = Counter(row["verdict"] for row in self.rows), self.rows[0]
        figures = {"passes": self.passes, "governing": first["name"]}
        figures |= {key: first[key] for key in ("reserve_factor", "margin", "failure_load", "failure_mode")}
        figures |= {"load_cases": len(self), "failures": counts[FAILS], "unanswered": counts[NO_ANSWER]}
        with staged(folder, [*earlier_files(folder), *_OF_A_CHECK, *(_OF_A_SIZING if sizing else ())]) as scratch:
            write_rows(scratch / "margins.csv", self.rows)
            write_rows(scratch / "envelope.csv", self.envelope)
            if self._envelope:
                self.plot(scratch / "envelope.png")
            if sizing:
                figures |= _write_sizing(scratch, self.case, sizing)
                (scratch / SIZED).write_text(self.case.to_toml(), encoding="utf-8")
            if report:
                from jointfem.report.page import margins_html

                page = margins_html(self.case, self.method, self.rows, self.warnings, self._envelope, sizing)
                (scratch / "report.html").write_text(page, encoding="utf-8", errors="replace")
            figures |= {"searches": self.searches, "warnings": self.warnings}
            _write_summary(scratch, "size" if sizing else "check", self.case, self.method, figures)

    def _digest(self) -> Digest:
        reused = f", {self.reused:,} of them from an earlier run" if self.reused else ""
        figures = [("Verdict", ": ".join(wording.verdict(self.rows))), ("Method", self.method)]
        figures += wording.beside_the_margins(self.case, self.method, self.rows)
        figures.append(("Searches", f"{self.searches:,}{reused}"))
        notes = [f"These are the worst {_SHOWN_ROWS} of {len(self):,} load cases."] * (len(self) > _SHOWN_ROWS)
        table = wording.margin_table(self.case, self.rows[:_SHOWN_ROWS])
        return Digest(self.case.title, figures, [table], notes, self.warnings)


@dataclass(frozen=True, eq=False, repr=False)
class Sizing(Displayed):
    """A sized joint, and how it was found.

    Attributes:
        margins: Those of the sized joint.

    Example:
        >>> found = jf.size(case, "joint.overlap", "5:100:0.5", method="hart-smith")
        >>> found.sized, found.case.joint.overlap
        ({'joint.overlap': 10.0}, 10.0)
    """

    margins: Margins
    _record: SizingRecord

    @property
    def case(self) -> Case:
        """The sized joint."""
        return self.margins.case

    @property
    def sized(self) -> dict[str, Any]:
        """The value of each key."""
        return dict(self._record.sized)

    @property
    def finding(self) -> str:
        """What sets the size."""
        return self._record.finding

    @property
    def rows(self) -> list[Row]:
        """Those of sizing.csv: each value tried, by the method and by the theory that it started from.

        For the lightest bolted joint, the best of each number of rows and diameter, with its `mass`.
        """
        return list(self._record.rows)

    @property
    def hand_rules(self) -> list[Row]:
        """The rows of hand-rules.csv."""
        return list(self._record.hand_rules)

    @property
    def warnings(self) -> list[str]:
        """Each reason to doubt the size or its margins."""
        return self.margins.warnings

    def to_dataframe(self, table: str = "rows") -> DataFrame:
        """A table, for pandas.

        Args:
            table: "rows" or "hand_rules".
        """
        return chosen_frame(table, {"rows": lambda: self.rows, "hand_rules": lambda: self.hand_rules})

    def plot(self, path: str | Path | None = None, *, ax: GivenAxes = None) -> Axes:
        """Draw the reserve factor or the mass against the size.

        Args:
            path: A .png, .svg or .pdf file to save.
            ax: Matplotlib axes to draw on. With neither, a new figure is made.
        """
        return _plot(Target(path, ax), self.case.title, lambda axes: draw_sizing(axes, self.case, self._record))

    def save(self, folder: str | Path, *, report: bool = True) -> None:
        """Write sized.toml, sizing.csv and hand-rules.csv, beside the files of the margins."""
        self.margins._save(Path(folder), report, self._record)

    def __repr__(self) -> str:
        return f"<Sizing {self.sized}, {len(self.warnings)} warnings>"

    def _digest(self) -> Digest:
        case, record, checked = self.case, self._record, self.margins._digest()
        figures = [*wording.size_table(case, record), ("Finding", record.finding), *checked.figures]
        tables = [*checked.tables, *[wording.rule_table(record)] * bool(record.hand_rules)]
        return Digest(case.title, figures, tables, [*checked.notes, *wording.rule_notes(case, record)], self.warnings)
