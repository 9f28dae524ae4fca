"""Which designs in an output folder no longer match their specs.

A spec that fails leaves its job's folder untouched, so the marks are kept beside the folders.
"""

import json
import os
from collections.abc import Mapping, Sequence
from pathlib import Path

from pipeline.batch import system
from pipeline.batch.jobs import Job
from pipeline.batch.records import Record, read_record
from pipeline.batch.results import Result

MARKS = ".linkwright-outdated.json"

NO_LONGER_RUNS = "its spec no longer runs"
NO_LONGER_LISTED = "its spec no longer has this job"
GONE = "its spec has moved or gone"


def mark_outdated(out: Path, work: Path, done: Sequence[tuple[Job, Result]]) -> dict[str, str]:
    """Bring the marks up to date after a run, and give the reason for each marked folder."""
    earlier = _read_marks(out)
    marks = {}
    for folder in sorted(out.iterdir()):
        record = read_record(folder)
        if record is None:
            continue
        same_spec = [job for job, _ in done if job.source == record.source]
        if same_spec:
            reason = _reason_now(folder.name, record, same_spec)
        elif _spec_is_gone(out, record):
            reason = GONE
        else:
            reason = _standing_reason(earlier.get(folder.name), record)
        if reason:
            marks[folder.name] = {"fingerprint": record.fingerprint, "reason": reason}
    if marks != earlier:
        (work / MARKS).write_text(json.dumps(marks), encoding="utf-8")
        system.move(work / MARKS, out / MARKS)
    return {name: mark["reason"] for name, mark in marks.items()}


def _reason_now(name: str, record: Record, same_spec: Sequence[Job]) -> str:
    """Why a folder is out of date, given every job that its spec has just had; or nothing."""
    own = next((job for job in same_spec if job.name == name), None)
    if own is not None:
        return "" if own.fingerprint == record.fingerprint else NO_LONGER_RUNS
    return NO_LONGER_LISTED if any(job.valid for job in same_spec) else NO_LONGER_RUNS


def _spec_is_gone(out: Path, record: Record) -> bool:
    """A spec that a program made never had a file."""
    had_file = record.source.lower().endswith(".toml")
    return had_file and not os.path.isfile(out.resolve() / record.source)


def _standing_reason(mark: object, record: Record) -> str:
    """An earlier run's mark holds until the folder is rebuilt."""
    if not isinstance(mark, dict) or mark.get("fingerprint") != record.fingerprint:
        return ""
    reason = str(mark.get("reason", ""))
    return "" if reason == GONE else reason


def _read_marks(out: Path) -> Mapping[str, object]:
    try:
        return dict(json.loads((out / MARKS).read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}
