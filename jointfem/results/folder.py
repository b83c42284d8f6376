"""A result as a folder of files."""

import csv
import json
import math
import re
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np

from jointfem.analysis.solution import FORMAT, Solution
from jointfem.arrays import Floats
from jointfem.bondline import Bondline
from jointfem.case import MeshCase, case_from
from jointfem.errors import InputError
from jointfem.exchange.msh import write_mesh
from jointfem.exchange.saved_fields import read_fields
from jointfem.exchange.vtu import write_fields, write_series
from jointfem.fields import Fields
from jointfem.files import earlier_copies, refuse_to_overwrite, staged, write_csv, write_json, write_rows
from jointfem.meshing.mesh import Mesh

_RESULT_FILES = re.compile(r"(bondline|history|fasteners)\.csv|fields(-\d+)?\.(vtu|pvd)|mesh\.msh|report\.html")
_REQUIRED_KEYS = {"case": dict, "checksums": dict, "units": str, "method": str, "warnings": list}
_FOLDER_KEYS = ("case", "files", "checksums")  # They are in summary.json, but not in `Result.summary`.


def earlier_files(folder: Path) -> list[str]:
    """The files of the result now in `folder`, which must not be left beside a newer one."""
    try:
        listed = json.loads((folder / "summary.json").read_bytes())["files"]
        return [name for name in listed if _RESULT_FILES.fullmatch(name)]
    except (OSError, ValueError, KeyError, TypeError):
        return []


def _write_columns(path: Path, columns: Mapping[str, Floats]) -> None:
    write_csv(path, list(columns), zip(*(column.tolist() for column in columns.values()), strict=True))


def _with_endless_margins(row: Mapping[str, float | None]) -> dict[str, float]:
    """Where nothing acts, the summary has no margin, as JSON has no infinity."""
    return {name: math.inf if value is None else value for name, value in row.items()}


def _checksum(content: bytes) -> int:
    """Blind to line ends, which version control may change."""
    return zlib.crc32(content.replace(b"\r", b""))


def save_solution(result: Solution, folder: Path, *, report: bool) -> None:
    stale = earlier_files(folder)
    with staged(folder, stale) as scratch:
        if result.bondline is not None:
            _write_columns(scratch / "bondline.csv", result.bondline.columns)
        write_rows(scratch / "fasteners.csv", list(map(_with_endless_margins, result.summary.get("fasteners", ()))))
        if result.history:
            _write_columns(scratch / "history.csv", result.history)
        if result.fields is not None:
            write_fields(scratch / "fields.vtu", result.fields)
        if result.series:
            write_series(scratch / "fields.pvd", result.series)
        if isinstance(result._mesh, Mesh):
            write_mesh(scratch / "mesh.msh", result._mesh)
        elif result._mesh is not None:
            (scratch / "mesh.msh").write_bytes(result._mesh)
        checksums = {file.name: _checksum(file.read_bytes()) for file in sorted(scratch.iterdir())}
        if report:
            from jointfem.report.page import report_html

            (scratch / "report.html").write_text(report_html(result), encoding="utf-8", errors="replace")
        contents = {"files": sorted(file.name for file in scratch.iterdir()), "checksums": checksums}
        write_json(scratch / "summary.json", {**result.summary, **contents, "case": result.case.to_dict()})
        if isinstance(result.case, MeshCase):
            refuse_to_overwrite(result.case.mesh.file, (folder / name for name in [*stale, *contents["files"]]))


@contextmanager
def _reading(path: Path) -> Iterator[Path]:
    """Turn any fault in reading `path` into an InputError that names it."""
    try:
        yield path
    except FileNotFoundError:
        raise InputError(f"{path} is missing, so the result is not whole; run the case again") from None
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror or error}") from None
    except MemoryError:
        raise
    except Exception as error:  # The readers of JSON, XML and CSV raise errors of many kinds.
        raise InputError(f"{path} is damaged: {error}; run the case again") from None


def _holds_only(table: object, kind: Any) -> bool:
    return isinstance(table, dict) and all(isinstance(value, kind) for value in table.values())


