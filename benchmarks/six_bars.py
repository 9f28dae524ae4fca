"""How often the first design of a planted six-bar task is sound and can be built, and how long it takes."""

import argparse
import time
from pathlib import Path

from measuring import in_own_process, table
from planted_six_bars import KINDS, plant

from pipeline import load_spec, make_spec, run_spec


def trial(kind: str, seeds: range) -> list[object]:
    sound, built, times = 0, 0, []
    for seed in seeds:
        task, start = plant(kind, seed), time.perf_counter()
        design = run_spec(make_spec(task.spec), until="checks")
        times.append(time.perf_counter() - start)
        first = all(finding["code"] != "alternative-built" for finding in design.findings)
        sound, built = sound + (first and task.is_met_by(design.data)), built + design.ok
    return [
        kind,
        f"{sound}/{len(seeds)}",
        f"{built}/{len(seeds)}",
        sum(times) / len(times),
        max(times),
    ]


def weir(*_: object) -> list[object]:
    start = time.perf_counter()
    design = run_spec(
        load_spec(Path(__file__).parents[1] / "configs/weir-flow-meter.toml"), until="checks"
    )
    return [
        "weir-flow-meter",
        f"{design.data['error']['largest']:.2g}°",
        design.ok,
        *[time.perf_counter() - start] * 2,
    ]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=10, help="tasks of each kind")
    parser.add_argument("--seed", type=int, default=10_000, help="the first seed")
    arguments = parser.parse_args()
    seeds = range(arguments.seed, arguments.seed + arguments.count)
    results = (in_own_process(trial if kind else weir, kind, seeds) for kind in (*KINDS, ""))
    table(
        ("task", "first is sound and builds", "ok", "mean seconds", "most seconds", "MB"),
        ([*row, round(mb)] for row, mb in results),
    )
