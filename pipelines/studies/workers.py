"""Run cases in processes that can be lost.

The standard pools lose all their work to one crash, and cannot end one hung task. They also either fork the user's
program, with its threads, or need a `__main__` guard in it. So a study starts one process of its own, the supervisor,
and that starts the workers.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:  # a head start must not wait for NumPy
    from .plan import Plan

Rows = Generator[tuple[int, dict[str, Any]], None, None]

COMMAND = [sys.executable, "-P", "-m", f"{__package__}.supervisor"]
_ONE_THREAD = {f"{name}_NUM_THREADS": "1" for name in ("OMP", "OPENBLAS", "MKL")} | {"VECLIB_MAXIMUM_THREADS": "1"}
_running = threading.local()  # has this thread's supervisor


class Supervisor:
    """The study's end of it. In a session of its own, it does not take the user's Ctrl-C for a crash."""

    def __init__(self) -> None:
        environment = os.environ | _ONE_THREAD
        self._process: Any = subprocess.Popen(
            COMMAND, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment, start_new_session=True
        )

    def run(self, plan: "Plan", batches: list[Sequence[int]], jobs: int, timeout: float) -> Rows:
        left = sum(map(len, batches))
        try:
            pickle.dump((plan, batches, jobs, timeout), self._process.stdin)
            self._process.stdin.flush()
            while left:
                if row := pickle.load(self._process.stdout):
                    left -= 1
                    yield row
        except (EOFError, OSError, pickle.UnpicklingError) as error:
            raise ChildProcessError("the workers' supervisor was lost; the same command resumes the study") from error

    def close(self) -> None:
        self._process.terminate()
        with suppress(OSError), self._process:
            pass


@contextmanager
def supervising() -> Iterator[Supervisor]:
    """Start to load the solver for local workers, unless this thread has already. The command does so at its start."""
    if getattr(_running, "supervisor", None):
        yield _running.supervisor
        return
    supervisor = _running.supervisor = Supervisor()
    try:
        yield supervisor
    finally:
        _running.supervisor = None
        supervisor.close()


def run_locally(plan: "Plan", batches: list[Sequence[int]], jobs: int, timeout: float) -> Rows:
    if batches:
        with supervising() as supervisor:
            yield from supervisor.run(plan, batches, jobs, timeout)
