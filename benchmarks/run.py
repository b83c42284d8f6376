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

from jointfem.process_state import usable_cores

THREADS = usable_cores()
ENVIRONMENT = os.environ | dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), str(THREADS))
SMALL = {"analysis.large_rotation": False}
disagreements = []


def job(program, name, refinement, changes=None, repeats=3, **options):
    changes = {"mesh.refinement": refinement, **(changes or {})}
    request = json.dumps(
        {"program": program, "name": name, "changes": changes, "threads": THREADS, "repeats": repeats, **options}
    )
    printed = subprocess.check_output([sys.executable, Path(__file__).with_name("job.py"), request], env=ENVIRONMENT)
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


def seconds(*arguments):
    """The quickest of five runs of a whole Python process."""
    times = []
    for _ in range(5):
        start = time.perf_counter()
        subprocess.run([sys.executable, *arguments], env=ENVIRONMENT, capture_output=True, check=True)
        times.append(time.perf_counter() - start)
    return min(times)


def command():
    yield "Case", "`run --no-report` (s)", "`import scipy.sparse.linalg` (s)", "Ratio", "With the report (s)"
    metal = [path for path in sorted(CASES.glob("*.toml")) if "layup" not in path.read_text(encoding="utf-8")]
    with tempfile.TemporaryDirectory() as folder:
        for path in metal:
            run = "-m", "jointfem", "run", path, "-o", folder
            bare, base, full = seconds(*run, "--no-report"), seconds("-c", "import scipy.sparse.linalg"), seconds(*run)
            yield path.stem, f"{bare:.2f}", f"{base:.2f}", f"**{bare / base:.1f}**", f"{full:.2f}"


def cohesive():
    yield "Case", "`strength --method cohesive` (s)", "`run` (s)", "Ratio", "Both with `--no-report`"
    with tempfile.TemporaryDirectory() as folder:
        for path in sorted((CASES.parent / "fracture").glob("cohesive-*.toml")):
            commands = [
                ("-m", "jointfem", *words, path, "-o", folder)
                for words in (("strength", "--method", "cohesive"), ("run",))
            ]
            strength, run = (seconds(*words) for words in commands)
            bare_strength, bare_run = (seconds(*words, "--no-report") for words in commands)
            yield (
                path.stem,
                f"{strength:.2f}",
                f"{run:.2f}",
                f"**{strength / run:.1f}**",
                f"{bare_strength / bare_run:.1f}",
            )


PARTS = {part.__name__: part for part in (nonlinear, linear, cost, scaling, command, cohesive)}

if __name__ == "__main__":
    if not set(sys.argv[1:]) <= PARTS.keys():
        sys.exit(f"The parts are: {', '.join(PARTS)}")
    print(f"{THREADS} threads")
    for name in sys.argv[1:] or PARTS:
        print(f"\n{name}\n")
        for number, row in enumerate(PARTS[name]()):
            print(f"| {' | '.join(row)} |" + ("\n" + "|---" * len(row) + "|") * (number == 0), flush=True)
    sys.exit(f"The answers differ: {'; '.join(disagreements)}" if disagreements else 0)
