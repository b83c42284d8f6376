"""A joint as the theories see it: a grid along the bond, and at each x a band of each stack and the adhesive."""

import numpy as np

from jointfem.arrays import Floats, Ints
from jointfem.case import Case, Scarf
from jointfem.case.consistency import scarf_rise
from jointfem.geometry.bands import bands
from jointfem.laws.lamination import Section, whole_section

LEAST_TANGENT = 1e-6  # Of a curve's secant modulus; a plateau would make the equations singular.
_EVEN_CELLS = 400  # Along the whole bond.
_FEWEST_CELLS = 8  # Between two breaks.
UNBONDED = -1
_SAME_PLACE = 1e-7  # As a share of the overlap.


def midpoints(values: Floats) -> Floats:
    return (values[1:] + values[:-1]) / 2


class Grid:
    """`nodes` and `rows` of results, by x. A node at a break gives two rows, one for the cell on each side."""

    def __init__(self, breaks: Floats, decay: float, growth: float) -> None:
        """Even cells, but for smaller ones near each break: `growth` * (distance from it + 1/`decay`)."""
        length = breaks[-1]
        decay_length = max(1 / decay, 1e-9 * length)
        parts = []
        for start, span in zip(breaks, np.diff(breaks), strict=False):
            count = max(int(np.ceil(_EVEN_CELLS * span / length - 1e-6)), _FEWEST_CELLS)
            even, size = np.linspace(0, span, count + 1, retstep=True)
            # The graded cells give way at an even node, so that round fractions of the overlap stay nodes.
            reach = min(np.ceil(max(size / growth - decay_length, 0) / size) * size, span / 2)
            log_ratio = np.log1p(reach / decay_length)
            graded = decay_length * np.expm1(np.linspace(0, log_ratio, int(np.ceil(log_ratio / growth)) + 1))[:-1]
            inner = even[np.abs(even - span / 2) < span / 2 - reach + size / 1e3]
            points = np.concatenate([graded, inner if len(inner) else [span / 2], span - graded[::-1]])
            parts.append(start + points[:-1])
        self.nodes = np.append(np.concatenate(parts), length)
        self.middles = midpoints(self.nodes)
        break_nodes = np.cumsum([len(part) for part in parts])
        cells = np.arange(len(self.middles))
        self.row_node = np.insert(cells, break_nodes, break_nodes)
        self.row_cell = np.insert(cells, break_nodes, break_nodes - 1)
        self.rows = self.nodes[self.row_node]
        before_a_break = np.flatnonzero(np.diff(self.row_node) == 0)
        self.rows[before_a_break] -= 1e-3 * np.diff(self.nodes)[self.row_cell[before_a_break]]  # Keeps x rising.

    def at_rows(self, by_cell: Floats) -> Floats:
        """Values at the cells' middles, carried linearly to the rows of results without crossing a break."""
        own, middles = self.row_cell, self.middles
        after_a_break = np.diff(self.row_node, prepend=0) == 0
        neighbour = np.where(after_a_break, own + 1, own - 1)
        share = (self.nodes[self.row_node] - middles[own]) / (middles[neighbour] - middles[own])
        return by_cell[own] + share[:, None] * (by_cell[neighbour] - by_cell[own])


def solve_cells(matrices: Floats, right_side: Floats) -> Floats:
    """Assemble each cell's matrix on its two nodes, and solve; `right_side` has a row for each node.

    Parts of a matrix beyond the last node are dropped. Raises LinAlgError if the system is singular.
    """
    from scipy.linalg import solve_banded

    cells, per_node = len(matrices), right_side.shape[1]
    width = 2 * per_node - 1
    bands = np.zeros((2 * width + 1, (cells + 1) * per_node))
    for j in range(2 * per_node):
        bands[width - j : 2 * width + 1 - j, j : j + cells * per_node : per_node] += matrices[:, :, j].T
    solution = solve_banded((width, width), bands[:, : right_side.size], right_side.ravel(), check_finite=False)
    return solution.reshape(right_side.shape)


