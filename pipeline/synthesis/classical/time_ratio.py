"""A quick return's time ratio where its lengths settle that, and why a quick return has no design.

At its limits the driven pin lies R = b + a and R = b - a from the crank's pivot. Seen from there it
stands at an angle θ to the ground or the slide, and the output at φ or s:

    crank-rocker    cos θ = (R² + g² - c²) / 2Rg      cos φ = (c² + g² - R²) / 2cg
    slider-crank    sin θ = e / R                     s = sqrt(R² - e²)

The travel is the change in φ or s. The change in θ is the construction angle δ, so the time ratio
is (180° + δ) / (180° - δ). With one length unknown, the travel gives that length.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from math import isclose, pi
from typing import Any

import numpy as np

from pipeline.errors import SpecError
from pipeline.findings import Code
from pipeline.spec.model import QuickReturnTask, Spec
from pipeline.synthesis.candidate import Synthesis, impossible
from pipeline.synthesis.classical.coupler_ratio import AGREE, roots
from pipeline.synthesis.sizing import measure, stated_keys

CRANK_ROCKER = ("ground", "input", "coupler", "output")
SLIDER_CRANK = ("input", "coupler", "offset")
SCAN = np.geomspace(1e-4, 1e2, 20_001)  # of the unknown length over the longest that is stated


@dataclass(frozen=True, eq=False)
class _Cycle:
    """The output's travel and the time ratio; NaN where the crank cannot turn fully."""

    travel: Any
    time_ratio: Any


def time_ratios(spec: Spec, task: QuickReturnTask) -> Iterator[list[float]]:
    """The time ratios to try in turn: the task's own, and then those that its lengths give."""
    yield [task.time_ratio]
    if _ratio_is_free(spec, task):
        found = (ratio for known in _known_lengths(spec) for ratio in _ratios(spec, task, known))
        yield sorted({round(ratio, 9) for ratio in found})


def _links(spec: Spec) -> tuple[str, ...]:
    return SLIDER_CRANK if spec.output_slides else CRANK_ROCKER


def _ratio_is_free(spec: Spec, task: QuickReturnTask) -> bool:
    return not task.time_ratio_stated and bool(_known_lengths(spec))


def _known_lengths(spec: Spec) -> list[dict[str, float]]:
    """Each way to give the stated sizes to links that leaves at most one length unknown."""
    links = _links(spec)
    stated = spec.size.stated
    named = {key: length for key, length in stated.items() if key in links}
    if "shortest" in stated:
        named.setdefault("input", stated["shortest"])  # only the shortest link turns fully
    ways = [named]
    if "longest" in stated and stated["longest"] not in named.values():
        unnamed = [link for link in links if link not in (*named, "input", "offset")]
        ways = [named | {link: stated["longest"]} for link in unnamed]
    return [known for known in ways if len(known) >= len(links) - 1]


def _ratios(spec: Spec, task: QuickReturnTask, known: Mapping[str, float]) -> Iterator[float]:
    def miss(unknown: Any) -> Any:
        return _cycle(_completed(spec, known, unknown)).travel - task.travel

    all_known = len(known) == len(_links(spec))
    for unknown in [0.0] if all_known else roots(miss, SCAN * max(known.values())):
        lengths = _completed(spec, known, unknown)
        cycle = _cycle(lengths)
        has_the_sizes = all(
            isclose(measure(key, lengths), size, rel_tol=AGREE)
            for key, size in spec.size.stated.items()
        )
        if has_the_sizes and isclose(cycle.travel, task.travel, rel_tol=AGREE):
            yield float(cycle.time_ratio)


def _completed(spec: Spec, known: Mapping[str, float], unknown: Any) -> dict[str, Any]:
    return {link: known.get(link, unknown) for link in _links(spec)}


def _cycle(lengths: Mapping[str, Any]) -> _Cycle:
    a = lengths["input"]
    b = lengths["coupler"]
    reach = np.array([b + a, b - a]).reshape(2, -1)
    with np.errstate(invalid="ignore", divide="ignore"):
        if "offset" in lengths:
            theta = np.arcsin(lengths["offset"] / reach)
            output = reach * np.cos(theta)
        else:
            c = lengths["output"]
            g = lengths["ground"]
            theta = np.arccos((reach**2 + g**2 - c**2) / (2 * reach * g))
            output = np.arccos((c**2 + g**2 - reach**2) / (2 * c * g))
    delta = np.where(b > a, abs(theta[0] - theta[1]), np.nan)
    travel = np.where(b > a, output[0] - output[1], np.nan)
    return _Cycle(travel.squeeze(), ((pi + delta) / (pi - delta)).squeeze())


def _travel_key(spec: Spec) -> str:
    return "task.stroke" if spec.output_slides else "task.swing"


def over_determined(spec: Spec, task: QuickReturnTask) -> SpecError:
    """The stated sizes contradict each other, or the task."""
    cause = f"this contradicts {_travel_key(spec)}"
    remedy = "state fewer sizes"
    if task.time_ratio_stated:
        cause += " and task.time_ratio"
    else:
        cause += ", with equal times out and back"
        remedy += f"; or state a time_ratio, or {len(_links(spec)) - 1} lengths to leave it free"
    return spec.error(stated_keys(spec.size), cause, remedy)


def out_of_reach(spec: Spec, task: QuickReturnTask) -> Synthesis:
    """No linkage of this type has the travel. Only what the spec states is blamed."""
    if _ratio_is_free(spec, task):
        return _travel_out_of_reach(spec, task)
    sizes = " with the stated sizes" if spec.size.stated else ""
    timing = "at this time ratio" if task.time_ratio_stated else "with equal times out and back"
    message = f"No {spec.mechanism}{sizes} reaches both limit positions {timing}."
    ways_out = ["lower task.time_ratio" if task.time_ratio > 1 else f"lower {_travel_key(spec)}"]
    if sizes:
        ways_out.append("change [size]")
    remedy = f'{", ".join(ways_out)}, or set mechanism = "six-bar".'
    return impossible(Code.NO_SOLUTION, message, remedy[0].upper() + remedy[1:])


def _travel_out_of_reach(spec: Spec, task: QuickReturnTask) -> Synthesis:
    """Say what travels the stated lengths do give."""
    cycles = [
        _cycle(_completed(spec, known, SCAN * max(known.values())))
        for known in _known_lengths(spec)
    ]
    travels = np.hstack([cycle.travel for cycle in cycles])
    travels = travels[np.isfinite(travels)]
    start = f"With {stated_keys(spec.size)} as stated"
    if not len(travels):
        message = f"{start}, the input cannot turn fully."
        return impossible(Code.NO_SOLUTION, message, "Shorten the input, or state fewer sizes.")
    least = spec.show(travels.min(), spec.output_slides)
    most = spec.show(travels.max(), spec.output_slides)
    reached = least if least == most else f"{least} to {most}"
    wanted = spec.show(task.travel, spec.output_slides)
    message = f"{start}, the output travels {reached}, and not {wanted}."
    remedy = f"Change {_travel_key(spec)} or one of the sizes, or state fewer sizes."
    return impossible(Code.NO_SOLUTION, message, remedy)
