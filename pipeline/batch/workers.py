"""An order to draft one job, and running orders: here, or in a pool of workers."""

import os
from collections.abc import Callable, Generator, Sequence
from contextlib import nullcontext, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from pipeline import progress
from pipeline.batch import system
from pipeline.batch.jobs import Job
from pipeline.batch.records import seal
from pipeline.batch.results import FAILED, INVALID, Result
from pipeline.errors import LinkwrightError, SpecError
from pipeline.export import spare_core
from pipeline.export.cad.kernel import load_kernel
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


def attempt(order: Order) -> Result:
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
    orders: Sequence[Order],
    workers: int,
    listener: Listener,
    watched: bool,
) -> Generator[tuple[Order, Result], None, None]:
    """Yield each order as it finishes. A single one runs here, which saves starting a process.

    If the orders are `watched`, more will follow: the kernel is then loaded here, and kept.
    """
    if len(orders) == 1 and not orders[0].may_crash_at_exit:
        order = orders[0]
        uses_spare_core = workers > 1 and order.job.until is Stage.EXPORT and not watched
        second_process = spare_core.standing_by(load_kernel) if uses_spare_core else nullcontext()
        with second_process, progress.listening(partial(listener, order.job)):
            result = attempt(order)
        yield order, result
        return
    from pipeline.batch.pool import Pool

    pool = Pool(orders, workers)
    try:
        while pool.waiting or pool.busy:
            pool.fill()
            yield from pool.collect(listener)
    finally:
        pool.close()
