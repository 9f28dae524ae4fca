"""A job's folder changes all at once or not at all, and never loses a file of the user's.

A job is written elsewhere first. The user's own files are linked into that copy, and the two folders then
change places in one step. A record in each folder lists the files that are ours, with their hashes.
"""

import ctypes
import hashlib
import json
import os
import shutil
import sys
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass
from pathlib import Path

from pipeline.batch.results import Result
from pipeline.errors import ExportError
from pipeline.export.paths import files_in

RECORD = ".linkwright.json"
WORK = ".linkwright-work"
ASIDE = "aside"  # where a folder waits, within WORK, on a system that cannot exchange two
KEPT = "kept"


@dataclass(frozen=True)
class Record:
    source: str
    fingerprint: str
    files: Mapping[str, str]
    result: Result


def _hash(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return ""


def read_record(folder: Path) -> Record | None:
    try:
        stored = json.loads((folder / RECORD).read_bytes())
        return Record(
            str(stored["source"]),
            stored["fingerprint"],
            dict(stored["files"]),
            Result(**stored["result"]),
        )
    except (OSError, ValueError, KeyError, TypeError):
        return None


def unchanged(folder: Path, fingerprint: str) -> Result | None:
    """The earlier result, if it is this job's and all its files are whole."""
    record = read_record(folder)
    if (
        record
        and record.fingerprint == fingerprint
        and all(_hash(folder / name) == sha for name, sha in record.files.items())
    ):
        return record.result
    return None


def seal(draft: Path, source: str, fingerprint: str, result: Result) -> None:
    files = {name: _hash(draft / name) for name in files_in(draft)}
    (draft / RECORD).write_text(
        json.dumps(asdict(Record(source, fingerprint, files, result))), encoding="utf-8"
    )


@contextmanager
def workspace(out: Path) -> Iterator[Path]:
    """A folder for drafts, on the same file system. One run at a time holds an output folder."""
    try:
        out.mkdir(parents=True, exist_ok=True)
        with _locked(out):
            _tidy(out)
            (out / WORK).mkdir(exist_ok=True)
            try:
                yield Path(tempfile.mkdtemp(dir=out / WORK))
            finally:
                _tidy(out)
    except BrokenPipeError:
        raise  # the terminal's, not the folder's
    except OSError as error:
        raise ExportError(
            f"{out}: the output folder cannot be written ({error.strerror}); free space or choose another."
        ) from None


@contextmanager
def _locked(out: Path) -> Iterator[None]:
    if sys.platform == "win32":
        yield
        return
    import fcntl

    handle = os.open(out, os.O_RDONLY)
    try:
        with suppress(OSError):  # some network file systems have no locks
            fcntl.flock(handle, fcntl.LOCK_EX)
        yield
    finally:
        os.close(handle)


def _tidy(out: Path) -> None:
    """Put back any folder that a killed run had set aside, and drop its drafts."""
    for folder in (out / WORK).glob(f"*/{ASIDE}/*"):
        if not os.path.lexists(out / folder.name):
            folder.rename(out / folder.name)
    shutil.rmtree(out / WORK, ignore_errors=True)


def publish(draft: Path, folder: Path) -> None:
    """Put a finished draft in the job's place."""
    if not os.path.lexists(folder):
        draft.rename(folder)
        return
    if folder.is_symlink() or not folder.is_dir():
        raise ExportError(
            f"{folder} is in the way, and is not a plain folder; move it, or choose another --out."
        )
    _carry_over(folder, draft)
    if not _exchange(draft, folder):
        aside = draft.parent / ASIDE / folder.name
        aside.parent.mkdir(exist_ok=True)
        folder.rename(aside)
        try:
            draft.rename(folder)
        except OSError:
            aside.rename(folder)
            raise
        draft = aside
    shutil.rmtree(draft, ignore_errors=True)


def _exchange(first: Path, second: Path) -> bool:
    """Linux's renameat2 with RENAME_EXCHANGE, which Python does not wrap."""
    rename = getattr(ctypes.CDLL(None), "renameat2", None) if sys.platform == "linux" else None
    here = -100  # AT_FDCWD
    return (
        rename is not None and rename(here, os.fsencode(first), here, os.fsencode(second), 2) == 0
    )


def _ours(folder: Path) -> Mapping[str, str | None]:
    """The earlier result's files. Without its record they are known only by name, from design.json."""
    if record := read_record(folder):
        return record.files
    try:
        return dict.fromkeys(json.loads((folder / "design.json").read_bytes())["files"])
    except (OSError, ValueError, KeyError, TypeError):
        return {}


def _carry_over(folder: Path, draft: Path) -> None:
    """The user's files stay where they are. One of ours that was edited, or one in the way, goes to kept/."""
    ours = _ours(folder)

    def refuse(error: OSError) -> None:
        raise error

    for root, folders, files in os.walk(folder, onerror=refuse):
        here = Path(root)
        if not (folders or files) and not (draft / here.relative_to(folder)).is_file():
            (draft / here.relative_to(folder)).mkdir(parents=True, exist_ok=True)
        for path in (
            here / name
            for name in (*files, *folders)
            if name in files or (here / name).is_symlink()
        ):
            name = path.relative_to(folder).as_posix()
            target, plain = draft / name, path.is_file() and not path.is_symlink()
            if name == RECORD or (
                plain and name in ours and (ours[name] == _hash(path) or _is_start_of(path, target))
            ):
                continue
            if (
                name in ours
                or os.path.lexists(target)
                or any(parent.is_file() for parent in target.parents)
            ):
                spares = (f"{KEPT}/{name}.{number}.kept" for number in range(1, 10**6))
                target = draft / next(
                    spare for spare in spares if not os.path.lexists(folder / spare)
                )
            target.parent.mkdir(parents=True, exist_ok=True)
            try:
                os.link(path, target, follow_symlinks=False)
            except (OSError, NotImplementedError):
                shutil.copy2(path, target, follow_symlinks=False)


def _is_start_of(old: Path, new: Path) -> bool:
    """A file that was only cut short holds nothing worth keeping."""
    return (
        new.is_file()
        and old.stat().st_size <= new.stat().st_size
        and new.read_bytes().startswith(old.read_bytes())
    )
