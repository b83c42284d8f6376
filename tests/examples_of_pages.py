"""Run the examples of one page of the manual, in order, in the working folder.

A TOML block that starts with `# name.toml` is saved under that name, and so is any block after `<!-- file: name -->`.
A `text` block after `<!-- prints -->` is an excerpt of what the last example printed. Other `text` blocks are not run.
"""

import io
import re
import shlex
import subprocess
import tomllib
from contextlib import redirect_stdout
from pathlib import Path

from click.testing import CliRunner
from printed import missing_lines

from jointfem.cli.main import cli

BLOCK = re.compile(r"(?:<!-- ([^>]+) -->\s*)?^```(\w*)\n(.*?)^```", re.DOTALL | re.MULTILINE)


def blocks(page):
    found = BLOCK.findall(page.read_text(encoding="utf-8"))
    return [
        (mark, language, text) for mark, language, text in found if mark != "not run" and (mark or language != "text")
    ]


def in_a_shell(text):
    done = subprocess.run(["bash", "-eo", "pipefail", "-c", text], capture_output=True, text=True)
    assert done.returncode == 0, f"{text}\n{done.stdout}\n{done.stderr}"
    return done.stdout + done.stderr


def in_this_process(text):
    """Plain jointfem commands are spared the start of a new Python."""
    printed = ""
    for line in text.replace("\\\n", " ").splitlines():
        line, _, remark = line.partition("  # ")
        if not line.startswith("jointfem ") or re.search("[|;&<>]", line):
            printed += in_a_shell(line)
            continue
        done = CliRunner().invoke(cli, shlex.split(line)[1:], catch_exceptions=False)
        assert done.exit_code == int("".join(re.findall(r"Exits with (\d)", remark)) or 0), f"{line}\n{done.output}"
        printed += done.output
    return printed


def python_here():
    namespace = {"__name__": "__main__"}

    def run(text):
        with redirect_stdout(io.StringIO()) as printed:
            exec(compile(text, "the manual", "exec"), namespace)
        return printed.getvalue()

    return run


def run_examples(page, shell, python):
    printed = ""
    for mark, language, text in blocks(page):
        name = mark.removeprefix("file: ") if mark.startswith("file: ") else ""
        if language == "toml":
            assert tomllib.loads(text)
            name = name or "".join(re.findall(r"\A# (\S+\.toml)\n", text))
        if name:
            Path(name).write_text(text, encoding="utf-8")
        elif mark == "prints":
            assert missing_lines(text, printed) == [], f"{page.name}: the example now prints\n{printed}"
        elif language in ("python", "sh"):
            printed = (python if language == "python" else shell)(text)
        else:
            assert language == "toml", f"a block in {page.name} is marked '{language}', so nothing runs it"
