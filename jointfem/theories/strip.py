"""A laminated adherend by itself, as a plain strip that is free to narrow.

Every method holds an adherend's width: wholly in plane strain, and to the other adherend's in a finite-element model
with a free width. Fibres that lie off the load then carry it, as they cannot in a strip.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from jointfem.case import Case, Ply, Stack, unit_loads
from jointfem.case.scaling import searched_load
from jointfem.case.settings import MATRIX_MODES
from jointfem.failure import worst_by_mode
from jointfem.failure.laminae import ADHEREND_YIELD, lamina_profiles
from jointfem.failure.laminates import fibres_carry
from jointfem.laws.lamination import whole_section

_WEAKER = 0.9
"""A strip that carries less than this share gets a warning. A quasi-isotropic one carries 1 - nu^2, or 0.91."""


class StripFailure(NamedTuple):
    """The load is a magnitude."""

    load: float
    mode: str
    adherend: str


def free_adherends(case: Case) -> Iterator[tuple[str, Stack, float]]:
    """Each that runs on beyond the bond, with its share of the load."""
    joint, (first, second) = case.joint, case._stacks
    yield "adherend1", first, 1.0
    if not (joint.is_doubler or joint.is_strap):
        yield "adherend2", second, 1.0 if joint.cut_to_fit else 1 / joint.sides


def strip_failure(case: Case, stack: Stack, share: float, most: float) -> tuple[float, str] | None:
    """The load, up to `most`, and the mode. It is by lamination theory, with the cure and without bending.

    Where metal lies beside plies it yields and lets them carry on, so they alone are judged.
    """
    judged = [lamina for lamina in stack if isinstance(lamina.material, Ply)] or stack
    section, unit = whole_section(stack, free_width=True), unit_loads(case.load)
    fatal_cracks = () if fibres_carry(case, stack) else MATRIX_MODES

    def worst(load: float) -> tuple[float, str]:
        force, flow = (share * load * unit.get(name, 0.0) for name in ("tension", "in_plane_shear"))
        strip = section.strained(np.zeros(1), case.load.temperature_change, force, flow)
        profiles = worst_by_mode([each for ply in judged for each in lamina_profiles(strip, ply, case)], tie=1e-9)
        profiles.pop(ADHEREND_YIELD, None)
        fatal = (mode for mode in profiles if case.failure._is_ultimate(mode) or mode in fatal_cracks)
        return max(((profiles[mode].index, mode) for mode in fatal), default=(0.0, ""))

    if worst(most)[0] < 1:
        return None
    from scipy.optimize import brentq

    load = 0.0 if worst(0.0)[0] >= 1 else float(brentq(lambda load: worst(load)[0] - 1, 0.0, most, rtol=1e-7))
    return load, worst(load)[1]


def earlier_strip_failures(
    case: Case, failure_load: float, mode_loads: Mapping[str, float | None]
) -> Iterator[StripFailure]:
    """For each laminate that owes its strength to the hold on its width. Loads are signed, as in the summary."""
    for key, stack, share in () if case.failure.width_is_held else free_adherends(case):
        is_laminate = any(isinstance(lamina.material, Ply) for lamina in stack)
        if is_laminate and (found := strip_failure(case, stack, share, _WEAKER * abs(failure_load))):
            load, mode = found
            in_the_model = mode_loads.get(mode)
            if in_the_model is None or load < _WEAKER * abs(in_the_model):
                yield StripFailure(load, mode, key)


def strip_warning(case: Case, failure: StripFailure) -> str:
    return (
        f"{failure.adherend} fails by {failure.mode} at only {searched_load(case)[1] * failure.load + 0.0:.4g} "
        f"{case._unit_system.line_load} as a plain strip that is free to narrow. The model holds its width, so go by "
        "that load, as margins do, unless a structure holds it too; then set failure.width_is_held = true"
    )
