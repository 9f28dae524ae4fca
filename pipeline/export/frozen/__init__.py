"""linkage.toml: a design frozen as a given linkage, to build the same machine with no search."""

from pipeline.export.frozen.tables import FrozenSpec
from pipeline.export.frozen.toml_writer import toml_text
from pipeline.machine.building import Machine
from pipeline.spec.model import Spec

PREFACE = """\
# This design as a given linkage, with every size stated. It builds the same machine with no search.
# To adjust it, copy it out of this folder first. Remove a size to have it chosen again.
"""


def linkage_toml(spec: Spec, machine: Machine) -> bytes:
    """In the spec's units. It names no other file."""
    tables = FrozenSpec(spec, machine).tables()
    return (PREFACE + toml_text(tables)).encode("utf-8", "replace")
