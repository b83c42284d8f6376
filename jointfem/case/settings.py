"""The load, and the choices of analysis."""

from datetime import date
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, StrictBool

from jointfem.case.conditions import Conditions
from jointfem.case.table import Distance, Keyword, Length, LengthOrZero, Number, OrAlone, Positive, Table
from jointfem.case.width import Force, Moment
from jointfem.errors import InputError

FORCES = ("tension", "in_plane_shear", "transverse_force", "moment")


class Load(Conditions):
    """Loads on the joint's right end, per unit width. In a case with `joint.width`, "12 kN" is spread over that.

    Attributes:
        tension: Total force through the joint; negative is compression.
        extension: In place of `tension`: the right end's whole displacement along x.
        temperature_change: Service minus stress-free temperature.
        cure_temperature, service_temperature: In its place, both together: the stress-free temperature and that in
            service, such as "177 °C" and "-65 °F". Bare numbers are in °C, or in °F with inches.
        moment: Anticlockwise positive; needs pinned or cantilever supports.
        transverse_force: Up positive; needs cantilever supports.
        in_plane_shear: Force along z, the width.
        sequence: Multiples of these loads to pass through in turn, such as [1, 0]. Results are for the last.
        environment: The name of a set of the materials' constants, such as "hot wet".

    Example:
        >>> load = jf.Load(tension=300, temperature_change=-100)
    """

    tension: Force | None = None
    extension: Distance | None = None
    moment: Moment = 0.0
    transverse_force: Force = 0.0
    in_plane_shear: Force = 0.0

    def _check(self) -> None:
        super()._check()
        self._at_most_one("tension", "extension")

    @property
    def _compresses(self) -> bool:
        return any(multiple * (self.tension or self.extension or 0.0) < 0 for multiple in self._multiples)


def _as_text(value: object) -> object:
    """A load case may be known by its number, and TOML reads a bare date as a date."""
    return str(value) if isinstance(value, int | date) and not isinstance(value, bool) else value


_Text = Annotated[str, Field(max_length=200), BeforeValidator(_as_text)]


class LoadCase(Load):
    """One of the loads that `check` and `size` judge. It takes nothing from the case's `load`.

    Attributes:
        name: By default, its number.
        factor: On the forces and the moment, and not on the temperature.
        tension, extension, moment, transverse_force, in_plane_shear: As in a `Load`.
        temperature_change, cure_temperature, service_temperature, environment: As in a `Load`.
        sequence: Multiples of the forces, of which the highest of each sign is judged.

    Example:
        >>> cold = jf.LoadCase(name="cold ultimate", tension=400, temperature_change=-175, factor=1.5)
    """

    name: _Text | None = None
    factor: Positive = 1.0


def unit_loads(load: Load) -> dict[str, float]:
    """The loads, scaled together so that the one searched for a strength, which comes first, is 1 or -1."""
    given = {name: getattr(load, name) for name in FORCES if getattr(load, name)}
    if given and load.extension is not None:
        raise InputError(
            f"load.extension = {load.extension:g}: load.{next(iter(given))} is raised in proportion to the tension, "
            "so give load.tension in its place"
        )
    given = given or {"tension": load.extension or 1.0}
    first = next(iter(given.values()))
    return {name: value / abs(first) for name, value in given.items()}


class Analysis(Table):
    """How the finite-element equations are set up and solved.

    Attributes:
        large_rotation: False gives linear geometry, in which a single lap bends far too much.
        method: The iteration that finds equilibrium.
        accelerate: False gives the plain initial-strain iteration of 1972.
        free_width: True replaces plane strain by one uniform strain across the width, with no net force.
        plasticity: "deformation" is ELPLAN's theory. "flow" keeps plastic strain when a stress falls or turns.
        load_steps: Records a history of this many equal steps to each item of any load sequence; 400 in all at most.

    Example:
        >>> analysis = jf.Analysis(method="newton", load_steps=10)
    """

    large_rotation: StrictBool = True
    method: Keyword[Literal["auto", "initial-strain", "newton"]] = "auto"
    accelerate: StrictBool = True
    free_width: StrictBool = False
    plasticity: Keyword[Literal["deformation", "flow"]] = "deformation"
    load_steps: int = Field(default=1, ge=1, le=200)


