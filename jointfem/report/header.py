"""What identifies a report, and the verdict of a single analysis."""

from collections.abc import Iterator, Mapping
from datetime import date
from importlib.metadata import version
from typing import Any

from jointfem.analysis.solution import Solution
from jointfem.case import Case, Document
from jointfem.case.settings import ReportHeader
from jointfem.margins import rounded_down
from jointfem.plots.words import METHOD_NAMES, in_words, key_words
from jointfem.report.margins import load_text

_MOST_CHANGES = 6


def _changed(before: Any, after: Any, key: str = "") -> Iterator[str]:
    if not (isinstance(before, Mapping) and isinstance(after, Mapping)) or key == "materials":
        yield from [key] * (before != after)
        return
    for name in {**before, **after}:
        yield from _changed(before.get(name), after.get(name), f"{key}.{name}".lstrip("."))


def _case_file(case: Document, at_failure: bool) -> str:
    """A search for the failure load has itself changed the load."""
    if not case._origin.case_file:
        return "None; the case is at the end of this report"
    keys = _changed(case._origin.data, case.to_dict())
    changes = [key_words(key, inner=True) for key in keys if not (at_failure and key.startswith("load."))]
    listed = ", ".join(changes[:_MOST_CHANGES]) + " and more" * bool(changes[_MOST_CHANGES:])
    return case._origin.case_file + (f"; changed since: {listed}" if changes else "")


def fields(case: Document, method: str, at_failure: bool) -> list[tuple[str, str]]:
    header = case.report or ReportHeader()
    own = {"Project": header.project, "Part": header.part, "Report no.": header.number, "Revision": header.revision}
    rows = {name: text or "" for name, text in own.items()} | {"Date": header.date or date.today().isoformat()}
    rows |= {"Program": f"jointfem {version('jointfem')}", "Method": METHOD_NAMES[method], "Units": case.units}
    rows["Case file"] = _case_file(case, at_failure)
    return [*rows.items(), *[("Load cases", case._origin.load_table)] * bool(case._origin.load_table)]


def signatures(case: Document) -> list[tuple[str, str]]:
    header = case.report or ReportHeader()
    names = {"Prepared by": header.prepared_by, "Checked by": header.checked_by, "Approved by": header.approved_by}
    return [(role, name or "") for role, name in names.items()]


def footer(case: Document) -> str:
    """For every printed page, as a CSS string: each character is escaped."""
    header = case.report or ReportHeader()
    parts = header.number, header.revision and f"revision {header.revision}", case.title[:70]
    return "".join(f"\\{ord(letter):06x}" for letter in ", ".join(filter(None, parts)))


def verdict(result: Solution) -> tuple[str, str]:
    """One word or two, and a sentence."""
    summary, case = result.summary, result.case
    if "failure_load" in summary:
        key = summary.get("searched_load", "tension")
        load = load_text(case, key, summary.get("usable_load", summary["failure_load"]))
        fails = f"It fails at {load}, by {in_words(summary.get('usable_mode', summary['failure_mode']))}."
        if (reserve := summary.get("reserve_factor")) is None:
            return "NO MARGIN", f"{fails} There is no one applied force to set against that."
        margin = f"The margin on {load_text(case, key, summary['applied_load'])} is {rounded_down(reserve - 1, '+')}."
        return "PASS" if reserve >= 1 else "FAIL", f"{margin} {fails}"
    indices = {f"the crack at x = {tip['x']:.4g}": tip["index"] for tip in summary.get("cracks", ()) if "index" in tip}
    if isinstance(case, Case):
        margins = summary.get("margins", {}).items()
        indices |= {in_words(mode): worst["index"] for mode, worst in margins if case.failure._is_ultimate(mode)}
    highest = max(indices, key=indices.__getitem__, default=None)
    if highest and indices[highest] > 1:
        return "FAIL", f"An allowable is exceeded: {highest} has an index of {indices[highest]:.3g}."
    found = f" The highest failure index is {indices[highest]:.3g}, for {highest}." if highest else ""
    advice = " A margin on the load needs jointfem check." if isinstance(case, Case) else ""
    return "STRESSES ONLY", f"This analysis gives the stresses at one load.{found}{advice}"
