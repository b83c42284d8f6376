"""The blocks of a cohesive model's seams, and the checks on their laws."""

from collections.abc import Iterable

import numpy as np

from jointfem.case import Document, Isotropic
from jointfem.errors import InputError
from jointfem.geometry.outline import Seam
from jointfem.laws.cohesive import Cohesive, Contact, layer_stiffness, toughness
from jointfem.meshing.mesh import Mesh
from jointfem.solver.interface import Interface, InterfaceElements

_LEAST_DUCTILITY = 1.01  # Gc over the energy at the onset.


class TooBrittle(InputError):
    """The toughness of the material `name` is too small for its strength and stiffness."""

    def __init__(self, message: str, name: str = "") -> None:
        super().__init__(message)
        self.name = name


def _law(seam: Seam, rows: int) -> Cohesive | Contact:
    material = seam.region.material
    normal, shear = layer_stiffness(material, seam.thickness, seam.depth)
    expansion = (material.alpha or 0.0) * seam.thickness if isinstance(material, Isotropic) else 0.0
    if seam.cracked:
        return Contact(normal, rows, expansion)
    assert material.fracture is not None
    return Cohesive(material.fracture, normal, shear, rows, expansion)


def cohesive_layers(case: Document, mesh: Mesh, components: int) -> tuple[Interface, ...]:
    """One for each of the mesh's seams, in their order."""
    return tuple(
        Interface(
            _law(seam, components),
            InterfaceElements(mesh.points, faces, components),
            seam.thickness,
            case.analysis.large_rotation,
        )
        for seam, faces in mesh.seams.items()
    )


def check_laws(case: Document, seams: Iterable[Seam]) -> None:
    """Raise an InputError unless every seam that is whole has a law that can soften at every mode mix."""
    units, mix = case._unit_system, np.linspace(0.0, 1.0, 201)
    for seam in (seam for seam in seams if not seam.cracked):
        name, fracture = seam.region.material_name, seam.region.material.fracture
        if fracture is None:
            raise InputError(
                f"materials.{name}.fracture: is missing; it needs peel_strength, shear_strength, GIc and GIIc"
            )
        law = _law(seam, 2)
        assert isinstance(law, Cohesive)
        critical, onset = toughness(fracture, mix)[0], law.onset_energy(mix)
        margin = critical / onset
        if margin.min() < _LEAST_DUCTILITY:
            worst = next((end for end in (0, -1) if margin[end] < _LEAST_DUCTILITY), int(margin.argmin()))
            key = {0: "GIc", -1: "GIIc"}.get(worst)
            given = f".{key} = {critical[worst]:g}:" if key else f": the toughness at GII / G = {mix[worst]:.2g}"
            layer = f"a bond {seam.depth:g} {units.length} thick" if seam.thickness else "the interface"
            raise TooBrittle(
                f"materials.{name}.fracture{given} is too small for its strength and stiffness. At its strength "
                f"{layer} already stores {onset[worst]:.3g} {units.line_load}, so nothing is left to soften. Check the "
                "units, or lower the strength or the thickness",
                name,
            )
