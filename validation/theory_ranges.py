"""Where each theory is more than 10% from the finite elements, on joints of real proportions."""

from collections import defaultdict

import numpy as np
from harness import Check, Section, markdown_table, run_alone
from laps import lap

import jointfem as jf

KINDS = ("single-lap", "double-lap", "stepped-lap", "scarf")
OVERLAPS = (5, 10, 20, 40, 80)  # Over the thickness.
MODULI = (10, 50, 200, 800, 1600)
PLATE, THICKNESS = {"E": 72e3, "nu": 0.33}, 2.0
TEXT = """
Aluminium adherends 2 mm thick (4 mm inside the double lap), a 0.2 mm bond with ν = 0.38, gripped 100 mm from the bond,
with large rotation; the stepped lap has three bonded risers. The elastic joints carry 100 MPa or a mean shear strain of
0.05, whichever is less. The plastic ones have τ0 = 0.03 G and n = 8, and carry a mean shear of 0.6 τ0 or a stress of
300 MPa, whichever is less. A cell is the theory's peak over that of the finite elements, less 1, in percent; it is
coloured if that is more than 10%.

- **Shear is overstated** where the bond is stiff, as the adherends shear too and the free edge carries none.
- **Volkersen** ignores a single lap's bending, and **Volkersen and Goland-Reissner** ignore yielding.
- **Peel** differs most, as the real bond is confined and so stiffer than its E, and gains pressure as it yields.
- **Grimes** has small deflections, so it overstates a single lap's bending unless `theory.bending_factor` is set.
- **Hart-Smith** understates a single lap's peel: his bending factor falls too fast with the overlap, and his peel
  modulus takes in some of the adherends' compliance.
- **Stepped laps** carry much of their load through the risers, which no theory has.
- **A scarf's** adherends face each other over only 90% of this overlap, which raises its shear. Its peak peel is local
  to the feathered tips, and no theory has it.
"""


def joint(kind, ratio, modulus, plastic):
    overlap, sides = ratio * THICKNESS, 2 if kind == "double-lap" else 1
    adhesive = {"G": modulus, "nu": 0.38} | ({"tau0": 0.03 * modulus, "n": 8} if plastic else {})
    load = (
        min(300 * THICKNESS, 0.018 * modulus * overlap) if plastic else min(100 * THICKNESS, 0.05 * modulus * overlap)
    )
    if kind == "stepped-lap":
        overlap = [{"length": overlap / 2, "thickness": share * THICKNESS} for share in (2 / 3, 1 / 3)]
    parts = (sides * THICKNESS, PLATE), (THICKNESS, PLATE), (0.2, adhesive)
    return lap(kind, overlap, *parts, "mm-N-MPa", joint__free_length=100, load__tension=sides * load)


def differences(plastic):
    """A table, by modulus and overlap, for each joint type, theory and stress."""
    found = defaultdict(lambda: np.full((len(MODULI), len(OVERLAPS)), np.nan))
    for kind in KINDS:
        for i, j in np.ndindex(len(MODULI), len(OVERLAPS)):
            for row in jf.compare(joint(kind, OVERLAPS[j], MODULI[i], plastic)).rows:
                for stress in ("shear", "peel"):
                    if (difference := row[f"{stress}_difference"]) is not None:
                        found[kind, row["method"], stress][i, j] = difference
    return dict(found)


def _plot(path, found):
    from jointfem.plots.chart_file import chart_file

    with chart_file(path, (13, 2.5 * -(-len(found) // 5))) as figure:
        for number, ((kind, method, stress), table) in enumerate(found.items(), 1):
            axes = figure.add_subplot(-(-len(found) // 5), 5, number)
            axes.imshow(np.sign(table) * (np.abs(table) > 0.1), cmap="RdBu_r", vmin=-2.5, vmax=2.5, aspect="auto")
            for (i, j), value in np.ndenumerate(table):
                axes.text(j, i, f"{100 * value:+.0f}", ha="center", va="center", fontsize=8)
            axes.set_xticks(range(len(OVERLAPS)), OVERLAPS)
            axes.set_yticks(range(len(MODULI)), MODULI)
            axes.set_title(f"{kind}: {method}, {stress}", fontsize=9)
            axes.grid(False)
        figure.supxlabel("Overlap / thickness")
        figure.supylabel("The adhesive's G (MPa)")


def validate(figures):
    found = {"elastic": differences(False), "plastic": differences(True)}
    for name, tables in found.items() if figures else ():
        _plot(figures / f"ranges-{name}.png", tables)
    rows = [[*key, *(int((np.abs(tables[key]) <= 0.1).sum()) for tables in found.values())] for key in found["elastic"]]
    table = markdown_table(["Joint", "Theory", "Peak", "Of 25 elastic, within 10%", "Of 25 plastic"], rows)
    softest = found["elastic"]["double-lap", "volkersen", "shear"][0]
    checks = [Check("Volkersen on the softest double laps: worst error", 0.1, np.abs(softest).max(), bound="at most")]
    pictures = {f"ranges-{name}.png": f"Errors of the theories, {name}" for name in found}
    source = "the theories, each checked against the numbers that its source prints"
    return Section("Where each theory holds", "elements against theory", source, checks, f"{TEXT}\n{table}", pictures)


if __name__ == "__main__":
    run_alone(validate)
