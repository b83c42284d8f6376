"""The command that turns a test record into constants."""

import json
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from jointfem.cli import common
from jointfem.results.curve_fit import fit_curve


@click.command()
@click.argument("table", metavar="FILE.csv", type=common.PATH)
@click.option("--test", required=True, metavar="tension|shear", help="The kind of test that gave the table.")
@click.option("--modulus", type=float, help="Hold E or G at this value, in the table's stress unit.")
@click.option("--through", type=(float, float), metavar="S1 S2", help="Two-point fit: pass through these stresses.")
@click.option("--strain-column", metavar="NAME", help="[default: found by its name]")
@click.option("--stress-column", metavar="NAME", help="[default: found by its name]")
@click.option("--strain-unit", metavar="UNIT", help="%, microstrain or mm/mm. [default: from the header]")
@click.option("--stress-unit", metavar="UNIT", help="MPa, psi, ksi ... [default: from the header]")
@click.option("--area", metavar="A", help="For a record of force: the cross-section, or in shear the bonded area.")
@click.option("--gauge-length", metavar="L", help="For a record of travel; in shear, the bond's thickness.")
@click.option("-o", "--plot", type=common.FILE, help="[default: FILE-fit.png]")
def fit(table: Path, plot: Path | None, **options: Any) -> None:
    """Fit a Ramberg-Osgood curve to a measured stress-strain table.

    Prints the keys to paste into a [materials] table, and draws the fit. A and L may have units, as in "40 mm2";
    bare numbers are in mm, or in inches if the record is.
    """
    fit = fit_curve(table, **options)
    plot = plot or Path(f"{table.stem}-fit.png")
    fit.plot(plot)
    digest = fit._digest()
    digest = replace(digest, notes=[*digest.notes, "Paste the keys below under [materials.NAME], with nu."])
    for line in "\n".join(common.digest_lines(digest, plot)).splitlines():  # As comments, so that the whole is TOML.
        click.echo(f"# {line}".rstrip())
    for key, value in fit.constants.items():
        click.echo(f"{key} = {json.dumps(value)}")
    common.print_warnings(fit.warnings)
