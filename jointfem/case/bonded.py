"""What a joint and a fracture specimen share: two adherends, and any adhesives between them."""

from typing import TYPE_CHECKING

from jointfem.case.document import Document
from jointfem.case.materials import Isotropic
from jointfem.case.parts import Adherend, Layer, Stack, layers_of, stack_of
from jointfem.case.settings import MeshSettings
from jointfem.case.signature import AlsoFrom
from jointfem.case.table import Problem


class Bonded(Document):
    if TYPE_CHECKING:  # Each kind declares these keys itself, in the order of its case file.
        adherend1: AlsoFrom[Adherend, dict]
        adherend2: AlsoFrom[Adherend, dict]
        mesh: AlsoFrom[MeshSettings, dict]

    @property
    def _layers(self) -> tuple[list[tuple[str, Layer]], list[tuple[str, Layer]]]:
        """Each adherend's layers from the bottom up, with their keys."""
        return layers_of(self.adherend1, "adherend1"), layers_of(self.adherend2, "adherend2")

    @property
    def _stacks(self) -> tuple[Stack, Stack]:
        first, second = self._layers
        return stack_of(self, first), stack_of(self, second)

    @property
    def _thicknesses(self) -> tuple[float, float]:
        first, second = self._stacks
        return first[-1].top, second[-1].top

    @property
    def _adhesive_names(self) -> list[str]:
        """The main adhesive, and then any at the ends."""
        raise NotImplementedError

    @property
    def _bond_scale(self) -> float:
        """The length by which the mesh near the bond is sized."""
        raise NotImplementedError

    def _adhesive(self, name: str | None = None, key: str = "adhesive.material") -> Isotropic:
        """The adhesive called `name`; by default the main one."""
        name = self._adhesive_names[0] if name is None else name
        material = self._material(name, key)
        if not isinstance(material, Isotropic):
            raise Problem(key, name, "an adhesive must be an isotropic material, and this is a ply")
        return material