def _read_summary(folder: Path) -> dict[str, Any]:
    path = folder / "summary.json"
    if not path.exists():
        tables = ", ".join(sorted(file.name for file in folder.glob("*.csv"))[:3]) if folder.is_dir() else ""
        advice = f". The tables of a study, such as its {tables}, are read by pandas.read_csv" * bool(tables)
        raise InputError(f"{folder} holds no result: there is no summary.json in it{advice}")
    with _reading(path):
        summary = json.loads(path.read_bytes())
        if not isinstance(summary, dict) or type(summary.get("format")) is not int or summary["format"] < 1:
            raise ValueError("it has no format number")
    if summary.get("command") in ("check", "size"):
        raise InputError(f"{folder} holds the tables of `jointfem {summary['command']}`, and no stresses; use `run`")
    if summary["format"] > FORMAT:
        raise InputError(
            f"{path} is in format {summary['format']}, from a newer jointfem; this one reads format {FORMAT}. "
            "Upgrade jointfem to open it"
        )
    with _reading(path):
        for key, kind in _REQUIRED_KEYS.items():
            if not isinstance(summary.get(key), kind):
                raise ValueError(f"it has no valid '{key}'")
        json.dumps(summary, allow_nan=False)  # A saved figure is always finite.
        margins, mode_loads = summary.get("margins", {}), summary.get("mode_loads", {})
        if not (_holds_only(margins, dict) and _holds_only(mode_loads, int | float | None)):
            raise ValueError("its margins or mode_loads are not valid")
        for key in ("cracks", "fasteners"):
            if not (isinstance(rows := summary.get(key, []), list) and all(isinstance(row, dict) for row in rows)):
                raise ValueError(f"its {key} are not valid")
        for name in summary["checksums"]:
            if not _RESULT_FILES.fullmatch(name):
                raise ValueError(f"it lists {name!r}, which is not a result file")
    return summary


def _read_columns(path: Path) -> dict[str, Floats]:
    with path.open(newline="", encoding="utf-8") as file:
        header, *rows = csv.reader(file)
    return dict(zip(header, np.array(rows, dtype=float).T.copy(), strict=True))


def read_solution(folder: Path) -> tuple[Solution, list[str]]:
    """As `load_result`, but a warning about the folder is returned."""
    with _reading(folder):
        exists, is_folder = folder.exists(), folder.is_dir()
    if not exists:
        raise InputError(f"there is no folder {folder}")
    if not is_folder:
        if folder.name != "summary.json" and not _RESULT_FILES.fullmatch(folder.name):
            raise InputError(f"{folder} is not a result; give the folder that `jointfem run` wrote")
        folder = folder.parent
    try:
        return _read_files(folder), []
    except InputError:
        # summary.json is replaced last. While it is still that of a kept copy, the save after it never finished.
        for copy in earlier_copies(folder):
            with suppress(OSError, InputError):
                if (copy / "summary.json").read_bytes() == (folder / "summary.json").read_bytes():
                    return _read_files(copy), [
                        f"a save into {folder} was cut short; this is the earlier result, {copy}"
                    ]
        raise


def _read_files(folder: Path) -> Solution:
    saved = _read_summary(folder)
    names = saved["checksums"]
    for name, expected in names.items():
        with _reading(folder / name) as path:
            if _checksum(path.read_bytes()) != expected:
                raise ValueError("it is not the file that was written with summary.json")
    with _reading(folder / "summary.json"):
        case = case_from(saved["case"])

    def read(name: str, reader: Callable[[Path], Any]) -> Any:
        with _reading(folder / name) as path:
            return reader(path) if name in names else None

    def fields(path: Path) -> Fields:
        return read_fields(path, tuple(saved["regions"]))

    return Solution(
        case,
        {key: value for key, value in saved.items() if key not in _FOLDER_KEYS},
        read("bondline.csv", lambda path: Bondline._of(_read_columns(path))),
        read("fields.vtu", fields),
        read("history.csv", _read_columns) or {},
        tuple(read(name, fields) for name in sorted(names) if name.startswith("fields-")),
        read("mesh.msh", Path.read_bytes),
    )
