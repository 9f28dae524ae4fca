"""A driver dyad: a fully turning crank and a coupler that rock any linkage's input through its sweep.

The dyad holds the input at a point C, whose two ends are the limits of limit_positions.py. At a time ratio
of 1 the crank is half the chord, and its pivot lies on the chord's line. The task's own direction is the
slow stroke.
"""

import cmath
from collections.abc import Container, Iterator
from dataclasses import replace
from math import copysign, degrees, pi, sin, tau

import numpy as np

from pipeline.arrays import Reals
from pipeline.findings import Code, Finding, Severity
from pipeline.kinematics.mechanism import GROUND, Mechanism
from pipeline.kinematics.solver import solve
from pipeline.spec.model import Spec
from pipeline.synthesis.candidate import Candidate, Mark, Synthesis
from pipeline.synthesis.classical.free_choice import merit
from pipeline.synthesis.classical.limit_positions import LimitPositions
from pipeline.synthesis.sizing import COMFORTABLE

CHORDS = 2.5  # from the chord's middle: two chords from its near end, and three from its far one


def drive(spec: Spec, synthesis: Synthesis) -> Synthesis:
    """Each candidate with its best driver, and the first with its other drivers as well."""
    if not synthesis.candidates or not synthesis.candidates[0].mechanism.solvable:
        return synthesis
    first = synthesis.candidates[0].mechanism
    if first.turns_fully:
        raise spec.error(
            "drive.dyad", "the input already turns fully", "remove it, or state a shorter sweep"
        )
    drivers = [_drivers(spec, candidate) for candidate in synthesis.candidates]
    if any(drivers):
        others = (found[0] for found in drivers[1:] if found)
        return replace(synthesis, candidates=(*drivers[0][:2], *others, *drivers[0][2:]))
    travel = spec.show(abs(first.sweep[1] - first.sweep[0]), first.input_slides)
    message = f"No driver dyad moves the input through {travel} at a time ratio of {spec.drive.time_ratio:g}."
    remedy = "Lower drive.time_ratio, leave drive.chords free, or keep the input's swing well below 180 degrees."
    finding = Finding(Code.NO_SOLUTION, Severity.ERROR, message, remedy, (first.input,))
    return replace(synthesis, findings=(*synthesis.findings, finding))


def _holds(spec: Spec, mechanism: Mechanism) -> list[complex]:
    """Where the dyad may hold the input, best first."""
    own = [
        mechanism.joints[j] for j in mechanism.links[mechanism.input] if j != mechanism.input_pivot
    ]
    if mechanism.input_pivot is None:
        return own[:1]
    pivot, swing = (
        mechanism.joints[mechanism.input_pivot],
        abs(mechanism.sweep[1] - mechanism.sweep[0]),
    )
    if not 1e-9 < swing < pi:
        return []
    arm, least = abs(own[0] - pivot), COMFORTABLE / sin(swing / 2)
    radii = [0.6 * arm] * (0.6 * arm >= least and 0.4 * arm >= COMFORTABLE) + [arm] * (arm >= least)
    radii.append(max(1.5 * arm, arm + COMFORTABLE, least))
    return [
        pivot + (own[0] - pivot) * r / arm
        for r in ([spec.drive.radius] if spec.drive.radius else radii)
    ]


def _layouts(
    spec: Spec, mechanism: Mechanism, hold: complex
) -> Iterator[tuple[LimitPositions, float]]:
    ends = solve(mechanism, sorted(mechanism.sweep)).place(mechanism.input, hold)
    rocker = mechanism.joints[mechanism.input_pivot] if mechanism.input_pivot else None
    ratio, chord = spec.drive.time_ratio, abs(ends[1] - ends[0])
    for name, (far, near) in (("left", ends), ("right", ends[::-1])):
        if spec.drive.side not in (None, name) or chord < 1e-9:
            continue
        for side in (1,) if ratio == 1 else (1, -1):
            limits = LimitPositions(complex(far), complex(near), rocker, ratio, side)
            if chords := spec.drive.chords or (CHORDS if ratio == 1 else None):
                crank = (0.25 - (chords * sin(limits.angle / 2)) ** 2) / (
                    1 - sin(limits.angle / 2) ** 2
                )
                choices = [chords / crank**0.5] if crank > 0 else []
            else:
                choices = limits.best(spec, limits.lengths)
            yield from ((limits, k) for k in choices if limits.cosine(k) < 1)


