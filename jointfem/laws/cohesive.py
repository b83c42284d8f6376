"""Traction against separation. The rows are slip, opening, and slip across the width if the model has it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from jointfem.arrays import Floats
from jointfem.case import Fracture, Isotropic, Material
from jointfem.laws.law import Law, LawResponse, Tangent

SLIP, OPENING, SLIP_ACROSS = range(3)
DAMAGE, DISSIPATED, MIX = range(3)
"""The rows of a cohesive law's history."""
PENALTY = 25.0
"""An interface between plies is this many times as stiff as the material on one side (Turon et al. 2007 use 50)."""
_LEAST_STIFFNESS = 1e-9  # Of the undamaged one. It keeps the matrix regular; tractions do not depend on it.


def toughness(fracture: Fracture, mix: Floats) -> tuple[Floats, Floats]:
    """Gc at the mode mix B = GII / G, and dGc/dB.

    power:                 Gc = [((1 - B) / GIc)^e + (B / GIIc)^e]^(-1/e)
    Benzeggagh-Kenane:     Gc = GIc + (GIIc - GIc) B^e
    """
    e, GIc, GIIc = fracture.exponent, fracture.GIc, fracture.GIIc
    inner = np.clip(mix, 1e-9, 1 - 1e-9)  # For e < 1 the slope is infinite at a pure mode.
    if fracture.mix == "benzeggagh-kenane":
        return GIc + (GIIc - GIc) * mix**e, (GIIc - GIc) * e * inner ** (e - 1)
    ratio = GIc / GIIc
    total = (1 - mix) ** e + (ratio * mix) ** e
    critical = GIc * total ** (-1 / e)
    return critical, critical / total * ((1 - inner) ** (e - 1) - ratio * (ratio * inner) ** (e - 1))


def among(moduli: Floats) -> Tangent:
    def tangent(rows: Sequence[int]) -> Floats:
        return moduli[np.ix_(rows, rows)]

    return tangent


class TractionLaw(Law):
    @property
    def yields(self) -> bool:
        return False


class Contact(TractionLaw):
    """Faces that touch without friction: a spring in compression alone. At rest it counts as open."""

    def __init__(self, penalty: Floats | float, rows: int, expansion: float = 0.0) -> None:
        super().__init__(np.zeros((rows, rows)), expansion * np.eye(rows)[OPENING])
        self.penalty = penalty

    def respond(self, strain: Floats, history: Floats | None = None, guess: Floats | None = None) -> LawResponse:
        moduli = np.zeros((len(strain), *strain.shape))
        moduli[OPENING, OPENING] = self.penalty * (strain[OPENING] < 0)
        return LawResponse(moduli[OPENING] * strain, among(moduli))


@dataclass(frozen=True, eq=False)
class Loading:
    """Where a separation lies along its own direction: `onset_ratio` is 1 at the onset and `ductility` at failure."""

    undamaged: Floats  # The tractions that count: compression does not.
    energy: Floats
    mix: Floats
    onset_ratio: Floats
    onset_ratio_rate: Floats  # By the separation.
    toughness: Floats
    ductility: Floats
    ductility_rate: Floats  # By the mix.