class MeshSettings(Table):
    """The size and order of the elements.

    Attributes:
        refinement: 2 halves every element size.
        order: 2 gives 6-node triangles, and 1 gives 3-node ones.
        max_unknowns: A larger mesh is left without its refinement at the bond's ends, or else refused.

    Example:
        >>> mesh = jf.MeshSettings(refinement=2)
    """

    refinement: Annotated[Number, Field(ge=0.2)] = 1.0
    order: Literal[1, 2] = 2
    max_unknowns: int = Field(default=3_000_000, ge=1)


class TheorySettings(Table):
    """The constants of the theories.

    Attributes:
        bending_factor: The k_e of the `grimes` theory alone.
    """

    bending_factor: Annotated[Number, Field(gt=0, le=1)] = 1.0


class SizingSettings(Table):
    """The constants of the hand rules, and the limits of the design of a stepped lap or a bolted joint.

    Attributes:
        reserve: r: how many times the adherend's strength the bond should carry.
        tolerance: Added to an overlap for errors of assembly; by default 0.25 in.
        thinnest_step: Of a metal in a stepped lap; by default 0.021 in, for machining.
        shortest_step: Of any step; by default 0.1 in.
        diameters: Of the bolts that the lightest joint may have; by default 3/16 to 1.5 in, by sixteenths.
        bearing_first: True keeps to bolted joints that fail in bearing.
    """

    reserve: Positive = 1.5
    tolerance: LengthOrZero | None = None
    thinnest_step: Length | None = None
    shortest_step: Length | None = None
    diameters: Annotated[tuple[Length, ...], Field(min_length=1, max_length=50)] | None = None
    bearing_first: StrictBool | None = None


class ReportHeader(Table):
    """The header of report.html.

    Attributes:
        project, part, number, revision: They identify the calculation.
        date: By default, the day on which the page is written.
        prepared_by, checked_by, approved_by: The names above the signatures.
        notes: Text under the header.
    """

    project: _Text | None = None
    part: _Text | None = None
    number: _Text | None = None
    revision: _Text | None = None
    date: _Text | None = None
    prepared_by: _Text | None = None
    checked_by: _Text | None = None
    approved_by: _Text | None = None
    notes: str | None = Field(default=None, max_length=5000)


MATRIX_MODES = ("matrix-tension", "matrix-compression", "matrix-shear")
DELAMINATION_ONSET = "delamination-onset"
"""Of a laminate whose delamination is judged by its cohesive law."""
_Tolerable = Literal[
    "transverse-strain",
    "ply-shear-strain",
    "fibre-strain",
    "interlaminar-tension",
    "interlaminar-shear",
    "interlaminar-compression",
    "metal-ultimate",
    "adhesive-shear-strain",
    "adhesive-principal-stress",
    "adhesive-peel-stress",
    "adhesive-strain-energy",
    "fracture",
]


def _as_list(modes: object) -> object:
    return [modes] if isinstance(modes, str) else modes


class FailureSettings(Table):
    """How the failure criteria are applied.

    Attributes:
        averaging_length: The length over which they are averaged; by default the bond's thickness.
        adherends: "net-section" leaves the adherends' bending out of the finite elements' criteria.
        tolerated_modes: Modes that are reported but are not ultimate, such as "transverse-strain" in a 90° ply.
        ply_criterion: How a ply's strengths are combined.
        matrix_cracks: "ultimate" makes the first crack that those strengths predict a failure; it is else reported.
        width_is_held: True says that a structure holds the adherends' width, so that none fails as a free strip.
    """

    averaging_length: Length | None = None
    adherends: Keyword[Literal["faces", "net-section"]] = "faces"
    tolerated_modes: Annotated[tuple[Keyword[_Tolerable], ...], BeforeValidator(_as_list), OrAlone()] | None = None
    ply_criterion: Keyword[Literal["maximum-stress", "hashin", "tsai-wu"]] = "maximum-stress"
    matrix_cracks: Keyword[Literal["tolerated", "ultimate"]] = "tolerated"
    width_is_held: StrictBool | None = None

    def _is_ultimate(self, mode: str) -> bool:
        if mode in MATRIX_MODES:
            return self.matrix_cracks == "ultimate"
        if mode == DELAMINATION_ONSET:
            return False
        return mode not in (self.tolerated_modes or ())
