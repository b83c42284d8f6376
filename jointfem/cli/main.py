"""The `jointfem` command. Each subcommand is the function of its name, in a module that is loaded when asked for."""

import sys
import warnings
from importlib import import_module

import click

from jointfem.errors import InputError, JointWarning, NoSolution, suggest

COMMANDS = {  # Each one's module, and its line in `jointfem --help`.
    "new": ("examples", "Print a commented case file that runs as it is."),
    "run": ("analyses", "Mesh and solve a case; write stresses, fields and a report."),
    "mesh": ("analyses", "Write a case's mesh alone."),
    "converge": ("analyses", "Refine the mesh until the peaks or the failure load settle, and estimate the error."),
    "theory": ("analyses", "Solve a case by a closed-form or one-dimensional theory."),
    "compare": ("analyses", "Set the finite elements beside every theory that applies."),
    "strength": ("analyses", "Find the failure load and mode."),
    "check": ("design", "Find the margin of safety in every load case."),
    "size": ("design", "Find the least overlap, or any other size, that passes every load case."),
    "crack": ("cracks", "Find G against crack length, and the longest crack that the load tolerates."),
    "fatigue": ("cracks", "Grow a crack by a Paris law, and find its life."),
    "sweep": ("studies", "Run a case over lists or ranges of any of its keys."),
    "view": ("analyses", "Show saved fields in PyVista, or take a screenshot."),
    "export": ("analyses", "Write an Abaqus/CalculiX deck."),
    "materials": ("examples", "List the built-in example materials, or print one with its sources."),
    "fit": ("lab", "Fit a Ramberg-Osgood curve to a measured stress-strain table."),
    "calibrate": ("studies", "Fit material constants to tested joints."),
    "allowables": ("allowables", "A- and B-basis values from measured strengths, by Weibull or CMH-17."),
    "regression": ("reports", "A design allowable and factor from many small groups of specimens."),
    "torque-box": ("reports", "Share the shear flows among the four bonds that tie a web to a skin."),
}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        if cmd_name not in COMMANDS:
            raise click.UsageError(f"there is no command '{cmd_name}'; {suggest(cmd_name, COMMANDS)}")
        module, _ = COMMANDS[cmd_name]
        return getattr(import_module(f"jointfem.cli.{module}"), cmd_name.replace("-", "_"))

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl([(name, summary) for name, (_, summary) in COMMANDS.items()])

    def invoke(self, ctx: click.Context) -> None:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", JointWarning)  # Each command prints its own.
                super().invoke(ctx)
        except (InputError, NoSolution) as error:
            click.echo(f"error: {error}", err=True)
            ctx.exit(2 if isinstance(error, InputError) else 3)
        except MemoryError:
            click.echo("error: out of memory; lower mesh.refinement", err=True)
            ctx.exit(3)
        except KeyboardInterrupt:
            click.echo("interrupted", err=True)
            ctx.exit(130)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="jointfem")
def cli() -> None:
    """Stress and strength of adhesively bonded joints.

    Exit status: 0 done, 1 a check fails, 2 the input is wrong, 3 no solution was found.
    """


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # A title may hold letters that the console lacks.
    cli(prog_name="jointfem")
