"""Run cases on a Dask cluster. Jobs and rows travel in messages, so no disk is shared."""

import threading
from collections.abc import Iterator
from functools import partial
from typing import Any

from ..parallel.machines import connect, finished
from .plan import Batch, Job
from .workers import Rows, Worker

_local = threading.local()


def _run_batch(job: Job, timeout: float, batch: Batch) -> list[tuple[int, dict[str, Any]]]:
    """Each thread of a Dask worker keeps one subprocess, so crashes and hangs are handled as they are locally."""
    if not hasattr(_local, "worker"):
        _local.worker = Worker()
    return list(_local.worker.run(job, batch, timeout))


def run_on_cluster(job: Job, batches: Iterator[Batch], address: str, timeout: float) -> Rows:
    with connect(address) as client:
        from distributed import KilledWorker

        try:
            for batch, future in finished(
                client, batches, partial(client.submit, _run_batch, job, timeout, pure=False)
            ):
                try:
                    rows = future.result()
                except KilledWorker:
                    rows = [(index, {"status": "failed: its Dask workers died"}) for index, _ in batch]
                yield from rows
        except Exception as error:
            raise ConnectionError(f"the cluster failed ({error!r:.300}); the same command resumes the study") from error
