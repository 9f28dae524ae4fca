"""What the user sees while a batch runs: a progress bar on a terminal, and plain lines in a log."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pipeline.batch.jobs import Job
from pipeline.batch.results import FAILED, INVALID, OK, REJECTED, Result, fact_line
from pipeline.batch.summary import family_tables
from pipeline.export.headline.fact import Fact
from pipeline.spec.reader import printable

if TYPE_CHECKING:
    from rich.progress import Progress

DETAILED = 30  # in a larger batch, a job that is ok gets one line
STATUS_COLOURS = {OK: "green", REJECTED: "red", INVALID: "red", FAILED: "red"}


class Display:
    """Shows a batch of `total` jobs that go into the folder `out`. A log has no `bar`."""

    def __init__(self, total: int, out: Path, bar: "Progress | None") -> None:
        self.total = total
        self.out = out
        self.bar = bar
        self.count = 0
        self._task = bar.add_task("", total=total) if bar else None
        self._logged: dict[str, tuple[str, int]] = {}

    def step(self, job: Job, step: str, fraction: float) -> None:
        """A log hears only of a slow search's progress, and of each quarter of it once."""
        if self.bar and self._task is not None:
            self.bar.update(self._task, description=f"{job.name}: {step} {fraction:.0%}")
            return
        quarter = (step, int(4 * fraction))
        if "six-bar" in step and self._logged.get(job.name) != quarter:
            self._logged[job.name] = quarter
            _print(f"{job.name}: {step}, {fraction:.0%}")

    def finished(self, job: Job, result: Result, skipped: bool) -> None:
        """Show a job's verdict and figures. It was `skipped` if its earlier result still stands."""
        self.count += 1
        if self.bar and self._task is not None:
            self.bar.update(self._task, advance=1, description="")
        counter = f"[{self.count}/{self.total}] " if self.total > 1 else ""
        if result.status in (INVALID, FAILED):
            _print(f"{counter}{result.remark}", error=True)
            return
        aside = " (unchanged, skipped)" if skipped else ""
        _print(f"{counter}{job.name}: {result.verdict}{aside}")
        if self.total <= DETAILED or result.status != OK:
            folder = Fact("files", str(self.out / job.name))
            for line in (*result.lines, fact_line(folder)):
                _print(f"  {line}")

    def tables(self, done: Sequence[tuple[Job, Result]]) -> None:
        """Close a batch of several jobs with each family's table, and then every verdict."""
        if self.total <= 1:
            return
        for name, rows in family_tables(done).items():
            without_job_names = [row[1:] for row in rows]
            self._table(f"Family {name}", without_job_names)
        verdicts = [("job", "status", "findings")]
        for job, result in done:
            remark = result.remark if result.figures else "see above"
            verdicts.append((job.name, result.status, remark))
        self._table(f"Verdicts, also in {self.out / 'index.html'}", verdicts)

    def _table(self, title: str, rows: Sequence[Sequence[Any]]) -> None:
        cells = [[printable(str(cell)) for cell in row] for row in rows]
        _print("")
        _print(title)
        if self.bar:
            _print_ruled(cells, self.bar)
        else:
            _print_aligned(cells)


def _print(line: str, error: bool = False) -> None:
    print(printable(line), file=sys.stderr if error else sys.stdout, flush=True)


def _print_ruled(cells: list[list[str]], bar: "Progress") -> None:
    from rich.table import Column, Table
    from rich.text import Text

    headings, *rows = cells
    table = Table(*(Column(Text(heading), overflow="fold") for heading in headings))
    for row in rows:
        table.add_row(*(Text(cell, STATUS_COLOURS.get(cell, "")) for cell in row))
    bar.console.print(table)


def _print_aligned(cells: list[list[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        padded = (cell.ljust(width) for cell, width in zip(row, widths, strict=True))
        _print("  ".join(padded).rstrip())


@contextmanager
def displaying(total: int, out: Path) -> Iterator[Display]:
    """A Display for a batch of `total` jobs, with a progress bar if the output is a terminal."""
    if not sys.stdout.isatty():
        yield Display(total, out, None)
        return
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

    columns = (
        BarColumn(),
        MofNCompleteColumn(),
        TimeElapsedColumn(),
        TextColumn("{task.description}", markup=False),
    )
    with Progress(*columns, transient=True, redirect_stderr=sys.stderr.isatty()) as bar:
        yield Display(total, out, bar)
