"""The `jointfem` command. Each subcommand is the function of its name, in a module that is loaded when asked for."""

import sys
import warnings
from importlib import import_module

import click

from jointfem.errors import InputError, JointWarning, NoSolution, suggest

TASKS = {  # Each command's module, and its line in `jointfem --help`.
    "Describe a joint": {
        "new": ("examples", "Print a commented case file that runs as it is."),
        "materials": ("examples", "List the built-in materials, or print one."),
        "schema": ("examples", "Print the JSON Schema of a case file, for editors."),
    },
    "Find stresses": {
        "run": ("analyses", "Solve a case by finite elements."),
        "view": ("analyses", "Show saved fields, or take a screenshot."),
        "converge": ("analyses", "Refine the mesh, and estimate its error."),
        "theory": ("analyses", "Solve a case by a classical theory."),
        "compare": ("analyses", "Set the finite elements beside the theories."),
    },
    "Find strength, margins and sizes": {
        "strength": ("analyses", "Find the failure load and mode."),
        "check": ("design", "Find the margin of safety in every load case."),
        "size": ("design", "Find the least size that passes every load case."),
        "sweep": ("studies", "Run a case over lists or ranges of its keys."),
        "torque-box": ("reports", "Check the four bonds that tie a web to a skin."),
    },
    "Judge cracks and disbonds": {
        "crack": ("cracks", "Find the longest crack that the load tolerates."),
        "fatigue": ("cracks", "Grow a crack by a Paris law, and find its life."),
    },
    "Turn tests into constants": {
        "fit": ("lab", "Fit a Ramberg-Osgood curve to a test record."),
        "calibrate": ("studies", "Fit material constants to tested joints."),
        "allowables": ("allowables", "Find A- and B-basis values of measured strengths."),
        "regression": ("reports", "Find a design allowable from many small groups."),
    },
    "Work with other programs": {
        "mesh": ("analyses", "Write a case's mesh, in gmsh's format."),
        "export": ("analyses", "Write a deck for Abaqus or CalculiX."),
    },
}
COMMANDS = {name: command for commands in TASKS.values() for name, command in commands.items()}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        if cmd_name not in COMMANDS:
            raise click.UsageError(f"there is no command '{cmd_name}'; {suggest(cmd_name, COMMANDS)}")
        module, _ = COMMANDS[cmd_name]
        return getattr(import_module(f"jointfem.cli.{module}"), cmd_name.replace("-", "_"))

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        width = max(map(len, COMMANDS))
        for task, commands in TASKS.items():
            with formatter.section(task):
                formatter.write_dl([(name.ljust(width), summary) for name, (_, summary) in commands.items()])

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


@click.group(
    cls=_Commands,
    epilog="Exit status: 0 done, 1 a check fails, 2 the input is wrong, 3 no solution was found.",
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(package_name="jointfem")
def cli() -> None:
    """Stress and strength of adhesively bonded joints.

    \b
    To start:
      jointfem new single-lap > lap.toml
      jointfem run lap.toml
    """


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # A title may hold letters that the console lacks.
    cli(prog_name="jointfem")
