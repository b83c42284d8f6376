"""Bolted joints: flexibilities, load sharing, and the samples of the program in AFFDL-TR-78-38, part 3."""

import numpy as np
from harness import Check, Section, markdown_table, run_alone, worst
from scipy.optimize import fsolve

import jointfem as jf

QUICK = True
CLOSE = 1e-4
PRINTED_MARGIN = 0.005  # Two decimals.
LAMINATES = {25: ("[0/+-45/90]s", 8, 8e6, 67900), 37.5: ("[0_3/+-45_2/90]s", 16, 10e6, 75000)}
"""By the percentage of plies at 0°: a layup and its number of plies, an assumed E, and the inferred Ftu."""
BOLTS = {"titanium": (16e6, 0.16), "steel": (29e6, 0.283)}


def bolted(kind, positions, overlap, plates, bolt, load, units="in-lbf-psi", **fasteners):
    """Each of the two `plates` is an adherend's keys and a material."""
    (first, material1), (second, material2) = plates
    return jf.Case(
        units=units,
        joint={"type": kind, "overlap": overlap, "free_length": overlap},
        adherend1={"material": "first", **first},
        adherend2={"material": "second", **second},
        fasteners={"positions": positions, "material": "bolt", **fasteners},
        materials={"first": material1, "second": material2, "bolt": bolt},
        load=load,
    )


def metal(E, **more):
    return {"E": E, "nu": 0.3, **more}


def sheets(t1, t2, E):
    return ({"thickness": t1}, metal(E)), ({"thickness": t2}, metal(E))


def column(case, name):
    return np.array([row[name] for row in jf.analyse(case).fasteners])


def flexibilities():
    printed = {"riveted-metal": (147424, 365896), "bolted-metal": (152589, 378714)}
    printed["bolted-composite"] = 108992, 270510
    for kind, stiffnesses in printed.items():
        keys = {"spacing": 1, "diameter": 0.1875, "flexibility": f"huth-{kind}"}
        laps = (
            bolted(lap, [0.5], 1, sheets(0.04, 0.063, 10.5e6), metal(16e6), {"tension": 1}, **keys)
            for lap in ("single-lap", "double-lap")
        )
        found = [1 / column(lap, "flexibility")[0] for lap in laps]
        yield worst(
            f"P: Huth's stiffness, {kind.replace('-', ' ')}, single and double shear", stiffnesses, found, CLOSE
        )
    for formula, printed, tolerance in (("huth-bolted-metal", 1.928e-5, 3e-4), ("swift", 1.04e-5, 5e-3)):
        case = three_rows(3, 4).replace({"fasteners.flexibility": formula})
        yield Check(f"G, example 1: flexibility by {formula}", printed, column(case, "flexibility")[0], tolerance)


def three_rows(t1, t2):
    plates, keys = sheets(t1, t2, 72e3), {"spacing": 25, "diameter": 6.35}
    return bolted("single-lap", [15, 40, 65], 80, plates, metal(2e5), {"tension": 100}, "mm-N-MPa", **keys)


def shares(name, expected, case, points):
    """They are in percent, and so is the tolerance."""
    return worst(name, expected, 100 * column(case, "share"), points / 100, scale=100)


