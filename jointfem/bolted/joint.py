"""A bolted joint as arrays, and its state under a load."""

from dataclasses import dataclass

import numpy as np

from jointfem.arrays import Floats
from jointfem.bolted.bending import Bending
from jointfem.bolted.criteria import Bolts, Check, Holes, Plate, PlateForces, bolt_check
from jointfem.bolted.network import Network


@dataclass(frozen=True, eq=False)
class RowState:
    """`force` is what each row passes along x, per unit width. `shear` is the check of the bolts."""

    force: Floats
    slip: Floats
    holes: tuple[Holes, Holes]
    shear: Check

    def checks(self) -> list[Check]:
        return [*self.holes[0].checks(), *self.holes[1].checks(), self.shear]


@dataclass(frozen=True, eq=False)
class BoltedJoint:
    """With two shear `planes`, the second plate is one of two straps."""

    network: Network
    bolts: Bolts
    plates: tuple[Plate, Plate]
    planes: int
    bending: Bending | None
    tension_factor: float

    def state(self, tension: float, temperature_change: float) -> RowState:
        force, slip = self.network.solve(tension, temperature_change)
        passed = np.cumsum(force, axis=-1)
        thicknesses = self.plates[0].thickness, self.plates[1].thickness
        bending = self.bending.stresses(tension, force, thicknesses) if self.bending else (0 * force, 0 * force)
        first = PlateForces(tension - passed + force, tension - passed, force, bending[0])
        in_strap, on_strap = passed / self.planes, force / self.planes
        second = PlateForces(in_strap, in_strap - on_strap, on_strap, bending[1])
        holes = (
            Holes(self.plates[0], self.bolts, first, self.tension_factor),
            Holes(self.plates[1], self.bolts, second, self.tension_factor),
        )
        return RowState(force, slip, holes, bolt_check(self.bolts, on_strap))
