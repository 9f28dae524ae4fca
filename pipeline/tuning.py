"""Settings that speed up a process of Linkwright's own. None changes a result."""

import gc
import os
import sys
from contextlib import suppress

THREAD_SETTINGS = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS")
YOUNG_OBJECTS = 200_000  # between collections: imports and drawings make many, and few cycles

M_TRIM_THRESHOLD = -1  # the numbers of glibc's options
M_MMAP_THRESHOLD = -3
KEPT_BYTES = 64 * 2**20
LARGEST_KEPT_ARRAY = 32 * 2**20  # bytes


def tune_process() -> None:
    """Set this process up for many small computations. It must come before numpy is imported."""
    for name in THREAD_SETTINGS:
        os.environ.setdefault(name, "1")  # the matrices are small, and the cores are the workers'
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")  # finding them reads every package
    gc.set_threshold(YOUNG_OBJECTS)
    if sys.platform == "linux":
        _keep_freed_memory()


def _keep_freed_memory() -> None:
    """A search frees its arrays at each step. Regaining them from the system slows it a tenth."""
    with suppress(ImportError, OSError, AttributeError):  # not every C library has these options
        import ctypes

        set_option = ctypes.CDLL(None).mallopt
        set_option(M_TRIM_THRESHOLD, KEPT_BYTES)
        set_option(M_MMAP_THRESHOLD, LARGEST_KEPT_ARRAY)
