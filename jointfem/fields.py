"""Results at the nodes."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from jointfem.arrays import Floats, Ints
from jointfem.frames import data_frame

if TYPE_CHECKING:
    from pandas import DataFrame

_COMPONENTS = {3: ("x", "y", "z"), 6: ("xx", "yy", "zz", "xy", "yz", "xz")}
_PLY_COMPONENTS = ("11", "22", "33", "12", "23", "13")


@dataclass(frozen=True, eq=False)
class Fields:
    """The arrays of fields.vtu; `fields["stress"]` gives one of `point_data`.

    A node between two regions appears once for each, so that nothing is averaged across materials.
    `region` numbers each triangle of `cells` into `region_names`.
    """

    points: Floats = field(repr=False)
    cells: Ints = field(repr=False)
    region: Ints = field(repr=False)
    region_names: tuple[str, ...]
    point_data: Mapping[str, Floats] = field(repr=False)

    def __getitem__(self, name: str) -> Floats:
        return self.point_data[name]

    @property
    def _node_regions(self) -> Ints:
        region = np.zeros(len(self.points), dtype=int)
        region[self.cells] = self.region[:, None]
        return region

    @property
    def _scalars(self) -> dict[str, Floats]:
        """Each array, or each of its components by a name such as "stress_xy"."""
        found = {}
        for name, values in self.point_data.items():
            if values.ndim == 1:
                found[name] = values
            else:
                components = _PLY_COMPONENTS if name.startswith("ply_") else _COMPONENTS[values.shape[1]]
                found |= {f"{name}_{part}": column for part, column in zip(components, values.T, strict=True)}
        return found

    @property
    def _columns(self) -> dict[str, Any]:
        regions = np.array(self.region_names)[self._node_regions]
        return {"x": self.points[:, 0], "y": self.points[:, 1], "region": regions} | self._scalars

    def to_dataframe(self) -> DataFrame:
        """A row for each node: `x`, `y`, the name of its `region`, and each component, such as `stress_xy`."""
        return data_frame(self._columns)
