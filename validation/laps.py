"""Plain joints of isotropic plates, for the checks to build on."""

import tomllib

import numpy as np
from click.testing import CliRunner
from harness import HERE

import jointfem as jf
from jointfem.cli.main import cli

LONG_ARM = 50.0


def lap(kind, overlap, first, second, adhesive, units="in-lbf-psi", **changes):
    """Each part is (thickness, material table). `changes` are case keys with __ for the dot."""
    parts = {"adherend1": first, "adherend2": second, "adhesive": adhesive}
    data = {
        "units": units,
        "joint": {"type": kind, "free_length": LONG_ARM, "steps" if kind == "stepped-lap" else "overlap": overlap},
        "materials": {name: material for name, (_, material) in parts.items()},
        **{name: {"material": name, "thickness": thickness} for name, (thickness, _) in parts.items()},
    }
    return jf.Case.from_dict(data).replace({key.replace("__", "."): value for key, value in changes.items()})


def reference(name, changes=None):
    return jf.read_case(HERE / "cases" / f"{name}.toml").replace(changes or {})


def template(kind, changes=None):
    """The case that `jointfem new` prints."""
    return jf.Case.from_dict(tomllib.loads(CliRunner().invoke(cli, ["new", kind]).stdout)).replace(changes or {})


def at(result, column, x):
    return np.interp(x, result.bondline.x, result.bondline[column])


def peak(result, column):
    return float(np.abs(result.bondline[column]).max())


def failure_load(case, method="finite-element"):
    return jf.strength(case, method=method).summary["failure_load"]
