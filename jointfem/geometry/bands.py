"""The band of each adherend's stack that is left at each x of the overlap, for the one-dimensional methods."""

import numpy as np

from jointfem.arrays import Floats
from jointfem.case import Case, Scarf, SteppedLap
from jointfem.case.parts import Adherend

Band = tuple[Floats, Floats]
"""The bottom and the top, as heights in the adherend's own stack."""


def _thinned(thickness: float, adherend: Adherend, from_tip: Floats) -> Floats:
    """What its taper or its steps leave of `thickness`, at each distance from the tip."""
    if taper := adherend.taper:
        return np.interp(from_tip, [0, taper.length], [min(taper.tip_thickness, thickness), thickness])
    levels = np.minimum([*(step.thickness for step in adherend.steps or ()), thickness], thickness)
    return levels[np.searchsorted(adherend._thinning_ends, from_tip)]


def bands(case: Case, x: Floats) -> tuple[Band, Band]:
    """The bond lies on adherend 1's top and under adherend 2's bottom. Adherend 1 is whole even if two-sided."""
    joint, length = case.joint, case._bond_length
    full1, full2 = case._thicknesses
    zero = np.zeros_like(x)
    if isinstance(joint, Scarf):
        return _scarf_bands(case, np.minimum(1 - (x - case._cut_start) / joint.overlap, 1.0))
    if not isinstance(joint, SteppedLap):
        from_tip2 = np.minimum(x, length - x) if joint.is_doubler else x
        lost1 = (full1 - _thinned(full1, case.adherend1, length - x)) / joint.sides  # From each free face.
        top1 = full1 - lost1 * (joint.sides == 2)
        return (lost1, top1), (zero, _thinned(full2, case.adherend2, from_tip2))
    levels = np.array([full1 if case.overply else joint.steps[0].thickness, *(s.thickness for s in joint.steps)])
    kept1 = levels[np.searchsorted(case._risers[:-1], x)]
    if joint.sides == 2:
        removed2 = kept1 + 2 * case._bond_scale
        return ((full1 - kept1) / 2, (full1 + kept1) / 2), ((full2 + removed2) / 2, zero + full2)
    return (zero, kept1), (kept1, zero + full2)


def _scarf_bands(case: Case, share: Floats) -> tuple[Band, Band]:
    """Where this `share` of adherend 1 is left. The thicker adherend is cut on its free face too."""
    full1, full2 = case._cut_thicknesses
    overply, excess = case._thicknesses[1] - full2, full2 - full1
    excess1, excess2 = max(-excess, 0.0) * (1 - share), max(excess, 0.0) * share  # Cut from the free faces.
    if case.joint.sides == 2:
        band1 = full1 * (1 - share) / 2, full1 * (1 + share) / 2
        return band1, (full2 * (1 + share) / 2 - excess2 / 2, full2 - excess2 / 2)
    return (excess1, excess1 + full1 * share), (full2 * share - excess2, full2 - excess2 + overply)
