"""`linkwright run`: skip what is unchanged, run the rest, and put each result in place."""

import shutil
import sys
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from pipeline.batch.display import Display, displaying
from pipeline.batch.folders import publish, publish_summary
from pipeline.batch.jobs import Job, find_jobs
from pipeline.batch.outdated import mark_outdated
from pipeline.batch.records import further_on, unchanged
from pipeline.batch.results import FAILED, INVALID, OK, REJECTED, Result
from pipeline.batch.summary import summary_files
from pipeline.batch.workers import Order, default_workers, run_orders
from pipeline.batch.workspace import workspace
from pipeline.errors import ExportError, SpecError
from pipeline.outcome import Stage

EXIT_STATUS = {OK: 0, REJECTED: 1, INVALID: 2, FAILED: 2}


@dataclass(frozen=True)
class Batch:
    """What the command line asks for. `paths` are specs and folders of specs."""

    paths: Sequence[Path]
    out: Path
    until: Stage
    workers: int | None = None
    force: bool = False
    watched: bool = False


def run_batch(batch: Batch) -> int:
    """Run every job, write the summaries, and return the exit status."""
    with workspace(batch.out) as work:
        jobs = find_jobs(batch.paths, batch.out, batch.until)
        with displaying(len(jobs), batch.out) as display:
            results = _run_jobs(batch, jobs, work, display)
            done = [(job, results[job.name]) for job in jobs]
            display.tables(done)
        troubles = list(_summarise(batch.out, work, done))
    for trouble in troubles:
        print(trouble, file=sys.stderr)
    if troubles:
        return EXIT_STATUS[FAILED]
    return max(EXIT_STATUS[result.status] for result in results.values())


def _run_jobs(batch: Batch, jobs: Sequence[Job], work: Path, display: Display) -> dict[str, Result]:
    results = {}
    orders = []
    for number, job in enumerate(jobs):
        known = _known_result(batch, job)
        if known is None:
            orders.append(Order(job, work / str(number)))
        else:
            results[job.name] = known
            display.finished(job, known, skipped=job.valid)
    workers = batch.workers or default_workers()
    with closing(run_orders(orders, workers, display.step, batch.watched)) as finished:
        for order, result in finished:
            results[order.job.name] = _published(order, result, batch.out)
            display.finished(order.job, results[order.job.name], skipped=False)
    return results


def _known_result(batch: Batch, job: Job) -> Result | None:
    """The result of a job that need not run: its spec is wrong, or its folder is up to date."""
    if isinstance(job.spec, SpecError):
        return Result.unfinished(INVALID, str(job.spec))
    if batch.force:
        return None
    folder = batch.out / job.name
    fingerprint = job.fingerprint
    return unchanged(folder, fingerprint, job.until) or further_on(folder, fingerprint, job.until)


def deliver(order: Order, out: Path) -> Result | None:
    """Put a finished draft in place; or give the result of the same job's later stage there."""
    job = order.job
    later = further_on(out / job.name, job.fingerprint, job.until)
    if later is None:
        publish(order.draft, out / job.name)
    return later


def _published(order: Order, result: Result, out: Path) -> Result:
    try:
        if result.status in (OK, REJECTED):
            result = deliver(order, out) or result
    except ExportError as error:
        result = Result.unfinished(FAILED, str(error))
    shutil.rmtree(order.draft, ignore_errors=True)  # a failed draft may be what filled the disk
    return result


def _summarise(out: Path, work: Path, done: Sequence[tuple[Job, Result]]) -> Iterator[ExportError]:
    """Write each summary that can be written, and yield the error of each that cannot."""
    outdated = mark_outdated(out, work, done)
    any_design = any(result.status in (OK, REJECTED) for _, result in done)
    if len(done) == 1 and not any_design and not outdated:
        return
    for name, content in summary_files(out, done, outdated).items():
        try:
            publish_summary(out / name, content, work)
        except ExportError as error:
            yield error
