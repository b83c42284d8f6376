"""A case as a deck for Abaqus or CalculiX."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from jointfem.analysis.joint_model import PULL, joint_model, share_modelled
from jointfem.analysis.own_mesh_model import input_warnings, own_mesh_model
from jointfem.analysis.specimen_model import specimen_model
from jointfem.case import AnyCase, Case, MeshCase, Specimen, joint_only
from jointfem.case.unit_warnings import unit_warnings
from jointfem.errors import InputError
from jointfem.exchange.abaqus.writer import Deck
from jointfem.exchange.mesh_files import files_of_mesh, import_mesh
from jointfem.files import refuse_to_overwrite, staged_file
from jointfem.meshing.generate import mesh_joint
from jointfem.meshing.mesh import Mesh


def joint_deck(case: Case, mesh: Mesh) -> Deck:
    """The deck of a joint on a given mesh; `joint_deck(case, mesh).write(path)` writes it."""
    model, load = joint_model(case, mesh), case.load
    grips = [("GRIP", mesh.points[model.motions[PULL].shape.any(axis=1)].mean(axis=0))]
    for number, motion in enumerate(model.motions[1:], 1):
        grips.append((f"TURN{number}" if motion.turning else "SLIDE", np.zeros(2)))
    remarks = ["The right end follows the node GRIP, whose x displacement is the joint's extension."]
    if any(motion.turning for motion in model.motions):
        remarks.append("The x displacement of a node TURN is the sine of an end face's rotation.")
    if load.in_plane_shear:
        remarks.append("The x displacement of the node SLIDE is the right end's along z; its load is the shear.")
    if share_modelled(mesh) < 1:
        remarks.append("This is the upper half of a symmetric joint, under half of its load.")
    return Deck(case, model, grips, {} if load.extension is None else {PULL: load.extension}, remarks=remarks)


def _specimen_deck(case: Specimen) -> Deck:
    model = specimen_model(case, mesh_joint(case))
    return Deck(case, model, [("GRIP", np.zeros(2))] * len(model.motions))


def _mesh_deck(case: MeshCase) -> tuple[Deck, list[str]]:
    imported = import_mesh(case)
    model = own_mesh_model(case, imported)
    moved = model.motions[0].shape if model.motions else None
    return Deck(case, replace(model, motions=()), prescribed=moved), list(input_warnings(case, imported))


def export_case(case: AnyCase, path: Path) -> list[str]:
    """As `export`, but the warnings are returned."""
    if path.suffix.lower() != ".inp":
        raise InputError(f"cannot write a deck to {path}; end its name with .inp, as Abaqus and CalculiX need")
    if isinstance(case, MeshCase):
        deck, warnings = _mesh_deck(case)
        for source in files_of_mesh(Path(case.mesh.file)) if path.exists() else ():
            refuse_to_overwrite(source, [path])
    elif isinstance(case, Specimen):
        deck, warnings = _specimen_deck(case), unit_warnings(case)
    elif joint_only(case).fasteners:
        raise InputError("fasteners: a deck cannot hold them; leave them out to export the bonded joint alone")
    else:
        deck, warnings = joint_deck(case, mesh_joint(joint_only(case))), unit_warnings(case)
    with staged_file(path) as scratch:
        deck.write(scratch)
    return [*warnings, *deck.limits]
