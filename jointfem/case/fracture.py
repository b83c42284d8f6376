"""A material's fracture constants: its cohesive law, and its law of fatigue growth."""

from typing import Annotated, Literal

from pydantic import Field

from jointfem.case.signature import AlsoFrom, optional
from jointfem.case.table import Keyword, Length, Number, Problem, Stress, Table, Toughness
from jointfem.parsing.quantities import SystemName


class Paris(Table):
    """The law of fatigue growth: da/dN = C ΔG^m, while ΔG is over the threshold.

    Attributes:
        C, m: For ΔG and a in `units`.
        threshold: Of ΔG, in the case's units.
        range: What ΔG is: "root" is (√Gmax - √Gmin)², "difference" Gmax - Gmin, and "maximum" Gmax. Use the one that
            C was fitted with.
        units: By default the case's. "m-N-Pa" takes a C that was fitted in m per cycle and J/m².
    """

    C: Annotated[float, Field(gt=0, lt=1e100, strict=True)]  # In SI it is far smaller than any other quantity.
    m: Annotated[Number, Field(gt=0, le=30)]
    threshold: Toughness | None = None
    range: Keyword[Literal["root", "difference", "maximum"]] = "root"
    units: Keyword[SystemName] | None = None


class Fracture(Table):
    """The cohesive law of an adhesive, or of a ply's delamination.

    Attributes:
        peel_strength, shear_strength: The tractions at which damage starts.
        GIc, GIIc: The toughnesses in opening and in slip: N/mm with "mm-N-MPa", or text such as "430 J/m2".
        shape: "trapezoidal" suits a ductile adhesive.
        plateau: The share of a trapezoid's separation, from onset to failure, that passes at full strength; by
            default 0.5.
        mix, exponent: The rule for the toughness under both modes, and its exponent.
        thickness: Of the bond that the constants hold for. One that is 1.55 times as thick or thin gets a warning.
        paris: The law of fatigue growth.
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
