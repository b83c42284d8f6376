"""Test data with their fits: a stress-strain record, Weibull's plot, batches, scatter and calibrated loads."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from jointfem.arrays import Floats
from jointfem.lab.curves.ramberg_osgood import RambergOsgood
from jointfem.lab.curves.record import LabTable
from jointfem.lab.statistics.regression import ScatterLine
from jointfem.plots.panels import Target, panels

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Line = tuple[Floats, Floats]
_PERCENTS = np.array([0.001, 0.01, 0.1, 0.5, 1, 2, 5, 10, 20, 50, 80, 95, 99.9])


def plot_curve_fit(target: Target, table: LabTable, test: str, law: RambergOsgood, slack: float) -> Axes:
    """The whole test, and beside it the knee. `slack` is the record's strain at the fitted curve's origin."""
    curve = table.curve
    every = len(table.strain) // 3000 + 1  # More dots would add nothing.
    strain = curve.strain[-1] * np.linspace(0, 1, 400) ** 2
    kind = "shear " if test == "shear" else ""
    with panels(target, (10, 4), columns=2, sharey=True) as chart:
        whole, *knees = chart.axes
        for axes, title in zip(chart.axes, ("Whole test", "Knee"), strict=False):
            axes.plot(100 * table.strain[::every], table.stress[::every], ".", color="0.65", ms=4, label="measured")
            used = 100 * (np.append(0.0, curve.strain) + curve.slack), np.append(0.0, curve.stress)
            axes.plot(*used, color="C0", label="table used directly")
            fitted = 100 * (strain + slack), law.moduli(strain)[0] * strain
            axes.plot(*fitted, "--", color="C3", label=f"Ramberg-Osgood, n = {law.n:.3g}")
            axes.set(title=title, xlabel=f"{kind}strain (%)".capitalize())
        end = min(2 * curve.stress[-1] / curve.modulus, curve.strain[-1])
        for knee in knees:
            knee.set_xlim(100 * min(slack, 0.0), 100 * (end + slack))
        whole.set_ylabel(f"{kind}stress".capitalize() + (f" ({table.stress_unit})" if table.stress_unit else ""))
        chart.axes[-1].legend(loc="lower right")
    return whole


def plot_weibull(
    target: Target,
    label: str,
    *,
    points: Line,
    fit: Line,
    bound: Line,
    marks: dict[str, tuple[float, float]],
    title: str,
) -> Axes:
    """Each pair is values and their -ln(survival); on logarithmic axes a Weibull distribution is straight."""
    from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

    with panels(target, (7, 4.8)) as chart:
        (axes,) = chart.axes
        axes.loglog(*fit, color="C0", label="maximum likelihood")
        axes.loglog(*bound, "--", color="C3", label="95% lower bound")
        axes.loglog(*points, "o", color="k", ms=4, label="failures")
        for name, (value, hazard) in marks.items():
            axes.loglog(value, hazard, "s", color="C3")
            axes.annotate(f"{name} = {value:.5g}", (value, hazard), xytext=(8, -8), textcoords="offset points")
        axes.set_yticks(-np.log1p(-_PERCENTS / 100), [f"{percent:g}" for percent in _PERCENTS])
        low, high = axes.get_xlim()
        subs = (1, 2, 5) if high < 1e3 * low else (1,)
        axes.xaxis.set_major_locator(MaxNLocator(7) if high < 6 * low else LogLocator(subs=subs))
        axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_minor_locator(NullLocator())
        axes.set(xlabel=label, ylabel="Failed (%)", title=title, ylim=(fit[1][0], fit[1][-1]))
        axes.legend(loc="upper left")
    return axes


def plot_batches(
    target: Target,
    label: str,
    *,
    batches: Mapping[str, Sequence[float]],
    outliers: Collection[tuple[str | None, float]],
    runouts: Collection[float],
    marks: Mapping[str, float],
    title: str,
) -> Axes:
    """A column of dots for each batch. An outlier is a batch, or None for any, and a value."""
    names = [name for name, batch in batches.items() for _ in batch]
    values = np.concatenate(list(batches.values()))
    # Spread sideways in the order of testing, so that equal values show.
    x = np.concatenate([i + np.linspace(-0.2, 0.2, len(batch) + 2)[1:-1] for i, batch in enumerate(batches.values())])
    whole = np.isin(values, list(runouts))
    odd = np.array([(name, v) in outliers or (None, v) in outliers for name, v in zip(names, values, strict=True)])
    with panels(target, (7, 4.8)) as chart:
        (axes,) = chart.axes
        axes.plot(x[~whole], values[~whole], "o", color="k", ms=4, label="failures")
        if whole.any():
            axes.plot(x[whole], values[whole], "^", color="k", mfc="none", label="run-outs")
        if odd.any():
            axes.plot(x[odd], values[odd], "o", color="C1", mfc="none", ms=11, label="outliers (kept)")
        places = np.arange(len(batches))
        axes.hlines([np.mean(batch) for batch in batches.values()], places - 0.3, places + 0.3, "C0", label="mean")
        for (name, value), style in zip(marks.items(), ("--", ":"), strict=True):
            if value > 0:
                axes.axhline(value, color="C3", linestyle=style, label=f"{name} = {value:.5g}")
            else:
                axes.plot([], [], " ", label=f"{name} is negative")
        every = len(batches) // 30 + 1
        ticks = [name[:20] for name in batches][::every]
        axes.set_xticks(places[::every], ticks, rotation=90 if len("".join(ticks)) > 45 else 0)
        axes.set(xlabel="Batch", ylabel=label, title=title, xlim=(-0.6, len(batches) - 0.4))
        axes.grid(axis="x", visible=False)
        chart.legend("right upper")
    return axes


def plot_scatter_line(target: Target, line: ScatterLine) -> Axes:
    means, deviations = np.array([(row["mean"], row["sd"]) for row in line.rows]).T
    ends = np.array([means.min(), means.max()])
    with panels(target, (7, 4.8)) as chart:
        (axes,) = chart.axes
        axes.plot(means, deviations, "o", color="k", ms=4, label="groups")
        axes.plot(ends, line.intercept + line.slope * ends, color="C0", label="fitted line")
        axes.set(xlabel="Mean", ylabel="Standard deviation", xlim=(0, None), ylim=(0, None))
        axes.legend()
    return axes


def plot_calibration(target: Target, rows: Sequence[Mapping[str, Any]], unit: str) -> Axes:
    columns = ("measured", "predicted", "left_out_error")
    measured, predicted, unseen_error = np.array([[row[name] for name in columns] for row in rows]).T
    with panels(target, (5.5, 5)) as chart:
        (axes,) = chart.axes
        axes.plot(measured, predicted, "o", color="C0", label="fitted to all")
        axes.plot(measured, measured * (1 + unseen_error), "s", color="C3", mfc="none", ms=8, label="if left out")
        axes.axline((0, 0), slope=1, color="0.4", lw=0.8, zorder=1)
        axes.set(xlabel=f"Measured ({unit})", ylabel=f"Predicted ({unit})")
        axes.legend()
    return axes
