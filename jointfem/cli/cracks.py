"""The commands that move a crack along the bond."""

from dataclasses import replace
from pathlib import Path

import click

from jointfem.case import joint_or_specimen, read_case
from jointfem.cli import common
from jointfem.errors import InputError
from jointfem.parsing.quantities import to_number
from jointfem.studies.cracks.curve import run_crack_curve
from jointfem.studies.cracks.fatigue import run_fatigue
from jointfem.studies.sweeps.values import parse_values


def _lengths(text: str, units: str, warnings: list[str]) -> list[float]:
    values = parse_values("length", text, units, warnings)
    try:
        return [to_number(value, "length", units) if isinstance(value, str) else value for value in values]
    except ValueError as error:
        raise InputError(f"--lengths {text[:60]}: each {error}") from None


@click.command()
@common.case_argument
@click.option("--lengths", metavar="VALUES", help="A list 2,4,8 or a range 2:20:2. [default: about a dozen]")
@common.folder_option
def crack(case_file: Path, lengths: str | None, folder: Path | None) -> None:
    """Find G against crack length, the load at which a crack grows, and the longest that the load of CASE tolerates.

    Writes crack-curve.csv, crack-curve.json and crack-curve.png.
    """
    case, warnings = joint_or_specimen(read_case(case_file)), list[str]()
    folder = folder or Path(f"{case_file.stem}-crack")
    with common.progress("Lengthening the crack") as advance:
        curve = run_crack_curve(case, None if lengths is None else _lengths(lengths, case.units, warnings), advance)
    curve.save(folder)
    common.show(replace(curve._digest(), warnings=warnings + curve.warnings), folder)


@click.command()
@common.case_argument
@click.option("--load-ratio", type=float, required=True, metavar="R", help="The cycle's least load over its largest.")
@common.folder_option
def fatigue(case_file: Path, load_ratio: float, folder: Path | None) -> None:
    """Grow the cracks of CASE by a Paris law, with its load as the largest of the cycle, until one is critical.

    Writes fatigue.csv, fatigue.json and fatigue.png.
    """
    case = read_case(case_file)
    folder = folder or Path(f"{case_file.stem}-fatigue")
    with common.progress("Growing the crack") as advance:
        life = run_fatigue(case, load_ratio, advance)
    life.save(folder)
    common.show(life._digest(), folder)
