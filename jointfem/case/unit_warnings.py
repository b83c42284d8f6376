"""Values that are possible but unlikely: mostly slips of units. Ranges are in mm, MPa and K."""

from collections.abc import Iterator

from jointfem.case.case import Case
from jointfem.case.document import Document
from jointfem.case.environment_warnings import environment_warnings
from jointfem.case.fracture import Fracture
from jointfem.case.heating import Heating
from jointfem.case.materials import PLATEAUS, REFERENCE_STRESSES, Isotropic, Material, MeasuredCurve, Ply
from jointfem.case.ply_warnings import fabric_warnings, layup_warnings
from jointfem.case.remarks import ChangeInDegrees
from jointfem.case.settings import Load
from jointfem.case.specimen import Specimen
from jointfem.parsing.temperatures import convert

_STIFFEST = 1.3e6  # Diamond.
_MODULI = {
    "an adherend": (600.0, _STIFFEST),  # From polyethylene up; a metal's modulus in GPa falls below it.
    "an adhesive": (0.05, 5e4),  # From a soft silicone to solder.
    "a bolt": (600.0, _STIFFEST),
    "a solid": (0.05, _STIFFEST),
}
_LENGTHS = {
    "a bond": (0.005, 15.0),
    "a joint": (0.5, 5000.0),
    "an adherend": (0.02, 200.0),
    "a ply": (0.015, 2.5),
    "a bolt": (1.0, 80.0),
}
_DENSITIES = {"kg/m³": (300.0, 23_000.0), "lb/in³": (0.01, 0.83)}
_WIDTHS = (2.0, 50_000.0)
_TOUGHNESS = (0.005, 40.0)  # N/mm; any toughness in J/m2 lies above it.
_LIKE_BOND = 1.55  # The ratio of two bonds' thicknesses within which they count as alike.
_STIFFEST_RUBBER = 200.0
_LARGEST_EXPANSION = 1e-3
_LARGEST_TEMPERATURE_CHANGE = 500.0
_CURES = (0.0, 400.0)  # °C; the hottest is a thermoplastic's.
_HOT_SERVICE = 200.0  # °C; any service temperature in kelvins reads as hotter.
_LARGEST_STRESS = 20  # Times the modulus.
_STRONGEST = 0.2  # The same, for an allowable of anything but a rubber.
_DATA_SHEET_POINTS = 3  # Linear limit, knee and ultimate. Straight lines between them show no fault of a gauge.
_TOE = 1.15  # A curve's steepest secant over its first, beyond what rounding explains.


def unit_warnings(case: Case | Specimen) -> list[str]:
    """Warnings about a case that is valid but probably not what was meant."""
    adhesives = case._adhesive_names
    adherends = [lamina.name for stack in case._stacks for lamina in stack]
    found = [*_dimensions(case), *layup_warnings(case)]
    bolts = [row.material for row in case._rows] if isinstance(case, Case) else []
    for role, names in (("an adherend", adherends), ("an adhesive", adhesives), ("a bolt", bolts)):
        for name in dict.fromkeys(names):
            found += material_warnings(case, name, role)
    found += temperature_warnings(case, adherends + adhesives, case.load)
    if isinstance(case, Case):
        found += [*_load(case), *unused_load_cases(case)]
    return list(dict.fromkeys(found))


def unused_load_cases(case: Case | Specimen) -> Iterator[str]:
    if isinstance(case, Case) and case.load_cases and case.load.model_dump() == Load().model_dump():
        yield "[load] is empty, and the load cases count only in `jointfem check` and `jointfem size`"


def _outside(key: str, value: float, unit: str, size: float, usual: tuple[float, float], what: str) -> Iterator[str]:
    """`size` is one of the case's units in the units of `usual`."""
    low, high = usual[0] / size, usual[1] / size
    if not low * 0.999 <= abs(value) <= high * 1.001:
        yield f"{key} = {value:g} {unit} is unusual for {what} ({low:.3g} to {high:.3g} {unit}); check its units"


