"""The sweep of a given linkage that states none, and the notes that say why it ends there."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import degrees, tau

import numpy as np

from pipeline.arrays import Reals
from pipeline.findings import Code, Finding, Severity
from pipeline.kinematics.mechanism import Mechanism
from pipeline.kinematics.solver import solve
from pipeline.kinematics.travel import (
    DEAD_ANGLE,
    Travel,
    default_transmission,
    first_pinch,
    motion_limits,
    transmission_at,
    useful_travel,
)
from pipeline.spec.model import Actuator, Spec, Units
from pipeline.synthesis.candidate import Candidate
from pipeline.synthesis.struts import add_strut, extension, refuse_unknown_links

SAMPLES = 1441
USUAL_REACH = 1.5  # an actuator's open length over its closed one, where its stroke is not stated
SPARE = 0.01  # mm of extension left at each end, for what lies between the samples
NOWHERE = (0.0, 0.0)
STATE_IT = "State task.sweep to choose the travel yourself."


def with_default_sweep(
    spec: Spec, mechanism: Mechanism, zero: float
) -> tuple[Mechanism, tuple[Finding, ...]]:
    """The linkage with its sweep, and notes. `zero` is the input's reading in the drawn pose."""
    aim = spec.limits.transmission_aim
    mechanism = replace(mechanism, sweep=useful_travel(mechanism, aim))
    if spec.actuator:
        travel = _actuated_travel(spec, spec.actuator, mechanism)
        if travel == NOWHERE:  # the motion check reports the dead point
            return replace(mechanism, sweep=travel), ()
        if travel != mechanism.sweep:
            mechanism = replace(mechanism, sweep=travel)
            message = (
                f"{_where_the_sweep_ends(mechanism, spec.units, zero)} That is as far as the"
                " actuator drives it well, within its lengths."
            )
            note = Finding(Code.SHORT_SWEEP, Severity.NOTE, message, STATE_IT, (mechanism.input,))
            return mechanism, (note,)
    if mechanism.turns_fully or spec.must_turn:
        return mechanism, ()
    notes = tuple(_short_sweep_notes(mechanism, aim, spec.units, zero))
    if spec.actuator:  # whose extension is what `at` will mean
        notes = tuple(replace(note, at=None) for note in notes)
    return mechanism, notes


def _actuated_travel(spec: Spec, actuator: Actuator, mechanism: Mechanism) -> Travel:
    """The part of the sweep that the actuator can drive."""
    if actuator.eyes is None:
        if mechanism.turns_fully:
            cause = "the key is missing, and an actuator's mounts cannot be found without it"
            raise spec.error("task.sweep", cause, "add the input's travel, as in sweep = [0, 80]")
        return mechanism.sweep
    refuse_unknown_links(spec, actuator, mechanism)
    driven = add_strut(Candidate("given", mechanism, {}), actuator, actuator.eyes).mechanism
    if not driven.solvable:
        return mechanism.sweep
    if transmission_at(driven, 0.0) <= DEAD_ANGLE:
        return NOWHERE

    ends = (-tau, tau) if mechanism.turns_fully else mechanism.sweep
    closing, opening = sorted((_Way.towards(end, driven) for end in ends), key=lambda way: way.last)
    kept = default_transmission(driven, spec.limits.transmission_aim)
    drawn = abs(actuator.eyes[1] - actuator.eyes[0])

    # The drawn pose is most often the shut one, so an unstated length goes first to opening.
    longest = _open_length(actuator, actuator.closed or drawn)
    most = _kept_extension(driven, np.clip(longest - drawn, 0.0, opening.last), kept)
    shortest = actuator.closed or _closed_length(actuator, drawn + most)
    least = _kept_extension(driven, np.clip(shortest - drawn, closing.last, 0.0), kept)
    if most - least < 4 * SPARE:
        return mechanism.sweep  # so that the checks say what stops it
    start, end = sorted((closing.input_at(least), opening.input_at(most)))
    return start, end


def _open_length(actuator: Actuator, closed: float) -> float:
    return closed + actuator.stroke if actuator.stroke else closed * USUAL_REACH


