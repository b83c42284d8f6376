"""The commands for two hand methods that need no joint's case."""

import json
import sys
import warnings
from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from statistics import median_low
from typing import Any

import click

import jointfem as jf
from jointfem.cli import common
from jointfem.errors import InputError, JointWarning
from jointfem.lab.statistics.specimens import read_specimens
from jointfem.parsing.tables.reading import read_table
from jointfem.plots.words import key_words

_OVERLAP = "overlap_over_thickness"
_LABELS = {"deviation": "Standard deviation"}


@click.command("torque-box")
@common.case_argument
@common.folder_option
def torque_box(case_file: Path, folder: Path | None) -> None:
    """Share the shear flows of the torque box in CASE among its four bonds, and find its strength.

    `jointfem new torque-box` prints such a case. Exits with 1 if the box fails.
    """
    box = jf.torque_box(case_file)
    folder = folder or Path(f"{case_file.stem}-torque-box")
    box.save(folder)
    common.show(box._digest(), folder)
    if box.reserve_factor < 1:
        sys.exit(1)


def _mean_curve(path: Path, column: str) -> list[tuple[float, float]]:
    table = read_table(path)
    table = table.filled(column)  # A sweep's run without an answer has an empty cell.
    return list(zip(table.numbers(_OVERLAP), table.numbers(column), strict=True))


@click.command()
@click.argument("table", metavar="FILE.csv", type=common.FILE)
@click.option("--column", metavar="NAME", help="The measured strengths. [default: the only column of numbers]")
@click.option("--group", required=True, metavar="COLUMN", help="Each specimen's group of like joints.")
@click.option("--mean", type=float, help="A mean strength or a design load, for which to give the design factor.")
@click.option("--specimens", type=int, help="How many stand behind that mean. [default: the groups' median]")
@click.option("--curve", type=common.FILE, help=f"A sweep.csv, or any table with {_OVERLAP}: give the design overlap.")
@click.option("--curve-column", default="load_per_ply", show_default=True, help="The strengths of that curve.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
def regression(
    table: Path,
    column: str | None,
    group: str,
    mean: float | None,
    specimens: int | None,
    curve: Path | None,
    curve_column: str,
    as_json: bool,
) -> None:
    """Find a design allowable and factor from many small groups of specimens, whose scatter grows with their mean."""
    if mean is None and (curve or specimens is not None):
        raise InputError("--curve and --specimens need --mean")
    found, groups = read_specimens(table, column, None, group), defaultdict(list)
    if any(found.is_runout):
        raise InputError(f"{table}: a regression takes no run-outs")
    for name, value in zip(found.batches or (), found.values, strict=True):
        groups[name].append(value)
    with warnings.catch_warnings(record=True) as doubts:
        warnings.simplefilter("always", JointWarning)
        line = jf.fit_regression(groups)
        figures: dict[str, Any] = {"intercept": line.intercept, "slope": line.slope, "t": line.t}
        if mean is not None:
            n = median_low(row["specimens"] for row in line.rows) if specimens is None else specimens
            figures |= {"mean": mean, "specimens": n, "deviation": line.deviation(mean)}
            for name in ("lower_confidence_limit", "design_allowable", "design_factor"):
                figures[name] = getattr(line, name)(mean, specimens=n)
            if curve:
                figures[f"design_{_OVERLAP}"] = line.design_overlap(mean, _mean_curve(curve, curve_column), specimens=n)
    notes = list(dict.fromkeys([*found.warnings, *(str(doubt.message) for doubt in doubts)]))
    if as_json:
        click.echo(
            json.dumps(
                {"format": 1, "column": found.column, **figures, "groups": line.rows, "warnings": notes}, indent=2
            )
        )
        common.print_warnings(notes)
        return
    digest = line._digest()
    at_the_mean = [
        (_LABELS.get(key) or key_words(key), f"{figures[key]:.5g}") for key in figures if key not in vars(line)
    ]
    common.show(replace(digest, title=found.column, figures=[*digest.figures, *at_the_mean], warnings=notes))