def load_sharing():
    equal, unequal = three_rows(3, 3), three_rows(6, 3)
    yield shares("G, section 8: three rows in equal plates", [35.6, 28.9, 35.6], equal, 0.05)
    yield shares(
        "With bolts ten times softer", [33.6, 32.8, 33.6], equal.replace({"fasteners.flexibility": 2e-4}), 0.05
    )
    yield shares("With rigid bolts", [50, 0, 50], equal.replace({"fasteners.flexibility": 0}), 1e-6)
    yield shares("In plates of 6 and 3 mm (derived)", [30.7285, 29.8028, 39.4687], unequal, 1e-3)
    yield shares("With rigid bolts", [33, 0, 67], unequal.replace({"fasteners.flexibility": 0}), 0.5)
    bolt, keys = {"E": 29e6, "nu": 29 / 22 - 1}, {"spacing": 0.875, "diameter": 0.087, "flexibility": "tate-rosenfeld"}
    kutscha = bolted("double-lap", [0.5, 1.25, 2], 2.5, sheets(0.069, 0.034, 3.5e6), bolt, {"tension": 100}, **keys)
    balanced = kutscha.replace({"adherend2.thickness": 0.069 / 2})
    yield Check("K, 7.3.3: Tate and Rosenfeld's C", 1.95e-5, 2 * column(balanced, "flexibility")[0], 3e-3)
    mended = kutscha.replace({"fasteners.flexibility": 1.94754e-5 / 2})
    yield shares("K's shares, with its two slips mended (derived)", [36.4562, 26.7786, 36.7652], mended, 1e-3)


def steps_heat_and_clearance():
    def plate(thicknesses, E, alpha):
        steps = [{"length": 25, "thickness": thickness} for thickness in thicknesses[:-1]]
        return {"thickness": thicknesses[-1], "steps": steps}, metal(E, alpha=alpha)

    plates = plate([3, 4, 5, 6], 55e3, 2e-6), plate([1.5, 2, 2.5, 3], 72e3, 23e-6)
    keys = {"spacing": 25, "diameter": 6.35, "flexibility": "huth-bolted-composite"}
    case = bolted("double-lap", [12.5, 37.5, 62.5, 87.5], 100, plates, metal(110e3), {}, "mm-N-MPa", **keys)
    for name, force, heat, clearance, loads in (
        ("Four rows on steps", 20e3, 0, 0, [5808.13, 4758.81, 4442.95, 4990.12]),
        ("Cooling alone", 0, -75, 0, [2211.39, 729.12, -693.827, -2246.68]),
        ("Load and cooling", 20e3, -75, 0, [8019.51, 5487.93, 3749.12, 2743.44]),
        ("Load, with clearance in row 1", 20e3, 0, 0.1, [2364.5, 6616.86, 5441.5, 5577.14]),
        ("A low load, which leaves row 1 open", 4e3, 0, 0.1, [0, 1578.53, 1225.43, 1196.04]),
        ("Load, cooling and clearance", 20e3, -75, 0.1, [4575.89, 7345.98, 4747.67, 3330.46]),
    ):
        load = {"tension": force / 25, "temperature_change": heat}
        found = column(case.replace({"load": load, "fasteners.clearance": [clearance, 0, 0, 0]}), "load")
        yield worst(f"{name}: bolt loads (derived)", loads, found, CLOSE, scale=max(loads))


def laminate(percent, thickness, **keys):
    """Its plies are isotropic, so that E is as assumed. Their angles set the relief."""
    layup, plies, E, Ftu = LAMINATES[percent]
    ply = {"E1": E, "E2": E, "nu12": 0.3, "nu23": 0.3, "G12": E / 2.6, "G23": E / 2.6, "density": 0.057}
    ply["allowables"] = {"ultimate_stress": Ftu, "bearing_strength": 120e3, "ultimate_shear": 1e6}
    return {"layup": layup, "ply_thickness": thickness / plies, **keys}, ply


def bolt_of(name):
    E, density = BOLTS[name]
    return metal(E, density=density, allowables={"ultimate_shear": 95e3})


def sample(kind, percent, bolt, rows, t, d, w, tension):
    plates = laminate(percent, t), laminate(percent, t / 2 if kind == "double-lap" else t)
    keys = {"spacing": w, "diameter": d, "flexibility": "huth-bolted-composite"}
    positions = [(3 + 6 * row) * d for row in range(rows)]
    return bolted(kind, positions, 6 * rows * d, plates, bolt_of(bolt), {"tension": tension}, **keys)


