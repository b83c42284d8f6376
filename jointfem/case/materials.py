"""Material constants: isotropic materials and orthotropic plies."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Annotated, Any, Literal

from pydantic import Discriminator, Field, Tag, model_validator

from jointfem.case.fracture import Fracture
from jointfem.case.signature import AlsoFrom, optional
from jointfem.case.table import (
    FOLDER,
    UNITS,
    Area,
    Expansion,
    Keyword,
    Length,
    Number,
    Positive,
    Problem,
    Stress,
    Table,
)
from jointfem.parsing.quantities import unit_factor
from jointfem.parsing.text import bare

MAX_CURVE_POINTS = 100_000
REFERENCE_STRESSES = ("sigma0", "tau0", "offset_yield")  # Of a Ramberg-Osgood curve.
PLATEAUS = ("sigma_p", "tau_p")
_WEFT_STIFFENING = 1.5  # E2 / E3 is about 1 in a tape, 2 in a glass fabric and 6 in a carbon one.
Exponent = Annotated[Number, Field(gt=1, le=1000)]


def _starts_at_zero(values: object) -> bool:
    return isinstance(values, list | tuple) and len(values) > 0 and values[0] == 0


class CurveFile(Table):
    """Where a measured curve is, and what its header leaves unsaid."""

    file: str
    test: Any = None
    strain_column: str | None = None
    stress_column: str | None = None
    strain_unit: str | None = None
    stress_unit: str | None = None
    area: Area | None = None
    gauge_length: Length | None = None

    def points(self) -> dict[str, Any]:
        from jointfem.lab.curves.columns import ColumnOptions
        from jointfem.lab.curves.record import read_lab_table

        path = FOLDER.get() / self.file.replace("\\", "/")
        options = ColumnOptions(**self.model_dump(exclude={"file", "test"}), system=UNITS.get())
        try:
            table = read_lab_table(path, bare(str(self.test)), options)
            factor = unit_factor(table.stress_unit, "stress", UNITS.get()) if table.stress_unit else 1.0
        except ValueError as error:
            raise Problem("file", self.file, str(error)) from None
        points = {"strain": table.curve.strain.tolist(), "stress": (factor * table.curve.stress).tolist()}
        # Without its folder, so that a saved case is the same wherever it was read.
        points["warnings"] = [warning.replace(str(path), path.name, 1) for warning in table.warnings] or None
        return points if self.test is None else points | {"test": self.test}


class MeasuredCurve(Table):
    """Points of a rising stress-strain curve, without the origin. Shear strain is the engineering one.

    A `file` in place of the lists is read at once. Only its points are kept, and any `warnings` about its record.
    """

    test: Keyword[Literal["tension", "shear"]]
    strain: tuple[Positive, ...] = Field(min_length=2, max_length=MAX_CURVE_POINTS)
    stress: tuple[Stress, ...] = Field(min_length=2, max_length=MAX_CURVE_POINTS)
    warnings: tuple[str, ...] | None = None

    @model_validator(mode="before")
    @classmethod
    def _read(cls, data: Any) -> Any:
        if not isinstance(data, Mapping):
            return data
        lists = ("strain", "stress")
        if "file" in data:
            # These are an earlier file's when `replace` names a new one.
            stale = (*lists, "warnings")
            return CurveFile.model_validate({key: value for key, value in data.items() if key not in stale}).points()
        if all(_starts_at_zero(data.get(key)) for key in lists):
            return {**data, "strain": data["strain"][1:], "stress": data["stress"][1:]}
        return data

    def _check(self) -> None:
        if len(self.strain) != len(self.stress):
            raise Problem("stress", None, f"has {len(self.stress)} values for {len(self.strain)} strains")
        if any(b <= a for a, b in pairwise(self.strain)):
            raise Problem("strain", self.strain, "must rise from point to point")
        if any(b < a for a, b in pairwise(self.stress)):
            raise Problem("stress", self.stress, "must not fall; end the curve at its highest stress")


class IsotropicAllowables(Table):
    """Limits for the failure criteria. `ultimate_stress` serves an adherend; the rest serve an adhesive."""

    shear_strain: Positive | None = None
    principal_stress: Stress | None = None
    peel_stress: Stress | None = None
    strain_energy: Stress | None = None
    shear_strength: Stress | None = None
    ultimate_stress: Stress | None = None


class Isotropic(Table):
    """A metal or an adhesive. It is linear, or yields by von Mises along at most one curve.

    Attributes:
        nu: Poisson's ratio.
        E, G: Young's modulus or the shear modulus. With a measured `curve` both may be left out.
        alpha: Thermal expansion.
        n: Exponent of a Ramberg-Osgood curve, strain = s/M + (3/7)(s0/M)(s/s0)^n, with M = E or G.
        sigma0, tau0: Its s0, in tension or in shear.
        offset_yield: In place of s0: the tensile stress at 0.2% plastic strain.
        sigma_p, tau_p: The plateau of an elastic-perfectly-plastic curve, in tension or in shear.
        curve: A measured curve: {test, strain, stress} or {test, file}, where `test` is "tension" or "shear".
        allowables: For an adhesive, any of `shear_strain`, `principal_stress`, `peel_stress`, `strain_energy` and
            `shear_strength`. For an adherend, `ultimate_stress`.
        fracture: A cohesive law: `peel_strength`, `shear_strength`, `GIc` and `GIIc`, and optionally `shape`,
            `plateau`, `mix`, `exponent`, the bond `thickness` that it holds for, and a `paris` law of fatigue.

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
    allowables: AlsoFrom[IsotropicAllowables, dict] = optional(factory=IsotropicAllowables)
    fracture: AlsoFrom[Fracture | None, dict] = optional()

    def _check(self) -> None:
        self._at_most_one("E", "G")
        self._at_most_one(*REFERENCE_STRESSES, *PLATEAUS, "curve")
        if not self._given("E", "G", "curve"):
            raise Problem("E", None, "is missing; give E or G")
        reference = self._given(*REFERENCE_STRESSES)
        if reference and self.n is None:
            raise Problem("n", None, f"is missing; a curve needs the exponent n as well as {reference[0]}")
        if self.n is not None and not reference:
            raise Problem("n", self.n, "is half a curve; add sigma0 (tension), tau0 (shear) or offset_yield")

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


