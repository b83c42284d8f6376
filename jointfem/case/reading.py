"""Case files: first to plain data, then to a checked case."""

import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeVar

from jointfem.case.case import Case
from jointfem.case.joints import JOINT_TYPES
from jointfem.case.mesh_case import MeshCase
from jointfem.case.remarks import Origin, file_identity
from jointfem.case.specimen import SPECIMEN_TYPES, Specimen
from jointfem.case.table import files_beside, shown
from jointfem.errors import InputError
from jointfem.parsing.text import choose, read_text

AnyCase = Case | Specimen | MeshCase
_Checked = TypeVar("_Checked", bound=AnyCase)
MAX_MEGABYTES = 1
# The likely slip in a line that is not valid TOML. The first pattern that matches counts.
_HINTS = {
    "[“”‘’„]": 'use straight quotes, "like this"',
    r"=\s*[+-]?\d+,\d": "write numbers with a decimal point and no thousands separator",
    r"=\s*[+-]?(\.\d|\d+\.(?!\d))": "a decimal point needs a digit on each side, as in 0.5 or 5.0",
    r"=\s*(True|False|TRUE|FALSE)\b": "write true and false in small letters",
    r'layup\s*=\s*"[^"]*\\': "put a code that has a backslash in 'single quotes'",
    r"layup\s*=\s*[\[(].*([/±_]|[\])]\w)": 'put a laminate code in quotes, as in "[0/±45/90]s"',
    r"=\s*[+-]?[\d.]+([eE][+-]?\d+)?\s*(?![eE][+-]?\d)[^\s\d.,#}\]]": 'put a quantity in quotes, as in "19.05 mm"',
    r'"[^"]*\\': "write a path with / or in 'single quotes'",
    r"=\s*(#|$)": "the value is missing",
    r"=\s*(?!true|false)[^\W\d]": "put text in quotes",
    r"^\s*\w+\s*:": "write key = value",
}


# `Any` stands for the other kinds, so that type checkers allow `read_case(path).joint` and still catch a misspelling.
def read_case(path: str | Path) -> Case | Any:
    """Read and check a TOML case file.

    Args:
        path: The file. Files that it names are looked for beside it.

    Returns:
        A `Case`; or a `Specimen` for a fracture test, or a `MeshCase` if the file names a mesh of your own.

    Raises:
        InputError: With a line for each fault.

    Example:
        >>> jf.read_case("examples/double-lap.toml").joint.overlap
        25.0
    """
    data = read_toml(path)
    with files_beside(path):
        case = case_from(data)
    case._origin = Origin(file_identity(path), data=case.to_dict())
    return case


def read_joint(path: str | Path) -> Case:
    """As `read_case`, for the commands that need a joint."""
    return joint_only(read_case(path))


def case_from(data: Mapping[str, Any]) -> AnyCase:
    """The kind of case that the data describe."""
    if "web" in data and "joint" not in data:
        raise InputError("this is a torque box, which has its own command: `jointfem torque-box`")
    own_mesh = "groups" in data or (isinstance(data.get("mesh"), Mapping) and "file" in data["mesh"])
    if own_mesh and "joint" in data:
        raise InputError("joint: cannot stand with mesh.file or groups; a case is either a joint or a mesh of your own")
    if own_mesh:
        return MeshCase.from_dict(data)
    return Specimen.from_dict(data) if _is_specimen(data.get("joint")) else Case.from_dict(data)


def _is_specimen(joint: object) -> bool:
    if not isinstance(joint, Mapping) or "type" not in joint:
        return False
    try:
        return choose(joint["type"], JOINT_TYPES + SPECIMEN_TYPES) in SPECIMEN_TYPES
    except ValueError as error:
        raise InputError(f"joint.type = {shown(joint['type'])}: {error}") from None


def joint_or_specimen(case: object) -> Case | Specimen:
    """`case`, unless it names a mesh of its own. Raises InputError."""
    return case if isinstance(case, Specimen) else joint_only(case)


def joint_only(case: object) -> Case:
    """`case`, if it is that of a joint. Raises InputError."""
    if isinstance(case, MeshCase):
        raise InputError(
            "this needs a case with a [joint], and the case names its own mesh in mesh.file; "
            "only `run` (analyse), `sweep` and `export` take such a case"
        )
    if isinstance(case, Specimen):
        raise InputError(
            f"joint.type = '{case.joint.type}': this needs a joint, and not a fracture specimen; "
            "use `run`, `strength`, `crack` or `fatigue`"
        )
    if not isinstance(case, Case):
        raise InputError(f"this needs a joint's Case, as read_case gives, and not a {type(case).__name__}")
    return case


def bonded_only(case: _Checked) -> _Checked:
    """`case`, unless it is a joint that only fasteners join. Raises InputError."""
    if isinstance(case, Case) and case._is_bolted:
        raise InputError(
            "this needs a bond, and the joint is only bolted, so it has no mesh; "
            "use `run`, `strength`, `check`, `size` or `sweep`"
        )
    return case


def read_toml(path: str | Path) -> dict[str, Any]:
    text = re.sub("[\u00a0\u2000-\u200a\u202f\u3000]", " ", read_text(path, megabytes=MAX_MEGABYTES))
    try:
        # The parser's time grows with the square of a dotted key's length.
        if re.search(r"""(?:\.[ \t]*+(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+')[ \t]*+){30}""", text):
            raise RecursionError
        return tomllib.loads(text)
    except RecursionError:
        raise InputError(f"{path} is nested too deeply to be a case file") from None
    except ValueError as error:
        raise InputError(f"{path} is not valid TOML: {_explain(str(error), text)}") from None


def _explain(error: str, text: str) -> str:
    """The parser's error, with the line that it is about and a hint."""
    place = re.search(r"at line (\d+)|at end of document", error)
    if not place:
        return error
    lines = text.split("\n")
    line = lines[int(place[1] or len(lines)) - 1].strip()[:200]
    if re.search("overwrite|twice|Duplicate", error):
        hints = ["this key or table is given twice"]
    else:
        hints = [hint for pattern, hint in _HINTS.items() if re.search(pattern, line)]
    return "\n  ".join(filter(None, [error, line, *hints[:1]]))
