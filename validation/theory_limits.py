"""Each theory meets the finite elements as its assumptions come true."""

from harness import Check, Section, markdown_table, run_alone
from laps import at, lap

import jointfem as jf

QUICK = True
STIFFENINGS = (1, 10, 100)
TOLERANCE = 0.03
ELASTIC, PLASTIC = ("volkersen", "hart-smith", "grimes"), ("hart-smith", "grimes")
# Joint: the theories whose assumptions it approaches, with an elastic and with a plastic adhesive.
FAMILIES = {
    "rotating single lap": (("goland-reissner", "hart-smith"), ()),
    "pinned single lap": (("grimes",), ("grimes",)),
    "double lap": (ELASTIC, PLASTIC),
    "two-sided stepped lap": (PLASTIC, PLASTIC),
    "stepped lap on rollers": (("grimes",), PLASTIC),
    "unbalanced scarf": (PLASTIC, PLASTIC),
}
PEELED = {("rotating single lap", "goland-reissner"), ("pinned single lap", "grimes"), ("double lap", "grimes")}
TEXT = """
The theories take the adherends as rigid in shear and the bond as a thin spring. Each joint here starts as aluminium
with a 0.2 mm epoxy bond. Its adherends then get s times as stiff, its overlap √s times as long, and its bond √s times
as thin and soft, which leaves the shear-lag solution unchanged. Poisson's ratios are 0, as the theories differ on them.
The table gives the theory's peak shear over that of the finite elements, less 1. The checks are at s = 100, with peel
read five bond thicknesses from the end, since no theory has a free edge.
"""


def joint(family, s, plastic):
    root = s**0.5
    plate, curve = {"E": 72e3 * s, "nu": 0.0}, {"tau0": 25, "n": 8} if plastic else {}
    adhesive = {"G": 800 / root, "nu": 0.0, **curve}

    def steps(*thicknesses):
        return [{"length": 12.5 * root, "thickness": thickness} for thickness in thicknesses]

    # The type, its length, the adherends' thicknesses, a factor on the load, and its other keys.
    kind, length, first, second, share, keys = {
        "rotating single lap": ("single-lap", 25 * root, 2, 2, 3 / root, {"free_length": 200 * root}),
        "pinned single lap": ("single-lap", 25 * root, 2, 2, 0.6, {"supports": "pinned"}),
        "double lap": ("double-lap", 25 * root, 3, 2, 1.8, {}),
        "two-sided stepped lap": ("stepped-lap", steps(4, 2), 6, 6, 2, {"risers": "unbonded", "sides": 2}),
        "stepped lap on rollers": ("stepped-lap", steps(2, 1), 3, 3, 1, {"risers": "unbonded", "rollers": True}),
        "unbalanced scarf": ("scarf", 25 * root, 3, 3, 1, {"rollers": True}),
    }[family]
    other = plate | {"E": 108e3 * s} if kind == "scarf" else plate
    case = lap(kind, length, (first, plate), (second, other), (0.2 / root, adhesive), "mm-N-MPa")
    changes = {f"joint.{key}": value for key, value in ({"free_length": 50 * root} | keys).items()}
    load = (450 if plastic else 20) * share * root
    return case.replace(changes | {"load.tension": load, "analysis.large_rotation": family.startswith("rotating")})


def validate(figures):
    checks, rows = [], []
    for family, by_adhesive in FAMILIES.items():
        for plastic, methods in enumerate(by_adhesive):
            cases = [joint(family, s, plastic) for s in STIFFENINGS if methods]
            ours = [jf.analyse(case) for case in cases]
            for method in methods:
                theirs = [jf.theory(case, method) for case in cases]
                name, fe, found = f"{family}, {'plastic' if plastic else 'elastic'}", ours[-1], theirs[-1]
                ratios = (a.bondline.peak_shear / b.bondline.peak_shear for a, b in zip(theirs, ours, strict=True))
                rows.append([name, method, *(f"{ratio - 1:+.1%}" for ratio in ratios)])
                shears = fe.bondline.peak_shear, found.bondline.peak_shear
                checks.append(Check(f"{name}: {method}, peak shear", *shears, TOLERANCE))
                if (family, method) in PEELED and not plastic:
                    x = 5 * cases[-1].adhesive.thickness
                    checks.append(Check(f"{name}: {method}, peel", at(fe, "peel", x), at(found, "peel", x), TOLERANCE))
    table = markdown_table(["Joint", "Theory", *(f"s = {s}" for s in STIFFENINGS)], rows)
    source = "the theories, each checked against the numbers that its source prints"
    return Section("Where the theories become exact", "elements against theory", source, checks, f"{TEXT}\n{table}")


if __name__ == "__main__":
    run_alone(validate)
