"""Hart-Smith's doublers, reinforcements and tapers against his worked examples, in inches, pounds, psi and °F."""

import numpy as np
from harness import Section, run_alone
from laps import lap
from printed_hart_smith import PLAIN, checks_of, figure, plastic, strength
from scipy.optimize import brentq, minimize_scalar

import jointfem as jf

QUICK = True
ALUMINIUM = {"E": 10e6, "nu": 0.3, "alpha": 13e-6}
BORON = {"E": 30e6, "nu": 0.3, "alpha": 2.7e-6}
RIGID = 6e7
"""A shear modulus that makes an adhesive rigid-plastic, as most of the examples take it."""


def efficiency(reach, ratio, kb):
    """Mean over peak stress in the skin, at the overlap parameter OL = (l/t) sqrt(12 (1 - nu^2) peak/E).

    A skin with a stiffer core has the bending stiffness ratio kb of the tables; its faces are each a quarter of it.
    """
    peak, core = 1e4, (7 - 4 * kb) / 3
    half = 0.1 * reach / np.sqrt(12 * 0.91 * peak / 10e6)
    layers = [{"material": name, "thickness": t} for name, t in (("face", 0.025), ("core", 0.05), ("face", 0.025))]
    changes = {
        "adherend1": {"layers": layers},
        "materials__core": {"E": 10e6 * core, "nu": 0.3},
        "materials__face": {"E": 10e6 * (2 - core), "nu": 0.3},
        "joint__free_length": 1e6,
    }
    plates = (0.1, ALUMINIUM), (0.1 * ratio, ALUMINIUM)
    case = lap("doubler", 2 * half, *plates, (1e-7, {"G": 1.0, "nu": 0.3}), **changes)
    load = brentq(lambda load: figure(case.replace({"load.tension": load}), "adherend_stress") - peak, 1, 1e3)
    return load / 0.1 / peak


def skin_bending():
    built_in = {(0.1, 1): 0.19322, (0.1, 0.5): 0.32554, (0.1, 0.3): 0.44723, (0.1, 0.1): 0.7103, (0.2, 1): 0.19732}
    built_in |= {(0.4, 1): 0.20577, (0.4, 0.5): 0.34812, (0.4, 0.1): 0.73885}
    pinned = {(0.1, 1): 0.19732, (0.1, 0.1): 0.7202, (0.2, 0.5): 0.34811, (0.2, 0.1): 0.73884, (0.3, 1): 0.21452}
    for name, factor, cells in (("built in", 1, built_in), ("pinned", 2, pinned)):
        found = [efficiency(factor * reach, ratio, 0.7) for reach, ratio in cells]
        yield f"Skin efficiency at a doubler, {name}: worst of {len(cells)} cells", list(cells.values()), found
    yield "Example 1: overlap parameter for 90% efficiency", 14.85, brentq(lambda r: efficiency(r, 0.6, 1) - 0.9, 5, 30)


def doubler_bond():
    plates, changes = ((0.03, ALUMINIUM), (0.02, ALUMINIUM)), {"joint__rollers": True, "load__tension": 2250, **PLAIN}
    case = lap("doubler", 6, *plates, (0.005, plastic(6e4, 6000, 2.1)), **changes)
    for name, printed in {"doubler_load": 900, "doubler_capacity": 3842, "transfer_length": 0.45}.items():
        yield f"Example 2: `{name}`", printed, figure(case, name)
    yield "Example 2: the doubler's share of the solved strength", 3842, 0.4 * strength(case)


def cooling():
    """A rod of diameter d has the area over perimeter of a strip d/4 thick."""

    def cooling_that_debonds(diameter):
        plates = (diameter / 4, ALUMINIUM), (diameter / 4, BORON)
        case = lap("doubler", 6, *plates, (0.005, plastic(RIGID, 9000, 0.1)), joint__rollers=True, **PLAIN)
        return figure(case, "debond_temperature_change")

    yield "Example 3: largest rod that survives cooling", 0.283, brentq(lambda d: cooling_that_debonds(d) - 400, 0.1, 1)


def feathered():
    examples = {4: (0.1, 0.36, 0.06, 3.78, 24747), 5: (0.1, 0.16, 0.06, 2.003, 11950), 6: (0.4, 1.44, 0.24, 3.78, None)}
    for number, (boron, end, middle, length, load) in examples.items():
        found = jf.feathered_end(
            reinforcement_stiffness=30e6 * boron,
            end_stiffness=10e6 * end,
            middle_stiffness=10e6 * middle,
            tau_p=6000,
            failure_slip=0.01,
            thermal_mismatch=(2.7e-6 - 13e-6) * -400,
            compression=True,
        )
        yield f"Example {number}: length of the feathered end", length, found.length
        if load:
            yield f"Example {number}: load in compression", load, -found.load


def bolt_doubler():
    # The peel formula takes the laminate's modulus through its thickness.
    laminate = {"E1": 11.9e6, "E2": 1.7e6, "nu12": 0, "nu23": 0, "G12": 1e6, "G23": 1e6, "alpha1": 0, "alpha2": 0}
    titanium = {"E": 16e6, "nu": 0.3, "alpha": 5.8e-6}
    adhesive = {"E": 5e5, "nu": 0.3, "tau_p": 6000, "allowables": {"shear_strain": 2, "peel_stress": 8000}}
    changes = {"joint__sides": 2, "load__temperature_change": -400, **PLAIN}
    case = lap("doubler", 2, (0.088, laminate), (0.04, titanium), (0.005, adhesive), **changes)
    yield "Example 7: load on each doubler at a bolt", 6804, figure(case, "bolt_strength") / 2
    yield "Example 7: the doubler's length", 1.13, figure(case, "bolt_doubler_length")
    yield "Example 7: its greatest thickness for peel", 0.245, figure(case, "peel_thickness_limit")


def tapered_lap():
    inner, adhesive = (0.2, ALUMINIUM), (0.005, plastic(6e6, 6000, 2))
    balanced = strength(lap("double-lap", 6, inner, (0.1, ALUMINIUM), adhesive, **PLAIN))

    def gain(ratio):
        # The taper is as long as the plastic zone under it, which takes the share r/(1 + r) of the load.
        taper = {"length": 1.2409 * balanced / 12000 * ratio / (1 + ratio), "tip_thickness": 0}
        case = lap("double-lap", 6, inner, (0.1 * ratio, ALUMINIUM), adhesive, adherend2__taper=taper, **PLAIN)
        return strength(case) / balanced

    best = minimize_scalar(lambda ratio: -gain(ratio), bounds=(1.1, 1.6), options={"xatol": 1e-3})
    yield "Tapered double lap: best stiffness ratio", 1.3247, best.x
    yield "Tapered double lap: gain over the balanced square one", 1.2409, -best.fun


def validate(figures):
    text = (
        "Left out: example 6's loads, which hold an error of arithmetic (58,152 lb/in is printed, and its own equation "
        "gives 17,348), and the tensile loads of examples 4 and 5, which reuse the length found for compression. "
        "A pinned edge doubler bends as a built-in one of twice its length."
    )
    checks = checks_of(skin_bending, doubler_bond, cooling, feathered, bolt_doubler, tapered_lap)
    source = "Hart-Smith, NASA CR-112238, examples 1 to 7, equations 185 to 189 and the appendix"
    return Section("Hart-Smith's non-classical joints", "theory against print", source, checks, text)


if __name__ == "__main__":
    run_alone(validate)
