"""Stress and strength of adhesively bonded joints.

The names here are the whole public interface; docs/commands.md describes them. The modules are private.
"""

from importlib import import_module
from typing import Any

# Loaded on first use, so that `jointfem --help` starts at once.
_HOMES = {
    "errors": ["InputError", "NoSolution", "JointWarning"],
    "bondline": ["Bondline"],
    "results.result": ["Result"],
    "output.loading": ["load_result"],
    "studies.analysis": ["analyse"],
    "studies.strength": ["strength"],
    "studies.convergence": ["converge"],
    "studies.compare": ["compare"],
    "results.comparison": ["Comparison"],
    "studies.calibration.calibrate": ["calibrate"],
    "results.calibration": ["Calibration"],
    "studies.theory": ["theory"],
    "theories.feathered": ["feathered_end"],
    "case.case": ["Case"],
    "case.mesh_case": ["MeshCase"],
    "studies.export": ["export"],
    "studies.sweeps.sweep": ["sweep"],
    "results.sweep": ["Sweep"],
    "case.reading": ["read_case"],
    "case.joints": ["SingleLap", "DoubleLap", "SteppedLap", "Step", "Scarf", "Doubler", "SingleStrap", "DoubleStrap"],
    "case.parts": ["Adherend", "Adhesive"],
    "case.materials": ["Isotropic", "Ply"],
    "studies.curve_fit": ["fit_curve", "two_point_fit", "CurveFit"],
    "studies.weibull": ["fit_weibull", "Weibull", "WeibullFit"],
    "studies.wearout": ["Wearout"],
    "case.settings": ["Load", "Analysis", "MeshSettings"],
}
_MODULE_OF = {name: module for module, names in _HOMES.items() for name in names}
__all__ = list(_MODULE_OF)


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'jointfem' has no attribute {name!r}")
    return getattr(import_module(f"jointfem.{_MODULE_OF[name]}"), name)


def __dir__() -> list[str]:
    return __all__
