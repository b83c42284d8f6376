"""Everything that a program can rely on, as a set of lines.

`python tests/promises/interface.py > tests/samples/interface-COMMIT.txt` pins a release. It uses public names alone.
"""

import csv
import dataclasses
import inspect
import json
import os
import re
import sys
import tempfile
import typing
import warnings
from contextlib import chdir
from importlib.metadata import entry_points
from pathlib import Path

import click
import pydantic
from click.testing import CliRunner

import jointfem as jf

EXAMPLES = Path(__file__).parents[2] / "examples"
MAIN = sys.modules[entry_points(group="console_scripts")["jointfem"].load().__module__].cli
OWN_MESH = """
units = "mm-N-MPa"
mesh.file = "mesh/mesh.msh"
analysis.load_steps = 2
groups.all.material = "7075-T6"
groups.left = { ux = 0, uy = 0 }
groups.right = { uy = 0, force = [100, 0] }
"""
FILES = {
    "own.toml": OWN_MESH,
    "tests.csv": "name,joint.overlap,failure_load\na,10,600\nb,15,850\nc,25,1150\n",
    "loads.csv": "name,tension,in_plane_shear,factor\na,300,0,1.5\nb,200,100,1.5\n",
    "batches.csv": "batch,load\n1,99\n1,103\n1,100\n2,108\n2,116\n2,111\n3,97\n3,87\n3,102\n",
    "lives.csv": "load,life\n16523,2\n18868,3.2\n19204,4.1\n20137,5.2\n20391,>6\n",
}
UNLISTED = {"cut_to_fit", "is_doubler", "is_strap"}  # Neither `help` nor the manual shows them.
FREE = "--free materials.epoxy.allowables.shear_strain"
COMMANDS = {
    "run": "run double-lap.toml",
    "run-all-options": "run everything.toml",
    "mesh": "mesh single-lap.toml",
    "run-own-mesh": "run own.toml",
    "converge": "converge double-lap.toml --no-report --tolerance 0.2",
    "compare": "compare single-lap.toml",
    "strength": "strength double-lap.toml --no-report",
    "strength-by-theory": "strength double-lap.toml --no-report --method grimes",
    "calibrate": f"calibrate double-lap.toml tests.csv {FREE} --method volkersen",
    "sweep": "sweep double-lap.toml --vary joint.overlap=10 --strength",
    "check": "check double-lap.toml --cases loads.csv --method hart-smith --envelope --workers 1 --no-report",
    "size": "size double-lap.toml --vary joint.overlap=10:40:10 --method hart-smith --workers 1 --no-report",
    "run-cracked": "run cracked-lap.toml --no-report",
    "crack": "crack cracked-lap.toml --lengths 2,4",
    "fatigue": "fatigue cracked-lap.toml --load-ratio 0.1",
    "strength-cohesive": "strength cracked-lap.toml --method cohesive --no-report",
    "strength-bolted": "strength bolted.toml --no-report",
    "run-hybrid": "run hybrid.toml --no-report",
    "run-specimen": "run dcb.toml --no-report",
    "torque-box": "torque-box torque-box.toml",
    **{name: f"theory single-lap.toml --method {name}" for name in ("volkersen", "goland-reissner", "grimes")},
    **{
        f"hart-smith-{name}": f"theory {name}.toml --method hart-smith" for name in ("single-lap", "plateau", "doubler")
    },
}


def arguments(label, function):
    """Each argument with its place, if it may be given by place, and its default."""
    for place, argument in enumerate(inspect.signature(function).parameters.values()):
        if not argument.name.startswith("_") and argument.name != "self":
            where = "by name" if argument.kind is argument.KEYWORD_ONLY else f"in place {place}"
            default = "" if argument.default is argument.empty else f", default {argument.default!r}"
            yield f"{label} takes {argument.name} {where}{default}"
            if argument.default is argument.empty:
                yield f"required: {label} takes {argument.name}"


