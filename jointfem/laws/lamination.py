"""Classical lamination theory, for a stack cut to any band of its thickness. Equations are AFFDL-TR-72-97's.

In-plane vectors are (x, z, xz): along the load, across the width, and engineering shear.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from jointfem.arrays import Floats
from jointfem.case import Lamina, Material, Ply, Stack
from jointfem.laws.ply import ply_compliance, to_ply_axes
from jointfem.laws.tensors import XX, XZ, ZZ

_IN_PLY, _IN_JOINT = [0, 1, 3], [XX, ZZ, XZ]  # The in-plane components of a solid's six; a ply's are 11, 22, 12.


def to_fibre_axes(angle: float) -> Floats:
    """The matrix that turns a strain into the ply's axes; its transpose turns a ply stress back (equation 57)."""
    return to_ply_axes(angle)[np.ix_(_IN_PLY, _IN_JOINT)]


def plane_compliance(material: Material) -> Floats:
    """Plane-stress compliance in the material's own axes (equations 16 and 39)."""
    if isinstance(material, Ply):
        return ply_compliance(material)[np.ix_(_IN_PLY, _IN_PLY)]
    E, nu, G = material.young_modulus, material.nu, material.shear_modulus
    return np.array([[1 / E, -nu / E, 0], [-nu / E, 1 / E, 0], [0, 0, 1 / G]])


def ply_stiffness(lamina: Lamina) -> Floats:
    """The reduced stiffness Q-bar in the joint's axes (equations 52 and 57); its first entry is equation 61."""
    turn = to_fibre_axes(lamina.angle)
    return turn.T @ np.linalg.inv(plane_compliance(lamina.material)) @ turn


def ply_expansion(lamina: Lamina) -> Floats:
    """Free thermal strain per degree in the joint's axes; a coefficient left out is zero."""
    material = lamina.material
    along, across = (material.alpha1, material.alpha2) if isinstance(material, Ply) else (material.alpha,) * 2
    return to_fibre_axes(-lamina.angle) @ np.array([along or 0.0, across or 0.0, 0.0])


class Section:
    """The band from `bottom` to `top` of a stack, at each of a row of stations. Heights are from its lower face.

    A = sum(Q t), B = sum(Q t y) and D = sum(Q t (y^2 + t^2/12)), with y from the neutral axis (equation 60).
    In plane strain the axial stiffness is A11, or E t/(1 - nu^2); with `free_width` it is 1/a11, or E t.
    """

    def __init__(self, stack: Stack, bottom: Floats, top: Floats, free_width: bool) -> None:
        self.stack, self.bottom, self.top = stack, bottom, top
        bands, band_of = np.unique(bottom + 1j * top, return_inverse=True)  # Each distinct band is worked out once.
        faces = np.clip([0.0, *(lamina.top for lamina in stack)], bands.real[:, None], bands.imag[:, None])
        t, height = np.diff(faces), (faces[:, 1:] + faces[:, :-1]) / 2
        Q = np.array([ply_stiffness(lamina) for lamina in stack])
        A = np.tensordot(t, Q, 1)
        neutral = (t * height) @ Q[:, 0, 0] / A[:, 0, 0]
        y = height - neutral[:, None]
        B = np.tensordot(t * y, Q, 1)
        D = np.tensordot(t * (y**2 + t**2 / 12), Q, 1)
        a = np.linalg.inv(A)
        compliance = a if free_width else np.diag([1.0, 0.0, 1.0]) / np.einsum("nii->ni", A)[:, None]
        Q_alpha = np.einsum("kij,kj->ki", Q, np.array([ply_expansion(lamina) for lamina in stack]))
        thermal_strain = np.einsum("nij,nj->ni", compliance, t @ Q_alpha)
        thermal_moment = (t * y) @ Q_alpha[:, 0] - np.einsum("nj,nj->n", B[:, 0], thermal_strain)
        self.compliance = compliance[band_of]  # Membrane strain from force, 3 by 3.
        self.stiffness = 1 / self.compliance[:, 0, 0]
        self.strain_direction = self.compliance[:, :, 0] * self.stiffness[:, None]  # Under an axial force: (1, z, xz).
        self.thermal_strain = thermal_strain[band_of]  # The membrane strain of one degree.
        self.expansion = self.thermal_strain[:, 0]
        self.thermal_moment = thermal_moment[band_of]  # The moment that would bend it as one degree does.
        self.neutral = neutral[band_of]  # The height of the neutral axis.
        self.bending = D[band_of, 0, 0]  # About it: E t^3/(12 (1 - nu^2)).
        self.beam_bending = 1 / np.linalg.inv(D - B @ a @ B)[band_of, 0, 0]  # That of a narrow strip: E t^3/12.

    def strained(
        self, x: Floats, temperature: float, force: Floats | float, flow: Floats | float = 0.0, moment: float = 0.0
    ) -> "Strained":
        """The elastic state under an axial force, an in-plane shear flow and a moment that stretches the top."""
        loads = np.stack(np.broadcast_arrays(force, np.zeros_like(x), flow), axis=-1)
        membrane = np.einsum("nij,nj->ni", self.compliance, loads) + temperature * self.thermal_strain
        return Strained(self, x, membrane, moment / self.bending)


@dataclass(frozen=True, eq=False)
class Strained:
    """A section's strain at stations `x`: `membrane` on the neutral axis, and the gradient of axial strain upwards.

    `stress` gives a lamina's axial stress from its axial strain, for a theory in which adherends yield.
    """

    section: Section
    x: Floats
    membrane: Floats
    curvature: Floats
    stress: Callable[[Lamina, Floats], Floats] | None = None

    def faces(self, lamina: Lamina) -> Iterator[tuple[Floats, Floats]]:
        """The stations that hold some of a lamina, with the strain (equation 32) on its lower face, then its upper."""
        section = self.section
        low, high = np.maximum(section.bottom, lamina.bottom), np.minimum(section.top, lamina.top)
        held = high - low > 1e-6 * np.minimum(lamina.thickness, section.top - section.bottom)
        if held.any():
            for height in (low, high):
                bending = self.curvature * (height - section.neutral)
                yield self.x[held], (self.membrane + np.outer(bending, [1, 0, 0]))[held]


def whole_section(stack: Stack, free_width: bool) -> Section:
    """The uncut stack, as one station."""
    return Section(stack, np.zeros(1), np.array([stack[-1].top]), free_width)


def transverse_modulus(material: Material) -> float:
    """Young's modulus through the thickness."""
    return material._E3 if isinstance(material, Ply) else material.young_modulus
