"""An Outcome to files. The libraries that write them are imported only when they are needed."""

import json
from dataclasses import replace
from pathlib import Path

from pipeline.export.design_file import design_document
from pipeline.export.paths import files_in
from pipeline.outcome import Outcome


def write_files(outcome: Outcome, folder: Path, everything: bool) -> Outcome:
    """Write design.json into an empty folder, and give the outcome with what the files add to it.

    `everything` adds the sketch, the report and, unless the design was rejected, the shop's files.
    """
    if everything:
        from pipeline.export.drawing.names import unprintable_names
        from pipeline.export.package import write_package

        outcome = replace(outcome, general=outcome.general + unprintable_names(outcome))
        write_package(outcome, folder)
    files = ["design.json", *files_in(folder)]
    document = design_document(outcome) | {"files": files}
    text = json.dumps(document, indent=1, allow_nan=False) + "\n"
    (folder / "design.json").write_bytes(text.encode())
    return outcome
