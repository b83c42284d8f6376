"""Bond length in pull-off tests: fit a toughness to the longest bonds, and predict the shorter. Units: N, mm, MPa."""

from dataclasses import dataclass, fields, replace
from statistics import fmean, geometric_mean

from harness import Check, Section, markdown_table, run_alone, worst
from tested import bias, read_table, root_mean_square, scatter, strength_checks

import jointfem as jf

# Assumed, as the compilation does not give them.
STEEL, STEEL_THICKNESS, FREE_LENGTH = {"E": 205000, "nu": 0.3}, 30, 50
PLATE_ACROSS = {"E2": 9080, "G12": 5290, "G23": 2987, "nu12": 0.32, "nu23": 0.52}  # Those of IM7/8552.
ADHESIVE_NU = 0.35
DUCTILE_STRAIN_PERCENT = 1.0
# What the score would be under other assumptions: the shear strength over the tensile, and GIc over GIIc.
VARIANTS = {"Shear strength 0.577 of the tensile": {"shear_ratio": 3**-0.5}, "GIc half of GIIc": {"opening_ratio": 0.5}}
TEXT = """
Carbon plates on steel were pulled along the bond. Four groups vary the bond's length; the compilation's 38 others do
not, and are left out. **One constant is fitted to each group**: the toughness, to its longest bonds. Only the {count}
shorter bonds are scored, each by `strength --method cohesive`.

The root mean square of ln(predicted / measured) is {product:.3f}, where replicates scatter by 0.064. A baseline scores
{baseline:.3f}: the lesser of the long bonds' load and the tensile strength times the area. **The worst unsafe error is
{miss:+.0%}**, on the single {worst.length:g} mm bond of "{worst.group}". But for that bond, the elements do no better
than the baseline. Akbar's 20 mm bonds carried a mean shear above their adhesives' tensile strength, which this law
cannot.

These inputs are assumed, and were fixed before any joint was solved:

- **Law.** Both strengths are the bulk adhesive's in tension, and GIc = GIIc. It is triangular, or trapezoidal if the
  bulk adhesive breaks beyond 1% strain. Poisson's ratio is 0.35. Every failure is taken to be in the bond.
- **Joint.** One plate in single shear, gripped 50 mm beyond the bond, with the transverse constants of IM7/8552. The
  steel is linear and 30 mm thick, lies on rollers, and is held at its far end.

A bias below zero is on the safe side, and the scatter is the standard deviation of the same logarithm.

{scores}

The last two rows change one assumption and fit again. The choice of shear strength matters far more than the model, so
measure it for a short bond.

{rows}
"""


@dataclass(frozen=True)
class Test:
    """A row of data/pull-off.csv."""

    row: int
    group: str
    plate_thickness: float
    width: float
    plate_modulus: float
    length: float
    bondline: float
    adhesive_modulus: float
    adhesive_strength: float
    failure_strain_percent: float
    load: float

    @property
    def endless_bond_toughness(self):
        """G = (P / b)^2 / 2 (1 / Et of the plate - 1 / Et of both), for a bond longer than its process zone."""
        plate, steel = self.plate_modulus * self.plate_thickness, STEEL["E"] * STEEL_THICKNESS
        return (self.load / self.width) ** 2 / 2 * (1 / plate - 1 / (plate + steel))


@dataclass(frozen=True)
class Group:
    longest: list[Test]
    shorter: list[Test]

    @property
    def long_bond(self):
        """The mean of the longest bonds."""
        bondline = fmean(test.bondline for test in self.longest)
        return replace(self.longest[0], bondline=bondline, load=geometric_mean(test.load for test in self.longest))

    def baseline(self, test):
        return min(test.adhesive_strength * test.length * test.width, self.long_bond.load)


def read_groups():
    rows = read_table("pull-off.csv")
    tests = [Test(*(field.type(cell) for field, cell in zip(fields(Test), row.values(), strict=True))) for row in rows]
    groups = {}
    for name in dict.fromkeys(test.group for test in tests):
        own = [test for test in tests if test.group == name]
        length = max(test.length for test in own)
        groups[name] = Group([t for t in own if t.length == length], [t for t in own if t.length < length])
    return groups


def case_of(test, toughness, shear_ratio=1.0, opening_ratio=1.0):
    law = {
        "peel_strength": test.adhesive_strength,
        "shear_strength": shear_ratio * test.adhesive_strength,
        "GIc": opening_ratio * toughness,
        "GIIc": toughness,
        "shape": "trapezoidal" if test.failure_strain_percent > DUCTILE_STRAIN_PERCENT else "triangular",
    }
    return jf.Case(
        units="mm-N-MPa",
        joint=jf.SingleLap(overlap=test.length, free_length=FREE_LENGTH, rollers=True),
        adherend1={"material": "steel", "thickness": STEEL_THICKNESS},
        adherend2={"material": "plate", "thickness": test.plate_thickness},
        adhesive={"material": "paste", "thickness": test.bondline},
        materials={
            "steel": STEEL,
            "plate": {"E1": test.plate_modulus, **PLATE_ACROSS},
            "paste": {"E": test.adhesive_modulus, "nu": ADHESIVE_NU, "fracture": law},
        },
    )


