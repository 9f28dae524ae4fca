"""summary.csv, index.html and each family's table, for every job in the output folder."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from pipeline.batch.jobs import Job
from pipeline.batch.records import read_record
from pipeline.batch.results import Result
from pipeline.export.report.templating import render
from pipeline.export.spreadsheet import csv_bytes

Row = dict[str, Any]
Table = list[list[Any]]

OUT_OF_DATE = "out of date"
LONGEST_FAMILY_NAME = 150  # characters of a file's name
SAME_IN_A_FAMILY = ("stage", "method")


@dataclass(frozen=True)
class Card:
    """A job in index.html, and the `page` that it leads to, if any."""

    name: str
    result: Result
    page: str


def family_tables(done: Sequence[tuple[Job, Result]]) -> dict[str, Table]:
    """For each family, its headings and then a row for each member."""
    families: dict[str, list[Row]] = {}
    for job, result in done:
        if job.family:
            families.setdefault(job.family, []).append(_member_row(job, result))
    return {name: _table(rows) for name, rows in families.items()}


def summary_files(
    out: Path, done: Sequence[tuple[Job, Result]], outdated: Mapping[str, str]
) -> dict[str, bytes]:
    """The content of each file, by its name in the output folder `out`.

    `outdated` gives the reason for each folder whose design no longer answers to its spec.
    """
    results = _every_result(out, done, outdated)
    families = family_tables(done)
    rows = [_summary_row(name, result) for name, result in results.items()]
    cards = [Card(name, result, _page(out, name, result)) for name, result in results.items()]
    files = {
        "summary.csv": csv_bytes(_table(rows)),
        "index.html": render("index.html", cards=cards, families=families),
    }
    for name, table in families.items():
        files[f"{name[:LONGEST_FAMILY_NAME]}.family.csv"] = csv_bytes(table)
    return files


def _every_result(
    out: Path, done: Sequence[tuple[Job, Result]], outdated: Mapping[str, str]
) -> dict[str, Result]:
    """This run's jobs come first, and those of earlier runs after them."""
    results = {job.name: result for job, result in done}
    for folder in sorted(out.iterdir()):
        name = folder.name
        record = read_record(folder) if name in outdated or name not in results else None
        if record and name in outdated:
            results[name] = _out_of_date(record.result, outdated[name], results.get(name))
        elif record:
            results[name] = record.result
    return results


def _out_of_date(stored: Result, reason: str, now: Result | None) -> Result:
    """`now` is what became of the job in this run, if it was part of it."""
    remark = f"The design in its folder is {OUT_OF_DATE}: {reason}."
    if now:
        remark += f" {now.remark}"
    return replace(stored, status=OUT_OF_DATE, verdict=OUT_OF_DATE, remark=remark)


def _summary_row(name: str, result: Result) -> Row:
    return {"job": name, "status": result.status, **result.figures, "remarks": result.remark}


def _member_row(job: Job, result: Result) -> Row:
    row = {"job": job.name, "status": result.status, **job.varied}
    for name, length in result.lengths.items():
        row[f"{name} (mm)"] = length
    for name, figure in result.figures.items():
        if figure is not None and name not in SAME_IN_A_FAMILY:
            row[name] = figure
    row["remarks"] = result.remark
    return row


def _page(out: Path, name: str, result: Result) -> str:
    """A job's report, or else its design.json."""
    pages = [f"{name}/report.html", f"{name}/design.json"] if result.figures else []
    return next((page for page in pages if (out / page).is_file()), "")


def _table(rows: Sequence[Mapping[str, Any]]) -> Table:
    """Every column that any row has, with the remarks last."""
    columns = dict.fromkeys(key for row in rows for key in row if key != "remarks")
    headings = [*columns, "remarks"]
    body = [[_cell(row.get(heading)) for heading in headings] for row in rows]
    return [headings, *body]


def _cell(value: Any) -> Any:
    if value is None:
        return ""
    if isinstance(value, float):
        return float(f"{round(value, 9):z.6g}")
    if isinstance(value, list | dict):
        return json.dumps(value, default=str)
    return value
