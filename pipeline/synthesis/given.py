"""A linkage given outright: by its joints, by a sketch and lengths, or by its lengths alone."""

import cmath
from collections.abc import Iterator
from itertools import combinations, islice
from math import degrees, isinf

from pipeline.findings import Code, Finding
from pipeline.kinematics.mechanism import Mechanism
from pipeline.spec.model import LinkageTask, Spec, Units
from pipeline.synthesis.by_size import by_size
from pipeline.synthesis.candidate import Candidate, Synthesis, impossible
from pipeline.synthesis.default_sweep import with_default_sweep
from pipeline.synthesis.sketch import Lengths, Unclosed, closing_range, to_lengths

MOST_RANGES = 3  # lengths for which a rejection gives the range that would do
MOST_TRIED = 6


def solve(spec: Spec) -> Synthesis | None:
    task = spec.task
    if not isinstance(task, LinkageTask):
        return None
    mechanism = (
        _from_joints(task, spec.units) if task.joints else by_size(task, spec.size, spec.units)
    )
    if isinstance(mechanism, Synthesis):
        return mechanism
    notes: tuple[Finding, ...] = ()
    if task.sweep is None and mechanism.solvable:
        # A linkage that has no stated joints counts its sweep from +x, not from the drawn pose.
        zero = 0.0 if task.joints else cmath.phase(mechanism.joints["A"])
        mechanism, notes = with_default_sweep(spec, mechanism, zero)
    figures = {} if task.body_angle is None else {"body_angle": degrees(task.body_angle) % 360}
    lengths = named_lengths(mechanism)
    return Synthesis((Candidate("given", mechanism, lengths, findings=notes, figures=figures),))


def named_lengths(mechanism: Mechanism) -> dict[str, float]:
    """Every distance within a link, in mm. That between a link's only two pins takes its name."""
    lengths = {}
    for link, joints in mechanism.links.items():
        pins = [joint for joint in joints if joint in mechanism.pins]
        for side in combinations(joints, 2):
            plain = len(joints) == 2 or list(side) == pins
            lengths[link if plain else f"{link} {'-'.join(side)}"] = mechanism.distance(*side)
    return lengths


def _from_joints(task: LinkageTask, units: Units) -> Mechanism | Synthesis:
    sketch = Mechanism(
        joints=task.joints,
        links=task.links,
        input=task.input,
        sweep=task.sweep or (0.0, 0.0),
        sliders=task.sliders,
        output=task.output,
        tracer=task.tracer,
        guides=task.guides,
    )
    if not task.lengths or not sketch.solvable:
        return sketch
    exact = to_lengths(sketch, task.lengths)
    if isinstance(exact, Unclosed):
        return _cannot_close(sketch, task.lengths, exact, units)
    return exact


def _cannot_close(sketch: Mechanism, lengths: Lengths, fault: Unclosed, units: Units) -> Synthesis:
    joints = ", ".join(fault.joints)
    if len(fault.links) == 1:
        message = f"No {fault.links[0]} has these distances between {joints}."
        remedy = "Change a length. Distances that are not stated stay as sketched, so state those."
    else:
        message = (
            f"With these lengths, the links {', '.join(fault.links)} cannot close at {joints}."
        )
        remedy = "Change a length, or sketch the input in a position that the linkage can reach."
    ranges = list(islice(_ranges_that_close(sketch, lengths, fault, units), MOST_RANGES))
    if ranges:
        message += f" Any one of these would do: {'; '.join(ranges)}."
    return impossible(Code.CANNOT_CLOSE, message, remedy)


def _ranges_that_close(
    sketch: Mechanism, lengths: Lengths, fault: Unclosed, units: Units
) -> Iterator[str]:
    """The failing links' own lengths come first, and among them those least like the sketch."""

    def suspicion(side: tuple[str, str]) -> tuple[bool, float]:
        own = any(set(side) <= set(sketch.links[link]) for link in fault.links)
        return own, abs(lengths[side] - sketch.distance(*side))

    for side in sorted(lengths, key=suspicion, reverse=True)[:MOST_TRIED]:
        found = closing_range(sketch, lengths, side)
        if found is None:
            continue
        least, most = (round(length, 3) for length in found)
        upwards = "up" if isinf(most) else f"to {units.show(most)}"
        stated = units.show(lengths[side])
        yield f"{'-'.join(side)} from {units.show(least)} {upwards}, not {stated}"
