"""The commands that move a crack along the bond."""

import math
from pathlib import Path

import click

from jointfem.case import joint_or_specimen, read_case, unit_of, with_unit
from jointfem.case.scaling import searched_load
from jointfem.cli import common
from jointfem.errors import InputError
from jointfem.parsing.quantities import to_number
from jointfem.results.crack_growth import ARRESTED, CRITICAL, CrackCurve, FatigueLife
from jointfem.studies.cracks.curve import run_crack_curve
from jointfem.studies.cracks.fatigue import run_fatigue
from jointfem.studies.sweeps.values import parse_values

_PRINTED_ROWS = 30
_HEADINGS = {
    "index": "G / Gc",
    "growth_load": "Grows at",
    "delta_G": "Range of G",
    "length": "Length",
    "cycles": "Cycles",
}


def _lengths(text: str, units: str, warnings: list[str]) -> list[float]:
    values = parse_values("length", text, units, warnings)
    try:
        return [to_number(value, "length", units) if isinstance(value, str) else value for value in values]
    except ValueError as error:
        raise InputError(f"--lengths {text[:60]}: each {error}") from None


def _print_rows(table: CrackCurve | FatigueLife) -> None:
    """At most `_PRINTED_ROWS`, evenly picked, with the last."""
    case, names = table.case, list(table.rows[0])
    units = dict.fromkeys(("G", "GI", "GII", "GIII", "delta_G"), case._unit_system.line_load)
    units |= dict.fromkeys(("length", "x"), case._unit_system.length)
    units |= {"growth_load": unit_of(searched_load(case)[0], case._unit_system), "rate": f"{units['x']}/cycle"}
    rows = table.rows[:: -math.ceil(len(table.rows) / _PRINTED_ROWS)][::-1]
    header = [with_unit(_HEADINGS.get(name, name), units.get(name, "")) for name in names]
    common.print_table([header, *common.formatted(rows, dict.fromkeys(names, ".4g"))], case.title)
    click.echo()


def _curve_headlines(curve: CrackCurve) -> list[tuple[str, str]]:
    units = curve.case._unit_system
    rows = [] if curve.cracks == "own" else [("Crack", f"from the {curve.cracks} end of the bond, which is the worse")]
    if "growth_load" not in curve.rows[0]:
        return [*rows, ("Growth", "not judged; each material along the crack needs fracture constants")]
    unit = unit_of(searched_load(curve.case)[0], units)
    loads = {"The case's crack grows at": curve.growth_load, "Cohesive strength with it": curve.residual_strength}
    rows += [(name, f"{load:.4g} {unit}") for name, load in loads.items() if load is not None]
    rows.append(("G reaches Gc at", _length_found(curve, curve.critical_length)))
    return [*rows, ("Longest crack tolerated", _length_found(curve, curve.tolerated_length))]


def _length_found(curve: CrackCurve, length: float | None) -> str:
    unit, shortest, longest = curve.case._unit_system.length, curve.rows[0]["length"], curve.rows[-1]["length"]
    if length is None or length == longest:
        return f"beyond {longest:.4g} {unit}, the longest tried"
    return f"{length:.4g} {unit}" if length else f"short of {shortest:.4g} {unit}, the shortest tried"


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
    _print_rows(curve)
    common.print_table([*_curve_headlines(curve), ("Results", str(folder))])
    common.print_warnings(warnings + curve.warnings)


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
    _print_rows(life)
    length = f"{life.final_length:.4g} {case._unit_system.length}"
    if life.outcome == ARRESTED:
        verdict = (
            f"no end: at {length} the range of G is below the threshold. A crack that starts elsewhere is not judged"
        )
    elif life.outcome == CRITICAL:
        verdict = f"{life.cycles:.3g} cycles, to the critical length of {length}"
    else:
        verdict = f"{life.cycles:.3g} cycles, to {length}, where the bond is nearly used up"
    common.print_table([("Life", verdict), ("Results", str(folder))])
    common.print_warnings(life.warnings)
