"""The public names as Markdown, from their signatures and docstrings."""

import inspect
import re
from textwrap import dedent

import jointfem as jf
from jointfem.case.descriptions import entries_in
from jointfem.case.table import Table

_SECTION = re.compile(r"^(Args|Attributes|Returns|Raises|Example):\n((?:(?:    .*)?\n)+)", re.MULTILINE)
_HEADINGS = {"Args": "Argument", "Attributes": "Attribute", "Raises": "Raises"}
_BUILT_BY_USERS = ("Weibull", "Wearout")
_LONGEST_LINE = 88


def names_on(page):
    """Those that start a row of a page's tables."""
    return re.findall(r"(?m)^\| `(\w+)` \|", page)


def _signature(name, function):
    parameters = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
    parts, is_starred = [], False
    for each in parameters:
        if each.kind is each.KEYWORD_ONLY and not is_starred:
            parts.append("*")
        is_starred = is_starred or each.kind in (each.KEYWORD_ONLY, each.VAR_POSITIONAL)
        parts.append(re.sub(r": '(.*?)'(?= = |$)", r": \1", str(each)))
    returned = inspect.signature(function).return_annotation
    kind = returned if isinstance(returned, str) else inspect.formatannotation(returned)
    ending = "" if returned is inspect.Signature.empty or inspect.isclass(function) else f" -> {kind}"
    parts, ending = [_short(part) for part in parts], _short(ending)
    text = f"{name}({', '.join(parts)}){ending}"
    if len(text) > _LONGEST_LINE:
        text = "\n".join([f"{name}(", *(f"    {part}," for part in parts), f"){ending}"])
    return f"```python\n{text}\n```\n"


def _short(types):
    """Without the modules, which are private."""
    return re.sub(r"\b(?:jointfem|collections|pathlib|typing|numpy)(?:\.\w+)*\.(\w+)", r"\1", types)


def _section(found):
    title, body = found.groups()
    if title == "Example":
        return f"```pycon\n{dedent(body).strip()}\n```\n\n"
    if title == "Returns":
        return f"**Returns:** {' '.join(body.split())}\n\n"
    rows = (f"| {', '.join(f'`{name}`' for name in names)} | {text} |" for names, text in entries_in(body))
    return "\n".join([f"| {_HEADINGS[title]} | Meaning |", "|---|---|", *rows, "", ""])


def _described(thing):
    return _SECTION.sub(_section, f"{inspect.getdoc(thing)}\n")


def _members(kind):
    """jointfem's own, with those that it inherits."""
    ours = [base for base in kind.__mro__ if base.__module__.startswith("jointfem")]
    names = dict.fromkeys(name for base in ours for name in vars(base) if not name.startswith(("_", "model_")))
    return {name: getattr(kind, name) for name in names if hasattr(kind, name)}


def markdown_of(name):
    thing = getattr(jf, name)
    parts = [f"## {name}\n"]
    if inspect.isfunction(thing) or issubclass(thing, Table) or name in _BUILT_BY_USERS:
        parts.append(_signature(f"jf.{name}", thing))
    parts.append(_described(thing))
    members = _members(thing) if inspect.isclass(thing) else {}
    if properties := {key: member for key, member in members.items() if isinstance(member, property)}:
        rows = (f"| `{key}` | {' '.join(inspect.getdoc(member).split())} |" for key, member in properties.items())
        parts.append("\n".join(["| Property | Meaning |", "|---|---|", *rows, ""]))
    for key, member in members.items():
        if inspect.isroutine(member):
            parts += [f"### {name}.{key}\n", _signature(key, member), _described(member)]
    return "\n".join(parts)
