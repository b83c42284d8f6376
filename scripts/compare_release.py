"""Set this checkout's numbers beside those of an earlier commit: python scripts/compare_release.py COMMIT [WORD ...]

Both solve the same jobs: the examples, the reference cases, the templates and some random joints, by the finite
elements and by every theory, with strengths, decks and a mesh of one's own. WORDs keep only the jobs whose names hold
one of them. The commit's answers are kept in build/. Exits with 1 if anything differs by more than rounding.
"""

import hashlib
import json
import os
import subprocess
import sys
import tempfile
import tomllib
import warnings
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

import jointfem as jf

ROOT = Path(__file__).resolve().parents[1]
ROUNDING = 1e-8
THEORIES = ("volkersen", "goland-reissner", "hart-smith", "grimes")
TYPES = ("single-lap", "double-lap", "stepped-lap", "scarf", "doubler", "single-strap", "double-strap")
SEEDS = (*range(8), *range(1000, 1021))
ADHESIVE = {"shear_strain": 0.2, "principal_stress": 70, "peel_stress": 60, "strain_energy": 4, "shear_strength": 30}
PLY = {"fibre_strain": 0.008, "transverse_strain": 0.006, "shear_strain": 0.02}
PLY |= {"interlaminar_tension": 70, "interlaminar_shear": 60}
NOISE = ("seconds", "residuals", "equilibrium_error")


def printed(*arguments):
    return subprocess.check_output([sys.executable, "-m", "jointfem", *map(str, arguments)], text=True)


def with_allowables(case):
    changes = {"mesh.refinement": 0.5}
    for name, material in case.materials.items():
        metal = {"ultimate_stress": 0.008 * (getattr(material, "E", None) or 1)}
        allowables = PLY if isinstance(material, jf.Ply) else ADHESIVE if name in ("glue", "soft") else metal
        changes[f"materials.{name}.allowables"] = allowables
    return case.replace(changes)


def own_mesh(folder):
    printed("mesh", ROOT / "examples/single-lap.toml", "-o", folder / "own.msh")
    groups = {"all": {"material": "metal"}, "left": {"ux": 0, "uy": 0}}
    data = {"units": "mm-N-MPa", "mesh": {"file": str(folder / "own.msh")}, "analysis": {"load_steps": 2}}
    data |= {"materials": {"metal": {"E": 7e4, "nu": 0.3, "alpha": 2e-5, "sigma0": 300, "n": 9}}}
    for name, right in (("force", {"uy": 0, "force": [200, 0]}), ("moved", {"ux": 0.3}), ("pushed", {"pressure": 90})):
        loaded = {"groups": groups | {"right": right}, "load": {"temperature_change": -20}}
        yield f"own-mesh-{name}", jf.MeshCase.from_dict(data | loaded)


def without_defaults(case):
    """An earlier commit does not know the keys that have come since."""
    data = case.model_dump(mode="json", exclude_none=True, exclude_defaults=True)
    return data | ({"joint": {"type": case.joint.type, **data["joint"]}} if "joint" in data else {})


def list_jobs(folder):
    sys.path.insert(0, str(ROOT / "validation"))
    from random_joints import random_case

    files = sorted([*ROOT.glob("examples/*.toml"), *ROOT.glob("validation/cases/*.toml")])
    cases = {f"{path.parent.name}/{path.stem}": jf.read_case(path) for path in files}
    cases |= {f"template/{kind}": jf.Case.from_dict(tomllib.loads(printed("new", kind))) for kind in TYPES}
    cases |= {f"random/{seed}": with_allowables(random_case(seed)) for seed in SEEDS}
    variants = {
        "steps": {"analysis.load_steps": 3, "load.temperature_change": -60},
        "extension": {"load": {"extension": 0.2, "temperature_change": -60}, "analysis.load_steps": 2},
        "compression": {"load.tension": -300},
        "moment": {"joint.supports": "cantilever", "load.moment": 20, "load.transverse_force": 0.2},
        "newton": {"analysis.method": "newton", "mesh.order": 1},
        "initial-strain": {"analysis.method": "initial-strain", "load.tension": 100},
        "averaged": {"failure.averaging_length": 1.0, "failure.adherends": "net-section"},
    }
    for name, changes in variants.items():
        cases[f"variant/{name}"] = cases["template/single-lap"].replace({"mesh.refinement": 0.5, **changes})
    for name, case in cases.items():
        for method in ("finite-element", *THEORIES):
            yield f"run {method} {name}", without_defaults(case)
            yield f"strength {method} {name}", without_defaults(case)
        yield f"export deck {name}", without_defaults(case)
    for name, case in own_mesh(folder):
        yield f"run finite-element {name}", without_defaults(case)
        yield f"export deck {name}", without_defaults(case)


