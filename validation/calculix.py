"""Running an exported deck in CalculiX."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np

import jointfem as jf

INSTALLED = shutil.which("ccx") is not None


def displacements(case):
    """CalculiX's displacements for the case's deck: a table (node, x, y, z) for each node set that it prints."""
    with tempfile.TemporaryDirectory() as folder:
        jf.export(case, Path(folder) / "job.inp")
        run = subprocess.run(
            ["ccx", "job"], cwd=folder, capture_output=True, text=True, env=os.environ | {"OMP_NUM_THREADS": "1"}
        )
        if run.returncode or "*ERROR" in run.stdout or "*WARNING" in run.stdout:
            raise RuntimeError(f"CalculiX complains:\n{run.stdout[-2000:]}")
        blocks = (Path(folder) / "job.dat").read_text().split("displacements (vx,vy,vz) for set")[1:]
    return {block.split()[0]: np.loadtxt(block.splitlines()[1:], ndmin=2) for block in blocks}
