"""Zienkiewicz and Zhu's patch recovery along a line of nodes. It removes the zigzag that would inflate the peaks.

Each vertex gets the polynomial, of the elements' own order, that best fits the integration points around it.
"""

import math

import numpy as np

from jointfem.arrays import Floats, Ints
from jointfem.solver.elements import SHAPES


class PatchFit:
    """For the points `line`, in order at `angle` to x. Values are (component, integration point, cell)."""

    def __init__(self, coordinates: Floats, cells: Ints, line: Ints, angle: float) -> None:
        order = cells.shape[1] // 3
        vertices = line[::order]
        self._patches, filled = _cells_around(vertices, cells)

        x, y = coordinates.T
        sheared = np.array([x, y - math.tan(angle) * x])
        sampled = np.einsum("gn,avkn->avgk", SHAPES[cells.shape[1]].values, sheared[:, cells[self._patches]])
        offsets = (sampled - sheared[:, vertices, None, None]) * filled[:, None]
        sizes = np.abs(offsets).max(axis=(2, 3))
        terms = _monomials(offsets / sizes[..., None, None], order) * filled[:, None, :, None]
        terms = terms.reshape(len(vertices), -1, terms.shape[-1])
        least_squares = np.linalg.pinv(terms, rcond=1e-6)
        counted = terms[..., :1]
        misfit = counted * np.eye(terms.shape[1]) - terms @ least_squares
        self._rms_misfit = misfit / np.sqrt(counted.sum(axis=1, keepdims=True))

        # A side's middle takes the mean of both ends' fits. An end that cells do not surround takes the next fit.
        end_patches = (cells[self._patches[end, filled[end] > 0], :3] for end in (0, -1))
        first, last = (int(len(vertices) > 2 and len(np.unique(patch)) > len(patch) + 1) for patch in end_patches)
        place = np.arange(len(line)) / order
        sources = np.clip([np.floor(place), np.ceil(place)], first, len(vertices) - 1 - last).astype(int).T
        at_line = _monomials((sheared[:, line, None] - sheared[:, vertices[sources]]) / sizes[:, sources], order)
        weights = np.einsum("snt,sntp->snp", at_line, least_squares[sources]) / 2
        weights = weights.reshape(len(line), 2, -1, self._patches.shape[1]).transpose(2, 0, 1, 3)
        self._weights = weights.reshape(len(weights), len(line), -1)
        self._cells = self._patches[sources].reshape(len(line), -1)

    def values(self, values: Floats) -> Floats:
        """(component, point of the line)"""
        return np.einsum("cgsk,gsk->cs", values[..., self._cells], self._weights)

    def scatter(self, values: Floats) -> Floats:
        """The root-mean-square distance of each patch's values from its fit: (component, vertex of the line)."""
        by_patch = values[..., self._patches].transpose(0, 2, 1, 3).reshape(len(values), len(self._patches), -1)
        return np.linalg.norm(np.einsum("vpq,cvq->cvp", self._rms_misfit, by_patch), axis=2)


def _cells_around(vertices: Ints, cells: Ints) -> tuple[Ints, Ints]:
    """A row of cells for each vertex, padded to one length, and 1 where a cell is no padding."""
    number = np.full(cells.max() + 1, -1)
    number[vertices] = np.arange(len(vertices))
    cell, corner = np.nonzero(number[cells[:, :3]] >= 0)
    vertex = number[cells[cell, corner]]
    cell, vertex = cell[np.argsort(vertex, kind="stable")], np.sort(vertex)
    rank = np.arange(len(vertex)) - np.searchsorted(vertex, vertex)
    patches, filled = np.zeros((2, len(vertices), rank.max() + 1), dtype=np.int64)
    patches[vertex, rank] = cell
    filled[vertex, rank] = 1
    return patches, filled


def _monomials(offsets: Floats, order: int) -> Floats:
    a, b = offsets
    return np.stack([np.ones_like(a), a, b, a * a, a * b, b * b][: 3 * order], axis=-1)
