"""From the command line's files and folders to jobs, each with a folder of its own."""

import hashlib
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any

from pipeline.batch.folders import read_record
from pipeline.errors import SpecError
from pipeline.outcome import Stage
from pipeline.spec.model import Spec
from pipeline.spec.reader import Member, load_members, printable

RESERVED = ("summary.csv", "index.html")
LONGEST_NAME = 200  # bytes


@dataclass(frozen=True)
class Job:
    """`source` is its spec's path from the output folder. `family` names the file that it is a member of."""

    name: str
    source: str
    spec: Spec | SpecError
    until: Stage
    family: str = ""
    varied: Mapping[str, Any] = field(default_factory=dict)

    @property
    def fingerprint(self) -> str:
        """Changes with the spec, its tables, the last stage or the program."""
        spec = replace(self.spec, source="") if isinstance(self.spec, Spec) else self.spec
        return hashlib.sha256(
            f"{spec!r} {self.until} {_program()}".encode(errors="replace")
        ).hexdigest()


@cache
def _program() -> str:
    digest, package = hashlib.sha256(), Path(__file__).parents[1]
    for path in sorted(package.rglob("*.*")):
        if path.is_file() and path.suffix != ".pyc":
            digest.update(path.read_bytes())
    return digest.hexdigest()


def _members(paths: Sequence[Path]) -> Iterator[tuple[Path, Member]]:
    seen = set()
    for path in paths:
        files = [path]
        if os.path.isdir(path):
            files = sorted(
                file
                for file in path.glob("*")
                if file.suffix.lower() == ".toml" and not file.name.startswith(".")
            )
        if not files:
            error = SpecError(
                printable(str(path)),
                "",
                "the folder holds no .toml spec",
                "name a spec, or its folder",
            )
            yield path, Member(path.name, error)
        for file in files:
            if (real := os.path.realpath(file)) not in seen:
                seen.add(real)
                yield from ((file, member) for member in load_members(file))


def find_jobs(paths: Sequence[Path], out: Path, until: Stage) -> list[Job]:
    jobs: list[Job] = []
    taken: set[str] = set()
    for file, member in _members(paths):
        name, source = folder_name(out, member.name, file, taken)
        taken.add(name.casefold())
        jobs.append(
            Job(
                name,
                source,
                member.spec,
                until,
                printable(file.stem) if member.varied else "",
                member.varied,
            )
        )
    return jobs


def folder_name(out: Path, stem: str, file: Path, taken: set[str]) -> tuple[str, str]:
    """The stem, unless another spec has that folder in this run or from an earlier one; and the job's source."""
    source = os.path.relpath(os.path.realpath(file), os.path.realpath(out))
    plain = re.sub(r"[/\\]", "-", printable(stem)).lstrip(".")
    name = stem = plain.encode()[:LONGEST_NAME].decode(errors="ignore") or "job"
    count = 1
    while (
        name.casefold() in taken
        or name.casefold() in RESERVED
        or _belongs_to_another(out, name, source)
    ):
        count += 1
        name = f"{stem}-{count}"
    return name, source


def _belongs_to_another(out: Path, name: str, source: str) -> bool:
    """A spec that has since moved or gone gives up its folder."""
    record = read_record(out / name)
    return (
        record is not None
        and record.source != source
        and os.path.isfile(out.resolve() / record.source)
    )
