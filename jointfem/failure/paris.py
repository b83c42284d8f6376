"""Paris's law of fatigue growth, in terms of the energy release rate."""

from collections.abc import Sequence

from jointfem.case import Paris
from jointfem.parsing.quantities import SYSTEMS, UnitSystem


def cyclic_range(law: Paris, at_peak: Sequence[float], at_trough: Sequence[float]) -> float:
    """dG, from the signed square roots of GI, GII and GIII at the two ends of a cycle.

    root:         sum of (sqrt(Gmax) - sqrt(Gmin))^2, which is the range of the stress intensity squared
    difference:   sum of |Gmax - Gmin|
    maximum:      the larger G

    The modes are taken one by one with their signs, so that a shear that reverses counts in both directions.
    """
    pairs = list(zip(at_peak, at_trough, strict=True))
    if law.range == "root":
        return sum((high - low) ** 2 for high, low in pairs)
    if law.range == "difference":
        return sum(abs(high * abs(high) - low * abs(low)) for high, low in pairs)
    return max(sum(root**2 for root in roots) for roots in (at_peak, at_trough))


def growth_rate(law: Paris, cyclic: float, units: UnitSystem) -> float:
    """da/dN = C dG^m above the threshold, in the case's `units`."""
    if cyclic <= (law.threshold or 0.0):
        return 0.0
    own = SYSTEMS[law.units] if law.units else units
    in_own_units = cyclic * (units.newtons / units.metres) / (own.newtons / own.metres)
    return law.C * in_own_units**law.m * own.metres / units.metres
