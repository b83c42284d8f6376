"""The equilibrium path of a body with cohesive layers, over its peaks and through snap-back.

Neither the load nor any displacement of the body need rise along such a path, but the damage does. So the load is an
unknown, and each step prescribes a weighted mean of the separations in the process zones. That is the dissipation of
Gutierrez (2004), made linear, and taken from the layers themselves so that it holds under yield and large rotation.
"""

import time
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from jointfem.arrays import Floats
from jointfem.laws.cohesive import DAMAGE, Cohesive
from jointfem.process_state import one_blas_thread
from jointfem.solver.assembly import LoadLevel, State
from jointfem.solver.indefinite import IndefiniteStiffness, Singular
from jointfem.solver.interface import Interface, Separation
from jointfem.solver.iteration import tangent_moduli
from jointfem.solver.path import LoadPath

TOLERANCE = 1e-5
PEAK_RESOLUTION = 0.002
"""No step may hide a load that is higher, by this share, than the highest found."""
_MOST_ITERATIONS = 14
_SLOW = 0.25  # The residual's ratio from one iteration to the next, at which the tangent is factored again.
_PROGRESS = 0.2  # In a step of size 1, no point goes further than this share of its way to failure.
_LOAD_CHANGE, _TRAVEL = 0.2, 0.3  # Nor do the load and its displacement change by more than these shares.
_LARGEST_SIZE, _LEAST_SIZE = 8.0, 1e-3
import os
DEBUG = os.environ.get("JD")


class Stalled(Exception):
    """No step could be taken from the last equilibrium."""


class LostStability(Exception):
    """The body buckles or collapses at the last equilibrium, whatever its layers do."""


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """`factor` is the multiple of whatever drives the path. The path goes on along `heading` times `rate`.

    `rate` is d unknowns / d factor, and `force` the residual's own derivative by the factor.
    """

    state: State
    factor: float
    force: Floats
    rate: Floats
    unstable_modes: int
    heading: float = 1.0


@dataclass(frozen=True, eq=False)
class _Layer:
    """One cohesive block at an equilibrium: its separations, and their rates along the path."""

    block: Interface
    law: Cohesive
    kinematics: Separation
    separation: Floats
    damage: Floats
    rate: Floats

    def progress(self, separation: Floats) -> Floats:
        """How far each point would be past its damage surface, over its separation at failure; -1 once it has failed."""
        at = self.law.loading(separation)
        ahead = (at.onset_ratio - self.law.reach(self.damage, at.ductility)) / at.ductility
        return np.where(self.damage < 1, ahead, -1.0)


