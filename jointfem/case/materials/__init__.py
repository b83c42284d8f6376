"""Material constants: isotropic materials and orthotropic plies."""

from jointfem.case.materials.constants import FASTENER_KEYS, ROOM, flattened, overlaid
from jointfem.case.materials.isotropic import COMPRESSION_RATIOS, PLATEAUS, REFERENCE_STRESSES, Isotropic
from jointfem.case.materials.kinds import AnyMaterial, Material
from jointfem.case.materials.measured_curve import MeasuredCurve
from jointfem.case.materials.ply import STRENGTHS, Curve, Ply, PlyCurves
