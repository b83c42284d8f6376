"""The command that turns a table of specimens into basis values."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from jointfem.cli import common
from jointfem.errors import InputError
from jointfem.lab.statistics.batches import shortfalls, size_warnings
from jointfem.lab.statistics.method_choice import METHODS
from jointfem.lab.statistics.specimens import Specimens, read_specimens
from jointfem.lab.statistics.weibull import Wearout
from jointfem.parsing.text import choose_option
from jointfem.report.allowables import basis_digest
from jointfem.results.basis_values import BasisValues, basis_values
from jointfem.results.weibull_fit import WeibullFit, fit_weibull

_SHARES = (0.5, 0.9, 0.99)


@click.command()
@click.argument("table", metavar="FILE.csv", type=common.FILE)
@click.option("--column", metavar="NAME", help="The measured values. [default: the only column of numbers]")
@click.option(
    "--batch", metavar="COLUMN", help="Each specimen's batch: test the batches, and choose a method by CMH-17."
)
@click.option(
    "--method", metavar="NAME", help=f"auto, {', '.join(METHODS)}. [default: auto with --batch, otherwise weibull]"
)
@click.option("--runout-column", metavar="NAME", help="A yes/no column that marks run-outs; or write them as >6.")
@click.option("--joints", type=int, default=1, help="Joints in each specimen; the results are for one. [default: 1]")
@click.option("-o", "--plot", type=common.FILE, help="Draw the data and basis values to this .png, .svg or .pdf file.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
@click.option("--lives", type=common.FILE, help="Wearout: a table of fatigue lives. [default: FILE.csv]")
@click.option("--life-column", metavar="NAME", help="Wearout: the column of lives.")
@click.option("--life-runout-column", metavar="NAME", help="Wearout: the column that marks run-outs among the lives.")
@click.option("--after", type=float, metavar="LIFE", help="Wearout: give the residual strength after this life.")
@click.option("--load", type=float, help="Wearout: give the share of joints that then still carry this load.")
@click.option("--proof", type=float, metavar="LOAD", help="Wearout: count only the joints that passed this proof load.")
@click.option("--proof-at", type=float, metavar="LIFE", help="Wearout: the life at the proof test. [default: 0]")
def allowables(
    table: Path,
    column: str | None,
    batch: str | None,
    method: str | None,
    runout_column: str | None,
    joints: int,
    plot: Path | None,
    as_json: bool,
    lives: Path | None,
    life_column: str | None,
    life_runout_column: str | None,
    after: float | None,
    load: float | None,
    proof: float | None,
    proof_at: float | None,
) -> None:
    """Find A- and B-basis values from measured strengths, by Weibull or CMH-17.

    With fatigue lives as well, the wearout model gives the residual strength and reliability after a given life.
    """
    has_lives = bool(lives or life_column)
    wants_wearout = has_lives or life_runout_column or any(each is not None for each in (after, load, proof))
    if proof_at is not None and proof is None:
        raise InputError("--proof-at needs --proof, the load of that test")
    if wants_wearout and (after is None or not has_lives):
        raise InputError("the wearout model needs --after, and the lives in --lives or --life-column")
    if method is not None:
        method = choose_option("--method", method, ("auto", *METHODS))
    found = read_specimens(table, column, runout_column, batch)
    results: dict[str, Any] = {"format": 1, "column": found.column, "joints": joints}
    answer: BasisValues | WeibullFit
    with _naming(table, found):
        if batch is None and method is None:
            answer = fit = fit_weibull(found.failures, runouts=found.runouts, joints=joints)
            estimates = shortfalls(len(found.values), None, "weibull")
            results |= fit._figures() | {"method": "weibull", "estimates": estimates}
            warnings = [*found.warnings, *fit.warnings, *size_warnings(estimates)]
        else:
            answer = basis_values(
                found.values, batches=found.batches, is_runout=found.is_runout, joints=joints, method=method or "auto"
            )
            fit = answer.weibull
            results |= fit._figures() | answer._figures(found.lines)
            warnings = [*found.warnings, *answer.warnings]
    if after is not None:
        tested = read_specimens(lives or table, life_column, life_runout_column)
        with _naming(lives or table, tested):
            life = fit_weibull(tested.failures, runouts=tested.runouts, joints=joints)
        # --batch is for the strengths, so advice to use it would mislead here.
        more = [text for text in tested.warnings if text not in warnings and "--batch" not in text]
        warnings += [f"lives: {warning}" for warning in (*more, *life.warnings)]
        if batch is not None or results["method"] != "weibull":
            warnings.append("the wearout model uses Weibull fits of all specimens, whatever their batch or the method")
        results["life"] = life._figures()
        results["wearout"] = _wearout_figures(Wearout(fit, life), after, load, proof, proof_at or 0.0)
        if proof is not None:
            warnings.append("the proof test is taken to do no damage, and the strongest joints to live longest")
    if plot:
        (fit if batch is None and results["method"] == "weibull" else answer).plot(plot, label=found.column)
    if as_json:
        click.echo(json.dumps(results | {"warnings": warnings}, indent=2))
        common.print_warnings(warnings)
    else:
        common.show(basis_digest(results, warnings), plot)


@contextmanager
def _naming(path: Path, found: Specimens) -> Iterator[None]:
    """Put the file and column before an InputError's message."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}, column '{found.column}': {error}") from None


def _wearout_figures(
    model: Wearout, after: float, load: float | None, proof: float | None, proof_at: float
) -> dict[str, Any]:
    """With a `proof`, the shares are of the joints that passed it."""
    when = {"after": after, "proof": proof or 0.0, "proof_at": proof_at}
    figures: dict[str, Any] = {"after": after, "exponent": model.exponent, "survival": model.reliability(0.0, **when)}
    figures["residual_strength"] = {f"{share:g}": model.residual_strength(share, **when) for share in _SHARES}
    if load is not None:
        figures |= {"load": load, "reliability": model.reliability(load, **when)}
    if proof is not None:
        figures |= {
            "proof": proof,
            "proof_at": proof_at,
            "lost_in_proof": model.lost_in_proof(proof, proof_at=proof_at),
        }
        if load is not None:
            figures["assured_life"] = model.assured_life(load, proof=proof, proof_at=proof_at)
            figures["reliability_without_proof"] = model.reliability(load, after=after)
    return figures
