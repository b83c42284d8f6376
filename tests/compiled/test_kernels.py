"""Each kernel against the NumPy code that stands in for it, and whole analyses without any."""

import shutil

import numpy as np
import pytest
from joints import brittle, rectangle
from laps import reference

import jointfem as jf
from jointfem.compiled import build, kernels
from jointfem.lab.curves.ramberg_osgood import ramberg_osgood_ratio
from jointfem.laws import XX, XY, XZ, YY, YZ, ZZ
from jointfem.laws.ply import ply_law
from jointfem.solver.elements import SHAPES, CompiledTriangles, Isoparametric
from jointfem.solver.kinematics import CompiledHencky, Hencky

pytestmark = pytest.mark.skipif(not shutil.which("cc"), reason="there is no C compiler")


def close(expected, share=1e-12):
    return pytest.approx(expected, rel=share, abs=share * np.abs(expected).max())


def test_the_install_has_compiled_them():
    assert kernels() is not None


def test_a_library_from_other_sources_is_not_used(monkeypatch):
    monkeypatch.setattr("jointfem.compiled.loading.checksum", lambda: build.checksum() + 1)
    assert kernels.__wrapped__() is None


@pytest.mark.parametrize("compiler", ["no-such-compiler", "cc --no-such-flag"])
def test_a_build_that_fails_gives_its_reason_and_no_file(compiler, monkeypatch, tmp_path):
    monkeypatch.setenv("CC", compiler)
    assert "no-such" in build.build(tmp_path / "library.so")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(("components", "columns"), [(2, 4), (2, 13), (3, 9)])
def test_triangles(components, columns):
    rng, mesh = np.random.default_rng(0), rectangle(3, 1, columns, 1, [(None, 0)])
    points = mesh.points + rng.normal(0, 0.005, mesh.points.shape)  # Their sides are curved.
    compiled, plain = CompiledTriangles(points, mesh.cells), Isoparametric(SHAPES[6], points, mesh.cells)
    displacement = rng.normal(size=(components, len(points)))
    gradient = plain.gradient(displacement)
    forces = plain.forces(gradient)
    assert compiled.gradient(displacement) == close(gradient)
    assert compiled.forces(gradient) == close(forces)
    couplings = [rng.normal(size=(2, *forces.shape)) for _ in range(2)]
    for count in (1, len(plain.weights)):
        moduli = rng.normal(size=(2 * components, 2 * components, count))
        assert compiled.stiffness(moduli) == close(plain.stiffness(moduli))
        assert compiled.stiffness(moduli, couplings) == close(plain.stiffness(moduli, couplings))
    with pytest.raises(ValueError, match="reshape"):
        compiled.forces(gradient[:, 1:])


@pytest.mark.parametrize("small", [[], [XZ, YZ, ZZ]])
def test_logarithmic_strain(small):
    rng, components = np.random.default_rng(0), [XX, XY, XY, YY, *small]
    gradient = rng.uniform(-1, 1, (len(components), 37)) * np.append(0.0, np.geomspace(1e-8, 0.45, 36))
    stress, material = rng.normal(size=(6, 37)), rng.normal(size=(6, 6, 37))
    compiled, plain = CompiledHencky(gradient, components), Hencky(gradient, components)
    assert compiled.strain == pytest.approx(plain.strain, rel=1e-12, abs=1e-20)
    assert compiled.conjugate(stress) == close(plain.conjugate(stress))
    found, expected = (each.moduli(lambda rows: material[np.ix_(rows, rows)], stress) for each in (compiled, plain))
    assert found == close(expected, 1e-10)
    with np.errstate(invalid="ignore"):
        assert np.isnan(CompiledHencky(np.array([[-2.0], [0], [0], [0]]), components[:4]).strain[XX]).all()


@pytest.mark.parametrize("n", [1.05, 2.0, 8.0, 75.0, 1000.0])
def test_the_ramberg_osgood_curve_is_inverted(n):
    stress = np.geomspace(1e-8, 1e8 ** (1 / n), 301)
    ratio = 3 / 7 * stress ** (n - 1)
    assert ramberg_osgood_ratio(stress * (1 + ratio), n) == pytest.approx(ratio, rel=1e-10, abs=1e-80)
    at_rest, spoilt = ramberg_osgood_ratio(np.array([0.0, np.nan]), n)
    assert at_rest < 1e-5
    assert np.isnan(spoilt)


def test_a_yielding_ply(without_kernels):
    law = ply_law(reference("boron-double-lap").materials["boron"], 30.0)
    strain = np.random.default_rng(0).normal(size=(6, 150)) * np.append(0.0, np.geomspace(1e-6, 0.03, 149))
    compiled = law.respond(strain)
    with without_kernels():
        plain = law.respond(strain)
    assert compiled.stress == pytest.approx(plain.stress, rel=1e-7, abs=1e-6)
    assert compiled.tangent(range(6)) == close(plain.tangent(range(6)), 1e-4)
    assert np.isnan(law.respond(np.nan * strain).stress).all()


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("single-lap-rotating-plastic", {"analysis.free_width": True}),
        ("boron-double-lap", {"load.in_plane_shear": 200, "analysis.large_rotation": True}),
    ],
)
def test_a_joint_has_the_same_stresses_without_them(name, changes, without_kernels):
    case = reference(name, {"mesh.refinement": 0.6, **changes})
    compiled = jf.analyse(case)
    with without_kernels():
        plain = jf.analyse(case)
    assert (compiled.summary["compiled"], plain.summary["compiled"]) == (True, False)
    assert compiled.bondline.shear == close(plain.bondline.shear, 1e-4)
    assert compiled.bondline.peel == close(plain.bondline.peel, 1e-4)


def test_a_cohesive_path_has_the_same_peak_without_them(without_kernels):
    compiled = jf.strength(brittle(), method="cohesive")
    with without_kernels():
        assert jf.strength(brittle(), method="cohesive").failure_load == pytest.approx(compiled.failure_load, rel=1e-3)
