"""Values that remember how they were written, for warnings that the numbers alone could not give.

They compare and are saved as plain values.
"""

from dataclasses import dataclass, field
from hashlib import sha256
from pathlib import Path
from typing import Any, Self

from jointfem.case.table import Table, lists_tables
from jointfem.parsing.laminate_code import Laminate


class CodedLayup(tuple[float, ...]):
    """Ply angles that were given as a laminate code."""

    laminate: Laminate
    text: str


class ChangeInDegrees(float):
    """A temperature change that was written as a temperature might be, such as "-55 °C"."""

    text: str


class OverWidth(float):
    """A load per unit width that was written as a whole force or moment, such as "12 kN"."""

    text: str


class GivenMaterial(str):
    """The name of a material that was given as an object. It takes that material along into another case."""

    material: Any
    is_at_home = False  # Whether it stands in its own case's data, where the table of this name may have been edited.

    @classmethod
    def of(cls, material: Table, name: str = "", *, is_at_home: bool = False) -> Self:
        """Until a case names it, its name is one that no case has."""
        digest = "" if name else sha256(repr((material, material._units.name)).encode()).hexdigest()[:8]
        given = cls(name or f"{type(material).__name__} {digest}")
        given.material, given.is_at_home = material, is_at_home
        return given


@dataclass(frozen=True)
class Origin:
    """The files that a case was read from, and its data as they were read. All origins compare equal."""

    case_file: str = field(default="", compare=False)
    load_table: str = field(default="", compare=False)
    data: dict[str, Any] = field(default_factory=dict, compare=False)


def file_identity(path: str | Path) -> str:
    """Its name and the start of its checksum. A pipe cannot be read again, and has only its name."""
    path = Path(path)
    return f"{path.name} (SHA-256 {sha256(path.read_bytes()).hexdigest()[:16]})" if path.is_file() else path.name


def editable(table: Table, without: set[str] | None = None) -> dict[str, Any]:
    """The table as nested dicts and lists, with these values left as they are, so that a changed copy has them too."""
    data = table.model_dump(mode="json", exclude_none=True, exclude=without)
    _restore(table, data, "materials" in data)
    return data


def _restore(table: Table, data: dict[str, Any], is_a_case: bool) -> None:
    def name(value: Any) -> Any:
        is_at_home = is_a_case and isinstance(value, GivenMaterial)
        return GivenMaterial.of(value.material, value, is_at_home=True) if is_at_home else value

    for key, value in table:
        if key not in data:
            continue
        if isinstance(value, CodedLayup | ChangeInDegrees):
            data[key] = value
        elif key == "material" and value is not None:
            data[key] = list(map(name, value)) if isinstance(value, tuple) else name(value)
        elif isinstance(value, OverWidth):  # It is the whole load that stays when the width changes.
            data[key] = value.text
        elif isinstance(value, Table):
            _restore(value, data[key], is_a_case)
        elif lists_tables(value):
            for item, its_data in zip(value, data[key], strict=True):
                _restore(item, its_data, is_a_case)
        elif key == "groups":
            for its_name, group in value.items():
                _restore(group, data[key][its_name], is_a_case)