def moments(arrays):
    """A few numbers that stand for each array."""
    sizes = {name: np.abs(values).ravel() for name, values in arrays.items()}
    return {name: [len(size), size.max(), size.mean()] for name, size in sizes.items()}


def answer(job):
    (task, method, _), data = job[0].split(), job[1]
    warnings.simplefilter("ignore", jf.JointWarning)
    try:
        case = (jf.Case if "joint" in data else jf.MeshCase).from_dict(data)
        if task == "export":
            with tempfile.TemporaryDirectory() as folder:
                jf.export(case, Path(folder, "job.inp"))
                return hashlib.sha256(Path(folder, "job.inp").read_bytes()).hexdigest()
        if task == "strength":
            result = jf.strength(case, method=method)
        else:
            result = jf.analyse(case) if method == "finite-element" else jf.theory(case, method)
    except (jf.InputError, jf.NoSolution) as error:
        return f"{type(error).__name__}: {error}"
    arrays = {**(result.bondline.columns if result.bondline else {})}
    arrays |= {f"history.{name}": values for name, values in result.history.items()}
    arrays |= {f"fields.{name}": values for name, values in (result.fields.point_data if result.fields else {}).items()}
    summary = {key: value for key, value in result.summary.items() if key not in NOISE}
    return {"summary": summary, "arrays": moments(arrays)}


def answers(tree, jobs):
    """From a process that imports the jointfem in `tree`."""
    environment = os.environ | {"PYTHONPATH": str(tree), "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    environment["JOINTFEM_KERNELS"] = "off"  # The commit's are not built, and rounding moves a peak between equal ends.
    command = [sys.executable, "-P", __file__, "--answer"]
    return json.loads(subprocess.check_output(command, input=json.dumps(jobs), env=environment, text=True))


def differences(old, new, key):
    """Each place, with its relative difference; that of unlike texts or a lost key is infinite."""
    if isinstance(old, dict) and isinstance(new, dict) and old.keys() <= new.keys():
        for name in old:
            yield from differences(old[name], new[name], f"{key}.{name}")
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for first, second in zip(old, new, strict=True):
            yield from differences(first, second, key)
    elif isinstance(old, float) and isinstance(new, float):
        yield abs(new - old) / max(abs(old), 1e-3), f"{key}: {old!r} is now {new!r}"
    elif old != new:
        yield np.inf, f"{key}: {str(old)[:300]!r} is now {str(new)[:300]!r}"


def main(commit, *words):
    folder = ROOT / "build" / f"release-{commit}"
    if not (folder / "answers.json").exists():
        folder.mkdir(parents=True, exist_ok=True)
        archive = subprocess.check_output(["git", "archive", commit, "jointfem"], cwd=ROOT)
        subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
        jobs = dict(list_jobs(folder))
        (folder / "answers.json").write_text(json.dumps([jobs, answers(folder, jobs)]))
    jobs, old = json.loads((folder / "answers.json").read_text())
    jobs = {name: data for name, data in jobs.items() if not words or any(word in name for word in words)}
    found = [place for name, new in answers(ROOT, jobs).items() for place in differences(old[name], new, name)]
    faults = [text for size, text in found if size > ROUNDING]
    largest = max((size for size, _ in found if size <= ROUNDING), default=0.0)
    print(*faults, f"{len(jobs)} jobs; {len(faults)} differences; the rest agree to {largest:.1e}", sep="\n")
    return 1 if faults else 0


if __name__ == "__main__":
    if sys.argv[1:] == ["--answer"]:
        jobs = json.load(sys.stdin)
        with ProcessPoolExecutor() as pool:
            json.dump(dict(zip(jobs, pool.map(answer, jobs.items()), strict=True)), sys.stdout)
    else:
        sys.exit(main(*sys.argv[1:]) if sys.argv[1:] else __doc__)