def _dimensions(case: Case | Specimen) -> Iterator[str]:
    bond, overlap = case._bond_scale, case.joint.overlap if isinstance(case, Case) else case.joint._length
    lengths = [("adhesive.thickness", bond, "a bond")] if case.adhesive else []
    lengths.append(("the overlap", overlap, "a joint"))
    for name, thickness, layers in zip(("adherend1", "adherend2"), case._thicknesses, case._layers, strict=True):
        lengths.append((f"{name}.thickness", thickness, "an adherend"))
        for key, layer in layers:
            if layer.ply_thickness:
                lengths.append((f"{key}.ply_thickness", layer.ply_thickness, "a ply"))
    if isinstance(case, Case):
        lengths += [("fasteners.diameter", row.diameter, "a bolt") for row in case._rows]
    unit = case._unit_system.length
    for key, length, what in lengths:
        yield from _outside(key, length, unit, case._unit_system.metres * 1e3, _LENGTHS[what], what)
    if isinstance(case, Case) and case.joint.width:
        yield from _outside("joint.width", case.joint.width, unit, case._unit_system.metres * 1e3, _WIDTHS, "a joint")
    if bond > overlap:
        yield f"adhesive.thickness = {bond:g} {unit} exceeds the overlap, {overlap:g} {unit}; check their units"


def material_warnings(case: Document, name: str, role: str = "a solid") -> Iterator[str]:
    """Warnings about one material, whose Young's modulus should suit its `role`."""
    material = case._material(name)
    units = case._unit_system
    key = f"materials.{name}"
    modulus = _axial_modulus(material)
    if isinstance(material, Ply):
        label = f"{key}.E1"
    elif material.E:
        label = f"{key}.E"
    else:
        label = f"{key}: Young's modulus"
    yield from _outside(label, modulus, units.stress, units.pascals / 1e6, _MODULI[role], role)
    yield from _ply(material, key) if isinstance(material, Ply) else _isotropic(material, key)
    if isinstance(material, Isotropic) and material.curve:
        yield from _measured_curve(material, material.curve, f"{key}.curve", units.pascals / 1e6)
    if isinstance(material, Isotropic) and material.tension_curve:
        yield from _measured_curve(material, material.tension_curve, f"{key}.tension_curve", units.pascals / 1e6)
    for which, alpha in _expansions(material).items():
        if alpha and abs(alpha) / units.kelvins > _LARGEST_EXPANSION:
            yield f"{key}.{which} = {alpha:g} per {units.temperature} is too large for a solid; is it {alpha:g}e-6?"
    if material.density and case._uses("density"):
        usual = _DENSITIES[units.density]
        yield from _outside(f"{key}.density", material.density, units.density, 1.0, usual, "a solid")
    if material.fracture:
        yield from _fracture(case, material.fracture, f"{key}.fracture", modulus)
    for which, limit in material.allowables:
        if limit is None or which == "strain_energy" or not case._uses(f"allowables.{which}"):
            continue
        if not which.endswith("strain"):
            highest = _STRONGEST if modulus * units.pascals > _STIFFEST_RUBBER * 1e6 else _LARGEST_STRESS
            yield from _against_modulus(f"{key}.allowables.{which}", limit, modulus, 3e-5, highest)
        elif limit > _largest_strain(material, which, units.pascals):
            yield f'{key}.allowables.{which} = {limit:g} is a strain of {limit:.0%}; for percent write "{limit:g} %"'


def _fracture(case: Document, fracture: Fracture, key: str, modulus: float) -> Iterator[str]:
    units = case._unit_system
    size = units.newtons / units.metres / 1e3
    for which in ("GIc", "GIIc"):
        yield from _outside(f"{key}.{which}", getattr(fracture, which), units.line_load, size, _TOUGHNESS, "a bond")
    for which in ("peel_strength", "shear_strength"):
        yield from _against_modulus(f"{key}.{which}", getattr(fracture, which), modulus, lowest=1e-5)
    if fracture.paris and (fracture.paris.threshold or 0.0) >= min(fracture.GIc, fracture.GIIc):
        yield f"{key}.paris.threshold = {fracture.paris.threshold:g} is not below the toughness; check its units"


