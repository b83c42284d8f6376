"""Borrowing what belongs to the whole process, and leaving it as it was, also when several threads do so at once."""

import ctypes
import math
import os
import re
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

_ENDINGS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)]
_SIGACTION_BYTES = 512  # More than any system's struct sigaction.
_MOST_THREADS = 8
_BLAS_LOCK = threading.Lock()
_blas_users: list[Any] = []  # For each block within `one_blas_thread`, the limiter that the first of them made.


@contextmanager
def handling_signals(handler: Callable[..., object], *signals: int) -> Iterator[None]:
    """Let `handler` take the signals within the block. Only the main thread gets any."""
    with ExitStack() as undo:
        for number in signals:
            if threading.current_thread() is threading.main_thread() and signal.getsignal(number) is not None:
                if sys.platform != "win32":  # Python does not know of a handler that C code set, as faulthandler's.
                    sigaction, action = ctypes.CDLL(None).sigaction, ctypes.create_string_buffer(_SIGACTION_BYTES)
                    sigaction(number, None, action)
                    undo.callback(sigaction, number, action, None)
                undo.callback(signal.signal, number, signal.signal(number, handler))
        yield


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C and termination until the block is over."""
    caught: list[int] = []
    try:
        with handling_signals(lambda number, _: caught.append(number), *_ENDINGS):
            yield
    finally:
        for number in caught:
            signal.raise_signal(number)


@contextmanager
def warning_filter(action: str, message: str) -> Iterator[None]:
    """One more filter within the block. catch_warnings would undo other threads' filters, or leave ours behind."""
    filters: Any = warnings.filters
    entry = (action, re.compile(message), Warning, None, 0)
    filters.insert(0, entry)
    try:
        yield
    finally:
        with suppress(ValueError):
            filters.remove(entry)


def usable_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    with suppress(OSError, ValueError):  # A container may see many cores and be allowed few.
        quota, period = map(int, Path("/sys/fs/cgroup/cpu.max").read_text().split())
        cores = min(cores, math.ceil(quota / period))
    return cores


def solver_threads() -> int:
    """How many one solve may use: the cores, within any limit that OMP_NUM_THREADS sets."""
    limit = os.environ.get("OMP_NUM_THREADS", "").partition(",")[0].strip()
    return max(min(usable_cores(), int(limit) if limit.isdecimal() else _MOST_THREADS), 1)


@cache
def _thread_pools() -> Any:
    was_set = "KMP_DUPLICATE_LIB_OK" in os.environ
    from threadpoolctl import ThreadpoolController  # Importing it sets that variable.

    pools = ThreadpoolController()
    if not was_set:
        os.environ.pop("KMP_DUPLICATE_LIB_OK", None)
    return pools


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """The first thread to enter sets the limit, and the last to leave lifts it."""
    with _BLAS_LOCK:
        _blas_users.append(_blas_users[0] if _blas_users else _thread_pools().limit(limits=1, user_api="blas"))
    try:
        yield
    finally:
        with _BLAS_LOCK:
            limiter = _blas_users.pop()
            if not _blas_users:
                limiter.restore_original_limits()
