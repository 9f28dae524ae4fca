"""Work that runs on an idle core while a lone job waits for the CAD kernel to load.

The kernel's import holds the interpreter's lock, so this takes a process and not a thread.
"""

import io
import os
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar

_offered: ContextVar[bool] = ContextVar("spare core", default=False)


@contextmanager
def offering(spare: bool) -> Iterator[None]:
    """Say whether a core is idle. None is used unless it is offered."""
    token = _offered.set(spare)
    try:
        yield
    finally:
        _offered.reset(token)


@contextmanager
def meanwhile(write: Callable[[], None]) -> Iterator[None]:
    """Have `write` done by the end of the block: beside it if that can be, or else after it.

    Only its files come back from the other process. If it fails there, it is called again here,
    where its error can be raised.
    """
    child = _start(write)
    try:
        yield
        written = child is not None and _succeeded(child)
    except BaseException:
        if child is not None:
            _stop(child)
        raise
    if not written:
        write()


def _may_fork() -> bool:
    """Only on Linux, and only before the kernel is loaded: it can hang under fork."""
    return _offered.get() and sys.platform == "linux" and "cadquery" not in sys.modules


def _start(write: Callable[[], None]) -> int | None:
    """The id of a process that calls `write`, or None if there can be none."""
    if not _may_fork():
        return None
    try:
        child = os.fork()
    except OSError:
        return None
    if child:
        return child
    status = 1
    try:
        sys.stdout = sys.stderr = io.StringIO()  # the progress bar may have held their lock
        write()
        status = 0
    finally:
        os._exit(status)  # so that none of the parent's clean-up runs twice


def _succeeded(child: int) -> bool:
    try:
        _, status = os.waitpid(child, 0)
    except ChildProcessError:  # it has ended, and the system is set to keep no status
        return False
    return status == 0


def _stop(child: int) -> None:
    with suppress(ProcessLookupError, ChildProcessError):
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)
