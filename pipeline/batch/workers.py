"""Runs jobs in spawned processes, so that a crash costs one job.

A worker only ever writes a draft; the parent alone puts drafts in place. Workers are never
forked, because the CAD kernel can hang under fork.
"""

import os
import signal
from collections import deque
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from multiprocessing import get_context
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from pathlib import Path
from threading import current_thread, main_thread

from pipeline import progress
from pipeline.batch import system
from pipeline.batch.jobs import Job
from pipeline.batch.records import seal
from pipeline.batch.results import FAILED, INVALID, Result
from pipeline.errors import LinkwrightError, SpecError
from pipeline.outcome import Stage
from pipeline.run import run_job

WORKER_MEMORY = 2**30  # bytes
CONTAINER_MEMORY = Path("/sys/fs/cgroup/memory.max")

Listener = Callable[[Job, str, float], None]  # hears of a job's step, and how much of it is done


@dataclass(frozen=True)
class Order:
    """A job, and the new folder in which to draft it."""

    job: Job
    draft: Path

    @property
    def may_crash_at_exit(self) -> bool:
        """On Windows, a process that has loaded the CAD kernel can."""
        return system.WINDOWS and self.job.until is Stage.EXPORT


def default_workers() -> int:
    """As many as the cores and the memory allow, a container's limits included."""
    if hasattr(os, "sched_getaffinity"):
        limits = [len(os.sched_getaffinity(0))]
    else:
        limits = [os.cpu_count() or 1]
    with suppress(AttributeError, ValueError, OSError):
        memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
        limits.append(memory * 3 // 4 // WORKER_MEMORY)
    with suppress(ValueError, OSError):
        limits.append(int(CONTAINER_MEMORY.read_text()) // WORKER_MEMORY)
    return max(min(limits), 1)


def write_draft(order: Order) -> Result:
    """Run a job into its draft, and seal that. Raises whatever the job does."""
    job = order.job
    if isinstance(job.spec, SpecError):
        raise job.spec
    order.draft.mkdir()
    result = Result.of(run_job(job.spec, job.until, order.draft))
    seal(order.draft, job.source, job.fingerprint, job.until, result)
    return result


def _attempt(order: Order) -> Result:
    """As `write_draft`, but a failure is a result too: it must not stop another job."""
    try:
        return write_draft(order)
    except SpecError as error:
        return Result.unfinished(INVALID, str(error))
    except LinkwrightError as error:
        trouble = str(error)
    except OSError as error:
        trouble = f"its files could not be written ({error.strerror}); free some space."
    except Exception as error:
        if os.environ.get("LINKWRIGHT_DEBUG"):
            raise
        fault = f"{type(error).__name__}: {error}"
        trouble = f"a fault in Linkwright ({fault}); LINKWRIGHT_DEBUG=1 shows where."
    return Result.unfinished(FAILED, f"{order.job.spec.source}: {trouble}")


def run_orders(
    orders: Sequence[Order], workers: int, listener: Listener
) -> Generator[tuple[Order, Result], None, None]:
    """Yield each order as it finishes. A single one runs here, which saves starting a process."""
    if len(orders) == 1 and not orders[0].may_crash_at_exit:
        with progress.listening(partial(listener, orders[0].job)):
            result = _attempt(orders[0])
        yield orders[0], result
        return
    pool = _Pool(orders, workers)
    try:
        while pool.waiting or pool.busy:
            pool.fill()
            yield from pool.collect(listener)
    finally:
        pool.close()


class _Pool:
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
            connection.send(_attempt(connection.recv()))
    os._exit(0)  # unloading the kernel is slow, and on Windows it can crash
