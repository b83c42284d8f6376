"""Stresses along the adhesive's mid-line: what the finite elements and every theory have in common."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from jointfem.arrays import Floats


@dataclass(frozen=True, eq=False)
class Bondline:
    """Rows in order of undeformed `x`. `bondline["shear_strain"]` gives any column of bondline.csv."""

    x: Floats
    shear: Floats
    peel: Floats
    _others: Mapping[str, Floats] = field(default_factory=dict, repr=False)

    @property
    def columns(self) -> dict[str, Floats]:
        return {"x": self.x, "shear": self.shear, "peel": self.peel, **self._others}

    def __getitem__(self, name: str) -> Floats:
        return self.columns[name]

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
        return float(self.x[np.abs(self.shear).argmax()])

    @property
    def peak_peel_x(self) -> float:
        return float(self.x[self.peel.argmax()])
