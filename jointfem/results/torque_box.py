"""The strength of a torque box, and the overlaps that the hand rule asks for."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from jointfem.case import Case
from jointfem.case.reading import read_toml
from jointfem.case.settings import SizingSettings
from jointfem.case.table import files_beside
from jointfem.case.torque_box import BONDS, TorqueBoxCase
from jointfem.case.unit_warnings import unit_warnings
from jointfem.errors import InputError, announce
from jointfem.files import staged, write_json, write_rows
from jointfem.laws import shear_curve
from jointfem.margins import Row, rounded_down
from jointfem.parsing.quantities import SYSTEMS
from jointfem.report.digest import Digest, formatted
from jointfem.results.display import Tabulated
from jointfem.theories.hart_smith.design import bond_stiffnesses
from jointfem.theories.hart_smith.rules import assembly_tolerance, idealised
from jointfem.theories.hart_smith.torque_box import Network, NetworkState
from jointfem.theories.layout import Layout
from jointfem.theories.strip import strip_failure

_BOND_FORMATS = {"bond": "", "overlap": ".4g", "rule_overlap": ".4g", "load": ".4g", "peak_strain": ".3g"}
_BOND_FORMATS |= {"failure_load": ".4g", "failure_tip_strain": ".3g", "failure_corner_strain": ".3g"}
_ASSUMPTION = "the network has shear alone: no peel, no bending and no buckling of the sheets"


@dataclass(frozen=True, eq=False)
class TorqueBox(Tabulated):
    """A torque box under its shear flows. A reserve factor is a multiple of those flows.

    Attributes:
        title, units: Those of the case.
        web_flow: S4, the left flow less the right.
        bond_reserve_factor: At which a bond reaches its failure strain.
        sheet_reserve_factor: At which a member breaks in shear; None if the bond fails first, or none has a strength.
        failure_place: The bond or the member that fails first.
        rows: For each `bond`: its `overlap`; its `load` and `peak_strain` under the flows, if it carries them; its
            `failure_load`, `failure_tip_strain` and `failure_corner_strain` when the first bond fails; and the
            `rule_overlap` that the hand rule asks for.
        warnings: Each reason to doubt the answer.

    Example:
        >>> sheet, film = {"material": "2024-T3", "thickness": 2}, {"material": "FM 73", "thickness": 0.15}
        >>> box = dict(units="mm-N-MPa", left_skin=sheet, web=sheet, left_flange=sheet | {"overlap": 30}, adhesive=film)
        >>> jf.torque_box(box | {"load": {"left_flow": 400, "right_flow": 200}}).failure_place
        'left_skin'
    """

    title: str
    units: str
    web_flow: float
    bond_reserve_factor: float
    sheet_reserve_factor: float | None
    failure_place: str
    rows: list[Row] = field(repr=False)
    warnings: list[str]

    @property
    def reserve_factor(self) -> float:
        """The lower of the two."""
        return self.sheet_reserve_factor or self.bond_reserve_factor

    def _digest(self) -> Digest:
        units = SYSTEMS[self.units]

        def reserve(multiple: float) -> str:
            return f"{rounded_down(multiple)}, at a web flow of {multiple * self.web_flow:.4g} {units.line_load}"

        figures = [
            ("Verdict", "PASS" if self.reserve_factor >= 1 else "FAIL"),
            ("Reserve factor", reserve(self.reserve_factor)),
            ("First to fail", self.failure_place),
            ("The bonds alone", reserve(self.bond_reserve_factor)),
        ]
        header = ["Bond", f"Overlap ({units.length})", "By the rule", f"Load ({units.line_load})", "Peak strain"]
        header += ["At bond failure: load", "Tip strain", "Corner strain"]
        return Digest(self.title, figures, [[header, *formatted(self.rows, _BOND_FORMATS)]], warnings=self.warnings)

    def save(self, folder: str | Path) -> None:
        """Write torque-box.json and torque-box.csv."""
        with staged(folder) as scratch:
            write_rows(scratch / "torque-box.csv", self.rows)
            write_json(scratch / "torque-box.json", {"format": 1, "reserve_factor": self.reserve_factor, **vars(self)})


def _read(case: str | Path | Mapping[str, Any]) -> TorqueBoxCase:
    if isinstance(case, Mapping):
        return TorqueBoxCase.from_dict(case)
    if not isinstance(case, str | Path):
        raise InputError(f"a torque box is a file or a dict, and not a {type(case).__name__}")
    data = read_toml(case)
    if "joint" in data:
        raise InputError(f"{case} describes a joint; `jointfem new torque-box` prints the case of a torque box")
    with files_beside(case):
        return TorqueBoxCase.from_dict(data)


def _shear_strength(lap: Case, adherend: int, stiffness: float) -> float | None:
    """The flow that breaks a member: a metal's `shear_strength` times its thickness, or by its other allowables."""
    stack = lap._stacks[adherend]
    if strength := getattr(stack[0].material.allowables, "shear_strength", None):
        return strength * stack[-1].top
    found = strip_failure(lap, stack, 1.0, stiffness)
    return found[0] if found else None