def members(label, kind):
    fields = [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    inherited = {*dir(pydantic.BaseModel), *dir(Exception), *dir(tuple)}
    own = {name for base in kind.__mro__ for name in vars(base)} - inherited - UNLISTED
    own |= {name for name in ("__getitem__", "__len__", "__iter__") if hasattr(kind, name)}
    for name in {*fields, *own}:
        if not name.startswith(("_", "model_")) or name in ("__getitem__", "__len__", "__iter__"):
            yield f"{label} has {name}"
            if inspect.isroutine(member := getattr(kind, name, None)) and not name.startswith("_"):
                yield from arguments(f"{label}.{name}", member)


def python_names():
    for name in jf.__all__:
        value = getattr(jf, name)
        yield f"jf has {name}"
        if not inspect.isclass(value):
            yield from arguments(f"jf.{name}", value)
            continue
        yield from members(f"jf.{name}", value)
        for base in value.__mro__[1:]:
            if base.__module__ == "builtins" or base.__name__ in jf.__all__:
                yield f"jf.{name} is a {base.__name__}"
        if issubclass(value, pydantic.BaseModel):
            yield from case_keys(f"jf.{name}", value)
        elif name in ("Weibull", "Wearout", "NoSolution"):
            yield from arguments(f"jf.{name}", value)


def inner_types(annotation):
    yield annotation
    if typing.get_origin(annotation) is not typing.Literal:
        for argument in typing.get_args(annotation):
            yield from inner_types(argument)


def case_keys(label, table):
    for name, field in table.model_fields.items():
        key = f"{label}.{name}"
        yield f"{key} is a key"
        if field.is_required():
            yield f"required: {key} is a key"
        elif field.default_factory is None:
            yield f"{key} defaults to {field.default!r}"
        for kind in inner_types(field.annotation):
            if typing.get_origin(kind) is typing.Literal:
                yield from (f"{key} may be {choice!r}" for choice in typing.get_args(kind))
            elif inspect.isclass(kind) and issubclass(kind, pydantic.BaseModel) and kind.__name__ not in jf.__all__:
                yield from case_keys(key, kind)
            elif inspect.isclass(kind) and kind.__name__ in jf.__all__:
                yield f"{key} may be a {kind.__name__}"


def flags():
    context = click.Context(MAIN)
    for name in MAIN.list_commands(context):
        parameters = MAIN.get_command(context, name).params
        for place, _ in enumerate(p for p in parameters if isinstance(p, click.Argument)):
            yield f"jointfem {name} takes argument {place}"
        for option in (p for p in parameters if isinstance(p, click.Option)):
            values = 0 if option.is_flag else option.nargs
            yield from (f"jointfem {name} takes {flag} with {values} values" for flag in option.opts)
            if option.required:
                yield f"required: jointfem {name} takes {option.opts[0]}"


def dotted(data, prefix=""):
    for key, value in data.items():
        yield prefix + key
        if isinstance(value, dict) and key != "case":
            yield from dotted(value, f"{prefix}{key}.")


def keys_in(file):
    if file.suffix == ".json":
        return dotted(json.loads(file.read_bytes()))
    if file.suffix == ".csv":
        return next(csv.reader(file.read_text(encoding="utf-8").splitlines()))
    if file.suffix == ".vtu":
        return re.findall(r'Name="(\w+)"', file.read_text(encoding="latin-1"))
    return []


def write_inputs():
    for name, text in FILES.items():
        Path(name).write_text(text)
    for name in ("bolted", "hybrid", "dcb", "torque-box"):
        Path(f"{name}.toml").write_text(run(f"new {name}"), encoding="utf-8")
    for name in ("cracked-lap", "single-lap", "double-lap"):
        text = (EXAMPLES / f"{name}.toml").read_text() + "\n[mesh]\nrefinement = 0.4\n"
        Path(f"{name}.toml").write_text(text)
    allowables = "shear_strain = 0.3, principal_stress = 90, peel_stress = 90, strain_energy = 9, shear_strength = 40"
    text = text.replace("shear_strain = 0.3", allowables)
    options = "tension = 300.0\nin_plane_shear = 50\n[analysis]\nload_steps = 2\nfree_width = true"
    Path("everything.toml").write_text(text.replace("tension = 700.0", options))
    plateau = text.replace("tau0 = 25.0\nn = 8.0", "tau_p = 30.0")
    Path("plateau.toml").write_text(plateau)
    Path("doubler.toml").write_text(plateau.replace('"double-lap"', '"doubler"\nsides = 2'))


def run(command):
    done = CliRunner().invoke(MAIN, command.split(), catch_exceptions=False)
    assert done.exit_code == 0, done.output
    return done.stdout


def outputs():
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        write_inputs()
        for name, command in COMMANDS.items():
            run(f"{command} -o {name}")
            for file in Path(name).iterdir():
                yield f"{name} writes {file.name}"
                yield from (f"{name} writes {file.name} with {key}" for key in keys_in(file))
        printed = run("allowables lives.csv --column load --life-column life --after 3 --load 16000 --json")
        yield from (f"allowables prints {key}" for key in dotted(json.loads(printed)))
        printed = run("allowables batches.csv --column load --batch batch --json")
        yield from (f"allowables of batches prints {key}" for key in dotted(json.loads(printed)))
        yield from members("result.fields", type(jf.load_result("run").fields))
    end = {"reinforcement_stiffness": 3, "end_stiffness": 3, "middle_stiffness": 1, "tau_p": 1, "failure_slip": 1}
    yield from (f"jf.feathered_end gives {name}" for name in jf.feathered_end(**end)._fields)


def interface():
    return {*python_names(), *flags(), *outputs()}


if __name__ == "__main__":
    warnings.simplefilter("ignore", jf.JointWarning)
    print(os.linesep.join(sorted(interface())))
