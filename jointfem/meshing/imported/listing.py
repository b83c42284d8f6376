"""What a mesh file lists, in the file's own node numbers and before any check."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from jointfem.arrays import Floats, Ints


class BadMesh(ValueError):
    """The rest of a sentence that starts with the file's name."""


def not_triangles(kind: str) -> BadMesh:
    return BadMesh(f"has {kind}; only plane triangles of 3 or 6 nodes can be solved, so mesh it again with those")


@dataclass
class Members:
    """A group. `triangles` count through the listing's; `lines` have 3 nodes each, repeating one if they must.

    `points` stand alone, while a set of `nodes` also stands for the edges between them.
    """

    triangles: list[Ints] = field(default_factory=list)
    lines: list[Ints] = field(default_factory=list)
    points: list[Ints] = field(default_factory=list)
    nodes: list[Ints] = field(default_factory=list)


@dataclass
class Listing:
    """`numbers` are those of the rows of `points`. `notes` are warnings about what was not read."""

    numbers: Ints
    points: Floats
    triangles: list[Ints] = field(default_factory=list)
    groups: dict[str, Members] = field(default_factory=lambda: defaultdict(Members))
    notes: list[str] = field(default_factory=list)
    count: int = 0

    def add(self, dimension: int, nodes: Ints, groups: Iterable[str]) -> Ints:
        """Add elements of one kind, a row each, to the mesh and to `groups`. Returns the places of new triangles."""
        places = np.arange(self.count, self.count + len(nodes) * (dimension == 2))
        if len(places):
            self.triangles.append(nodes)
            self.count += len(places)
        for name in groups if len(nodes) else ():
            if dimension == 2:
                self.groups[name].triangles.append(places)
            elif dimension == 1:
                self.groups[name].lines.append(nodes[:, [0, 1, -1]])
            else:
                self.groups[name].points.append(nodes.ravel())
        return places


def joined(parts: list[Ints]) -> Ints:
    return np.concatenate(parts) if parts else np.empty(0, dtype=np.int64)


def places_of(wanted: Ints, numbers: Ints, what: str) -> Ints:
    """Where each of `wanted` is among `numbers`, which are distinct."""
    order = np.argsort(numbers)
    places = order[np.searchsorted(numbers, wanted, sorter=order).clip(max=len(numbers) - 1)]
    if (missing := numbers[places] != wanted).any():
        raise BadMesh(f"uses {what} {wanted[missing][0]}, which it does not define")
    return places
