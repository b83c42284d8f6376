"""A folder of files as a result again."""

import csv
import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from jointfem.arrays import Floats
from jointfem.bondline import Bondline
from jointfem.case.reading import case_from
from jointfem.errors import InputError
from jointfem.output.grids import read_fields
from jointfem.output.saving import OUR_NAMES, checksum
from jointfem.results.fields import Fields
from jointfem.results.result import Result
from jointfem.results.summary import FORMAT

_NEEDED = {"case": dict, "checksums": dict, "units": str, "method": str, "warnings": list}
_ABOUT_THE_FOLDER = ("case", "files", "checksums")


@contextmanager
def _reading(path: Path) -> Iterator[Path]:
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


def _summary(folder: Path) -> dict[str, Any]:
    path = folder / "summary.json"
    if not path.exists():
        raise InputError(f"{folder} holds no result: there is no summary.json in it")
    with _reading(path):
        summary = json.loads(path.read_bytes())
        if not isinstance(summary, dict) or type(summary.get("format")) is not int or summary["format"] < 1:
            raise ValueError("it has no format number")
    if summary["format"] > FORMAT:
        raise InputError(
            f"{path} is in format {summary['format']}, from a newer jointfem; this one reads format {FORMAT}. "
            "Upgrade jointfem to open it"
        )
    with _reading(path):
        for key, kind in _NEEDED.items():
            if not isinstance(summary.get(key), kind):
                raise ValueError(f"it has no valid '{key}'")
        if strangers := [name for name in summary["checksums"] if not OUR_NAMES.fullmatch(name)]:
            raise ValueError(f"it lists {strangers[0]!r}, which is not a result file")
    return summary


def _columns(path: Path) -> dict[str, Floats]:
    with _reading(path), path.open(newline="", encoding="utf-8") as file:
        header, *rows = csv.reader(file)
        return dict(zip(header, np.array(rows, dtype=float).T.copy(), strict=True))


def _bondline(path: Path) -> Bondline:
    others = _columns(path)
    with _reading(path):
        return Bondline(others.pop("x"), others.pop("shear"), others.pop("peel"), others)


def load_result(folder: str | Path) -> Result:
    """Read a result that `Result.save` or a command wrote. Any file of the result may stand for its folder."""
    folder = Path(folder)
    with _reading(folder):
        exists, is_folder = folder.exists(), folder.is_dir()
    if not exists:
        raise InputError(f"there is no folder {folder}")
    if not is_folder:
        if folder.name != "summary.json" and not OUR_NAMES.fullmatch(folder.name):
            raise InputError(f"{folder} is not a result; give the folder that `jointfem run` wrote")
        folder = folder.parent
    saved = _summary(folder)
    names = saved["checksums"]
    for name, expected in names.items():
        with _reading(folder / name) as path:
            if checksum(path.read_bytes()) != expected:
                raise ValueError("it is not the file that was written with summary.json")
    with _reading(folder / "summary.json"):
        case = case_from(saved["case"])

    def fields(name: str) -> Fields:
        with _reading(folder / name) as path:
            return read_fields(path, tuple(saved["regions"]))

    return Result(
        case,
        {key: value for key, value in saved.items() if key not in _ABOUT_THE_FOLDER},
        _bondline(folder / "bondline.csv") if "bondline.csv" in names else None,
        fields("fields.vtu") if "fields.vtu" in names else None,
        _columns(folder / "history.csv") if "history.csv" in names else {},
        tuple(fields(name) for name in sorted(names) if name.startswith("fields-")),
        _mesh_file=(folder / "mesh.msh").read_bytes() if "mesh.msh" in names else None,
    )
