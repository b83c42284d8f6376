"""Closed-form and one-dimensional theories. They use no mesh and no solver."""
