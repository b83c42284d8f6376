"""Write the validation's overview, plot and list of checks from the recorded runs: python validation/overview.py"""

from typing import NamedTuple, get_args

import numpy as np
from harness import HERE, Kind, markdown_table
from record import DOCS, records
from tested import mean_error

HEADINGS = [
    "Failure loads against tests",
    "Finite elements against outside numbers",
    "Finite elements against the theories",
    "Theories against their printed numbers",
    "Robustness and statistics",
]
# Each set of tests: its name in overview.md, and its legend. A hollow marker had nothing fitted.
TESTS = {
    "coupons": ("boron", "Boron/epoxy laps, calibrated", "o", True),
    "pull_off": ("pull_off", "Carbon plates on steel, calibrated", "s", True),
    "lap_shear": ("lap_shear", "Aluminium coupons", "^", False),
    "face_ply": ("carbon", "Carbon laps", "D", False),
    "metal_laps": ("strips", "Metal strips on steel", "v", False),
}
COLOURS = ("#0072b2", "#009e73", "#111111", "#d55e00", "#cc79a7")
BAND = 0.25


class Errors(NamedTuple):
    count: int
    mean: float
    worst: str

    @classmethod
    def of(cls, loads):
        ratios = [predicted / measured for measured, predicted in loads]
        highest = max(ratios) - 1
        worst = "None" if highest <= 0 else format(highest, "+.1%" if highest < 0.01 else "+.0%")
        return cls(len(ratios), mean_error(ratios), worst)


def _opening(found):
    printed = [record for record in found.values() if record.kind == "theory against print"]
    failures = []
    for record in found.values():
        if failed := [name for name, *_, has_passed in record.checks if not has_passed]:
            listed = f"All {len(failed)}" if len(failed) == len(record.checks) else "; ".join(failed)
            failures.append(f"| [{record.title}](validation/{record.page}) | {listed} |")
    return (
        (HERE / "overview.md")
        .read_text(encoding="utf-8")
        .format(
            **{key: Errors.of(found[name].loads) for name, (key, *_) in TESTS.items()},
            tested=sum(len(found[name].loads) for name in TESTS),
            left_out=found["coupons"].scores,
            stresses=found["reference_cases"].largest("worst"),
            cases=len(list((HERE / "cases").glob("*.toml"))),
            peaks=found["mesh_error"].largest("peak"),
            mesh=found["mesh_error"].scores,
            decks=found["calculix_decks"].largest("extension"),
            release=found["fracture_references"].largest(": G"),
            cohesive=found["fracture_references"].largest("peak load"),
            peek=found["fracture_benchmarks"].largest("AS4/PEEK"),
            limits=found["theory_limits"].largest(""),
            printed=max(record.largest("") for record in printed),
            printed_count=sum(len(record.checks) for record in printed),
            passed=sum(record.passed for record in found.values()),
            checks=sum(len(record.checks) for record in found.values()),
            failures="\n".join(failures),
        )
    )


def _list(found):
    parts = [
        "# Every check",
        "Each page is written by one file of `validation/`. Start with the [overview](../validation.md).",
    ]
    for kind, heading in zip(get_args(Kind), HEADINGS, strict=True):
        rows = [
            (f"[{record.title}]({record.page})", f"`{record.name}.py`", f"{record.passed} of {len(record.checks)}")
            for record in found.values()
            if record.kind == kind
        ]
        parts += [f"## {heading}", markdown_table(["Page", "File", "Checks passed"], rows)]
    return "\n\n".join(parts) + "\n"


def pages():
    found = records()
    return {"validation.md": _opening(found), "validation/checks.md": _list(found)}


def _plot(path, found):
    from jointfem.plots.chart_file import chart_file

    ends, ticks = np.array([100, 3000]), [100, 200, 500, 1000, 2000]
    with chart_file(path, (7.5, 6.5)) as figure:
        axes = figure.subplots()
        axes.fill_between(ends, (1 - BAND) * ends, (1 + BAND) * ends, color="0.92", label=f"Within {BAND:.0%}")
        axes.loglog(ends, ends, color="0.4", lw=0.8)
        for (name, (_, label, marker, is_fitted)), colour in zip(TESTS.items(), COLOURS, strict=True):
            face = colour if is_fitted else "none"
            axes.plot(*np.transpose(found[name].loads), marker, color=colour, mfc=face, label=label)
        axes.text(0.04, 0.62, "Overrated: unsafe", transform=axes.transAxes, color="0.35")
        axes.set(xlabel="Measured failure load (N/mm)", ylabel="Predicted (N/mm)", xlim=ends, ylim=ends, aspect=1)
        axes.minorticks_off()
        axes.set_xticks(ticks, map(str, ticks))
        axes.set_yticks(ticks, map(str, ticks))
        axes.legend(loc="lower right")


def write_overview():
    for name, page in pages().items():
        (DOCS / name).write_text(page, encoding="utf-8")
    _plot(DOCS / "figures" / "predicted-measured.png", records())


if __name__ == "__main__":
    write_overview()