class Cohesive(TractionLaw):
    """One damage variable d softens opening and slip alike (Camanho and Davila, NASA TM-2002-211737).

        peel = (1 - d) Kn <opening> - Kn <-opening>,      shear = (1 - d) Ks slip

    With f^2 = (Kn <opening> / peel_strength)^2 + (Ks slip / shear_strength)^2, damage starts at f = 1. The mix B is the
    slip's share of the undamaged energy, and G0 that energy at the onset. The traction stays at its strength for a
    share p of the way from f = 1 to r, and then falls straight to zero; a triangle has p = 0. The area under it is Gc:

        r = 1 + (Gc / G0 - 1) / (1 + p),      (1 - d) f = min(1, (r - f) / ((1 - p) (r - 1)))
    """

    def __init__(self, fracture: Fracture, normal: float, shear: float, rows: int, expansion: float = 0.0) -> None:
        self._moduli = np.array([shear, normal, shear])[:rows, None]
        super().__init__(np.diagflat(self._moduli), expansion * np.eye(rows)[OPENING])
        self.fracture, self._plateau = fracture, fracture._plateau
        self._strengths = np.array([fracture.shear_strength, fracture.peel_strength, fracture.shear_strength])[:rows]
        self.onset_energies = fracture.peel_strength**2 / (2 * normal), fracture.shear_strength**2 / (2 * shear)

    def onset_energy(self, mix: Floats) -> Floats:
        """1 / G0 = (1 - B) / GI0 + B / GII0"""
        in_peel, in_shear = self.onset_energies
        return 1 / ((1 - mix) / in_peel + mix / in_shear)

    def _ductility(self, mix: Floats) -> tuple[Floats, Floats, Floats]:
        """Gc, r and dr/dB."""
        in_peel, in_shear = self.onset_energies
        (critical, slope), onset = toughness(self.fracture, mix), self.onset_energy(mix)
        rate = slope / onset + critical * (1 / in_shear - 1 / in_peel)
        return critical, 1 + (critical / onset - 1) / (1 + self._plateau), rate / (1 + self._plateau)

    def loading(self, separation: Floats) -> Loading:
        undamaged = self._moduli * separation
        undamaged[OPENING] = np.maximum(undamaged[OPENING], 0.0)
        energies = undamaged * separation / 2
        energy = energies.sum(axis=0) + 1e-200
        mix = np.clip(1 - energies[OPENING] / energy, 0.0, 1.0)
        shares = undamaged / self._strengths[:, None]
        ratio = np.sqrt((shares**2).sum(axis=0)) + 1e-100
        rate = shares * self._moduli / self._strengths[:, None] / ratio
        return Loading(undamaged, energy, mix, ratio, rate, *self._ductility(mix))

    def reach(self, damage: Floats, ductility: Floats) -> Floats:
        """The f at which a point with this damage goes on softening."""
        falling = ductility / (1 + (1 - damage) * (1 - self._plateau) * (ductility - 1))
        return np.minimum(falling, 1 / np.maximum(1 - damage, 1e-100))

    def _dissipation(self, damage: Floats, mix: Floats) -> Floats:
        """What it takes to reach this damage at a steady mix: the area under the curve, less what is stored."""
        _, r, _ = self._ductility(mix)
        f = self.reach(damage, r)
        level, knee = (1 - damage) * f, np.minimum(f, 1 + self._plateau * (r - 1))
        return self.onset_energy(mix) * (2 * knee - 1 + (1 + level) * (f - knee) - level * f)

    def respond(self, strain: Floats, history: Floats | None = None, guess: Floats | None = None) -> LawResponse:
        """The tangent is (1 - d) K - undamaged x dd/dseparation, where d moves with both f and the mix."""
        before = np.zeros((3, strain.shape[1])) if history is None else history
        at = self.loading(strain)
        f, r = np.maximum(at.onset_ratio, 1.0), at.ductility
        fall = (1 - self._plateau) * (r - 1)
        level = np.clip((r - f) / fall, 0.0, 1.0)
        on_curve = 1 - level / f
        damage = np.maximum(on_curve, before[DAMAGE])

        falling = level < 1
        by_f = np.where(falling, r / fall, 1.0) / f**2
        by_r = falling * (1 - f) / (f * fall * (r - 1))
        mix_rate = at.undamaged / at.energy * (1 - at.mix)
        mix_rate[OPENING] = -at.undamaged[OPENING] / at.energy * at.mix
        grows = (on_curve > before[DAMAGE]) & (on_curve < 1)
        damage_rate = np.where(grows, by_f * at.onset_ratio_rate + by_r * at.ductility_rate * mix_rate, 0.0)

        kept = np.tile(1 - damage, (len(strain), 1))
        kept[OPENING, strain[OPENING] < 0] = 1.0
        moduli = self.stiffness[..., None] * np.maximum(kept, _LEAST_STIFFNESS) - at.undamaged[:, None] * damage_rate
        earlier_mix = np.where(before[DAMAGE] > 0, before[MIX], at.mix)
        mean_mix = (earlier_mix + at.mix) / 2
        spent = self._dissipation(damage, mean_mix) - self._dissipation(before[DAMAGE], mean_mix)
        after = np.array([damage, before[DISSIPATED] + spent, at.mix])
        return LawResponse(kept * self._moduli * strain, among(moduli), after)


def layer_stiffness(material: Material, thickness: float, depth: float) -> tuple[float, float]:
    """Kn and Ks: E / depth and G / depth for an adhesive, which has a `thickness`; or a penalty between plies.

    The penalty in slip is Ks = Kn (GIc / GIIc) (shear_strength / peel_strength)^2. Both modes then fail at the same
    damage, so that the energy is right while the mix changes along the process zone (Turon et al. 2010).
    """
    if thickness:
        assert isinstance(material, Isotropic)
        return material.young_modulus / depth, material.shear_modulus / depth
    normal = PENALTY * (material.young_modulus if isinstance(material, Isotropic) else material._E3) / depth
    law = material.fracture
    assert law is not None
    return normal, normal * law.GIc / law.GIIc * (law.shear_strength / law.peel_strength) ** 2
