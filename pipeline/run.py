"""The stages in order."""

from dataclasses import replace
from pathlib import Path

from pipeline.checks.motion_check import check_motion
from pipeline.export import write_files
from pipeline.outcome import Outcome, Stage
from pipeline.selection import choose_type, first_that_builds, keep_error_limit, shortlist
from pipeline.spec.model import LinkageType, Spec
from pipeline.synthesis import synthesise


def design(spec: Spec, until: Stage) -> Outcome:
    """Run the stages that need no files. Raises SpecError where keys over-determine the task."""
    if spec.mechanism is LinkageType.AUTO:
        return choose_type(spec, lambda typed: design(typed, until))

    synthesis = synthesise(spec)
    motion_checks = [check_motion(spec, candidate) for candidate in synthesis.candidates]
    outcome = shortlist(spec, synthesis, motion_checks)
    if until is Stage.SYNTHESIS or not outcome.ok:
        return outcome
    built = first_that_builds(outcome)
    return keep_error_limit(built, lambda retried: design(retried, until))


def run_job(spec: Spec, until: Stage, folder: Path) -> Outcome:
    """Design, and write the job's files into an empty folder."""
    outcome = design(spec, until)
    if until is Stage.EXPORT and outcome.ok:
        outcome = replace(outcome, stage=Stage.EXPORT)
    return write_files(outcome, folder, everything=until is Stage.EXPORT)
