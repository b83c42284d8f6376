"""The build's one extra step: compile the kernels if there is a C compiler. jointfem also works without them."""

import runpy
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class Kernels(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        recipe = runpy.run_path(str(Path(self.root, "jointfem", "compiled", "build.py")))
        self._scratch = tempfile.TemporaryDirectory()
        in_place = recipe["LIBRARY"]
        target = in_place if version == "editable" else Path(self._scratch.name, in_place.name)
        if reason := recipe["build"](target):
            self.app.display_warning(f"jointfem will be slower, as its kernels could not be compiled: {reason}")
        elif target != in_place:
            build_data["force_include"][str(target)] = f"jointfem/compiled/{target.name}"
            build_data["tag"] = f"py3-none-{sysconfig.get_platform().replace('-', '_').replace('.', '_')}"
            build_data["pure_python"] = False

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._scratch.cleanup()
