"""The contents of summary.json."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from jointfem.arrays import Floats
from jointfem.bondline import Bondline
from jointfem.case import Case, Document
from jointfem.fields import Fields
from jointfem.meshing.mesh import Mesh

FORMAT = 1
FINITE_ELEMENT, COHESIVE = "finite-element", "cohesive"
_PEAKS = ("peak_shear", "peak_shear_x", "peak_peel", "peak_peel_x")


def make_summary(
    case: Document, method: str, bondline: Bondline | None, warnings: Iterable[str], **figures: Any
) -> dict[str, Any]:
    """`method` is "finite-element", "cohesive" or a theory's name. `figures` are added, and must suit JSON."""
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


def datasheet_figures(case: Case, tension: float, in_plane_shear: float) -> dict[str, float]:
    """The load over the bonded area, as a lap-shear test reports it; and with a width, the whole tension."""
    joint, figures = case.joint, {}
    if not (joint.is_doubler or case.fasteners):  # A doubler's bond carries no net shear, and a hybrid's only some.
        figures["mean_shear_stress"] = math.hypot(tension, in_plane_shear) / (joint.sides * case._bond_length)
    if joint.width:
        figures["total_tension"] = tension * joint.width
    return figures


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """All that an analysis found, as plain data. `Result` adds saving and plotting."""

    case: Document
    summary: Mapping[str, Any]
    bondline: Bondline | None
    fields: Fields | None = None
    history: Mapping[str, Floats] = field(default_factory=dict)
    series: tuple[Fields, ...] = ()
    _mesh: Mesh | bytes | None = None  # A loaded result keeps the bytes of its mesh.msh, to save them again.

    @property
    def warnings(self) -> list[str]:
        """Each reason to doubt the answer."""
        return list(self.summary["warnings"])
