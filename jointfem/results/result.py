"""What an analysis returns. Its methods import `output` late, as that lies further along the data flow."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from jointfem.arrays import Floats
    from jointfem.bondline import Bondline
    from jointfem.case.document import Document
    from jointfem.meshing.mesh import Mesh
    from jointfem.results.fields import Fields


@dataclass(frozen=True, eq=False)
class Result:
    """The outcome of an analysis. A theory has no `fields`, and a user's own mesh no `bondline`.

    With `analysis.load_steps`, `history` holds the columns of history.csv and `series` the fields of each step.
    """

    case: Document = field(repr=False)
    summary: Mapping[str, Any]
    bondline: Bondline | None = field(repr=False)
    fields: Fields | None = field(default=None, repr=False)
    history: Mapping[str, Floats] = field(default_factory=dict, repr=False)
    series: tuple[Fields, ...] = field(default=(), repr=False)
    _mesh: Mesh | None = field(default=None, repr=False)

    @property
    def warnings(self) -> list[str]:
        return list(self.summary["warnings"])

    @property
    def extension(self) -> float | None:
        return self.summary["extension"]

    def save(self, folder: str | Path, *, report: bool = True) -> None:
        """Write the result's files into `folder`: all of them, or none."""
        from jointfem.output.saving import save_result

        save_result(self, Path(folder), report=report)
