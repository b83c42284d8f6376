"""Case files."""

import tomllib
from pathlib import Path

from jointfem.case.case import Case
from jointfem.errors import InputError


def read_case(path: str | Path) -> Case:
    """Read and check a TOML case file."""
    try:
        return Case.from_dict(tomllib.loads(Path(path).read_text(encoding="utf-8")))
    except (OSError, tomllib.TOMLDecodeError) as error:
        raise InputError(f"{path}: {error}") from None
