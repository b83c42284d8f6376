"""Writing files so that a failed or interrupted run damages nothing."""

import csv
import json
import os
import shutil
import sys
import time
import uuid
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from jointfem.errors import InputError
from jointfem.process_state import uninterrupted

_PREFIX, _EARLIER = ".jointfem-", "earlier"
_TURN_SECONDS = 5


@contextmanager
def writing_to(folder: Path) -> Iterator[None]:
    """Make the folder, and turn any failure to write within the block into an InputError."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        yield
    except OSError as error:
        raise InputError(f"cannot write to the folder {folder}: {error.strerror or error}") from None


@contextmanager
def _in_turn(folder: Path) -> Iterator[None]:
    """Wait for any other thread or process that is replacing files in `folder`, where the system can lock one."""
    with ExitStack() as undo:
        if sys.platform != "win32":
            import fcntl

            deadline = time.monotonic() + _TURN_SECONDS  # The lock may be that of a script which started us.
            with suppress(OSError):
                handle = os.open(folder, os.O_RDONLY)
                undo.callback(os.close, handle)
                while time.monotonic() < deadline:
                    with suppress(BlockingIOError):
                        fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
                        undo.callback(fcntl.flock, handle, fcntl.LOCK_UN)
                        break
                    time.sleep(0.01)
        yield


def _keep(file: Path, copy: Path) -> None:
    if sys.platform != "win32":  # There, a link to a file that is open could not be deleted again.
        with suppress(OSError):
            return os.link(file, copy, follow_symlinks=False)
    shutil.copy2(file, copy, follow_symlinks=False)


def _put_back(folder: Path, earlier: Path, names: Iterable[str]) -> list[str]:
    """Undo the change to each of `names`. Returns those for which that failed too."""
    failed = []
    for name in names:
        try:
            if os.path.lexists(earlier / name):
                _keep(earlier / name, earlier.with_name("returning"))  # `earlier` stays whole until all are back.
                os.replace(earlier.with_name("returning"), folder / name)
            else:
                (folder / name).unlink(missing_ok=True)
        except OSError:
            failed.append(name)
            with suppress(OSError):
                earlier.with_name("returning").unlink()
    return failed


def _replace(folder: Path, new: Path, stale: Iterable[str], keep_scratch: Callable[[], object]) -> None:
    """Remove the stale files and move in the new, or else leave all as it was."""
    earlier = new.with_name(_EARLIER)
    earlier.mkdir()
    written = sorted(
        os.listdir(new), key=lambda name: (name.endswith(".json"), name)
    )  # A summary vouches for the rest.
    gone = [name for name in sorted(set(stale).difference(written)) if (folder / name).is_file()]
    changed = []
    try:
        for name in gone + written:
            if (folder / name).is_dir():
                raise IsADirectoryError("a folder has that name")
            if os.path.lexists(folder / name):
                _keep(folder / name, earlier / name)
        for name in gone + written:
            if name in gone:
                (folder / name).unlink()
            else:
                os.replace(new / name, folder / name)
            changed.append(name)
    except BaseException as error:
        if name in written and not (new / name).exists():  # It moved just before the interruption.
            changed.append(name)
        if failed := _put_back(folder, earlier, reversed(changed)):
            keep_scratch()
            outcome = f"Nor could {', '.join(failed)} be put back; the earlier files are in {earlier}"
        else:
            outcome = "Nothing was changed"
        if not isinstance(error, OSError):
            raise
        hint = "; close any program that has it open" if isinstance(error, PermissionError) else ""
        raise InputError(f"cannot write {folder / name}: {error.strerror or error}{hint}. {outcome}") from None


@contextmanager
def staged(folder: str | Path, stale: Iterable[str] = ()) -> Iterator[Path]:
    """Yield a scratch folder. If the block ends well, all its files move into `folder`, or none.

    The files named in `stale` belong to the results being replaced, and go at the same moment.
    """
    folder = Path(folder)
    scratch = folder / f"{_PREFIX}{uuid.uuid4().hex[:12]}"
    with ExitStack() as tidy:
        for missing in reversed([path for path in (folder, *folder.parents) if not os.path.lexists(path)]):
            tidy.callback(_remove_if_empty, missing)
        with writing_to(folder):
            tidy.callback(shutil.rmtree, scratch, ignore_errors=True)
            new = scratch / "new"
            new.mkdir(parents=True)  # Not by mkdtemp: on Windows, files keep its owner-only rights when they move.
            yield new
            for file in new.iterdir():
                with file.open("r+b") as written:
                    os.fsync(written)  # Or a power cut could leave empty files in place of the earlier ones.
            with uninterrupted(), _in_turn(folder), tidy:
                _replace(folder, new, stale, keep_scratch=tidy.pop_all)


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()


def earlier_copies(folder: Path) -> list[Path]:
    """The folders in which `staged` kept the files that it was replacing, if it was killed or is still at work."""
    return sorted(folder.glob(f"{_PREFIX}*/{_EARLIER}"))


def refuse_to_overwrite(source: str | Path, targets: Iterable[Path]) -> None:
    """An input may lie where an output would go."""
    for target in targets:
        if os.path.exists(source) and os.path.exists(target) and target.samefile(source):
            raise InputError(f"{target} is an input, and would be overwritten; rename it or write somewhere else")


@contextmanager
def staged_file(path: str | Path) -> Iterator[Path]:
    """Yield a scratch path that becomes `path` if the block ends well."""
    with staged(Path(path).parent) as scratch:
        yield scratch / Path(path).name


def _cell(value: object) -> object:
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        return "'" + value  # A spreadsheet would run it as a formula.
    return value


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Numbers are written in full, None as an empty cell, and text so that it stays text."""
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(map(_cell, header))
        writer.writerows(map(_cell, row) for row in rows)


def write_rows(path: Path, rows: Sequence[Mapping[str, object]]) -> None:
    """A CSV file of rows that have the same keys in the same order. Without rows, no file is written."""
    if rows:
        write_csv(path, list(rows[0]), (list(row.values()) for row in rows))


def write_json(path: Path, data: Mapping[str, Any]) -> None:
    path.write_text(json.dumps(data, indent=2, allow_nan=False) + "\n", encoding="utf-8")
