"""A result as a folder of files."""

import json
import re
import zlib
from collections.abc import Mapping
from pathlib import Path

from jointfem.arrays import Floats
from jointfem.output.files import staged, write_csv, write_json
from jointfem.output.grids import write_fields, write_mesh, write_series
from jointfem.results.result import Result

OUR_NAMES = re.compile(r"(bondline|history)\.csv|fields(-\d+)?\.(vtu|pvd)|mesh\.msh|report\.html")


def _earlier_files(folder: Path) -> list[str]:
    """The files of the result now in `folder`, which must not be left beside a newer one."""
    try:
        return [
            name for name in json.loads((folder / "summary.json").read_bytes())["files"] if OUR_NAMES.fullmatch(name)
        ]
    except (OSError, ValueError, KeyError, TypeError):
        return []


def _write_columns(path: Path, columns: Mapping[str, Floats]) -> None:
    write_csv(path, list(columns), zip(*(column.tolist() for column in columns.values()), strict=True))


def checksum(content: bytes) -> int:
    """Blind to line ends, which version control may change."""
    return zlib.crc32(content.replace(b"\r", b""))


def save_result(result: Result, folder: Path, *, report: bool) -> None:
    with staged(folder, stale=_earlier_files(folder)) as scratch:
        if result.bondline is not None:
            _write_columns(scratch / "bondline.csv", result.bondline.columns)
        if result.history:
            _write_columns(scratch / "history.csv", result.history)
        if result.fields is not None:
            write_fields(scratch / "fields.vtu", result.fields)
        if result.series:
            write_series(scratch / "fields.pvd", result.series)
        if result._mesh is not None:
            write_mesh(scratch / "mesh.msh", result._mesh)
        elif result._mesh_file is not None:
            (scratch / "mesh.msh").write_bytes(result._mesh_file)
        checksums = {file.name: checksum(file.read_bytes()) for file in sorted(scratch.iterdir())}
        if report:
            from jointfem.output.report.page import report_html

            (scratch / "report.html").write_text(report_html(result), encoding="utf-8", errors="replace")
        contents = {"files": sorted(file.name for file in scratch.iterdir()), "checksums": checksums}
        write_json(scratch / "summary.json", {**result.summary, **contents, "case": result.case.to_dict()})
