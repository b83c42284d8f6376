"""Stress and strain as arrays of shape (6, points), in the order xx yy zz xy yz xz, with engineering shear strains."""

import numpy as np

from jointfem.arrays import Floats

XX, YY, ZZ, XY, YZ, XZ = range(6)
_AS_MATRIX = [[XX, XY, XZ], [XY, YY, YZ], [XZ, YZ, ZZ]]


def von_mises(stress: Floats) -> Floats:
    """sqrt(3/2 s_ij s_ij), with s the deviatoric stress."""
    deviator = stress[:3] - stress[:3].mean(axis=0)
    return np.sqrt(1.5 * (deviator**2).sum(axis=0) + 3 * (stress[3:] ** 2).sum(axis=0))


def largest_principal(stress: Floats) -> Floats:
    return np.linalg.eigvalsh(stress[_AS_MATRIX].transpose(2, 0, 1))[:, -1]


def equivalent_strain(strain: Floats) -> Floats:
    """sqrt(2/3 e_ij e_ij), with e the deviatoric strain: the axial strain of a tension test that keeps its volume."""
    deviator = strain[:3] - strain[:3].mean(axis=0)
    return np.sqrt(2 / 3 * (deviator**2).sum(axis=0) + (strain[3:] ** 2).sum(axis=0) / 3)


def equivalent_shear_strain(strain: Floats) -> Floats:
    """sqrt(2 e_ij e_ij): the engineering strain of the pure shear that has the same equivalent strain."""
    return 3**0.5 * equivalent_strain(strain)


def rotated(tensor: Floats, angle: Floats) -> Floats:
    """A stress, or a strain with tensor shears, turned anticlockwise about z by `angle` (Mohr's circle)."""
    xx, yy, zz, xy, yz, xz = tensor
    c, s = np.cos(angle), np.sin(angle)
    centre = (xx + yy) / 2
    half_difference = (xx - yy) / 2
    direct = half_difference * (c * c - s * s) - 2 * c * s * xy
    shear = 2 * c * s * half_difference + xy * (c * c - s * s)
    return np.array([centre + direct, centre - direct, zz, shear, s * xz + c * yz, c * xz - s * yz])


def tensor_of(points: int, components: dict[int, Floats]) -> Floats:
    """With these components, and zero for the rest."""
    tensor = np.zeros((6, points))
    tensor[list(components)] = list(components.values())
    return tensor
