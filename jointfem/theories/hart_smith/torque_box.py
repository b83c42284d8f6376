"""The torque box of NASA CR-112238, section 5, as a network of bars and beds of springs.

Each member's flow is G t delta', with delta its displacement along the spar. Each bond passes tau(slip/eta). delta is
continuous along the skin and round each angle's corner; the angles' tips and the web's edge are free. The source's
equations 151-168 take every bond to carry half of the web's flow, which they do not.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import count, islice
from typing import NamedTuple

import numpy as np

from jointfem.arrays import Floats, Ints
from jointfem.case.torque_box import BONDS
from jointfem.errors import NoSolution
from jointfem.laws import ShearCurve
from jointfem.roots import first_root
from jointfem.theories.layout import LEAST_TANGENT, Grid

_MOST_ITERATIONS, _MOST_HALVINGS = 200, 60
_RUNAWAY_STRAIN = 1e3
_FAR_PAST = 10.0  # An index that stands for no equilibrium.


class Chain(NamedTuple):
    """A member's nodes, and their distances `s` from the corner."""

    nodes: Ints
    s: Floats


@dataclass(frozen=True)
class NetworkState:
    """By bond: the `strains` from the corner to the tip, and the flow that it passes. By member: its highest flow."""

    strains: dict[str, Floats]
    loads: dict[str, float]
    flows: dict[str, float]


class Network:
    """`stiffness` is each member's G t, and `overlaps` has each bond's, by the name of its part of an angle."""

    def __init__(
        self, stiffness: Mapping[str, float], overlaps: Mapping[str, float], curve: ShearCurve, thickness: float
    ) -> None:
        from scipy.sparse import coo_array, diags_array

        self._stiffness, self._curve, self._thickness = stiffness, curve, thickness
        decay = np.sqrt(3 * curve.modulus / thickness / min(stiffness.values()))
        numbers = count(3)  # After the corners of the skin, the left angle and the right one.

        def chain(corner: int, s: Floats) -> Chain:
            return Chain(np.array([corner, *islice(numbers, len(s) - 1)]), s)

        def grid(*ends: float) -> Floats:
            breaks = np.unique(np.round(np.array([0.0, *ends]) / max(ends), 6)) * max(ends)
            return Grid(breaks, decay, growth=0.02).nodes

        self._members = {"web": chain(next(numbers), grid(overlaps["left_leg"], overlaps["right_leg"]))}
        for side, corner in (("left", 1), ("right", 2)):
            along_skin, up_the_web = grid(overlaps[f"{side}_flange"]), self._members["web"].s
            tip = int(np.abs(up_the_web - overlaps[f"{side}_leg"]).argmin())
            self._members[f"{side}_skin"] = chain(0, along_skin)
            self._members[f"{side}_flange"] = chain(corner, along_skin)
            self._members[f"{side}_leg"] = chain(corner, up_the_web[: tip + 1])
        self._size = next(numbers)

        def differences(first: list[Ints], second: list[Ints]) -> coo_array:
            columns = np.concatenate([*first, *second])
            rows, signs = np.tile(np.arange(len(columns) // 2), 2), np.repeat([1.0, -1.0], len(columns) // 2)
            return coo_array((signs, (rows, columns)), (len(columns) // 2, self._size)).tocsr()

        members, angles = self._members, [self._members[bond] for bond in BONDS]
        stretch = differences(
            [each.nodes[1:] for each in members.values()], [each.nodes[:-1] for each in members.values()]
        )
        bars = np.concatenate([stiffness[name] / np.diff(each.s) for name, each in members.items()])
        held = np.zeros(self._size)
        held[members["web"].nodes[-1]] = stiffness["web"] / members["web"].s[-1]  # The web beyond the angles.
        self._bars = stretch.T @ diags_array(bars) @ stretch + diags_array(held)
        sheets = [members[BONDS[bond]].nodes[: len(members[bond].s)] for bond in BONDS]
        self._slip = differences(sheets, [angle.nodes for angle in angles])
        self._lengths = np.concatenate([np.convolve(np.diff(angle.s), [0.5, 0.5]) for angle in angles])
        self._starts = np.cumsum([len(angle.s) for angle in angles])[:-1]

    def _springs(self, delta: Floats) -> tuple[Floats, Floats, Floats]:
        """Each one's shear strain, force and tangent stiffness."""
        strain = self._slip @ delta / self._thickness
        secant, tangent = self._curve.moduli(np.abs(strain))
        stiffness = self._lengths * np.maximum(tangent, LEAST_TANGENT * secant) / self._thickness
        return strain, self._lengths * secant * strain, stiffness

    def _displacements(self, applied: Floats) -> Floats:
        """By Newton's method. The energy is convex, so it falls for as long as the residual opposes the step."""
        from scipy.sparse import diags_array
        from scipy.sparse.linalg import spsolve

        def residual(delta: Floats) -> Floats:
            return self._bars @ delta + self._slip.T @ self._springs(delta)[1] - applied

        delta = np.zeros(self._size)
        for _ in range(_MOST_ITERATIONS):
            strain, _, stiffness = self._springs(delta)
            if np.abs(strain).max() > _RUNAWAY_STRAIN:
                break
            unbalanced = residual(delta)
            step = spsolve((self._bars + self._slip.T @ diags_array(stiffness) @ self._slip).tocsc(), -unbalanced)
            if np.abs(step).max() <= 1e-8 * np.abs(delta).max():
                return delta + step
            for _ in range(_MOST_HALVINGS):
                if residual(delta + step) @ step <= 1e-3 * abs(unbalanced @ step):
                    break
                step /= 2
            delta = delta + step
        raise NoSolution("the bonds of the torque box cannot carry these flows")

    def solve(self, left_flow: float, right_flow: float) -> NetworkState:
        """A bond's load is positive towards the web's far end. Raises NoSolution."""
        applied = np.zeros(self._size)
        applied[[self._members[f"{side}_skin"].nodes[-1] for side in ("left", "right")]] = left_flow, -right_flow
        delta = self._displacements(applied)
        strains, forces, _ = (
            dict(zip(BONDS, np.split(each, self._starts), strict=True)) for each in self._springs(delta)
        )
        loads = {bond: float(force.sum()) * (-1 if BONDS[bond] == "web" else 1) for bond, force in forces.items()}
        at_ends = {"left_skin": left_flow, "right_skin": right_flow, "web": left_flow - right_flow, **loads}
        flows = {}
        for name, (nodes, s) in self._members.items():
            inside = self._stiffness[name] * np.abs(np.diff(delta[nodes]) / np.diff(s)).max()
            flows[name] = max(float(inside), abs(at_ends[name]))
        return NetworkState(strains, loads, flows)

    def multiple_at(self, flows: tuple[float, float], index: Callable[[NetworkState], float], most: float) -> float:
        """The multiple of the skin's flows at which an index reaches 1, or the bonds collapse; at most `most`."""

        def excess(multiple: float) -> float:
            try:
                return (
                    min(index(self.solve(multiple * flows[0], multiple * flows[1])), _FAR_PAST) - 1 if multiple else -1
                )
            except NoSolution:
                return _FAR_PAST

        slight = 1e-3 * min(self._stiffness.values()) / max(map(abs, flows))
        multiple = first_root(excess, slight, most, rtol=1e-7)
        return most if multiple is None else multiple * (1 - 1e-6)
