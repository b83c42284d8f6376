"""A case as the text of a case file."""

import os
from pathlib import Path
from typing import Any

from jointfem.case.library import is_built_in, named_materials
from jointfem.case.remarks import CodedLayup, editable

_PARTS = ("joint", "adherend1", "adherend2", "overply", "adhesive", "fasteners")
_FIRST = ("format", "title", "units", "report", *_PARTS, "load")
_LAST = ("materials", "load_cases")


def _as_typed(value: Any, given: Any) -> Any:
    """The keys of `value` that are in `given`, with a laminate code as its text."""
    if isinstance(value, CodedLayup):
        return value.text
    if isinstance(value, dict):
        keys = sorted((key for key in value if key in given), key=lambda key: key not in ("type", "name"))
        return {key: _as_typed(value[key], given[key]) for key in keys}
    if isinstance(value, list):
        return [_as_typed(*pair) for pair in zip(value, given, strict=True)]
    return float(value) if isinstance(value, float) else value


def _inline(value: Any) -> Any:
    """A list of tables takes a line for each."""
    import tomlkit

    if isinstance(value, dict):
        table = tomlkit.inline_table()
        table.update({key: _inline(part) for key, part in value.items()})
        return table
    if isinstance(value, list) and value and isinstance(value[0], dict):
        tables = tomlkit.array()
        tables.extend(map(_inline, value))
        return tables.multiline(True)
    return value


def _mesh_beside(file: str, folder: Path) -> str:
    """A mesh in or below the folder is named from there, so that the two can move together."""
    mesh, folder = Path(file), Path(os.path.abspath(folder))
    return mesh.relative_to(folder).as_posix() if mesh.is_relative_to(folder) else file


def case_text(case: Any, *, without: tuple[str, ...] = (), folder: Path | None = None) -> str:
    """It reads back as the same case. Defaults are left out, and so are built-in materials that were not changed."""
    import tomlkit

    given = case.model_dump(mode="json", exclude_none=True, exclude_defaults=True)
    given["format"] = case.format
    if "joint" in given:
        given["joint"]["type"] = None  # It is its class's default.
    data = {key: table for key, table in _as_typed(editable(case), given).items() if key not in without}
    if folder and "file" in data.get("mesh", {}):
        data["mesh"]["file"] = _mesh_beside(data["mesh"]["file"], folder)
    known = {name for name in named_materials(data) if is_built_in(name, case.materials[name], case.units)}
    if own := {name: table for name, table in data.pop("materials", {}).items() if name not in known}:
        data["materials"] = own
    document = tomlkit.document()
    for key in dict.fromkeys([*_FIRST, *(key for key in data if key not in _LAST), *_LAST]):
        if isinstance(value := data.get(key), dict) and key not in _LAST:
            document[key] = {name: _inline(part) for name, part in value.items()}
        elif value is not None:
            document[key] = value
    return tomlkit.dumps(document)
