"""Run cases on a Dask cluster. Jobs and rows travel in messages, so no disk is shared."""

import threading
from collections.abc import Iterator
from itertools import islice
from typing import Any

from ...meshes.errors import InputError
from .plan import Job
from .workers import Batch, Rows, Worker

BATCHES_A_THREAD = 2  # one that runs, and one that waits
_local = threading.local()


def _run_batch(job: Job, batch: Batch, timeout: float) -> list[tuple[int, dict[str, Any]]]:
    """Each thread of a Dask worker keeps one subprocess, so crashes and hangs are handled as they are locally."""
    if not hasattr(_local, "worker"):
        _local.worker = Worker()
    return list(_local.worker.run(job, batch, timeout))


def run_on_cluster(job: Job, batches: Iterator[Batch], address: str, timeout: float) -> Rows:
    try:
        from distributed import Client, KilledWorker, wait
    except ImportError as error:
        raise InputError("scheduler needs Dask; in spotweld's folder, run: pip install '.[cluster]'") from error
    try:
        client: Any = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"scheduler {address!r} cannot be reached: {error}") from error
    with client:
        running: dict[Any, Batch] = {}
        try:
            while True:
                room = BATCHES_A_THREAD * max(sum(client.nthreads().values()), 1) - len(running)
                for batch in islice(batches, max(room, 0)):
                    running[client.submit(_run_batch, job, batch, timeout, pure=False)] = batch
                if not running:
                    return
                with client.as_current():
                    done: Any = wait(list(running), return_when="FIRST_COMPLETED")
                for future in done.done:
                    batch = running.pop(future)
                    try:
                        rows = future.result()
                    except KilledWorker:
                        rows = [(index, {"status": "failed: its Dask workers died"}) for index, _ in batch]
                    yield from rows
        except Exception as error:
            raise ConnectionError(f"the cluster failed ({error!r:.300}); the same command resumes the study") from error
