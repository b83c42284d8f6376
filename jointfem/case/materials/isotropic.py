"""The constants of a metal or an adhesive."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from jointfem.case.fracture import Fracture
from jointfem.case.materials.constants import Constants, Exponent
from jointfem.case.materials.measured_curve import MeasuredCurve
from jointfem.case.signature import AlsoFrom, optional
from jointfem.case.table import (
    Expansion,
    Number,
    Positive,
    Problem,
    Stress,
    Table,
)

REFERENCE_STRESSES = ("sigma0", "tau0", "offset_yield")  # Of a Ramberg-Osgood curve.
PLATEAUS = ("sigma_p", "tau_p")
COMPRESSION_RATIOS = (0.5, 5.0)


def _in_tension(curve: Any) -> Any:
    return {"test": "tension", **curve} if isinstance(curve, Mapping) else curve


class IsotropicAllowables(Table):
    """The limits of an adhesive, a metal or a bolt. Each turns on a failure criterion.

    Attributes:
        shear_strain: Of an adhesive: the engineering shear strain at failure.
        principal_stress, peel_stress: Of an adhesive, on the bond's mid-line.
        strain_energy: Of an adhesive, per volume.
        shear_strength: Of an adhesive: the mean shear stress that a whole bond can carry.
        ultimate_stress: Ftu, of an adherend without a hole, or of a bolt on its shank's area.
        ultimate_shear: Fsu, of a bolted plate, or of a bolt on its shank's area.
        bearing_strength: Fbr, of a bolted plate.
    """

    shear_strain: Positive | None = None
    principal_stress: Stress | None = None
    peel_stress: Stress | None = None
    strain_energy: Stress | None = None
    shear_strength: Stress | None = None
    ultimate_stress: Stress | None = None
    ultimate_shear: Stress | None = None
    bearing_strength: Stress | None = None


class Isotropic(Constants):
    """A metal or an adhesive. It is linear, or yields along a curve in tension or in shear, or along both.

    Attributes:
        nu: Poisson's ratio.
        E, G: Young's modulus or the shear modulus. With a measured `curve` both may be left out.
        alpha: Thermal expansion.
        n: Exponent of a Ramberg-Osgood curve, strain = s/M + (3/7)(s0/M)(s/s0)^n, with M = E or G.
        sigma0, tau0: Its s0, in tension or in shear.
        offset_yield: In place of s0: the tensile stress sy at 0.2% plastic strain, with
            strain = s/E + 0.002 (s/sy)^n.
        sigma_p, tau_p: The plateau of an elastic-perfectly-plastic curve, in tension or in shear.
        curve: A measured curve: {test, strain, stress} or {test, file}, where `test` is "tension" or "shear".
        tension_curve: A measured curve in tension, beside a curve in shear.
        compression_ratio: The yield stress in compression over that in tension. By default it is 1, which is von
            Mises; with a curve in tension and one in shear, it is found from them.
        allowables: For an adhesive, any of `shear_strain`, `principal_stress`, `peel_stress`, `strain_energy` and
            `shear_strength`. For an adherend, `ultimate_stress`, and at bolts `bearing_strength` and `ultimate_shear`.
            For a bolt, `ultimate_shear` and `ultimate_stress`.
        fracture: A cohesive law: `peel_strength`, `shear_strength`, `GIc` and `GIIc`, and optionally `shape`,
            `plateau`, `mix`, `exponent`, the bond `thickness` that it holds for, and a `paris` law of fatigue.
        relief: {C1, C2}: the share of a hole's elastic stress concentration that counts, open and loaded.
        density: For the least weight of a bolted joint: in kg/m³, or in lb/in³ with inches.
        environments: Other sets of constants, by a name such as "hot wet". Each has the keys that differ, and
            optionally its `temperature`.
        assumed, calibrated: The keys of constants that are guesses, and of those fitted to tests of joints.
        source: Where your own constants come from, for report.html.

    Example:
        >>> jf.Isotropic(G=800, nu=0.375, tau0=25, n=8, allowables={"shear_strain": 0.3}).young_modulus
        2200.0
    """

    nu: Annotated[Number, Field(gt=-1, lt=0.5)]
    E: Stress | None = None
    G: Stress | None = None
    alpha: Expansion | None = None
    n: Exponent | None = None
    sigma0: Stress | None = None
    tau0: Stress | None = None
    offset_yield: Stress | None = None
    sigma_p: Stress | None = None
    tau_p: Stress | None = None
    curve: AlsoFrom[MeasuredCurve | None, dict] = optional()
    tension_curve: AlsoFrom[Annotated[MeasuredCurve | None, BeforeValidator(_in_tension)], dict] = optional()
    compression_ratio: Annotated[Number, Field(ge=COMPRESSION_RATIOS[0], le=COMPRESSION_RATIOS[1])] | None = None
    allowables: AlsoFrom[IsotropicAllowables, dict] = optional(factory=IsotropicAllowables)
    fracture: AlsoFrom[Fracture | None, dict] = optional()

    def _check(self) -> None:
        self._at_most_one("E", "G")
        self._at_most_one(*self._tension_keys)
        self._at_most_one(*self._shear_keys)
        self._check_second_test()
        if not self._given("E", "G", "curve"):
            raise Problem("E", None, "is missing; give E or G")
        reference = self._given(*REFERENCE_STRESSES)
        if reference and self.n is None:
            raise Problem("n", None, f"is missing; a curve needs the exponent n as well as {reference[0]}")
        if self.n is not None and not reference:
            raise Problem("n", self.n, "is half a curve; add sigma0 (tension), tau0 (shear) or offset_yield")

    def _check_second_test(self) -> None:
        if self.tension_curve and self.tension_curve.test != "tension":
            raise Problem("tension_curve.test", self.tension_curve.test, "must be tension; give this one as `curve`")
        if self.tension_curve and not self._shear_keys:
            raise Problem("tension_curve", None, "goes beside a curve in shear; give the only curve as `curve`")
        if self._has_both_tests and self._tension_keys == ["curve"]:
            raise Problem("curve", None, f"is in tension; beside {self._shear_keys[0]}, give it as tension_curve")
        if self._has_both_tests and self.compression_ratio is not None:
            reason = f"follows from {self._tension_keys[0]} and {self._shear_keys[0]}; leave out one of the three"
            raise Problem("compression_ratio", self.compression_ratio, reason)
        if self.compression_ratio not in (None, 1) and not (self._tension_keys or self._shear_keys):
            raise Problem(
                "compression_ratio", self.compression_ratio, "needs a curve, as a linear material never yields"
            )

    def _measured_in(self, test: str) -> list[str]:
        return ["curve"] if self.curve and self.curve.test == test else []

    @property
    def _tension_keys(self) -> list[str]:
        return self._given("sigma0", "offset_yield", "sigma_p", "tension_curve") + self._measured_in("tension")

    @property
    def _shear_keys(self) -> list[str]:
        return self._given("tau0", "tau_p") + self._measured_in("shear")

    @property
    def _has_both_tests(self) -> bool:
        return bool(self._tension_keys and self._shear_keys)

    @property
    def shear_modulus(self) -> float:
        """G as given, or E / (2 (1 + nu)), or else from the slope to the first point of the measured curve."""
        if self.G is not None:
            return self.G
        if self.E is not None:
            return self.E / (2 * (1 + self.nu))
        assert self.curve is not None
        slope = self.curve.stress[0] / self.curve.strain[0]
        return slope if self.curve.test == "shear" else slope / (2 * (1 + self.nu))

    @property
    def young_modulus(self) -> float:
        """E = 2 (1 + nu) G."""
        return 2 * (1 + self.nu) * self.shear_modulus

    @property
    def _bulk_modulus(self) -> float:
        return self.young_modulus / (3 * (1 - 2 * self.nu))
