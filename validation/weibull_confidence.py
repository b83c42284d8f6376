"""How often the basis values fall below the true percentiles of a known Weibull distribution."""

import numpy as np
from harness import Check, Section, run_alone

import jointfem as jf

SAMPLES = 10_000
SCALE = 1000.0
# Name, shape, specimens, joints in each, failures at which the test stops, share of specimens that run out.
PLANS = [
    ("3 specimens", 20.0, 3, 1, 3, 0.0),
    ("6 specimens", 2.0, 6, 1, 6, 0.0),
    ("30 specimens", 15.0, 30, 1, 30, 0.0),
    ("10 specimens of two joints", 18.0, 10, 2, 10, 0.0),
    ("14 specimens, stopped at the 7th failure", 2.2, 14, 1, 7, 0.0),
    ("14 specimens, stopped at a set life that 25% reach", 2.2, 14, 1, 14, 0.25),
    ("14 specimens, stopped at a set life that 50% reach", 2.2, 14, 1, 14, 0.5),
]
TEXT = f"""
Each plan draws {SAMPLES:,} samples and counts how often a basis value lies below the true 1% or 10% point of one
joint. The tolerance is three standard errors of that count. The method is exact unless the test stops at a set life;
those plans must only keep their confidence. Samples with fewer than two failures have no fit and are drawn again.
"""


def coverage(shape, specimens, joints, stop, share, samples=SAMPLES):
    """The shares of samples whose A- and B-basis values are safe."""
    random = np.random.default_rng([specimens, stop, int(100 * share)])
    true = SCALE * (-np.log([0.99, 0.90])) ** (1 / shape)
    end = SCALE * (-np.log(share)) ** (1 / shape) if share else np.inf
    safe = []
    while len(safe) < samples:
        values = np.sort(SCALE * random.weibull(shape, (specimens, joints)).min(axis=1))
        last = min(values[stop - 1], end) if stop < specimens else end
        failures = values[values <= last]
        if len(failures) >= 2:
            fit = jf.fit_weibull(failures, runouts=[last] * (specimens - len(failures)), joints=joints)
            safe.append(true >= [fit.a_basis, fit.b_basis])
    return np.mean(safe, axis=0)


def validate(figures):
    error = 3 * (0.95 * 0.05 / SAMPLES) ** 0.5
    checks = []
    for name, *plan in PLANS:
        for basis, share in zip("AB", coverage(*plan), strict=True):
            label = f"{name}, {basis}-basis"
            at_least = Check(label, 0.95 - error, share, bound="at least")
            checks.append(at_least if plan[-1] else Check(label, 0.95, share, error, scale=1.0))
    return Section("Confidence of the basis values", "other", "simulation from known distributions.", checks, TEXT)


if __name__ == "__main__":
    run_alone(validate)
