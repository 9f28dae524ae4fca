"""design.json's keys for a linkage and its motion, which an alternative has too."""

from collections.abc import Mapping
from math import degrees

from pipeline.checks.as_built import estimate_as_built
from pipeline.checks.motion_check import MotionCheck
from pipeline.export.design_file.plain import Document, scaled
from pipeline.export.notation import amount_scale, amount_unit, input_scale
from pipeline.kinematics.grashof import grashof_class
from pipeline.kinematics.mechanism import Mechanism
from pipeline.kinematics.travel import Pinch, motion_limits
from pipeline.spec.model import Spec
from pipeline.synthesis.accuracy import Accuracy
from pipeline.synthesis.candidate import Candidate, OutputGoal

NO_LINKAGE: Document = {"method": None, "lengths": {}, "mechanism": None, "positions": []}


def linkage_keys(motion_check: MotionCheck) -> Document:
    """The keys from `method` to `scales`."""
    candidate = motion_check.candidate
    mechanism = candidate.mechanism
    scale = input_scale(mechanism)
    limits = motion_limits(mechanism) if mechanism.solvable else None
    return {
        "method": candidate.method,
        "lengths": candidate.lengths,
        "mechanism": _mechanism(mechanism),
        "positions": _positions(candidate, motion_check.accuracy),
        "mobility": mechanism.mobility,
        "grashof": grashof_class(mechanism) if mechanism.solvable else None,
        "motion_limits": scaled(limits, scale),
        "dyads": [_dyad(pinch, scale) for pinch in motion_check.pinches],
        **merit_keys(motion_check),
        "figures": motion_check.figures,
        "scales": _in_degrees(candidate.scales),
    }


def merit_keys(motion_check: MotionCheck) -> Document:
    """The figures by which one linkage is compared with another."""
    candidate = motion_check.candidate
    accuracy = motion_check.accuracy
    return {
        "transmission": degrees(motion_check.transmission) if motion_check.pinches else None,
        "link_ratio": candidate.mechanism.link_ratio,
        "error": _error(candidate, accuracy) if accuracy else None,
    }


def estimated_error(motion_check: MotionCheck, spec: Spec) -> Document:
    """`as_built_error` at the usual sizes, for a linkage that has a task and was not built."""
    accuracy = motion_check.accuracy
    if accuracy is None or not motion_check.runs:
        return {}
    error = estimate_as_built(motion_check.candidate, spec.units, spec.build, spec.limits)
    if error is None:
        return {}
    return {"as_built_error": error * amount_scale(accuracy.is_length)}


def _in_degrees(directions: Mapping[str, float]) -> dict[str, float]:
    return {link: degrees(direction) for link, direction in directions.items()}


def _mechanism(mechanism: Mechanism) -> Document:
    return {
        "joints": {name: complex(place) for name, place in mechanism.joints.items()},
        "links": mechanism.links,
        "sliders": _in_degrees(mechanism.sliders),
        "guides": mechanism.guides,
        "input": mechanism.input,
        "output": mechanism.output,
        "tracer": mechanism.tracer,
        "sweep": scaled(mechanism.sweep, input_scale(mechanism)),
    }


def _positions(candidate: Candidate, accuracy: Accuracy | None) -> list[Document]:
    scale = input_scale(candidate.mechanism)
    entries: list[Document] = [
        {"at": position.at * scale, "joints": position.joints, **position.figures}
        for position in candidate.positions
    ]
    if accuracy is None or len(accuracy.at) != len(entries):
        return entries  # the error is measured along a curve, and not at the positions
    for index, entry in enumerate(entries):
        entry["miss"] = accuracy.error[index] * amount_scale(accuracy.is_length)
        if accuracy.angle_error is not None:
            entry["angle_miss"] = degrees(accuracy.angle_error[index])
    return entries


def _dyad(pinch: Pinch, scale: float) -> Document:
    return {
        "joint": pinch.group.joint,
        "kind": pinch.group.kind,
        "links": pinch.group.links,
        "transmission": degrees(pinch.angle),
        "at": pinch.at * scale,
    }


def _error(candidate: Candidate, accuracy: Accuracy) -> Document:
    goal = candidate.goal
    error: Document = {
        "largest": accuracy.largest * amount_scale(accuracy.is_length),
        "unit": amount_unit(accuracy.is_length),
        "at": accuracy.largest_at * input_scale(candidate.mechanism),
    }
    if accuracy.largest_angle is not None:
        error["largest_angle"] = degrees(accuracy.largest_angle)
    if accuracy.stray:
        error["stray"] = accuracy.stray.distance
    if not isinstance(goal, OutputGoal):
        error["sum_of_squares"] = float(accuracy.error @ accuracy.error)
    elif goal.y_per_unit is not None:
        error["largest_y"] = accuracy.largest * abs(goal.y_per_unit)
    return error
