"""Arguments and printing that the commands share."""

import signal
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from jointfem.analysis.solution import FINITE_ELEMENT
from jointfem.process_state import handling_signals
from jointfem.report.digest import Digest, Table

_LONGEST_RULE = 100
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
workers_option = click.option("--workers", type=int, help="Runs at a time. [default: one per core]")
scheduler_option = click.option(
    "--scheduler", metavar="ADDRESS", help="Run on the dask.distributed cluster of this scheduler."
)


def print_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        click.echo(f"warning: {warning}", err=True)


def _aligned(rows: Table) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip() for row in rows]


def digest_lines(digest: Digest, written: Path | None = None) -> list[str]:
    """The one layout of every command: a title, figures, tables, notes and where the files are."""
    title = " ".join(digest.title.split())
    blocks = [[title, "-" * min(len(title), _LONGEST_RULE)] if title else [], _aligned(digest.figures)]
    blocks += [*map(_aligned, digest.tables), list(digest.notes), [f"Results: {written}"] if written else []]
    heading, *body = blocks
    return [*heading, *[line for block in body if block for line in ("", *block)][1:]]


def show(digest: Digest, written: Path | None = None) -> None:
    """Warnings come last, where they are seen."""
    click.echo("\n".join(digest_lines(digest, written)))
    print_warnings(digest.warnings)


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


@contextmanager
def counting(title: str, things: str, *, ends_often: bool = False) -> Iterator[Callable[[int, int], None]]:
    """For a command that can resume: yield a function of the numbers done and in all.

    A terminal gets a bar. A log gets a line at the start, at the end, and at most once a second between; for
    work that comes in many batches, one every ten seconds.
    """
    logged = time.monotonic() if ends_often else -1.0

    def advance(done: int, total: int) -> None:
        nonlocal logged
        bar(done / total)
        is_last = done == total and not ends_often
        if not sys.stderr.isatty() and (logged < 0 or is_last or time.monotonic() > logged + 1 + 9 * ends_often):
            click.echo(f"{done}/{total} {things} done", err=True)
            logged = time.monotonic()

    # A batch system's time limit then ends the command as Ctrl-C does.
    with progress(title) as bar, handling_signals(signal.default_int_handler, signal.SIGTERM):
        yield advance
