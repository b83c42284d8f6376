"""Layups and plies that are valid, but may not be what was meant."""

from collections.abc import Iterator

from jointfem.case.bonded import Bonded
from jointfem.case.materials import Ply
from jointfem.case.remarks import CodedLayup
from jointfem.parsing.laminate_code import Laminate
from jointfem.parsing.lost_subscripts import lost_subscripts

_INTERLAMINAR = ("interlaminar_tension", "interlaminar_shear")


def layup_warnings(case: Bonded) -> Iterator[str]:
    for layers in case._layers:
        for key, layer in layers:
            doubts = list(lost_subscripts(layer.layup or ()))
            ply = case._material(layer.material or "")
            if isinstance(layer.layup, CodedLayup) and isinstance(ply, Ply):
                doubts += _fabric_marks(layer.layup.laminate, ply, f"'{layer.material}'")
            yield from (f"{key}.layup: {doubt}" for doubt in doubts)


def _fabric_marks(laminate: Laminate, ply: Ply, name: str) -> Iterator[str]:
    yield from laminate.doubts
    if 0 < laminate.fabric_plies < len(laminate.angles):
        yield (
            f"only {laminate.fabric_plies} of its {len(laminate.angles)} plies are marked as fabric, but all are made "
            f"of {name}, equally thick; to mix tape and fabric use `layers`"
        )
    elif laminate.fabric_plies and not ply._is_fabric:
        yield f"its plies are marked as fabric, but {name} has the constants of a tape, with no fibres in direction 2"
    if laminate.crossed_pair and ply._is_fabric:
        pair = laminate.crossed_pair
        yield f"{pair} is read as two plies of the fabric {name}; for one woven ply write its warp angle, as in 45f"


def fabric_warnings(ply: Ply, key: str) -> Iterator[str]:
    if not ply._is_fabric:
        return
    defaults = {"E3": "E2", "nu13": "nu12", "G13": "G12"}
    missing = [f"{own} = {other}" for own, other in defaults.items() if getattr(ply, own) is None]
    if missing:
        effect = "; that is far too stiff through the thickness, and changes the peel" if ply.E3 is None else ""
        yield (
            f"{key} looks like a fabric, but is taken to have {', '.join(missing)}, as a tape has{effect}. "
            "Give its own E3, nu13 and G13"
        )
    if not ply.allowables._given("fibre_strain", "transverse_strain"):
        return
    if ply.allowables.transverse_strain is None:
        yield f"{key} is a fabric, and fibre_strain judges only its warp; add transverse_strain for the weft's fibres"
    if unjudged := [name for name in _INTERLAMINAR if getattr(ply.allowables, name) is None]:
        yield f"{key} is a fabric, whose strains say nothing of delamination; add {' and '.join(unjudged)}"
