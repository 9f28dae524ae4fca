"""`linkwright run --watch`: run again whenever a spec, or a table that it names, is saved.

It polls, which also works on network drives, and with editors that save by renaming.
"""

import os
import sys
import time
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NoReturn

from pipeline.batch.jobs import spec_files
from pipeline.batch.runner import Batch, run_batch
from pipeline.errors import LinkwrightError
from pipeline.spec.reader import load_members

INTERVAL = 0.25  # seconds between looks

Stamps = dict[Path, tuple[int, ...]]  # for each file, what changes when it is saved


def watch(batch: Batch) -> NoReturn:
    """Run the batch, and again after each save, until interrupted."""
    while True:
        # Stamped before the run, so that a save during it is not missed.
        specs = _specs(batch.paths)
        stamps = _stamps(specs)
        tables = _tables(specs)
        stamps |= _stamps(tables)
        try:
            run_batch(batch)
        except LinkwrightError as error:
            print(error, file=sys.stderr)
        print("Watching for changes. Ctrl-C stops.", flush=True)
        _wait_for_save(batch.paths, tables, stamps)
        print(f"\nSaved at {time.strftime('%H:%M:%S')}. Running again.", flush=True)
        batch = replace(batch, force=False)


def _wait_for_save(paths: Sequence[Path], tables: Iterable[Path], before: Stamps) -> None:
    """Return once something has changed and then come to rest: a save may take several writes."""
    last = before
    while True:
        time.sleep(INTERVAL)
        now = _stamps([*_specs(paths), *tables])
        if now != before and now == last:
            return
        last = now


def _specs(paths: Sequence[Path]) -> list[Path]:
    return [file for path in paths for file in spec_files(path)]


def _tables(specs: Sequence[Path]) -> set[Path]:
    members = (member for spec in specs for member in load_members(spec))
    return {file for member in members for file in member.files}


def _stamps(files: Iterable[Path]) -> Stamps:
    return {file: _stamp(file) for file in files}


def _stamp(file: Path) -> tuple[int, ...]:
    try:
        status = os.stat(file)
    except (OSError, ValueError):
        return ()
    return status.st_mtime_ns, status.st_size, status.st_ino
