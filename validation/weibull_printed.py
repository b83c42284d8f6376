"""The Weibull fits and wearout constants printed in AFFDL-TR-75-26."""

import json

import numpy as np
from harness import HERE, Check, Section, run_alone

import jointfem as jf

QUICK = True
TOLERANCE = 1e-3
TEXT = """
Run-outs are at 6 lifetimes. Table 29 takes strengths in 10,000 lb/in; its A4 is found here from how fast the median
residual strength falls. Four printed results are left out because they do not follow from the source's own data:

| Where | Printed | Follows from the data |
|---|---|---|
| D-9, shape | 5.5586 | 5.5371 |
| D-11, shape | 1.8737 | 2.0995 |
| Table 28, scale for Table 14 | 9,525 | 6,525 |
| Table 29, r at 1/8 frequency | 2.59956 | 4.9327 |

Section 7.5 gives 75% for the reliability at 16,000 lb/in after 3 lifetimes, and its equation gives {:.1%}. The last
check draws a million static strengths and wears each down by equation B-11 with Table 29's constants.
"""


def validate(figures):
    printed = json.loads((HERE / "data" / "weibull-printed.json").read_text(encoding="utf-8"))
    checks = []
    for row in printed["fits"]:
        fit = jf.fit_weibull(row["failures"], runouts=[6.0] * row["runouts"]).linear
        checks += [Check(f"{row['name']}, {key}", row[key], getattr(fit, key), TOLERANCE) for key in ("shape", "scale")]
    for row in printed["one_joint"]:
        scale = jf.Weibull(row["shape"], row["specimen_scale"]).one_joint(2).scale
        checks.append(Check(f"Table 28, one joint of Table {row['table']}", row["scale"], scale, TOLERANCE))
    for row in printed["wearout"]:
        model = jf.Wearout(jf.Weibull(*row["strength"]), jf.Weibull(*row["life"]))
        m = model.exponent
        fall = model.residual_strength(0.5, after=0) ** m - model.residual_strength(0.5, after=1) ** m
        found = {"r": 1 + m / 2, "A4": fall / (m / 2), "beta_s_pow_m": model.strength.scale**m}
        checks += [Check(f"Table 29, {row['name']}, {key}", row[key], found[key], TOLERANCE) for key in found]

    row = next(row for row in printed["wearout"] if row["name"] == "full baseline")
    reliability = jf.Wearout(jf.Weibull(*row["strength"]), jf.Weibull(*row["life"])).reliability(1.6, after=3)
    static = row["strength"][1] * np.random.default_rng(0).weibull(row["strength"][0], 1_000_000)
    m = 2 * (row["r"] - 1)
    simulated = np.mean(static**m - row["A4"] * (row["r"] - 1) * 3 > 1.6**m)
    checks.append(Check("Reliability of section 7.5 against simulation", simulated, reliability, 2e-3))
    source = "AFFDL-TR-75-26 (Birchfield, Cole, Impellizzeri), appendix D, Tables 28 and 29."
    return Section("Weibull fits and wearout", "theory against print", source, checks, TEXT.format(reliability))


if __name__ == "__main__":
    run_alone(validate)
