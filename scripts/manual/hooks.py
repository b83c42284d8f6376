"""What MkDocs adds to the pages of docs/: the docstrings, typeset equations, the examples and the schema."""

import html
import json
import logging
import re
from pathlib import Path

from api_pages import markdown_of, names_on
from latex2mathml.converter import convert
from mkdocs.structure.files import File

from jointfem.case.schema import case_schema

EXAMPLES = Path(__file__).parents[2] / "examples"
_EQUATION = re.compile(r'<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>', re.DOTALL)
_log = logging.getLogger("mkdocs.jointfem")


def on_files(files, config):
    for path in sorted(EXAMPLES.rglob("*")):
        if path.suffix in (".toml", ".csv", ".py", ".ipynb"):
            files.append(File.generated(config, path.relative_to(EXAMPLES.parent).as_posix(), abs_src_path=str(path)))
    files.append(File.generated(config, "case.schema.json", content=json.dumps(case_schema(), indent=1)))
    return files


def on_page_markdown(markdown, page, **_):
    """In the site, examples/ lies among the pages and not beside them."""
    markdown = markdown.replace("../examples/", "examples/")
    if not page.file.src_uri.startswith("api/"):
        return markdown
    linked = re.sub(r"(?m)^\| `(\w+)` \|", lambda name: f"| [`{name[1]}`](#{name[1].lower()}) |", markdown)
    return "\n".join([linked, *map(markdown_of, names_on(markdown))])


def typeset(found):
    """As MathML, which a browser sets without a script or a network."""
    tag, latex = found.groups()
    mathml = convert(html.unescape(latex).strip(), display="block" if tag == "div" else "inline")
    if "\\" in mathml:
        _log.warning("this equation has a command that is not known: %s", latex)
    return f'<{tag} class="equation">{mathml}</{tag}>'


def on_page_content(content, **_):
    return _EQUATION.sub(typeset, content)
