"""How a result shows itself in a notebook, and gives its rows to pandas."""

from __future__ import annotations

import base64
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING

from jointfem.errors import InputError
from jointfem.frames import Rows, data_frame
from jointfem.report.digest import Digest

if TYPE_CHECKING:
    from pandas import DataFrame


class Displayed:
    """Its digest, with the warnings first, and its chart if it has one."""

    def _digest(self) -> Digest:
        raise NotImplementedError

    def _chart(self) -> str:
        """As a PNG in base 64."""
        if not (plot := getattr(self, "plot", None)):
            return ""
        with tempfile.TemporaryDirectory() as folder:
            try:
                plot(path := Path(folder, "chart.png"))
            except InputError:  # It has nothing to draw.
                return ""
            return base64.b64encode(path.read_bytes()).decode()

    def _html(self, digest: Digest) -> str:
        from jointfem.report.page import digest_html

        return digest_html(digest, self._chart())

    def _repr_html_(self) -> str:
        return self._html(self._digest())


class Tabulated(Displayed):
    """A result whose one table is its `rows`."""

    if TYPE_CHECKING:  # Each kind declares its own.

        @property
        def rows(self) -> Rows: ...

    def to_dataframe(self) -> DataFrame:
        """The rows, for pandas."""
        return data_frame(self.rows)
