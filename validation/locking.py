"""Materials that keep their volume: a punch, a yielded cylinder and a thick rubber bond."""

import tempfile
from pathlib import Path

import numpy as np
from harness import Check, Section, run_alone, worst
from laps import lap

import jointfem as jf

QUICK = True
SHEAR_YIELD = 100.0
PLASTIC = {"E": 200e3, "nu": 0.3, "tau_p": SHEAR_YIELD}
RUBBER_X = 0.375 * np.arange(1, 40)
RUBBER_PEEL = [
    0.01256, 0.01823, 0.022, 0.02439, 0.02597, 0.02703, 0.02773, 0.02816, 0.02835, 0.02832, 0.02809, 0.02767,
    0.02706, 0.0263, 0.02537, 0.02432, 0.02314, 0.02186, 0.02048, 0.01903, 0.0175, 0.01593, 0.01432, 0.01269,
    0.01104, 0.009399, 0.00777, 0.006165, 0.004599, 0.003084, 0.001631, 0.0002535, -0.00103, -0.002203, -0.003248,
    -0.004151, -0.004926, -0.005639, -0.006483,
]  # fmt: skip
TEXT = """
Plastic flow and rubber both keep their volume, which makes plain triangles too stiff and chequers their pressure.

- **Punch.** A smooth, flat punch is pressed into a perfectly plastic block by 5% and by 10% of its half-width.
  Prandtl's limit is (2 + π) k. The mesh has {triangles} triangles, graded towards the punch's edge.
- **Cylinder.** A perfectly plastic tube of radii 10 and 20 has yielded out to a radius c = 17. Inside c, the radial
  stress is -p + 2k ln(r/a). The mesh has 8 by 32 pairs of triangles, its inner nodes moved at random. nu is 0.499.
- **Rubber.** A double lap with a 4 mm bond of nu = 0.499, on the default mesh. The reference is a separate, unpublished
  solver with 9-node quadrilaterals and a linear pressure, written by a language model for this project.
"""


def analysed(x, y, boundaries, groups, material):
    """Solve on a grid of nodes. `boundaries` gives each group's nodes as an index into the grid."""
    numbers = np.arange(1, x.size + 1).reshape(x.shape)
    quadrilaterals = np.stack([numbers[:-1, :-1], numbers[1:, :-1], numbers[1:, 1:], numbers[:-1, 1:]], axis=-1)
    triangles = quadrilaterals[..., [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
    lines = ["*NODE", *(f"{n}, {a:.15g}, {b:.15g}" for n, a, b in zip(numbers.flat, x.flat, y.flat, strict=True))]
    lines += ["*ELEMENT, TYPE=CPE3, ELSET=body", *(f"{n}, {a}, {b}, {c}" for n, (a, b, c) in enumerate(triangles, 1))]
    for name, index in boundaries.items():
        lines += [f"*NSET, NSET={name}", *map(str, numbers[index])]
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "grid.inp"
        file.write_text("\n".join(lines))
        data = {"units": "mm-N-MPa", "mesh": {"file": file}, "analysis": {"large_rotation": False}}
        data |= {"groups": groups | {"body": {"material": "one"}}, "materials": {"one": material}}
        return jf.analyse(jf.MeshCase.from_dict(data))


def punch(depth):
    """The mean pressure over k under half a punch of half-width 1, and the number of triangles."""
    graded = np.linspace(0, 1, 17) ** 2.5
    inside = 1 - np.linspace(1, 0, 11) ** 2.5
    x, y = np.meshgrid([*inside, *(1 + 4 * graded[1:])], -4 * graded[::-1], indexing="ij")
    boundaries = {"axis": np.s_[0], "side": np.s_[-1], "base": np.s_[:, 0], "punch": np.s_[: len(inside), -1]}
    groups = {"axis": {"ux": 0}, "side": {"ux": 0}, "base": {"uy": 0}, "punch": {"uy": -depth}}
    result = analysed(x, y, boundaries, groups, PLASTIC)
    return -result.summary["groups"]["punch"]["reaction"][1] / SHEAR_YIELD, len(result.fields.cells)


def cylinder():
    """Hill's incompressible tube: p = k (1 - c^2/b^2 + 2 ln(c/a)), and a mean stress of sigma_r + k where it flows."""
    a, b, c = 10.0, 20.0, 17.0
    pressure = SHEAR_YIELD * (1 - (c / b) ** 2 + 2 * np.log(c / a))
    radius, angle = np.meshgrid(np.linspace(a, b, 9), np.linspace(0, np.pi / 2, 33), indexing="ij")
    radius[1:-1, 1:-1] += np.random.default_rng(0).uniform(-0.25, 0.25, (7, 31))
    boundaries = {"bore": np.s_[0], "base": np.s_[:, 0], "side": np.s_[:, -1]}
    groups = {"bore": {"pressure": pressure}, "base": {"uy": 0}, "side": {"ux": 0}}
    x, y = radius * np.cos(angle), radius * np.sin(angle)
    fields = analysed(x, y, boundaries, groups, PLASTIC | {"nu": 0.499}).fields
    r = np.hypot(*fields.points.T)
    flowing = (r > 1.02 * a) & (r < 0.95 * c)
    exact = -pressure + SHEAR_YIELD * (1 + 2 * np.log(r[flowing] / a))
    mean_stress = fields["stress"][flowing, :3].mean(axis=1)
    yield worst("Cylinder: mean stress at the worst inner node, over p", exact, mean_stress, 0.02, pressure)


def rubber():
    parts = (4, {"E": 70e3, "nu": 0.33}), (2, {"E": 70e3, "nu": 0.33}), (4, {"G": 1.0, "nu": 0.499})
    changes = {"joint__free_length": 40, "load__tension": 5, "analysis__large_rotation": False}
    bondline = jf.analyse(lap("double-lap", 15, *parts, "mm-N-MPa", **changes)).bondline
    peel, peak = np.interp(RUBBER_X, bondline.x, bondline.peel), max(RUBBER_PEEL)
    yield Check("Rubber: peak peel (MPa)", peak, bondline.peak_peel, 0.02)
    yield worst("Rubber: peel at the worst of 39 stations, over the peak", RUBBER_PEEL, peel, 0.06, peak)


def validate(figures):
    (shallow, triangles), (deep, _) = punch(0.05), punch(0.1)
    checks = [
        Check("Punch: limit pressure over k", 2 + np.pi, deep, 0.01),
        Check("Punch: at twice the depth, against the first", shallow, deep, 0.001),
        *cylinder(),
        *rubber(),
    ]
    source = "Prandtl's punch and the thick tube, as in Hill, The Mathematical Theory of Plasticity; a separate solver"
    return Section("Locking", "elements against outside numbers", source, checks, TEXT.format(triangles=triangles))


if __name__ == "__main__":
    run_alone(validate)
