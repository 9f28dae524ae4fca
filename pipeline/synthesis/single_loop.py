"""Four-bars and slider-cranks as Candidates, from where their joints lie in each position.

The joints are O2 (the input's pivot), A, B, O4 (the output's pivot) and the tracer P. The first
position is the drawn pose. A method adds its goal, findings and construction with
`dataclasses.replace`.
"""

import cmath
from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from pipeline.kinematics.mechanism import GROUND, Mechanism
from pipeline.synthesis.candidate import Candidate, Position

LINKS = {
    GROUND: ("O2", "O4"),
    "input": ("O2", "A"),
    "coupler": ("A", "B", "P"),
    "output": ("O4", "B"),
}


def positions(at: ArrayLike, joints: Mapping[str, ArrayLike]) -> tuple[Position, ...]:
    """One Position for each input displacement. A fixed joint may be a single point."""
    stops = np.atleast_1d(np.asarray(at, float))
    places = {
        name: np.broadcast_to(np.asarray(z, complex), stops.shape) for name, z in joints.items()
    }
    return tuple(
        Position(float(stop), {name: complex(z[k]) for name, z in places.items()})
        for k, stop in enumerate(stops)
    )


def single_loop(
    method: str,
    at: ArrayLike,
    joints: Mapping[str, ArrayLike],
    sweep: tuple[float, float],
    slide: float = 0.0,
) -> Candidate:
    """A four-bar; or, with O2 or O4 left out of `joints`, a slider-crank that slides at that end.

    `at` starts at 0. `slide` is the slider's direction in radians. With a P, the coupler is the
    output.
    """
    found = positions(at, joints)
    drawn = found[0].joints
    links = {
        link: tuple(joint for joint in names if joint in drawn) for link, names in LINKS.items()
    }
    sliders = {link: slide for link in ("input", "output") if len(links[link]) == 1}
    traces = "P" in drawn
    mechanism = Mechanism(
        joints=drawn,
        links=links,
        input="input",
        sweep=(float(sweep[0]), float(sweep[1])),
        sliders=sliders,
        output="coupler" if traces else "output",
        tracer="P" if traces else None,
    )
    lengths = {
        link: mechanism.distance(*names[:2]) for link, names in links.items() if len(names) > 1
    }
    for link in sliders:
        reach = drawn[links[link][0]] - drawn[links[GROUND][0]]
        lengths["offset"] = abs((reach * cmath.exp(-1j * slide)).imag)
    return Candidate(method, mechanism, lengths, found)
