"""The design of a stepped lap, after AFFDL-TR-75-26, section 2.2.1.

For each number of steps, Hart-Smith's theory moves the treads and shares out the length so as to even out the failure
indices, and finds the shortest joint that passes. The tangs keep to their rule throughout.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from jointfem.arrays import Floats
from jointfem.case import Case, SteppedLap
from jointfem.errors import InputError, NoSolution
from jointfem.failure import allowable_bond_load
from jointfem.failure.laminae import ADHEREND_YIELD
from jointfem.margins import STEPS
from jointfem.parsing.quantities import to_number
from jointfem.studies.margins.directions import highest_loads, without_load_cases
from jointfem.studies.sizing.scale import Scale
from jointfem.studies.sizing.step_levels import face_angles, step_levels
from jointfem.studies.sizing.variable import Variable
from jointfem.theories.failure_indices import ADHESIVE_YIELD, worst_profiles
from jointfem.theories.hart_smith.rules import idealised, longest_tangs, thinnest_steps
from jointfem.theories.hart_smith.theory import HartSmith

MOST_STEPS = 40
_SHORTEST_STEP = "0.1 in"
_PLIES_IN_A_STEP, _STEPS_IN_METAL = 8, 3
_MOST_LOADS, _MOST_RANKED = 3, 60
_POWER = 6  # Of the indices, whose sum is made least: the highest counts most, and the others still count.
_MOVES = ((1.5, 1 / 12), (1.5, 0.0), (1.2, 0.0))  # A factor on a length; a share of the levels, but at least one.
_LEVELS_IN_A_MOVE = 12  # A tread moves by this part of all the levels, or by one.
_LONGEST = 12  # Times the wholly plastic length.
_WORTH_A_STEP = 0.95  # One more step must shorten the joint to this share, or lower a failing index to it.
_ACROSS = (22.5, 60.0)  # Degrees from the load, within which a ply against a tread is preferred, and is put up with.


def fewest_steps(case: Case) -> int:
    plies = max(map(len, case._stacks))
    return max(math.ceil(plies / _PLIES_IN_A_STEP), 2) if plies > 1 else _STEPS_IN_METAL


@dataclass(frozen=True)
class Design:
    """Indices into the levels, and each step's share of the length. `index` is the theory's highest at `length`."""

    treads: tuple[int, ...]
    shares: tuple[float, ...]
    length: float
    index: float = math.inf

    def beats(self, other: "Design") -> bool:
        if max(self.index, other.index) <= 1:
            return self.length < _WORTH_A_STEP * other.length
        return self.index <= 1 or (other.index > 1 and self.index < _WORTH_A_STEP * other.index)


class StepDesigner:
    def __init__(self, case: Case, warnings: list[str]) -> None:
        if not isinstance(case.joint, SteppedLap):
            raise InputError(f'{STEPS} belongs to joint.type = "stepped-lap", and this is a {case.joint.type}')
        self._joint, self._levels = without_load_cases(case), step_levels(case, warnings)
        self._angles = face_angles(case, self._levels)
        flawless = self._joint.replace({"adhesive.cracks": None, "adhesive.disbonds": None, "adhesive.ends": None})
        loads = highest_loads(case)[:_MOST_RANKED]
        self._loads = [
            flawless.replace({"load": {"tension": tension, "in_plane_shear": flow, **dict(conditions)}})
            for tension, flow, conditions in loads
        ]
        adhesives = [idealised(each._adhesive(), case.adhesive.thickness) for each in self._loads]
        if not all(adhesives):
            raise InputError("the tang rule needs the adhesive's plastic stress; give it a shear_strain or a plateau")
        stresses = [adhesive.tau_p for adhesive in adhesives if adhesive]
        self._tau_p = max(stresses)
        shortest = (case.sizing and case.sizing.shortest_step) or to_number(_SHORTEST_STEP, "length", case.units)
        self._shortest = max(shortest, 2 * (case.joint.riser_gap or case.adhesive.thickness))
        self._plastic_length = float(np.divide([load.resultant for load in loads], stresses).max()) / case.joint.sides

    def _longest_steps(self, treads: Sequence[int]) -> Floats:
        thinnest = thinnest_steps(self._joint, self._levels[treads[0]], self._levels[treads[-1]])
        last, first = longest_tangs(self._joint, thinnest, self._tau_p)
        longest = np.full(len(treads), np.inf)
        longest[0] = first
        longest[-1] = min(longest[-1], last)
        return longest

    def steps(self, design: Design, length: float) -> list[dict[str, float]]:
        """What a tang may not take goes to the other steps. The tang rule comes before the shortest step."""
        longest, lengths = self._longest_steps(design.treads), length * np.array(design.shares) / sum(design.shares)
        for _ in range(20):
            lengths = np.minimum(np.maximum(lengths, self._shortest), longest)
            lengths *= length / lengths.sum()
        lengths = np.minimum(np.maximum(lengths, self._shortest), longest)
        spacing = 10.0 ** (np.floor(np.log10(lengths)) - 3)
        lengths = np.floor(lengths / spacing + 1e-6) * spacing
        pairs = zip(lengths.tolist(), self._levels[list(design.treads)].tolist(), strict=True)
        return [{"length": float(f"{each:.4g}"), "thickness": level} for each, level in pairs]

    def _indices(self, loaded: Case, steps: list[dict[str, float]]) -> Floats:
        """Of each ultimate mode, on each step."""
        try:
            theory = HartSmith(case := loaded.replace({STEPS: steps}))
            prediction = theory.solve(case.load.tension or 0.0, case.load.in_plane_shear)
        except (InputError, NoSolution):
            return np.array([np.inf])
        force = math.hypot(case.load.tension or 0.0, case.load.in_plane_shear)
        indices = [np.array([force / (case.joint.sides * allowable_bond_load(theory.layout.bonded_lengths))])]
        for mode, profile in worst_profiles(theory, prediction).items():
            if mode not in (ADHESIVE_YIELD, ADHEREND_YIELD) and case.failure._is_ultimate(mode):
                by_step = np.zeros(len(steps) + 2)
                np.maximum.at(by_step, np.searchsorted(case._risers, profile.x), profile.value / profile.allowable)
                indices.append(by_step)
        return np.concatenate(indices)

    def _all_indices(self, design: Design) -> Floats:
        steps = self.steps(design, design.length)
        return np.concatenate([self._indices(loaded, steps) for loaded in self._loads[:_MOST_LOADS]])

    def _length_range(self, count: int) -> tuple[float, float]:
        shortest = max(count * self._shortest, 0.5 * self._plastic_length)
        return shortest, max(_LONGEST * self._plastic_length, 4 * shortest)

    def _shortened(self, design: Design) -> Design:
        """At the least length that passes, to 3%; or else at a length beyond which little is gained."""
        low, longest = self._length_range(len(design.treads))

        def at(length: float) -> Design:
            trial = replace(design, length=length)
            return replace(trial, index=float(self._all_indices(trial).max()))

        best = at(design.length)
        while best.index > 1 and best.length < longest:
            low, longer = best.length, at(min(1.6 * best.length, longest))
            if longer.index > max(1, 0.97 * best.index):
                return best
            best = longer
        while best.index <= 1 and best.length > 1.03 * low:
            trial = at(math.sqrt(low * best.length))
            low, best = (low, trial) if trial.index <= 1 else (trial.length, best)
        return best

    def _allowed_treads(self, count: int) -> list[int]:
        """Those with fibres along the load against them, if there are enough to choose from."""
        for angle in _ACROSS:
            if len(allowed := np.flatnonzero(self._angles <= angle)) >= count:
                return allowed.tolist()
        return list(range(len(self._levels)))

    def _neighbours(self, design: Design, step: int, factor: float, reach: float) -> Iterator[Design]:
        allowed, treads = self._allowed_treads(len(design.treads)), design.treads
        for way in (1, -1):
            shares = list(design.shares)
            shares[step] *= factor**way
            yield replace(design, shares=tuple(shares))
            place = allowed.index(treads[step]) + way * max(1, round(reach * len(allowed)))
            if 0 <= place < len(allowed):
                moved = (*treads[:step], allowed[place], *treads[step + 1 :])
                if sorted(set(moved)) == list(moved):
                    yield replace(design, treads=moved)

    def _evened(self, design: Design, moves: Sequence[tuple[float, float]]) -> Design:
        """A pattern search at one length."""

        def merit(trial: Design) -> float:
            return float(np.sum(self._all_indices(trial) ** _POWER))

        least = merit(design)
        for factor, reach in moves:
            for step in range(len(design.treads)):
                for trial in self._neighbours(design, step, factor, reach):
                    if (value := merit(trial)) < 0.995 * least:
                        design, least = trial, value
                        break
        return design

    def _first_guess(self, count: int) -> Design:
        """Equal steps, on the allowed levels nearest to even ones."""
        allowed, treads = self._allowed_treads(count), list[int]()
        for i, level in enumerate(self._joint._cut_thicknesses[0] * np.linspace(1, 0, count + 2)[1:-1]):
            start = allowed.index(treads[-1]) + 1 if treads else 0
            free = allowed[start : len(allowed) - (count - 1 - i)]
            treads.append(free[int(np.abs(self._levels[free] - level).argmin())])
        return Design(tuple(treads), (1.0,) * count, max(1.5 * self._plastic_length, count * self._shortest))

    def _design(self, count: int) -> Design:
        design = self._shortened(self._first_guess(count))
        steps = self.steps(design, design.length)
        if self._loads[_MOST_LOADS:]:
            self._loads.sort(key=lambda loaded: -self._indices(loaded, steps).max())
        for moves in (_MOVES[:2], _MOVES[1:]):
            design = self._shortened(self._evened(design, moves))
        return design

    def counts(self, asked: Sequence[int] | None) -> list[int]:
        """The numbers of steps that may be used. By default there is at least one for every eight plies."""
        if asked is None:
            fewest = fewest_steps(self._joint)
            asked = range(min(fewest, len(self._levels)), min(3 * fewest, MOST_STEPS) + 1)
        if not (possible := [count for count in asked if count <= len(self._levels)]):
            raise InputError(f"{STEPS}: these adherends have room for only {len(self._levels)} steps")
        return possible

    def best(self, counts: Sequence[int]) -> Design:
        """By the theory."""
        best = self._design(counts[0])
        for count in counts[1:]:
            if (design := self._design(count)).beats(best):
                best = design
            elif best.index <= 1 or count > len(best.treads) + 1:
                break
        return best

    def variants(self, design: Design, counts: Sequence[int]) -> Iterator[Design]:
        """With a tread a little higher or lower, whatever ply it then lies on; and the theory's with more steps.

        The two end treads also move together, as a balanced joint fails at both ends at once.
        """
        count, reach = len(design.treads), max(1, len(self._levels) // _LEVELS_IN_A_MOVE)
        singly = np.eye(count, dtype=int)
        for move, way in product([*singly, singly[0] - singly[-1]], (reach, -reach)):
            treads = np.add(design.treads, way * move)
            if move.any() and (np.diff([-1, *treads, len(self._levels)]) > 0).all():
                yield replace(design, treads=tuple(treads.tolist()))
        more = [each for each in counts if count < each <= 2 * count]
        yield from map(self._design, dict.fromkeys([*more[:1], *more[-1:]]))

    def variable(self, design: Design) -> Variable:
        """Its whole length."""
        shortest, longest = self._length_range(len(design.treads))
        longest = min(longest, max(4 * design.length, 4 * shortest), float(self._longest_steps(design.treads).sum()))
        scale = Scale(float(f"{min(shortest, longest):.4g}"), float(f"{longest:.4g}"))
        unit = self._joint._unit_system.length
        advice = "allow more steps, as the tang rule limits the length of those at the ends"
        return Variable(
            ["joint.overlap"], unit, scale, lambda length: {STEPS: self.steps(design, length)}, float, advice
        )

    def warnings(self, design: Design) -> Iterator[str]:
        angles = self._angles[list(design.treads)]
        if across := [str(number) for number, angle in enumerate(angles, 1) if angle > _ACROSS[0]]:
            yield (
                f"the ply against tread {', '.join(across)} does not lie along the load; restack the layup if you can"
            )
