"""From the command line's files and folders to jobs, each with a folder of its own."""

import hashlib
import os
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import count
from pathlib import Path
from typing import Any

from pipeline.batch import system
from pipeline.batch.records import read_record
from pipeline.errors import SpecError
from pipeline.outcome import Stage
from pipeline.spec.model import Spec
from pipeline.spec.reader import Member, load_members, printable

SUMMARIES = ("summary.csv", "index.html")
LONGEST_NAME = 200  # bytes
WINDOWS_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(?=\.|$)", re.IGNORECASE)


@dataclass(frozen=True)
class Job:
    name: str  # of its folder
    source: str  # its spec's path from the output folder
    spec: Spec | SpecError
    until: Stage
    family: str = ""  # the name of the file that it is a member of
    varied: Mapping[str, Any] = field(default_factory=dict)

    @property
    def valid(self) -> bool:
        return isinstance(self.spec, Spec)

    @property
    def fingerprint(self) -> str:
        """Changes with the spec, its tables, the date that files must carry, or the program."""
        spec = self.spec
        if isinstance(spec, Spec):
            spec = replace(spec, source="", files=())
        date = os.environ.get("SOURCE_DATE_EPOCH", "")
        text = f"{spec!r} {date} {_program_hash()}"
        return hashlib.sha256(text.encode(errors="replace")).hexdigest()


@cache
def _program_hash() -> str:
    digest = hashlib.sha256()
    for folder, subfolders, files in os.walk(Path(__file__).parents[1]):
        subfolders[:] = sorted(set(subfolders) - {"__pycache__"})
        for name in sorted(files):
            with open(os.path.join(folder, name), "rb") as file:
                digest.update(file.read())
    return digest.hexdigest()


def spec_files(path: Path) -> list[Path]:
    """The file that is named, or the specs directly in the folder that is."""
    if not os.path.isdir(path):
        return [path]
    visible = (file for file in path.glob("*") if not file.name.startswith("."))
    return sorted(file for file in visible if file.suffix.lower() == ".toml")


def find_jobs(paths: Sequence[Path], out: Path, until: Stage) -> list[Job]:
    """A job for each spec, or each member of a family. One that is wrong holds its error."""
    jobs = []
    taken: set[str] = set()
    for file, member in _members(paths):
        source = system.path_from(out, file)
        name = folder_name(out, member.name, source, taken)
        taken.add(name.casefold())
        family = _plain_name(file.stem) if member.varied else ""
        jobs.append(Job(name, source, member.spec, until, family, member.varied))
    return jobs


def _members(paths: Sequence[Path]) -> Iterator[tuple[Path, Member]]:
    seen = set()
    for path in paths:
        files = spec_files(path)
        if not files:
            cause = "the folder holds no .toml spec"
            error = SpecError(printable(str(path)), "", cause, "name a spec, or its folder")
            yield path, Member(path.name, error)
        for file in files:
            real = os.path.realpath(file)
            if real in seen:
                continue
            seen.add(real)
            for member in load_members(file):
                yield file, member


def folder_name(out: Path, stem: str, source: str, taken: Collection[str] = ()) -> str:
    """The stem, numbered if that folder is `taken` in this run or is another spec's."""
    plain = _plain_name(stem)
    names = (plain if number == 1 else f"{plain}-{number}" for number in count(1))
    unused = (name for name in names if name.casefold() not in {*taken, *SUMMARIES})
    return next(name for name in unused if not _belongs_to_another(out, name, source))


def _plain_name(stem: str) -> str:
    """A name that the file system will take for one visible folder."""
    name = re.sub(r"[/\\]", "-", printable(stem)).lstrip(".")
    name = name.encode()[:LONGEST_NAME].decode(errors="ignore")
    if system.WINDOWS:
        name = re.sub(r'[<>:"|?*]', "-", name).rstrip(". ")
        if WINDOWS_DEVICES.match(name):
            name = f"job-{name}"
    return name or "job"


def _belongs_to_another(out: Path, name: str, source: str) -> bool:
    """A spec that has since moved or gone gives up its folder."""
    record = read_record(out / name)
    if record is None or record.source == source:
        return False
    return os.path.isfile(out.resolve() / record.source)
