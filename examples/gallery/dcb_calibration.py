"""A toughness from DCB tests

What is the adhesive's GIc? Three double cantilever beams of steel were pulled apart, and `calibrate` finds the
toughness that gives their peak loads. The loads here are made up: put your own in their place.

The leave-one-out error is the figure to trust. The fitted law can then go into any joint that has a bond of the same
thickness.
"""

import matplotlib.pyplot as plt

import jointfem as jf

WIDTH = 25
PEAKS = {40: 445, 50: 353, 60: 309}  # The crack's length in mm, and the peak load in N.

arm = jf.Adherend(material=jf.Isotropic(E=210000, nu=0.3), thickness=4)
law = {"peel_strength": 45, "shear_strength": 35, "GIc": 0.3, "GIIc": 1.0}  # GIc is a first guess.
dcb = jf.Specimen(
    units="mm-N-MPa",
    joint={"type": "dcb", "length": 100, "crack_length": 40},
    adherend1=arm,
    adherend2=arm,
    adhesive={"material": jf.Isotropic(E=2200, nu=0.38, fracture=law), "thickness": 0.2},
)

tests = [(dcb.replace({"joint.crack_length": length}), peak / WIDTH) for length, peak in PEAKS.items()]
fit = jf.calibrate(tests, "materials.adhesive.fracture.GIc")
print(f"GIc = {fit.values['materials.adhesive.fracture.GIc']:.3f} N/mm")
print(f"Leave-one-out error {fit.leave_one_out_error:.1%}")

figure, (curves, loads) = plt.subplots(1, 2, figsize=(10, 4), layout="constrained")
for specimen, peak in tests:
    simulated = jf.strength(specimen.replace(fit.values))
    simulated.plot_history(ax=curves, label=f"{specimen.joint.crack_length:g} mm crack")
    curves.axhline(peak, color=curves.lines[-1].get_color(), linestyle=":")
curves.set_title("Simulated tests, and the measured peaks")
fit.plot(ax=loads)
figure.savefig("dcb_calibration.png")
