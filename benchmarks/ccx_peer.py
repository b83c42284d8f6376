"""A joint in CalculiX, on our mesh. Its seconds are those of the whole `ccx` process, which prints one node."""

import re
import subprocess
import tempfile
import time
from pathlib import Path

from jointfem.analysis.export import joint_deck
from jointfem.laws import ROOT3, shear_curve

STIFFENING = 100
PATIENCE = 75  # Seconds.
SETTINGS = ("table, 1 increment", "power law, 1 increment", "table, 4 increments", "table, 10 increments")
"""All are tried, and the quickest that gets the right answer counts."""


def _power_law(deck, case):
    """*DEFORMATION PLASTICITY always has large strains; stiffer materials take them away."""
    factor = 1 if case.analysis.large_rotation else STIFFENING
    for name, material in case.materials.items():
        curve, modulus = shear_curve(material), material.young_modulus
        sigma0 = ROOT3 * curve.reference * (3 * curve.modulus / modulus) ** (1 / (curve.n - 1))
        card = f"*DEFORMATION PLASTICITY\n{factor * modulus}, {material.nu}, {sigma0:.9g}, {curve.n}, {3 / 7:.9g}\n"
        deck = re.sub(rf"(?i)(\*MATERIAL, NAME={name}\n)\*ELASTIC\n[^*]*\*PLASTIC\n[^*]*", rf"\g<1>{card}", deck)
    return deck, factor


def calculix(case, mesh, threads, setting):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "job.inp")
        joint_deck(case, mesh).write(path)
        deck, factor = _power_law(path.read_text(), case) if setting.startswith("power") else (path.read_text(), 1)
        increment = 1 / int(setting.split()[-2])
        deck = re.sub(r"\*STATIC\n[^*]*", f"*STATIC\n{increment}, 1, 1e-3, 1\n", deck)
        path.write_text(re.sub(r"\*(NODE PRINT, NSET=NALL|NODE FILE|EL FILE)[^*]*", "", deck))
        start = time.perf_counter()
        try:
            subprocess.run(["ccx", "job"], cwd=folder, capture_output=True, timeout=PATIENCE)
        except subprocess.TimeoutExpired:
            return float("nan"), PATIENCE
        seconds, printed = time.perf_counter() - start, Path(folder, "job.dat").read_text().split()
    finished = len(printed) > 4 and float(printed[-5]) == 1
    return factor * float(printed[-3]) if finished else float("nan"), seconds
