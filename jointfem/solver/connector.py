"""A spring between two cross-sections, such as a row of bolts. Each section moves by its mean, as a bar's does."""

from typing import NamedTuple

import numpy as np

from jointfem.arrays import Floats, Ints
from jointfem.laws.fastener import Shank
from jointfem.solver.interface import ACROSS, ALONG, SLOPE, STRETCH, WIDTHWISE, Joining, JoiningElements, edge_shapes

_GAUSS_POINTS = (1 + np.array([-1.0, 1.0]) / np.sqrt(3)) / 2
X, Y = 0, 1


class CrossSection(NamedTuple):
    """The straight line that best fits a field over a vertical section, by weights on the field at its `nodes`.

    They give its `mean`, which is its value at the `centroid`, and its `gradient` along y.
    """

    nodes: Ints
    mean: Floats
    gradient: Floats
    centroid: float


def cross_section(points: Floats, edges: Ints, moduli: Floats) -> CrossSection:
    """Each of the `edges` counts by its modulus, so that a force spreads over them as a uniform strain would."""
    shapes = edge_shapes(_GAUSS_POINTS, edges.shape[1])[0]
    y = points[edges, Y] @ shapes
    weights = np.broadcast_to((moduli * np.ptp(points[edges, Y], axis=1))[:, None], y.shape)
    centroid = float(np.average(y, weights=weights))
    lever = y - centroid
    nodes, at = np.unique(edges.ravel(), return_inverse=True)
    mean = np.bincount(at, (weights @ shapes.T).ravel()) / weights.sum()
    gradient = np.bincount(at, ((weights * lever) @ shapes.T).ravel()) / (weights * lever**2).sum()
    return CrossSection(nodes, mean, gradient, centroid)


class ConnectorElement(JoiningElements):
    """One element, with the measures of an interface. `side` is 1 if the `second` section lies above the `first`.

    It turns as the sections do, by the `turning` share of each. A first section that `is_mirrored` is half of one,
    whose middle stays on the plane of symmetry.
    """

    def __init__(
        self,
        first: CrossSection,
        second: CrossSection,
        side: int,
        turning: tuple[float, float],
        is_mirrored: bool,
        components: int,
    ) -> None:
        self.nodes, self.weights = np.append(first.nodes, second.nodes)[:, None], np.ones(1)
        jump = np.append(-first.mean, second.mean)
        gradient = np.append(turning[0] * first.gradient, turning[1] * second.gradient)
        B = np.zeros((components + 2, components, len(self.nodes)))
        B[ALONG, X] = B[WIDTHWISE:, 2:] = jump
        B[ACROSS, Y] = side * np.append(-first.mean * (not is_mirrored), second.mean)
        B[STRETCH, Y], B[SLOPE, X] = gradient, -side * gradient  # A section that turns by phi has du/dy = -sin(phi).
        self.B = B[..., None, None]


class Connector(Joining):
    law: Shank
