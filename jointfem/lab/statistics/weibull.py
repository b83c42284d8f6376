"""The Weibull distribution of strength or life, and the wearout model that ties the two together."""

import math
from dataclasses import dataclass

from jointfem.errors import InputError


@dataclass(frozen=True)
class Weibull:
    """The distribution with survival S(x) = exp(-(x/scale)^shape) (AFFDL-TR-75-26, equation 14).

    Attributes:
        shape: The larger it is, the smaller the scatter.
        scale: The value that 36.8% exceed.

    Example:
        >>> round(jf.Weibull(shape=20, scale=1000).survival(900), 3)
        0.886
    """

    shape: float
    scale: float

    def __post_init__(self) -> None:
        if not (0 < self.shape < math.inf and 0 < self.scale < math.inf):
            raise InputError(f"shape = {self.shape:g}, scale = {self.scale:g}: both must be positive and finite")

    def survival(self, value: float) -> float:
        """The share that exceeds `value`."""
        if not value > 0:
            return 1.0
        log_hazard = self.shape * math.log(value / self.scale)
        return math.exp(-math.exp(min(log_hazard, 700)))

    def one_joint(self, joints: int) -> "Weibull":
        """One joint's distribution, if this is that of specimens which fail at the weakest of `joints` (eq. 22)."""
        return Weibull(self.shape, self.scale * joints ** (1 / self.shape))


@dataclass(frozen=True)
class Wearout:
    """The strength that is left after some fatigue life (AFFDL-TR-75-26, equations 5 and 23).

    Strength falls with life, and the weakest joint is the shortest-lived:
    P[F(t) > F] = exp(-[(F/scale_s)^m + t/scale_f]^shape_f), with m = shape_s/shape_f.
    It holds for the tested spectrum and load level alone, and assumes peak loads below about half of scale_s.

    Attributes:
        strength: The distribution of static strength (s).
        life: The distribution of fatigue life (f) under one load spectrum.

    Example:
        >>> model = jf.Wearout(strength=jf.Weibull(20, 1000), life=jf.Weibull(2, 5))
        >>> round(model.residual_strength(0.9, after=1))
        812
    """

    strength: Weibull
    life: Weibull

    @property
    def exponent(self) -> float:
        """m; the source's flaw-growth exponent is r = 1 + m/2."""
        return self.strength.shape / self.life.shape

    def _life_spent(self, load: float, life: float) -> float:
        """(F/scale_s)^m + t/scale_f, kept from overflowing."""
        by_load = math.exp(min(self.exponent * math.log(load / self.strength.scale), 600)) if load else 0.0
        return by_load + life / self.life.scale

    def _hazard(self, load: float, life: float) -> float:
        """Z(F, t) = [(F/scale_s)^m + t/scale_f]^shape_f"""
        spent = self._life_spent(load, life)
        return math.exp(min(self.life.shape * math.log(spent), 700)) if spent else 0.0

    def _proved(self, proof: float, proof_at: float, after: float) -> float:
        """The hazard that a proof test has removed: Z(Fp, tp)."""
        _check(proof=proof, proof_at=proof_at, after=after)
        if after < proof_at:
            raise InputError(f"after = {after:g}: must not be before the proof test, at {proof_at:g}")
        return self._hazard(proof, proof_at)

    def reliability(self, load: float, *, after: float, proof: float = 0.0, proof_at: float = 0.0) -> float:
        """The share of joints that last a life of `after` and then still carry `load`.

        With a `proof` load at the life `proof_at`, it is of those that passed: min(1, exp(Z(Fp, tp) - Z(F, t))).
        The proof is taken to do no damage (AFFDL-TR-75-26, section 7.4, argues this in words).
        """
        _check(load=load)
        return math.exp(min(self._proved(proof, proof_at, after) - self._hazard(load, after), 0.0))

    def residual_strength(
        self, reliability: float, *, after: float, proof: float = 0.0, proof_at: float = 0.0
    ) -> float:
        """The load that the share `reliability` of joints carries after a life of `after`; 0 if fewer last."""
        if not 0 < reliability < 1:
            raise InputError(f"reliability = {reliability:g}: must lie between 0 and 1")
        hazard = self._proved(proof, proof_at, after) - math.log(reliability)
        left = hazard ** (1 / self.life.shape) - after / self.life.scale
        return self.strength.scale * max(left, 0.0) ** (1 / self.exponent)

    def lost_in_proof(self, proof: float, *, proof_at: float = 0.0) -> float:
        """The share of joints that fail up to and in a proof test: 1 - exp(-Z(Fp, tp))."""
        return -math.expm1(-self._proved(proof, proof_at, proof_at))

    def assured_life(self, load: float, *, proof: float, proof_at: float = 0.0) -> float:
        """The life up to which every joint that passed carries `load`; 0 if that is above the proof.

        t = tp + scale_f [(Fp/scale_s)^m - (F/scale_s)^m]
        """
        _check(load=load, proof=proof, proof_at=proof_at)
        margin = self._life_spent(proof, proof_at) - self._life_spent(load, 0.0)
        return self.life.scale * margin if load <= proof else 0.0


def _check(**values: float) -> None:
    for name, value in values.items():
        if not 0 <= value < math.inf:
            raise InputError(f"{name} = {value:g}: must be a finite number, 0 or more")