def thickness_warnings(case: Case | Specimen) -> Iterator[str]:
    """For an answer that rests on an adhesive's toughness, which depends on the bond's thickness."""
    unit = case._unit_system.length
    for name in case._adhesive_names:
        fracture = case._adhesive(name).fracture
        if (
            fracture
            and fracture.thickness
            and not 1 / _LIKE_BOND <= case._bond_scale / fracture.thickness <= _LIKE_BOND
        ):
            yield (
                f"the fracture constants of '{name}' hold for a bond {fracture.thickness:.3g} {unit} thick, and this "
                f"one is {case._bond_scale:.3g} {unit}; a toughness changes with the thickness"
            )


def _largest_strain(material: Material, which: str, pascals: float) -> float:
    if isinstance(material, Ply):
        return 0.5 if which == "shear_strain" else 0.1
    return 3.0 if material.young_modulus * pascals > _STIFFEST_RUBBER * 1e6 else 20.0


def _against_modulus(
    key: str, stress: float, modulus: float, lowest: float = 1e-4, highest: float = _LARGEST_STRESS
) -> Iterator[str]:
    if not lowest <= stress / modulus <= highest:
        yield f"{key} = {stress:g} is {stress / modulus:.2g} times the modulus; check that both are in the same units"


def _isotropic(material: Isotropic, key: str) -> Iterator[str]:
    for which in material._given(*REFERENCE_STRESSES, *PLATEAUS):
        stress = getattr(material, which)
        yield from _against_modulus(f"{key}.{which}", stress, material.young_modulus)
        if 1 < stress / material.young_modulus <= _LARGEST_STRESS:
            yield f"{key}.{which} = {stress:g} exceeds the modulus; check their units"
    if material.n is not None and material.n < 1.2:
        yield f"{key}.n = {material.n:g} gives an almost straight curve; Ramberg-Osgood exponents are mostly 2 to 50"
    if material.compression_ratio is not None and material.compression_ratio < 1:
        yield f"{key}.compression_ratio = {material.compression_ratio:g} is below 1; it is compression over tension"
    if material.nu < 0:
        yield f"{key}.nu = {material.nu:g} is negative"


def _measured_curve(material: Isotropic, curve: MeasuredCurve, key: str, megapascals: float) -> Iterator[str]:
    """What the curve's record gave reason to doubt, and the scale and the start of its points."""
    import numpy as np

    from jointfem.lab.curves.scale import scale_warning
    from jointfem.lab.curves.steep_start import steep_start

    yield from (f"{key}: {warning}" for warning in curve.warnings or ())
    strain, stress = np.array(curve.strain), np.array(curve.stress)
    first, steepest = stress[0] / strain[0], (stress / strain).max()
    if warning := scale_warning(steepest, stress[-1], strain[-1], curve.test, megapascals):
        yield f"{key} {warning}"
    modulus = material.shear_modulus if curve.test == "shear" else material.young_modulus
    is_a_record = len(strain) > _DATA_SHEET_POINTS
    if first < steepest / _TOE:
        yield f"{key} starts at a slope of {first:.4g} and stiffens to {steepest:.4g}; take out the toe of slack"
    elif is_a_record and (start := steep_start(np.append(0.0, strain), np.append(0.0, stress))) and not curve.warnings:
        yield f"{key} {start}; check its modulus, {modulus:.4g}"
    if material._given("E", "G") and not 0.5 <= steepest / modulus <= 1.5:
        yield (
            f"{key} starts at a slope of {steepest:.4g}, but the modulus in {curve.test} is {modulus:.4g}; "
            "check the units of its strain and stress, and its `test`"
        )


