"""The state of a cohesive model's seams: along the bond, as energies, and as fields."""
