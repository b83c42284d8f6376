"""A case without a joint: the user's own mesh, with materials, supports and loads on its named groups."""

import os
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, StrictBool

from jointfem.case.conditions import Conditions
from jointfem.case.document import Document
from jointfem.case.materials import Material, Ply
from jointfem.case.objects import MaterialName
from jointfem.case.parts import Angle
from jointfem.case.signature import AlsoFrom, optional
from jointfem.case.table import FOLDER, Distance, FrozenDict, LineLoad, Problem, SignedStress, Table


def _absolute_path(file: Any) -> str:
    """The whole path, so that a changed copy of the case finds the file from any folder."""
    if not isinstance(file, str | os.PathLike):
        raise ValueError("must be a file's name, in quotes")
    return os.path.abspath(FOLDER.get() / os.fspath(file).replace("\\", "/"))


def _pair(value: Any) -> Any:
    if isinstance(value, str) or not hasattr(value, "__len__") or len(value) != 2:
        raise ValueError("must be a list of two: [along x, along y]")
    return value


class MeshFile(Table):
    """A mesh of your own.

    Attributes:
        file: A .msh, .inp or .vtu file, relative to the case file; at most 200 MB, with any files that it includes.
        order: 2 adds a node to the middle of each side that has none, and 1 takes such nodes away.
        max_unknowns: A larger mesh is refused.
    """

    file: Annotated[str, BeforeValidator(_absolute_path)]
    order: Literal[1, 2] = 2
    max_unknowns: int = Field(default=3_000_000, ge=1)


class Group(Table):
    """What is put on one group of the mesh.

    Attributes:
        material: That of its elements: a name, or in Python also an object.
        angle: Of a ply, in degrees from x towards z.
        ux, uy: Displacements of its nodes.
        pressure: On its boundary edges, inwards. It does not follow the deformation.
        force: [x, y]: the total per unit width, spread over its edges or shared among its points.
        crack: Cuts the mesh along a curve inside the body.
    """

    material: AlsoFrom[MaterialName | None, Material] = optional()
    angle: Angle | None = None
    ux: Distance | None = None
    uy: Distance | None = None
    pressure: SignedStress | None = None
    force: Annotated[tuple[LineLoad, LineLoad], BeforeValidator(_pair)] | None = None
    crack: StrictBool | None = None


class MeshCase(Document):
    """One analysis of your own mesh. It is frozen, and its attributes are the tables of the case file.

    Attributes:
        mesh: Its `file`, and optionally `order` and `max_unknowns`.
        groups: For each named group of the mesh, any of: `material`, a ply's `angle`, the displacements `ux` and
            `uy`, a `pressure`, and a total `force` [x, y] per unit width; or `crack = true` on a curve.
        load: `temperature_change`, or `cure_temperature` and `service_temperature`; `sequence`; `environment`.
        units, materials, analysis, report, title, format: As in a `Case`.

    Example:
        >>> groups = {"all": {"material": "7075-T6"}, "xmin": {"ux": 0, "uy": 0}, "xmax": {"force": [100, 0]}}
        >>> plate = jf.MeshCase(units="mm-N-MPa", mesh={"file": "plate.msh"}, groups=groups)
    """

    mesh: AlsoFrom[MeshFile, dict]
    groups: AlsoFrom[Annotated[dict[str, Group], AfterValidator(FrozenDict)], dict] = optional(factory=FrozenDict)
    load: AlsoFrom[Conditions, dict] = optional(factory=Conditions)

    def _check(self) -> None:
        for name, group in self.groups.items():
            key = f"groups.{name}"
            material = None if group.material is None else self._material(group.material, f"{key}.material")
            if group.angle is not None and not isinstance(material, Ply):
                raise Problem(f"{key}.angle", group.angle, "needs a ply material on the same group")
            for axis, force in zip("xy", group.force or (), strict=False):
                if force and getattr(group, f"u{axis}") is not None:
                    reason = f"would go straight into the support, as u{axis} is given too"
                    raise Problem(f"{key}.force", list(group.force or ()), reason)
