"""Margins of safety for a table of load cases."""
