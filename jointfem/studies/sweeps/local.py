"""Running jobs on this machine's cores.

multiprocessing would import the caller's script again or fork its threads, and its pools break as a whole when one
process dies. Here each worker is a fresh interpreter with one job at a time, so a crash costs that job alone.
"""

import json
import math
import os
import pickle
import queue
import signal
import subprocess
import sys
import tempfile
from collections.abc import Generator, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from pathlib import Path

from jointfem.studies.sweeps.job import CRASHED, Job, Outcome, failure

_THREADS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


def usable_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    with suppress(OSError, ValueError):  # A container may see many cores and be allowed few.
        quota, period = map(int, Path("/sys/fs/cgroup/cpu.max").read_text().split())
        cores = min(cores, math.ceil(quota / period))
    return cores


class _Worker:
    """A process that starts with its first job, and again after a crash."""

    def __init__(self) -> None:
        self.process: subprocess.Popen[bytes] | None = None
        self.log = tempfile.TemporaryFile()  # noqa: SIM115
        self.stopped = False

    def _start(self) -> subprocess.Popen[bytes]:
        # -P keeps a user's own random.py or the like, in the working folder, from standing in for a library's.
        paths = [*filter(None, map(str, sys.path)), str(Path(__file__).parents[3])]
        return subprocess.Popen(
            [sys.executable, "-P", "-m", "jointfem.studies.sweeps.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self.log,
            env={**os.environ, **dict.fromkeys(_THREADS, "1"), "PYTHONPATH": os.pathsep.join(paths)},
            start_new_session=True,  # Ctrl-C is for the sweep, which then stops its workers.
        )

    def run(self, job: Job) -> Outcome:
        try:
            process = self.process = self.process or self._start()
        except OSError as error:
            return failure(CRASHED, f"no worker process could be started: {error}")
        assert process.stdin and process.stdout
        said = self.log.seek(0, os.SEEK_END)
        with suppress(OSError, ValueError):
            if not self.stopped:
                process.stdin.write(pickle.dumps(job))
                process.stdin.flush()
                return json.loads(process.stdout.readline())
        code = self.reap()
        self.log.seek(said)
        last = self.log.read().decode(errors="replace").strip().rpartition("\n")[2]
        how = f"signal {-code} ({signal.strsignal(-code)})" if code < 0 else f"status {code}"
        return failure(
            CRASHED, f"the worker process ended with {how}{', perhaps out of memory' * (code == -9)}. {last}"
        )

    def stop(self) -> None:
        self.stopped = True
        if process := self.process:
            process.kill()

    def reap(self) -> int:
        process, self.process = self.process, None
        if process is None:
            return 0
        with suppress(OSError), process:  # Closing its input ends it, if it has not ended.
            pass
        return process.wait()


def run_locally(jobs: Mapping[str, Job], workers: int | None) -> Generator[tuple[str, Outcome], None, None]:
    """Each job's name and outcome, as they finish. Closing the generator stops the workers."""
    team = [_Worker() for _ in range(min(workers or usable_cores(), len(jobs)))]
    idle: queue.SimpleQueue[_Worker] = queue.SimpleQueue()
    for worker in team:
        idle.put(worker)

    def run(job: Job) -> Outcome:
        worker = idle.get()
        try:
            return worker.run(job)
        finally:
            idle.put(worker)

    threads = ThreadPoolExecutor(len(team))
    try:
        names = {threads.submit(run, job): name for name, job in jobs.items()}
        for future in as_completed(names):
            yield names[future], future.result()
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        for worker in team:
            worker.stop()
        threads.shutdown()
        for worker in team:
            worker.reap()
            worker.log.close()
