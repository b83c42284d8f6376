"""The least joint that passes every load case."""
