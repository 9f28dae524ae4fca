"""The way in to the CAD kernel: loads it only when asked, or says what it lacks."""

import re
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from pipeline.errors import ExportError
from pipeline.spec.garbage import no_garbage_collection

if TYPE_CHECKING:
    from pipeline.machine.building import Machine

GRAPHICS_LIBRARY = re.compile(r"lib(GL|EGL|X\w+)")
INSTALL_GRAPHICS = (
    "install the system's OpenGL libraries:"
    " `apt-get install libgl1 libxrender1` on Debian and Ubuntu,"
    " `dnf install mesa-libGL libXrender` on Fedora"
)
REINSTALL = "reinstall it with `pip install --force-reinstall cadquery`"


@no_garbage_collection()
def load_kernel() -> None:
    """Import cadquery. Raises ExportError, with a remedy, if that fails."""
    try:
        import_module("cadquery")
    except (ImportError, OSError) as error:
        remedy = INSTALL_GRAPHICS if GRAPHICS_LIBRARY.search(str(error)) else REINSTALL
        raise ExportError(
            f"The CAD kernel cannot be loaded ({error}); {remedy}. `--until checks` needs none."
        ) from None


def write_step_files(machine: "Machine", folder: Path) -> None:
    load_kernel()
    from pipeline.export.cad.step import write_solids  # which imports the kernel

    write_solids(machine, folder)