class SofteningPath:
    """The temperature change or the load drives it, as `thermal` says. `highest` is the highest factor so far."""

    def __init__(self, path: LoadPath) -> None:
        self._path, self._assembly = path, path.assembly
        self._tangent = IndefiniteStiffness(path.assembly, path.stiffness)
        self.blocks = [block for block in path.model.blocks if isinstance(block.law, Cohesive)]
        self._factored_at: State | None = None
        self._thermal, self._size, self.highest = False, 1.0, 0.0

    def follow(self, start: State, thermal: bool) -> Iterator[Equilibrium]:
        """Each equilibrium from `start` on. A thermal path ends at the whole temperature change; a load's has no end.

        Raises Stalled or LostStability.
        """
        self._thermal, self._size, self.highest = thermal, 1.0, 0.0
        here = None
        while not (thermal and here and here.factor >= 1):
            started = time.perf_counter()
            try:
                with one_blas_thread(), np.errstate(all="ignore"):
                    here = self._step(here) if here else self._examine(start, 0.0)
            except Singular:
                raise Stalled from None
            finally:
                self._path.seconds += time.perf_counter() - started
            self.highest = max(self.highest, here.factor)
            yield here

    def _level(self, start: State, factor: float) -> LoadLevel:
        return LoadLevel(factor, 0.0) if self._thermal else LoadLevel(start.level.thermal, factor)

    def _factor(self, state: State) -> None:
        if self._factored_at is not state:
            self._factored_at = None
            self._tangent.factor(tangent_moduli(state))
            self._factored_at = state

    def _force(self, state: State, factor: float, start: State) -> Floats:
        """d residual / d factor. That of the temperature is found by a difference."""
        if not self._thermal:
            return self._assembly.external_forces(state.unknowns)
        warmer = self._assembly.evaluate(self._level(start, factor + 1e-7), state.unknowns, start, near=state)
        return (warmer.residual - state.residual) / 1e-7

    def _layers(self, state: State, rate: Floats) -> list[_Layer]:
        layers, gradients = [], self._assembly.gradients(rate, self.blocks)
        for block in self.blocks:
            response = state.responses[block]
            assert isinstance(block, Interface) and isinstance(block.law, Cohesive) and response.history is not None
            assert isinstance(kinematics := response.kinematics, Separation)
            own_rate = kinematics.change(gradients[block])
            layers.append(_Layer(block, block.law, kinematics, response.strain, response.history[DAMAGE], own_rate))
        return layers

    def _examine(self, state: State, factor: float, before: State | None = None) -> Equilibrium:
        """The way on: up while the body is stable, and otherwise whichever way the damage grows."""
        self._factor(state)
        force = self._force(state, factor, before or state)
        here = Equilibrium(state, factor, force, self._tangent.solve(force), self._tangent.unstable_modes())
        if not here.unstable_modes:
            return here
        rates = []
        for layer in self._layers(state, here.rate):
            at = layer.law.loading(layer.separation)
            softening = (layer.damage > 0) & (layer.progress(layer.separation) > -1e-9)
            weights = layer.block.elements.weights * at.toughness / at.ductility * softening
            rates.append(weights * (at.onset_ratio_rate * layer.rate).sum(axis=0))
        dissipation = np.concatenate(rates)
        return replace(here, heading=1.0 if dissipation.sum() > 0.8 * np.abs(dissipation).sum() else -1.0)

    def _is_unstable_with_damage_frozen(self, state: State) -> bool:
        self._factor(self._assembly.evaluate(state.level, state.unknowns, state, near=state))
        return self._tangent.unstable_modes() > 0

    def _reach(self, here: Equilibrium, layers: list[_Layer]) -> tuple[float, bool]:
        """The change of the factor in a step of the present size, and whether the damage is what limits it."""
        size, limit = self._size, 1.0 if self._thermal else np.inf
        pristine = not any(layer.damage.any() for layer in layers)
        if here.factor and not self._thermal:
            travel = abs(here.force @ (here.state.unknowns - self._origin) / (here.force @ here.rate))
            most = 1.0 if pristine else _LOAD_CHANGE
            limit = min(size, 1.0) * min(most * (self.highest if here.heading > 0 else here.factor), (1.0 if pristine else _TRAVEL) * travel)

        def excess(change: float) -> float:
            if pristine:
                ratios = (layer.law.loading(layer.separation + change * layer.rate).onset_ratio for layer in layers)
                return max(float(ratio.max()) for ratio in ratios) - 1.05
            ahead = (layer.progress(layer.separation + change * layer.rate) for layer in layers)
            return max(float(each.max()) for each in ahead) - _PROGRESS * size

        if np.isinf(limit):
            limit = 1.0
            while excess(limit) < 0 and limit < 1e9:
                limit *= 4
        if self._thermal:
            limit *= min(size, 1.0)
        if excess(limit) <= 0:
            return limit, False
        low, high = limit / 4, limit
        while excess(low) > 0 and low > 1e-12 * limit:
            low, high = low / 4, low
        for _ in range(4):
            middle = (low * high) ** 0.5
            low, high = (low, middle) if excess(middle) > 0 else (middle, high)
        return high * (min(size, 1.0) if pristine else 1.0), not pristine

    def _separation_control(self, layers: list[_Layer], change: float) -> Floats:
        """The weights, on the unknowns, of the separations of the points that the step is expected to damage."""
        conjugates = {}
        for layer in layers:
            ahead = layer.separation + change * layer.rate
            at = layer.law.loading(ahead)
            opening = (at.onset_ratio_rate * layer.rate).sum(axis=0) > 0
            weights = np.maximum(layer.progress(ahead), 0.0) * opening * at.toughness / at.ductility
            conjugates[layer.block] = layer.kinematics.conjugate(weights * at.onset_ratio_rate)
        return self._assembly.on_unknowns(self._assembly.nodal_forces(conjugates))

    def _correct(self, here: Equilibrium, change: float, control: Floats | None) -> tuple[State, float, int] | None:
        """Newton's method from the tangent's prediction, with control . unknowns held; without one, the factor is."""
        assembly, start = self._assembly, here.state
        factor = here.factor + change
        state = assembly.evaluate(self._level(start, factor), start.unknowns + change * here.rate, start, near=start)
        rate, last, least = here.rate, np.inf, np.inf
        stale = self._factored_at is not start
        for iteration in range(_MOST_ITERATIONS):
            residual = assembly.relative_residual(state)
            if DEBUG == "2": print("      ", iteration, residual, factor)
            if not np.isfinite(residual) or (iteration > 3 and residual > 100 * least):
                return None
            self._path.iteration.residuals.append(residual)
            if residual <= TOLERANCE:
                return state, factor, iteration
            if stale or residual > _SLOW * last or iteration == 0:
                self._factor(state)
                rate, stale = self._tangent.solve(self._force(state, factor, start)), False
            last, least = residual, min(least, residual)
            step = self._tangent.solve(state.residual)
            more = 0.0 if control is None else -float(control @ step / (control @ rate))
            for share in (1.0, 0.5, 0.2):
                level = self._level(start, factor + share * more)
                trial = assembly.evaluate(level, state.unknowns + share * (step + more * rate), start, near=state)
                if assembly.relative_residual(trial) < (10 if iteration < 3 else 1) * residual:
                    break
            state, factor = trial, factor + share * more
        return None

    def _step(self, here: Equilibrium) -> Equilibrium:
        if not here.factor:
            self._origin = here.state.unknowns
        layers = self._layers(here.state, here.heading * here.rate)
        failures = 0
        while self._size > _LEAST_SIZE:
            reach, by_damage = self._reach(here, layers)
            change = here.heading * reach
            control: Floats | None = self._separation_control(layers, reach)
            stable = not here.unstable_modes
            pristine = not any(layer.damage.any() for layer in layers)
            if not control.any() or pristine or (stable and by_damage == bool(failures % 2)):
                soft = here.factor and here.force @ here.rate * here.factor > 2 * here.force @ (here.state.unknowns - self._origin)
                control = here.force if soft and not self._thermal else None
            if self._thermal and here.factor + change >= 1:
                change, control = 1 - here.factor, None
            try:
                found = self._correct(here, change, control)
                new = found and self._examine(found[0], found[1], here.state)
            except Singular:
                found = new = None
            shrink = self._objection(here, new, change, layers) if new else 0.4
            if DEBUG:
                print(f"size {self._size:.3g} from {here.factor:.6g} by {change:.4g} damage={by_damage} ctl={'load' if control is None else 'disp' if control is here.force else 'sep'}",
                      new and f"to {new.factor:.6g} it {found[2]} modes {new.unstable_modes} heading {new.heading}", shrink or "")
            if found and new and not shrink:
                self._size = min(self._size * (1.6 if found[2] <= 5 else 1.2 if found[2] <= 8 else 0.9), _LARGEST_SIZE if here.factor < 0.999 * self.highest or self._is_level(here, new) else 1.5)
                return new
            failures += not found
            self._size = min(self._size, 1.0 if not by_damage else np.inf) * shrink
        raise Stalled

    def _is_level(self, here: Equilibrium, new: Equilibrium) -> bool:
        return abs(new.factor - here.factor) < 0.01 * here.factor

    def _objection(self, here: Equilibrium, new: Equilibrium, change: float, layers: list[_Layer]) -> float:
        """The share to which a converged step must be cut, or 0 if it stands."""
        progress = max(float(layer.progress(new.state.responses[layer.block].strain).max()) for layer in layers)
        rise = new.factor - here.factor
        if progress > 3 * _PROGRESS * max(self._size, 0.5) or new.factor <= 0 or (self._thermal and new.factor > 1 + 1e-12):
            return 0.4
        if here.factor and not self._thermal and abs(rise) > max(2 * abs(change), 0.1 * self.highest):
            return 0.4
        if progress <= 0 and rise < 0 and not new.unstable_modes:
            return 0.4  # It has only unloaded.
        highest = max(self.highest, new.factor)
        turned = change > 0 and (new.unstable_modes or rise < 0)
        if turned and not self._thermal and here.factor + change > (1 + PEAK_RESOLUTION) * highest:
            return float(np.clip(change / (2 * (change - rise)), 0.3, 0.6)) if rise < change else 0.5
        if turned and not here.unstable_modes and new.unstable_modes and new.factor >= (1 - PEAK_RESOLUTION) * highest:
            if self._is_unstable_with_damage_frozen(new.state):
                if rise > PEAK_RESOLUTION * highest:
                    return 0.5
                raise LostStability
        return 0.0
