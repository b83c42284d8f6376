"""Polygons, and the outlines of joints."""

import numpy as np
import pytest
from joints import template

from jointfem.case.joints import JOINT_TYPES
from jointfem.geometry.joint import outline_of
from jointfem.geometry.polygons import above, area, below, between, box, distance_to_segments
from jointfem.geometry.sketches import SKETCHES


def test_a_line_cuts_a_polygon_in_two():
    square, line = box(0, 2, 0, 2), ((0, 0), (2, 1))
    assert (area(below(square, *line)), area(above(square, *line))) == (1, 3)
    assert area(between(square, 0, low=0.5, high=1)) == 1
    assert between(square, 1, low=2) == ()


def test_the_distance_is_to_the_nearest_segment_and_not_to_its_line():
    ends = np.array([[[0.0, 0], [2, 0]], [[0, 10], [2, 10]]])
    assert distance_to_segments(np.array([[1.0, 1], [5, 4], [1, 8]]), ends) == pytest.approx([1, 5, 2])


def test_every_joint_type_has_a_sketch():
    assert set(SKETCHES) == set(JOINT_TYPES)


@pytest.mark.parametrize("kind", ["double-lap", "double-strap"])
def test_compression_needs_both_halves(kind):
    half, whole = (outline_of(template(kind, {"load.tension": tension})) for tension in (100, -100))
    assert half.half and not whole.half
    half_area, whole_area = (sum(area(piece.polygon) for piece in outline.pieces) for outline in (half, whole))
    assert whole_area == pytest.approx(2 * half_area)


def test_a_strap_keeps_unequal_free_lengths():
    outline = outline_of(template("single-strap", {"joint.free_length": [40, 70], "joint.overlap": 20, "joint.gap": 2}))
    assert outline.span == (0, 42)
    assert outline.ends == (-40, 112)
