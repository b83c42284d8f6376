"""Time jointfem beside its peers, on the same meshes and threads: python benchmarks/run.py [PART ...]

Needs `scripts/install benchmark`. Prints Markdown tables, and exits with 1 if two programs' answers differ.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from functools import partial
from math import log10
from pathlib import Path

from ccx_peer import SETTINGS
from job import CASES

from jointfem.case.joints import JOINT_TYPES
from jointfem.compiled import kernels
from jointfem.process_state import usable_cores

THREADS = usable_cores()
ENVIRONMENT = os.environ | dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), str(THREADS))
ENVIRONMENT.pop("PYTHONDONTWRITEBYTECODE", None)  # An installed package does not compile itself at every start.
HERE, FIRST_RELEASE = Path(__file__).parent, "b4d18a3"
SMALL = {"analysis.large_rotation": False}
disagreements = []


def job(program, name, refinement, changes=None, repeats=3, compiled=True, **options):
    changes = {"mesh.refinement": refinement, **(changes or {})}
    request = json.dumps(
        {"program": program, "name": name, "changes": changes, "threads": THREADS, "repeats": repeats, **options}
    )
    environment = ENVIRONMENT | ({} if compiled else {"JOINTFEM_KERNELS": "off"})
    printed = subprocess.check_output([sys.executable, HERE / "job.py", request], env=environment)
    return json.loads(printed.splitlines()[-1])


def in_turn(*jobs):
    """Each job's quickest of three rounds. Taking turns shares out any noise from the machine."""
    rounds = [[run() for run in jobs] for _ in range(3)]
    return [min(runs, key=lambda run: run["seconds"]) for runs in zip(*rounds, strict=True)]


def difference(ours, theirs):
    return abs(theirs["extension"] / ours["extension"] - 1)


def beside(label, peer, ours, theirs, tolerance):
    if not difference(ours, theirs) <= tolerance:
        disagreements.append(f"{label}: {peer}")
    times = f"{ours['seconds']:.3g}", f"{theirs['seconds']:.3g}", f"**{theirs['seconds'] / ours['seconds']:.1f}**"
    memory = f"{ours['megabytes']:.0f} / {theirs['megabytes']:.0f}"
    return label, f"{ours['unknowns']:,}", peer, *times, memory, f"{difference(ours, theirs):.0e}"


PEER_HEADER = "Joint", "Unknowns", "Peer", "Ours (s)", "Peer (s)", "Ratio", "MB, ours / peer", "Extensions differ by"


def nonlinear():
    yield PEER_HEADER
    joints = {
        "Plastic double lap": ("double-lap-plastic", 1.87, None),
        "Plastic single lap": ("single-lap-rotating-plastic", 1.85, SMALL | {"load.tension": 200}),
        "Plastic single lap, large rotation": ("single-lap-rotating-plastic", 1.85, None),
    }
    for label, joint in joints.items():
        ours, tried = job("jointfem", *joint), {s: job("calculix", *joint, repeats=1, setting=s) for s in SETTINGS}
        best = min(tried, key=lambda setting: (not difference(ours, tried[setting]) <= 0.01, tried[setting]["seconds"]))
        peer = partial(job, "calculix", *joint, repeats=1, setting=best)
        yield beside(label, f"CalculiX ({best})", *in_turn(partial(job, "jointfem", *joint), peer), 0.01)


def linear():
    yield PEER_HEADER
    for refinement, repeats in ((1.85, 3), (5.5, 2)):
        programs = "jointfem", "ngsolve", "scikit-fem"
        ours, *peers = in_turn(
            *(partial(job, name, "single-lap-elastic", refinement, None, repeats) for name in programs)
        )
        for name, theirs in zip(programs[1:], peers, strict=True):
            yield beside("Linear single lap", name, ours, theirs, 1e-6)


def portable():
    yield "Joint", "Unknowns", "Compiled (s)", "Portable (s)", "Ratio"
    for name in ("single-lap-elastic", "single-lap-rotating-plastic"):
        compiled, plain = in_turn(*(partial(job, "jointfem", name, 1.85, compiled=on) for on in (True, False)))
        times = f"{compiled['seconds']:.3g}", f"{plain['seconds']:.3g}"
        yield name, f"{plain['unknowns']:,}", *times, f"**{plain['seconds'] / compiled['seconds']:.1f}**"


def cost():
    yield "Joint", "Unknowns", "Nonlinear (s)", "Linear (s)", "Ratio"
    names = {
        "boron-double-lap": 1.55,
        "boron-stepped-lap": 1,
        "single-lap-rotating": 1.8,
        "single-lap-rotating-plastic": 1.85,
    }
    for name, refinement in names.items():
        full, plain = in_turn(*(partial(job, "jointfem", name, refinement, linear=linear) for linear in (False, True)))
        times = f"{full['seconds']:.3g}", f"{plain['seconds']:.3g}", f"**{full['seconds'] / plain['seconds']:.1f}**"
        yield name, f"{full['unknowns']:,}", *times


