"""The linear, gripped single lap in NGSolve and scikit-fem, on our mesh. Each returns its extension and its seconds.

The clock starts, as ours does, at a finished mesh. The right end gets a unit displacement, later scaled to the load.
"""

import time

import numpy as np


def _lame(material):
    return 2 * material.shear_modulus * material.nu / (1 - 2 * material.nu), material.shear_modulus


def _vertices(mesh):
    return mesh.points[: mesh.cells[:, :3].max() + 1]


def ngsolve(case, mesh, threads):
    import netgen.meshing
    import ngsolve as ng

    source = netgen.meshing.Mesh(dim=2)
    source.AddPoints(np.pad(_vertices(mesh), [(0, 0), (0, 1)]))
    for number, region in enumerate(mesh.regions):
        cells = mesh.cells[mesh.region == number, :3].astype(np.int32)
        source.AddElements(dim=2, index=source.AddRegion(region.name, dim=2), data=cells, base=0)
    for name in ("left", "right"):
        source.AddElements(1, source.AddRegion(name, dim=1), mesh.boundaries[name][:, :2].astype(np.int32), base=0)
    grid = ng.Mesh(source)
    lam, mu = (grid.MaterialCF({r.name: _lame(r.material)[i] for r in mesh.regions}) for i in (0, 1))
    ng.SetNumThreads(threads)
    start = time.perf_counter()
    with ng.TaskManager():
        space = ng.H1(grid, order=2, dim=2, dirichlet="left|right")  # Its quickest layout: 2 x 2 blocks.
        u, v = (ng.Sym(ng.Grad(function)) for function in space.TnT())
        form = ng.BilinearForm(space, symmetric=True)
        form += (2 * mu * ng.InnerProduct(u, v) + lam * ng.Trace(u) * ng.Trace(v)) * ng.dx
        stiffness, moved = form.Assemble().mat, ng.GridFunction(space)
        moved.Set((1, 0), definedon=grid.Boundaries("right"))
        moved.vec.data -= stiffness.Inverse(space.FreeDofs(), "sparsecholesky") @ stiffness * moved.vec
        force = ng.InnerProduct((stiffness * moved.vec).Evaluate(), moved.vec)
    return case.load.tension / force, time.perf_counter() - start


def scikit_fem(case, mesh, threads):
    import skfem
    from skfem.models.elasticity import linear_elasticity

    grid = skfem.MeshTri(np.ascontiguousarray(_vertices(mesh).T), np.ascontiguousarray(mesh.cells[:, :3].T))
    left, right = mesh.points[:, 0].min(), mesh.points[:, 0].max()
    start = time.perf_counter()
    basis, stiffness = skfem.Basis(grid, skfem.ElementVector(skfem.ElementTriP2())), 0
    for number, region in enumerate(mesh.regions):
        part = basis.with_elements(np.flatnonzero(mesh.region == number))
        stiffness = stiffness + linear_elasticity(*_lame(region.material)).assemble(part)
    ends, moved = [basis.get_dofs(lambda x, at=at: np.isclose(x[0], at)) for at in (left, right)], basis.zeros()
    moved[ends[1].all("u^1")] = 1
    moved = skfem.solve(*skfem.condense(stiffness, x=moved, D=np.append(ends[0].all(), ends[1].all())))
    return case.load.tension / (moved @ stiffness @ moved), time.perf_counter() - start
