"""The report as a page, and its short forms for a notebook. The words and the layout are in templates/."""

from collections.abc import Callable, Sequence
from functools import partial

from jinja2 import Environment, PackageLoader, StrictUndefined

from jointfem.analysis.solution import FINITE_ELEMENT, Solution
from jointfem.analysis.theory import run_every_theory
from jointfem.case import Case
from jointfem.case.scaling import case_of
from jointfem.case.writing import case_text
from jointfem.failure.basis import rests_on
from jointfem.margins import Envelope, Row, SizingRecord, rounded_down
from jointfem.plots.chart_file import NOT_XML
from jointfem.plots.field_views import is_upper_half
from jointfem.plots.words import METHOD_NAMES, capitalised, in_words, key_words
from jointfem.report import charts, fasteners, header, headlines, inputs, margins, materials, pictures, sketch
from jointfem.report.digest import Digest


def _with_theories(result: Solution) -> tuple[dict[str, Solution], dict[str, str]]:
    """By method: the result, then for finite elements each theory's; and why any applicable theory gave none."""
    solved = {result.summary["method"]: result}
    failed = {}
    if result.summary["method"] == FINITE_ELEMENT and isinstance(result.case, Case):
        for method, found in run_every_theory(result.case, result.summary["tension"], only_applicable=True).items():
            if isinstance(found, str):
                failed[method] = found
            else:
                solved[method] = found
    return solved, failed


def _attempt(section: Callable[[], str]) -> tuple[str, str]:
    """A section's content, or else its fault: the results are saved with the report, and must outlive a fault in it."""
    try:
        return section(), ""
    except Exception as error:
        return "", repr(error)


_LOADER = PackageLoader("jointfem.report")
_TEMPLATES = Environment(loader=_LOADER, autoescape=True, undefined=StrictUndefined, trim_blocks=True)
_TEMPLATES.globals.update(charts=charts, headlines=headlines, inputs=inputs, pictures=pictures, sketch=sketch)
_TEMPLATES.globals.update(header=header, margins=margins, materials=materials, case_text=case_text, rests_on=rests_on)
_TEMPLATES.globals.update(attempt=_attempt, with_theories=_with_theories, is_upper_half=is_upper_half, partial=partial)
_TEMPLATES.globals.update(fasteners=fasteners, method_names=METHOD_NAMES, in_words=in_words, key_words=key_words)
_TEMPLATES.globals.update(case_of=case_of)
_TEMPLATES.filters.update(
    number=headlines.number, in_words=in_words, capitalised=capitalised, rounded_down=rounded_down
)


def report_html(result: Solution) -> str:
    page = _TEMPLATES.get_template("report.html")
    return NOT_XML.sub(" ", page.render(result=result, case=result.case, method=result.summary["method"]))


def margins_html(
    case: Case,
    method: str,
    rows: Sequence[Row],
    warnings: Sequence[str],
    envelope: Envelope | None,
    sizing: SizingRecord | None,
) -> str:
    """The `rows` have the governing load case first."""
    page = _TEMPLATES.get_template("margins.html")
    contents = {"rows": rows, "warnings": warnings, "envelope": envelope, "sizing": sizing}
    return NOT_XML.sub(" ", page.render(case=case, method=method, **contents))


def notebook_html(result: Solution) -> str:
    """Nothing is solved for it, so the theories are left out."""
    return NOT_XML.sub(" ", _TEMPLATES.get_template("notebook.html").render(result=result))


def digest_html(digest: Digest, chart: str) -> str:
    """`chart` is a PNG in base 64, or empty."""
    return NOT_XML.sub(" ", _TEMPLATES.get_template("digest.html").render(digest=digest, chart=chart))
