"""Every criterion that a case has allowables for, applied to one state. An index is a measure over its allowable."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from jointfem.arrays import Floats
from jointfem.bolted.figures import mode_indices, worst_places
from jointfem.case import Case
from jointfem.failure import FIRST_YIELD, worst_by_mode
from jointfem.failure.ply_table import ply_row
from jointfem.recovery.bonds import Bonds
from jointfem.recovery.failure.adherends import AdherendCriteria
from jointfem.recovery.failure.bond import BondCriteria
from jointfem.recovery.failure.risers import riser_index
from jointfem.recovery.fasteners import Rows


class FailureIndices:
    """`by_mode` has the highest index of each mode, and of first yield."""

    def __init__(
        self, case: Case, criteria: Sequence[BondCriteria | AdherendCriteria], bonds: Bonds, rows: Rows | None
    ) -> None:
        self._case, self._nodal, self._rows = case, bonds.nodal, rows
        self._profiles = [profile for part in criteria for profile in part.profiles(bonds)]
        self._worst = worst_by_mode(self._profiles, tie=1e-6)
        self.by_mode = {mode: profile.index for mode, profile in self._worst.items()}
        self.by_mode |= mode_indices(rows.state) if rows else {}

    def margins(self) -> dict[str, dict[str, Any]]:
        """For the summary, the highest index first. The margin is 1 / index - 1, and None where nothing acts."""
        margins = worst_places(self._rows.layout, self._rows.state) if self._rows else {}
        for profile in self._worst.values():
            peak = int(profile.value.argmax())
            margins[profile.mode] = {
                "value": float(profile.value[peak]),
                "allowable": float(profile.allowable),
                "index": profile.index,
                "margin": 1 / profile.index - 1 if profile.index > 1e-12 else None,
                "x": float(profile.x[peak]),
                "y": float(profile.y[peak]),
                "region": self._nodal.model.mesh.regions[profile.region].name,
            }
        margins.pop(FIRST_YIELD, None)
        return dict(sorted(margins.items(), key=lambda pair: -pair[1]["index"]))

    def plies(self, adherends: AdherendCriteria) -> list[dict[str, Any]]:
        """For the summary: each ply's extreme stresses and its highest index."""
        rows = []
        for number, stress in adherends.ply_stresses(self._nodal.state).items():
            region = self._nodal.model.mesh.regions[number]
            profiles = (profile for profile in self._profiles if profile.region == number)
            adherend, ply = int(region.part[-1]), int(region.name.partition("_ply")[2] or 1)
            rows.append(ply_row(adherend, ply, region.material_name, region.angle, stress, profiles))
        return sorted(rows, key=lambda row: (row["adherend"], row["ply"]))

    def point_data(self) -> dict[str, Floats]:
        """Each node takes the index of its own layer at its x, so that no corner shows more than the criterion sees."""
        points, data = self._nodal.points, dict[str, Floats]()
        slack = 1e-9 * np.ptp(points.model.mesh.stations)
        for profile in self._profiles:
            if profile.mode == FIRST_YIELD:
                continue
            at = points.of_region(profile.region)
            x, y = points.coordinates[at].T
            within = (x >= profile.x[0] - slack) & (x <= profile.x[-1] + slack)
            within &= (profile.side * y >= 0) | (self._case.joint.sides == 1)
            index = data.setdefault(f"index_{profile.mode.replace('-', '_')}", np.zeros(len(points.node)))
            index[at] = np.maximum(index[at], within * np.interp(x, profile.x, profile.value) / profile.allowable)
        return {"failure_index": np.max(list(data.values()), axis=0), **data} if data else {}

    def warnings(self) -> Iterator[str]:
        if self._profiles and (index := riser_index(self._case, self._nodal.model, self._nodal.state)) > 1:
            yield (
                f"the adhesive in a riser is at {index:.3g} times its allowable. The criteria judge the treads only, "
                'and the model lets a cracked riser go on carrying load; check with joint.risers = "unbonded"'
            )
