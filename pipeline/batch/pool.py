"""Runs jobs in spawned processes, so that a crash costs one job.

A worker only ever writes a draft; the parent alone puts drafts in place. Workers are never
forked, because the CAD kernel can hang under fork.
"""

import os
import signal
from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from multiprocessing import get_context
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from threading import current_thread, main_thread

from pipeline import progress
from pipeline.batch.results import FAILED, Result
from pipeline.batch.workers import Listener, Order, attempt


class Pool:
    """Workers, each known by its connection."""

    def __init__(self, orders: Sequence[Order], size: int) -> None:
        self.size = size
        self.waiting = deque(orders)
        self.busy: dict[Connection, Order] = {}
        self.processes: dict[Connection, BaseProcess] = {}

    def fill(self) -> None:
        while self.waiting and len(self.busy) < self.size:
            self._assign(self._new_worker())

    def collect(self, listener: Listener) -> list[tuple[Order, Result]]:
        """Wait for word from any worker, and give the orders that have finished."""
        ready = wait(list(self.busy))
        finished = []
        for connection, order in list(self.busy.items()):
            if connection not in ready:
                continue
            try:
                message = connection.recv()
            except (EOFError, OSError):
                finished.append((order, self._bury(connection)))
                continue
            if isinstance(message, Result):
                finished.append((order, message))
                del self.busy[connection]
                if self.waiting:
                    self._assign(connection)
            else:
                listener(order.job, *message)
        return finished

    def close(self) -> None:
        for connection, process in self.processes.items():
            connection.close()
            if process.pid:
                process.kill()
                process.join()

    def _new_worker(self) -> Connection:
        context = get_context("spawn")
        connection, far_end = context.Pipe()
        process = context.Process(target=_serve, args=(far_end,), daemon=True)
        self.processes[connection] = process
        _start_deaf(process)
        far_end.close()
        return connection

    def _assign(self, connection: Connection) -> None:
        self.busy[connection] = self.waiting.popleft()
        with suppress(OSError):  # a dead worker shows itself in `collect`
            connection.send(self.busy[connection])

    def _bury(self, connection: Connection) -> Result:
        order = self.busy.pop(connection)
        process = self.processes[connection]
        process.join()
        cause = f"its worker died with status {process.exitcode}"
        remedy = "run it again, with fewer --jobs if memory ran out"
        return Result.unfinished(FAILED, f"{order.job.name}: {cause}; {remedy}.")


def _start_deaf(process: BaseProcess) -> None:
    """Start a worker deaf to Ctrl-C, which would otherwise print a traceback from its imports."""
    if current_thread() is not main_thread():
        process.start()
        return
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        process.start()
    finally:
        signal.signal(signal.SIGINT, handler)


def _serve(connection: Connection) -> None:
    """A worker's whole life."""

    def tell(step: str, fraction: float) -> None:
        connection.send((step, fraction))

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides
    with suppress(EOFError, OSError), progress.listening(tell):
        while True:
            connection.send(attempt(connection.recv()))
    os._exit(0)  # unloading the kernel is slow, and on Windows it can crash
