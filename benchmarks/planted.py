"""How often the first design of a planted task is sound, and with --peer, the same for pylinkage."""

import argparse
import time
import warnings
from collections.abc import Iterator

import numpy as np
from measuring import in_own_process, table
from planted_tasks import KINDS, FourBar, Planted, error, four_bar_of, is_sound, plant


def linkwright(task: Planted) -> FourBar | None:
    from pipeline import make_spec, run_spec

    design = run_spec(make_spec(task.spec), until="synthesis")
    return four_bar_of(design.data["mechanism"]["joints"]) if design.ok else None


def pylinkage(task: Planted) -> FourBar | None:
    """Its fast path: numba installed, and one solution asked of a path. Its pairs get the planted start angles."""
    from pylinkage import synthesis

    warnings.simplefilter("ignore")
    motion, planted = task.motion, task.linkage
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


def trial(solver: str, kind: str, seeds: range) -> tuple[int, int, float, float]:
    """Sound answers within the limits, sound ones whatever the limits, the median error, and the mean time."""
    solve = globals()[solver]
    solve(
        plant(kind if "points" not in kind or solver == "linkwright" else "4 points", 0)
    )  # to warm it up
    strict, lenient, spent = [], [], 0.0
    tasks = [plant(kind, seed) for seed in seeds]
    for task in tasks:
        start = time.perf_counter()
        answer = solve(task)
        spent += time.perf_counter() - start
        strict.append(error(task, answer) if answer else np.inf)
        lenient.append(error(task, answer, 1, np.inf) if answer else np.inf)
    sound = (sum(map(is_sound, tasks, misses)) for misses in (strict, lenient))
    return next(sound), next(sound), float(np.median(lenient)), spent / len(tasks)


def rows(solvers: list[str], seeds: range) -> Iterator[list[object]]:
    for kind in KINDS:
        ours = None
        for solver in solvers:
            (sound, lenient, miss, seconds), megabytes = in_own_process(trial, solver, kind, seeds)
            ours = ours or seconds
            yield [
                kind,
                solver,
                f"{sound}/{len(seeds)}",
                lenient,
                miss,
                seconds,
                seconds / ours,
                round(megabytes),
            ]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=30, help="tasks of each kind")
    parser.add_argument(
        "--seed",
        type=int,
        default=10_000,
        help="the first seed; those below 10,000 were used in tuning",
    )
    parser.add_argument(
        "--peer", action="store_true", help="needs the benchmark extra; its paths take seconds each"
    )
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
    table(
        headings,
        rows(
            ["linkwright", *["pylinkage"] * arguments.peer],
            range(arguments.seed, arguments.seed + arguments.count),
        ),
    )
