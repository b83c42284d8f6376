from contextlib import contextmanager

import pytest

from jointfem.compiled import kernels


@pytest.fixture
def without_kernels():
    """A block within which jointfem works as it does where there is no compiler."""

    @contextmanager
    def block():
        try:
            with pytest.MonkeyPatch.context() as patch:
                patch.setenv("JOINTFEM_KERNELS", "off")
                kernels.cache_clear()
                yield
        finally:
            kernels.cache_clear()

    return block
