"""The place where a run drafts its jobs, inside the output folder and so on its file system."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from pipeline.batch import system
from pipeline.errors import ExportError

WORK = ".linkwright-work"
ASIDE = "aside"  # where a job's folder waits, on a system that cannot exchange two


@contextmanager
def workspace(out: Path) -> Iterator[Path]:
    """An empty folder for this run's drafts. One run at a time holds an output folder."""
    try:
        out.mkdir(parents=True, exist_ok=True)
        with system.locked(out) as alone:
            if alone:  # otherwise the drafts there may be those of a run that is still going
                for abandoned in list((out / WORK).glob("*")):
                    _clear(abandoned, out)
            # Not mkdtemp: on Windows, what is moved out of its folder stays its owner's alone.
            work = out / WORK / os.urandom(4).hex()
            work.mkdir(parents=True)
            try:
                yield work
            finally:
                _clear(work, out)
                with suppress(OSError):
                    (out / WORK).rmdir()
    except BrokenPipeError:
        raise  # the terminal's, not the folder's
    except OSError as error:
        cause = f"the output folder cannot be written ({error.strerror})"
        raise ExportError(f"{out}: {cause}; free space or choose another.") from None


def _clear(work: Path, out: Path) -> None:
    """Put back any folder that a run had set aside, and drop its drafts."""
    for folder in work.glob(f"{ASIDE}/*"):
        if not os.path.lexists(out / folder.name):
            system.move(folder, out / folder.name)
    shutil.rmtree(work, ignore_errors=True)
