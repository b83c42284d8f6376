"""The commands that take one case: to mesh, solve, view or export it."""

from pathlib import Path
from typing import Any

import click

from jointfem.analysis.export import export_case
from jointfem.analysis.run import run_case
from jointfem.analysis.solution import FINITE_ELEMENT
from jointfem.analysis.theory import meshless_methods, run_theory
from jointfem.case import joint_or_specimen, read_case, read_joint, unit_of
from jointfem.case.unit_warnings import unit_warnings
from jointfem.cli import common
from jointfem.exchange.files import staged_file
from jointfem.exchange.msh import write_mesh
from jointfem.meshing.generate import mesh_joint
from jointfem.report.fasteners import row_table
from jointfem.report.headlines import headlines, mesh_table, strength_headlines
from jointfem.results.comparison import PLOT, TABLE
from jointfem.results.folder import read_solution
from jointfem.results.result import Result
from jointfem.studies.compare import run_comparison
from jointfem.studies.convergence import run_convergence
from jointfem.studies.strength.search import run_strength

_THEORY_FIGURES = (
    "total_tension mean_shear_stress extension bending_factor adherend_stress long_overlap_strength "
    "recommended_overlap peel_thickness_limit "
    "debond_temperature_change doubler_load doubler_capacity transfer_length bolt_strength bolt_doubler_length"
)
_COMPARED = {"method": "", "peak_shear": ".5g", "peak_shear_x": ".4g", "shear_difference": "+.1%"}
_COMPARED |= {"peak_peel": ".5g", "peak_peel_x": ".4g", "peel_difference": "+.1%"}


def _print_rows(result: Result) -> None:
    if result.fasteners:
        click.echo()
        common.print_table(row_table(result))


@click.command()
@common.case_argument
@common.folder_option
@common.report_option
def run(case_file: Path, folder: Path | None, no_report: bool) -> None:
    """Mesh and solve CASE; write summary.json, bondline.csv, fields.vtu, mesh.msh and report.html.

    With fasteners, also fasteners.csv. A joint that is only bolted has no mesh and no bondline.
    """
    case = read_case(case_file)
    folder = folder or Path(f"{case_file.stem}-results")
    with common.progress("Solving") as advance:
        result = Result._of(run_case(case, advance))
    result.save(folder, report=not no_report)
    common.print_table([*headlines(result), ("Results", str(folder))], case.title)
    _print_rows(result)
    common.print_warnings(result.warnings)


@click.command()
@common.case_argument
@click.option("-o", "--output", type=common.PATH, help="A .msh file, or a folder to hold mesh.msh.")
def mesh(case_file: Path, output: Path | None) -> None:
    """Write the mesh of CASE in gmsh's format, without solving."""
    case = joint_or_specimen(read_case(case_file))
    output = output or Path(f"{case_file.stem}-mesh")
    path = output if output.suffix.lower() == ".msh" else output / "mesh.msh"
    mesh = mesh_joint(case)
    with staged_file(path) as scratch:
        write_mesh(scratch, mesh)
    click.echo(f"{len(mesh.cells):,} triangles, {len(mesh.points):,} nodes, {len(mesh.regions)} regions: {path}")
    common.print_warnings(unit_warnings(case))


@click.command()
@common.case_argument
@common.folder_option
@click.option("--tolerance", default=0.01, show_default=True, help="The change to stop at; 0.01 is 1%.")
@click.option("--strength", is_flag=True, help="Converge the failure load, not the stresses at the given load.")
@click.option("--method", default=FINITE_ELEMENT, show_default=True, help="Or cohesive, which implies --strength.")
@common.report_option
def converge(case_file: Path, folder: Path | None, tolerance: float, no_report: bool, **options: Any) -> None:
    """Refine the mesh of CASE until its peaks, a crack's G or its failure load settle; write the finest results."""
    case = read_case(case_file)
    folder = folder or Path(f"{case_file.stem}-converged")
    with common.progress("Refining") as advance:
        result = run_convergence(case, tolerance, advance, **options)
    result.save(folder, report=not no_report)
    common.print_table(mesh_table(result), case.title)
    click.echo()
    rows = strength_headlines(result) if "failure_load" in result.summary else headlines(result)
    common.print_table([*rows, ("Results", str(folder))])
    click.echo(result.summary["convergence"]["note"])
    common.print_warnings(result.warnings)


@click.command()
@common.case_argument
@click.option("--method", required=True, metavar="NAME", help=f"One of {', '.join(meshless_methods())}.")
@common.folder_option
def theory(case_file: Path, method: str, folder: Path | None) -> None:
    """Solve CASE by a closed-form or one-dimensional theory; write bondline.csv and summary.json."""
    result = Result._of(run_theory(read_joint(case_file), method))
    folder = folder or Path(f"{case_file.stem}-{result.summary['method']}")
    result.save(folder, report=False)
    common.print_warnings(result.warnings)
    common.print_table(headlines(result) if result.fasteners else _theory_rows(result))
    _print_rows(result)
    click.echo("\n".join(["Assumptions:", *(f"  {line}" for line in result.summary["assumptions"])]))
    click.echo(f"Results are in {folder}")


