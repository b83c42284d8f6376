"""A material's fracture constants: its cohesive law, and its law of fatigue growth."""

from typing import Annotated, Literal

from pydantic import Field

from jointfem.case.signature import AlsoFrom, optional
from jointfem.case.table import Keyword, Length, Number, Problem, Stress, Table, Toughness
from jointfem.parsing.quantities import SystemName


class Paris(Table):
    """da/dN = C dG^m while dG is over the `threshold`.

    `range` says what dG is: (sqrt(Gmax) - sqrt(Gmin))^2, Gmax - Gmin, or Gmax. `C` holds for a and G in `units`,
    which are the case's by default; the threshold is always in the case's.
    """

    C: Annotated[float, Field(gt=0, lt=1e100, strict=True)]  # In SI it is far smaller than any other quantity.
    m: Annotated[Number, Field(gt=0, le=30)]
    threshold: Toughness | None = None
    range: Keyword[Literal["root", "difference", "maximum"]] = "root"
    units: Keyword[SystemName] | None = None


class Fracture(Table):
    """`plateau` is the share of a trapezoid's separation, from onset to failure, that passes at full strength.

    `thickness` is that of the bond for which the constants hold.
    """

    peel_strength: Stress
    shear_strength: Stress
    GIc: Toughness
    GIIc: Toughness
    shape: Keyword[Literal["triangular", "trapezoidal"]] = "triangular"
    plateau: Annotated[Number, Field(gt=0, le=0.9)] | None = None
    mix: Keyword[Literal["power", "benzeggagh-kenane"]] = "power"
    exponent: Annotated[Number, Field(ge=0.2, le=10)] = 1.0
    thickness: Length | None = None
    paris: AlsoFrom[Paris | None, dict] = optional()

    def _check(self) -> None:
        if self.plateau is not None and self.shape != "trapezoidal":
            raise Problem("plateau", self.plateau, 'needs shape = "trapezoidal"')

    @property
    def _plateau(self) -> float:
        return 0.0 if self.shape == "triangular" else self.plateau or 0.5
