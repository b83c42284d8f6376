"""Warnings for a joint that lies outside the range of a formula."""

from collections.abc import Iterator

import numpy as np

from jointfem.arrays import Bools
from jointfem.bolted.criteria import BEARING_BYPASS, edge_factor
from jointfem.bolted.flexibility import FORMULAS
from jointfem.bolted.joint import RowState
from jointfem.bolted.layout import RowLayout
from jointfem.bolted.sections import TESTED_SHARES, share_along, share_diagonal, uncapped_relief
from jointfem.case import Case, Isotropic, Ply, Stack
from jointfem.parsing.quantities import INCH

SPACINGS = (3.0, 12.0)
"""The range of w/d in [M]."""
DIAMETERS = (3 / 16 * INCH, 1.5 * INCH)
"""That of d, in metres."""
_LEAST_EDGE_DISTANCE = 2.0  # In diameters; handbooks' bearing strengths hold from here on.
_GRAPHITE = (100e9, 190e9)  # Pa: E1 of a tape, or E1 + E2 of a fabric.
_FEWEST_DIAGONAL = 0.25
_ALUMINIUM, _MAGNESIUM = 65e9, 40e9  # Pa. A linear material between the two may be a laminate.
_LIKE_HUTH = 30.0  # The factor within which a flexibility is believable.
_LOOSEST = 0.2  # A clearance, in diameters.
_WHOLE = 0.02  # How near the bolts across a width must be to a whole number, as a share of them.
_MOSTLY_BENDING = 0.25
_ROUNDING = 1 + 5e-3  # As sizes are typed, such as 4.76 mm for 3/16 in.


def _rows(where: Bools) -> str:
    numbers = [str(number) for number in np.flatnonzero(where) + 1]
    return "every row" if where.all() and numbers[1:] else f"row{'s' * bool(numbers[1:])} {', '.join(numbers)}"


def _is_outside(value: np.ndarray, limits: tuple[float, float]) -> Bools:
    return (value * _ROUNDING < limits[0]) | (value > limits[1] * _ROUNDING)


def _flexibility_warnings(layout: RowLayout) -> Iterator[str]:
    units = layout.case._unit_system
    for row, grip, *sections in zip(layout.rows, layout.grips, *layout.sections, strict=True):
        if not isinstance(formula := row.flexibility, str):
            ratio = formula / float(FORMULAS["huth-bolted-metal"](grip))
            if formula and not 1 / _LIKE_HUTH <= ratio <= _LIKE_HUTH:
                stated = f"fasteners.flexibility = {formula:g} {units.length}/{units.force}"
                yield f"{stated} is {ratio:.2g} times Huth's; check its units"
            continue
        laminates = sum(any(isinstance(each, Ply) for each in section.materials.values()) for section in sections)
        stated = f'fasteners.flexibility = "{formula}"'
        if formula.startswith("huth") and laminates == 1:
            yield f"{stated}: Huth has no constants for a metal on a laminate; try those of both, or give a number"
        elif laminates and formula not in ("huth-bolted-composite", "tate-rosenfeld"):
            yield f'{stated} was fitted to metals; for laminates use "huth-bolted-composite"'
        elif not laminates and formula == "huth-bolted-composite":
            yield f'{stated} was fitted to graphite/epoxy; for metals use "huth-bolted-metal"'
        if formula == ("swift" if layout.planes == 2 else "tate-rosenfeld"):
            own, other = ("single", "double") if layout.planes == 2 else ("double", "single")
            yield f"{stated} holds for {own} shear, and is carried over to {other} shear by symmetry"


def _width_warnings(layout: RowLayout) -> Iterator[str]:
    if not (width := layout.case.joint.width):
        return
    count = width / layout.bolts.spacing
    if (odd := np.abs(count - np.round(count)) > _WHOLE * count).any():
        yield (
            f"joint.width holds {count[odd][0]:.3g} bolts of {_rows(odd)}, and the load is shared among that many; "
            "make fasteners.spacing the width over the number of bolts"
        )


