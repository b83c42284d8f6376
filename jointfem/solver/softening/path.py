"""The length and the control of each step, and whether it stands."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from jointfem.arrays import Floats
from jointfem.process_state import one_blas_thread
from jointfem.solver.assembly import State
from jointfem.solver.factors import Singular
from jointfem.solver.path import LoadPath
from jointfem.solver.softening.corrector import Corrector, Equilibrium
from jointfem.solver.softening.effort import Effort
from jointfem.solver.softening.work import stress_energy, work_taken_up
from jointfem.solver.softening.zones import ProcessZones

PEAK_RESOLUTION = 0.002
"""No step may hide a load that is higher, by this share, than the highest found."""
_LATER_RESOLUTION = 0.012  # While a crack runs at about the peak load, each point that fails gives a peak of its own.
ENERGY_RESOLUTION = 0.0005
"""The target for a step's error in the balance of energy, as a share of the most that the load has stored."""
_DRIFT, _MOST_TIGHTENING = 0.004, 6.0  # The sum of those errors at which the target is halved, and its largest divisor.
_PROGRESS = 0.2  # In a step of size 1, no point goes further than this share of its way to failure.
_LOAD_CHANGE, _TRAVEL = 0.2, 0.3  # Nor do the load and its displacement change by more than these shares.
_FIRST_DAMAGE = 1.05  # The onset ratio at which the elastic steps aim.
_LEAST_SIZE, _JUMP_SIZE, _SIZE_WHILE_RISING, _LARGEST_SIZE = 1e-3, 0.2, 1.5, 8.0
_LEAST_SIZE_FOR_ENERGY = 0.05  # The balance of energy alone never stalls a path.
_SHARE_OF_CURE = 0.03
_CUTBACK = 0.4
_MOST_EXPECTED = 3.0  # Of the energy stored so far. A body that yields never stores what its first tangent promises.
_CREEP_SIZE, _MOST_CREEPING = 0.02, 4  # So many jumps in a row that are so short count as a stall.


class Stalled(Exception):
    """No step could be taken from the last equilibrium, or the path has crawled for too long."""


class LostStability(Exception):
    """The body buckles or collapses at the last equilibrium, whatever its layers do."""


