"""Permanent set against CalculiX, and where flow theory and deformation theory part."""

import calculix
import numpy as np
from harness import Check, Section, markdown_table, run_alone
from laps import reference

import jointfem as jf

FLOW = {"analysis.plasticity": "flow"}
COOLED = {"load.temperature_change": -150}
COOLED |= {"materials.epoxy.alpha": 60e-6, "materials.aluminium.alpha": 23e-6, "analysis.free_width": True}
# Name: the reference case, and its changes.
SETS = {
    "Double lap, loaded and unloaded": ("double-lap-plastic", {"load.sequence": [1, 0]}),
    "Scarf, loaded and unloaded": ("scarf-plastic", {"load.sequence": [1, 0]}),
    "Stepped lap, loaded and unloaded": ("stepped-lap-plastic", {"load.sequence": [1, 0]}),
    "Single lap in large rotation, loaded and unloaded": ("single-lap-rotating-plastic", {"load.sequence": [1, 0]}),
    "Double lap, pulled, pushed and unloaded": ("double-lap-plastic", {"load.sequence": [1, -0.9, 0]}),
    "Double lap, cured, proof loaded and unloaded": ("double-lap-plastic", COOLED | {"load.sequence": [1, 0]}),
}
PATHS = {
    "Double lap, rising load": ("double-lap-plastic", {}),
    "Single lap in large rotation, rising load": ("single-lap-rotating-plastic", {}),
    "Double lap, cured and then loaded": ("double-lap-plastic", COOLED),
    "Double lap, back to half its load": ("double-lap-plastic", {"load.sequence": [1, 0.5]}),
    "Double lap, unloaded": ("double-lap-plastic", {"load.sequence": [1, 0]}),
    "Double lap, unloaded and loaded again": ("double-lap-plastic", {"load.sequence": [1, 0, 1]}),
}


def permanent_sets(case):
    """CalculiX's and ours, each from the cured length."""
    theirs, ours = calculix.displacements(case)["GRIP"][0, 1], jf.analyse(case).history["extension"]
    if not case.load.temperature_change:
        return theirs, ours[-1]
    cured = case.replace({"load.tension": 0, "load.sequence": None})
    return theirs - calculix.displacements(cured)["GRIP"][0, 1], ours[-1] - ours[1]


def _figures(result):
    slip = np.abs(result.bondline["mean_shear_strain"]).max()
    return np.array([result.extension, result.peak_shear, result.peak_peel, slip])


def _plot(path, results):
    from jointfem.plots.chart_file import chart_file

    with chart_file(path, (9, 3.6)) as figure:
        for axes, name in zip(figure.subplots(1, 2), list(PATHS)[::4], strict=True):
            for result, style, label in zip(results[name], ("--", "-"), ("deformation", "flow"), strict=True):
                axes.plot(result.bondline.x, result.bondline["shear"], style, label=label)
            axes.set(xlabel="x (mm)", ylabel="Shear (MPa)", title=name)
        axes.legend()


def validate(figures):
    checks = []
    for name, (start, changes) in SETS.items():
        case = reference(start, FLOW | {"mesh.refinement": 0.5} | changes)
        checks.append(Check(f"{name}: permanent set", *permanent_sets(case), 0.03))
    results, rows = {}, []
    for name, (start, changes) in PATHS.items():
        results[name] = [jf.analyse(reference(start, changes | theory)) for theory in ({}, FLOW)]
        deformation, flow = (np.round(_figures(result), 5) + 0.0 for result in results[name])
        rows.append((name, *(f"{a:.4g} / {b:.4g}" for a, b in zip(deformation, flow, strict=True))))
    if figures:
        _plot(figures / "flow-theory.png", results)
    header = ["Load path", "Extension (mm)", "Peak shear (MPa)", "Peak peel (MPa)", "Largest slip over thickness"]
    text = (
        "CalculiX runs the exported deck on the same mesh, at refinement 0.5. The stepped lap's set is 0.4% of its "
        "extension, and changes with the mesh in both programs; at refinement 1 they are 3.9% apart.\n\n"
        "The table gives deformation theory / flow theory, on the "
        f"default mesh.\n\n{markdown_table(header, rows)}"
    )
    pictures = {"flow-theory.png": "Shear along the bond by the two theories"}
    return Section("Flow theory", "elements against outside numbers", "CalculiX (`ccx`)", checks, text, pictures)


if __name__ == "__main__":
    run_alone(validate)
