"""A job's folder changes all at once or not at all, and never loses a file of the user's.

A job is written elsewhere first. The user's own files are linked into that draft, and the two
folders then change places.
"""

import json
import os
import shutil
from collections.abc import Iterator, Mapping
from itertools import count
from pathlib import Path

from pipeline.batch import system
from pipeline.batch.records import DESIGN, RECORD, file_hash, read_record
from pipeline.batch.workspace import ASIDE
from pipeline.errors import ExportError

KEPT = "kept"
SUMMARY_SIGNS = (b"\xef\xbb\xbfjob,status,", b'content="Linkwright"')  # near the start of ours


def publish(draft: Path, folder: Path) -> None:
    """Put a finished draft in the job's place, or raise ExportError and leave that as it was."""
    try:
        if not os.path.lexists(folder):
            system.move(draft, folder)
        elif folder.is_symlink() or not folder.is_dir():
            cause = f"{folder} is in the way, and is not a plain folder"
            raise ExportError(f"{cause}; move it, or choose another --out.")
        else:
            _carry_over(folder, draft)
            _swap(draft, folder)
    except OSError as error:
        raise _not_replaced(folder, error) from None


def publish_summary(path: Path, content: bytes, work: Path) -> None:
    """Replace a summary in one step, or raise ExportError. A user's file of that name is kept."""
    draft = work / path.name
    try:
        draft.write_bytes(content)
        if os.path.lexists(path) and not _is_summary(path):
            system.move(path, _spare_name(path))
        system.move(draft, path)
    except OSError as error:
        raise _not_replaced(path, error) from None


def _not_replaced(path: Path, error: OSError) -> ExportError:
    if isinstance(error, PermissionError):
        remedy = "close what is open there in Excel, a viewer or CAD, or check your rights"
    else:
        remedy = "free some space"
    cause = f"it could not be replaced ({error.strerror}), and the earlier result stands"
    return ExportError(f"{path}: {cause}; {remedy}, and run again.")


def _is_summary(path: Path) -> bool:
    start = path.read_bytes()[:200] if path.is_file() else b""
    return any(sign in start for sign in SUMMARY_SIGNS)


def _spare_name(path: Path) -> Path:
    """The first free name beside a file that no program would open as the current one."""
    spares = (path.with_name(f"{path.name}.{number}.kept") for number in count(1))
    return next(spare for spare in spares if not os.path.lexists(spare))


def _swap(draft: Path, folder: Path) -> None:
    if system.exchange(draft, folder):
        shutil.rmtree(draft, ignore_errors=True)
        return
    aside = draft.parent / ASIDE / folder.name
    aside.parent.mkdir(exist_ok=True)
    system.move(folder, aside)
    try:
        system.move(draft, folder)
    except OSError:
        system.move(aside, folder)
        raise
    shutil.rmtree(aside, ignore_errors=True)


def _carry_over(folder: Path, draft: Path) -> None:
    """The user's files keep their places. An edited one of ours, or one in the way, is set by."""
    ours = _our_files(folder)
    for path in _leaves(folder):
        name = path.relative_to(folder).as_posix()
        target = draft / name
        if name == RECORD:
            continue
        if path.is_dir() and not path.is_symlink():
            if not target.is_file():
                target.mkdir(parents=True, exist_ok=True)
            continue
        if name in ours and _holds_nothing_new(path, ours[name], target):
            continue
        in_the_way = os.path.lexists(target) or any(parent.is_file() for parent in target.parents)
        if name in ours or in_the_way:
            target = draft / _spare_name(folder / KEPT / name).relative_to(folder)
        _link_or_copy(path, target)


def _our_files(folder: Path) -> Mapping[str, str | None]:
    """The earlier result's files and their hashes. Without a record, design.json names them."""
    record = read_record(folder)
    if record:
        return record.files
    try:
        design = json.loads((folder / DESIGN).read_bytes())
        return dict.fromkeys(design["files"])
    except (OSError, ValueError, KeyError, TypeError):
        return {}


def _leaves(folder: Path) -> Iterator[Path]:
    """Every file, symbolic link and empty folder within a folder."""
    for path in sorted(folder.iterdir()):
        if path.is_dir() and not path.is_symlink() and any(path.iterdir()):
            yield from _leaves(path)
        else:
            yield path


def _holds_nothing_new(old: Path, digest: str | None, new: Path) -> bool:
    """Whether a file of ours is as we wrote it, or has only been cut short."""
    if old.is_symlink() or not old.is_file():
        return False
    if file_hash(old) == digest:
        return True
    if not new.is_file() or old.stat().st_size > new.stat().st_size:
        return False
    return new.read_bytes().startswith(old.read_bytes())


def _link_or_copy(path: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        os.link(path, target, follow_symlinks=False)
    except (OSError, NotImplementedError):
        shutil.copy2(path, target, follow_symlinks=False)
