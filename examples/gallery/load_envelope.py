"""A splice under a table of loads

How long must a fuselage splice be to pass every load case? The loads come from a data frame, as they might from a
global model. Hart-Smith's theory sizes the overlap at once, and the finite elements then check it.

The envelope shows which mix of tension and shear governs. The finite elements give a little less than the theory,
as peel makes the film yield sooner. On a single lap the gap is far wider, so size that by finite elements.
"""

import matplotlib.pyplot as plt
import pandas as pd

import jointfem as jf

splice = jf.Case(
    title="Fuselage splice",
    units="mm-N-MPa",
    joint=jf.DoubleLap(overlap=20, free_length=30),
    adherend1=jf.Adherend(material="7075-T6", thickness=3.2),
    adherend2=jf.Adherend(material="7075-T6", thickness=1.6),
    adhesive=jf.Adhesive(material="FM 73", thickness=0.15),
)
loads = pd.DataFrame(
    {"name": ["pressure", "gust", "roll"], "tension": [400, 520, 200], "in_plane_shear": [0, 150, 380], "factor": 1.5}
)

found = jf.size(splice, "joint.overlap", "5:60:1", cases=loads, method="hart-smith")
print(f"Overlap {found.sized['joint.overlap']:g} mm")
checked = jf.check(found.case)
print(checked.to_dataframe()[["name", "verdict", "reserve_factor", "failure_mode"]].round(2))

figure, (sizes, envelope) = plt.subplots(1, 2, figsize=(10, 4), layout="constrained")
found.plot(ax=sizes)
jf.check(found.case, method="hart-smith", envelope=True).plot(ax=envelope)
figure.savefig("load_envelope.png")
