"""Stress and strength of adhesively bonded joints.

The names here are the whole public interface; docs/python.md introduces them. The modules are private.

Example:
    >>> import jointfem as jf
    >>> result = jf.analyse(jf.read_case("examples/single-lap.toml"))
    >>> result.save("lap-results")
"""

import lazy_loader

# The names are listed in __init__.pyi and loaded on first use, so that `jointfem --help` starts at once.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
