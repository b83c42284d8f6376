"""A row of fasteners as a spring per unit width. The rows of its arrays are those of a cohesive law."""

import numpy as np

from jointfem.arrays import Bools, Floats
from jointfem.laws.cohesive import OPENING, SLIP, TractionLaw, among
from jointfem.laws.law import LawResponse

_SLACK = 1e-6  # Of the stiffness. It keeps the matrix regular; the forces do not depend on it.


class Shank(TractionLaw):
    """shear = k (|slip| - clearance), along the slip, once the clearance is taken up.

    An opening stretches it. Closing is left to the bond or to a crack's faces, unless the row `resists_closing`.
    """

    def __init__(
        self, shear: float, axial: float, clearance: float, resists_closing: bool, rows: int, expansion: float
    ) -> None:
        is_opening = np.arange(rows) == OPENING
        super().__init__(np.diag(np.where(is_opening, axial, shear)), expansion * is_opening)
        self._clearance, self._resists_closing, self._slips = clearance, resists_closing, np.flatnonzero(~is_opening)

    def slack(self, strain: Floats) -> Bools:
        """Whether it is so in shear, and along its axis."""
        slip = np.linalg.norm(strain[self._slips], axis=0)
        return np.array([slip < self._clearance, (strain[OPENING] < 0) & (not self._resists_closing)])

    def respond(self, strain: Floats, history: Floats | None = None, guess: Floats | None = None) -> LawResponse:
        slips, (is_free, is_closed) = self._slips, self.slack(strain)
        size = np.maximum(np.linalg.norm(strain[slips], axis=0), self._clearance or 1e-300)
        direction, free_share = strain[slips] / size, self._clearance / size
        shear, axial = self.stiffness[SLIP, SLIP], self.stiffness[OPENING, OPENING]
        stress, moduli = np.zeros_like(strain), np.zeros((len(strain), *strain.shape))
        stress[slips] = shear * (1 - free_share) * strain[slips]
        stress[OPENING] = axial * ~is_closed * strain[OPENING]
        identity = np.eye(len(slips))[..., None]
        bearing = (1 - free_share) * identity + free_share * direction[:, None] * direction
        moduli[np.ix_(slips, slips)] = shear * np.where(is_free, _SLACK * identity, bearing)
        moduli[OPENING, OPENING] = axial * np.where(is_closed, _SLACK, 1.0)
        return LawResponse(stress, among(moduli))

    def energy(self, strain: Floats) -> Floats:
        return (self.respond(strain).stress ** 2 / np.diag(self.stiffness)[:, None]).sum(axis=0) / 2
