"""What a search is given: a task for one layout, as numbers to be made small."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from pipeline.arrays import Reals
from pipeline.kinematics.mechanism import GROUND, Mechanism
from pipeline.synthesis.candidate import Candidate
from pipeline.synthesis.given import named_lengths
from pipeline.synthesis.search.brief import Brief
from pipeline.synthesis.search.designs import Designs, Parameters
from pipeline.synthesis.search.dual import Value, stack
from pipeline.synthesis.search.layouts import Layout, Links, Loop, Pose, Shape
from pipeline.synthesis.single_loop import positions, single_loop

KEEP_OUT_STEPS = np.linspace(0, 1, 48)[:, None]
CRANK_ROOM = 0.1  # the logarithm of the ground link over a six-bar's crank, at least


@dataclass(frozen=True)
class Travel:
    """A linkage's run from the start of its input's travel to the end.

    The first rows of `pose` are at the task's positions. `cosines` are the worst cos μ on the way.
    `swept` holds the joints all along it, where there is a region to keep out of.
    """

    pose: Pose
    cosines: Value
    pivots: list[Value]
    swept: Mapping[str, Value]


@dataclass(frozen=True, kw_only=True)
class Figures:
    """How designs do a task, in the problem's unit and in radians."""

    misses: Value  # to be made zero
    peaks: Value  # the errors whose largest counts
    travel: Travel
    shape: Shape
    order: list[Value] = field(default_factory=list)  # rows that must not be negative
    between: Value | None = None  # errors between the precision positions, over any limits.error
    arm: Value | None = None  # from the body's origin to the tracer


@dataclass(frozen=True, eq=False, kw_only=True)
class Problem:
    brief: Brief
    layout: Layout
    unit: float  # the length, in mm, that the parameters count in
    free: tuple[str, ...]  # the parameters that the search may change
    exact: float  # the largest peak that counts as none
    exact_first: bool  # an exact design beats one that keeps the aims
    minimax: bool  # an inexact design has the least largest peak, not the least sum of squares

    def figures(self, x: Parameters) -> Figures:
        raise NotImplementedError

    def refined(self, design: Designs) -> Self | None:
        """Where the search saw only some of the points: the task with more, for this design."""
        return None

    def rearranged(self, design: Designs) -> Designs | None:
        """Other designs with the very same motion, where there are any."""
        return None

    @property
    def links(self) -> Links:
        return self.layout.links

    @property
    def pivots_given(self) -> bool:
        return False

    @property
    def allowed(self) -> float | None:
        """`limits.error` as a peak."""
        return None

    def stackable(self, x: Parameters) -> list[Value]:
        """Rows of `order` for a crank that turns fully.

        If a six-bar's first follower turned fully too, the second dyad would have to pass through
        a pin. A crank shorter than the ground link prevents that.
        """
        if isinstance(self.layout, Loop):
            return []
        return [x["log_ground"] - x["log_input"] - CRANK_ROOM]

    def joints(self, x: Parameters, pose: Pose) -> dict[str, Value]:
        """Every point that `links` names."""
        return pose.joints

    def travel(self, x: Parameters, at: Value, start: Value, end: Value) -> Travel:
        """Run the input from start to end. The task's positions are at `at`."""
        critical = self.layout.critical(x, start, end)
        pose = self.layout.pose(x, stack([at, critical]))
        cosines = stack(cosine[len(at) :] for cosine in pose.cosines)
        pivots = [pose.joints[joint] for joint in self.layout.links[GROUND]]
        swept = {}
        if self.brief.limits.keep_out:
            swept = self.joints(x, self.layout.pose(x, start + (end - start) * KEEP_OUT_STEPS))
        return Travel(pose, cosines, pivots, swept)

    def linkage(self, method: str, design: Designs, at: Reals, sweep: Reals) -> Candidate:
        """One design in mm, drawn at the first of the inputs `at`."""
        layout = self.layout
        places = self.joints(design.x, layout.pose(design.x, at[:, None]))
        joints = {name: place[:, 0] * self.unit for name, place in places.items()}
        input_unit = self.unit if layout.input_slides else 1.0
        stops = (at - at[0]) * input_unit
        start, end = (float(value) for value in (sweep - at[0]) * input_unit)
        if isinstance(layout, Loop):
            return single_loop(method, stops, joints, (start, end), design.number("direction"))

        found = positions(stops, joints)
        sliders = {link: slide.item() for link, slide in layout.sliders(design.x).items()}
        mechanism = Mechanism(
            joints=found[0].joints,
            links=self.links,
            input="input",
            sweep=(start, end),
            sliders=sliders,
            output="output",
        )
        if "P" in joints:
            mechanism = replace(mechanism, output=layout.body, tracer="P")
        return Candidate(f"{method} ({layout.name})", mechanism, named_lengths(mechanism), found)
