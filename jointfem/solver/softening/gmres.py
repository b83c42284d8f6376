"""A few iterations of GMRES (Saad and Schultz 1986). Loading SciPy's would take as long as a whole cohesive path."""

from collections.abc import Callable

import numpy as np

from jointfem.arrays import Floats


def gmres(apply: Callable[[Floats], Floats], wanted: Floats, tolerance: float, most: int) -> Floats | None:
    """x with |apply(x) - wanted| <= tolerance |wanted|; None if it takes more than `most` products.

    With V the orthonormal basis of Arnoldi's method, apply(V y) = V H y, so y is a small least-squares fit.
    """
    size = float(np.linalg.norm(wanted))
    if not size:
        return wanted
    basis, hessenberg = np.empty((most + 1, len(wanted))), np.zeros((most + 1, most))
    basis[0], target = wanted / size, np.eye(most + 1)[0]
    for count in range(1, most + 1):
        product = apply(basis[count - 1])
        along = basis[:count] @ product
        product = product - along @ basis[:count]
        hessenberg[: count + 1, count - 1] = [*along, np.linalg.norm(product)]
        if not np.isfinite(hessenberg).all():
            return None
        weights = np.linalg.lstsq(hessenberg[:, :count], target)[0]
        if np.linalg.norm(hessenberg[:, :count] @ weights - target) <= tolerance:
            return size * weights @ basis[:count]
        basis[count] = product / (hessenberg[count, count - 1] or 1.0)
    return None
