"""summary.csv, index.html and each family's table, for every job in the output folder."""

import json
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from pipeline.batch.folders import read_record
from pipeline.batch.jobs import Job
from pipeline.batch.results import Result
from pipeline.export.report.page import render
from pipeline.export.spreadsheet import csv_bytes

Table = list[list[Any]]


def _cell(value: Any) -> Any:
    if isinstance(value, float):
        return float(f"{round(value, 9):.6g}")
    return (
        json.dumps(value, default=str)
        if isinstance(value, list | dict)
        else ""
        if value is None
        else value
    )


def _table(rows: Sequence[dict[str, Any]]) -> Table:
    headings = [*dict.fromkeys(key for row in rows for key in row if key != "remarks"), "remarks"]
    return [headings, *([_cell(row.get(key)) for key in headings] for row in rows)]


def family_tables(done: Sequence[tuple[Job, Result]]) -> dict[str, Table]:
    families: dict[str, list[dict[str, Any]]] = {}
    for job, result in done:
        if job.family:
            lengths = {f"{name} (mm)": length for name, length in result.lengths.items()}
            figures = {
                key: value
                for key, value in result.figures.items()
                if value is not None and key not in ("stage", "method")
            }
            row = {
                "job": job.name,
                "status": result.status,
                **job.varied,
                **lengths,
                **figures,
                "remarks": result.remark,
            }
            families.setdefault(job.family, []).append(row)
    return {name: _table(rows) for name, rows in families.items()}


def write_summary(out: Path, work: Path, done: Sequence[tuple[Job, Result]]) -> None:
    """This run's jobs come first, and those of earlier runs after them."""
    results = {job.name: result for job, result in done}
    records = (
        (folder.name, read_record(folder))
        for folder in sorted(out.iterdir())
        if folder.name not in results
    )
    results |= {name: record.result for name, record in records if record}
    rows = [
        {"job": name, "status": r.status, **r.figures, "remarks": r.remark}
        for name, r in results.items()
    ]
    cards = []
    for name, result in results.items():
        pages = (f"{name}/{page}" for page in ("report.html", "design.json") if result.figures)
        cards.append(
            vars(result)
            | {"name": name, "page": next((page for page in pages if (out / page).is_file()), "")}
        )
    families = family_tables(done)
    files = {
        "summary.csv": csv_bytes(_table(rows)),
        "index.html": render("index.html", jobs=cards, families=families),
    }
    files |= {f"{name[:150]}.family.csv": csv_bytes(table) for name, table in families.items()}
    for name, content in files.items():
        (work / name).write_bytes(content)
        _keep_if_theirs(out / name)
        os.replace(work / name, out / name)


def _keep_if_theirs(path: Path) -> None:
    if not os.path.lexists(path):
        return
    start = path.read_bytes()[:200] if path.is_file() else b""
    if not (start.startswith(b"\xef\xbb\xbfjob,status,") or b'content="Linkwright"' in start):
        spares = (path.with_name(f"{path.name}.{number}.kept") for number in range(1, 10**6))
        path.rename(next(spare for spare in spares if not os.path.lexists(spare)))
