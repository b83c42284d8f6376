"""A bonded, a bolted and a hybrid splice side by side, under the same load: python examples/splice.py"""

from pathlib import Path

import jointfem as jf

hybrid = jf.read_case(Path(__file__).with_suffix(".toml"))
splices = {
    "bonded": hybrid.replace({"fasteners": None}),
    "bolted": hybrid.replace({"adhesive": None}),
    "hybrid": hybrid,
}

table = {f"Under {hybrid.load.tension:g} N/mm": list(splices)}
for case in splices.values():
    loaded, failed = jf.analyse(case), jf.strength(case)
    bond_gone = failed.summary.get("bond_gone_load", 0.0) if case.adhesive else None
    column = {
        "Extension, mm": f"{loaded.extension:.2f}",
        "Peak shear in the bond, MPa": f"{loaded.peak_shear:.1f}" if case.adhesive else "-",
        "Highest bolt load, N": f"{loaded.summary['peak_fastener_load']:.0f}" if case.fasteners else "-",
        "Failure load, N/mm": f"{failed.failure_load:.0f}",
        "Failure mode": failed.failure_mode,
        "Reserve factor": f"{failed.summary['reserve_factor']:.2f}",
        "With the bond gone, N/mm": "-" if bond_gone is None else f"{bond_gone:.0f}",
    }
    for label, figure in column.items():
        table.setdefault(label, []).append(figure)

for label, figures in table.items():
    print(f"{label:<28}", *(f"{figure:>15}" for figure in figures))
