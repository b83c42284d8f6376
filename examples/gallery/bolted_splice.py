"""A bolted splice

Does a three-row splice of a carbon skin carry its ultimate load, and is there a lighter one? Two carbon straps
are bolted to the skin. The bolts are springs of Huth's flexibility, and each hole is judged in bearing with bypass.

The outer rows take the most load, and the first also has the highest bypass stress. Sizing tries the number of rows,
the bolts' diameter and spacing, and the thicknesses.
"""

import matplotlib.pyplot as plt

import jointfem as jf

splice = jf.Case(
    title="Skin splice",
    units="mm-N-MPa",
    joint=jf.DoubleStrap(overlap=90, free_length=50, gap=1),
    adherend1=jf.Adherend(material="IM7/8552", layup="[0/±45/90]4s", ply_thickness=0.131),
    adherend2=jf.Adherend(material="IM7/8552", layup="[0/±45/90]2s", ply_thickness=0.131),
    fasteners=jf.Fasteners(
        rows=3, spacing=28, diameter=6.35, material="titanium bolt", flexibility="huth-bolted-composite"
    ),
    load=jf.Load(tension=900),
)

loaded, failed = jf.analyse(splice), jf.strength(splice)
print(loaded.to_dataframe("fasteners")[["x", "load", "share", "bearing_stress1", "bypass_stress1"]].round(2))
print(f"Fails by {failed.failure_mode} at {failed.failure_load:.0f} N/mm")

lightest = jf.size(splice, "fasteners")
print("The lightest that passes:")
for key, value in lightest.sized.items():
    print(f"  {key} = {value}")

figure, (rows, masses) = plt.subplots(1, 2, figsize=(10, 4), layout="constrained")
loaded.plot_fasteners(ax=rows)
lightest.plot(ax=masses)
figure.savefig("bolted_splice.png")
