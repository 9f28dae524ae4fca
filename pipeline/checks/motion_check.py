"""A candidate's motion checks, limits and figures, all in one value."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import degrees, tau

from pipeline.checks import defects, limits, strut_travel
from pipeline.checks.bodies import body_findings
from pipeline.findings import Finding, rejects
from pipeline.kinematics.figures import link_travel, path_extent, time_ratio, velocity_ratio
from pipeline.kinematics.mechanism import Mechanism
from pipeline.kinematics.travel import Pinch, pinches
from pipeline.machine.dimensions import dimensions
from pipeline.spec.model import ConstantSpeedTask, Spec
from pipeline.spec.spelling import nearest
from pipeline.synthesis.accuracy import Accuracy, accuracy
from pipeline.synthesis.candidate import Candidate

Figures = dict[str, float | tuple[float, float]]


@dataclass(frozen=True, eq=False)
class MotionCheck:
    """`runs` says that the linkage gets through its sweep, whether or not it keeps the limits.

    `part_of_stroke` says that the method's own swing or stroke is only a part of the whole.
    """

    candidate: Candidate
    findings: tuple[Finding, ...]
    pinches: tuple[Pinch, ...] = ()
    accuracy: Accuracy | None = None
    runs: bool = False
    part_of_stroke: bool = False

    @property
    def sound(self) -> bool:
        return not rejects(self.findings)

    @property
    def transmission(self) -> float:
        """The least transmission angle, in radians."""
        return min((pinch.angle for pinch in self.pinches), default=tau / 4)

    @cached_property
    def figures(self) -> Figures:
        """The linkage's figures over its sweep, and the method's own, in mm and degrees."""
        own = dict(self.candidate.figures)
        if not self.runs:
            return {**own}
        measured = _measured_figures(self.candidate.mechanism)
        if self.part_of_stroke:
            measured["travel"] = measured.get("swing") or measured["stroke"]
        return measured | own


def _measured_figures(mechanism: Mechanism) -> Figures:
    """Those of the output, or of the task's input if there is none; and those of the tracer."""
    link = mechanism.output_link
    slides = mechanism.travels(link)
    output_unit = 1.0 if slides else degrees(1)
    input_unit = 1.0 if mechanism.input_slides else degrees(1)
    travel = link_travel(mechanism, link)
    figures: Figures = {"stroke" if slides else "swing": _tidy(travel.extent * output_unit)}
    ratio = time_ratio(mechanism, link, travel)
    if ratio is not None:
        figures["time_ratio"] = _tidy(ratio)
    speeds = velocity_ratio(mechanism, link)
    scale = output_unit / input_unit
    figures["velocity_ratio"] = (_tidy(speeds.least * scale), _tidy(speeds.most * scale))
    if mechanism.tracer is not None:
        width, height = path_extent(mechanism, mechanism.tracer)
        figures["tracer_extent"] = (_tidy(width), _tidy(height))
    return figures


def _tidy(figure: float) -> float:
    """Without rounding errors, so that what does not move has a figure of 0."""
    return round(figure, 9) + 0.0


def check_motion(spec: Spec, candidate: Candidate) -> MotionCheck:
    """Judge a candidate from its joints alone, whatever its method says of it."""
    mechanism = candidate.mechanism
    broken = (
        tuple(defects.structure_findings(mechanism.task_linkage))
        or tuple(strut_travel.mount_defects(spec, candidate))
        or tuple(defects.structure_findings(mechanism))
    )
    if broken:
        return MotionCheck(candidate, broken)

    _refuse_unknown_tolerances(spec, mechanism)
    found = pinches(mechanism)
    faults = tuple(_faults(spec, candidate, found))
    runs = not faults
    error = accuracy(candidate)
    findings = (
        *faults,
        *(strut_travel.length_findings(mechanism, spec.units) if runs else ()),
        *limits.transmission_findings(spec, candidate, found),
        *limits.length_findings(spec, candidate),
        *limits.error_findings(spec, candidate, error),
        *limits.place_findings(spec, candidate, runs=runs),
        *(body_findings(spec, mechanism) if runs else ()),
        *candidate.findings,
    )
    part_of_stroke = isinstance(spec.task, ConstantSpeedTask)
    return MotionCheck(candidate, findings, found, error, runs, part_of_stroke)


def _refuse_unknown_tolerances(spec: Spec, mechanism: Mechanism) -> None:
    """Only the linkage can tell which dimensions `[build.tolerances]` may name."""
    if not spec.build.tolerances:
        return
    known = [dimension.name for dimension in dimensions(mechanism)]
    for name in spec.build.tolerances:
        if name not in known:
            cause = f"this linkage has no dimension {name!r}"
            raise spec.error("build.tolerances", cause, nearest(name, known))


def _faults(spec: Spec, candidate: Candidate, found: Sequence[Pinch]) -> Iterator[Finding]:
    """What keeps the linkage from going through its positions. `found` are the sweep's pinches."""
    mechanism = candidate.mechanism
    for defect in defects.position_defects(candidate.task_candidate, found):
        # Its place is on the task's own input, which an actuator's extension has replaced.
        yield replace(defect, at=None) if mechanism.actuator else defect
    if mechanism.span != tuple(sorted(mechanism.sweep)):
        found = pinches(mechanism, mechanism.span)
    if any(pinch.dead for pinch in found):
        yield from defects.dead_points(spec, candidate, found)
    else:
        yield from defects.unrepeated_turn(mechanism)
        yield from strut_travel.missed_ends(mechanism)
