"""Runs jobs in spawned processes, so that a crash costs one job. The CAD kernel can hang under fork.

A worker only ever writes a draft. The parent alone puts drafts in place.
"""

import os
import signal
from collections import deque
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from multiprocessing import get_context
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from pathlib import Path
from threading import current_thread, main_thread

from pipeline import progress
from pipeline.batch.folders import seal
from pipeline.batch.jobs import Job
from pipeline.batch.results import FAILED, INVALID, Result
from pipeline.errors import LinkwrightError, SpecError
from pipeline.run import run_job

WORKER_MEMORY = 2**30

Order = tuple[Job, Path]  # a job, and where to draft it
Watcher = Callable[[Job, str, float], None]


def default_workers() -> int:
    """As many as the cores and the memory allow, a container's limits included."""
    cores = (
        len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    )
    room = [cores * WORKER_MEMORY]
    with suppress(AttributeError, ValueError, OSError):
        room.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") * 3 // 4)
    with suppress(ValueError, OSError):
        room.append(int(Path("/sys/fs/cgroup/memory.max").read_text()))
    return max(min(room) // WORKER_MEMORY, 1)


def draft_job(job: Job, draft: Path) -> Result:
    """Never raises: one job's failure must not stop another."""
    if isinstance(job.spec, SpecError):
        return Result.unfinished(INVALID, str(job.spec))
    try:
        draft.mkdir()
        result = Result.of(run_job(job.spec, job.until, draft))
        seal(draft, job.source, job.fingerprint, result)
    except SpecError as error:
        return Result.unfinished(INVALID, str(error))
    except LinkwrightError as error:
        return Result.unfinished(FAILED, f"{job.spec.source}: {error}")
    except OSError as error:
        return Result.unfinished(
            FAILED,
            f"{job.spec.source}: its files could not be written ({error.strerror}); free some space.",
        )
    except Exception as error:
        if os.environ.get("LINKWRIGHT_DEBUG"):
            raise
        fault = f"a fault in Linkwright ({type(error).__name__}: {error})"
        return Result.unfinished(
            FAILED, f"{job.spec.source}: {fault}; LINKWRIGHT_DEBUG=1 shows where."
        )
    return result


def _serve(connection: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides
    with suppress(EOFError, OSError), progress.listening(lambda *step: connection.send(step)):
        while True:
            connection.send(draft_job(*connection.recv()))
    os._exit(0)  # unloading the kernel is slow, and on Windows it can crash


def _start(process: BaseProcess) -> None:
    """A worker inherits deafness to Ctrl-C, or one caught while it is still importing would print a traceback."""
    if current_thread() is not main_thread():
        process.start()
        return
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        process.start()
    finally:
        signal.signal(signal.SIGINT, handler)


def run_orders(
    orders: Sequence[Order], workers: int, watch: Watcher
) -> Generator[tuple[Order, Result], None, None]:
    """Yield each order as it finishes. A single one runs in this process, which saves starting another."""
    if len(orders) == 1:
        with progress.listening(lambda *step: watch(orders[0][0], *step)):
            result = draft_job(*orders[0])
        yield orders[0], result
        return
    waiting, context = deque(orders), get_context("spawn")
    processes: dict[Connection, BaseProcess] = {}
    busy: dict[Connection, Order] = {}

    def assign(connection: Connection | None) -> None:
        if connection is None:
            connection, far_end = context.Pipe()
            processes[connection] = process = context.Process(
                target=_serve, args=(far_end,), daemon=True
            )
            _start(process)
            far_end.close()
        busy[connection] = waiting.popleft()
        with suppress(OSError):  # a dead worker shows itself below
            connection.send(busy[connection])

    try:
        while waiting or busy:
            while waiting and len(busy) < workers:
                assign(None)
            for connection in (c for ready in [wait(list(busy))] for c in list(busy) if c in ready):
                order = busy[connection]
                try:
                    message = connection.recv()
                except (EOFError, OSError):
                    del busy[connection]
                    processes[connection].join()
                    cause = f"its worker died with status {processes[connection].exitcode}"
                    yield (
                        order,
                        Result.unfinished(
                            FAILED,
                            f"{order[0].name}: {cause}; run it again, with fewer --jobs if memory ran out.",
                        ),
                    )
                    continue
                if not isinstance(message, Result):
                    watch(order[0], *message)
                    continue
                del busy[connection]
                if waiting:
                    assign(connection)
                yield order, message
    finally:
        for connection, worker in processes.items():
            connection.close()
            if worker.pid:
                worker.kill()
                worker.join()
