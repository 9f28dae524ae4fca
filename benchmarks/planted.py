"""How often the first design of a planted task is sound; with --peer, pylinkage's too."""

import argparse
import time
import warnings
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from measuring import in_own_process, table
from planted_tasks import KINDS, FourBar, Planted, error, four_bar_of, is_sound, plant


def linkwright(task: Planted) -> FourBar | None:
    from pipeline import make_spec, run_spec

    design = run_spec(make_spec(task.spec), until="synthesis")
    return four_bar_of(design.data["mechanism"]["joints"]) if design.ok else None


def pylinkage(task: Planted) -> FourBar | None:
    """At its fastest: with numba, one solution of a path, and the planted starts for pairs."""
    from pylinkage import synthesis

    warnings.simplefilter("ignore")
    motion = task.motion
    planted = task.linkage
    points = [(z.real, z.imag) for z in motion["point"]]
    if "poses" in task.kind:
        poses = [
            synthesis.Pose(*point, turn)
            for point, turn in zip(points, motion["coupler"], strict=True)
        ]
        result = synthesis.motion_generation(poses)
    elif "points" in task.kind:
        result = synthesis.path_generation(points, max_solutions=1)
    else:
        starts = np.angle(
            np.array([planted.a - planted.o2, planted.b - planted.o4]) / (planted.o4 - planted.o2)
        )
        pairs = zip(starts[0] + task.turns, starts[1] + motion["rocker"], strict=True)
        result = synthesis.function_generation(list(pairs), ground_length=100.0)
    for found in result.raw_solutions[:1]:
        joints = (
            found.ground_pivot_a,
            found.crank_pivot_b,
            found.coupler_pivot_c,
            found.ground_pivot_d,
        )
        return FourBar(*(complex(*xy) for xy in (*joints, found.coupler_point or points[0])))
    return None


SOLVERS = {"linkwright": linkwright, "pylinkage": pylinkage}


@dataclass(frozen=True)
class Trial:
    sound: int
    sound_without_limits: int
    median_miss: float
    mean_seconds: float


def trial(solver: str, kind: str, seeds: range) -> Trial:
    solve = SOLVERS[solver]
    slow_to_warm = solver == "pylinkage" and "points" in kind
    solve(plant("4 points" if slow_to_warm else kind, 0))
    tasks = [plant(kind, seed) for seed in seeds]
    strict = []
    lenient = []
    spent = 0.0
    for task in tasks:
        start = time.perf_counter()
        answer = solve(task)
        spent += time.perf_counter() - start
        strict.append(error(task, answer) if answer else np.inf)
        lenient.append(error(task, answer, transmission=1, ratio=np.inf) if answer else np.inf)
    return Trial(
        sound=sum(map(is_sound, tasks, strict)),
        sound_without_limits=sum(map(is_sound, tasks, lenient)),
        median_miss=float(np.median(lenient)),
        mean_seconds=spent / len(tasks),
    )


def rows(solvers: list[str], seeds: range) -> Iterator[list[object]]:
    for kind in KINDS:
        our_seconds = None
        for solver in solvers:
            found, megabytes = in_own_process(trial, solver, kind, seeds)
            our_seconds = our_seconds or found.mean_seconds
            yield [
                kind,
                solver,
                f"{found.sound}/{len(seeds)}",
                found.sound_without_limits,
                found.median_miss,
                found.mean_seconds,
                found.mean_seconds / our_seconds,
                round(megabytes),
            ]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=30, help="tasks of each kind")
    parser.add_argument("--seed", type=int, default=10_000, help="the first; lower ones tuned it")
    parser.add_argument("--peer", action="store_true", help="needs the benchmark extra; is slow")
    arguments = parser.parse_args()
    headings = (
        "task",
        "solver",
        "sound",
        "sound if limits are ignored",
        "median miss",
        "seconds",
        "time over ours",
        "MB",
    )
    solvers = list(SOLVERS) if arguments.peer else ["linkwright"]
    table(headings, rows(solvers, range(arguments.seed, arguments.seed + arguments.count)))
