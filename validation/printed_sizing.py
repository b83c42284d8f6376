"""The sizing rules, the stepped doubler, the unequal scarf, the torque box and two statistical methods."""

import numpy as np
from harness import Check, Section, run_alone, worst

import jointfem as jf
from jointfem.studies.sizing.size import hand_rule_rows
from jointfem.studies.sizing.steps import fewest_steps

QUICK = True
EPON = {"G": 6e4, "nu": 0.4, "tau_p": 6000, "allowables": {"shear_strain": 2.1}}
BARE = {"reserve": 1, "tolerance": 0}
CLOSE = 0.001


def metal(E, ultimate=None, **more):
    return {"E": E, "nu": 0.3, "allowables": {"ultimate_stress": ultimate} if ultimate else {}, **more}


def joint(keys, first, second, adhesive, load, **more):
    """Each part is a thickness and a material. The textbooks' stiffness is E t."""
    parts = {"adherend1": first, "adherend2": second, "adhesive": adhesive}
    tables = {name: {"material": name, "thickness": thickness} for name, (thickness, _) in parts.items()}
    materials = {name: material for name, (_, material) in parts.items()}
    keys = {"joint": {"free_length": 5, **keys}, "load": load, "analysis": {"free_width": True}, **more}
    return jf.Case(units="in-lbf-psi", materials=materials, **tables, **keys)


def rule(case, name, figure="limit", **sizing):
    rows = hand_rule_rows(case.replace({"sizing": sizing}))
    return next(row[figure] for row in rows if row["rule"].startswith(name))


def overlaps():
    film = 0.005, {"G": 5e4, "nu": 0.4, "tau_p": 6000}
    for figure, ultimate, sign, printed, derived in ((38, 66e3, 1, 2.74, 3.54317), (41, 55e3, -1, 2.56, 3.26817)):
        plates = (0.2, metal(10.5e6, ultimate)), (0.25, metal(10.5e6))
        case = joint({"type": "double-lap", "overlap": 3}, *plates, film, {"tension": sign})
        yield Check(f"M, figure {figure}: a double lap's overlap", printed, rule(case, "Overlap", **BARE), 0.002)
        yield Check("The same with reserve and tolerance (derived)", derived, rule(case, "Overlap"), CLOSE)
    sheet, film = (0.2, metal(1e7, 45e3 * 3**0.5)), (0.015, {"G": 45e3, "nu": 0.4, "tau_p": 6000})
    case = joint({"type": "single-lap", "overlap": 3}, sheet, sheet, film, {"in_plane_shear": 1})
    yield Check("M, figure 48: overlap in in-plane shear", 3.65, rule(case, "Overlap", **BARE), 0.002)
    plates = (0.03, metal(1e7, 75e3)), (0.02, metal(1e7))
    case = joint({"type": "doubler", "overlap": 4}, *plates, (0.005, EPON), {"tension": 1})
    yield Check("H, example 2: a doubler's least width", 0.45, rule(case, "Half", **BARE), CLOSE)
    doubler_load = rule(case, "Strength", "provided") * 0.4  # The doubler has 0.4 of the stiffness.
    yield Check("H, example 2: its bond's capacity", 3842, doubler_load, CLOSE)


def stepped_lap():
    """The laminate is 1.2 times as stiff as the titanium, which breaks at 15,000 lb/in."""
    ply = {"E1": 9.6e6, "E2": 1e6, "nu12": 0.3, "nu23": 0.4, "G12": 6e5, "G23": 4e5}
    titanium = 0.125, metal(16e6, 120e3, sigma_p=120e3)
    steps = [{"length": 0.5, "thickness": 0.08}, {"length": 0.3, "thickness": 0.03}]
    film = 0.005, {"G": 5e4, "nu": 0.4, "tau_p": 5000, "allowables": {"shear_strain": 1.0}}
    case = joint({"type": "stepped-lap", "steps": steps, "sides": 2}, titanium, (0.25, ply), film, {"tension": 1})
    case = case.replace({"adherend2": {"material": "adherend2", "layup": [0] * 50, "ply_thickness": 0.005}})
    yield Check("B, section 2.2.1: steps for 50 plies (derived)", 7, fewest_steps(case))
    yield Check("B, equation 3: the bond's length (derived)", 1.8, rule(case, "Length of the joint", **BARE), CLOSE)
    yield Check("B, equation 4: the longest tang (derived)", 0.36, rule(case, "Length of adherend 1"), CLOSE)


def stepped_doubler():
    plates = (0.1, metal(1e7)), (0.06, metal(1e7))
    plain = joint({"type": "doubler", "overlap": 4, "rollers": True}, *plates, (0.005, EPON), {"tension": 6000})
    case = plain.replace({"adherend2.steps": [{"length": 0.5, "thickness": t} for t in (0.02, 0.04)]})
    line = jf.theory(case, "hart-smith").bondline
    strains = np.interp([0, 0.5, 1], line.x, line["shear_strain"])
    yield worst(
        "Stepped doubler: strain at the tip and risers (derived)", [0.15196, 0.0468359, 0.0286383], strains, CLOSE
    )
    yield Check("Its load at the centre (derived)", 2247.88, np.interp(2, line.x, line["force2"]), CLOSE)
    for name, each, load in (("Its", case, 21633.4), ("Unstepped:", plain, 18110.8)):
        yield Check(f"{name} failure load (derived)", load, jf.strength(each, method="hart-smith").failure_load, CLOSE)