def _drivers(spec: Spec, candidate: Candidate) -> list[Candidate]:
    mechanism, ranked = candidate.mechanism, []
    middle = np.mean(list(mechanism.joints.values()))
    for rank, hold in enumerate(_holds(spec, mechanism)):
        for limits, k in _layouts(spec, mechanism, hold):
            score = float(merit(spec, limits.cosine(k), limits.lengths(k)))
            ranked.append(
                ((round(-score, 4), rank, -abs(limits.crank(k)[0] - middle)), hold, limits, k)
            )
    return [_driven(candidate, *row[1:]) for row in sorted(ranked, key=lambda row: row[0])[:6]]


def _fresh(name: str, taken: Container[str]) -> str:
    return _fresh(f"{name}2", taken) if name in taken else name


def _driven(candidate: Candidate, hold: complex, limits: LimitPositions, k: float) -> Candidate:
    task = candidate.mechanism
    pivot, a, b = limits.crank(k)

    def angles(at: Reals, way: int) -> Reals:
        reach = solve(task, at).place(task.input, hold) - pivot
        bend = np.arccos(np.clip((a * a + abs(reach) ** 2 - b * b) / (2 * a * abs(reach)), -1, 1))
        return np.angle(reach / (hold - pivot)) + cmath.phase(hold - pivot) + way * bend

    way = max((1, -1), key=lambda way: round(float(np.ptp(angles(np.array(task.sweep), way))), 6))
    drawn, start, end = angles(np.array([0.0, *task.sweep]), way)

    shared = [j for j in task.links[task.input] if abs(task.joints[j] - hold) < 1e-9]
    c = shared[0] if shared else _fresh("C", task.joints)
    o, d = _fresh("OD", task.joints), _fresh("D", task.joints)
    crank, coupler = _fresh("crank", task.links), _fresh("driver", task.links)
    links = {**task.links, GROUND: (*task.links[GROUND], o), crank: (o, d), coupler: (d, c)}
    links[task.input] += () if shared else (c,)
    joints = {c: hold, **task.joints, o: complex(pivot), d: complex(pivot + cmath.rect(a, drawn))}
    sweep = float(start - drawn), float(start - drawn + copysign(tau, end - start))
    mechanism = replace(
        task,
        joints={j: joints[j] for j in (*task.joints, c, o, d)},
        links=links,
        input=crank,
        sweep=sweep,
    )

    at = np.array([position.at for position in candidate.positions])
    places = zip(
        candidate.positions, angles(at, way), solve(task, at).place(task.input, hold), strict=True
    )
    positions = tuple(
        replace(
            p,
            at=float(turn - drawn),
            joints={c: complex(held), **p.joints, o: joints[o], d: joints[o] + cmath.rect(a, turn)},
        )
        for p, turn, held in places
    )
    names = {"input": "driver_crank", "coupler": "driver_coupler", "output": "driver_radius"}
    added = {
        names.get(name, f"driver_{name}"): float(length)
        for name, length in limits.lengths(k).items()
    }
    goal = candidate.goal and replace(candidate.goal, at=angles(candidate.goal.at, way) - drawn)
    marks = (
        Mark("line", (limits.far, joints[o], limits.near)),
        Mark("circle", (joints[o], joints[d])),
    )
    return replace(
        candidate,
        method=f"{candidate.method} + driver-dyad",
        mechanism=mechanism,
        lengths={**candidate.lengths, **added},
        positions=positions,
        goal=goal,
        construction=(*candidate.construction, *marks),
        figures={
            **candidate.figures,
            "time_ratio": limits.time_ratio,
            "construction_angle": degrees(limits.angle),
        },
    )
