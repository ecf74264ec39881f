"""The process that starts a study's workers, feeds them, and replaces any that crashes or hangs.

It reads orders on standard input, and writes each row to standard output as it is finished. On Linux it loads the
solver once, and its workers are forked from it. They then share its imports' time and memory.
"""

import gc
import math
import multiprocessing
import os
import pickle
import signal
import sys
import time
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from importlib import import_module
from multiprocessing.connection import wait
from typing import TYPE_CHECKING, Any

from ..parallel.allocator import keep_freed_memory
from .shares import Shares

if TYPE_CHECKING:
    from .plan import Plan

START = "fork" if sys.platform == "linux" else "spawn"  # macOS's system libraries do not survive a fork
STARTUP = 120.0  # seconds that a worker has to take up a batch
GLANCE = 0.1  # seconds between two looks at the deadlines
Row = tuple[int, dict[str, Any]]


def _work(pipe: Any) -> None:
    """A worker's life: batches in, and a row out for each case. None says that it has not hung."""
    from .cases import evaluate, report_progress

    keep_freed_memory()
    report_progress(lambda: pipe.send(None))
    with suppress(EOFError, ConnectionError):
        while True:
            cases = pipe.recv()
            pipe.send(None)
            for job, point in cases:
                pipe.send(evaluate(job, point))


class _Worker:
    def __init__(self) -> None:
        self.owed: deque[int] = deque()  # the cases that it has been given, and has not finished
        self.pipe: Any = None
        self._process: Any = None
        self._deadline = math.inf
        self._crashed: int | None = None  # the case that has had its one crash

    def give(self, plan: "Plan", cases: Sequence[int]) -> None:
        self.owed = deque(cases)
        if not cases:
            return
        if self._process is None:
            self.pipe, its_end = multiprocessing.Pipe()
            context: Any = multiprocessing.get_context(START)
            self._process = context.Process(target=_work, args=(its_end,), daemon=True)
            with its_end:
                self._process.start()
        self._deadline = time.monotonic() + STARTUP
        with suppress(OSError):  # if it has died, that shows when it is next heard from
            self.pipe.send([(plan.job(index), plan.point(index)) for index in cases])

    def collect(self, plan: "Plan", timeout: float) -> Row | None:
        """A case that hangs is a failed row. One that crashes is tried once more first: the cause may lie elsewhere."""
        try:
            if self.pipe.poll():
                row = self.pipe.recv()
                self._deadline = time.monotonic() + timeout
                return row and (self.owed.popleft(), row)
            if time.monotonic() < self._deadline:
                return None
            self._end()
            cause = f"no result in {timeout:g} s"
        except (EOFError, OSError):
            status = self._end()
            cause = f"the worker crashed (status {status})" if self._crashed == self.owed[0] else None
            self._crashed = self.owed[0]
        failed = (self.owed.popleft(), {"status": f"failed: {cause}"}) if cause else None
        self.give(plan, self.owed)
        return failed

    def _end(self) -> int:
        """Returns the exit status."""
        process, self._process = self._process, None
        self.pipe.close()
        process.kill()
        process.join()
        return process.exitcode


def _rows(workers: list[_Worker], plan: "Plan", batches: list[Sequence[int]], timeout: float) -> Iterator[Row | None]:
    """None comes while nothing happens. Writing it finds out whether the study is still there."""
    shares = Shares(batches, len(workers), len(plan))
    left = sum(map(len, batches))
    while left:
        for number, worker in enumerate(workers):
            if not worker.owed:
                worker.give(plan, shares.take(number))
        busy = [worker for worker in workers if worker.owed]
        if not wait([worker.pipe for worker in busy], GLANCE):
            yield None
        for worker in busy:
            row = worker.collect(plan, timeout)
            if row and shares.finish(row[0]):
                left -= 1
                yield row


def supervise() -> None:
    rows = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a library prints must not land among the rows
    workers: list[_Worker] = []
    if START == "fork":
        gc.disable()  # imports make many objects, and no garbage
        import_module(".cases", __package__)
        gc.freeze()
        gc.enable()
        # A worker that held these ends open would hide this process's death from the study, and from the other workers.
        os.register_at_fork(after_in_child=lambda: [end.close() for end in (rows, *(w.pipe for w in workers)) if end])
    signal.signal(signal.SIGTERM, _stop)
    with suppress(EOFError, BrokenPipeError):  # the study has ended, or has been killed
        while True:
            plan, batches, jobs, timeout = pickle.load(sys.stdin.buffer)
            workers += [_Worker() for _ in range(jobs - len(workers))]
            for row in _rows(workers, plan, batches, timeout):
                rows.write(pickle.dumps(row))
                rows.flush()
    _stop()


def _stop(*_: object) -> None:
    processes = multiprocessing.active_children()
    for process in processes:
        process.kill()
    for process in processes:
        process.join()
    os._exit(0)


if __name__ == "__main__":
    supervise()
