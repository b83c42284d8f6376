"""Laminate codes."""

MAX_PLIES = 1000


def parse_layup(code: str) -> tuple[float, ...]:
    """Ply angles in degrees, from the bottom up."""
    return tuple(float(angle) for angle in code.strip("[]").split("/"))
