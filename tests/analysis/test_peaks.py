"""The mesh that is refined for the peaks: its accuracy, its warning, and what stands in when it cannot be solved."""

import mesh_error
import numpy as np
import pytest
from joints import ALUMINIUM, template
from laps import reference
from random_joints import random_case

import jointfem as jf
from jointfem.analysis.joint import JointAnalysis
from jointfem.meshing.generate import mesh_joint
from jointfem.solver import iteration


@pytest.mark.parametrize("name", ["single-lap-elastic", "scarf"])
def test_the_default_peaks_are_within_half_a_percent_of_a_mesh_three_times_as_fine(name):
    mesh = mesh_error.named(name)
    assert mesh.error < 0.005
    assert not mesh.is_warned


def test_a_coarse_mesh_is_warned_of_once_its_peaks_are_wrong():
    default, coarse = (jf.analyse(template("doubler", {"mesh.refinement": each})) for each in (1, 0.3))
    assert mesh_error.error(coarse, default) > 0.02
    assert default.summary["peak_scatter"] < 0.01 < coarse.summary["peak_scatter"]
    assert "too coarse" in coarse.warnings[0]


def test_scatter_away_from_the_peaks_is_not_warned_of():
    result = jf.analyse(random_case(9))  # A plateau, on which the strain gathers in bands.
    assert result.summary["mesh_indicator"] > 0.05
    assert not any("too coarse" in warning for warning in result.warnings)


@pytest.mark.parametrize("load", [{"tension": 0}, {"tension": 0, "in_plane_shear": 100}])
def test_a_peak_that_is_next_to_nothing_is_not_warned_of(load):
    assert jf.analyse(reference("single-lap-elastic", {"load": load})).summary["peak_scatter"] < 0.01


def test_a_bond_that_is_free_of_stress_has_no_scatter():
    metal = ALUMINIUM | {"alpha": 2e-5}
    changes = {"materials.aluminium": metal, "materials.epoxy": metal, "load": {"temperature_change": -50}}
    case = template("double-lap", changes | {"analysis.free_width": True, "joint.supports": "cantilever"})
    assert np.isfinite(jf.analyse(case).summary["peak_scatter"])


def test_the_plain_mesh_answers_where_the_refined_one_stalls(monkeypatch):
    case, step = template("single-lap"), iteration.Iteration.step
    plain = JointAnalysis(case, mesh_joint(case, for_peaks=False)).solve()

    def stalling(self, start, level, *guess):
        if self._model.mesh.for_peaks and level.load > 0.5:
            raise iteration.StepFailed
        return step(self, start, level, *guess)

    monkeypatch.setattr(iteration.Iteration, "step", stalling)
    result = jf.analyse(case)
    assert result.peak_peel == pytest.approx(plain.bondline.peak_peel)
    assert len(result.fields.points) == len(plain.fields.points)
    assert "peaks may be off" in result.warnings[-1]


def test_a_riser_is_no_part_of_a_treads_face_however_fine_the_mesh(monkeypatch):
    case = template("stepped-lap", {"mesh.refinement": 0.4})
    expected = jf.analyse(case).bondline["mean_shear_strain"].max()
    monkeypatch.setattr("jointfem.meshing.local_sizing.CORNER_SIZE", 3e-4)
    strain = jf.analyse(case).bondline["mean_shear_strain"]
    assert np.isfinite(strain).all()
    assert strain.max() == pytest.approx(expected, rel=0.05)


@pytest.mark.parametrize(
    "changes", [{}, {"analysis.large_rotation": True, "load.temperature_change": -60, "load.in_plane_shear": 100}]
)
def test_patches_save_factors_and_leave_the_answer(changes, monkeypatch):
    thermal = {"materials.aluminium.alpha": 23e-6, "materials.epoxy.alpha": 60e-6}
    case = reference("double-lap-plastic", {"mesh.refinement": 1.6, **thermal, **changes})
    patched = jf.analyse(case)
    monkeypatch.setattr(iteration, "patch_of", lambda *arguments: None)
    whole = jf.analyse(case)
    assert patched.summary["factorisations"] < whole.summary["factorisations"]
    assert patched.bondline.shear == pytest.approx(whole.bondline.shear, abs=1e-4 * whole.peak_shear)
    assert patched.extension == pytest.approx(whole.extension, rel=1e-5)


def test_a_straps_bond_takes_no_face_from_across_the_gap():
    """A gap of one bond thickness once put the other plate's end within reach."""
    cases = (template("single-strap", {"joint.gap": gap, "mesh.refinement": 0.5}) for gap in (0.2, 0.201))
    narrow, wider = (jf.analyse(case).bondline["mean_shear_strain"].max() for case in cases)
    assert narrow == pytest.approx(wider, rel=0.003)
