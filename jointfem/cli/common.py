"""Arguments and printing that the commands share."""

import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from jointfem.analysis.solution import FINITE_ELEMENT

PATH = click.Path(path_type=Path)
FILE = click.Path(dir_okay=False, path_type=Path)
FOLDER = click.Path(file_okay=False, path_type=Path)
case_argument = click.argument("case_file", metavar="CASE", type=PATH)
folder_option = click.option(
    "-o", "--output", "folder", type=FOLDER, help="Folder for the results. [default: named after the input]"
)
report_option = click.option("--no-report", is_flag=True, help="Skip report.html.")
method_option = click.option(
    "--method", default=FINITE_ELEMENT, show_default=True, help="Or cohesive, or a theory as for `jointfem theory`."
)


def print_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        click.echo(f"warning: {warning}", err=True)


def formatted(rows: Iterable[Mapping[str, Any]], formats: Mapping[str, str]) -> list[list[str]]:
    """The columns in `formats` as text, with a dash for None."""
    return [["-" if row[key] is None else format(row[key], form) for key, form in formats.items()] for row in rows]


def print_table(rows: Sequence[Sequence[str]], title: str = "") -> None:
    if title:
        click.echo(title)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        click.echo("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())


@contextmanager
def progress(title: str) -> Iterator[Callable[[float], None]]:
    """Yield a function that takes the share of the work done. The bar shows only on a terminal."""
    if not sys.stderr.isatty():
        yield lambda share: None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(title, total=1.0)
        yield lambda share: bar.update(task, completed=share)
