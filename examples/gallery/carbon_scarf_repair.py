"""A scarf repair of a carbon skin

How shallow must a scarf be to restore the skin's strength? A quasi-isotropic skin of 8 plies is repaired with a patch
of the same plies, and the scarf ratio is swept.

A steep scarf fails at its bond. A shallow one fails in the fibres, and then a longer scarf gains little. The shear
along a laminated scarf is far from even: it peaks wherever a 0° ply ends.
"""

import matplotlib.pyplot as plt

import jointfem as jf

skin = jf.Adherend(material="AS4/MTM45-1", layup="[45/0/-45/90]s", ply_thickness=0.14)
repair = jf.Case(
    title="Scarf repair",
    units="mm-N-MPa",
    joint=jf.Scarf(ratio=20, free_length=20),
    adherend1=skin,
    adherend2=skin,
    adhesive=jf.Adhesive(material="FM 73", thickness=0.15),
    load=jf.Load(tension=300),
)

runs = jf.sweep(repair, {"joint.ratio": [10, 15, 20, 30]}, strength=True)
print(runs.to_dataframe()[["joint.ratio", "failure_load", "failure_mode", "reserve_factor"]].round(2))

figure, (strength, bond) = plt.subplots(1, 2, figsize=(10, 4), layout="constrained")
runs.plot(ax=strength)
jf.analyse(repair).plot_bondline(ax=bond).set_title("A 1:20 scarf at 300 N/mm")
figure.savefig("carbon_scarf_repair.png")
