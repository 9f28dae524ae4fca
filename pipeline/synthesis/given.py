"""A linkage given outright: nothing to synthesise."""

from dataclasses import replace
from itertools import combinations

from pipeline.kinematics.mechanism import Mechanism
from pipeline.kinematics.travel import useful_travel
from pipeline.spec.model import LinkageTask, Spec
from pipeline.synthesis.candidate import Candidate, Synthesis


def solve(spec: Spec) -> Synthesis | None:
    task = spec.task
    if not isinstance(task, LinkageTask):
        return None
    sweep = task.sweep or (0.0, 0.0)
    mechanism = Mechanism(
        task.joints, task.links, task.input, sweep, task.sliders, task.output, task.tracer
    )
    if task.sweep is None and mechanism.solvable:
        mechanism = replace(mechanism, sweep=useful_travel(mechanism, spec.limits.transmission_aim))
    return Synthesis((Candidate("given", mechanism, named_lengths(mechanism)),))


def named_lengths(mechanism: Mechanism) -> dict[str, float]:
    """Every distance within a link. The one between a link's only two pins takes the link's name."""
    lengths = {}
    for link, joints in mechanism.links.items():
        pins = [joint for joint in joints if joint in mechanism.pins]
        for side in combinations(joints, 2):
            plain = len(joints) == 2 or list(side) == pins
            lengths[link if plain else f"{link} {'-'.join(side)}"] = mechanism.distance(*side)
    return lengths
