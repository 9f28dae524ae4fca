"""`linkwright run`: skip what is unchanged, run the rest, and put each result in place as it comes."""

import shutil
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from pipeline.batch.display import displaying
from pipeline.batch.folders import publish, unchanged, workspace
from pipeline.batch.jobs import Job, find_jobs
from pipeline.batch.results import FAILED, INVALID, OK, REJECTED, Result
from pipeline.batch.summary import write_summary
from pipeline.batch.workers import Order, default_workers, run_orders
from pipeline.errors import ExportError, SpecError
from pipeline.outcome import Stage

EXIT_STATUS = {OK: 0, REJECTED: 1, INVALID: 2, FAILED: 2}


def run_batch(
    paths: Sequence[Path], out: Path, until: Stage, workers: int | None, force: bool
) -> int:
    with workspace(out) as work:
        jobs = find_jobs(paths, out, until)
        results: dict[str, Result] = {}
        orders: list[Order] = []
        with displaying(len(jobs), out) as display:

            def finish(job: Job, result: Result, skipped: bool = False) -> None:
                results[job.name] = result
                display.finished(job, result, skipped)

            for number, job in enumerate(jobs):
                if isinstance(job.spec, SpecError):
                    finish(job, Result.unfinished(INVALID, str(job.spec)))
                elif not force and (earlier := unchanged(out / job.name, job.fingerprint)):
                    finish(job, earlier, skipped=True)
                else:
                    orders.append((job, work / str(number)))
            with closing(
                run_orders(orders, workers or default_workers(), display.step)
            ) as finished:
                for (job, draft), result in finished:
                    finish(job, _published(draft, out / job.name, result))
            done = [(job, results[job.name]) for job in jobs]
            display.tables(done)
        if len(jobs) > 1 or any(result.figures for result in results.values()):
            write_summary(out, work, done)
    return max(EXIT_STATUS[result.status] for result in results.values())


def _published(draft: Path, folder: Path, result: Result) -> Result:
    try:
        if result.status in (OK, REJECTED):
            publish(draft, folder)
    except ExportError as error:
        result = Result.unfinished(FAILED, str(error))
    except OSError as error:
        result = Result.unfinished(
            FAILED,
            f"{folder}: it could not be replaced ({error.strerror}); the earlier result stands.",
        )
    shutil.rmtree(draft, ignore_errors=True)  # a failed draft may be what filled the disk
    return result
