"""One process loads the solver, and workers are forked from it. They then share its imports' time and memory.

The launcher reads its orders from a socket on its standard input. An order is a worker's number. With a socket attached
it starts that worker, and without one it ends it. When the orders end, so do all the workers.
"""

import os
import signal
import socket
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from itertools import count
from typing import Any, NoReturn

CAN_FORK = sys.platform == "linux"  # macOS's system libraries do not survive a fork, and Windows has none
_LONGEST_ORDER = 32  # bytes


class Launcher:
    """The study's end of it. `spawn(stdin=...)` starts a process that calls `fork_on_order`."""

    def __init__(self, spawn: Callable[..., subprocess.Popen]) -> None:
        self._orders, theirs = socket.socketpair(type=socket.SOCK_SEQPACKET)
        with theirs:
            self._process = spawn(stdin=theirs, stdout=subprocess.DEVNULL)
        self._numbers = count()

    def fork(self) -> "Forked":
        number = next(self._numbers)
        ours, theirs = socket.socketpair()
        ours.settimeout(None)  # whatever default the caller's program has set
        theirs.settimeout(None)
        with theirs:
            self._order(number, theirs.fileno())
        return Forked(ours, lambda: self._order(number))

    def _order(self, number: int, *attached: int) -> None:
        """If the launcher has died, the worker seems to have crashed, and is replaced like any other."""
        with suppress(OSError):
            socket.send_fds(self._orders, [str(number).encode()], attached)

    def close(self) -> None:
        with self._orders, suppress(OSError):
            self._orders.shutdown(socket.SHUT_WR)  # a process that the caller has forked may hold it open
        self._process.terminate()  # in case it is still loading
        self._process.wait()


class Forked:
    """A forked worker, with as much of `subprocess.Popen` as a study uses. Its true exit status is not known."""

    def __init__(self, channel: socket.socket, end: Callable[[], None]) -> None:
        self._channel = channel
        self._end = end
        self.stdin = channel.makefile("wb")
        self.stdout = channel.makefile("rb")
        self.returncode: int | None = None

    def poll(self) -> int | None:
        return self.returncode

    def kill(self) -> None:
        self.returncode = -signal.SIGKILL
        self._end()
        with suppress(OSError):
            self._channel.shutdown(socket.SHUT_RDWR)

    def __enter__(self) -> "Forked":
        return self

    def __exit__(self, *_: Any) -> None:
        with self._channel, self.stdout, self.stdin:
            pass


def fork_on_order(work: Callable[[], object]) -> NoReturn:
    """The launcher's end of it. Each worker does `work`, with its socket as standard input and output."""
    signal.signal(signal.SIGTERM, signal.SIG_IGN)  # from here on it has workers to end first
    orders = socket.socket(fileno=os.dup(0))
    orders.settimeout(None)
    workers: dict[bytes, int] = {}
    try:
        while True:
            number, attached, _, _ = socket.recv_fds(orders, _LONGEST_ORDER, 1)
            if not number:
                break
            if attached:
                workers[number] = _fork(work, attached[0], orders)
            elif number in workers:
                os.kill(workers[number], signal.SIGKILL)
    finally:
        for worker in workers.values():
            os.kill(worker, signal.SIGKILL)
        for worker in workers.values():
            os.waitpid(worker, 0)
        os._exit(0)


def _fork(work: Callable[[], object], channel: int, orders: socket.socket) -> int:
    if worker := os.fork():
        os.close(channel)
        return worker
    try:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        orders.close()
        os.dup2(channel, 0)
        os.dup2(channel, 1)
        work()
    finally:
        os._exit(1)
