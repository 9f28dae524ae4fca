"""Whole `linkwright` processes into empty folders, against a bare `import cadquery`. Linux only.

Run it with the Python of the installation that is to be measured.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from measuring import table

HERE = Path(__file__).resolve().parent
COMMAND = str(Path(sys.executable).with_name("linkwright"))
FUNCTION = str(HERE.parent / "configs/function-generator.toml")


def timed(command: list[str], folder: str) -> tuple[float, float]:
    """Seconds, and the peak MB of its largest process."""
    start = time.perf_counter()
    process = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{command} failed")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def family(folder: str, count: int) -> str:
    swings = [round(30 + 50 * k / count, 2) for k in range(count)]
    Path(folder, f"{count}.toml").write_text(
        f'[task]\nkind = "quick-return"\ntime_ratio = 1.15\n[family]\ntask.swing = {swings}\n'
    )
    return f"{count}.toml"


def rows(folder: str, repeats: int, many: int) -> Iterator[list[object]]:
    works = {
        "import cadquery": [sys.executable, "-c", "import cadquery"],
        "--help": [COMMAND, "--help"],
        "function-generator, --until synthesis": [COMMAND, "run", FUNCTION, "--until", "synthesis"],
        "path-timed-18, --until synthesis": [
            COMMAND,
            "run",
            str(HERE / "path-timed-18.toml"),
            "--until",
            "synthesis",
        ],
        "function-generator, every file": [COMMAND, "run", FUNCTION],
        "20 quick-return jobs, every file": [COMMAND, "run", family(folder, 20)],
    }
    runs: dict[str, list[tuple[float, float]]] = {name: [] for name in works}
    for _ in range(
        repeats + 1
    ):  # in turn, so that all see the same machine; the first round only warms the caches
        for name, command in works.items():
            out = ["--out", tempfile.mkdtemp(dir=folder)] * ("run" in command)
            runs[name].append(timed(command + out, folder))
    results = {
        name: (statistics.median(s for s, _ in found[1:]), max(mb for _, mb in found))
        for name, found in runs.items()
    }
    for name in (
        (f"{many} quick-return jobs, every file", "the same again, unchanged") if many else ()
    ):
        results[name] = timed([COMMAND, "run", family(folder, many)], folder)
    for name, (seconds, megabytes) in results.items():
        yield [name, seconds, seconds / results["import cadquery"][0], round(megabytes)]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--many", type=int, default=200, help="jobs in the large batch; 0 for none")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        table(
            ("work", "seconds", "times the floor", "peak MB"),
            rows(scratch, arguments.repeats, arguments.many),
        )
