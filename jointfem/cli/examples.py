"""The commands that print what is built in: case files and materials."""

from collections.abc import Iterable
from importlib.resources import files

import click

from jointfem.case.joints import JOINT_TYPES
from jointfem.case.library import entries
from jointfem.case.specimen import SPECIMEN_TYPES
from jointfem.cli import common
from jointfem.errors import InputError
from jointfem.parsing.text import choose

_WITH_FASTENERS = ("bolted", "hybrid")
_TYPES = (*JOINT_TYPES, *_WITH_FASTENERS, *SPECIMEN_TYPES, "torque-box")
_NOTICE = "Example data, not design allowables. The tables were transcribed by a model, many at second hand."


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
        common.print_table([(name, table.splitlines()[0].partition("# ")[2]) for name, table in entries().items()])
        click.echo(f"\n{_NOTICE}\n`jointfem materials NAME` gives the constants and their sources.")
        return
    click.echo(f"# {_NOTICE}\n{entries()[_chosen('material', words, entries())]}")


def _chosen(noun: str, words: tuple[str, ...], allowed: Iterable[str]) -> str:
    """The name that was typed, perhaps as several words."""
    try:
        return choose(" ".join(words), tuple(allowed))
    except ValueError as error:
        raise InputError(f"the {noun} '{' '.join(words)}' {error}") from None
