"""Load sharing in a network of springs (AFML-TR-68-391, section 6.2.7), per unit width.

Plate 1 brings in the tension P before row 1, and plate 2 takes it away after the last row. Row i passes F_i and slips
by s_i. With T_i = F_1 + ... + F_i, the bay after it gives

    s_(i+1) - s_i = K2_i T_i - K1_i (P - T_i) + mismatch_i dT,        F_i = sign(s_i) max(|s_i| - c_i, 0) / f_i
"""

from dataclasses import dataclass

import numpy as np

from jointfem.arrays import Bools, Floats

_ROUNDING = 1e-12


@dataclass(frozen=True, eq=False)
class Network:
    """By row: `flexibility` f, which is a bolt's times its spacing, and `clearance` c.

    By bay: each plate's `compliance` K, the integral of dx/(E t); and `mismatch`, that of (alpha2 - alpha1) dx.
    """

    flexibility: Floats
    clearance: Floats
    compliance: tuple[Floats, Floats]
    mismatch: Floats

    def solve(self, tension: float, temperature_change: float) -> tuple[Floats, Floats]:
        """F and s of every row.

        Guessing which rows bear can cycle. Here the rows that bear backwards only become fewer, and so, for each set
        of those, do the rows that bear forwards: the nested Newton method of Casulli and Zanolli (2010).
        """
        has_play = np.broadcast_to(self.clearance > 0, self.flexibility.shape)  # Any other row is simply linear.
        backwards = has_play
        while True:
            forwards = np.ones_like(backwards)
            while True:
                force, slip = self._linear(forwards, backwards, tension, temperature_change)
                noise = _ROUNDING * np.abs(force).max(axis=-1, keepdims=True)
                opens = has_play & forwards & np.where(backwards, slip < self.clearance, force < -noise)
                if not opens.any():
                    break
                forwards = forwards & ~opens
            opens = backwards & (forwards | (force > noise))
            if not opens.any():
                return force, self._centred(force, slip)
            backwards = backwards & ~opens

    def _centred(self, force: Floats, slip: Floats) -> Floats:
        """While no row bears, the plates may lie anywhere within the clearance. They are put in its middle."""
        is_loose = (np.abs(force * self.flexibility) <= _ROUNDING * self.clearance.max()).all(axis=-1, keepdims=True)
        is_loose &= np.abs(force.sum(axis=-1, keepdims=True)) <= _ROUNDING
        play = (self.clearance - slip).min(axis=-1, keepdims=True) - (self.clearance + slip).min(axis=-1, keepdims=True)
        return slip + is_loose * play / 2

    def _linear(self, forwards: Bools, backwards: Bools, tension: float, heat: float) -> tuple[Floats, Floats]:
        """With f F = (s - c) in the rows that bear forwards, plus (s + c) in those that bear backwards."""
        *variants, rows = self.flexibility.shape
        first, second = self.compliance
        reach = _from_row_1(first + second)
        influence = np.maximum(reach[..., :, None] - reach[..., None, :], 0.0)  # d s_i / d F_k
        free_slip = _from_row_1(self.mismatch * heat - first * tension)  # s - s_1, if no row passed any load.
        contacts = forwards * 1.0 + backwards
        scale = (self.flexibility + reach).max(axis=-1, keepdims=True)
        scale[scale == 0] = 1.0
        # The unknowns are each F, and then s_1 / scale.
        matrix = np.zeros((*variants, rows + 1, rows + 1))
        own = np.where(contacts > 0, self.flexibility, scale)[..., None] * np.eye(rows)
        matrix[..., :rows, :rows] = (own - contacts[..., None] * influence) / scale[..., None]
        matrix[..., :rows, rows] = -contacts
        matrix[..., rows, :rows] = 1.0
        right_side = np.full((*variants, rows + 1), float(tension))
        right_side[..., :rows] = (contacts * free_slip + self.clearance * (backwards * 1.0 - forwards)) / scale
        unknowns = np.linalg.solve(matrix, right_side[..., None])[..., 0]
        force = np.where(contacts > 0, unknowns[..., :rows], 0.0)
        return force, unknowns[..., rows:] * scale + (influence @ force[..., None])[..., 0] + free_slip


def _from_row_1(by_bay: Floats) -> Floats:
    """The sum over the bays before each row."""
    return np.concatenate([np.zeros((*by_bay.shape[:-1], 1)), np.cumsum(by_bay, axis=-1)], axis=-1)