def _ply(material: Ply, key: str) -> Iterator[str]:
    if material.E2 > 1.5 * material.E1:
        yield f"{key}.E2 = {material.E2:g} exceeds E1 = {material.E1:g}; direction 1 is the fibre"
    yield from fabric_warnings(material, key)
    for which in material._given("E2", "E3", "G12", "G13", "G23"):
        ratio = getattr(material, which) / material.E1
        if not 1e-3 <= ratio <= 5:
            yield f"{key}.{which} is {ratio:.2g} times E1; check that both are in the same units"
    for which, curve in material.curves:
        if curve is not None:
            yield from _against_modulus(f"{key}.curves.{which}.sigma0", curve.sigma0, material.E1, lowest=3e-5)
            modulus = which.partition("_")[0].replace("sigma", "E").replace("tau", "G")
            if getattr(material, modulus) < curve.sigma0 <= _LARGEST_STRESS * material.E1:
                yield f"{key}.curves.{which}.sigma0 = {curve.sigma0:g} exceeds {modulus}; check their units"
            if curve.limit is not None and curve.limit < curve.sigma0 / 100:
                yield f"{key}.curves.{which}.limit = {curve.limit:g} is far below sigma0; check their units"


def _expansions(material: Material) -> dict[str, float | None]:
    keys = ["alpha1", "alpha2", *material._given("alpha3")] if isinstance(material, Ply) else ["alpha"]
    return {key: getattr(material, key) for key in keys}


def temperature_warnings(case: Document, names: list[str], load: Heating) -> Iterator[str]:
    """Warnings about a thermal load that acts on the materials called `names`."""
    units, change = case._unit_system, load.temperature_change
    yield from _temperatures(load, units.thermometer)
    yield from environment_warnings(case, names)
    if abs(change) * units.kelvins > _LARGEST_TEMPERATURE_CHANGE:
        yield f"load.temperature_change = {change:g} {units.temperature} is more than most joints survive"
    missing = [
        f"materials.{name}.{key}"
        for name in dict.fromkeys(names)
        for key, alpha in _expansions(case._material(name)).items()
        if alpha is None
    ]
    if change and missing:
        yield f"the temperature changes, but {', '.join(missing)} {'are' if missing[1:] else 'is'} not given; 0 is used"
    for name in dict.fromkeys(names):
        ply = case._material(name)
        if change and isinstance(ply, Ply) and ply._is_fabric and ply.alpha3 is None:
            yield f"materials.{name}.alpha3 is not given, so alpha2 is used; a fabric expands far more in thickness"


def _temperatures(load: Heating, scale: str) -> Iterator[str]:
    if isinstance(load.temperature_change, ChangeInDegrees):
        yield (
            f'load.temperature_change = "{load.temperature_change.text}" is read as a change; for a joint at that '
            "temperature give cure_temperature and service_temperature. A change in K, or a bare number, is not queried"
        )
    if load.cure_temperature is None or load.service_temperature is None:
        return
    cure, service = (convert(each, scale, "°C") for each in (load.cure_temperature, load.service_temperature))
    advice = f"check its scale, which is {scale} for a bare number"
    if not _CURES[0] <= cure <= _CURES[1]:
        yield f"load.cure_temperature = {load.cure_temperature:g} {scale} is unusual for a cure; {advice}"
    if service > max(cure, _HOT_SERVICE):
        yield f"load.service_temperature = {load.service_temperature:g} {scale} is hot, and above the cure; {advice}"


def _load(case: Case) -> Iterator[str]:
    if case.joint.is_doubler:
        return
    tension = case.load.tension or 0.0
    stated = f"load.tension = {tension:g} {case._unit_system.line_load}"
    first, second = (sum(_axial_modulus(ply.material) * ply.thickness for ply in stack) for stack in case._stacks)
    if abs(tension) > 0.1 * min(first, case.joint.sides * second):
        yield f"{stated} would strain an adherend by over 10%; it is a force per unit width"
    if case.fasteners:
        return
    shear_strain = abs(tension) / (case.joint.sides * case.joint.overlap * case._adhesive().shear_modulus)
    if shear_strain > 3:
        yield (
            f"{stated} would shear the adhesive by {shear_strain:.0%}; "
            f"check its units and those of the modulus of materials.{case.adhesive.material}"
        )


def _axial_modulus(material: Material) -> float:
    return material.E1 if isinstance(material, Ply) else material.young_modulus
