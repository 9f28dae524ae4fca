"""What differs between Linux, macOS and Windows: locks, renames, and the CAD kernel's exit."""

import ctypes
import errno
import os
import pickle
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path
from typing import Any, TypeVar

from pipeline.errors import ExportError

WINDOWS = sys.platform == "win32"

LOCK_FILE = ".linkwright.lock"  # Windows cannot lock a folder
PAUSE = 0.1  # seconds between tries
RENAME_TRIES = 10
AT_FDCWD = -100
RENAME_EXCHANGE = 2

Answer = TypeVar("Answer")


@contextmanager
def locked(folder: Path) -> Iterator[bool]:
    """Wait for the folder, and hold it. Gives False on a file system that has no locks."""
    if WINDOWS:
        handle = os.open(folder / LOCK_FILE, os.O_RDWR | os.O_CREAT, 0o666)
    else:
        handle = os.open(folder, os.O_RDONLY)
    try:
        yield _lock_on_windows(handle) if WINDOWS else _lock_on_posix(handle)
    finally:
        os.close(handle)


def _lock_on_posix(handle: int) -> bool:
    fcntl = import_module("fcntl")
    try:
        fcntl.flock(handle, fcntl.LOCK_EX)
    except OSError:
        return False
    return True


def _lock_on_windows(handle: int) -> bool:
    """Its own waiting lock gives up after ten seconds, and is deaf to Ctrl-C."""
    msvcrt = import_module("msvcrt")
    while True:
        try:
            msvcrt.locking(handle, msvcrt.LK_NBLCK, 1)
        except OSError as error:
            if error.errno != errno.EACCES:
                return False
            time.sleep(PAUSE)
        else:
            return True


def move(old: Path, new: Path) -> None:
    """Rename, over any file there. A Windows virus scanner holds new files for a moment."""
    if WINDOWS:
        for _ in range(RENAME_TRIES - 1):
            with suppress(PermissionError):
                os.replace(old, new)
                return
            time.sleep(PAUSE)
    os.replace(old, new)


def exchange(first: Path, second: Path) -> bool:
    """Swap two folders in one step, if the system can. Python does not wrap Linux's renameat2."""
    if WINDOWS or sys.platform != "linux":
        return False
    rename = getattr(ctypes.CDLL(None), "renameat2", None)
    if rename is None:
        return False
    status = rename(AT_FDCWD, os.fsencode(first), AT_FDCWD, os.fsencode(second), RENAME_EXCHANGE)
    return bool(status == 0)


def path_from(folder: Path, file: Path) -> str:
    """The way from a folder to a file: relative, unless they are on different drives."""
    real = os.path.realpath(file)
    try:
        return os.path.relpath(real, os.path.realpath(folder))
    except ValueError:
        return real


def call_apart(function: Callable[..., Answer], *arguments: Any) -> Answer:
    """Call a function in a new interpreter, and return or raise what it does.

    On Windows a process that has loaded the CAD kernel can crash as it exits. Unlike a worker
    from multiprocessing, this one does not run the caller's own script again.
    """
    script = f"from {__name__} import _answer_call; _answer_call()"
    finished = subprocess.run(
        [sys.executable, "-P", "-c", script],
        input=pickle.dumps((function, arguments)),
        stdout=subprocess.PIPE,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
        check=False,
    )
    try:
        answer, error = pickle.loads(finished.stdout)
    except (EOFError, pickle.UnpicklingError):
        cause = f"The job's process died with status {finished.returncode}"
        raise ExportError(f"{cause}; run it again.") from None
    if error is not None:
        raise error
    return answer


def _answer_call() -> None:
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # the kernel prints, too
    function, arguments = pickle.load(sys.stdin.buffer)
    try:
        pickle.dump((function(*arguments), None), answers)
    except Exception as error:
        pickle.dump((None, error), answers)
    answers.close()
    os._exit(0)
