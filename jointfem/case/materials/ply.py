"""The constants of a ply of tape or fabric."""

from jointfem.case.fracture import Fracture
from jointfem.case.materials.constants import Constants, Exponent
from jointfem.case.signature import AlsoFrom, optional
from jointfem.case.table import (
    Expansion,
    Number,
    Positive,
    Problem,
    Stress,
    Table,
)

STRENGTHS = ("Xt", "Xc", "Yt", "Yc", "S", "Zt", "Zc", "S13", "S23")
_WEFT_STIFFENING = 1.5  # E2 / E3 is about 1 in a tape, 2 in a glass fabric and 6 in a carbon one.


class Curve(Table):
    """One Ramberg-Osgood curve of a ply.

    Attributes:
        sigma0, n: Its reference stress and its exponent.
        limit: The stress above which it goes on along its tangent.
    """

    sigma0: Stress
    n: Exponent
    limit: Stress | None = None


class PlyCurves(Table):
    """The seven curves of AFFDL-TR-72-97 figure 6, named stress then strain. One left out is linear.

    Attributes:
        sigma1_eps1, sigma1_eps2: The strains along and across the fibres, under a stress along them.
        sigma2_eps1, sigma2_eps2, sigma2_eps3: The three strains under a stress across the fibres.
        tau12_gamma12, tau23_gamma23: Shear in the ply's plane, and across the fibres through the thickness.
    """

    sigma1_eps1: Curve | None = None
    sigma1_eps2: Curve | None = None
    sigma2_eps1: Curve | None = None
    sigma2_eps2: Curve | None = None
    sigma2_eps3: Curve | None = None
    tau12_gamma12: Curve | None = None
    tau23_gamma23: Curve | None = None


class PlyAllowables(Table):
    """Limits of strain, limits on the bond's stresses, and the strengths of a datasheet. All are magnitudes.

    Attributes:
        Xt, Xc: The strengths along the fibres or the warp, in tension and compression.
        Yt, Yc: Those across the fibres, or along the weft.
        Zt, Zc: Those through the thickness.
        S: The shear strength in the ply's plane.
        S13, S23: The shear strengths through the thickness.
        fibre_strain, transverse_strain, shear_strain: Limits of the strains in the ply's plane, of either sign.
        interlaminar_tension, interlaminar_shear: Limits of the bond's peel and shear, for the ply that touches it.
        ultimate_stress: Ftu of the laminate without a hole, at bolts; by default from `Xt` and `Xc`, or
            `fibre_strain`, by lamination theory.
        ultimate_shear, bearing_strength: Fsu and Fbr of the laminate, at bolts.
    """

    fibre_strain: Positive | None = None
    transverse_strain: Positive | None = None
    shear_strain: Positive | None = None
    interlaminar_tension: Stress | None = None
    interlaminar_shear: Stress | None = None
    Xt: Stress | None = None
    Xc: Stress | None = None
    Yt: Stress | None = None
    Yc: Stress | None = None
    S: Stress | None = None
    Zt: Stress | None = None
    Zc: Stress | None = None
    S13: Stress | None = None
    S23: Stress | None = None
    ultimate_stress: Stress | None = None
    ultimate_shear: Stress | None = None
    bearing_strength: Stress | None = None


