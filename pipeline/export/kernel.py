"""Loads the CAD kernel, or says what it lacks."""

import gc
import re
from importlib import import_module

from pipeline.errors import ExportError


def load_kernel() -> None:
    collecting = gc.isenabled()
    gc.disable()  # the import makes a million objects, none of them garbage
    try:
        import_module("cadquery")
    except (ImportError, OSError) as error:
        remedy = "reinstall it with `pip install --force-reinstall cadquery`"
        if re.search(r"lib(GL|EGL|X\w+)", str(error)):
            remedy = (
                "install the system's OpenGL libraries: `apt-get install libgl1 libxrender1` on Debian and Ubuntu,"
                " `dnf install mesa-libGL libXrender` on Fedora"
            )
        raise ExportError(
            f"The CAD kernel cannot be loaded ({error}); {remedy}. `--until checks` needs none."
        ) from None
    finally:
        if collecting:
            gc.enable()
