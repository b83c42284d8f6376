"""A joint, its materials and its load, with the checks that they fit together."""

from collections.abc import Sequence
from itertools import accumulate
from typing import TYPE_CHECKING, Annotated

from pydantic import Field

from jointfem.case import consistency
from jointfem.case.bonded import Bonded
from jointfem.case.fasteners import Fasteners, Row, check_fasteners
from jointfem.case.joints import AnyJoint, Scarf, SteppedLap
from jointfem.case.materials import Isotropic, Ply
from jointfem.case.parts import Adherend, Adhesive, BondedLayer, Layer, Stack, stack_of
from jointfem.case.settings import FailureSettings, Load, LoadCase, MeshSettings, SizingSettings, TheorySettings
from jointfem.case.signature import AlsoFrom, optional
from jointfem.case.table import Problem

MOST_LOAD_CASES = 10_000
_LoadCases = Annotated[tuple[LoadCase, ...], Field(min_length=1, max_length=MOST_LOAD_CASES)]


class Case(Bonded):
    """One analysis of a joint. It is frozen, and its attributes are the tables of the case file.

    A dict serves for any table, and in it a number may be text with a unit. Wrong input raises `InputError`.

    Attributes:
        units: Those of bare numbers and of all results. Temperatures are in °F with inches; otherwise in °C, and
            their changes in K.
        joint: Its type, dimensions and supports.
        adherend1, adherend2: The first comes from the left and lies below the bond; the second lies above it.
        adhesive: The bond. A joint that is only bolted has none.
        fasteners: Rows of bolts. With an adhesive too, the joint is hybrid.
        overply: Plies over a one-sided scarf or stepped repair between equally thick adherends.
        load: What acts on the right end, per unit width.
        load_cases: The loads that `check` and `size` judge in its place.
        materials: By name. A built-in material that a part names is copied in.
        analysis: How the finite-element equations are solved.
        mesh: The size and order of the elements.
        theory: The `bending_factor` of the `grimes` theory.
        failure: The criteria's `averaging_length`, `adherends`, `tolerated_modes`, `ply_criterion`, `matrix_cracks`
            and `width_is_held`.
        sizing: The hand rules' `reserve` and `tolerance`; a stepped lap's `thinnest_step` and `shortest_step`; a
            bolted joint's `diameters` and `bearing_first`.
        report: The header of report.html: `project`, `part`, `number`, `revision`, `date`, `prepared_by`,
            `checked_by`, `approved_by` and `notes`.
        title: Any text.
        format: The version of the case file's layout.

    Example:
        >>> plate = jf.Adherend(material="7075-T6", thickness=1.6)
        >>> lap = jf.Case(
        ...     units="mm-N-MPa",
        ...     joint=jf.SingleLap(overlap=12.7, free_length=63.5),
        ...     adherend1=plate,
        ...     adherend2=plate,
        ...     adhesive={"material": "AV138", "thickness": "8 mil"},
        ...     load=jf.Load(tension=100),
        ... )
    """

    joint: AlsoFrom[AnyJoint, dict]
    adherend1: AlsoFrom[Adherend, dict]
    adherend2: AlsoFrom[Adherend, dict]
    if TYPE_CHECKING:  # A program that reads the bond of a bonded joint need not test it for None.
        adhesive: AlsoFrom[Adhesive, dict] = optional()
    else:
        adhesive: AlsoFrom[Adhesive | None, dict] = optional()
    fasteners: AlsoFrom[Fasteners | None, dict] = optional()
    overply: AlsoFrom[BondedLayer | None, dict] = optional()
    load: AlsoFrom[Load, dict] = optional(factory=Load)
    load_cases: AlsoFrom[_LoadCases | None, Sequence[LoadCase | dict]] = optional()
    mesh: AlsoFrom[MeshSettings, dict] = optional(factory=MeshSettings)
    theory: AlsoFrom[TheorySettings, dict] = optional(factory=TheorySettings)
    failure: AlsoFrom[FailureSettings, dict] = optional(factory=FailureSettings)
    sizing: AlsoFrom[SizingSettings | None, dict] = optional()

    @property
    def _adhesive_names(self) -> list[str]:
        return [part.material for part in (self.adhesive, self.adhesive and self.adhesive.ends) if part]

    @property
    def _bond_scale(self) -> float:
        return self.adhesive.thickness if self.adhesive else 0.0

    @property
    def _is_bolted(self) -> bool:
        """Whether the fasteners alone join it: it has no adhesive, or the disbonds leave none."""
        return not (self.adhesive and consistency.has_bond(self.adhesive, self._bond_length))

    @property
    def _rows(self) -> list[Row]:
        """Of fasteners, from left to right."""
        return sorted(self.fasteners._as_given(self.joint), key=lambda row: row.x) if self.fasteners else []

    def _bolt(self, name: str, key: str = "fasteners.material") -> Isotropic:
        material = self._material(name, key)
        if not isinstance(material, Isotropic):
            raise Problem(key, name, "a bolt must be an isotropic material, and this is a ply")
        return material

    @property
    def _layers(self) -> tuple[list[tuple[str, Layer]], list[tuple[str, Layer]]]:
        """An overply is the top layer of adherend 2."""
        first, second = super()._layers
        return first, [*second, ("overply", self.overply)] if self.overply else second

    @property
    def _cut_stacks(self) -> tuple[Stack, Stack]:
        """Without any overply."""
        first, second = super()._layers
        return stack_of(self, first), stack_of(self, second)

    @property
    def _cut_thicknesses(self) -> tuple[float, float]:
        first, second = self._cut_stacks
        return first[-1].top, second[-1].top

    @property
    def _cut_start(self) -> float:
        """The x at which a scarf or a stepped lap begins. The bond begins at 0, under any overply's tip."""
        return self.overply.overlap if self.overply else 0.0

    @property
    def _bond_length(self) -> float:
        return self._cut_start + self.joint.overlap

    @property
    def _risers(self) -> list[float]:
        """The x of adherend 1's face at each riser of a stepped lap."""
        if not isinstance(self.joint, SteppedLap):
            return []
        return list(accumulate((step.length for step in self.joint.steps), initial=self._cut_start))

    def _check_scarf(self, scarf: Scarf) -> None:
        first, second = thicknesses = self._cut_thicknesses
        scarf = vars(self)["joint"] = scarf._falling(consistency.scarf_rise(scarf, thicknesses))
        consistency.check_scarf(scarf, thicknesses, self.adhesive, self._cut_start)
        if scarf.sides == 2 and second < first and not consistency.are_equal(first, second) and self._stacks[1][1:]:
            reason = "is thinner than the tongue, so its plies could not stay level along it; swap the adherends"
            raise Problem("adherend2", None, reason)

    def _check_fasteners(self, fasteners: Fasteners) -> None:
        check_fasteners(fasteners, self.joint)
        if self.overply:
            raise Problem("overply", None, "cannot stand with fasteners")
        for number, row in enumerate(fasteners._as_given(self.joint)):
            self._bolt(row.material, fasteners._key("material", number))

    def _check_bond(self) -> None:
        self._adhesive()
        if self.adhesive.ends:
            self._adhesive(self.adhesive.ends.material, "adhesive.ends.material")
        if self.overply:
            consistency.check_overply(self.joint, self.overply.overlap, self._cut_thicknesses, self.adhesive)
        if isinstance(self.joint, Scarf):
            self._check_scarf(self.joint)
        consistency.check_bond(self.adhesive, self._bond_length, may_be_gone=self.fasteners is not None)

    def _check(self) -> None:
        if not (self.adhesive or self.fasteners):
            raise Problem("adhesive", None, "is missing; a joint needs it, or fasteners, or both")
        if self.fasteners:
            self._check_fasteners(self.fasteners)
        if self.adhesive:
            self._check_bond()
        joint, adhesive, thicknesses = self.joint, self.adhesive, self._cut_thicknesses
        if isinstance(joint, SteppedLap):
            consistency.check_steps(joint, thicknesses, self._bond_scale)
        tips = list(thicknesses)
        for i, adherend in enumerate((self.adherend1, self.adherend2)):
            if adherend._tip_thickness is not None:
                consistency.check_thinning(joint, i + 1, adherend, thicknesses[i], is_bonded=bool(adhesive))
                tips[i] = adherend._tip_thickness
        if adhesive and adhesive.fillet:
            consistency.check_fillet(joint, adhesive, tips)
        consistency.check_supports(joint, self.load)
        environments: dict[str | None, str] = {}
        for i, load in enumerate(self.load_cases or ()):
            consistency.check_supports(joint, load, f"load_cases[{i}]")
            environments.setdefault(load.environment, f"load_cases[{i}].environment")
        for environment, key in environments.items():
            self._check_environment(key, environment)
        for lamina in (*self._stacks[0], *self._stacks[1]):
            ply = lamina.material
            if isinstance(ply, Ply) and self.failure.ply_criterion != "maximum-stress":
                consistency.check_strengths(lamina.name, ply, self.failure.ply_criterion)
            judges_weft = isinstance(ply, Ply) and ply._is_fabric and ply.allowables.transverse_strain
            if judges_weft and not self.failure._is_ultimate("transverse-strain"):
                cause = f"'{lamina.name}' is a fabric, in which that is no crack in the resin but the failure of fibres"
                raise Problem("failure.tolerated_modes", "transverse-strain", cause)
