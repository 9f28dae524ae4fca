"""The Python API: run a spec, and get its design."""

import json
import os
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from pipeline.batch import system
from pipeline.batch.jobs import Job, folder_name
from pipeline.batch.records import DESIGN
from pipeline.batch.runner import deliver
from pipeline.batch.workers import Order, write_draft
from pipeline.batch.workspace import workspace
from pipeline.errors import LinkwrightError
from pipeline.outcome import Stage
from pipeline.run import run_job
from pipeline.spec.model import Spec


@dataclass(frozen=True)
class Design:
    """A finished job. `data` is its design.json, in mm and degrees. `folder` has its files."""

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
    """Run the stages up to `until`: by default all if there is an `out`, and else to the checks.

    With `out`, the job's folder is written there as the command would write it. A design that
    cannot work is returned, not raised. Raises SpecError where keys over-determine the task, and
    otherwise LinkwrightError.
    """
    known = until in (None, *Stage)
    if not known or (until == Stage.EXPORT and out is None):
        remedy = 'give "synthesis" or "checks", or "export" with out'
        raise LinkwrightError(f"until = {until!r} cannot be run; {remedy}.")
    if out is None:
        return _run_without_files(spec, Stage(until or Stage.CHECKS))
    return _run_into(Path(out), spec, Stage(until or Stage.EXPORT))


def _run_without_files(spec: Spec, until: Stage) -> Design:
    with tempfile.TemporaryDirectory() as scratch:
        run_job(spec, until, Path(scratch))
        return Design(_read_design(Path(scratch)))


def _run_into(out: Path, spec: Spec, until: Stage) -> Design:
    file = Path(spec.source)
    stem = file.stem if os.path.isfile(file) else spec.name
    with workspace(out) as work:
        source = system.path_from(out, file)
        job = Job(folder_name(out, stem, source), source, spec, until)
        order = Order(job, work / "draft")
        if order.may_crash_at_exit:
            system.call_apart(write_draft, order)
        else:
            write_draft(order)
        deliver(order, out)
        folder = out / job.name
        return Design(_read_design(folder), folder)


def _read_design(folder: Path) -> Mapping[str, Any]:
    return json.loads((folder / DESIGN).read_bytes())
