"""A mesh's cracks in a deck. Their faces have nodes of their own already; these lines keep them from passing."""

from collections.abc import Iterator

import numpy as np

from jointfem.exchange.abaqus.syntax import comment, row
from jointfem.laws.cohesive import Contact
from jointfem.meshing.mesh import Mesh, Sides
from jointfem.solver import Model


def crack_limits(mesh: Mesh) -> Iterator[str]:
    """What the deck cannot carry."""
    if mesh.crack:
        yield "the deck has the cracks and their contact, but asks for no release rate, and they cannot grow"
    for name in dict.fromkeys(region.material_name for region in mesh.regions if region.material.fracture):
        yield f"the deck leaves out the fracture constants of '{name}': it has no cohesive elements, and no damage"


def contact_lines(model: Model, solid: bool) -> Iterator[str]:
    """One frictionless pair for all the cracks. The sides of a triangle are its faces 1 to 3, and of a wedge 3 to 5."""
    mesh = model.mesh
    if mesh.crack is None or model.contact is None:
        return
    sides = Sides(mesh.cells)
    tips = ", ".join(str(tip.node + 1) for tip in mesh.tips)
    yield from comment(f"The nodes at the cracks' tips: {tips or 'none'}.")
    for name, ends in (("CRACK_UPPER", mesh.crack.upper[:, :2]), ("CRACK_LOWER", mesh.crack.lower[:, 1::-1])):
        yield f"*SURFACE, NAME={name}, TYPE=ELEMENT"
        yield from (f"{side // 3 + 1}, S{side % 3 + (3 if solid else 1)}" for side in sides.find(ends).tolist())
    law = model.contact.law
    assert isinstance(law, Contact)
    yield "*SURFACE INTERACTION, NAME=CRACK"
    yield from ("*SURFACE BEHAVIOR, PRESSURE-OVERCLOSURE=LINEAR", row([float(np.median(law.penalty))]))
    yield from ("*CONTACT PAIR, INTERACTION=CRACK, TYPE=SURFACE TO SURFACE", "CRACK_UPPER, CRACK_LOWER")
