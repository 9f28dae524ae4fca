"""The record in each job's folder: which spec made it, and which of its files are ours."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from pathlib import Path

from pipeline.batch.results import Result
from pipeline.export.paths import files_in
from pipeline.outcome import Stage

RECORD = ".linkwright.json"
DESIGN = "design.json"


@dataclass(frozen=True)
class Record:
    source: str  # the spec's path from the output folder
    fingerprint: str
    until: Stage  # the last stage that was asked for
    files: Mapping[str, str]  # each one's hash
    result: Result


def file_hash(path: Path) -> str:
    """Empty for a file that cannot be read."""
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return ""


def seal(draft: Path, source: str, fingerprint: str, until: Stage, result: Result) -> None:
    """Write the record of a finished draft into it."""
    files = {name: file_hash(draft / name) for name in files_in(draft)}
    record = Record(source, fingerprint, until, files, result)
    (draft / RECORD).write_text(json.dumps(asdict(record)), encoding="utf-8")


def read_record(folder: Path) -> Record | None:
    """None if the folder has no record, or a damaged one."""
    try:
        stored = json.loads((folder / RECORD).read_bytes())
        return Record(
            source=str(stored["source"]),
            fingerprint=stored["fingerprint"],
            until=Stage(stored.get("until", Stage.EXPORT)),
            files=dict(stored["files"]),
            result=Result(**stored["result"]),
        )
    except (OSError, ValueError, KeyError, TypeError):
        return None


def unchanged(folder: Path, fingerprint: str, until: Stage) -> Result | None:
    """The folder's result, if it is this job's to the same stage and all its files are whole."""
    record = read_record(folder)
    if record is None or record.fingerprint != fingerprint or record.until is not until:
        return None
    whole = all(file_hash(folder / name) == digest for name, digest in record.files.items())
    return record.result if whole else None


def further_on(folder: Path, fingerprint: str, until: Stage) -> Result | None:
    """The folder's result, if it is this job's from a later stage, and so must not be replaced."""
    record = read_record(folder)
    if record is None or record.fingerprint != fingerprint:
        return None
    stages = list(Stage)
    later = stages.index(record.until) > stages.index(until)
    readable = file_hash(folder / DESIGN) == record.files.get(DESIGN)
    return record.result if later and readable else None
