"""Compiling the kernels. The package's build runs this file, so it imports nothing of the package."""

import os
import shlex
import subprocess
import zlib
from pathlib import Path

FOLDER = Path(__file__).parent
LIBRARY = FOLDER / "libkernels.so"
_FLAGS = ("-O3", "-std=gnu11", "-shared", "-fPIC", "-pthread", "-fopenmp-simd", "-fno-math-errno", "-fno-trapping-math")


def checksum() -> int:
    """Of the sources. The library holds it, so that one built from other sources is never used."""
    return zlib.crc32(b"".join(path.read_bytes() for path in sorted(FOLDER.glob("*.[ch]"))))


def build(target: Path = LIBRARY) -> str | None:
    """With the compiler in CC, or else `cc`, and any CFLAGS. Returns the reason if it fails."""
    compiler, flags = shlex.split(os.environ.get("CC") or "cc"), shlex.split(os.environ.get("CFLAGS", ""))
    sources = map(str, sorted(FOLDER.glob("*.c")))
    fresh = target.with_suffix(f".{os.getpid()}.so")  # A running program may have the old one mapped.
    command = [*compiler, *_FLAGS, *flags, f"-DCHECKSUM={checksum()}", *sources, "-lm", "-o", str(fresh)]
    try:
        subprocess.run(command, check=True, capture_output=True, text=True)
    except OSError as error:
        return str(error)
    except subprocess.CalledProcessError as error:
        return str(error.stderr)
    fresh.replace(target)
    return None


if __name__ == "__main__":
    raise SystemExit(build())