def margins(name, printed, case, tolerance=PRINTED_MARGIN):
    """Of adherend 2, whose row 1 has no bypass, as M prints them."""
    return worst(name, printed, column(case, "margin_bearing_bypass2"), tolerance, scale=1)


def samples():
    two_rows = sample("double-lap", 25, "titanium", 2, 0.3, 0.25, 2, 4873).replace({"fasteners.tension_factor": 1.25})
    yield Check("M, figure 20: strength (fixes Ftu = 67,900)", 4873, jf.strength(two_rows).failure_load, 1e-3)
    yield margins("Its margins at that load", [0.43, 0], two_rows)
    for figure, d, printed, note in ((24, 0.688, 14004, " (fixes Ftu = 75,000)"), (22, 0.6875, 14000, "")):
        found = jf.strength(sample("double-lap", 37.5, "steel", 1, 0.654, d, 2.283, 1)).failure_load
        yield Check(f"M, figure {figure}: strength{note}", printed, found, 1e-3)
    yield margins("M, figure 26: margin", [0.2], sample("double-lap", 25, "titanium", 1, 0.5, 0.75, 2, 10e3))
    unsupported = sample("single-lap", 25, "titanium", 2, 1.264, 0.8125, 3.52, 14e3)
    yield margins("M, figure 28: an unsupported single lap (E is assumed)", [0.25, 0], unsupported, 0.015)
    yield margins("The same (derived)", [0.261947, 0.0101933], unsupported, 1e-3)
    supported = sample("single-lap", 37.5, "steel", 1, 0.687, 0.75, 3.74, 14e3).replace({"joint.rollers": True})
    yield margins("M, figure 30: a supported single lap", [-0.16], supported)
    thin = sample("double-lap", 25, "titanium", 1, 0.078, 0.1875, 0.811, 2000)
    yield Check("M, figure 63: strength (t has two digits)", 2000, jf.strength(thin).failure_load, 0.02)


def stepped(percents, inner, outer, lengths, bolt, tension, diameter, spacing):
    """M's steps do not fill a constant thickness, so they are a double lap's. Each has a row in its middle."""

    def plate(percent, thicknesses, lengths):
        """From the tip. As one isotropic layer, it keeps its relief where plies would be cut off."""
        _, ply = laminate(percent, 1)
        steps = [{"length": length, "thickness": t} for length, t in zip(lengths[:-1], thicknesses, strict=False)]
        return {"thickness": thicknesses[-1], "steps": steps}, metal(ply["E1"], allowables=ply["allowables"])

    plates = plate(percents[0], inner[::-1], lengths[::-1]), plate(percents[1], np.divide(outer, 2), lengths)
    positions = (np.cumsum(lengths) - np.divide(lengths, 2)).tolist()
    keys = {"spacing": spacing, "diameter": diameter, "flexibility": "huth-bolted-composite"}
    return bolted("double-lap", positions, sum(lengths), plates, bolt_of(bolt), {"tension": tension}, **keys)


def with_shares(case, wanted):
    """With the flexibilities of all rows but the last chosen so as to give these shares."""
    *others, last = column(case, "flexibility")

    def changed(logarithms):
        return case.replace({"fasteners.flexibility": [*np.exp(logarithms).tolist(), last]})

    return changed(fsolve(lambda logs: (column(changed(logs), "share") - wanted)[:-1], np.log(others), xtol=1e-6))