def predict(test, toughness, **law):
    return jf.strength(case_of(test, toughness, **law), method="cohesive").failure_load * test.width


def fitted_toughness(long_bond, **law):
    """That which gives the measured load to 0.5%. A long bond's load goes as the root of it."""
    toughness = long_bond.endless_bond_toughness
    for _ in range(6):
        ratio = predict(long_bond, toughness, **law) / long_bond.load
        toughness /= ratio**2
        if abs(ratio - 1) < 0.005:
            return toughness
    raise RuntimeError(f"no toughness fits the long bonds of {long_bond.group}")


def fit_and_predict(groups, **law):
    """Each group's toughness, and the predicted load of each shorter bond."""
    toughness = {name: fitted_toughness(group.long_bond, **law) for name, group in groups.items()}
    shorter = [test for group in groups.values() for test in group.shorter]
    return toughness, {test: predict(test, toughness[test.group], **law) for test in shorter}


def over_measured(loads, tests=None):
    return [loads[test] / test.load for test in tests or loads]


def _score_table(groups, toughness, predicted, baseline):
    def scores(loads, tests=None):
        ratios = over_measured(loads, tests)
        return f"{bias(ratios):+.3f}", f"{scatter(ratios):.3f}", f"{max(ratios) - 1:+.0%}"

    def row(name, tests, fitted):
        return name, len(tests), fitted, *scores(predicted, tests), *scores(baseline, tests)

    rows = [row(name, group.shorter, f"{toughness[name]:.2f}") for name, group in groups.items()]
    rows.append(row("**All**", list(predicted), ""))
    for name, law in VARIANTS.items():
        rows.append((name, len(predicted), "", *scores(fit_and_predict(groups, **law)[1]), "", "", ""))
    header = ["Group", "Bonds", "Fitted GIIc (N/mm)", "Bias", "Scatter", "Highest error"]
    return markdown_table([*header, "Baseline: bias", "Scatter", "Highest error"], rows)


def _row_table(predicted, baseline):
    rows = [
        (
            *(test.group, f"{test.length:g}", f"{test.load / 1000:.1f}", f"{load / 1000:.1f}"),
            *(f"{load / test.load - 1:+.0%}", f"{baseline[test] / test.load - 1:+.0%}"),
        )
        for test, load in predicted.items()
    ]
    return markdown_table(["Group", "Bond (mm)", "Measured (kN)", "Predicted", "Error", "Baseline's error"], rows)


def _plot(path, groups, predicted):
    from jointfem.plots.chart_file import chart_file

    def points(axes, tests, loads, marker, **style):
        axes.plot([test.length for test in tests], [load / 1000 for load in loads], marker, **style)

    with chart_file(path, (8, 6)) as figure:
        for axes, (name, group) in zip(figure.subplots(2, 2).flat, groups.items(), strict=True):
            shorter, longest = group.shorter, group.longest
            line = [replace(group.long_bond, length=length) for length in range(361)]
            points(axes, line, map(group.baseline, line), "--", c="0.6", label="baseline")
            points(axes, longest, [test.load for test in longest], "o", c="k", mfc="none", label="measured, fitted to")
            points(axes, shorter, [test.load for test in shorter], "o", c="k", label="measured, scored")
            points(axes, shorter, map(predicted.get, shorter), "x", c="C3", ms=8, label="predicted")
            axes.set(title=name, xlabel="Bond length (mm)", ylabel="Failure load (kN)", xlim=(0, 360), ylim=(0, None))
        figure.axes[0].legend(loc="lower right")


def validate(figures):
    groups = read_groups()
    toughness, predicted = fit_and_predict(groups)
    baseline = {test: groups[test.group].baseline(test) for test in predicted}
    ratios, baseline_ratios = over_measured(predicted), over_measured(baseline)
    error, baseline_error = root_mean_square(ratios), root_mean_square(baseline_ratios)
    endless = [group.long_bond.endless_bond_toughness for group in groups.values()]
    checks = [
        worst("Fitted toughness, against an endless bond's energy balance", endless, toughness.values(), 0.05),
        Check("Root mean square error, against the baseline's", baseline_error, error, bound="at most"),
        *strength_checks(ratios),
    ]
    miss, overrated = max(zip(ratios, predicted, strict=True), key=lambda pair: pair[0])
    text = TEXT.format(
        count=len(predicted),
        product=error,
        baseline=baseline_error,
        miss=miss - 1,
        worst=overrated,
        scores=_score_table(groups, toughness, predicted, baseline),
        rows=_row_table(predicted, baseline),
    )
    if figures:
        _plot(figures / "pull-off.png", groups, predicted)
    source = (
        "tests compiled by Li, Pichler, Chatzi and Ghafoori, DOI 10.1016/j.engstruct.2022.114573. The testers are "
        "inferred: Wang and Wu 2018, and probably Akbar, Oehlers and Mohamed Ali 2010. The table was transcribed by a "
        "model, and not checked against their papers"
    )
    pictures = {"pull-off.png": "Failure load against bond length"}
    loads = [(test.load / test.width, load / test.width) for test, load in predicted.items()]
    return Section("Measured pull-off tests", "tests", source, checks, text, pictures, loads=loads)


if __name__ == "__main__":
    run_alone(validate)
