"""A four-bar or a slider-crank from its lengths alone.

The input turns about O2, at the origin. A four-bar's other pivot O4 lies along +x, and a slide runs
along +x at its offset. The input's angle, and so a stated sweep, is taken from +x.
"""

from dataclasses import replace
from math import degrees, pi

import numpy as np

from pipeline.arrays import Reals
from pipeline.findings import Code
from pipeline.kinematics.dyads import Closure, pin_dyad, slide_dyad
from pipeline.kinematics.jets import quietly, sine
from pipeline.kinematics.mechanism import Mechanism
from pipeline.kinematics.travel import DEAD_ANGLE
from pipeline.spec.model import LinkageTask, Size, Units
from pipeline.synthesis.candidate import Synthesis, impossible
from pipeline.synthesis.single_loop import single_loop

ANGLES = np.radians(np.arange(-1800, 1801) / 10)  # among which the drawn one is chosen


def by_size(task: LinkageTask, size: Size, units: Units) -> Mechanism | Synthesis:
    """The linkage, or why its lengths cannot close."""
    refusal = _too_long(size, units)
    if refusal:
        return impossible(Code.CANNOT_CLOSE, refusal, "Change that length, or the others.")
    angle = _drawn_angle(size, task.sweep)
    closure = _closure(size, np.array([angle]), task.crossed)
    if not abs(closure.cosine[0]) <= 1:
        return _out_of_reach(size, angle)

    crank_pin = (size.input or 0.0) * np.exp(1j * angle)
    joints = {"O2": 0j, "A": crank_pin, "B": crank_pin + size.coupler * closure.direction[0]}
    if size.ground is not None:
        joints["O4"] = complex(size.ground)
    start, end = task.sweep or (angle, angle)
    mechanism = single_loop("given", 0.0, joints, (start - angle, end - angle)).mechanism
    return replace(mechanism, output=task.output, tracer=task.tracer)


def _closure(size: Size, angles: Reals, crossed: bool = False) -> Closure:
    crank_pin = (size.input or 0.0) * np.exp(1j * angles)
    side = -1 if crossed else 1
    with quietly():
        if size.ground is None:
            return slide_dyad(crank_pin, 1j * (size.offset or 0.0), 1, size.coupler, side, sine)
        return pin_dyad(crank_pin, size.ground, size.coupler, size.output, side, sine)


def _too_long(size: Size, units: Units) -> str | None:
    """Say which length the others cannot span, if there is one."""
    keys = ("ground", "input", "coupler", "output", "offset")
    lengths = {key: abs(size.stated[key]) for key in keys if key in size.stated}
    key = "offset" if size.ground is None else max(lengths, key=lengths.__getitem__)
    length = lengths.pop(key, 0.0)
    most = sum(lengths.values())
    if length < most:
        return None
    least = 0.0 if size.ground is None else max(2 * max(lengths.values()) - most, 0.0)
    return (
        f"These lengths cannot close: size.{key} is {units.show(length)}, and with the others as"
        f" they are it must lie between {units.show(least)} and {units.show(most)}."
    )


def _drawn_angle(size: Size, sweep: tuple[float, float] | None) -> float:
    """0 if the input goes there; else a stated sweep's start, or where the transmission is best."""
    if sweep is not None:
        return 0.0 if min(sweep) <= 0 <= max(sweep) else sweep[0]
    cosines = np.abs(_closure(size, ANGLES).cosine)
    if cosines.max() < np.cos(DEAD_ANGLE):
        return 0.0
    # The other half-turn only mirrors a four-bar about its ground, and a slider-crank end for end.
    half_turn = np.abs(ANGLES) <= pi / 2 if size.ground is None else ANGLES >= 0
    return float(ANGLES[half_turn][cosines[half_turn].argmin()])


def _out_of_reach(size: Size, angle: float) -> Synthesis:
    closes = np.r_[False, np.abs(_closure(size, ANGLES).cosine) <= 1, False]
    starts = np.flatnonzero(closes[1:] & ~closes[:-1])
    ends = np.flatnonzero(closes[:-1] & ~closes[1:]) - 1
    ranges = " and ".join(
        f"from {degrees(ANGLES[start]):.1f} to {degrees(ANGLES[end]):.1f}"
        for start, end in zip(starts, ends, strict=True)
    )
    message = f"These lengths cannot close with the input at {degrees(angle):.4g} degrees from +x."
    if ranges:
        message += f" They close {ranges} degrees."
    return impossible(Code.CANNOT_CLOSE, message, "Change task.sweep, or leave it out.")
