"""A crack at many lengths: what it releases, the load that it tolerates, and its growth in fatigue."""
