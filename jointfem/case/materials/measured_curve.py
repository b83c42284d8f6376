"""A stress-strain curve as points, listed or read from a test record."""

from collections.abc import Mapping
from itertools import pairwise
from os import PathLike
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, WithJsonSchema, model_validator

from jointfem.case.table import (
    FOLDER,
    UNITS,
    Area,
    Keyword,
    Length,
    Positive,
    Problem,
    Stress,
    Table,
)
from jointfem.parsing.quantities import unit_factor
from jointfem.parsing.text import bare

MAX_CURVE_POINTS = 100_000
_FROM_ZERO = WithJsonSchema({"type": "array", "items": {"type": ["number", "string"], "minimum": 0}})


def _starts_at_zero(values: object) -> bool:
    return isinstance(values, list | tuple) and len(values) > 0 and values[0] == 0


class CurveFile(Table):
    """Where a measured curve is, and what its header leaves unsaid.

    Attributes:
        file: In place of the points: a CSV table, relative to the case file; in Python, to the working folder.
        test: As in a `MeasuredCurve`.
        strain_column, stress_column: Needed only if the header has no one column named as strain, or as stress.
        strain_unit, stress_unit: Needed only if the header does not give them. Bare stresses are in the case's units.
        area: For a record of force: the cross-section, or in shear the bonded area.
        gauge_length: For a record of travel: the length that it is measured over, or in shear the bond's thickness.
    """

    file: Annotated[str, BeforeValidator(lambda file: str(file) if isinstance(file, PathLike) else file)]
    test: Any = None
    strain_column: str | None = None
    stress_column: str | None = None
    strain_unit: str | None = None
    stress_unit: str | None = None
    area: Area | None = None
    gauge_length: Length | None = None

    def points(self) -> dict[str, Any]:
        from jointfem.lab.curves.columns import ColumnOptions
        from jointfem.lab.curves.record import read_lab_table

        path = FOLDER.get() / self.file.replace("\\", "/")
        options = ColumnOptions(**self.model_dump(exclude={"file", "test"}), system=UNITS.get())
        try:
            table = read_lab_table(path, bare(str(self.test)), options)
            factor = unit_factor(table.stress_unit, "stress", UNITS.get()) if table.stress_unit else 1.0
        except ValueError as error:
            raise Problem("file", self.file, str(error)) from None
        points = {"strain": table.curve.strain.tolist(), "stress": (factor * table.curve.stress).tolist()}
        # Without its folder, so that a saved case is the same wherever it was read.
        points["warnings"] = [warning.replace(str(path), path.name, 1) for warning in table.warnings] or None
        return points if self.test is None else points | {"test": self.test}


class MeasuredCurve(Table):
    """Points of a rising stress-strain curve, without the origin. Shear strain is the engineering one.

    A `file` in place of the lists is read at once. Only its points are kept, and any `warnings` about its record.

    Attributes:
        test: The kind of test that gave it.
        strain, stress: The points, as two rising lists.
        warnings: Filled in when a file is read, so that doubts about the record reach every result of the case.
    """

    test: Keyword[Literal["tension", "shear"]]
    strain: Annotated[tuple[Positive, ...], _FROM_ZERO] = Field(min_length=2, max_length=MAX_CURVE_POINTS)
    stress: Annotated[tuple[Stress, ...], _FROM_ZERO] = Field(min_length=2, max_length=MAX_CURVE_POINTS)
    warnings: tuple[str, ...] | None = None

    @model_validator(mode="before")
    @classmethod
    def _read(cls, data: Any) -> Any:
        if not isinstance(data, Mapping):
            return data
        lists = ("strain", "stress")
        if "file" in data:
            # These are an earlier file's when `replace` names a new one.
            stale = (*lists, "warnings")
            return CurveFile.model_validate({key: value for key, value in data.items() if key not in stale}).points()
        if all(_starts_at_zero(data.get(key)) for key in lists):
            return {**data, "strain": data["strain"][1:], "stress": data["stress"][1:]}
        return data

    def _check(self) -> None:
        if len(self.strain) != len(self.stress):
            raise Problem("stress", None, f"has {len(self.stress)} values for {len(self.strain)} strains")
        if any(b <= a for a, b in pairwise(self.strain)):
            raise Problem("strain", self.strain, "must rise from point to point")
        if any(b < a for a, b in pairwise(self.stress)):
            raise Problem("stress", self.stress, "must not fall; end the curve at its highest stress")
