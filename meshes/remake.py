"""Remake the sample meshes beside this file: each joint type's template, at half the default refinement."""

import subprocess
import sys
import tempfile
from pathlib import Path

KINDS = ("single-lap", "double-lap", "stepped-lap", "scarf", "doubler", "single-strap", "double-strap")
JOINTFEM = [sys.executable, "-m", "jointfem"]

with tempfile.TemporaryDirectory() as folder:
    for kind in KINDS:
        case, text = Path(folder, "case.toml"), subprocess.check_output([*JOINTFEM, "new", kind], text=True)
        case.write_text(text.replace("refinement = 1.0", "refinement = 0.5"), encoding="utf-8")
        subprocess.run([*JOINTFEM, "mesh", case, "-o", Path(__file__).with_name(f"{kind}.msh")], check=True)
