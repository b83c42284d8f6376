"""A titanium stepped lap in the cold

What does the cold cost a carbon skin that is bonded to a titanium fitting? The joint is cured at 121 °C and flies at
-55 °C. The titanium shrinks more than the carbon, so the bond is loaded before any force acts.

Under tension the cure stress adds to the shear at the titanium's tip, and relieves the other end. The cold film is also
stronger, so by Hart-Smith's theory it breaks that thin tip. The two methods are far apart: the theory has no peel
here, and the finite elements judge the plies beside the bond by stress, which mostly underrates a joint. Design to the
lower figure until tests allow more.
"""

import matplotlib.pyplot as plt

import jointfem as jf

film = jf.materials()["FM 73"].replace({"alpha": "60 ppm/K", "assumed": ["alpha"]})
steps = [jf.Step(length=length, thickness=thickness) for length, thickness in [(15, 2.8), (15, 1.68), (6, 0.56)]]
room = jf.Case(
    title="Root splice",
    units="mm-N-MPa",
    joint=jf.SteppedLap(steps=steps, sides=2, free_length=20),
    adherend1=jf.Adherend(material="Ti-6Al-4V", thickness=3.36),
    adherend2=jf.Adherend(material="AS4/MTM45-1", layup="[0/45/-45/0]3s", ply_thickness=0.14),
    adhesive=jf.Adhesive(material=film, thickness=0.15),
    load=jf.Load(tension=400, cure_temperature=121, service_temperature=23),
    analysis=jf.Analysis(free_width=True),
)
cold = room.replace({"load.environment": "cold dry", "load.service_temperature": -55})

for method in ("hart-smith", "finite-element"):
    for name, case in {"23 °C": room, "-55 °C": cold}.items():
        failed = jf.strength(case, method=method)
        load, mode = failed.summary["usable_load"], failed.summary["usable_mode"]
        print(f"{method:15} {name:>6} {load:6.0f} N/mm, by {mode}")

loaded = jf.analyse(cold)
figure, (field, bond) = plt.subplots(2, figsize=(9, 6.5), layout="constrained")
loaded.plot("stress_xx", ax=field)
loaded.plot_bondline("shear", ax=bond, label="-55 °C and 400 N/mm")
jf.analyse(cold.replace({"load.tension": 0})).plot_bondline("shear", ax=bond, label="-55 °C alone")
figure.savefig("titanium_stepped_lap.png")
