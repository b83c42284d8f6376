"""Stress and tangent from strain, for arrays of points."""
