"""What the user states, and its checks."""

from jointfem.case.case import Case
from jointfem.case.document import Document
from jointfem.case.fasteners import Fasteners
from jointfem.case.fracture import Fracture, Paris
from jointfem.case.joints import DoubleLap, Doubler, DoubleStrap, Scarf, SingleLap, SingleStrap, SteppedLap
from jointfem.case.keys import Parts, split_key, unit_of, value_at, with_unit
from jointfem.case.library import named_materials
from jointfem.case.materials import Curve, Isotropic, Material, MeasuredCurve, Ply, PlyCurves
from jointfem.case.mesh_case import MeshCase
from jointfem.case.parts import Lamina, Stack, Taper, is_symmetric
from jointfem.case.reading import AnyCase, bonded_only, case_from, joint_only, joint_or_specimen, read_case, read_joint
from jointfem.case.settings import unit_loads
from jointfem.case.specimen import Specimen
