"""The Python API: run a spec, and get its design."""

import json
import os
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from pipeline.batch.folders import publish, seal, workspace
from pipeline.batch.jobs import Job, folder_name
from pipeline.batch.results import Result
from pipeline.errors import LinkwrightError
from pipeline.outcome import Stage
from pipeline.run import run_job
from pipeline.spec.model import Spec


@dataclass(frozen=True)
class Design:
    """A finished job. `data` is its design.json, in mm and degrees. `folder` holds its files, if any do."""

    data: Mapping[str, Any]
    folder: Path | None = None

    @property
    def ok(self) -> bool:
        """Whether it passed every stage that ran."""
        return bool(self.data["status"] == "ok")

    @property
    def lengths(self) -> Mapping[str, float]:
        return dict(self.data["lengths"])

    @property
    def findings(self) -> list[Mapping[str, Any]]:
        """Each has a code, a severity, a message and a remedy."""
        return list(self.data["findings"])


def run_spec(
    spec: Spec,
    *,
    until: Literal["synthesis", "checks", "export"] | None = None,
    out: str | os.PathLike[str] | None = None,
) -> Design:
    """Run the stages up to `until`: by default all of them if there is an `out`, and else up to the checks.

    With `out`, the job's folder is written there as the command would write it. A design that cannot work is
    returned, not raised. Raises SpecError where keys over-determine the task, and otherwise LinkwrightError.
    """
    if until not in (None, *Stage) or (until == Stage.EXPORT and out is None):
        raise LinkwrightError(
            f'until = {until!r} cannot be run; give "synthesis" or "checks", or "export" with out.'
        )
    stage = Stage(until or (Stage.CHECKS if out is None else Stage.EXPORT))
    if out is None:
        with tempfile.TemporaryDirectory() as scratch:
            run_job(spec, stage, Path(scratch))
            return Design(json.loads(Path(scratch, "design.json").read_bytes()))
    file = Path(spec.source)
    with workspace(Path(out)) as work:
        name, source = folder_name(
            Path(out), file.stem if file.is_file() else spec.name, file, set()
        )
        (draft := work / "draft").mkdir()
        result = Result.of(run_job(spec, stage, draft))
        seal(draft, source, Job(name, source, spec, stage).fingerprint, result)
        publish(draft, Path(out, name))
        return Design(json.loads(Path(out, name, "design.json").read_bytes()), Path(out, name))