class Curve(Table):
    """One Ramberg-Osgood curve of a ply; above `limit` it goes on along its tangent."""

    sigma0: Stress
    n: Exponent
    limit: Stress | None = None


class PlyCurves(Table):
    """The seven curves of AFFDL-TR-72-97 figure 6, named stress then strain. One left out is linear."""

    sigma1_eps1: Curve | None = None
    sigma1_eps2: Curve | None = None
    sigma2_eps1: Curve | None = None
    sigma2_eps2: Curve | None = None
    sigma2_eps3: Curve | None = None
    tau12_gamma12: Curve | None = None
    tau23_gamma23: Curve | None = None


class PlyAllowables(Table):
    """Limits for the maximum-strain and interlaminar criteria."""

    fibre_strain: Positive | None = None
    transverse_strain: Positive | None = None
    shear_strain: Positive | None = None
    interlaminar_tension: Stress | None = None
    interlaminar_shear: Stress | None = None


class Ply(Table):
    """A ply of tape or fabric. Direction 1 is the fibre or the warp, and 3 is through the thickness.

    Attributes:
        E1, E2: Young's moduli along and across the fibres.
        nu12, nu23: Poisson's ratios; nu_ij is the contraction along j under a stress along i.
        G12, G23: Shear moduli.
        alpha1, alpha2: Thermal expansion along and across the fibres.
        E3, nu13, G13, alpha3: For a fabric. By default they equal E2, nu12, G12 and alpha2, as in a tape.
        curves: Ramberg-Osgood curves, each {sigma0, n} with an optional stress `limit`: any of `sigma1_eps1`,
            `sigma1_eps2`, `sigma2_eps1`, `sigma2_eps2`, `sigma2_eps3`, `tau12_gamma12` and `tau23_gamma23`.
        allowables: Any of `fibre_strain`, `transverse_strain`, `shear_strain`, `interlaminar_tension` and
            `interlaminar_shear`.
        fracture: The cohesive law of delamination, with the keys of an `Isotropic`'s.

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


def _kind(value: Any) -> str:
    """A table is taken for the kind of material with which it shares more keys."""
    if isinstance(value, Mapping):
        as_ply, as_isotropic = (len(value.keys() & model.model_fields.keys()) for model in (Ply, Isotropic))
        return "<ply>" if as_ply > as_isotropic else "<isotropic>"
    return "<ply>" if isinstance(value, Ply) else "<isotropic>"


Material = Isotropic | Ply
AnyMaterial = Annotated[Annotated[Isotropic, Tag("<isotropic>")] | Annotated[Ply, Tag("<ply>")], Discriminator(_kind)]
