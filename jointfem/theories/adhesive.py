"""Landmarks on an isotropic material's shear curve."""

import numpy as np

from jointfem.case.materials import Isotropic
from jointfem.laws.curves import ROOT3, YIELD_OFFSET, Piecewise, RambergOsgood, shear_curve
from jointfem.theories.layout import Layout


def plateau(material: Isotropic) -> float:
    """The highest shear stress; infinite if the curve keeps rising."""
    curve = shear_curve(material)
    return float(curve.stress[-1]) if isinstance(curve, Piecewise) else np.inf


def yield_point(material: Isotropic) -> tuple[float, float]:
    """Shear strain and stress at the start of a plateau, or else at 0.2% equivalent plastic strain."""
    curve, offset = shear_curve(material), ROOT3 * YIELD_OFFSET
    if isinstance(curve, RambergOsgood):
        stress = curve.reference * (7 / 3 * offset * curve.modulus / curve.reference) ** (1 / curve.n)
        return stress / curve.modulus + offset, stress
    if isinstance(curve, Piecewise):
        plastic = np.maximum.accumulate(curve.strain - curve.stress / curve.modulus)
        strain = float(np.interp(offset, plastic, curve.strain))
        return strain, float(np.interp(strain, curve.strain, curve.stress))
    return np.inf, np.inf


def plastic_capacity(layout: Layout) -> float:
    """The total load that puts the whole bond on its plateau."""
    parts = zip(layout.adhesives, layout.bonded_lengths(), strict=True)
    return layout.sides * float(sum(plateau(material) * length for material, length in parts if length))
