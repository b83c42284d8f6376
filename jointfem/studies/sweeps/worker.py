"""A worker process: pickled jobs come in on standard input, and a line of JSON goes out for each."""

import json
import os
import pickle
import queue
import sys
import threading
from typing import Any


def _listen(jobs: queue.SimpleQueue[Any]) -> None:
    # The pipe closes when the sweep ends, however it ends; the worker must not outlive it, even in mid-solve.
    try:
        while True:
            jobs.put(pickle.load(sys.stdin.buffer))
    except EOFError:
        os._exit(0)
    except BaseException as error:
        print(f"{type(error).__name__}: {error}", file=sys.stderr, flush=True)
        os._exit(1)


def main() -> None:
    from jointfem.studies.sweeps.job import run_job

    answers = os.fdopen(os.dup(1), "w", encoding="ascii")
    os.dup2(2, 1)  # Whatever a library prints stays out of the answers.
    jobs: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(jobs,), daemon=True).start()
    try:
        while True:
            print(json.dumps(run_job(jobs.get())), file=answers, flush=True)
    finally:
        os._exit(1)


if __name__ == "__main__":
    main()
