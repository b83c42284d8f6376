"""The standard fracture specimens. x runs from the crack's mouth, and adherend 1 is the lower arm."""

from typing import Annotated, Literal, get_args

from pydantic import BeforeValidator

from jointfem.case.bonded import Bonded
from jointfem.case.conditions import Conditions
from jointfem.case.joints import joint_builder
from jointfem.case.materials import Isotropic
from jointfem.case.objects import MaterialName
from jointfem.case.parts import Adherend
from jointfem.case.settings import MeshSettings
from jointfem.case.signature import AlsoFrom, optional
from jointfem.case.table import Length, PositiveLineLoad, Problem, Table


class _Beam(Table):
    """`_length` is that of the two arms, and `_longest_crack` is where the test stops being what it is meant to be."""

    crack_length: Length

    @property
    def _length(self) -> float:
        raise NotImplementedError

    @property
    def _longest_crack(self) -> float:
        return self._length

    def _check(self) -> None:
        if self.crack_length >= self._longest_crack:
            raise Problem("crack_length", self.crack_length, f"must be less than {self._longest_crack:g}")


class DCB(_Beam):
    """Double cantilever beam: opposed forces pull the arms apart.

    Attributes:
        length: Of the arms, from the load line.
        crack_length: From the load line.
        type: The specimen's name in a case file.
    """

    type: Literal["dcb"] = "dcb"
    length: Length

    @property
    def _length(self) -> float:
        return self.length


class _OnSupports(_Beam):
    span: Length

    @property
    def _length(self) -> float:
        return self.span

    @property
    def _longest_crack(self) -> float:
        return self.span / 2


class ENF(_OnSupports):
    """End-notched flexure: three-point bending.

    Attributes:
        span: Between the supports.
        crack_length: From the left support.
        type: The specimen's name in a case file.
    """

    type: Literal["enf"] = "enf"


class MMB(_OnSupports):
    """Mixed-mode bending. The force acts on a lever, which has no weight.

    Attributes:
        span: Between the supports.
        lever: The force's distance from the middle of the span.
        crack_length: From the left support.
        type: The specimen's name in a case file.
    """

    type: Literal["mmb"] = "mmb"
    lever: Length


class CrackedLapShear(_Beam):
    """Cracked lap shear: the force pulls on adherend 1, the strap. Both ends are gripped.

    Attributes:
        overlap: The length of the lap, with its crack.
        free_length: Of the strap, past the free end of the lap.
        crack_length: From the free end of the lap.
        type: The specimen's name in a case file.
    """

    type: Literal["cracked-lap-shear"] = "cracked-lap-shear"
    overlap: Length
    free_length: Length

    @property
    def _length(self) -> float:
        return self.overlap


SpecimenJoint = DCB | ENF | MMB | CrackedLapShear
_CLASSES = {kind.model_fields["type"].default: kind for kind in get_args(SpecimenJoint)}
SPECIMEN_TYPES = tuple(_CLASSES)


class SpecimenAdhesive(Table):
    """The bond between the arms.

    Attributes:
        material, thickness: As in an `Adhesive`.
    """

    material: AlsoFrom[MaterialName, Isotropic]
    thickness: Length


class SpecimenLoad(Conditions):
    """What acts on a specimen.

    Attributes:
        force: The test machine's, per unit width.
        temperature_change, cure_temperature, service_temperature, sequence, environment: As in a `Load`.
    """

    force: PositiveLineLoad | None = None


class Specimen(Bonded):
    """A fracture test. It is frozen, and its attributes are the tables of the case file.

    Attributes:
        joint: Its `type` and `crack_length`, and for "dcb" its `length`; for "enf" its `span`; for "mmb" its `span`
            and `lever`; for "cracked-lap-shear" its `overlap` and `free_length`.
        adherend1, adherend2: The lower and the upper arm.
        adhesive: Its `material` and `thickness`. Without one, the crack runs between the arms' own plies.
        load: The machine's `force` per unit width, and temperatures, `sequence` and `environment` as in a `Load`.
        units, materials, analysis, mesh, report, title, format: As in a `Case`.

    Example:
        >>> arm = {"material": "AS4/PEEK", "thickness": 1.56}
        >>> joint = {"type": "dcb", "length": 102, "crack_length": 32.9}
        >>> dcb = jf.Specimen(units="mm-N-MPa", joint=joint, adherend1=arm, adherend2=arm, load={"force": 4})
    """

    joint: AlsoFrom[Annotated[SpecimenJoint, BeforeValidator(joint_builder(_CLASSES))], dict]
    adherend1: AlsoFrom[Adherend, dict]
    adherend2: AlsoFrom[Adherend, dict]
    adhesive: AlsoFrom[SpecimenAdhesive | None, dict] = optional()
    load: AlsoFrom[SpecimenLoad, dict] = optional(factory=SpecimenLoad)
    mesh: AlsoFrom[MeshSettings, dict] = optional(factory=MeshSettings)

    @property
    def _adhesive_names(self) -> list[str]:
        return [self.adhesive.material] if self.adhesive else []

    @property
    def _bond_scale(self) -> float:
        """Without an adhesive: the plies beside the crack, or a fifth of an arm."""
        if self.adhesive:
            return self.adhesive.thickness
        lower, upper = self._stacks
        return min(lower[-1].thickness, upper[0].thickness, min(self._thicknesses) / 5)

    def _check(self) -> None:
        for name in self._adhesive_names:
            self._adhesive(name)
        for key, adherend in (("adherend1", self.adherend1), ("adherend2", self.adherend2)):
            for thinning in adherend._given("taper", "steps"):
                raise Problem(f"{key}.{thinning}", None, "a specimen's arms are of even thickness")
        shortest = self._bond_scale
        if not shortest <= self.joint.crack_length <= self.joint._length - shortest:
            reason = f"must leave at least {shortest:g} both cracked and whole"
            raise Problem("joint.crack_length", self.joint.crack_length, reason)
