"""Whole `linkwright` processes into empty folders, against a bare `import cadquery`. Linux only.

Run it on a quiet machine, with the Python of the installation that is to be measured. The exit
status is 1 if any bound is missed.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
import tomllib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from measuring import table

HERE = Path(__file__).resolve().parent
CONFIGS = HERE.parent / "configs"
COMMAND = str(Path(sys.executable).with_name("linkwright"))
FLOOR = "import cadquery"


@dataclass(frozen=True)
class Bound:
    """The most that a process may take: `times` the floor's seconds, and `megabytes`."""

    times: float
    megabytes: int = 1024


CLOSED_FORM = Bound(0.2)  # --until synthesis
GIVEN_LINKAGE = Bound(1.0, megabytes=300)  # --until checks
ONE_JOB = Bound(1.6)
FITTED_JOB = Bound(2.0)  # a linkage with the user's own frame, bodies, springs or drive
TWENTY_JOBS = Bound(6.0)


@dataclass
class Work:
    """A command, and what each of its runs took."""

    name: str
    command: list[str]
    bound: Bound | None = None
    seconds: list[float] = field(default_factory=list)
    megabytes: float = 0.0  # the peak of its largest process

    def run(self, folder: str) -> None:
        start = time.perf_counter()
        process = subprocess.Popen(self.command, cwd=folder, stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            sys.exit(f"{self.command} failed")
        self.seconds.append(time.perf_counter() - start)
        self.megabytes = max(self.megabytes, usage.ru_maxrss / 1024)

    def times(self, floor: "Work") -> float:
        return statistics.median(self.seconds) / statistics.median(floor.seconds)

    def misses(self, floor: "Work") -> bool:
        if self.bound is None:
            return False
        return self.times(floor) > self.bound.times or self.megabytes > self.bound.megabytes


def job(spec: Path, until: str, bound: Bound | None = None) -> Work:
    scope = "every file" if until == "export" else f"--until {until}"
    return Work(f"{spec.stem}, {scope}", [COMMAND, "run", str(spec), "--until", until], bound)


def family(folder: str, count: int, bound: Bound | None = None) -> Work:
    """A batch of quick returns that differ in their swing."""
    swings = [round(30 + 50 * member / count, 2) for member in range(count)]
    spec = Path(folder, f"{count} quick-return jobs.toml")
    task = '[task]\nkind = "quick-return"\ntime_ratio = 1.15\n'
    spec.write_text(f"{task}[family]\ntask.swing = {swings}\n", encoding="utf-8")
    return job(spec, "export", bound)


def has_a_long_search(tables: dict) -> bool:
    """Searches have bounds and benchmarks of their own."""
    struts = [tables.get("actuator", {}), *tables.get("spring", [])]
    finds_mounts = any("within" in strut for strut in struts)
    return finds_mounts or tables["task"].get("mechanism") in ("six-bar", "auto")


def is_fitted(tables: dict) -> bool:
    keys = {*tables, *tables.get("drive", {}), *tables.get("build", {})}
    return not keys.isdisjoint({"body", "frame", "spring", "hand", "motor", "bent"})


def examples() -> Iterator[Work]:
    """Each given linkage in configs/ as far as the checks, and each fitted one with every file."""
    for spec in sorted(CONFIGS.glob("*.toml")):
        tables = tomllib.loads(spec.read_text(encoding="utf-8"))
        if "family" in tables or has_a_long_search(tables):
            continue
        if tables["task"]["kind"] == "linkage":
            yield job(spec, "checks", GIVEN_LINKAGE)
        if is_fitted(tables):
            yield job(spec, "export", FITTED_JOB)


def repeated_works(folder: str) -> list[Work]:
    function_generator = CONFIGS / "function-generator.toml"
    return [
        Work(FLOOR, [sys.executable, "-c", FLOOR]),
        Work("--help", [COMMAND, "--help"]),
        job(function_generator, "synthesis", CLOSED_FORM),
        job(HERE / "path-timed-18.toml", "synthesis"),
        job(function_generator, "export", ONE_JOB),
        job(CONFIGS / "piston-pump.toml", "export", ONE_JOB),
        family(folder, 20, TWENTY_JOBS),
        *examples(),
    ]


def run_in_turn(works: Sequence[Work], repeats: int) -> None:
    """In turn, so that all see the same machine. The first round only warms the caches."""
    for round_number in range(repeats + 1):
        for work in works:
            with tempfile.TemporaryDirectory() as folder:
                work.run(folder)
            if round_number == 0:
                work.seconds.clear()


def run_large_batch(folder: str, count: int) -> list[Work]:
    first = family(folder, count)
    again = Work("the same again, unchanged", first.command)
    first.run(folder)
    again.run(folder)
    return [first, again]


def row(work: Work, floor: Work) -> list[object]:
    bound = ""
    if work.bound:
        bound = f"{work.bound.times:g} times, {work.bound.megabytes} MB"
    if work.misses(floor):
        bound += ": missed"
    seconds = statistics.median(work.seconds)
    return [work.name, seconds, work.times(floor), round(work.megabytes), bound]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--many", type=int, default=200, help="jobs in the large batch; 0 for none")
    parser.add_argument("--only", default="", help="measure only the work whose name holds this")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        floor, *others = repeated_works(scratch)
        works = [floor, *(work for work in others if arguments.only in work.name)]
        run_in_turn(works, arguments.repeats)
        if arguments.many and not arguments.only:
            works += run_large_batch(scratch, arguments.many)
    headings = ("work", "seconds", "times the floor", "peak MB", "bound")
    table(headings, (row(work, floor) for work in works))
    return int(any(work.misses(floor) for work in works))


if __name__ == "__main__":
    sys.exit(main())