def _closed_length(actuator: Actuator, opened: float) -> float:
    return opened - actuator.stroke if actuator.stroke else opened / USUAL_REACH


def _kept_extension(driven: Mechanism, wanted: float, transmission: float) -> float:
    """How far towards an extension the actuator keeps a transmission angle."""
    pinch = first_pinch(driven, 0.0, wanted, transmission) if abs(wanted) > SPARE else None
    return wanted if pinch is None else pinch


@dataclass(frozen=True, eq=False)
class _Way:
    """The task's inputs one way from the drawn pose, and the actuator's extension at each."""

    at: Reals
    extensions: Reals

    @classmethod
    def towards(cls, end: float, driven: Mechanism) -> "_Way":
        """Up to `end`, or to where the actuator would turn back."""
        assert driven.actuator
        at = np.linspace(0.0, end, SAMPLES)
        extensions = extension(driven, driven.actuator, at)
        steps = np.diff(extensions)
        count = 1 + np.logical_and.accumulate(steps * steps[0] > 0).sum()
        return cls(at[:count], extensions[:count])

    @property
    def last(self) -> float:
        return float(self.extensions[-1])

    def input_at(self, wanted: float) -> float:
        """Just short of an extension, or the way's own end if that comes first."""
        if abs(wanted) >= abs(self.last):
            return float(self.at[-1])
        return float(np.interp(abs(wanted) - SPARE, np.abs(self.extensions), self.at)) + 0.0


def _short_sweep_notes(
    mechanism: Mechanism, aim: float, units: Units, zero: float
) -> Iterator[Finding]:
    """For a sweep that the linkage itself cuts short."""
    drawn = transmission_at(mechanism, 0.0)
    if drawn <= DEAD_ANGLE:
        return  # the motion check reports the dead point
    if drawn < aim:
        yield Finding(
            Code.SHORT_SWEEP,
            Severity.NOTE,
            f"In the drawn pose the transmission angle at {_worst_joint(mechanism, 0.0)} is"
            f" already {degrees(drawn):.2f} degrees, below the aim of {degrees(aim):g}.",
            "Draw the linkage in a better position, or state task.sweep.",
            at=0.0,
            measured=degrees(drawn),
            required=degrees(aim),
            unit="deg",
        )
    yield Finding(
        Code.SHORT_SWEEP,
        Severity.NOTE,
        " ".join(_why_the_sweep_ends(mechanism, aim, units, zero)),
        STATE_IT,
        parts=(mechanism.input,),
        at=mechanism.sweep[1],
    )


def _why_the_sweep_ends(
    mechanism: Mechanism, aim: float, units: Units, zero: float
) -> Iterator[str]:
    yield _where_the_sweep_ends(mechanism, units, zero)
    kept = default_transmission(mechanism, aim)
    pinched = [at for at in mechanism.sweep if transmission_at(mechanism, at) < 1.01 * kept]
    if not pinched:
        yield "Nothing in the linkage limits it."
        return
    joints = " and ".join(dict.fromkeys(_worst_joint(mechanism, at) for at in pinched))
    yield f"It stops where the transmission angle at {joints} falls to {degrees(kept):.3g} degrees."
    limits = motion_limits(mechanism) or motion_limits(mechanism, DEAD_ANGLE) or ()
    dead = [at for at in limits if transmission_at(mechanism, at) < 2 * DEAD_ANGLE]
    if dead:
        places = (_shown(mechanism, units, at + zero) for at in dead)
        yield f"There is a dead point at {' and at '.join(places)}."


def _where_the_sweep_ends(mechanism: Mechanism, units: Units, zero: float) -> str:
    start, end = (_shown(mechanism, units, at + zero) for at in mechanism.sweep)
    return f"With no sweep stated, the input goes from {start} to {end}."


def _shown(mechanism: Mechanism, units: Units, reading: float) -> str:
    return units.show_amount(round(reading, 4) + 0.0, mechanism.input_slides)


def _worst_joint(mechanism: Mechanism, at: float) -> str:
    """That of the group whose transmission angle is least at an input."""
    return mechanism.groups[solve(mechanism, at).cosines[:, 0].argmax()].joint