class Ply(Constants):
    """A ply of tape or fabric. Direction 1 is the fibre or the warp, and 3 is through the thickness.

    Attributes:
        E1, E2: Young's moduli along and across the fibres.
        nu12, nu23: Poisson's ratios; nu_ij is the contraction along j under a stress along i.
        G12, G23: Shear moduli.
        alpha1, alpha2: Thermal expansion along and across the fibres.
        E3, nu13, G13, alpha3: For a fabric. By default they equal E2, nu12, G12 and alpha2, as in a tape.
        curves: Ramberg-Osgood curves, each {sigma0, n} with an optional stress `limit`: any of `sigma1_eps1`,
            `sigma1_eps2`, `sigma2_eps1`, `sigma2_eps2`, `sigma2_eps3`, `tau12_gamma12` and `tau23_gamma23`.
        allowables: Any of the strengths `Xt`, `Xc`, `Yt`, `Yc`, `S`, `Zt`, `Zc`, `S13` and `S23`; the limits
            `fibre_strain`, `transverse_strain` and `shear_strain`; `interlaminar_tension` and `interlaminar_shear`.
            At bolts, the laminate's `bearing_strength`, its `ultimate_shear` and its unnotched `ultimate_stress`.
        fracture: The cohesive law of delamination, with the keys of an `Isotropic`'s.
        relief, density, environments, assumed, calibrated, source: As in an `Isotropic`.

    Example:
        >>> carbon = jf.Ply(E1=140e3, E2=10e3, nu12=0.3, nu23=0.45, G12=5e3, G23=3.4e3)
    """

    E1: Stress
    E2: Stress
    nu12: Number
    nu23: Number
    G12: Stress
    G23: Stress
    E3: Stress | None = None
    nu13: Number | None = None
    G13: Stress | None = None
    alpha1: Expansion | None = None
    alpha2: Expansion | None = None
    alpha3: Expansion | None = None
    curves: AlsoFrom[PlyCurves, dict] = optional(factory=PlyCurves)
    allowables: AlsoFrom[PlyAllowables, dict] = optional(factory=PlyAllowables)
    fracture: AlsoFrom[Fracture | None, dict] = optional()

    def _check(self) -> None:
        """The compliance must be positive definite. With r_ij = nu_ij sqrt(Ej / Ei), that is each |r_ij| < 1 and

        1 - r12^2 - r13^2 - r23^2 - 2 r12 r13 r23 > 0
        """
        scales = {"nu12": self.E2 / self.E1, "nu13": self._E3 / self.E1, "nu23": self._E3 / self.E2}
        ratios = {"nu12": self.nu12, "nu13": self._nu13, "nu23": self.nu23}
        r12, r13, r23 = (ratios[key] * scales[key] ** 0.5 for key in ratios)
        fault = "the constants are not positive definite"
        if abs(r23) < 1 and not self._given("E3", "nu13"):
            bound = ((1 - self.nu23) * self.E1 / (2 * self.E2)) ** 0.5
            if abs(self.nu12) >= bound:
                raise Problem("nu12", self.nu12, f"{fault}; with this E1, E2 and nu23, |nu12| < {bound:.4g}")
        for key, r in (("nu23", r23), ("nu12", r12), ("nu13", r13)):
            if abs(r) >= 1:
                bound = f"sqrt(E{key[2]} / E{key[3]}) = {scales[key] ** -0.5:.4g}"
                raise Problem(key, ratios[key], f"{fault}; |{key}| must be less than {bound}")
        if 1 - r12**2 - r13**2 - r23**2 - 2 * r12 * r13 * r23 <= 0:
            reason = f"with these moduli, nu12 = {self.nu12:g}, nu13 = {self._nu13:g} and nu23 are too large together"
            raise Problem("nu23", self.nu23, f"{fault}; {reason}")

    @property
    def _E3(self) -> float:
        return self.E3 or self.E2

    @property
    def _nu13(self) -> float:
        return self.nu12 if self.nu13 is None else self.nu13

    @property
    def _G13(self) -> float:
        return self.G13 or self.G12

    @property
    def _alpha3(self) -> float | None:
        return self.alpha2 if self.alpha3 is None else self.alpha3

    @property
    def _has_weft(self) -> bool:
        """Whether E3 shows that direction 2 holds fibres, so that what is known of it says nothing of direction 3."""
        return self.E2 > _WEFT_STIFFENING * self._E3

    @property
    def _is_fabric(self) -> bool:
        """Also without E3: E2 is near E1, and far too high for the shear moduli of a solid without fibres that way."""
        isotropic_shear_modulus = self.E2 / 2.6
        soft_in_shear = min(self.G12, self.G23) < isotropic_shear_modulus / 2
        return self._has_weft or (self.E2 > 0.4 * self.E1 and soft_in_shear)
