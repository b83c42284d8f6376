"""Running jobs on a dask.distributed cluster."""

import uuid
from collections.abc import Generator, Mapping
from concurrent.futures import CancelledError

from jointfem.errors import InputError
from jointfem.studies.sweeps.job import CRASHED, Job, Outcome, failure, run_job

_CONNECT_SECONDS = 10


def run_on_cluster(jobs: Mapping[str, Job], address: str) -> Generator[tuple[str, Outcome], None, None]:
    """As `run_locally`. The scheduler gives the jobs of a lost worker to the others."""
    try:
        from distributed import Client, KilledWorker, as_completed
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
        for future in as_completed(futures, loop=client.loop):
            try:
                outcome = future.result()
            except KilledWorker:
                outcome = failure(CRASHED, "every worker that tried this run died, perhaps out of memory")
            except (CancelledError, OSError):
                raise InputError(f"the scheduler at {address} was lost; run the sweep again to finish it") from None
            except Exception as error:
                outcome = failure(CRASHED, f"{type(error).__name__}: {error}; has every worker this jointfem?")
            yield names[future.key], outcome
    finally:
        client.close()
