"""The standard specimens against published computations and tests. Units are N, mm and MPa."""

import numpy as np
from harness import Check, Section, run_alone

import jointfem as jf


def ply(E1, E2, G12, G23, nu12, nu23, GIc, GIIc, exponent, strengths=(60.0, 90.0)):
    """The release rates do not depend on the `strengths`."""
    law = {"peel_strength": strengths[0], "shear_strength": strengths[1], "GIc": GIc, "GIIc": GIIc}
    law |= {"mix": "benzeggagh-kenane", "exponent": exponent}
    return {"E1": E1, "E2": E2, "G12": G12, "G23": G23, "nu12": nu12, "nu23": nu23, "fracture": law}


T300 = ply(139400, 10160, 4600, 3540, 0.30, 0.436, 0.1703, 0.4936, 1.62)
IM7 = ply(161000, 11380, 5200, 3900, 0.32, 0.45, 0.212, 0.774, 2.1)
IM7_ENF = ply(161000, 11380, 5200, 3900, 0.32, 0.45, 0.21, 0.78, 2.57)
# The lever, the published load and its tolerance, the displacement, and beam theory's GII / G.
NASA_MMB = [(92.9, 128.5, 0.03, 1.64, 0.198), (41.3, 385, 0.03, 1.34, 0.494), (27.3, 751, 0.04, 1.65, 0.792)]
PEEK = {
    "DCB": ({"type": "dcb", "length": 102, "crack_length": 32.9}, 147.11),
    "MMB 20%": ({"type": "mmb", "span": 102, "crack_length": 33.7, "lever": 97.4}, 108.09),
    "MMB 50%": ({"type": "mmb", "span": 102, "crack_length": 34.1, "lever": 42.2}, 275.35),
    "MMB 80%": ({"type": "mmb", "span": 102, "crack_length": 31.4, "lever": 27.6}, 518.66),
    "ENF": ({"type": "enf", "span": 102, "crack_length": 39.3}, 733.96),
}
ALFANO_BEAM_THEORY = {1.5: 50.7, 2.0: 43.9, 3.0: 35.9, 4.0: 31.1}  # The force at each arm's deflection.


def specimen(joint, material, thickness, force=1.0):
    materials, name = ({}, material) if isinstance(material, str) else ({"ply": material}, "ply")
    arm = {"material": name, "thickness": thickness}
    tables = {"joint": joint, "adherend1": arm, "adherend2": arm, "load": {"force": force}, "materials": materials}
    return jf.Specimen(units="mm-N-MPa", **tables)


def onset(case, width):
    """The force at which the crack grows, and the displacement and GII / G then."""
    force = jf.crack_curve(case, [case.joint.crack_length]).growth_load
    result = jf.analyse(case.replace({"load.force": force}))
    return force * width, result.summary["displacement"], result.cracks[0]["GII"] / result.cracks[0]["G"]


def nasa():
    force, opening, _ = onset(specimen({"type": "dcb", "length": 150, "crack_length": 30}, T300, 1.5), 25)
    yield Check("NASA DCB: onset, from 1% under the 3-D value", 0.99 * 60.7, force, bound="at least")
    yield Check("NASA DCB: onset, to 5% over it", 1.05 * 60.7, force, bound="at most")
    yield Check("NASA DCB: each arm's deflection", 0.75, opening / 2, 0.02)
    force, deflection, _ = onset(specimen({"type": "enf", "span": 101.6, "crack_length": 25.4}, IM7_ENF, 2.25), 25.4)
    yield Check("NASA ENF: onset", 1526, force, 0.03)
    yield Check("NASA ENF: deflection", 1.42, deflection, 0.05)
    for lever, load, tolerance, displacement, mix in NASA_MMB:
        found = onset(specimen({"type": "mmb", "span": 100.8, "crack_length": 25.4, "lever": lever}, IM7, 2.25), 25.4)
        name = f"NASA MMB {round(mix, 1):.0%}"
        yield Check(f"{name}: onset", load, found[0], tolerance)
        yield Check(f"{name}: displacement", displacement, found[1], 0.05)
        yield Check(f"{name}: GII / G", mix, found[2], 0.02, scale=1.0)


def peek():
    for name, (joint, measured) in PEEK.items():
        result = jf.strength(specimen(joint, "AS4/PEEK", 1.56))
        yield Check(f"AS4/PEEK {name}: measured peak", measured, 25.4 * result.failure_load, 0.10)


def alfano():
    def history(strength):
        material = ply(135300, 9000, 5200, 3100, 0.24, 0.45, 0.28, 0.28, 1.0, (strength, strength))
        steps = jf.strength(specimen({"type": "dcb", "length": 100, "crack_length": 30}, material, 1.5)).history
        return steps["displacement"] / 2, 20 * steps["force"]

    deflection, force = history(57.0)
    yield Check("Alfano-Crisfield DCB: peak", 61.5, force.max(), 0.04)
    for at, expected in ALFANO_BEAM_THEORY.items():
        found = np.interp(at, np.maximum.accumulate(deflection), force, right=np.nan)
        yield Check(f"Alfano-Crisfield DCB: force at {at:g} mm, against beam theory", expected, found, 0.02)
    yield Check("Alfano-Crisfield DCB, strength 1.7: peak", 49.5, history(1.7)[1].max(), 0.05)


def cracked_lap_shear():
    arm, tension = {"material": "aluminium", "thickness": 3.175}, 437.8
    case = jf.Specimen(
        units="mm-N-MPa",
        joint={"type": "cracked-lap-shear", "overlap": 254, "free_length": 51, "crack_length": 100},
        adherend1=arm,
        adherend2=arm,
        adhesive={"material": "glue", "thickness": 0.13},
        load={"force": tension},
        materials={"aluminium": {"E": 72450, "nu": 0.33}, "glue": {"E": 1932, "nu": 0.40}},
    )
    (tip,) = jf.analyse(case).cracks
    long_joint = tension**2 * (1 - 0.33**2) / (4 * 72450 * 3.175)
    yield Check("Cracked lap shear CLS-A: G, against a long joint's", long_joint, tip["G"], 0.05)
    yield Check("Cracked lap shear CLS-A: GI / G, from 0.18 to 0.26", 0.22, tip["GI"] / tip["G"], 0.04, scale=1.0)


def validate(figures):
    source = (
        "Krueger, NASA TM-2008-215123, CR-2011-217305 and CR-2012-217562; Reeder and Crews's tests, in NASA "
        "TM-2002-211737; Alfano and Crisfield, Int. J. Numer. Meth. Engng 50 (2001); Johnson, NASA TM-89006. The "
        "values are second-hand, from public repositories that quote them, and were transcribed by a language model"
    )
    text = (
        "Forces are in N, on the specimen's whole width. NASA's onsets are computed, and are met here by G; the "
        "AS4/PEEK and Alfano-Crisfield peaks by the cohesive layer. AS4/PEEK's toughnesses come from the same series "
        "of tests, so that is not a blind prediction; the levers are those of the tests, without their weight. Alfano "
        "and Crisfield's nu23 and G23 are assumed, and their far end is left free."
    )
    checks = [*nasa(), *peek(), *alfano(), *cracked_lap_shear()]
    return Section("Fracture specimens", "elements against outside numbers", source, checks, text)


if __name__ == "__main__":
    run_alone(validate)
