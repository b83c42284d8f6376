"""Carbon single laps with a 0 or a 90 degree ply on the bond, at two overlaps. Units are N, mm and MPa."""

from dataclasses import dataclass

import numpy as np
from harness import Check, Section, markdown_table, run_alone
from tested import read_table, strength_checks

import jointfem as jf

WIDTH, PLY_THICKNESS, BONDLINE = 25.4, 0.125, 0.15
PLY, FREE_LENGTH = "IM7/8552", 100  # Assumed, as are all the film's constants but E.
FILM = {"E": 2046, "nu": 0.34, "tau_p": 47.92, "allowables": {"shear_strain": 0.85}}
FILM["fracture"] = {"peel_strength": 48.26, "shear_strength": 47.92, "GIc": 3.8, "GIIc": 9.8}
ALONG, ACROSS, SHORT, LONG = "[0/90]4s", "[90/0]4s", 12.7, 25.4
# Each effect is the first joint's strength over the second's.
EFFECTS = {
    "0° over 90° face, 12.7 mm": ((ALONG, SHORT), (ACROSS, SHORT)),
    "0° over 90° face, 25.4 mm": ((ALONG, LONG), (ACROSS, LONG)),
    "Doubled overlap, 0° face": ((ALONG, LONG), (ALONG, SHORT)),
    "Doubled overlap, 90° face": ((ACROSS, LONG), (ACROSS, SHORT)),
}
EARLIER_MODES = {"First matrix crack": "matrix-tension", "Onset of delamination": "delamination-onset"}
TEXT = """
Four cross-ply single laps differ in their overlap and in the ply that touches the bond. Each is predicted by plain
`strength`, which counts the plies' strengths and cohesive delamination. **Nothing is fitted.** The compilation's four
other laps vary neither, and are left out.

**The elements find which lay-up is weaker and where it fails, but overstate the difference.** Their errors are
{across[0]:+.0%} and {across[1]:+.0%} with a 90° face, and {along[0]:+.0%} and {along[1]:+.0%}, on the unsafe side,
with a 0° face. The crack through a 90° face ply was added to the model with these laps in view, so they are no
blind test of it.

These inputs are assumed, and were fixed before any joint was solved. The materials are stand-ins, so the ratios are a
better test than the loads.

- **Ply.** The built-in IM7/8552, judged by maximum stress. The tested ply is unknown.
- **Film.** The tested film's modulus, 2046 MPa, is one published for AF 163-2K. That film's strengths, 48 MPa, and
  toughnesses, 3.8 and 9.8 N/mm, are from Flemming's public models of strap joints, which cite no source.
- **Joint.** Gripped 100 mm from the bond, with no cure stress. The tested joints had fillets of unknown size, which a
  cohesive layer leaves out.

{loads}

{effects}

Kupski et al. report that a 90° face fails inside the laminate, and a 0° face in the bond (DOI
10.1016/j.compstruct.2019.02.093). A first matrix crack is a safe limit for all four, but as little as {lowest:.0%} of
the measured load.

Each ratio's tolerance is the sum of its two tests' spreads, from the compiled low and high loads.
"""


@dataclass(frozen=True)
class Lap:
    """`spread` is half the range of the measured loads, over their mean."""

    measured: float
    spread: float
    predicted: float
    mode: str
    earlier: list[float]  # The load of each of EARLIER_MODES.

    @property
    def loads(self):
        return np.array([self.measured, self.predicted, *self.earlier])


def case_of(layup, overlap):
    laminate = {"material": PLY, "layup": layup, "ply_thickness": PLY_THICKNESS}
    return jf.Case(
        units="mm-N-MPa",
        joint=jf.SingleLap(overlap=overlap, free_length=FREE_LENGTH),
        adherend1=laminate,
        adherend2=laminate,
        adhesive={"material": "film", "thickness": BONDLINE},
        materials={"film": FILM},
    )


def solved_laps():
    laps = {}
    for row in read_table("face-ply.csv"):
        joint, measured = (row["layup"], float(row["overlap_mm"])), float(row["failure_load_N"])
        spread = (float(row["high_N"]) - float(row["low_N"])) / (2 * measured)
        result = jf.strength(case_of(*joint))
        earlier = [result.mode_loads[mode] * WIDTH for mode in EARLIER_MODES.values()]
        laps[joint] = Lap(measured, spread, result.failure_load * WIDTH, result.failure_mode, earlier)
    return laps


def _load_table(laps):
    rows = []
    for (layup, overlap), lap in laps.items():
        measured, predicted, *earlier = (f"{load / 1000:.1f}" for load in lap.loads)
        error = f"{lap.predicted / lap.measured - 1:+.0%}"
        rows.append((f"`{layup}`", overlap, measured, predicted, error, lap.mode, *earlier))
    header = ["Lay-up", "Overlap (mm)", "Measured (kN)", "Predicted", "Error", "Criterion", *EARLIER_MODES]
    return markdown_table(header, rows)


def _effect_table(laps):
    rows = [(name, *(f"{ratio:.2f}" for ratio in laps[a].loads / laps[b].loads)) for name, (a, b) in EFFECTS.items()]
    return markdown_table(["Ratio", "Measured", "Predicted", *EARLIER_MODES], rows)


def _plot(path, laps):
    from jointfem.plots.chart_file import chart_file

    joints = sorted(laps, key=lambda joint: joint[::-1])
    places, loads = np.arange(len(joints)), np.array([laps[joint].loads for joint in joints]) / 1000
    spreads = loads[:, 0] * [laps[joint].spread for joint in joints]
    with chart_file(path, (7, 4)) as figure:
        axes = figure.subplots()
        axes.bar(places - 0.25, loads[:, 0], 0.25, yerr=spreads, color="0.55", label="measured")
        axes.bar(places, loads[:, 1], 0.25, color="C3", label="predicted")
        axes.bar(places + 0.25, loads[:, 2], 0.25, color="C0", label="first matrix crack")
        axes.set_xticks(places, [f"{layup}\n{overlap} mm" for layup, overlap in joints])
        axes.set(ylabel="Load (kN)", axisbelow=True)
        axes.legend()


def validate(figures):
    laps = solved_laps()
    checks = []
    for name, joints in EFFECTS.items():
        a, b = (laps[joint] for joint in joints)
        checks.append(Check(name, a.measured / b.measured, a.predicted / b.predicted, a.spread + b.spread))
    ratios = {joint: lap.predicted / lap.measured for joint, lap in laps.items()}
    checks += strength_checks(list(ratios.values()))
    text = TEXT.format(
        along=[ratios[ALONG, overlap] - 1 for overlap in (SHORT, LONG)],
        across=[ratios[ACROSS, overlap] - 1 for overlap in (SHORT, LONG)],
        loads=_load_table(laps),
        effects=_effect_table(laps),
        lowest=min(lap.earlier[0] / lap.measured for lap in laps.values()),
    )
    if figures:
        _plot(figures / "face-ply.png", laps)
    source = (
        "tests by Kupski, Teixeira de Freitas, Zarouchas and Benedictus, DOI 10.1016/j.ijadhadh.2020.102696, as "
        "compiled by M. A. Chowdhury. Which lay-up has which load is inferred from their abstract. The table was "
        "transcribed by a language model, and not checked against the paper"
    )
    pictures = {"face-ply.png": "Measured and predicted strengths of the four laps"}
    loads = [(lap.measured / WIDTH, lap.predicted / WIDTH) for lap in laps.values()]
    return Section("Measured carbon laps", "tests", source, checks, text, pictures, loads=loads)


if __name__ == "__main__":
    run_alone(validate)
