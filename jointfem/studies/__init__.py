"""Work that takes many solves or many specimens."""
