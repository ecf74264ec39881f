"""Run cases in processes that can be lost.

The standard pools lose all their work to one crash, cannot end one hung task, and need a `__main__` guard in
the user's script. So each worker is a plain process that hands back every row as it is finished.
"""

import math
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from typing import TYPE_CHECKING, Any

from .forking import CAN_FORK, Launcher
from .shares import Shares

if TYPE_CHECKING:  # a head start must not wait for NumPy
    from .plan import Batch, Job, Plan

Rows = Generator[tuple[int, dict[str, Any]], None, None]

COMMAND = [sys.executable, "-P", "-m", f"{__package__}.serve"]
STARTUP = 120.0  # seconds
GLANCE = 0.05  # seconds between two looks at a worker's deadline
# Each case frees arrays that the next needs again. The C library would hand their memory back to the system every time.
_KEEP_MEMORY = {"MALLOC_TRIM_THRESHOLD_": str(2**28), "MALLOC_MMAP_THRESHOLD_": str(2**25)}
_ONE_THREAD = {f"{name}_NUM_THREADS": "1" for name in ("OMP", "OPENBLAS", "MKL")} | {"VECLIB_MAXIMUM_THREADS": "1"}


_shared = threading.local()  # has the launcher of a head start


def _spawn(*flags: str, **streams: Any) -> subprocess.Popen:
    """In a session of its own, Ctrl-C reaches only the parent, and is not mistaken for a crash."""
    environment = _KEEP_MEMORY | os.environ | _ONE_THREAD
    return subprocess.Popen([*COMMAND, *flags], env=environment, start_new_session=True, **streams)


@contextmanager
def launching() -> Iterator[Launcher | None]:
    """Start to load the solver for local workers, unless this thread has already. The command does so at its start."""
    if not CAN_FORK or getattr(_shared, "launcher", None):
        yield getattr(_shared, "launcher", None)
        return
    launcher = _shared.launcher = Launcher(partial(_spawn, "--fork"))
    try:
        yield launcher
    finally:
        _shared.launcher = None
        launcher.close()


class Worker:
    """Its first process is forked by `launcher`, if there is one. Any later one starts afresh."""

    def __init__(self, launcher: Launcher | None = None) -> None:
        self._launcher = launcher
        self._process: Any = None
        self._hung = threading.Event()  # whether that process was ended for taking too long
        self._deadline = math.inf
        self._closed = False
        self._lock = threading.Lock()

    def run(self, job: "Job", batch: "Batch", timeout: float) -> Rows:
        """A case that hangs is a failed row. One that crashes is tried once more first: the cause may lie elsewhere."""
        done = 0
        crashed = None  # the case that has had its one crash
        while done < len(batch) and self._start():
            hung = self._hung
            try:
                pickle.dump((job, [point for _, point in batch[done:]]), self._process.stdin)
                self._process.stdin.flush()
                self._receive(STARTUP)
                for index, _ in batch[done:]:
                    yield index, self._receive(timeout)
                    done += 1
            except (EOFError, OSError, pickle.UnpicklingError):
                status = self.discard()
                if hung.is_set() or crashed == done:
                    cause = f"no result in {timeout:g} s" if hung.is_set() else f"the worker crashed (status {status})"
                    yield batch[done][0], {"status": f"failed: {cause}"}
                    done += 1
                else:
                    crashed = done

    def _start(self) -> bool:
        with self._lock:
            if self._process is None and not self._closed:
                launcher, self._launcher = self._launcher, None
                self._process = launcher.fork() if launcher else _spawn(stdin=subprocess.PIPE, stdout=subprocess.PIPE)
                self._hung = threading.Event()
                threading.Thread(target=self._watch, args=(self._process, self._hung), daemon=True).start()
            return not self._closed

    def _receive(self, timeout: float) -> Any:
        """Each sign of life starts the `timeout` afresh."""
        try:
            message = None
            while message is None:
                self._deadline = time.monotonic() + timeout
                message = pickle.load(self._process.stdout)
            return message
        finally:
            self._deadline = math.inf

    def _watch(self, process: Any, hung: threading.Event) -> None:
        """End a process that has passed its deadline."""
        while process.poll() is None:
            if time.monotonic() > self._deadline:
                hung.set()
                process.kill()
            time.sleep(GLANCE)

    def discard(self) -> int | None:
        """End the process, and return its exit status."""
        with self._lock:
            process, self._process = self._process, None
        if process is None:
            return None
        process.kill()
        with suppress(OSError), process:
            pass
        return process.returncode

    def interrupt(self) -> None:
        """From any thread: make `run` end."""
        with self._lock:
            self._closed = True
            if self._process:
                self._process.kill()


def run_locally(plan: "Plan", batches: list[Sequence[int]], jobs: int, timeout: float) -> Rows:
    if batches:
        with launching() as launcher:
            yield from _share_out(plan, batches, [Worker(launcher) for _ in range(jobs)], timeout)


def _share_out(plan: "Plan", batches: list[Sequence[int]], workers: list[Worker], timeout: float) -> Rows:
    finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
    shares = Shares(batches, len(workers), len(plan))
    stopped = threading.Event()

    def feed(number: int, worker: Worker) -> None:
        try:
            while not stopped.is_set() and (batch := shares.take(number)):
                for index, row in worker.run(plan.job, plan.cases(batch), timeout):
                    if shares.finish(index):
                        finished.put((index, row))
        except BaseException as error:
            finished.put(error)
        finally:
            worker.discard()

    threads = [threading.Thread(target=feed, args=numbered, daemon=True) for numbered in enumerate(workers)]
    try:
        for thread in threads:
            thread.start()
        for _ in range(sum(map(len, batches))):
            item = finished.get()
            if isinstance(item, BaseException):
                raise item
            yield item
    finally:
        stopped.set()
        for worker in workers:
            worker.interrupt()
        for thread in threads:
            thread.join(5)
