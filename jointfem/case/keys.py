"""Dotted keys into a case's plain data, such as joint.steps[0].length or materials."EA 9309.3".G, and their units."""

import re
from collections.abc import Mapping
from typing import Any

from jointfem.case.remarks import CodedLayup, editable
from jointfem.case.table import Table
from jointfem.errors import InputError
from jointfem.parsing.quantities import UnitSystem

Parts = tuple[str, ...]
_LONGEST = 300
# A name in either kind of quotes, an index in brackets or a bare name; then a dot, a bracket or the end.
_PART = re.compile(r"""\s*(?:"([^"]*)"|'([^']*)'|\[(\d+)\]|([^.\[\]]*[^.\[\]\s]))\s*(?:\.(?!$)|(?=\[)|$)""")
_NAMES = {  # By their unit, as a template for a UnitSystem.
    "{0.length}": "overlap free_length length thickness ply_thickness tip_thickness riser_gap gap fillet start "
    "extension averaging_length x y peak_shear_x peak_peel_x failure_x recommended_overlap peel_thickness_limit "
    "width tolerance thinnest_step shortest_step crack_length span lever displacement permanent_set "
    "positions spacing diameter diameters clearance slip gauge_length "
    "transfer_length bolt_doubler_length largest_displacement ux uy displacement_x displacement_y",
    "{0.stress}": "E G E1 E2 E3 G12 G13 G23 sigma0 tau0 offset_yield sigma_p tau_p limit stress principal_stress "
    "peel_stress strain_energy shear_strength ultimate_stress interlaminar_tension interlaminar_shear pressure "
    "Xt Xc Yt Yc S Zt Zc S13 S23 bearing_strength ultimate_shear "
    "mean_shear_stress peel_strength peak_shear peak_peel adherend_stress anal8_elastic_shear load_over_thickness",
    "{0.line_load}": "tension transverse_force in_plane_shear failure_load first_yield_load highest_load load_per_ply "
    "usable_load applied_load factored_load bond_gone_load through_fasteners through_bond "
    "midline_force long_overlap_strength doubler_load doubler_capacity bolt_strength edge_shear_force "
    "left_flow right_flow "
    "force reaction_x reaction_y GI GII GIII GIc GIIc threshold damage_start_load crack_start_load",
    "{0.length}²": "area",
    "{0.force}": "total_tension total_failure_load peak_fastener_load",
    "{0.length}/{0.force}": "flexibility axial_flexibility",
    "{0.density}": "density",
    "{0.line_mass}": "mass",
    "°": "angle",
    "{0.line_moment}": "moment edge_moment",
    "{0.temperature}": "temperature_change debond_temperature_change",
    "{0.thermometer}": "cure_temperature service_temperature temperature",
    "/{0.temperature}": "alpha alpha1 alpha2 alpha3",
}
_UNITS = {name: unit for unit, names in _NAMES.items() for name in names.split()}


def split_key(data: Mapping[str, Any], key: str) -> Parts:
    """The key's names and indices. A name with a dot in it needs no quotes if `data` has it already."""
    parts: Parts = ()
    rest = key if isinstance(key, str) and len(key) <= _LONGEST else ""
    while rest or not parts:
        table = value_at(data, parts)
        names = table if isinstance(table, Mapping) else ()
        known = max((name for name in names if f"{rest}.".startswith(f"{name}.")), key=len, default="")
        if known:
            parts += (known,)
            rest = rest[len(known) + 1 :]
        elif match := _PART.match(rest):
            parts += (match[match.lastindex or 0],)
            rest = rest[match.end() :]
        else:
            raise InputError(f"{str(key)[:60]!r} is not a key; write one such as joint.steps[0].length")
    return parts


def value_at(data: Any, parts: Parts) -> Any:
    """The value of a split key, or None if there is none."""
    for part in parts:
        if isinstance(data, list | tuple) and part.isdecimal() and int(part) < len(data):
            data = data[int(part)]
        else:
            data = data.get(part) if isinstance(data, Mapping) else None
    return data


def assign(data: dict[str, Any], key: str, value: Any) -> None:
    """Set the key, or with None remove it. Missing tables are made."""
    parts = split_key(data, key)
    if parts[0] == "materials" and parts[2:] == ("library",) and value_at(data, parts[:2]):
        # The table holds a copy of the old entry's constants, which would override the new entry's.
        raise InputError(f"{key}: name the built-in material where it is used, as in adhesive.material")
    if value is None and value_at(data, parts) is None:
        return
    here: Any = data
    for depth, part in enumerate(parts, 1):
        at: Any = part
        if isinstance(here, list):
            if not (part.isdecimal() and int(part) < len(here)):
                raise InputError(f"{key}: the case has no such key; that list has {len(here)} items, counted from 0")
            at = int(part)
        elif not isinstance(here, dict):
            raise InputError(f"{key}: the case has no such key; {'.'.join(parts[: depth - 1])} is a single value")
        if depth < len(parts):
            inner = here[at] if isinstance(here, list) else here.setdefault(at, {})
            here[at] = list(inner) if isinstance(inner, tuple) else inner  # A changed layup is no longer its code.
            here = here[at]
        elif value is None:
            del here[at]
        else:
            here[at] = _copied(value)


def _copied(value: Any) -> Any:
    """Plain data of its own, which a later change may reach into."""
    if isinstance(value, Table):
        return editable(value)
    if isinstance(value, CodedLayup):
        return value
    if hasattr(value, "tolist"):  # NumPy's numbers and arrays.
        return value.tolist()
    if isinstance(value, Mapping):
        return {key: _copied(item) for key, item in value.items()}
    return [_copied(item) for item in value] if isinstance(value, list | tuple) else value


def unit_of(key: str, units: UnitSystem) -> str:
    """The unit of a case key or a summary figure. `key` may be dotted, and may end in a list's index."""
    name = re.sub(r"(\[\d+\]|\.\d+)+$", "", key).rpartition(".")[2]
    return _UNITS.get(name, "").format(units)


def with_unit(label: str, unit: str) -> str:
    return f"{label} ({unit})" if unit else label
