"""How often the first design of a planted six-bar task is sound and can be built."""

import argparse
import time
from collections.abc import Iterator

from measuring import in_own_process, table
from planted_six_bars import KINDS, plant

from pipeline import make_spec, run_spec


def trial(kind: str, seeds: range) -> list[object]:
    sound = 0
    built = 0
    times = []
    for seed in seeds:
        task = plant(kind, seed)
        start = time.perf_counter()
        design = run_spec(make_spec(task.spec), until="checks")
        times.append(time.perf_counter() - start)
        is_first = all(finding["code"] != "alternative-built" for finding in design.findings)
        sound += is_first and task.is_met_by(design.data)
        built += design.ok
    count = len(seeds)
    return [kind, f"{sound}/{count}", f"{built}/{count}", sum(times) / count, max(times)]


def rows(seeds: range) -> Iterator[list[object]]:
    for kind in KINDS:
        row, megabytes = in_own_process(trial, kind, seeds)
        yield [*row, round(megabytes)]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=10, help="tasks of each kind")
    parser.add_argument("--seed", type=int, default=10_000, help="the first seed")
    arguments = parser.parse_args()
    headings = ("task", "first is sound and builds", "ok", "mean seconds", "most seconds", "MB")
    table(headings, rows(range(arguments.seed, arguments.seed + arguments.count)))
