"""What the user sees while a batch runs: a progress bar on a terminal, and plain lines in a log."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pipeline.batch.jobs import Job
from pipeline.batch.results import FAILED, INVALID, OK, Result
from pipeline.batch.summary import family_tables
from pipeline.spec.reader import printable

if TYPE_CHECKING:
    from rich.progress import Progress

DETAILED = 30  # in a larger batch, a job that is ok gets one line


class Display:
    def __init__(self, total: int, out: Path, bar: "Progress | None") -> None:
        self.total, self.out, self.bar, self.count = total, out, bar, 0
        self._task = bar.add_task("", total=total) if bar else None
        self._shown: dict[str, tuple[str, int]] = {}

    def _print(self, line: str, error: bool = False) -> None:
        print(printable(line), file=sys.stderr if error else sys.stdout, flush=True)

    def step(self, job: Job, step: str, fraction: float) -> None:
        """A log hears only of a slow search's progress, and of each quarter of it once."""
        if self.bar and self._task is not None:
            self.bar.update(self._task, description=f"{job.name}: {step} {fraction:.0%}")
        elif "six-bar" in step and self._shown.get(job.name) != (
            stage := (step, int(4 * fraction))
        ):
            self._shown[job.name] = stage
            self._print(f"{job.name}: {step}, {fraction:.0%}")

    def finished(self, job: Job, result: Result, skipped: bool) -> None:
        self.count += 1
        if self.bar and self._task is not None:
            self.bar.update(self._task, advance=1, description="")
        counter = f"[{self.count}/{self.total}] " if self.total > 1 else ""
        if result.status in (INVALID, FAILED):
            self._print(f"{counter}{result.remark}", error=True)
            return
        self._print(f"{counter}{job.name}: {result.verdict}" + " (unchanged, skipped)" * skipped)
        if self.total <= DETAILED or result.status != OK:
            for line in (*result.lines, f"{'files:':18} {self.out / job.name}"):
                self._print(f"  {line}")

    def tables(self, done: Sequence[tuple[Job, Result]]) -> None:
        if self.total > 1:
            for name, rows in family_tables(done).items():
                self._table(f"Family {name}", [row[1:] for row in rows])
            remarks = (
                (job.name, r.status, r.remark if r.figures else "see above") for job, r in done
            )
            self._table(
                f"Verdicts, also in {self.out / 'index.html'}",
                [("job", "status", "findings"), *remarks],
            )

    def _table(self, title: str, rows: Sequence[Sequence[Any]]) -> None:
        cells = [[printable(str(cell)) for cell in row] for row in rows]
        self._print("")
        self._print(title)
        if self.bar:
            from rich.table import Column, Table
            from rich.text import Text

            table = Table(*(Column(Text(heading), overflow="fold") for heading in cells[0]))
            for row in cells[1:]:
                table.add_row(
                    *(
                        Text(
                            cell,
                            "green"
                            if cell == OK
                            else "red"
                            if cell in ("rejected", INVALID, FAILED)
                            else "",
                        )
                        for cell in row
                    )
                )
            self.bar.console.print(table)
            return
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        for row in cells:
            self._print(
                "  ".join(
                    cell.ljust(width) for cell, width in zip(row, widths, strict=True)
                ).rstrip()
            )


@contextmanager
def displaying(total: int, out: Path) -> Iterator[Display]:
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