class SofteningPath:
    """`spent` measures a state by the user's own end of the path, which is at 1. No rising step overshoots it."""

    def __init__(self, path: LoadPath, spent: Callable[[State], float] = lambda state: 0.0) -> None:
        self._path, self._corrector, self._spent = path, Corrector(path), spent

    def follow(self, start: State, thermal: bool) -> Iterator[Equilibrium]:
        """Each equilibrium from `start` on. A thermal path ends at the whole temperature change; a load's has no end.

        Raises Stalled or LostStability.
        """
        self._corrector.thermal = self._thermal = thermal
        self._origin, self._size, self._highest, self._most_stored = start.unknowns, 1.0, 0.0, 0.0
        self._expected_energy = self._drift = 0.0
        self._creeping, self._effort = 0, Effort(self._corrector.iterations)
        self._peak, here = 0.0, None  # `_peak` is the last one that was found closely.
        while not (thermal and here and here.factor >= 1):
            started = time.perf_counter()
            try:
                with one_blas_thread(), np.errstate(all="ignore"):
                    here = self._step(here) if here else self._begin(start)
            except Singular:
                raise Stalled from None
            finally:
                self._path.seconds += time.perf_counter() - started
            self._highest = max(self._highest, here.factor)
            if here.factor < self._highest > (1 + _LATER_RESOLUTION) * self._peak:
                self._peak = self._highest
            self._most_stored = max(self._most_stored, here.factor * self._travel(here) / 2)
            self._effort.record(self._corrector.iterations, here.factor, self._travel(here), self._spent(here.state))
            yield here

    def _begin(self, start: State) -> Equilibrium:
        here = self._corrector.examine(start, 0.0, start)
        if not self._thermal:
            # Rounding in the cure's stresses would outweigh the work of a slight load.
            self._most_stored = _SHARE_OF_CURE * stress_energy(start)
            # The energy on the way to the first damage is a scale for the first steps' errors.
            onset, _ = self._reach(here, ProcessZones(self._path.assembly, start, here.rate))
            self._expected_energy = _CUTBACK * onset**2 * float(here.force @ here.rate) / 2
            if self._path.model.analysis.large_rotation:
                self._size = _CUTBACK  # The tangent at rest knows nothing of the stiffening by tension.
        return here

    def _travel(self, here: Equilibrium) -> float:
        """The displacement through which the load has worked."""
        return float(here.force @ (here.state.unknowns - self._origin))

    def _most_change(self, here: Equilibrium, zones: ProcessZones) -> float:
        """Of the factor in one step, whatever the damage does."""
        if self._thermal:
            return min(self._size, 1.0)
        if not here.factor:
            return 1e12
        load_share, travel_share = (1.0, 1.0) if zones.pristine else (_LOAD_CHANGE, _TRAVEL)
        load = self._highest if here.heading > 0 else here.factor
        by_travel = travel_share * abs(self._travel(here) / float(here.force @ here.rate or 1e-300))
        return min(self._size, 1.0) * min(load_share * load, by_travel)

    def _reach(self, here: Equilibrium, zones: ProcessZones) -> tuple[float, bool]:
        """The size of the factor's change in a step of the present size, and whether the damage is what limits it."""

        def too_far(change: float) -> bool:
            if zones.pristine:
                return zones.onset_ratio(change) > _FIRST_DAMAGE
            return zones.predicted_progress(change) > _PROGRESS * self._size

        low = high = self._most_change(here, zones)
        if not too_far(high):
            return high, False
        for _ in range(40):
            low, high = low / 4, low
            if not too_far(low):
                break
        for _ in range(5):
            middle = (low * high) ** 0.5
            low, high = (low, middle) if too_far(middle) else (middle, high)
        # What the cure has damaged may rest for a long way, so the first load's step must shrink with its size too.
        is_elastic = zones.pristine or not (here.factor or self._thermal)
        return (high * min(self._size, 1.0), False) if is_elastic else (high, True)

    def _control(self, here: Equilibrium, zones: ProcessZones, reach: float, failures: int) -> Floats | None:
        """The separations; or, in a stable body, the load, or its displacement once the body has softened."""
        separations = zones.control(reach)
        if separations.any() and not zones.pristine and not (here.stable and failures % 2):
            return separations
        softened = here.factor * (here.force @ here.rate) > 2 * self._travel(here) > 0
        return here.force if softened and not self._thermal else None

    def _step(self, here: Equilibrium) -> Equilibrium:
        """Where several zones soften at once, an unstable path may go on either way."""
        if self._creeping >= _MOST_CREEPING:
            raise Stalled
        for heading in (here.heading,) if here.stable else (here.heading, -here.heading):
            if new := self._try_shorter_steps(replace(here, heading=heading)):
                return new
            self._size = _JUMP_SIZE
        raise Stalled

    def _try_shorter_steps(self, here: Equilibrium) -> Equilibrium | None:
        """Newton's method first; then jumps, in turn at a steady separation and, as in a test machine, displacement."""
        zones = ProcessZones(self._path.assembly, here.state, here.heading * here.rate)
        failures = jumps = 0
        while self._size > _LEAST_SIZE:
            if self._effort.is_exhausted(self._corrector.iterations):
                raise Stalled
            reach, by_damage = self._reach(here, zones)
            jumps += bool(failures and self._size < _JUMP_SIZE)
            if jumps == 1 and not (here.stable or self._corrector.is_stable_without_softening(here)):
                raise LostStability
            change, control = here.heading * reach, self._control(here, zones, reach, 0 if jumps else failures)
            if jumps and jumps % 2 == 0 and not self._thermal:
                change, control = math.copysign(reach, here.force @ here.rate), here.force
            if self._thermal and here.factor + change >= 1:
                change, control = 1 - here.factor, None
            new = self._correct(here, change, control, bool(jumps))
            error = self._energy_error(here, new) if new and not jumps else 0.0
            imbalance = self._imbalance(new, error) if new else 0.0
            share = self._share_allowed(here, new, change, zones, bool(jumps), imbalance) if new else _CUTBACK
            if not by_damage:
                self._size = min(self._size, 1.0)
            if new and share == 1:
                self._drift += error
                self._creeping = self._creeping + 1 if jumps and self._size < _CREEP_SIZE else 0
                self._size = max(self._size, _JUMP_SIZE) if jumps else self._next_size(here, new, imbalance)
                return new
            failures += new is None or (share == _CUTBACK and self._size < _JUMP_SIZE / 4)
            self._size *= share
        return None

    def _correct(self, here: Equilibrium, change: float, control: Floats | None, jumps: bool) -> Equilibrium | None:
        """A jump's secant iterations run away along an adherend that is about to neck, where a short step will do."""
        for method in (self._corrector.jump, self._corrector.step) if jumps else (self._corrector.step,):
            with suppress(Singular):
                if new := method(here, change, control):
                    return new
        return None

    def _next_size(self, here: Equilibrium, new: Equilibrium, imbalance: float) -> float:
        growth = 1.6 if new.iterations <= 5 else 1.2 if new.iterations <= 8 else 0.9
        for_energy = max(imbalance, 1e-3) ** (-1 / 3)
        growth = min(growth, max(for_energy, _LEAST_SIZE_FOR_ENERGY / self._size))
        rising = new.factor > max(self._highest, 1.01 * here.factor)
        return min(self._size * growth, _SIZE_WHILE_RISING if rising else _LARGEST_SIZE)

    def _energy_error(self, here: Equilibrium, new: Equilibrium) -> float:
        """A step's work by the trapezoidal rule, less what the body takes up."""
        if self._thermal:
            return 0.0
        work = (here.factor + new.factor) / 2 * (self._travel(new) - self._travel(here))
        return work - sum(work_taken_up(block, here.state, new.state) for block in new.state.responses)

    def _imbalance(self, new: Equilibrium, error: float) -> float:
        """The error over its target. The target tightens as the errors of a long path add up."""
        if not error:
            return 0.0
        stored = max(self._most_stored, new.factor * self._travel(new) / 2)
        scale = float(np.clip(self._expected_energy, stored, _MOST_EXPECTED * stored))
        tightening = min(1 + (self._drift / (_DRIFT * scale)) ** 2, _MOST_TIGHTENING)
        return tightening * abs(error) / (ENERGY_RESOLUTION * scale)

    def _share_allowed(
        self, here: Equilibrium, new: Equilibrium, change: float, zones: ProcessZones, jumps: bool, imbalance: float
    ) -> float:
        """1 if a converged step stands, and otherwise the share of it to try."""
        progress, rise = zones.progress(new.state), new.factor - here.factor
        out_of_range = new.factor <= 0 or (self._thermal and new.factor > 1 + 1e-12)
        only_unloads = progress <= 0 and rise < 0 and new.stable
        if out_of_range or only_unloads:
            return _CUTBACK
        if not jumps:  # It may have landed on another branch of the path, or be too long to draw.
            astray = here.factor and not self._thermal and abs(rise) > max(2 * abs(change), 0.1 * self._highest)
            astray = astray or (not self._thermal and self._travel(new) > 3 * self._travel(here) > 0)
            if astray or progress > 3 * _PROGRESS * max(self._size, 0.5):
                return _CUTBACK
            if imbalance > 4 and self._size > _JUMP_SIZE / 2:
                return 0.55
        rises_further = new.factor > (1 + PEAK_RESOLUTION) * self._highest and not self._thermal
        if rises_further and self._size > 10 * _LEAST_SIZE and (after := self._spent(new.state)) >= 1:
            before = self._spent(here.state)
            return float(np.clip((1 - before) / (after - before), 0.3, 0.8))
        has_turned = change > 0 and (rise < 0 or not new.stable)
        return self._share_over_peak(here, new, change) if has_turned else 1.0

    def _share_over_peak(self, here: Equilibrium, new: Equilibrium, change: float) -> float:
        """The tangent bounds any peak within the step. If it leaves room for one, a parabola's is the place to try."""
        highest, rise = max(self._highest, new.factor), new.factor - here.factor
        resolution = _LATER_RESOLUTION if highest < (1 + _LATER_RESOLUTION) * self._peak else PEAK_RESOLUTION
        if not self._thermal and here.factor + change > (1 + resolution) * highest:
            return float(np.clip(change / (2 * (change - rise)), 0.3, 0.6)) if rise < change else 0.5
        if new.stable or new.factor < (1 - PEAK_RESOLUTION) * highest or self._thermal:
            return 1.0
        # A load that goes on rising in an unstable body has passed a bifurcation. Short steps mostly find the branch.
        has_branched = new.heading > 0
        gives_way = here.stable and not self._corrector.is_stable_without_softening(new)
        if (has_branched or gives_way) and here.stable and rise > PEAK_RESOLUTION * highest:
            return 0.5
        if gives_way or (has_branched and self._path.model.may_buckle):
            raise LostStability
        return 1.0
