"""From displacements to stresses, bondlines and margins."""
