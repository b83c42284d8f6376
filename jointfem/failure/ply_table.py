"""The extreme stresses in one ply, as a row of the summary's `plies`."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from jointfem.arrays import Floats
from jointfem.failure.profile import Profile


def ply_row(
    adherend: int, number: int, material: str, angle: float, stress: Floats, profiles: Iterable[Profile]
) -> dict[str, Any]:
    """`number` counts from the adherend's bottom. `stress` is in the ply's axes: 11 22 33 12 23 13, at any points."""
    worst = max(profiles, key=lambda profile: profile.index, default=None)
    row: dict[str, Any] = {"adherend": adherend, "ply": number, "material": material, "angle": angle}
    for name, values in (("sigma1", stress[0]), ("sigma2", stress[1])):
        row |= {f"{name}_min": float(values.min()), f"{name}_max": float(values.max())}
    row["tau12"] = float(np.abs(stress[3]).max())
    return row | {"index": worst and worst.index, "mode": worst and worst.mode}