def stepped_samples():
    diameters = [0.375, 0.25, 0.375]
    three = stepped((25, 37.5), [0.4, 0.3, 0.2], [0.2, 0.5, 0.8], [2, 2, 2], "titanium", 20e3, diameters, [2.5, 3, 2.5])
    yield shares("M, figure 33: shares by Huth (derived)", [39.4766, 28.3488, 32.1746], three, 1e-3)
    two = stepped((37.5, 25), [0.6, 0.4], [0.2, 0.6], [2, 3], "steel", 10e3, diameters[:2], [2.5, 3])
    yield shares("M, figure 35: shares by Huth (derived)", [46.2686, 53.7314], two, 1e-3)
    three = with_shares(three, [0.48, 0.2, 0.32])
    for row, printed, tolerance, note in ((0, -0.681, 0.002, ""), (1, -0.512, 0.025, "; M's is unexplained")):
        relief = {"C1": 0.6077 + 0.3512 * diameters[row], "C2": 0.4051 + 0.2341 * diameters[row]}
        found = column(three.replace({"materials.second.relief": relief}), "margin_bearing_bypass2")[row]
        yield Check(f"M, figure 33, with its shares: margin of row {row + 1}{note}", printed, found, tolerance, 1)
    yield Check("That of row 2 (derived)", -0.535018, found, CLOSE, 1)
    yield Check("That of row 3, in bearing (fixes Fbr)", -0.442, column(three, "margin_bearing1")[2], 0.005, 1)


def searches():
    """M's thickness is free, so its laminates are made of thin plies."""
    for figure, kind, percent, bolt, tension, printed, derived in (
        (22, "double-lap", 37.5, "steel", 14e3, (1, 0.6875, 3.32, 0.654), (1, 0.6875, 0.4811)),
        (63, "double-lap", 25, "titanium", 2e3, (1, 0.1875, 4.33, 0.078), (1, 0.1875, 0.0123)),
        (28, "single-lap", 25, "titanium", 14e3, (2, 0.8125, 4.33, 1.264), (1, 1.0, 0.7215)),
    ):
        case = sample(kind, percent, bolt, 1, printed[3] / 40, 0.5, 2, tension)
        found = jf.size(case, "fasteners")
        best = min(found.rows, key=lambda row: row["mass"])
        design = best["rows"], best["diameter"], round(best["spacing"] / best["diameter"], 2), best["thickness1"]
        checks = [
            worst(f"M, figure {figure}: the search's rows and diameter (derived)", derived[:2], design[:2], 1e-9),
            Check("Its weight (derived)", derived[2], best["mass"], 0.01),
        ]
        yield [figure, kind, *(", ".join(f"{size:.4g}" for size in each) for each in (printed, design))], checks


TEXT = """
A value marked as derived is not in print: a model worked it out from the equations, apart from this code. No value here
is from a test. Shares and their tolerances are in percent of the load.

**Inferred from M's samples**, which print no constants: Ftu = 67,900 and 75,000 psi, and Fbr = 120,000 psi, each from
the row that says so; that the bending counts at every row; that a stepped lap's two outer plates count as one, with e
half a step; and where the tension factor acts. **Assumed:** the moduli, the bolts' strength of 95,000 psi, and the
densities. No sample is governed by tear-out or bolt shear, so none checks them.

M does not print its load sharing. Its stepped samples have shares of 48/20/32 and 63/37, far from Huth's. K prints
38/30/31, with one strap as stiff as two and one bolt for two lines of them; its strain gauges read 55/27/18.

M defines its weight only in words, so the search is checked against that definition as we read it. Its steps of
thickness are whole repeats of the layup. Each design is given as rows, d, w/d and t, in inches:
"""


def validate(figures):
    parts = flexibilities, load_sharing, steps_heat_and_clearance, samples, stepped_samples
    rows, of_searches = zip(*searches(), strict=True)
    checks = [check for part in (*(part() for part in parts), *of_searches) for check in part]
    source = (
        "AFFDL-TR-78-38 part 3 (M), AFML-TR-68-391 (K), the test values of a public program for Huth's formula (P), "
        'and "The Huth Formula for Fastener Flexibility: A Beginner\'s Guide" (G), which is not peer reviewed'
    )
    text = f"{TEXT}\n{markdown_table(['Figure', 'Joint', 'Printed', 'Found'], rows)}"
    return Section("Bolted joints", "theory against print", source, checks, text)


if __name__ == "__main__":
    run_alone(validate)