def _theory_rows(result: Result) -> list[list[str]]:
    summary, units = result.summary, result.case._unit_system
    rows = [["method", summary["method"]]]
    for name in ("peak_shear", "peak_peel") if summary["has_peel"] else ("peak_shear",):
        place = f"at x = {summary[f'{name}_x']:.4g} {units.length}"
        rows.append([name.replace("_", " "), f"{summary[name]:.5g} {units.stress} {place}"])
    if result.bondline is not None and "in_plane_shear" in result.bondline.columns:
        rows.append(["peak in-plane shear", f"{abs(result.bondline['in_plane_shear']).max():.5g} {units.stress}"])
    for name in _THEORY_FIGURES.split():
        if summary.get(name) is not None:
            rows.append([name.replace("_", " "), f"{summary[name]:.5g} {unit_of(name, units)}"])
    return rows


@click.command()
@common.case_argument
@common.folder_option
def compare(case_file: Path, folder: Path | None) -> None:
    """Solve CASE by finite elements and by every theory that applies; write compare.csv and compare.png."""
    case = read_joint(case_file)
    folder = folder or Path(f"{case_file.stem}-compare")
    with common.progress("Solving") as advance:
        comparison = run_comparison(case, advance)
    comparison.save(folder)
    stress = case._unit_system.stress
    place = f"at x ({case._unit_system.length})"
    header = ["Method", f"Peak shear ({stress})", place, "Difference", f"Peak peel ({stress})", place, "Difference"]
    common.print_table([header, *common.formatted(comparison.rows, _COMPARED)], case.title)
    for reason in comparison.skipped.values():
        click.echo(f"Left out: {reason}")
    click.echo(f"Results: {folder / TABLE}, {folder / PLOT}")
    common.print_warnings(comparison.warnings)


@click.command()
@common.case_argument
@common.folder_option
@common.method_option
@common.report_option
def strength(case_file: Path, folder: Path | None, method: str, no_report: bool) -> None:
    """Find the load at which CASE fails, and by what mode; write the results at that load."""
    case = read_case(case_file)
    folder = folder or Path(f"{case_file.stem}-strength")
    with common.progress("Raising the load") as advance:
        result = run_strength(case, method, advance)
    result.save(folder, report=not no_report)
    common.print_table([*strength_headlines(result), ("Results", str(folder))], case.title)
    _print_rows(result)
    common.print_warnings(result.warnings)


@click.command()
@click.argument("folder", metavar="RESULTS", type=common.PATH)
@click.option("--field", default="von_mises", show_default=True, help="An array, or a component such as stress_xy.")
@click.option("--zoom", metavar="all|bond|left|right", help="The whole model, the bond (default), or one end of it.")
@click.option("--region", metavar="NAME", help="Show only this region, such as adhesive or adherend1_ply2.")
@click.option(
    "--deformed",
    type=float,
    is_flag=False,
    flag_value=1.0,
    default=0.0,
    metavar="[FACTOR]",
    help="Show the deformed shape, with the displacements multiplied by FACTOR (1 if left out).",
)
@click.option("--edges", is_flag=True, help="Draw the mesh.")
@click.option("--stretch", type=float, help="Magnify y by this; 1 is true proportions. [default: to fill the picture]")
@click.option("--limits", type=(float, float), metavar="LOW HIGH", help="The ends of the colour scale.")
@click.option("--step", type=int, help="Which of the saved series; 0 is at rest. [default: the last]")
@click.option("--screenshot", type=common.PATH, help="Save a .png or .jpg; needs no display.")
def view(folder: Path, **choices: Any) -> None:
    """Show the fields saved in the folder RESULTS in a PyVista window, or take a screenshot."""
    solution, warnings = read_solution(folder)
    common.print_warnings(warnings)
    Result._of(solution).plot(**choices)
    if choices["screenshot"]:
        click.echo(f"Wrote {choices['screenshot']}")


@click.command()
@common.case_argument
@click.option("-o", "--output", type=common.PATH, help="The .inp file. [default: named after CASE]")
def export(case_file: Path, output: Path | None) -> None:
    """Write CASE as an Abaqus/CalculiX deck that runs as it is and prints displacements to its .dat file."""
    path = output or Path(f"{case_file.stem}.inp")
    warnings = export_case(read_case(case_file), path)
    click.echo(f"Wrote {path}. To run it in CalculiX: ccx {path.with_suffix('')}")
    common.print_warnings(warnings)
