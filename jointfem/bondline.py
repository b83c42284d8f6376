"""Stresses along the adhesive's mid-line: what the finite elements and every theory have in common."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Self

import numpy as np

from jointfem.arrays import Floats
from jointfem.frames import data_frame

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True, eq=False, repr=False)
class Bondline:
    """Values along the adhesive's mid-line. `bondline["shear_strain"]` gives any column of bondline.csv.

    Attributes:
        x: The undeformed place of each row, rising.
        shear: Stress along the mid-line; tension makes it positive.
        peel: Stress normal to the mid-line; positive where it opens the bond.

    Example:
        >>> bondline = jf.theory(case, "volkersen").bondline
        >>> largest_strain = bondline["shear_strain"].max()
    """

    x: Floats
    shear: Floats
    peel: Floats
    _others: Mapping[str, Floats] = field(default_factory=dict, repr=False)

    @classmethod
    def _of(cls, columns: Mapping[str, Floats]) -> Self:
        others = dict(columns)
        return cls(others.pop("x"), others.pop("shear"), others.pop("peel"), others)

    @property
    def columns(self) -> dict[str, Floats]:
        """Every column by its name."""
        return {"x": self.x, "shear": self.shear, "peel": self.peel, **self._others}

    def __getitem__(self, name: str) -> Floats:
        return self.columns[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.columns)

    def to_dataframe(self) -> DataFrame:
        """Every column, for pandas."""
        return data_frame(self.columns)

    def __repr__(self) -> str:
        return f"<Bondline of {len(self.x)} rows: {', '.join(self.columns)}>"

    def _repr_html_(self) -> str:
        return self.to_dataframe().to_html(max_rows=10)

    @property
    def peak_shear(self) -> float:
        """The largest shear, of either sign, as a magnitude."""
        return float(np.abs(self.shear).max())

    @property
    def peak_peel(self) -> float:
        """The peel that most opens the bond."""
        return float(self.peel.max())

    @property
    def peak_shear_x(self) -> float:
        """Where the shear is largest."""
        return float(self.x[np.abs(self.shear).argmax()])

    @property
    def peak_peel_x(self) -> float:
        """Where the peel is largest."""
        return float(self.x[self.peel.argmax()])