def scaling():
    yield "Unknowns", "Seconds", "MB", "Time over that for a tenth", "Memory over that for a tenth"
    sizes = 1, 1.8, 3.2, 5.8, 10.25
    runs = in_turn(*(partial(job, "jointfem", "double-lap-plastic", size, repeats=1) for size in sizes))
    for before, run in zip([None, None, *runs], runs, strict=False):
        growth = ["", ""]
        if before:
            tenfolds = log10(run["unknowns"] / before["unknowns"])
            growth = [f"**{(run[key] / before[key]) ** (1 / tenfolds):.1f}**" for key in ("seconds", "megabytes")]
        yield f"{run['unknowns']:,}", f"{run['seconds']:.3g}", f"{run['megabytes']:.0f}", *growth


def seconds(*commands, rounds=3):
    """Of each whole Python process, the quickest of a few rounds in turn."""

    def timed(arguments):
        start = time.perf_counter()
        subprocess.run([sys.executable, *arguments], env=ENVIRONMENT, capture_output=True, check=True)
        return time.perf_counter() - start

    return [min(times) for times in zip(*(list(map(timed, commands)) for _ in range(rounds)), strict=True)]


def default_mesh():
    """Each release solves on its own default mesh, in a fresh process."""
    yield "Template", "Unknowns", "Seconds", f"Unknowns at {FIRST_RELEASE}", "Seconds", "Ratio"
    script = "import json, sys, jointfem as jf; print(json.dumps(dict(jf.analyse(jf.read_case(sys.argv[1])).summary)))"

    def solve(path, package):
        environment = ENVIRONMENT | {"PYTHONPATH": str(package)}
        summary = json.loads(subprocess.check_output([sys.executable, "-P", "-c", script, path], env=environment))
        return {"seconds": summary["seconds"]["solve"], "unknowns": summary["dofs"]}

    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", FIRST_RELEASE, "jointfem"], cwd=HERE.parent)
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        for kind in JOINT_TYPES:
            path = Path(folder, "case.toml")
            path.write_bytes(subprocess.check_output([sys.executable, "-m", "jointfem", "new", kind], cwd=folder))
            ours, first = in_turn(partial(solve, path, HERE.parent), partial(solve, path, folder))
            sizes = [figure for run in (ours, first) for figure in (f"{run['unknowns']:,}", f"{run['seconds']:.3f}")]
            yield kind, *sizes, f"**{ours['seconds'] / first['seconds']:.2f}**"


def command():
    yield "Case", "`run --no-report` (s)", "`import scipy.sparse.linalg` (s)", "Ratio", "With the report (s)"
    metal = [path for path in sorted(CASES.glob("*.toml")) if "layup" not in path.read_text(encoding="utf-8")]
    with tempfile.TemporaryDirectory() as folder:
        for path in metal:
            run = "-m", "jointfem", "run", path, "-o", folder
            bare, base, full = seconds((*run, "--no-report"), ("-c", "import scipy.sparse.linalg"), run)
            yield path.stem, f"{bare:.2f}", f"{base:.2f}", f"**{bare / base:.1f}**", f"{full:.2f}"


def strength():
    yield "Case", "`strength` (s)", "`run` (s)", "Ratio", "Both with `--no-report`"
    by_cohesive = [(path, "cohesive") for path in sorted((CASES.parent / "fracture").glob("cohesive-*.toml"))]
    with tempfile.TemporaryDirectory() as folder:
        for path, method in [
            *((path, "finite-element") for path in sorted(HERE.glob("strength/*.toml"))),
            *by_cohesive,
        ]:
            both = [
                ("-m", "jointfem", *words, path, "-o", folder) for words in (("strength", "--method", method), ("run",))
            ]
            rounds = 1 if path.stem == "delaminating-scarf" else 3  # It takes most of a minute.
            search, run, bare_search, bare_run = seconds(
                *both, *((*words, "--no-report") for words in both), rounds=rounds
            )
            yield (
                path.stem,
                f"{search:.2f}",
                f"{run:.2f}",
                f"**{search / run:.1f}**",
                f"**{bare_search / bare_run:.1f}**",
            )


def sweep():
    yield "Runs", "One worker (s)", f"{THREADS} workers (s)", "Ratio"

    def timed(count, workers):
        overlaps = ",".join(f"{10 + 40 * i / count:g}" for i in range(count))
        with tempfile.TemporaryDirectory() as folder:  # A new one, or the sweep would resume.
            options = "--strength", "--vary", f"joint.overlap={overlaps}", "--workers", str(workers), "-o", folder
            command = "-m", "jointfem", "sweep", HERE.parent / "examples" / "double-lap.toml", *options
            return {"seconds": seconds(command, rounds=1)[0]}

    for count in (10, 60):
        one, every = (run["seconds"] for run in in_turn(partial(timed, count, 1), partial(timed, count, THREADS)))
        yield f"{count} strengths", f"{one:.1f}", f"{every:.1f}", f"**{one / every:.2f}**"


PARTS = {
    part.__name__: part for part in (nonlinear, linear, portable, cost, scaling, default_mesh, command, strength, sweep)
}

if __name__ == "__main__":
    if not set(sys.argv[1:]) <= PARTS.keys():
        sys.exit(f"The parts are: {', '.join(PARTS)}")
    print(f"{THREADS} threads; the kernels are {'compiled' if kernels() else 'not compiled'}")
    for name in sys.argv[1:] or PARTS:
        print(f"\n{name}\n")
        for number, row in enumerate(PARTS[name]()):
            print(f"| {' | '.join(row)} |" + ("\n" + "|---" * len(row) + "|") * (number == 0), flush=True)
    sys.exit(f"The answers differ: {'; '.join(disagreements)}" if disagreements else 0)
