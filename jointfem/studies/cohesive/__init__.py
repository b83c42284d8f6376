"""A joint or a specimen with a cohesive layer, followed over its peak load."""
