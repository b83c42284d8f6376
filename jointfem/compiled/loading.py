"""The compiled library, with the type of every argument checked on its way in."""

import ctypes
import os
from functools import cache
from typing import Any

import numpy as np

from jointfem.compiled.build import LIBRARY, checksum


def _array_of(dtype: type) -> Any:
    """As `numpy.ctypeslib.ndpointer`, at about half its cost for each call."""
    wanted = np.dtype(dtype)

    class Array:
        @staticmethod
        def from_param(array: Any) -> Any:
            if array.dtype != wanted or not array.flags.c_contiguous:
                raise TypeError(f"a kernel needs a contiguous array of {wanted}")
            if array.size and array.flags.writeable:
                return ctypes.byref(ctypes.c_char.from_buffer(array))
            return ctypes.c_void_p(array.ctypes.data)

    return Array


_INT, _FLOAT, _HANDLE = ctypes.c_int64, ctypes.c_double, ctypes.c_void_p
_FLOATS, _INTS, _SHORT_INTS, _BOOLS = map(_array_of, (np.float64, np.int64, np.int32, np.bool_))
_SIGNATURES: dict[str, tuple[Any, ...]] = {  # The result, then the arguments.
    "new_tree": (_HANDLE, _INT, _INTS, _INTS, _SHORT_INTS, _INT, _SHORT_INTS, _INT, _INT, _INT),
    "free_tree": (None, _HANDLE),
    "tree_entries": (_INT, _HANDLE),
    "factor_tree": (_INT, _HANDLE, _INTS, _SHORT_INTS, _BOOLS, _INT, _FLOATS, _INT),
    "solve_tree": (_INT, _HANDLE, _INT, _FLOATS, _FLOATS, _FLOATS, _INT),
    "triangle_gradient": (None, _INT, _FLOATS, _FLOATS, _INTS, _INT, _INT, _FLOATS, _FLOATS),
    "triangle_forces": (None, _INT, _FLOATS, _FLOATS, _FLOATS, _INT, _FLOATS, _FLOATS),
    "triangle_stiffness": (None, _INT, _FLOATS, _FLOATS, _FLOATS, _INT, _FLOATS, _INT, _INT, _FLOATS, _FLOATS),
    "ramberg_osgood_ratio": (None, _INT, _FLOATS, _FLOAT, _FLOATS),
    "ply_normal_stress": (_INT, _INT, *[_FLOATS] * 4),
    "hencky_invariants": (None, _INT, *[_FLOATS] * 2),
    "hencky_strain": (None, _INT, *[_FLOATS] * 4),
    "hencky_conjugate": (None, _INT, *[_FLOATS] * 4),
    "hencky_moduli": (None, _INT, *[_FLOATS] * 5),
}


@cache
def kernels() -> Any:
    """None if the library is missing, was built from other sources, or is turned off by JOINTFEM_KERNELS=off."""
    if os.environ.get("JOINTFEM_KERNELS", "").lower() == "off":
        return None
    try:
        library = ctypes.CDLL(str(LIBRARY))
        library.checksum.restype = _INT
        if library.checksum() != checksum():
            return None
        for name, (result, *arguments) in _SIGNATURES.items():
            function = getattr(library, name)
            function.restype, function.argtypes = result, arguments
    except (OSError, AttributeError):
        return None
    return library
