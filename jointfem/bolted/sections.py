"""What a plate is made of at one row: its modulus, its strengths, and how far it relieves a stress concentration."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from jointfem.arrays import Floats
from jointfem.case import Case, Lamina, Material, Ply, Stack
from jointfem.case.parts import off_axis
from jointfem.case.settings import MATRIX_MODES
from jointfem.failure.laminae import lamina_profiles
from jointfem.laws.lamination import whole_section
from jointfem.parsing.quantities import INCH

TESTED_SHARES = (0.25, 0.375)
"""Of plies at 0°, in the two graphite/epoxy laminates of [M]."""
_RELIEF = np.array([[[0.4033, 0.2331], [0.2689, 0.1554]], [[0.6077, 0.3512], [0.4051, 0.2341]]])
"""[M section III]: for each laminate, and for C1 and C2, the a and b of C = a + b d, with d in inches."""
_ALONG = 10.0  # Degrees, within which a fibre counts as lying along an axis.
_FEWEST_ALONG = 0.1  # With fewer of its plies at 0°, a laminate fails as its matrix does.
_LARGEST_STRAIN = 0.2


def share_along(stack: Stack) -> float:
    """Of the fibres, that lie along the load. Half of a fabric's do, at 0° or 90°."""

    def share(lamina: Lamina) -> float:
        if isinstance(lamina.material, Ply) and lamina.material._is_fabric:
            return 0.5 * (off_axis(lamina.angle, period=90) <= _ALONG)
        return off_axis(lamina.angle) <= _ALONG

    return sum(share(lamina) * lamina.thickness for lamina in stack) / stack[-1].top


def share_diagonal(stack: Stack) -> float:
    """Of the plies, that lie neither along the load nor across it."""
    return sum(lamina.thickness for lamina in stack if _ALONG < off_axis(lamina.angle) < 90 - _ALONG) / stack[-1].top


def _modulus(stack: Stack) -> float:
    return float(whole_section(stack, free_width=True).stiffness[0]) / stack[-1].top


def _restacked(laminae: list[tuple[Lamina, float]]) -> Stack:
    """Each lamina at the thickness that goes with it, from a height of 0."""
    faces = np.cumsum([0.0, *(thickness for _, thickness in laminae)]).tolist()
    return tuple(replace(lamina, bottom=faces[i], top=faces[i + 1]) for i, (lamina, _) in enumerate(laminae))


def _laminate_strength(case: Case, stack: Stack, sign: float) -> float:
    """The mean stress at which a ply of an unnotched strip first fails for good, by lamination theory."""
    from scipy.optimize import brentq

    strip, distinct = whole_section(stack, free_width=True), {lamina.angle: lamina for lamina in stack}
    fatal_cracks = MATRIX_MODES if share_along(stack) < _FEWEST_ALONG else ()

    def spare(stress: float) -> float:
        strained = strip.strained(np.zeros(1), case.load.temperature_change, sign * stress * stack[-1].top)
        profiles = (each for ply in distinct.values() for each in lamina_profiles(strained, ply, case))
        fatal = (each for each in profiles if case.failure._is_ultimate(each.mode) or each.mode in fatal_cracks)
        return 1 - max((each.index for each in fatal), default=0.0)

    most = _LARGEST_STRAIN * _modulus(stack)
    if spare(most) > 0:
        return math.nan
    least = 1e-9 * most  # It stands for none, if the cure alone breaks a ply.
    return least if spare(least) <= 0 else float(brentq(spare, least, most, rtol=1e-9))


def _unnotched_strength(case: Case, stack: Stack, sign: float) -> float:
    """Of layers of one material; NaN if its allowables do not tell."""
    material = stack[0].material
    if material.allowables.ultimate_stress or not isinstance(material, Ply):
        return material.allowables.ultimate_stress or math.nan
    judges_fibres = material.allowables._given("fibre_strain", "Xt" if sign > 0 else "Xc")
    return _laminate_strength(case, stack, sign) if judges_fibres else math.nan


def uncapped_relief(case: Case, stack: Stack, diameter: Floats) -> Floats:
    """C1 and C2 of layers of one material. A metal is fully ductile, unless it says otherwise.

    A laminate's are linear in its share of plies at 0°, and never less than those of the quasi-isotropic one.
    """
    material = stack[0].material
    if material.relief or not isinstance(material, Ply):
        given = (material.relief.C1, material.relief.C2) if material.relief else (0.0, 0.0)
        return np.multiply.outer(given, np.ones_like(diameter))
    low, high = TESTED_SHARES
    beyond = max(share_along(stack) - low, 0.0) / (high - low)
    a, b = (_RELIEF[0] + beyond * (_RELIEF[1] - _RELIEF[0])).T
    inches = diameter * case._unit_system.metres / INCH
    return np.multiply.outer(a, np.ones_like(inches)) + np.multiply.outer(b, inches)


class PlateSection:
    """The band from `bottom` to `top` of a stack. `groups` has the layers of each material as a stack of their own.

    A strength is NaN if an allowable is missing. Of several materials the weakest, or the most brittle, counts.
    """

    def __init__(self, case: Case, stack: Stack, bottom: float, top: float) -> None:
        self._case, self.thickness = case, top - bottom
        cut = [(lamina, min(lamina.top, top) - max(lamina.bottom, bottom)) for lamina in stack]
        kept = [(lamina, left) for lamina, left in cut if left > 1e-6 * min(lamina.thickness, self.thickness)]
        names = dict.fromkeys(lamina.name for lamina, _ in kept)
        self.groups = {name: _restacked([pair for pair in kept if pair[0].name == name]) for name in names}
        self.materials: dict[str, Material] = {name: group[0].material for name, group in self.groups.items()}
        self.modulus = _modulus(_restacked(kept))

    def _least(self, key: str) -> float:
        return float(np.min([getattr(each.allowables, key) or math.nan for each in self.materials.values()]))

    @property
    def bearing_strength(self) -> float:
        return self._least("bearing_strength")

    @property
    def ultimate_shear(self) -> float:
        return self._least("ultimate_shear")

    def _strengths(self, sign: float) -> dict[str, float]:
        return {name: _unnotched_strength(self._case, group, sign) for name, group in self.groups.items()}

    @cached_property
    def _in_tension(self) -> dict[str, float]:
        return self._strengths(+1.0)

    def _unnotched(self, strengths: dict[str, float]) -> float:
        """The materials strain together, until the first one fails."""
        strains = [strengths[name] / _modulus(group) for name, group in self.groups.items()]
        return self.modulus * float(np.min(strains))

    @cached_property
    def tensile_strength(self) -> float:
        return self._unnotched(self._in_tension)

    @cached_property
    def compressive_strength(self) -> float:
        return float(np.fmin(self._unnotched(self._strengths(-1.0)), self.tensile_strength))

    def relief(self, diameter: Floats) -> Floats:
        """C1 and C2, of which 1 is wholly elastic."""
        by_material = [uncapped_relief(self._case, group, diameter) for group in self.groups.values()]
        return np.minimum(np.max(by_material, axis=0), 1.0)

    def missing_allowables(self) -> list[tuple[str, str]]:
        """The material and the key of each."""
        missing = []
        for name, group in self.groups.items():
            if math.isnan(self._in_tension[name]):
                missing.append((name, "ultimate_stress"))
            allowables = group[0].material.allowables
            missing += [(name, key) for key in ("bearing_strength", "ultimate_shear") if not allowables._given(key)]
        return missing
