"""The commands that take one case: to mesh, solve, view or export it."""

from collections.abc import Sequence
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
from jointfem.exchange.msh import write_mesh
from jointfem.files import staged_file
from jointfem.meshing.generate import mesh_joint
from jointfem.plots.words import key_words
from jointfem.report.digest import Digest, Table
from jointfem.report.fasteners import row_table
from jointfem.report.headlines import headlines, mesh_table, strength_headlines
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


def _show(
    result: Result, folder: Path, figures: Table, tables: Sequence[Table] = (), notes: Sequence[str] = ()
) -> None:
    rows = [row_table(result)] if result.fasteners else []
    common.show(Digest(result.case.title, figures, [*tables, *rows], notes, result.warnings), folder)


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
    _show(result, folder, headlines(result))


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
    counts = {"Triangles": len(mesh.cells), "Nodes": len(mesh.points), "Regions": len(mesh.regions)}
    figures = [(name, f"{count:,}") for name, count in counts.items()]
    common.show(Digest(case.title, figures, warnings=unit_warnings(case)), path)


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
    figures = strength_headlines(result) if "failure_load" in result.summary else headlines(result)
    _show(result, folder, figures, [mesh_table(result)], [result.summary["convergence"]["note"]])


@click.command()
@common.case_argument
@click.option("--method", required=True, metavar="NAME", help=f"One of {', '.join(meshless_methods())}.")
@common.folder_option
def theory(case_file: Path, method: str, folder: Path | None) -> None:
    """Solve CASE by a closed-form or one-dimensional theory; write bondline.csv and summary.json."""
    result = Result._of(run_theory(read_joint(case_file), method))
    folder = folder or Path(f"{case_file.stem}-{result.summary['method']}")
    result.save(folder, report=False)
    assumptions = ["Assumptions:", *(f"  {line}" for line in result.summary["assumptions"])]
    _show(result, folder, headlines(result) if result.fasteners else _theory_rows(result), notes=assumptions)


def _theory_rows(result: Result) -> list[tuple[str, str]]:
    summary, units = result.summary, result.case._unit_system
    rows = {}
    for name in ("peak_shear", "peak_peel") if summary["has_peel"] else ("peak_shear",):
        rows[key_words(name)] = f"{summary[name]:.5g} {units.stress} at x = {summary[f'{name}_x']:.4g} {units.length}"
    if result.bondline is not None and "in_plane_shear" in result.bondline.columns:
        rows["Peak in-plane shear"] = f"{abs(result.bondline['in_plane_shear']).max():.5g} {units.stress}"
    for name in _THEORY_FIGURES.split():
        if summary.get(name) is not None:
            rows[key_words(name)] = f"{summary[name]:.5g} {unit_of(name, units)}"
    return [*rows.items(), ("Method", summary["method"])]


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
    common.show(comparison._digest(), folder)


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
    _show(result, folder, strength_headlines(result))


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
        common.show(Digest(solution.case.title, [("Field", choices["field"])]), choices["screenshot"])


@click.command()
@common.case_argument
@click.option("-o", "--output", type=common.PATH, help="The .inp file. [default: named after CASE]")
def export(case_file: Path, output: Path | None) -> None:
    """Write CASE as an Abaqus/CalculiX deck that runs as it is and prints displacements to its .dat file."""
    path = output or Path(f"{case_file.stem}.inp")
    case = read_case(case_file)
    warnings = export_case(case, path)
    common.show(Digest(case.title, [("To run it in CalculiX", f"ccx {path.with_suffix('')}")], warnings=warnings), path)