def _placing_warnings(layout: RowLayout) -> Iterator[str]:
    d, w, x = layout.bolts.diameter, layout.bolts.spacing, layout.x
    if (odd := _is_outside(w / d, SPACINGS)).any():
        yield (
            f"the spacing of {_rows(odd)} is {(w / d)[odd][0]:.3g} diameters; the strength at a hole holds from "
            f"{SPACINGS[0]:g} to {SPACINGS[1]:g}"
        )
    if (loose := np.array([row.clearance for row in layout.rows]) > _LOOSEST * d).any():
        yield f"the clearance of {_rows(loose)} is over {_LOOSEST:g} diameters; bearing strengths need a close fit"
    to_an_end = np.minimum(x, layout.case.joint.overlap - x) / d
    if (near := to_an_end * _ROUNDING < _LEAST_EDGE_DISTANCE).any():
        yield (
            f"the edge distance of {_rows(near)} is {to_an_end.min():.3g} diameters; bearing strengths mostly hold "
            f"from {_LEAST_EDGE_DISTANCE:g} on, so give the one for this distance"
        )
    if (cut := (np.abs(np.subtract.outer(layout.case._risers, x)) < d / 2).any(axis=0)).any():
        yield f"the holes of {_rows(cut)} cut a riser; each plate is taken at its thickness under their centres"
    for plate in layout.plates:
        theta = edge_factor(w, plate.edge_distance[0])
        if (wide := (theta < -1e-9) & (plate.relief[1] > 0)).any():
            yield (
                f"in {plate.region} the spacing of {_rows(wide)} is over three times the edge distance, or half the "
                "pitch; the stress concentration of a loaded hole is extrapolated"
            )


def _laminate_warnings(case: Case, where: str, plies: Stack, diameter: float) -> Iterator[str]:
    ply, name, units = plies[0].material, plies[0].name, case._unit_system
    assert isinstance(ply, Ply)
    if share_diagonal(plies) * _ROUNDING < _FEWEST_DIAGONAL:
        yield (
            f"{where} has under {_FEWEST_DIAGONAL:.0%} of its plies near ±45° at a hole; it may split or tear out far "
            "below a usual laminate's bearing and shear strengths"
        )
    if ply.relief:
        return
    advice = f"give materials.{name}.relief from tests"
    if _is_outside(np.array((ply.E1 + ply.E2 * ply._is_fabric) * units.pascals), _GRAPHITE):
        yield f"the relief of a hole's stress concentration is that of graphite/epoxy, and '{name}' is not; {advice}"
    if _is_outside(share := np.array(share_along(plies)), TESTED_SHARES):
        yield (
            f"{where} has {share:.0%} of its fibres along the load at a hole, and the relief of its stress "
            f"concentration is known from {TESTED_SHARES[0]:.0%} to {TESTED_SHARES[1]:.1%}; {advice}"
        )
    elif uncapped_relief(case, plies, np.array(diameter)).max() > 1:
        yield f"in {where} a hole of {diameter:g} {units.length} has no relief left, and is taken as elastic; {advice}"
    if _is_outside(np.array(diameter * units.metres), DIAMETERS):
        yield f"a laminate's relief holds for holes of 3/16 to 1.5 in, and not {diameter:g} {units.length}; {advice}"


def _ductility_warnings(case: Case, name: str, material: Isotropic) -> Iterator[str]:
    modulus = material.young_modulus * case._unit_system.pascals
    yields = material._tension_keys or material._shear_keys
    is_metal = modulus >= (_MAGNESIUM if yields else _ALUMINIUM)
    if material.allowables.ultimate_stress and not (material.relief or is_metal):
        yield (
            f"'{name}' does not look like a metal, but is taken as fully ductile at a hole; give "
            f"materials.{name}.relief, with C1 = C2 = 1 if it is brittle"
        )


def range_warnings(layout: RowLayout) -> Iterator[str]:
    """Of the joint itself, whatever its load. Some may come more than once."""
    yield from _flexibility_warnings(layout)
    yield from _width_warnings(layout)
    yield from _placing_warnings(layout)
    for plate, sections in zip(layout.plates, layout.sections, strict=True):
        for section, diameter in dict.fromkeys(zip(sections, layout.bolts.diameter.tolist(), strict=True)):
            for name, material in section.materials.items():
                if isinstance(material, Ply):
                    yield from _laminate_warnings(layout.case, plate.region, section.groups[name], diameter)
                else:
                    yield from _ductility_warnings(layout.case, name, material)


def missing_warnings(layout: RowLayout) -> Iterator[str]:
    for name, keys in layout.missing_allowables().items():
        yield f"'{name}' has no allowable {' or '.join(keys)}, so not every failure at the fasteners is checked"


def load_warnings(state: RowState, tension: float) -> Iterator[str]:
    if tension < 0:
        yield (
            "the strength at a hole is a method for tension. In compression it is applied to the stresses' magnitudes, "
            "which mostly errs low"
        )
    for holes in state.holes:
        check = next(check for check in holes.checks() if check.mode == BEARING_BYPASS)
        is_ductile = (holes.plate.relief[0] == 0) & (holes.plate.relief[1] == 0)
        if (is_ductile & (check.index > 1 / _ROUNDING) & (holes.bending > _MOSTLY_BENDING * check.value)).any():
            yield (
                f"bending makes up much of the stress at a hole in {holes.plate.region}. A ductile metal yields and "
                'straightens, and carries more; failure.adherends = "net-section" leaves the bending out'
            )
