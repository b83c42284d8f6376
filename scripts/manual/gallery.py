"""Run the gallery's scripts and write their pages: python scripts/manual/gallery.py [NAME ...]

A script's docstring has its title, the question, and what the answer shows. It saves one picture under its own name.
"""

import io
import re
import runpy
import shutil
import sys
import tempfile
import warnings
from contextlib import chdir, redirect_stdout
from pathlib import Path

import matplotlib

import jointfem as jf

ROOT = Path(__file__).resolve().parents[2]
SCRIPTS = {path.stem: path for path in sorted((ROOT / "examples" / "gallery").glob("*.py"))}
PAGE = """# {title}

{question}

![The picture that the script saves]({name}.png)

```text
{printed}
```

{finding}

## The script

Save it as [`{name}.py`](../../examples/gallery/{name}.py), and run it with Python in any folder.

<!-- not run -->
```python
{code}
```
"""
WARNINGS = "\n## Its warnings\n\nEach is a reason to doubt the answer, or a limit of it.\n\n```text\n{}\n```\n"


def page_path(name):
    return ROOT / "docs" / "gallery" / f"{name.replace('_', '-')}.md"


def run(name):
    """In the working folder, which gets the picture. Returns the page."""
    matplotlib.use("agg")
    with warnings.catch_warnings(record=True) as raised, redirect_stdout(io.StringIO()) as printed:
        warnings.simplefilter("always", jf.JointWarning)
        runpy.run_path(str(SCRIPTS[name]), run_name="__main__")
    sys.modules["matplotlib.pyplot"].close("all")
    docstring, code = re.fullmatch(
        r'"""(.*?)"""\n\n(.*)\n', SCRIPTS[name].read_text(encoding="utf-8"), re.DOTALL
    ).groups()
    title, question, finding = docstring.strip().split("\n\n")
    texts = {"title": title, "question": question, "finding": finding, "printed": printed.getvalue().rstrip()}
    doubts = dict.fromkeys(str(each.message) for each in raised if each.category is jf.JointWarning)
    return PAGE.format(name=name, code=code, **texts) + WARNINGS.format("\n".join(doubts)) * bool(doubts)


if __name__ == "__main__":
    for name in sys.argv[1:] or SCRIPTS:
        with tempfile.TemporaryDirectory() as folder, chdir(folder):
            page_path(name).write_text(run(name), encoding="utf-8")
            shutil.copy(f"{name}.png", page_path(name).parent)
