"""The contents of summary.json."""

from collections.abc import Iterable
from typing import Any

from jointfem.bondline import Bondline
from jointfem.case.document import Document

FORMAT = 1
FINITE_ELEMENT = "finite-element"
_PEAKS = ("peak_shear", "peak_shear_x", "peak_peel", "peak_peel_x")


def make_summary(
    case: Document, method: str, bondline: Bondline | None, warnings: Iterable[str], **figures: Any
) -> dict[str, Any]:
    """`method` is "finite-element" or a theory's name. `figures` are added, and must suit JSON."""
    return {
        "format": FORMAT,
        "title": case.title,
        "units": case.units,
        "method": method,
        "converged": True,
        "iterations": 0,
        "dofs": 0,
        "extension": None,
        **{name: getattr(bondline, name, None) for name in _PEAKS},
        **figures,
        "warnings": list(dict.fromkeys(warnings)),
    }
