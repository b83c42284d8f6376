"""The commands that go from a table of loads to margins and a size."""

import sys
from pathlib import Path
from typing import Any

import click

import jointfem as jf
from jointfem.case import read_joint
from jointfem.case.table import files_beside
from jointfem.cli import common
from jointfem.errors import InputError, NoSolution
from jointfem.files import refuse_to_overwrite
from jointfem.margins import FAILS, FASTENERS, NO_ANSWER, STEPS
from jointfem.results.margins import SIZED
from jointfem.studies.sweeps.job import INVALID

_cases_option = click.option(
    "--cases", type=common.PATH, metavar="FILE.csv", help="A table of load cases, in place of the case's own."
)


@click.command()
@common.case_argument
@_cases_option
@common.method_option
@click.option(
    "--envelope",
    is_flag=False,
    flag_value="",
    metavar="[LOAD,LOAD]",
    help="Trace the failure envelope of two loads, such as tension,in_plane_shear. [default: the first two in use]",
)
@common.folder_option
@common.report_option
@common.workers_option
@common.scheduler_option
def check(case_file: Path, envelope: str | None, folder: Path | None, no_report: bool, **options: Any) -> None:
    """Find the margin of safety of CASE in each load case; write margins.csv and report.html.

    Exits with 1 if a load case fails. Run the same command again to resume one that was interrupted.

    \b
      jointfem check lap.toml --cases loads.csv --envelope
    """
    case = read_joint(case_file)
    folder = folder or Path(f"{case_file.stem}-check")
    traced = False if envelope is None else envelope or True
    with common.counting("Checking", "searches") as advance:
        margins = jf.check(case, envelope=traced, folder=folder, report=not no_report, progress=advance, **options)
    common.show(margins._digest(), folder)
    first = margins.governing
    if first["verdict"] == FAILS:
        sys.exit(1)
    if first["verdict"] == NO_ANSWER:
        fault = InputError if first["status"] == INVALID else NoSolution
        raise fault(f"load case '{first['name']}' has no answer: {first['reason']}")


@click.command()
@common.case_argument
@click.option(
    "--vary",
    multiple=True,
    required=True,
    metavar="KEY=LEAST:MOST",
    help="A range, with an optional :STEP, or a list. joint.steps and fasteners design a whole joint.",
)
@click.option("--greatest", is_flag=True, help="Find the greatest value that passes, and not the least.")
@_cases_option
@common.method_option
@common.folder_option
@common.report_option
@common.workers_option
@common.scheduler_option
def size(case_file: Path, vary: tuple[str, ...], folder: Path | None, no_report: bool, **options: Any) -> None:
    """Find the least value of a key at which CASE passes every load case; write sized.toml and report.html.

    Exits with 3 if there is none, and says what limits the joint.

    \b
      jointfem size lap.toml --vary joint.overlap=5:100
      jointfem size lap.toml --vary adherend1.thickness,adherend2.thickness=1,1.2,1.6,2
      jointfem size splice.toml --vary joint.steps
      jointfem size bolted.toml --vary fasteners
    """
    key, _, values = (part.strip() for part in vary[0].partition("="))
    if vary[1:]:
        raise InputError(
            "--vary: one size is found at a time; keys that move together are written KEY1,KEY2=LEAST:MOST"
        )
    if not (key and (values or key in (STEPS, FASTENERS))):
        raise InputError(f"--vary {vary[0][:80]}: write KEY=LEAST:MOST, as in joint.overlap=5:100")
    case = read_joint(case_file)
    folder = folder or Path(f"{case_file.stem}-size")
    refuse_to_overwrite(case_file, [folder / SIZED])
    with files_beside(case_file), common.counting("Sizing", "searches", ends_often=True) as advance:
        found = jf.size(case, key, values or None, folder=folder, report=not no_report, progress=advance, **options)
    common.show(found._digest(), folder)
