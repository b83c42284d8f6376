"""The problem as the solver sees it: blocks of elements, what is held and what is pulled."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from jointfem.arrays import Bools, Floats, Ints
from jointfem.case.settings import Analysis
from jointfem.laws import XY, Law
from jointfem.laws.cohesive import Contact
from jointfem.laws.isotropic import VonMises
from jointfem.laws.registry import law_of
from jointfem.meshing.mesh import Mesh, Sides
from jointfem.solver.blocks import Block, Solid
from jointfem.solver.connector import Connector
from jointfem.solver.elements import SHAPES, Shape, triangles
from jointfem.solver.interface import Interface, InterfaceElements
from jointfem.solver.mixed import MixedSolid

_CONTACT_PENALTY = 30.0  # Times the shear modulus over the length of the edges that touch.
_BLOCK_SIZE = 2048  # Elements; their arrays then stay in the processor's cache.


@dataclass(frozen=True, eq=False)
class Motion:
    """A multi-point constraint: one unknown that moves held nodes together, as a grip does, by `shape` times itself.

    With `turning` the unknown is the sine of a rotation, and `force` a moment.
    """

    shape: Floats
    force: float = 0.0
    turning: bool = False


@dataclass(frozen=True, eq=False)
class Model:
    """`held`, `force` and a motion's `shape` have a row per node, and 2 columns, or 3 if nodes also move along z.

    A held displacement is zero but for the `motions`. `may_buckle` asks for each equilibrium's stability to be tested.
    `other_blocks` join the mesh's nodes by elements other than its cells, and `connectors` its cross-sections.
    """

    mesh: Mesh
    analysis: Analysis
    held: Bools
    force: Floats
    motions: tuple[Motion, ...] = ()
    temperature_change: float = 0.0
    may_buckle: bool = True
    other_blocks: tuple[Block, ...] = ()
    connectors: tuple[Connector, ...] = ()

    @property
    def shape(self) -> Shape:
        return SHAPES[self.mesh.cells.shape[1]]

    @cached_property
    def laws(self) -> list[Law]:
        """The law of each region."""
        large_strain, flows = self.analysis.large_rotation, self.analysis.plasticity == "flow"
        return [law_of(r.material, r.angle % 180, large_strain, flows) for r in self.mesh.regions]

    @cached_property
    def law_numbers(self) -> Ints:
        """For each cell, the first region that has its law."""
        return np.array([self.laws.index(law) for law in self.laws])[self.mesh.region]

    @cached_property
    def solids(self) -> dict[Solid, Ints]:
        """The mesh as blocks, each with the numbers of its cells."""
        solids = {}
        for number in np.unique(self.law_numbers):
            law = self.laws[number]
            # With one integration point the mean dilatation is the element's own, and it cannot help.
            kind = MixedSolid if isinstance(law, VonMises) and len(self.shape.weights) > 1 else Solid
            of_law = np.flatnonzero(self.law_numbers == number)
            for cells in np.array_split(of_law, math.ceil(len(of_law) / _BLOCK_SIZE)):
                elements = triangles(self.mesh.points, self.mesh.cells[cells])
                solids[kind(law, elements, self.analysis, self.held.shape[1] == 3)] = cells
        return solids

    @cached_property
    def blocks(self) -> list[Block]:
        return [*self.solids, *self.other_blocks, *self.connectors, *([self.contact] if self.contact else [])]

    @cached_property
    def contact(self) -> Interface | None:
        """Keeps a crack's faces from passing through each other. Its springs are in proportion to the cells'."""
        mesh = self.mesh
        if mesh.crack is None:
            return None
        elements = InterfaceElements(mesh.points, mesh.crack, self.held.shape[1])
        sides = Sides(mesh.cells)
        cells = np.array([sides.find(mesh.crack.upper[:, :2]), sides.find(mesh.crack.lower[:, 1::-1])]) // 3
        length = elements.weights.reshape(3, -1).sum(axis=0)
        modulus = np.array([law.stiffness[XY, XY] for law in self.laws])[mesh.region[cells]]
        penalty = _CONTACT_PENALTY * modulus.min(axis=0) / length
        return Interface(Contact(np.tile(penalty, 3), self.held.shape[1]), elements, 0.0, self.analysis.large_rotation)

    @property
    def yields(self) -> bool:
        return any(block.law.yields for block in self.blocks)

    @property
    def flows(self) -> bool:
        return any(law.flows for law in self.laws)

    def by_cell(self, by_block: Iterable[Floats]) -> Floats:
        """From each block's values (..., point) to (..., integration point, cell). Only the solids' are read."""
        solids = list(zip(self.solids.values(), by_block, strict=False))
        leading = solids[0][1].shape[:-1]
        gathered = np.empty((*leading, len(self.shape.weights), len(self.mesh.cells)))
        for cells, values in solids:
            gathered[..., cells] = values.reshape(*leading, -1, len(cells))
        return gathered

    @cached_property
    def areas(self) -> Floats:
        """What each (integration point, cell) stands for."""
        return self.by_cell(solid.elements.weights for solid in self.solids)

    @cached_property
    def integration_points(self) -> Floats:
        """x and y of each (integration point, cell)."""
        return self.shape.values @ self.mesh.points.T[:, self.mesh.cells.T]

    @cached_property
    def sections(self) -> Ints:
        """For each cell, the number of the mesh's next station to the right; 0 in a mesh without stations."""
        return np.searchsorted(self.mesh.stations, self.integration_points[0].mean(axis=0))
