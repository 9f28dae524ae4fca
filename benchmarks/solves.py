"""Synthesis and motion checks in process: each closed form, the searches, and their scaling."""

import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from measuring import in_own_process, table
from planted_tasks import crank_rocker

from pipeline import Spec, load_spec, make_spec
from pipeline.outcome import Stage
from pipeline.run import design

HERE = Path(__file__).parent
CONFIGS = (
    "function-generator",
    "square-law-slider",
    "power-hacksaw",
    "windscreen-wiper",
    "throttle-linkage",
    "film-advance-rates",
    "reclining-chair",
    "landing-gear",
    "motorised-damper",
    "box-loader",
    "walking-foot",
    "log-scale",
)


def timed(spec: Spec, repeats: int) -> tuple[str, float]:
    """The method, and the median of its times in ms after a first run."""
    times = []
    for _ in range(repeats + 1):
        start = time.perf_counter()
        outcome = design(spec, Stage.SYNTHESIS)
        times.append(time.perf_counter() - start)
    return outcome.motion_check.candidate.method, 1000 * float(np.median(times[1:]))


def specs() -> Iterator[Spec]:
    yield from (load_spec(HERE.parent / "configs" / f"{name}.toml") for name in CONFIGS)
    yield load_spec(HERE / "path-timed-18.toml")
    random = np.random.default_rng(1)
    linkage = crank_rocker(random)
    for count in (100, 1000, 10_000):
        points = linkage.move(np.linspace(0, 5.5, count))["point"]
        rows = np.column_stack([points.real, points.imag]) + random.normal(0, 0.05, (count, 2))
        yield make_spec(
            {"task": {"kind": "path", "points": rows}}, name=f"noisy path of {count} points"
        )


if __name__ == "__main__":
    results = ((spec.name, *in_own_process(timed, spec, 3)) for spec in specs())
    table(
        ("spec", "method", "ms", "MB"),
        ((name, method, round(ms, 1), round(mb)) for name, (method, ms), mb in results),
    )
