"""Linkwright: planar linkages from a short spec.

The names in `__all__` are the whole public API; every other module is internal. They are imported
on first use, so that `linkwright --help` loads no numerical library.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from pipeline.errors import LinkwrightError, SpecError

if TYPE_CHECKING:
    from pipeline.api import Design, run_spec
    from pipeline.spec.model import Spec
    from pipeline.spec.reader import load_spec, make_spec

__version__ = "0.1.0"
__all__ = ["Design", "LinkwrightError", "Spec", "SpecError", "load_spec", "make_spec", "run_spec"]

_HOMES = {
    "Design": "api",
    "run_spec": "api",
    "Spec": "spec.model",
    "load_spec": "spec.reader",
    "make_spec": "spec.reader",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
