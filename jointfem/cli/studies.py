"""The commands that run many variants of a case."""

from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

import jointfem as jf
from jointfem.case import joint_or_specimen, read_case
from jointfem.case.table import files_beside
from jointfem.cli import common
from jointfem.errors import InputError, NoSolution
from jointfem.files import refuse_to_overwrite
from jointfem.studies.calibration.calibrate import read_tests
from jointfem.studies.sweeps.job import INVALID, OK


@click.command()
@common.case_argument
@click.option("--vary", multiple=True, metavar="KEY=VALUES", help="A list 10,20,30 or a range START:STOP:STEP.")
@click.option("--cases", type=common.PATH, metavar="FILE.csv", help="A column per key, a row per run.")
@click.option("--strength", is_flag=True, help="Find each run's failure load, not its stresses at the given load.")
@common.method_option
@common.folder_option
@common.workers_option
@common.scheduler_option
def sweep(case_file: Path, vary: tuple[str, ...], folder: Path | None, **options: Any) -> None:
    """Run CASE over lists or ranges of any of its keys; write sweep.csv and design-curves.png.

    Several --vary make a grid. Run the same command again to resume a sweep that was interrupted.

    \b
      jointfem sweep lap.toml --vary joint.overlap=10:50:10 --strength
      jointfem sweep lap.toml --vary "adherend1.thickness,adherend2.thickness=1 mm,2 mm"
    """
    case = read_case(case_file)
    folder = folder or Path(f"{case_file.stem}-sweep")
    with files_beside(case_file), common.counting("Sweeping", "runs") as advance:
        result = jf.sweep(case, _by_key(vary), folder=folder, progress=advance, **options)
    common.show(result._digest(), folder)
    counts = Counter(row["status"] for row in result.rows)
    if not counts[OK]:
        raise (InputError if set(counts) == {INVALID} else NoSolution)("no run gave an answer")


def _by_key(vary: tuple[str, ...]) -> dict[str, str]:
    found = {}
    for option in vary:
        key, equals, values = (part.strip() for part in option.partition("="))
        if not (key and equals and values):
            raise InputError(f"--vary {option[:80]}: write KEY=VALUES, as in joint.overlap=10,20,30")
        if key in found:
            raise InputError(f"{key} is varied twice; give all its values in one list")
        found[key] = values
    return found


@click.command()
@common.case_argument
@click.argument("tests_file", metavar="TESTS.csv", type=common.PATH)
@click.option("--free", multiple=True, required=True, metavar="KEY", help="A constant to fit; repeat for more.")
@common.method_option
@common.folder_option
def calibrate(case_file: Path, tests_file: Path, free: tuple[str, ...], method: str, folder: Path | None) -> None:
    """Fit constants of CASE to tested joints; write calibration.json and calibration.csv.

    TESTS.csv has a row for each joint: its failure_load per unit width, and the case keys in which it differs.

    \b
      jointfem calibrate lap.toml tests.csv --free materials.epoxy.allowables.shear_strain
    """
    case = joint_or_specimen(read_case(case_file))
    folder = folder or Path(f"{case_file.stem}-calibration")
    refuse_to_overwrite(tests_file, [folder / "calibration.csv"])
    warnings: list[str] = []
    tests = read_tests(tests_file, case, warnings)
    keys = [key.strip() for names in free for key in names.split(",")]
    typical_searches = 8 * len(keys) * len(tests)  # The number is not known beforehand.
    with common.progress("Fitting") as advance:
        found = jf.calibrate(tests, keys, method=method, progress=lambda n: advance(n / (n + typical_searches)))
    found = replace(found, warnings=warnings + found.warnings)
    found.save(folder)
    common.show(found._digest(), folder)
