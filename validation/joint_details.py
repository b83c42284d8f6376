"""Tapers, fillets and disbonds by finite elements, against what Hart-Smith derived for them."""

import numpy as np
from harness import Check, Section, markdown_table, run_alone
from laps import failure_load, lap, reference

import jointfem as jf

PLATE = {"E": 72e3, "nu": 0.33}
DUCTILE = {"G": 1000, "nu": 0.35, "tau_p": 30, "allowables": {"shear_strain": 1.0}}
RATIOS = (1.0, 1.1, 1.2, 1.25, 1.3, 1.35, 1.4, 1.5, 1.7)
TEXT = """
The double lap has a 2 mm aluminium plate, an 80 mm overlap, and a perfectly plastic bond that fails at a shear strain
of 1. Its straps taper to nothing over the length of their plastic zone. Gains are over the balanced joint with square
ends. The finite elements fall a little short past the best ratio, where the square end of the plate governs.
"""
FILLET = """
**A fillet does not lower `peak_peel`.** It confines the adhesive under the strap's square corner, where a free edge
would relieve it. With a full fillet, the peak of double-lap-plastic rises from {:.1f} to {:.1f} MPa ({:.1f} MPa on a
mesh three times as fine), at x = 0. Further in the peel falls: at x = 0.8 mm, from {:.1f} to {:.1f} MPa.
"""


def double_lap(ratio=1.0, overlap=80, **changes):
    parts = (2, PLATE), (ratio, PLATE), (0.15, DUCTILE)
    return lap("double-lap", overlap, *parts, "mm-N-MPa", analysis__large_rotation=False, **changes)


def gains(method):
    balanced, found = failure_load(double_lap(), method), []
    for ratio in RATIOS:
        length = 1.2409 * failure_load(double_lap(), "hart-smith") / 60 * ratio / (1 + ratio)
        found.append(failure_load(double_lap(ratio, adherend2__taper={"length": length, "tip_thickness": 0}), method))
    return np.array(found) / balanced


def lower_peel():
    """The checks, and the peel under the corner that a fillet buries."""

    def bondline(changes=None):
        return jf.analyse(reference("double-lap-plastic", changes)).bondline

    square, tapered = bondline(), bondline({"adherend2.taper": {"length": 10, "tip_thickness": 0.3}})
    filleted, finer = (bondline({"adhesive.fillet": 2.2, "mesh.refinement": refinement}) for refinement in (1, 3))
    peaks = {"A taper": tapered.peak_peel, "A fillet, from t/2 inside the tip,": filleted.peel[filleted.x >= 0.1].max()}
    name = "lowers the peak peel of double-lap-plastic (MPa)"
    checks = [Check(f"{detail} {name}", square.peak_peel, value, bound="at most") for detail, value in peaks.items()]
    return checks, FILLET.format(
        square.peak_peel,
        filleted.peak_peel,
        finer.peak_peel,
        *(np.interp(0.8, b.x, b.peel) for b in (square, filleted)),
    )


def disbonds():
    def disbonded(overlap, start, length):
        return failure_load(double_lap(overlap=overlap, adhesive__disbonds=[{"start": start, "length": length}]))

    yield Check(
        "A 15 mm disbond mid-way along 80 mm, against none", failure_load(double_lap()), disbonded(80, 32.5, 15), 0.01
    )
    shorter = failure_load(double_lap(overlap=15))
    yield Check("A 10 mm disbond at the end of 25 mm, against a 15 mm overlap", shorter, disbonded(25, 0, 10), 0.01)


def validate(figures):
    ours, theirs = gains("finite-element"), gains("hart-smith")
    peel_checks, fillet = lower_peel()
    checks = [
        Check("Best stiffness ratio of a tapered double lap", 1.3247, RATIOS[ours.argmax()], 0.05),
        Check("Its gain", 1.2409, float(ours.max()), 0.03),
        *peel_checks,
        *disbonds(),
    ]
    rows = [[name, *(f"{gain:.3f}" for gain in row)] for name, row in (("Elements", ours), ("Hart-Smith", theirs))]
    text = f"{TEXT}\n{markdown_table(['Stiffness ratio', *RATIOS], rows)}\n{fillet}"
    return Section("Tapers, fillets and disbonds", "elements against theory", "NASA CR-112238, section 6", checks, text)


if __name__ == "__main__":
    run_alone(validate)
