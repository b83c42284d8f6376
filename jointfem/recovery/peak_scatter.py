"""How sure the peaks of shear and peel are, from the scatter of the stresses about the fits that give them."""

from collections.abc import Mapping

import numpy as np

from jointfem.arrays import Floats
from jointfem.laws import XY, YY
from jointfem.laws.tensors import rotated
from jointfem.recovery.midline import Columns
from jointfem.recovery.nodal import NodalResults
from jointfem.recovery.points import BondSegment

LESSER_PEAK = 0.1
"""An error is a share of its own peak, or of this share of the greater one if that is more."""
_ROUNDING = 1e-10  # A strain.


def _with_neighbours(at_vertices: Floats) -> Floats:
    """At every node of the line, the most of the vertices' values within one element of it."""
    padded = np.pad(at_vertices, [(0, 0), (1, 1)], mode="edge")
    widened = np.empty((len(at_vertices), 2 * at_vertices.shape[1] - 1))
    widened[:, ::2] = np.maximum.reduce([padded[:, :-2], at_vertices, padded[:, 2:]])
    widened[:, 1::2] = np.maximum(at_vertices[:, :-1], at_vertices[:, 1:])
    return widened


def peak_scatter(nodal: NodalResults, columns: Mapping[BondSegment, Columns]) -> float:
    """How far the worse peak would rise, were every stress on the reported mid-line raised by its scatter."""
    model = nodal.model
    stress = model.by_cell(response.stress for response in nodal.state.responses.values())
    peaks, raised, largest = np.full(2, -np.inf), np.full(2, -np.inf), 0.0
    for (segment, own), fit in zip(columns.items(), nodal.points.fits, strict=True):
        if segment.bond == 0:
            in_axes = rotated(stress, np.array(-segment.angle)) if segment.angle else stress
            values = np.array([np.abs(own["shear"]), own["peel"]])
            peaks = np.maximum(peaks, values.max(axis=1))
            raised = np.maximum(raised, (values + _with_neighbours(fit.scatter(in_axes[[XY, YY]]))).max(axis=1))
            least = _ROUNDING * model.laws[segment.region].stiffness[YY, YY]
            largest = max(largest, least, np.abs(values).max(), np.abs(own.get("in_plane_shear", 0.0)).max())
    return float(((raised - peaks) / np.maximum(np.abs(peaks), LESSER_PEAK * largest)).max())
