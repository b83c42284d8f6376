"""The base class of the theories, and the prediction that each returns."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

from jointfem.arrays import Floats
from jointfem.case import Case, Scarf, SteppedLap, is_symmetric
from jointfem.laws import Linear, shear_curve
from jointfem.laws.isotropic import compression_ratio
from jointfem.laws.lamination import Strained
from jointfem.theories.layout import Layout


@dataclass(frozen=True, eq=False)
class Prediction:
    """The `columns` of bondline.csv, and the `figures` and `warnings` of the summary."""

    columns: dict[str, Floats]
    figures: dict[str, Any]
    warnings: Sequence[str] = ()
    # For the failure criteria: the adherends' strains, and the pure shear strain that matches the adhesive's state.
    adherends: Sequence[Strained] = ()
    equivalent_strain: Floats | None = None


class Theory(ABC):
    """A theory set up for one joint, ready to be solved at any load. Users ask for it by its `name`."""

    name: ClassVar[str]
    has_peel = True  # If not, the column of peel is zero.
    yielding_adhesive: ClassVar[bool] = False
    yielding_adherends: ClassVar[bool] = False
    reads_bending_factor: ClassVar[bool] = False  # That is, the case's theory.bending_factor.

    def __init__(self, case: Case) -> None:
        self.case = case
        self.layout = Layout(case)
        self.curves = [
            shear_curve(adhesive) if self.yielding_adhesive else Linear(adhesive.shear_modulus)
            for adhesive in self.layout.adhesives
        ]

    @staticmethod
    @abstractmethod
    def refusal(case: Case) -> str | None:
        """Why the theory does not apply, as the rest of a sentence that starts with its name; None if it does."""

    @abstractmethod
    def solve(self, tension: float, in_plane_shear: float) -> Prediction:
        """Loads are totals per unit width. Raises NoSolution if the joint cannot carry them."""

    @abstractmethod
    def assumptions(self) -> list[str]: ...

    def stiffness_assumption(self) -> str:
        if self.case.analysis.free_width:
            return "The adherends are free to narrow: their stiffness is E t and their expansion alpha."
        return (
            "Plane strain: the adherends' stiffness is E t/(1 - nu^2) and their expansion (1 + nu) alpha. "
            "For the plain E t and alpha of the textbooks, set analysis.free_width = true."
        )

    def ignored_inputs(self) -> list[str]:
        """A warning for each input of the case that the theory leaves out."""
        case, joint = self.case, self.case.joint
        notes = []
        if any(compression_ratio(adhesive) != 1 for adhesive in self.layout.adhesives):
            notes.append("follows the adhesive's shear curve, and ignores the effect of pressure on its yield")
        if case.adhesive.fillet:
            notes.append("ignores adhesive.fillet, which lowers the stresses at the bond's ends")
        if isinstance(joint, SteppedLap) and (joint.risers == "bonded" or joint.riser_gap):
            notes.append("ignores the risers and their gaps: the treads carry all the load")
        if isinstance(joint, Scarf):
            if joint.tip_thickness:
                notes.append("ignores the adhesive that fills the scarf's blunt tips")
            lost = case.adhesive.thickness / (self.layout.slope * joint.overlap)
            if lost > 0.1 and not case.overply:
                notes.append(f"takes the whole overlap as bonded, but so thick a bond puts the tips {lost:.0%} closer")
        if (case.load.tension or 0.0) < 0:
            notes.append("ignores buckling, which may come far sooner; jointfem run and strength find it")
        on_mid_plane = self.layout.stacks if joint.cut_to_fit else self.layout.stacks[:1]
        if joint.sides == 2 and not all(map(is_symmetric, on_mid_plane)):
            notes.append("takes this joint as symmetric about its mid-plane, and its stacking is not")
        if case.theory.bending_factor != 1 and not self.reads_bending_factor:
            notes.append("ignores theory.bending_factor, which belongs to grimes")
        if case.load.temperature_change and case._adhesive().alpha:
            notes.append("ignores the adhesive's own thermal expansion")
        return [f"{self.name} {note}" for note in notes]
