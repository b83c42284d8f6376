"""Element sizes for a cohesive model. A crack may run anywhere along a seam, so all of it resolves the process zone."""

import numpy as np

from jointfem.arrays import Bools, Floats
from jointfem.case import Lamina, Ply
from jointfem.case.bonded import Bonded
from jointfem.case.scaling import axial_modulus
from jointfem.geometry.outline import Outline, Seam
from jointfem.geometry.polygons import distances_to_segments
from jointfem.laws.cohesive import Cohesive, layer_stiffness
from jointfem.meshing.sizing import Sizing

ELEMENTS_IN_ZONE = 2.5
END_SIZE, FIRST_ROW = 0.5, 1.5  # At a seam's ends, and of the row beside it, in its own elements' lengths.
FEATHER_SIZE = 0.15  # At a scarf's tips, where an adherend thins to nothing, and the process zone with it.


def _moduli(lamina: Lamina) -> tuple[float, float]:
    """Along x and through the thickness."""
    material = lamina.material
    return axial_modulus(lamina), material._E3 if isinstance(material, Ply) else material.young_modulus


def element_length(case: Bonded, seam: Seam) -> float:
    """A share of the process zone: the shortest for a thick body or a slender arm (Yang and Cox 2005), in either mode.

        thick:   l = E Gc / strength^2
        slender, opening:   (E GIc / peel_strength^2)^(1/4) h^(3/4)
        slender, slip:      (E GIIc h)^(1/2) / shear_strength

    Where the toughness is little more than the elastic energy at the onset, only a part of that length softens.
    Between plies the arm is one ply, and on a taper it is the thin part.
    """
    law = seam.region.material.fracture
    assert law is not None
    lengths = []
    for adherend, stack in zip((case.adherend1, case.adherend2), case._stacks, strict=True):
        h = stack[-1].top if adherend._tip_thickness is None else max(adherend._tip_thickness, stack[-1].top / 3)
        h = seam.depth if seam.in_laminate else h
        thicknesses = [lamina.thickness for lamina in stack]
        along, through = np.average([_moduli(lamina) for lamina in stack], 0, thicknesses)
        lengths += [through * law.GIc / law.peel_strength**2, (along * law.GIc / law.peel_strength**2 * h**3) ** 0.25]
        lengths += [along * law.GIIc / law.shear_strength**2, (along * law.GIIc * h) ** 0.5 / law.shear_strength]
    normal, shear = layer_stiffness(seam.region.material, seam.thickness, seam.depth)
    in_peel, in_shear = Cohesive(law, normal, shear, rows=2).onset_energies
    stored = max(in_peel / law.GIc, in_shear / law.GIIc)
    return float(min(lengths) * max(1 - stored**0.5, 0.4) / ELEMENTS_IN_ZONE)


class CohesiveSizing(Sizing):
    def __init__(self, case: Bonded, outline: Outline) -> None:
        seams = [seam for seam in outline.seams if not seam.cracked]
        self._seams = np.array([(seam.stretch.start, seam.stretch.stop) for seam in seams])
        longest = min(min(case._thicknesses), np.ptp(outline.span) / 16)
        self._lengths = np.array([min(element_length(case, seam), longest) for seam in seams])
        super().__init__(case, outline)
        self.bond = max(self.bond, self._lengths.min())
        ends = np.column_stack([self._corners[:, 0], self._sizes])
        self._along = np.vstack([ends, np.maximum(self._along, [-np.inf, self._lengths.min()])])

    def _singular_points(self, outline: Outline, corner_size: float) -> tuple[Floats, Floats]:
        ends, sizes = self._seams.reshape(-1, 2), END_SIZE * np.repeat(self._lengths, 2)
        is_sloping = np.ptp(self._seams, axis=1).min(axis=1) > 1e-6 * self._lengths
        if not is_sloping.any():
            return ends, sizes
        # A scarf's tips lie well inside the ends of its mid-line, and its crack starts there.
        tips = np.reshape(outline.corners, (-1, 2))
        return np.vstack([ends, tips]), np.append(sizes, np.full(len(tips), FEATHER_SIZE * self._lengths.min()))

    def stations(self) -> list[float]:
        return [x for x in super().stations() if not self._spanning(x).any()]

    def _spanning(self, x: float) -> Bools:
        return np.prod(self._seams[..., 0] - x, axis=1) < 0

    def _longest(self, x: float) -> float:
        return float(self._lengths.min(where=self._spanning(x), initial=super()._longest(x)))

    def _heights(self, x: float, ys: Floats, growth: float) -> Floats:
        points = np.column_stack([np.full(len(ys), x), ys])
        return (FIRST_ROW * self._lengths + growth * distances_to_segments(points, self._seams)).min(axis=1)
