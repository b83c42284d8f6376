"""The cohesive points at one equilibrium, and where the tangent would take them."""

from dataclasses import dataclass

import numpy as np

from jointfem.arrays import Floats
from jointfem.laws.cohesive import DAMAGE, Cohesive
from jointfem.solver.assembly import Assembly, State
from jointfem.solver.blocks import Block
from jointfem.solver.interface import Separation

_ON_SURFACE = -1e-9


@dataclass(frozen=True, eq=False)
class _Layer:
    block: Block
    law: Cohesive
    kinematics: Separation
    separation: Floats
    damage: Floats
    rate: Floats

    def progress(self, separation: Floats) -> Floats:
        """How far each point is past its damage surface, over its separation at failure; -1 if it has failed."""
        at = self.law.loading(separation)
        ahead = (at.onset_ratio - self.law.reach(self.damage, at.ductility)) / at.ductility
        return np.where(self.damage < 1, ahead, -1.0)

    def dissipation_rate(self, separation: Floats) -> Floats:
        """About that of a point on its damage surface, by its separation."""
        at = self.law.loading(separation)
        return at.toughness / at.ductility * at.onset_ratio_rate


class ProcessZones:
    """A `change` is a multiple of `direction`, along which the unknowns would move. `pristine` is before any damage."""

    def __init__(self, assembly: Assembly, state: State, direction: Floats) -> None:
        self._assembly, self._layers = assembly, []
        blocks = [block for block in assembly.blocks if isinstance(block.law, Cohesive)]
        for block, gradient in assembly.gradients(direction, blocks).items():
            response = state.responses[block]
            law, kinematics = block.law, response.kinematics
            assert isinstance(law, Cohesive) and isinstance(kinematics, Separation) and response.history is not None
            rate = kinematics.change(gradient)
            self._layers.append(_Layer(block, law, kinematics, response.strain, response.history[DAMAGE], rate))
        self.pristine = not any(layer.damage.any() for layer in self._layers)

    def onset_ratio(self, change: float) -> float:
        """The highest that is predicted."""
        return max(
            layer.law.loading(layer.separation + change * layer.rate).onset_ratio.max() for layer in self._layers
        )

    def predicted_progress(self, change: float) -> float:
        return max(layer.progress(layer.separation + change * layer.rate).max() for layer in self._layers)

    def progress(self, state: State) -> float:
        """The furthest that any point has gone on the way to `state`."""
        return max(layer.progress(state.responses[layer.block].strain).max() for layer in self._layers)

    def share_loading(self) -> float:
        """Of the points that are softening: 1 if they all go on doing so, and -1 if they all turn back."""
        rates = []
        for layer in self._layers:
            softening = (layer.damage > 0) & (layer.progress(layer.separation) > _ON_SURFACE)
            rate = (layer.dissipation_rate(layer.separation) * layer.rate).sum(axis=0)
            rates.append(softening * rate * layer.block.elements.weights)
        every = np.concatenate(rates)
        return float(every.sum() / (np.abs(every).sum() or 1.0))

    def control(self, change: float) -> Floats:
        """Weights on the unknowns that measure the separation of the points that a step is expected to damage."""
        conjugates = {}
        for layer in self._layers:
            ahead = layer.separation + change * layer.rate
            rate = layer.dissipation_rate(ahead)
            opens = (rate * layer.rate).sum(axis=0) > 0
            conjugates[layer.block] = layer.kinematics.conjugate(opens * np.maximum(layer.progress(ahead), 0.0) * rate)
        return self._assembly.on_unknowns(self._assembly.nodal_forces(conjugates))
