"""The energy release rates at every tip of a model, at one load level."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from jointfem.case import Fracture
from jointfem.laws.cohesive import OPENING, SLIP, SLIP_ACROSS, toughness
from jointfem.meshing.mesh import Sides
from jointfem.recovery.cracks.domain import TipDomain
from jointfem.recovery.cracks.integrals import ModeSplit, j_integral, tip_field
from jointfem.solver import State
from jointfem.solver.assembly import Assembly

_BARELY_OPEN = 0.01  # Of the faces' whole separation; GI would be a ten-thousandth of G.


@dataclass(frozen=True, eq=False)
class Release:
    """At one tip. `roots` are sqrt(GI), sqrt(GII) and sqrt(GIII), each with the sign of the faces' motion."""

    domain: TipDomain
    roots: tuple[float, ...]
    closed: bool

    @property
    def G(self) -> float:
        return sum(root**2 for root in self.roots)

    @property
    def fracture(self) -> Fracture | None:
        return self.domain.region.material.fracture

    @property
    def index(self) -> float:
        """G over the toughness at its mix, in which tearing counts as sliding. It needs `fracture` constants."""
        assert self.fracture is not None
        mix = 1 - self.roots[0] ** 2 / self.G if self.G else 0.0
        return self.G / float(toughness(self.fracture, np.clip(mix, 0.0, 1.0))[0])

    def figures(self) -> dict[str, Any]:
        """For the summary. Once anything may yield, G is the J-integral, and is given under that name too."""
        model, (x, y) = self.domain.model, self.domain.centre.tolist()
        modes = ("GI", "GII", "GIII")[: model.held.shape[1]]
        figures = {
            "x": x,
            "y": y,
            "G": self.G,
            **{mode: root**2 for mode, root in zip(modes, self.roots, strict=False)},
        }
        figures |= {"J": self.G} if model.yields else {}
        return figures | {"closed": self.closed} | ({"index": self.index} if self.fracture else {})


class CrackTips:
    """Set up once for a model; `releases` then reads any state of it."""

    def __init__(self, assembly: Assembly) -> None:
        self._assembly, model = assembly, assembly.model
        sides = Sides(model.mesh.cells) if model.mesh.tips else None
        self.domains = [TipDomain(model, sides, tip) for tip in model.mesh.tips if sides]
        self._splits = [ModeSplit(domain) for domain in self.domains]

    def releases(self, state: State) -> list[Release]:
        return [self._release(state, *pair) for pair in zip(self.domains, self._splits, strict=True)]

    def _release(self, state: State, domain: TipDomain, split: ModeSplit) -> Release:
        contact = domain.model.contact
        assert contact is not None
        separation = state.responses[contact].strain
        behind = separation.reshape(len(separation), 3, -1)[:, :, domain.tip.pair].sum(axis=1)
        field = tip_field(domain, self._assembly, state)
        shares = np.maximum(split.shares(field), 0.0)
        closed = bool(behind[OPENING] < _BARELY_OPEN * np.linalg.norm(behind))
        if closed:
            shares[0] = 0.0
        rates = max(j_integral(domain, field), 0.0) * shares / (shares.sum() or 1.0)
        signs = np.copysign(1.0, [1.0, behind[SLIP], behind[SLIP_ACROSS:].sum()])
        return Release(domain, tuple((signs * np.sqrt(rates)).tolist()), closed)

    def warnings(self) -> Iterator[str]:
        for domain in self.domains:
            tip = "the crack's tip at x = {:.4g}, y = {:.4g}".format(*domain.centre)
            if domain.on_interface:
                yield (
                    f"{tip} lies where two materials meet. Its split into modes depends on the mesh there, and so "
                    "does G unless the crack runs along their interface"
                )
            if domain.coarse:
                yield f"the mesh is too coarse round {tip}, or the tip too near another feature, for an accurate G"
