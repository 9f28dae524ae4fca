"""A Spec to candidate Mechanisms. The spec's keys select the method.

A method is a module with `solve(spec) -> Synthesis | None`, where None passes the task to the next.
A driver dyad, springs and an actuator are then added to whatever it finds.
"""

from dataclasses import replace
from importlib import import_module
from math import copysign, tau

from pipeline.spec.model import Spec
from pipeline.statics.duty import refuse_unknown_names
from pipeline.synthesis.candidate import Candidate, Synthesis
from pipeline.synthesis.classical.driver_dyad import drive
from pipeline.synthesis.equipping import with_struts

METHODS = (
    "given",
    "classical.loop_equation",
    "classical.freudenstein",
    "classical.slider_function",
    "classical.inversion",
    "classical.quick_return",
    "classical.slider_limits",
    "classical.bloch",
    "classical.standard_dyads",
    "search.function",
    "search.guidance",
    "search.cycle",
)


def synthesise(spec: Spec) -> Synthesis:
    """Run the first method that takes the task. Raises SpecError where keys over-determine it."""
    answers = (import_module(f"{__name__}.{method}").solve(spec) for method in METHODS)
    synthesis: Synthesis = next(answer for answer in answers if answer is not None)
    if spec.drive.dyad:
        synthesis = drive(spec, synthesis)
    elif spec.limits.full_turn:
        turning = tuple(map(_over_a_full_turn, synthesis.candidates))
        synthesis = replace(synthesis, candidates=turning)
    for candidate in synthesis.candidates:
        refuse_unknown_names(spec, candidate.mechanism)
    if spec.actuator or spec.springs:
        synthesis = replace(synthesis, candidates=with_struts(spec, synthesis.candidates))
    return synthesis


def _over_a_full_turn(candidate: Candidate) -> Candidate:
    start, end = candidate.mechanism.sweep
    if candidate.mechanism.turns_fully:
        return candidate
    sweep = start, start + copysign(tau, end - start)
    return replace(candidate, mechanism=replace(candidate.mechanism, sweep=sweep))
