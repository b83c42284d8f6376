"""Running jobs on this machine's cores, or on a dask.distributed cluster.

A local worker is a fresh interpreter with one job at a time, so a crash costs that job alone. multiprocessing and
concurrent.futures would import the caller's script again or fork its threads. loky 3.7, with an executor for each
worker, was measured to be worse: its resource trackers run a random.py in the working folder and print tracebacks,
they warn of leaked semaphores after a kill, it cannot start inside a multiprocessing.Pool, and a sweep of four
closed-form runs took 0.66 s of CPU time against 0.55 s.
"""

import json
import logging
import os
import pickle
import queue
import subprocess
import sys
import tempfile
import threading
import time
import uuid
from collections.abc import Generator, Iterator, Mapping
from concurrent.futures import CancelledError, ThreadPoolExecutor, as_completed
from contextlib import suppress
from typing import Any, BinaryIO

from jointfem.child_process import how_it_ended, private_pipes, python_command
from jointfem.errors import InputError
from jointfem.process_state import usable_cores
from jointfem.studies.sweeps.job import CRASHED, Job, Outcome, failure, run_job

_CONNECT_SECONDS = 10
_PATIENCE_SECONDS = 1.0  # Without an answer, before the scheduler is asked whether it has workers.


class _Worker:
    """A process that starts with its first job, and again after a crash."""

    def __init__(self) -> None:
        self.process: subprocess.Popen[bytes] | None = None
        self.log = tempfile.TemporaryFile()  # noqa: SIM115
        self.stopped = False

    def _start(self) -> subprocess.Popen[bytes]:
        command, environment = python_command(__name__)
        return subprocess.Popen(
            command,
            env=environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self.log,
            start_new_session=True,  # Ctrl-C is for the sweep, which then stops its workers.
        )

    def run(self, job: Job) -> Outcome:
        try:
            process = self.process = self.process or self._start()
        except OSError as error:
            return failure(CRASHED, f"no worker process could be started: {error}")
        assert process.stdin and process.stdout
        log_start = self.log.seek(0, os.SEEK_END)
        with suppress(OSError, ValueError):
            if not self.stopped:
                process.stdin.write(pickle.dumps(job))
                process.stdin.flush()
                return json.loads(process.stdout.readline())
        status = self.reap()
        self.log.seek(log_start)
        return failure(CRASHED, f"the worker process {how_it_ended(status, self.log.read())}")

    def stop(self) -> None:
        self.stopped = True
        if process := self.process:
            process.kill()

    def reap(self) -> int:
        """Wait for the process to end, and give its exit status."""
        process, self.process = self.process, None
        if process is None:
            return 0
        with suppress(OSError), process:  # Closing its input ends it, if it has not ended.
            pass
        return process.wait()


class LocalWorkers:
    """They stay for the next batch of jobs, until `close`."""

    def __init__(self, count: int | None) -> None:
        self.count = count or usable_cores()
        self._team: list[_Worker] = []

    def run(self, jobs: Mapping[str, Job]) -> Generator[tuple[str, Outcome], None, None]:
        """Each job's name and outcome, as they finish. Closing the generator early stops the workers."""
        self._team += [_Worker() for _ in range(min(self.count, len(jobs)) - len(self._team))]
        idle: queue.SimpleQueue[_Worker] = queue.SimpleQueue()
        for worker in self._team:
            idle.put(worker)

        def run(job: Job) -> Outcome:
            worker = idle.get()
            try:
                return worker.run(job)
            finally:
                idle.put(worker)

        threads = ThreadPoolExecutor(len(self._team))
        try:
            names = {threads.submit(run, job): name for name, job in jobs.items()}
            for future in as_completed(names):
                yield names[future], future.result()
        except BaseException:
            threads.shutdown(wait=False, cancel_futures=True)
            for worker in self._team:
                worker.stop()
            raise
        finally:
            threads.shutdown()

    def close(self) -> None:
        for worker in self._team:
            worker.stop()
        for worker in self._team:
            worker.reap()
            worker.log.close()
        self._team = []


def _as_finished(client: Any, futures: list[Any], address: str) -> Iterator[Any]:
    """Workers may still be in a batch queue, so a scheduler without any is no error. But the wait is explained."""
    from distributed import as_completed

    finished = as_completed(futures, loop=client.loop)
    for _ in futures:
        since, explained = time.monotonic(), False
        while not finished.has_ready():
            time.sleep(0.02)
            if not explained and time.monotonic() > since + _PATIENCE_SECONDS:
                with suppress(Exception):  # A lost scheduler shows in the futures.
                    explained = not client.nthreads()
                if explained:
                    advice = f"waiting for one to join. Start one with `dask worker {address}`"
                    logging.getLogger("jointfem").warning("the scheduler has no workers; %s", advice)
                since = time.monotonic()
        yield next(finished)


def run_on_cluster(jobs: Mapping[str, Job], address: str) -> Generator[tuple[str, Outcome], None, None]:
    """As `LocalWorkers.run`. The scheduler gives the jobs of a lost worker to the others."""
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError("a scheduler needs the cluster extra: pip install 'jointfem[cluster]'") from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(
            f"cannot reach a dask scheduler at {address} ({error}); give the address that `dask scheduler` prints"
        ) from None
    try:
        # Keys of this sweep's own, so that the scheduler never answers with an earlier failure.
        sweep = uuid.uuid4().hex
        names = {f"jointfem-{sweep}-{name}": name for name in jobs}
        futures = client.map(run_job, list(jobs.values()), key=list(names))
        for future in _as_finished(client, futures, address):
            try:
                outcome = future.result()
            except KilledWorker:
                outcome = failure(CRASHED, "every worker that tried this run died, perhaps out of memory")
            except (CancelledError, OSError):
                raise InputError(f"the scheduler at {address} was lost; run the command again to finish") from None
            except Exception as error:
                outcome = failure(CRASHED, f"{type(error).__name__}: {error}; has every worker this jointfem?")
            yield names[future.key], outcome
    finally:
        client.close()


def _listen(pipe: BinaryIO, jobs: queue.SimpleQueue[Job]) -> None:
    # The pipe closes when the sweep ends, however it ends; the worker must not outlive it, even in mid-solve.
    try:
        while True:
            jobs.put(pickle.load(pipe))
    except EOFError:
        os._exit(0)
    except BaseException as error:
        print(f"{type(error).__name__}: {error}", file=sys.stderr, flush=True)
        os._exit(1)


def _work() -> None:
    """A worker process: pickled jobs come in on standard input, and a line of JSON goes out for each."""
    orders, answers = private_pipes()
    jobs: queue.SimpleQueue[Job] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(orders, jobs), daemon=True).start()
    try:
        while True:
            answers.write(json.dumps(run_job(jobs.get())).encode() + b"\n")
            answers.flush()
    finally:
        os._exit(1)


if __name__ == "__main__":
    _work()