class Layout:
    """x runs from 0 to `length` along the bond. `breaks` are its ends and the places where the joint changes."""

    def __init__(self, case: Case) -> None:
        joint = case.joint
        self.case, self.stacks, self.thicknesses = case, case._stacks, case._thicknesses
        self.length, self.sides = case._bond_length, joint.sides
        self.arms = [whole_section(stack, case.analysis.free_width) for stack in self.stacks]  # Clear of the bond.
        self._cut = case._cut_thicknesses
        self.slope = scarf_rise(joint, self._cut) / joint.overlap if isinstance(joint, Scarf) else 0.0  # Falling.
        self.tapered = bool(case.adherend1._thinning_ends or case.adherend2._thinning_ends)  # Or stepped at a tip.
        self.bends = joint.sides == 1 and not joint.rollers  # Whether adherend 1 is free to.
        self.adhesives = [case._adhesive(name) for name in case._adhesive_names]
        self._unbonded = [(disbond.start, disbond.start + disbond.length) for disbond in case.adhesive.disbonds]
        if isinstance(joint, Scarf) and joint.tip_thickness:
            lost1, lost2 = (joint.overlap * joint.tip_thickness / thickness for thickness in self._cut)
            self._unbonded.append((self.length - lost1, self.length))  # The two halves share a tongue's tip.
            self._unbonded += [] if case.overply else [(0.0, lost2 * self.sides)]
        self.breaks = self._breaks()
        index, lengths = self.adhesive_at(midpoints(self.breaks)), np.diff(self.breaks)
        self.bonded_lengths = [(adhesive, lengths[index == i].sum()) for i, adhesive in enumerate(self.adhesives)]

    def _breaks(self) -> Floats:
        case, length = self.case, self.length
        places = [place for gap in self._unbonded for place in gap]
        places += [case._cut_start, *case._risers]
        if ends := case.adhesive.ends:
            places += [ends.length, length - ends.length]
        places += [length - end for end in case.adherend1._thinning_ends]
        for end in case.adherend2._thinning_ends:
            places += [end, length - end] if case.joint.is_doubler else [end]
        inside = np.sort([place for place in places if 0 < place < length * (1 - _SAME_PLACE)])
        return np.array([0.0, *inside[np.diff(inside, prepend=0.0) > _SAME_PLACE * length], length])

    def slopes(self, x: Floats) -> Floats:
        """How steeply the bond falls."""
        return np.where(x >= self.case._cut_start, self.slope, 0.0)

    def sections(self, x: Floats) -> tuple[Section, Section]:
        """The adherends along the bond."""
        band1, band2 = bands(self.case, x)
        free_width = self.case.analysis.free_width
        return Section(self.stacks[0], *band1, free_width), Section(self.stacks[1], *band2, free_width)

    def adhesive_at(self, x: Floats) -> Ints:
        """The index in `adhesives`, or UNBONDED."""
        index = np.zeros(len(x), dtype=int)
        if ends := self.case.adhesive.ends:
            index[np.minimum(x, self.length - x) < ends.length] = 1
        for start, end in self._unbonded:
            index[(start < x) & (x < end)] = UNBONDED
        return index

    def just_inside(self, x: Floats) -> Floats:
        """Each x moved slightly towards the middle of its interval between breaks, so that none is on a break."""
        interval = np.clip(np.searchsorted(self.breaks, x, side="right") - 1, 0, len(self.breaks) - 2)
        return x + _SAME_PLACE * (midpoints(self.breaks)[interval] - x)

    def grid(self, growth: float, *, sharp_tips: bool = True) -> Grid:
        """A grid that follows the quickest decay of shear or peel anywhere in the joint."""
        first, second = self.sections(midpoints(self.breaks))
        spring = max(adhesive.shear_modulus for adhesive in self.adhesives) / self.case.adhesive.thickness
        shear_decay = np.sqrt(spring * (self.sides / first.stiffness + 1 / second.stiffness)).max()
        if sharp_tips and (self.tapered or isinstance(self.case.joint, Scarf)):
            shear_decay *= max(1.0, shear_decay * self.length)  # At a sharp tip the stiffness vanishes.
        peel_decay = (spring * (1 / first.bending + 1 / second.bending)).max() ** 0.25
        return Grid(self.breaks, float(max(shear_decay, peel_decay)), growth)

    @property
    def bonded_span(self) -> tuple[float, float]:
        """The first and last x that hold adhesive."""
        bonded = np.flatnonzero(self.adhesive_at(midpoints(self.breaks)) != UNBONDED)
        return float(self.breaks[bonded[0]]), float(self.breaks[bonded[-1] + 1])
