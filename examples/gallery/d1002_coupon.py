"""An ASTM D1002 lap-shear coupon

Does the lap-shear strength on a film's data sheet follow from the shear curve on the same sheet? The coupon is two
strips of 2024-T3, bonded over half an inch with FM 300K.

The strips bend until the load lines up, which peels the ends of the bond. That is why the film's toughness sets the
strength before its shear strain does, and why a lap-shear strength is no design allowable.
"""

import matplotlib.pyplot as plt

import jointfem as jf

DATA_SHEET = 36.8  # MPa, from Solvay's FM 300 data sheet.

strip = jf.Adherend(material="2024-T3", thickness=1.6)
coupon = jf.Case(
    title="ASTM D1002 coupon",
    units="mm-N-MPa",
    joint=jf.SingleLap(overlap=12.7, free_length=63.5, width=25.4),
    adherend1=strip,
    adherend2=strip,
    adhesive=jf.Adhesive(material="FM 300K", thickness=0.2),
)

failed = jf.strength(coupon)
print(f"Fails by {failed.failure_mode} at {failed.summary['total_failure_load'] / 1000:.2f} kN")
print(f"Lap-shear strength {failed.summary['mean_shear_stress']:.1f} MPa; the data sheet has {DATA_SHEET} MPa")
print(f"By shear strain alone {failed.mode_loads['adhesive-shear-strain'] / coupon.joint.overlap:.1f} MPa")

loaded = jf.analyse(coupon.replace({"load.tension": "8 kN"}))
figure, (field, bond) = plt.subplots(2, figsize=(8, 6), layout="constrained")
loaded.plot("von_mises", deformed=3, stretch=1, ax=field)
loaded.plot_bondline(ax=bond)
figure.suptitle("The coupon at 8 kN")
figure.savefig("d1002_coupon.png")
