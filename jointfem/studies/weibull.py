"""The two-parameter Weibull distribution of strength or life, its fit, and basis values."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from numbers import Integral, Real
from pathlib import Path

import numpy as np

from jointfem.arrays import Floats
from jointfem.errors import InputError
from jointfem.studies.weibull_estimators import MOST_LINEAR, linear_estimate, lower_bounds, maximum_likelihood

CONFIDENCE = 0.95
A_SURVIVAL, B_SURVIVAL = 0.99, 0.90


@dataclass(frozen=True)
class Weibull:
    """Survival S(x) = exp(-(x/scale)^shape) (AFFDL-TR-75-26, equation 14)."""

    shape: float
    scale: float

    def __post_init__(self) -> None:
        if not (0 < self.shape < math.inf and 0 < self.scale < math.inf):
            raise InputError(f"shape = {self.shape:g}, scale = {self.scale:g}: both must be positive and finite")

    def survival(self, value: float) -> float:
        """The share that exceeds `value`."""
        return math.exp(-math.exp(min(self.shape * math.log(value / self.scale), 700))) if value > 0 else 1.0

    def one_joint(self, joints: int) -> "Weibull":
        """One joint's distribution, if this is that of specimens which fail at the weakest of `joints` (eq. 22)."""
        return Weibull(self.shape, self.scale * joints ** (1 / self.shape))


@dataclass(frozen=True)
class WeibullFit(Weibull):
    """The maximum-likelihood fit for one joint. 99% exceed `a_basis` and 90% `b_basis`, with 95% confidence."""

    a_basis: float
    b_basis: float
    failures: tuple[float, ...] = field(repr=False)
    runouts: tuple[float, ...] = field(repr=False)
    joints: int
    warnings: tuple[str, ...]

    @property
    def linear(self) -> Weibull | None:
        """The report's linear estimate; None for over 200 specimens, or a run-out below the last failure."""
        count = len(self.failures) + len(self.runouts)
        first, last = self.failures[0], self.failures[-1]
        if count > MOST_LINEAR or min(self.runouts, default=math.inf) < last or first == last:
            return None
        return Weibull(*linear_estimate(np.log(self.failures), count)).one_joint(self.joints)

    def plot(self, path: str | Path, *, label: str = "Strength") -> None:
        """Draw the probability plot, with the lower confidence bound and the basis values."""
        from jointfem.output.weibull_plot import plot_weibull

        count = len(self.failures) + len(self.runouts)
        hazards = np.geomspace(min(0.004, 0.3 / count / self.joints), max(4.0, math.log(3 * count)), 30)
        bound = lower_bounds(np.log(self.failures), np.log(self.runouts), hazards * self.joints, CONFIDENCE)
        plot_weibull(
            path,
            f"{label}, one joint" if self.joints > 1 else label,
            points=(np.array(self.failures), _ranked_hazards(self.failures, self.runouts) / self.joints),
            fit=(self.scale * hazards ** (1 / self.shape), hazards),
            bound=(bound, hazards),
            marks={"A": (self.a_basis, -math.log(A_SURVIVAL)), "B": (self.b_basis, -math.log(B_SURVIVAL))},
            title=f"Weibull shape {self.shape:.4g}, scale {self.scale:.5g}; "
            f"{len(self.failures)} failures, {len(self.runouts)} run-outs",
        )


def fit_weibull(failures: Iterable[float], *, runouts: Iterable[float] = (), joints: int = 1) -> WeibullFit:
    """Fit measured strengths or lives. A run-out is the value at which a specimen was still whole.

    With `joints = 2` each specimen had a joint at either end, and the results are for one joint.
    """
    broken, whole = _positive(failures, "failures"), _positive(runouts, "runouts")
    if not isinstance(joints, Integral) or not 1 <= joints <= 100:
        raise InputError(f"joints = {joints!r}: must be a whole number from 1 to 100")
    if len(broken) < 2:
        raise InputError(f"a Weibull fit needs at least 2 failures, and there {'is 1' if broken else 'are none'}")
    if max(broken + whole) < broken[0] * (1 + 1e-9):
        raise InputError(f"every failure is at {broken[0]:g}; without scatter there is no Weibull fit")
    logs = np.log(broken), np.log(whole)
    shape, log_scale = maximum_likelihood(*logs)
    if shape < 0.05:
        raise InputError(f"the values run from {broken[0]:g} to {max(broken + whole):g}; check their units")
    specimen = Weibull(shape, math.exp(log_scale))
    a_basis, b_basis = lower_bounds(*logs, -joints * np.log([A_SURVIVAL, B_SURVIVAL]), CONFIDENCE).tolist()
    warnings = []
    if len(broken) < 6:
        warnings.append(f"with only {len(broken)} failures the basis values lie far below the data; test more")
    if not whole and fits_badly(logs[0], specimen):
        warnings.append(
            "the data do not look Weibull (Anderson-Darling test, 5% level); "
            "check the plot for outliers or mixed batches before relying on the basis values"
        )
    scale = specimen.one_joint(joints).scale
    return WeibullFit(shape, scale, a_basis, b_basis, broken, whole, int(joints), tuple(warnings))


def _positive(values: Iterable[float], name: str) -> tuple[float, ...]:
    values = list(values)
    for value in values:
        if not (isinstance(value, Real) and 1e-15 <= value <= 1e15):
            raise InputError(f"{name}: {value!r} is not a positive number from 1e-15 to 1e15")
    return tuple(sorted(map(float, values)))


def fits_badly(logs: Floats, fit: Weibull) -> bool:
    """The Anderson-Darling test of sorted logarithms. 0.757 is its 5% point for the extreme-value distribution."""
    n = len(logs)
    hazards = np.exp(np.maximum(fit.shape * (logs - math.log(fit.scale)), -700))
    statistic = -n - np.mean((2 * np.arange(n) + 1) * (np.log(-np.expm1(-hazards)) - hazards[::-1]))
    return bool(statistic * (1 + 0.2 / math.sqrt(n)) > 0.757)


def _ranked_hazards(failures: tuple[float, ...], runouts: tuple[float, ...]) -> Floats:
    """-ln S at each failure from its rank; without run-outs below it, S = (N + 1 - rank)/(N + 1) (equation 21)."""
    at_risk = len(failures) - np.arange(len(failures)) + len(runouts) - np.searchsorted(runouts, failures)
    return np.cumsum(np.log1p(1 / at_risk))
