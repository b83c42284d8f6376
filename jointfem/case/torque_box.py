"""A web that two bonded angles tie to a skin, under shear flows along the spar (NASA CR-112238, section 5)."""

from jointfem.case.case import Case
from jointfem.case.conditions import Conditions
from jointfem.case.document import Document
from jointfem.case.materials import Isotropic
from jointfem.case.objects import MaterialName
from jointfem.case.parts import BondedLayer, Layer, stack_of
from jointfem.case.remarks import editable
from jointfem.case.settings import FailureSettings, SizingSettings
from jointfem.case.signature import AlsoFrom, optional
from jointfem.case.table import Length, LineLoad, Problem, Table

BONDS = {"left_flange": "left_skin", "left_leg": "web", "right_leg": "web", "right_flange": "right_skin"}
"""Each part of an angle, and what it is bonded to: the source's bonds 1-2, 3-4, 4-5 and 6-7."""
_DEFAULTS = {"right_skin": "left_skin", "left_leg": "left_flange", "right_flange": "left_flange"}


class Flows(Conditions):
    """The shear flows on a torque box. It takes no temperature and no sequence.

    Attributes:
        left_flow, right_flow: S1 and S7, in the skin. The web takes S4 = S1 - S7.
        temperature_change, cure_temperature, service_temperature, sequence, environment: As in a `Load`.
    """

    left_flow: LineLoad = 0.0
    right_flow: LineLoad = 0.0

    def _check(self) -> None:
        super()._check()
        if not (self.left_flow or self.right_flow):
            raise Problem("left_flow", None, "is missing; give left_flow, right_flow or both")
        if self.temperature_change or self.sequence:
            key = "sequence" if self.sequence else "temperature_change"
            raise Problem(key, None, "has no place in this network, which takes one set of shear flows")


class Film(Table):
    """The adhesive of a torque box, which needs an allowable `shear_strain`.

    Attributes:
        material, thickness: As in an `Adhesive`.
    """

    material: AlsoFrom[MaterialName, Isotropic]
    thickness: Length


class TorqueBoxCase(Document):
    """A web that two bonded angles tie to a skin. What is left out on the right is as on the left.

    Attributes:
        left_skin, right_skin, web: The sheets.
        left_flange, right_flange: The part of each angle that is bonded to the skin.
        left_leg, right_leg: The part that is bonded to the web; by default like its flange.
        adhesive: That of all four bonds.
        load: The shear flows.
        units, materials, failure, sizing, analysis, report, title, format: As in a `Case`.
    """

    left_skin: AlsoFrom[Layer, dict]
    right_skin: AlsoFrom[Layer | None, dict] = optional()
    web: AlsoFrom[Layer, dict]
    left_flange: AlsoFrom[BondedLayer, dict]
    left_leg: AlsoFrom[BondedLayer | None, dict] = optional()
    right_flange: AlsoFrom[BondedLayer | None, dict] = optional()
    right_leg: AlsoFrom[BondedLayer | None, dict] = optional()
    adhesive: AlsoFrom[Film, dict]
    load: AlsoFrom[Flows, dict]
    failure: AlsoFrom[FailureSettings | None, dict] = optional()
    sizing: AlsoFrom[SizingSettings | None, dict] = optional()

    def _member(self, name: str) -> Layer:
        default = _DEFAULTS.get(name) or ("right_flange" if self.right_flange else "left_leg")
        return getattr(self, name) or self._member(default)

    def _check(self) -> None:
        for name in self._given(*BONDS, *BONDS.values()):
            stack_of(self, [(name, self._member(name))])
        adhesive = self._material(self.adhesive.material, "adhesive.material")
        if not (isinstance(adhesive, Isotropic) and adhesive.allowables.shear_strain):
            raise Problem(
                "adhesive.material", self.adhesive.material, "must be isotropic, with allowables.shear_strain"
            )

    def _as_lap(self, bond: str) -> Case:
        """One bond by itself under a unit flow, with the angle as adherend 2."""
        angle, data = editable(self._member(bond)), editable(self)
        overlap = angle.pop("overlap")
        return Case.from_dict(
            {key: data[key] for key in ("units", "materials", "adhesive", "failure", "sizing") if key in data}
            | {"joint": {"type": "single-lap", "overlap": overlap, "free_length": overlap, "rollers": True}}
            | {"adherend1": editable(self._member(BONDS[bond])), "adherend2": angle, "analysis": {"free_width": True}}
            | {"load": {"in_plane_shear": 1.0, "environment": self.load.environment}}
        )
