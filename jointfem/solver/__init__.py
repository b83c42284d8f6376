"""Equilibrium of a mesh under load. Knows no joint type."""
