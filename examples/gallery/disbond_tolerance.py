"""The disbond that a lap can tolerate

Inspection finds a disbond at one end of an aluminium lap. How long may it be? `crack_curve` lengthens it, and sets its
release rate G against the adhesive's toughness.

G rises with the length, as the shorter overlap bends more. The tolerated length is shorter than that at which G reaches
the toughness: the bond that is left runs out of strength first.
"""

import matplotlib.pyplot as plt

import jointfem as jf

sheet = jf.Adherend(material="7075-T6", thickness=2)
lap = jf.Case(
    title="Lap with a disbond",
    units="mm-N-MPa",
    joint=jf.SingleLap(overlap=30, free_length=80),
    adherend1=sheet,
    adherend2=sheet,
    adhesive=jf.Adhesive(material="AV138", thickness=0.2, cracks=[{"start": 0, "length": 4}]),
    load=jf.Load(tension=150),
)

curve = jf.crack_curve(lap, [2, 8, 14, 19, 23])
print(f"With the 4 mm disbond the lap carries {curve.residual_strength:.0f} N/mm")
print(f"G reaches the toughness at {curve.critical_length:.1f} mm")
print(f"At 150 N/mm it tolerates {curve.tolerated_length:.1f} mm")

figure, axes = plt.subplots(1, 2, figsize=(10, 4), layout="constrained")
curve.plot(ax=axes)
figure.savefig("disbond_tolerance.png")
