"""Machines and job folders that are made once for all the tests, which only read them."""

import atexit
import json
import tempfile
from dataclasses import replace
from functools import cache
from pathlib import Path

from machines import outcome

from pipeline.export import write_files
from pipeline.outcome import Stage

SCRATCH = tempfile.TemporaryDirectory(prefix="linkwright-tests-")
atexit.register(SCRATCH.cleanup)


def built(tables):
    """A spec's Outcome after the checks."""
    return _built(json.dumps(tables))


def exported(tables):
    """The folder of all its files."""
    return _exported(json.dumps(tables))


@cache
def _built(text):
    return outcome(json.loads(text))


@cache
def _exported(text):
    design = _built(text)
    if design.ok:
        design = replace(design, stage=Stage.EXPORT)
    folder = Path(tempfile.mkdtemp(dir=SCRATCH.name))
    write_files(design, folder, everything=True)
    return folder