def _rule_overlap(lap: Case, load: float) -> float:
    """reserve * load/tau_p + 6/lambda + tolerance, as for a lap, but with the network's load on this bond."""
    adhesive = idealised(lap._adhesive(), lap.adhesive.thickness)
    assert adhesive is not None
    compliance = sum(1 / each for each in bond_stiffnesses(Layout(lap), in_plane=True))
    decay = math.sqrt(adhesive.modulus * compliance / lap.adhesive.thickness)
    return (lap.sizing or SizingSettings()).reserve * abs(load) / adhesive.tau_p + 6 / decay + assembly_tolerance(lap)


def _warnings(laps: Mapping[str, Case], strengths: Mapping[str, float | None]) -> list[str]:
    warnings = [
        warning.replace("adherend1", BONDS[bond]).replace("adherend2", bond)
        for bond, lap in laps.items()
        for warning in unit_warnings(lap)
    ]
    if unjudged := [name for name, strength in strengths.items() if strength is None]:
        warnings.append(f"the failure of {', '.join(unjudged)} is not checked, for want of an allowable")
    if laps["left_flange"]._adhesive().fracture:
        warnings.append("the network does not count fracture, which may come far sooner")
    return list(dict.fromkeys([*warnings, _ASSUMPTION]))


def torque_box(case: str | Path | Mapping[str, Any]) -> TorqueBox:
    """Share the shear flows of a web and a skin among the four bonds of two angles, and find their strength.

    Args:
        case: A TOML file as `jointfem new torque-box` prints it, or a dict with its keys.

    Example:
        >>> sheet, film = {"material": "2024-T3", "thickness": 2}, {"material": "FM 73", "thickness": 0.15}
        >>> box = dict(units="mm-N-MPa", left_skin=sheet, web=sheet, left_flange=sheet | {"overlap": 30}, adhesive=film)
        >>> [round(row["load"]) for row in jf.torque_box(box | {"load": {"left_flow": 100, "right_flow": -100}}).rows]
        [100, 100, 100, 100]
    """
    box = _read(case)
    laps, stiffness, strengths = {bond: box._as_lap(bond) for bond in BONDS}, {}, {}
    for bond, lap in laps.items():
        for i, (name, Gt) in enumerate(
            zip((BONDS[bond], bond), bond_stiffnesses(Layout(lap), in_plane=True), strict=True)
        ):
            stiffness[name], strengths[name] = Gt, _shear_strength(lap, i, Gt)
    adhesive, flows = laps["left_flange"]._adhesive(), (box.load.left_flow, box.load.right_flow)
    overlaps = {bond: lap.joint.overlap for bond, lap in laps.items()}
    network = Network(stiffness, overlaps, shear_curve(adhesive), box.adhesive.thickness)

    def in_bonds(state: NetworkState) -> dict[str, float]:
        failure_strain = adhesive.allowables.shear_strain
        assert failure_strain is not None
        by_strain = {bond: float(np.abs(strain).max()) / failure_strain for bond, strain in state.strains.items()}
        mean_strength = adhesive.allowables.shear_strength or math.inf
        return {f"{b} bond": max(by_strain[b], abs(state.loads[b]) / (mean_strength * overlaps[b])) for b in BONDS}

    def in_sheets(state: NetworkState) -> dict[str, float]:
        return {name: state.flows[name] / (strength or math.inf) for name, strength in strengths.items()}

    def state_at(multiple: float) -> NetworkState:
        return network.solve(multiple * flows[0], multiple * flows[1])

    of_bonds = network.multiple_at(flows, lambda state: max(in_bonds(state).values()), math.inf)
    lowest = network.multiple_at(flows, lambda state: max(in_sheets(state).values()), of_bonds)
    bond_fails, first_fails, applied = state_at(of_bonds), state_at(lowest), state_at(1.0) if of_bonds >= 1 else None
    indices = in_sheets(first_fails) if lowest < of_bonds else in_bonds(bond_fails)
    rows = [
        {"bond": bond, "overlap": overlaps[bond], "load": applied and applied.loads[bond]}
        | {
            "peak_strain": applied and float(np.abs(applied.strains[bond]).max()),
            "failure_load": bond_fails.loads[bond],
        }
        | {"failure_tip_strain": abs(float(strain[-1])), "failure_corner_strain": abs(float(strain[0]))}
        | {"rule_overlap": _rule_overlap(laps[bond], first_fails.loads[bond])}
        for bond, strain in bond_fails.strains.items()
    ]
    warnings, place = _warnings(laps, strengths), max(indices, key=indices.__getitem__)
    announce(warnings)
    return TorqueBox(
        box.title,
        box.units,
        flows[0] - flows[1],
        of_bonds,
        lowest if lowest < of_bonds else None,
        place,
        rows,
        warnings,
    )
