"""A second process for a lone job: it loads the CAD kernel while the job is being designed.

The kernel's import holds the interpreter's lock, so this takes a process and not a thread.
"""

import io
import os
import pickle
import signal
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from typing import NoReturn

Work = Callable[[], None]
GO = b"!"


class _Spare:
    """A forked process that calls `prepare` at once, and later does one piece of work.

    The work is handed over in a file, so that the giver need not wait until it is taken.
    """

    def __init__(self, prepare: Work, resources: ExitStack) -> None:
        self._tray = resources.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        self._listening, self._telling = os.pipe()
        resources.callback(os.close, self._listening)
        resources.callback(os.close, self._telling)
        self._process = os.fork()
        if not self._process:
            self._serve(prepare)
        self.is_running = True
        resources.callback(self._stop)

    def give(self, work: Work) -> None:
        pickle.dump(work, self._tray)
        self._tray.flush()
        os.write(self._telling, GO)

    def succeeded(self) -> bool:
        """Wait for the process to end."""
        try:
            _, status = os.waitpid(self._process, 0)
        except ChildProcessError:  # it has ended, and the system is set to keep no status
            status = 1
        self.is_running = False
        return status == 0

    def _serve(self, prepare: Work) -> NoReturn:
        status = 1
        try:
            os.close(self._telling)  # so that the wait below ends if the job's process does
            sys.stdout = sys.stderr = io.StringIO()  # the progress bar may have held their lock
            prepare()
            if os.read(self._listening, len(GO)) == GO:
                self._tray.seek(0)
                work = pickle.load(self._tray)
                work()
                status = 0
        finally:
            os._exit(status)  # so that none of the parent's clean-up runs twice

    def _stop(self) -> None:
        if self.is_running:
            with suppress(ProcessLookupError, ChildProcessError):
                os.kill(self._process, signal.SIGKILL)
                os.waitpid(self._process, 0)


_spare: ContextVar[_Spare | None] = ContextVar("spare process", default=None)


@contextmanager
def standing_by(prepare: Work) -> Iterator[None]:
    """Keep a process ready for `meanwhile`, if one can be had. It ends with the block."""
    with ExitStack() as resources:
        if _may_fork():
            with suppress(OSError):
                token = _spare.set(_Spare(prepare, resources))
                resources.callback(_spare.reset, token)
        yield


@contextmanager
def meanwhile(write: Work) -> Iterator[None]:
    """Have `write` done by the end of the block: beside it if that can be, or else after it.

    It must pickle, and only its files come back from the other process. If it fails there, it is
    called again here, where its error can be raised.
    """
    spare = _spare.get()
    if spare is None or not spare.is_running:
        yield
        write()
        return
    spare.give(write)
    yield
    if not spare.succeeded():
        write()


def _may_fork() -> bool:
    """Only on Linux, and only before the kernel is loaded: it can hang under fork."""
    return sys.platform == "linux" and "cadquery" not in sys.modules