def unequal_scarf():
    plates = (0.1, metal(15e6, alpha=0)), (0.2, metal(10e6, alpha=13e-6))
    film = 0.005, {"G": 5e4, "nu": 0.4, "tau_p": 5000, "allowables": {"shear_strain": 1.1}}
    case = joint(
        {"type": "scarf", "overlap": 4, "sides": 2}, *plates, film, {"tension": 21e3, "temperature_change": -50}
    )
    for length, printed in ((4, 34796), (8, 64972), (15, 117559)):
        found = jf.strength(case.replace({"joint.overlap": length}), method="hart-smith").failure_load
        yield Check(f"M, figure 58: 0.1 on 0.2 in, scarfed over {length} in", printed, found, CLOSE)
    sized = jf.size(case, "joint.overlap", (1, 10), method="hart-smith")
    yield Check("Its length for 21,000 lb/in, by `size` (derived)", 2.21063, sized.case.joint.overlap, 0.004)
    breakable = case.replace({"materials.adherend2.allowables.ultimate_stress": 70e3})
    yield Check("The same by the scarf rule (derived)", 2.8, rule(breakable, "Length"), CLOSE)


def box(thicknesses):
    names = ["left_skin", "left_flange", "left_leg", "web", "right_leg", "right_flange", "right_skin"]
    case = {name: {"material": "alloy", "thickness": t} for name, t in zip(names, thicknesses, strict=True)}
    for name, overlap in zip(names[1:3] + names[4:6], (2.297, 1.79, 1.79, 1.236), strict=True):
        case[name]["overlap"] = overlap
    case["materials"] = {"alloy": {"G": 4e6, "nu": 0.3, "allowables": {"shear_strength": 40e3}}, "film": EPON}
    case |= {"units": "in-lbf-psi", "adhesive": {"material": "film", "thickness": 0.005}}
    return jf.torque_box(case | {"load": {"left_flow": 2, "right_flow": 1}})


def torque_box():
    found = box([0.125, 0.25, 0.125, 0.0625, 0.125, 0.25, 0.0625])
    yield Check("H, example 8: web flow at bond failure (derived)", 4802.39, found.bond_reserve_factor, CLOSE)
    loads = [found.rows[i]["failure_load"] for i in (0, 3)]
    yield worst("Loads through its angles (derived)", [5631, -828], loads, CLOSE, scale=5631)
    strains = [row["failure_tip_strain"] for row in found.rows]
    yield worst("Strains at its tips (derived)", [2.1, 0.666, 0.664, 1.268], strains, 0.005)
    yield Check("Web flow at sheet failure (derived)", 2500, found.sheet_reserve_factor, CLOSE)
    for flow, last in ((6773.57, [0.063, 0.25]), (6186.21, [0.25, 0.063])):
        found = box([0.125, 0.063, 0.063, 0.125, 0.063, *last])
        yield Check("Another reading of the lost figure (derived)", flow, found.bond_reserve_factor, CLOSE)


def regression():
    groups = [[980, 1000, 1050], [1900, 2000, 2070], [2850, 3000, 3120], [3800, 4050, 4150], [4750, 5000, 5280]]
    line = jf.fit_regression([*groups, [5700, 6050, 6300]])
    yield worst(
        "G: intercept, slope and t (derived)",
        [-23.4398, 0.0544433, 2.77645],
        [line.intercept, line.slope, line.t],
        1e-5,
    )
    yield Check("G, equation 171: lower limit (derived)", 3688.49, line.lower_confidence_limit(4000, specimens=3), 1e-5)
    yield Check("G, equation 172: allowable (derived)", 3148.93, line.design_allowable(4000, specimens=3), 1e-5)
    yield Check("G, equation 173: factor (derived)", 0.787233, line.design_factor(4000, specimens=3), 1e-5)
    overlap = line.design_overlap(4000, [(20, 4000), (40, 8000)], specimens=3)
    yield Check("G, equation 174: overlap over thickness (derived)", 25.4054, overlap, 1e-5)


def proof_tests():
    model = jf.Wearout(jf.Weibull(17.96945, 20762), jf.Weibull(2.19849, 6.8692))
    lost = [model.lost_in_proof(load) for load in (12500, 19000)]
    yield worst("B: shares lost in proofs of 12,500 and 19,000 (derived)", [1.09709e-4, 0.183874], lost, 1e-5)
    proofs = (0, 0), (12500, 0), (19000, 0), (16000, 2)
    found = [model.reliability(16000, after=3, proof=load, proof_at=life) for load, life in proofs]
    yield worst(
        "Reliability after none and three proofs (derived)", [0.759774, 0.759858, 0.930953, 0.874712], found, 1e-5
    )
    yield Check("Life assured by 19,000 (derived)", 2.51062, model.assured_life(16000, proof=19000), 1e-5)


def validate(figures):
    parts = overlaps, stepped_lap, stepped_doubler, unequal_scarf, torque_box, regression, proof_tests
    text = (
        "A value marked as derived is not in print: a model worked it out from the source's equations, apart from "
        "this code, and the regression's specimens are invented. Example 8 prints a web flow of 7,176 lb/in, from "
        "equations that give each bond half of it. The network gives 4,802, as does the bound for a long bond's tip. "
        "Its figure is lost, so the thicknesses are inferred. Its printed elastic lengths are √3 too long."
    )
    source = "NASA CR-112238 (H), AFFDL-TR-78-38 part 3 (M), AFFDL-TR-75-26 (B) and AFFDL-TR-72-97 (G)"
    checks = [check for part in parts for check in part()]
    return Section("Sizing rules and other hand methods", "theory against print", source, checks, text)


if __name__ == "__main__":
    run_alone(validate)
