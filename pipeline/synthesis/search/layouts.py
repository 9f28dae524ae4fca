"""A type of linkage as a function of named parameters, and the single loop that each starts with.

Lengths are in the problem's own unit, and enter as logarithms so that they stay positive. A loop's
parameters are

    origin_x, origin_y    its fixed pivot: the input's, or the output's where the input slides
    direction             of its ground link or slide
    log_ground            the ground link; with a slider, the slide's signed `offset` instead
    log_input, log_coupler, log_follower    each where that link is not a slider
    branch                its dyad's, ±1

`at` is the input's angle from `direction`, or its place along the slide.
"""

from dataclasses import dataclass, field
from math import pi, tau
from typing import Protocol

import numpy as np

from pipeline.kinematics import dyads
from pipeline.kinematics.mechanism import GROUND
from pipeline.spec.model import LinkageType
from pipeline.synthesis.search.designs import Parameters, point
from pipeline.synthesis.search.dual import Value, cis, exp, plain, sine, stack, where

Links = dict[str, tuple[str, ...]]
PLACEMENT = ("origin_x", "origin_y", "direction")


@dataclass(frozen=True)
class Carrier:
    """The frame of the link that carries a tracer: one of its joints, and a unit vector."""

    origin: Value
    axis: Value

    def place(self, local: Value) -> Value:
        return self.origin + self.axis * local


@dataclass(frozen=True)
class Pose:
    """`cosines` holds each dyad's cos μ.

    `output` is a unit vector along a turning output, or a slider's place along its slide.
    """

    joints: dict[str, Value]
    cosines: list[Value]
    output: Value
    carrier: Carrier


@dataclass(frozen=True)
class Shape:
    """What does not change as a linkage moves.

    `loops` holds the logarithms of each loop's sides, and `spans` those of any other distances
    between pins on one link. `sizes` are the lengths that `[size]` can name.
    """

    loops: list[list[Value]]
    sizes: dict[str, Value]
    spans: list[Value] = field(default_factory=list)

    @property
    def sides(self) -> Value:
        return stack(side for loop in self.loops for side in loop)

    @property
    def distances(self) -> Value:
        return stack([self.sides, *self.spans])


class Layout(Protocol):
    """A type of linkage that a search can try."""

    name: str
    body: str  # the link that carries a tracer

    @property
    def input_slides(self) -> bool: ...

    @property
    def output_slides(self) -> bool: ...

    @property
    def kind(self) -> LinkageType: ...

    @property
    def first(self) -> "Loop":
        """The loop that the input drives."""

    @property
    def dimensions(self) -> tuple[str, ...]:
        """The parameters that can vary, apart from PLACEMENT."""

    @property
    def links(self) -> Links: ...

    def sliders(self, x: Parameters) -> dict[str, Value]:
        """The direction of each sliding link."""

    def shape(self, x: Parameters) -> Shape: ...

    def pose(self, x: Parameters, at: Value) -> Pose: ...


@dataclass(frozen=True)
class Loop(Layout):
    """A four-bar, or a slider-crank driven from either end."""

    input_slides: bool = False
    output_slides: bool = False

    name = "loop"
    body = "coupler"

    @property
    def has_slider(self) -> bool:
        return self.input_slides or self.output_slides

    @property
    def kind(self) -> LinkageType:
        return LinkageType.SLIDER_CRANK if self.has_slider else LinkageType.FOUR_BAR

    @property
    def first(self) -> "Loop":
        return self

    @property
    def dimensions(self) -> tuple[str, ...]:
        if self.input_slides:
            return "offset", "log_coupler", "log_follower"
        if self.output_slides:
            return "offset", "log_input", "log_coupler"
        return "log_ground", "log_input", "log_coupler", "log_follower"

    @property
    def links(self) -> Links:
        input_pivot = () if self.input_slides else ("O2",)
        output_pivot = () if self.output_slides else ("O4",)
        return {
            GROUND: input_pivot + output_pivot,
            "input": (*input_pivot, "A"),
            "coupler": ("A", "B"),
            "output": (*output_pivot, "B"),
        }

    def sliders(self, x: Parameters) -> dict[str, Value]:
        if not self.has_slider:
            return {}
        return {"input" if self.input_slides else "output": x["direction"]}

    def shape(self, x: Parameters) -> Shape:
        parameters = {
            "ground": "log_ground",
            "input": "log_input",
            "coupler": "log_coupler",
            "output": "log_follower",
        }
        logs = {link: x[name] for link, name in parameters.items() if name in self.dimensions}
        sizes = {link: exp(length) for link, length in logs.items()}
        if self.has_slider:
            sizes["offset"] = abs(x["offset"])
        return Shape([list(logs.values())], sizes)

    def pose(self, x: Parameters, at: Value) -> Pose:
        origin = point(x, "origin")
        along = cis(x["direction"])
        coupler = exp(x["log_coupler"])
        if self.input_slides:
            a = origin + along * (at + x["offset"] * 1j)
            joints = {"A": a}
        else:
            a = origin + exp(x["log_input"]) * cis(x["direction"] + at)
            joints = {"O2": origin, "A": a}

        if self.output_slides:
            on_slide = origin + along * x["offset"] * 1j
            dyad = dyads.slide_dyad(a, on_slide, along, coupler, x["branch"], sine)
            joints["B"] = a + coupler * dyad.direction
            output = (joints["B"] * along.conjugate()).real
        else:
            pivot = origin if self.input_slides else origin + along * exp(x["log_ground"])
            follower = exp(x["log_follower"])
            dyad = dyads.pin_dyad(a, pivot, coupler, follower, x["branch"], sine)
            joints["B"] = a + coupler * dyad.direction
            joints["O4"] = pivot
            output = (joints["B"] - pivot) / follower
        return Pose(joints, [dyad.cosine], output, Carrier(a, dyad.direction))

    def critical(self, start: Value, end: Value) -> Value:
        """Inputs from start to end, among which the transmission angle has its least.

        They are the ends, and where the input is nearest to or farthest from the output.
        """
        low = np.minimum(plain(start), plain(end))
        high = np.maximum(plain(start), plain(end))
        if self.input_slides:
            passes_pivot = (low < 0) & (high > 0)
            return stack([start, end, where(passes_pivot, 0.0, start)])
        extremes = np.array([[0.0], [pi]])
        if self.output_slides:
            extremes += pi / 2
        first_met = extremes + tau * np.ceil((low - extremes) / tau)
        return stack([start, end, where(first_met < high, first_met, start)])
