"""Tapering the straps of a thick splice

How much peel does a taper take out of a double-strap joint? The same splice is solved with square straps, and with
straps that thin to a tip of 0.5 mm over 20 mm.

A square strap's end curls away from the plate, and peels the bond. A thin tip does so much less. The peak shear stays,
as it lies at the gap, which the taper does not reach.
"""

import matplotlib.pyplot as plt

import jointfem as jf

square = jf.Case(
    units="mm-N-MPa",
    joint=jf.DoubleStrap(overlap=50, free_length=30, gap=1),
    adherend1=jf.Adherend(material="7075-T6", thickness=6),
    adherend2=jf.Adherend(material="7075-T6", thickness=3),
    adhesive=jf.Adhesive(material="FM 73", thickness=0.15),
    load=jf.Load(tension=1200),
)
tapered = square.replace({"adherend2.taper": {"length": 20, "tip_thickness": 0.5}})

figure, axes = plt.subplot_mosaic([["field", "field"], ["shear", "peel"]], figsize=(10, 6), layout="constrained")
for name, case in {"square": square, "tapered": tapered}.items():
    result = jf.analyse(case)
    print(f"{name:8} peak shear {result.peak_shear:.1f} MPa, peak peel {result.peak_peel:.1f} MPa")
    for column in ("shear", "peel"):
        result.plot_bondline(column, ax=axes[column], label=name)
result.plot("von_mises", ax=axes["field"])
figure.savefig("tapered_straps.png")
