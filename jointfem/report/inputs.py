"""The case as tables, and its materials as curves."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from markupsafe import Markup

from jointfem.analysis.solution import COHESIVE, Solution
from jointfem.arrays import Floats
from jointfem.bolted import SPRING_NETWORK
from jointfem.case import Case, Document, Isotropic, MeshCase, Ply, Specimen, unit_of
from jointfem.laws import shear_curve
from jointfem.laws.cohesive import OPENING, SLIP, Cohesive, layer_stiffness
from jointfem.laws.isotropic import compression_ratio
from jointfem.laws.ply import ply_curve
from jointfem.parsing.quantities import UnitSystem
from jointfem.plots.lines import Line
from jointfem.plots.words import in_words, key_words
from jointfem.report.charts import line_chart
from jointfem.report.headlines import number

_SHARES = np.linspace(0, 1, 160) ** 2  # Of a curve's last strain; closest near the origin, where it bends.
_KNEE = 0.7  # The secant modulus over the initial one.
_USERS_TEXT = ("material", "file", "environment")
_PLY_CURVES = {"sigma1_eps1": "σ1", "sigma2_eps2": "σ2", "tau12_gamma12": "τ12", "tau23_gamma23": "τ23"}
_PLY_SHEARS = ["tau12_gamma12", "tau23_gamma23"]


def shown(key: str, value: Any, units: UnitSystem) -> str:
    if isinstance(value, Mapping) and "test" in value:
        last = shown("stress", value["stress"][-1], units), number(value["strain"][-1])
        return f"in {value['test']}: {len(value['stress']):,} points up to {last[0]} at a strain of {last[1]}"
    if isinstance(value, Mapping):
        return ", ".join(f"{key_words(name, inner=True)} {shown(name, part, units)}" for name, part in value.items())
    if isinstance(value, list | tuple):
        if key == "layup":
            return "[" + "/\u200b".join(f"{angle:g}" for angle in value) + "]°"  # It may break after any ply.
        return ", ".join(shown(key, part, units) for part in value)
    if isinstance(value, float):
        return f"{number(value, 6)}\u00a0{unit_of(key, units)}".strip()
    if isinstance(value, bool):
        return "yes" if value else "no"
    return str(value) if key in _USERS_TEXT else in_words(str(value))


def _rows(table: Mapping[str, Any], units: UnitSystem) -> Iterator[tuple[str, str]]:
    for key, value in table.items():
        if isinstance(value, list) and value and isinstance(value[0], Mapping):
            each = key_words(key).removesuffix("s")
            yield from ((f"{each} {i}", shown(key, part, units)) for i, part in enumerate(value, 1))
        elif value not in ([], {}):
            yield key_words(key), shown(key, value, units)


def tables(case: Document, *, without: tuple[str, ...] = ()) -> Iterator[tuple[str, list[tuple[str, str]]]]:
    """The tables of the case, defaults included. The materials and the load cases have sections of their own."""
    data = case.to_dict()
    if isinstance(case, Case | Specimen | MeshCase):
        data["load"]["temperature_change"] = case.load.temperature_change  # Also where it is a difference.
    if isinstance(case, Case):
        # The overlap too, where it follows from a ratio or from steps.
        data["joint"] = {"type": case.joint.type, "overlap": case.joint.overlap} | data["joint"]
        if case._is_bolted:
            data["analysis"] = {"large_rotation": case.analysis.large_rotation}
            del data["mesh"]
        if case.theory.bending_factor == 1:
            del data["theory"]
    data["analysis"] = data.pop("analysis")
    data |= {f"Group {name}": group for name, group in data.pop("groups", {}).items()}
    for name, table in data.items():
        if isinstance(table, Mapping) and name not in ("materials", "report", *without):
            yield name if name.startswith("Group ") else key_words(name), list(_rows(table, case._unit_system))


def _in_shear(material: Isotropic, least_strain: float) -> tuple[Floats, Floats]:
    """Shear strain and stress as the solver has them, well past the knee and at least to `least_strain`."""
    curve = shear_curve(material)
    trial = np.geomspace(1e-5, 0.5, 200)
    past_knee = trial[curve.moduli(trial)[0] < _KNEE * curve.modulus]
    end = max(4 * past_knee[0] if len(past_knee) else 0.0, least_strain) or 0.01
    strain = end * _SHARES
    return strain, curve.moduli(strain)[0] * strain


def _in_tension(material: Isotropic) -> Line:
    """With r = sqrt(3 / compression ratio): sigma = r tau, and plastic epsilon = plastic gamma / r."""
    gamma, tau = _in_shear(material, 0.0)
    r = (3 / compression_ratio(material)) ** 0.5
    stress = r * tau
    plastic_strain = (gamma - tau / shear_curve(material).modulus) / r
    return Line(100 * (stress / material.young_modulus + plastic_strain), stress)


def _traction_lines(adhesive: Isotropic, thickness: float) -> list[Line]:
    """The cohesive law in pure opening and in pure slip."""
    assert adhesive.fracture is not None
    law, lines = Cohesive(adhesive.fracture, *layer_stiffness(adhesive, thickness, thickness), rows=2), []
    for pen, (row, label) in enumerate(((OPENING, "opening"), (SLIP, "slip"))):
        direction = np.eye(2)[:, row, None]
        at = law.loading(direction)
        separation = at.ductility / at.onset_ratio * _SHARES
        lines.append(Line(separation, law.respond(direction * separation).stress[row], label, pen))
    return lines


def _ply_lines(ply: Ply, keys: list[str], end: float) -> list[Line]:
    """The curves called `keys`, up to the strain `end`. One alone needs no label."""
    moduli = {"sigma1_eps1": ply.E1, "sigma2_eps2": ply.E2, "tau12_gamma12": ply.G12, "tau23_gamma23": ply.G23}
    strain, lines = end * _SHARES, []
    for pen, key in enumerate(keys):
        stress, _ = ply_curve(getattr(ply.curves, key)).inverse(moduli[key] * strain)
        lines.append(Line(100 * strain, stress, _PLY_CURVES[key] if keys[1:] else "", pen))
    return lines


def curves(result: Solution) -> Iterator[tuple[str, Markup]]:
    """A caption and a chart for each material in use: adhesives in shear, and the rest in tension."""
    case = result.case
    if result.summary["method"] == SPRING_NETWORK:  # It is elastic.
        return
    adhesives, names = [], list(case.materials)
    if isinstance(case, Case | Specimen):
        adhesives = case._adhesive_names
        names = [*adhesives, *(layer.name for stack in case._stacks for layer in stack)]

    def chart(caption: str, lines: list[Line], strain: str = "Strain", stress: str = "Stress") -> tuple[str, Markup]:
        return caption, line_chart(lines, f"{strain} (%)", f"{stress} ({case._unit_system.stress})", 3, caption)

    for name in dict.fromkeys(names):
        material = case._material(name)
        if isinstance(material, Ply):
            end = 1.1 * (material.allowables.fibre_strain or 0.01)
            if material._is_fabric:
                yield chart(f"{name}, along warp and weft", _ply_lines(material, ["sigma1_eps1", "sigma2_eps2"], end))
                yield chart(f"{name}, in shear", _ply_lines(material, _PLY_SHEARS, 0.02))
            else:
                yield chart(f"{name}, along the fibres", _ply_lines(material, ["sigma1_eps1"], end))
                lines = _ply_lines(material, ["sigma2_eps2", *_PLY_SHEARS], 0.02)
                yield chart(f"{name}, across the fibres and in shear", lines)
        elif name in adhesives and isinstance(case, Case | Specimen) and result.summary["method"] == COHESIVE:
            lines = _traction_lines(material, case._bond_scale)
            labels = f"Separation ({case._unit_system.length})", f"Traction ({case._unit_system.stress})"
            yield f"{name}, as a cohesive layer", line_chart(lines, *labels, 3, name)
        elif name in adhesives and result.bondline is not None:
            reached = np.abs(result.bondline["shear_strain"]).max()
            gamma, tau = _in_shear(material, max(1.1 * reached, material.allowables.shear_strain or 0.0))
            yield chart(f"{name}, in shear", [Line(100 * gamma, tau)], "Shear strain", "Shear stress")
        else:
            yield chart(f"{name}, in tension", [_in_tension(material)])
