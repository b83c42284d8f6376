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


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The outcome of an analysis. A theory has no `fields`, and a user's own mesh no `bondline`.

    With `analysis.load_steps`, `history` holds the columns of history.csv and `series` the fields of each step.
    """

    case: Document
    summary: Mapping[str, Any]
    bondline: Bondline | None
    fields: Fields | None = None
    history: Mapping[str, Floats] = field(default_factory=dict)
    series: tuple[Fields, ...] = ()
    _mesh: Mesh | None = None
    _mesh_file: bytes | None = None  # A loaded result's mesh.msh, kept to be saved again.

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

    def plot(
        self,
        field: str = "von_mises",
        *,
        zoom: str | None = None,
        region: str | None = None,
        deformed: float = 0.0,
        edges: bool = False,
        stretch: float | None = None,
        limits: tuple[float, float] | None = None,
        step: int | None = None,
        screenshot: str | Path | None = None,
    ) -> None:
        """Show a field in a PyVista window, or in the cell of a notebook, or save it as the picture `screenshot`.

        `field` is an array of fields.vtu or a component, such as "stress_xy". `zoom` is "all", "bond", "left" or
        "right". `deformed` multiplies the displacements, and `stretch` every y. `limits` are the ends of the colour
        scale, and `step` picks one of `series`.
        """
        from jointfem.output.scene import scene_of
        from jointfem.output.viewer import present

        present(
            scene_of(
                self,
                field,
                zoom=zoom,
                region=region,
                deformed=deformed,
                edges=edges,
                stretch=stretch,
                limits=limits,
                step=step,
            ),
            screenshot,
        )

    def __repr__(self) -> str:
        names = ("title", "method", "units", "peak_shear", "peak_peel", "failure_load", "failure_mode")
        figures = {name: value for name in names if (value := self.summary.get(name)) not in (None, "")}
        shown = (f"{name}={v:.5g}" if isinstance(v, float) else f"{name}={v!r}" for name, v in figures.items())
        return f"<Result {', '.join(shown)}, {len(self.warnings)} warnings>"

    def _repr_html_(self) -> str:
        from jointfem.output.report.page import notebook_html

        return notebook_html(self)
