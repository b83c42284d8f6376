"""The commands that print what is built in: case files, their schema, and materials."""

import json
from collections.abc import Iterable
from dataclasses import replace
from importlib.resources import files

import click

from jointfem.case.joints import JOINT_TYPES
from jointfem.case.library import NOTICE, entries
from jointfem.case.schema import case_schema
from jointfem.case.specimen import SPECIMEN_TYPES
from jointfem.cli import common
from jointfem.errors import InputError
from jointfem.parsing.text import choose
from jointfem.results.library import MaterialLibrary

_WITH_FASTENERS = ("bolted", "hybrid")
_TYPES = (*JOINT_TYPES, *_WITH_FASTENERS, *SPECIMEN_TYPES, "torque-box")


@click.command(epilog=f"TYPE is one of {', '.join(_TYPES)}.")
@click.argument("words", metavar="TYPE", nargs=-1)
def new(words: tuple[str, ...]) -> None:
    """Print a commented case file that runs as it is.

    Save it with: jointfem new single-lap > lap.toml
    """
    if not words:
        raise InputError(f"name a joint type: {', '.join(_TYPES)}")
    kind = _chosen("joint type", words, _TYPES)
    folder = files("jointfem.case") / "templates"
    parts = [kind, *["common"] * (kind in JOINT_TYPES), *["specimen"] * (kind in SPECIMEN_TYPES)]
    click.echo("\n".join((folder / f"{name}.toml").read_text(encoding="utf-8") for name in parts), nl=False)


@click.command()
@click.argument("words", metavar="[NAME]", nargs=-1)
def materials(words: tuple[str, ...]) -> None:
    """List the built-in example materials, or print one with the source of each constant.

    A case uses one by name: material = "AF-126-2".
    """
    if not words:
        digest = MaterialLibrary()._digest()
        hint = "`jointfem materials NAME` gives the constants and their sources."
        common.show(replace(digest, notes=[*digest.notes, hint]))
        return
    click.echo(f"# {NOTICE}\n{entries()[_chosen('material', words, entries())]}")


@click.command()
def schema() -> None:
    """Print the JSON Schema of a case file, with which an editor completes and checks its keys.

    Save it with: jointfem schema > case.schema.json

    Then start a case file with the line: #:schema ./case.schema.json
    """
    click.echo(json.dumps(case_schema(), indent=1))


def _chosen(noun: str, words: tuple[str, ...], allowed: Iterable[str]) -> str:
    """The name that was typed, perhaps as several words."""
    try:
        return choose(" ".join(words), tuple(allowed))
    except ValueError as error:
        raise InputError(f"the {noun} '{' '.join(words)}' {error}") from None
