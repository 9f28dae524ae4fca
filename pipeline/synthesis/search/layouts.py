"""The types of linkage that a search can try, each as a function of a row of parameters.

Lengths are in the task's own unit, and enter as logarithms so that they stay positive. Every layout starts
with one loop, whose parameters are

    x, y    its fixed pivot: the input's, or the output's where the input slides
    γ       the direction of its ground link or slide
    ln g    the ground link; with a slider, the slide's signed offset instead
    ln a, ln b, ln c    the input, the coupler and the output

`at` is the input's angle from γ, or its place along the slide. `sides` holds each dyad's branch, ±1.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from math import pi, tau

import numpy as np

from pipeline.kinematics.mechanism import GROUND
from pipeline.synthesis.search.dual import Value, cis, exp, log, plain, sine, stack, where

Links = dict[str, tuple[str, ...]]


@dataclass
class Pose:
    """`output` is a unit vector along a turning output, or a slider's place. `body` carries a tracer."""

    joints: dict[str, Value]
    cosines: list[Value]
    output: Value
    body: tuple[Value, Value]  # a joint, and a unit vector along its link


@dataclass
class Shape:
    """What does not change as it moves. `loops` and `spans` are logarithms of pin-to-pin lengths."""

    loops: list[list[Value]]
    sizes: dict[str, Value]
    spans: list[Value] = field(default_factory=list)


def pin_dyad(p: Value, q: Value, a: Value, b: Value, side: np.ndarray) -> tuple[Value, Value]:
    """The unit vector from p to the middle joint, and cos μ."""
    span = q - p
    cosine = (a * a + b * b - (span * span.conjugate()).real) * (0.5 / (a * b))
    return (a - b * (cosine - sine(cosine) * (1j * side))) / span.conjugate(), cosine


def slide_dyad(
    p: Value, on: Value, along: Value, a: Value, side: np.ndarray
) -> tuple[Value, Value]:
    cosine = ((on - p) * along.conjugate()).imag / a
    return along * (sine(cosine) * side + cosine * 1j), cosine


@dataclass(frozen=True)
class Loop:
    """A four-bar, or a slider-crank driven from either end."""

    input_slides: bool = False
    output_slides: bool = False

    name = "loop"
    count = 7
    body = "coupler"

    @property
    def first(self) -> "Loop":
        return self

    @property
    def unused(self) -> list[int]:
        return [4] * self.input_slides + [6] * self.output_slides

    @property
    def links(self) -> Links:
        crank, follower = ("O2",) * (not self.input_slides), ("O4",) * (not self.output_slides)
        return {
            GROUND: crank + follower,
            "input": (*crank, "A"),
            "coupler": ("A", "B"),
            "output": (*follower, "B"),
        }

    def sliders(self, x: Sequence[Value]) -> dict[str, Value]:
        return {
            link: x[2] for link, joints in self.links.items() if link != GROUND and len(joints) == 1
        }

    def shape(self, x: Sequence[Value]) -> Shape:
        logs = {"ground": x[3], "input": x[4], "coupler": x[5], "output": x[6]}
        if self.input_slides or self.output_slides:
            del logs["ground"], logs["input" if self.input_slides else "output"]
        sizes = {name: exp(length) for name, length in logs.items()}
        return Shape(
            [list(logs.values())], sizes if len(logs) == 4 else sizes | {"offset": abs(x[3])}
        )

    def pose(self, x: Sequence[Value], sides: np.ndarray, at: Value) -> Pose:
        origin, along, b = x[0] + x[1] * 1j, cis(x[2]), exp(x[5])
        if self.input_slides:
            joints = {"A": origin + along * (at + x[3] * 1j)}
        else:
            joints = {"O2": origin, "A": origin + exp(x[4]) * cis(x[2] + at)}
        if self.output_slides:
            coupler, cosine = slide_dyad(
                joints["A"], origin + along * x[3] * 1j, along, b, sides[:1]
            )
            joints["B"] = joints["A"] + b * coupler
            return Pose(
                joints, [cosine], (joints["B"] * along.conjugate()).real, (joints["A"], coupler)
            )
        pivot, c = origin if self.input_slides else origin + along * exp(x[3]), exp(x[6])
        coupler, cosine = pin_dyad(joints["A"], pivot, b, c, sides[:1])
        joints |= {"B": joints["A"] + b * coupler, "O4": pivot}
        return Pose(joints, [cosine], (joints["B"] - pivot) / c, (joints["A"], coupler))

    def critical(self, x: Sequence[Value], sides: np.ndarray, start: Value, end: Value) -> Value:
        """Inputs among which the transmission angle is least: the ends, and where the input is in line."""
        low, high = np.minimum(plain(start), plain(end)), np.maximum(plain(start), plain(end))
        if self.input_slides:
            return stack([start, end, where((low < 0) & (high > 0), 0.0, start)])
        phase = np.array([[0.0], [pi]]) + pi / 2 * self.output_slides
        inline = phase + tau * np.ceil((low - phase) / tau)
        return stack([start, end, where(inline < high, inline, start)])


@dataclass(frozen=True)
class SixBar:
    """A loop with a second dyad hung from it."""

    input_slides: bool = False
    output_slides: bool = False

    name = "six-bar"
    count = 13
    body = "link"

    @property
    def first(self) -> Loop:
        return Loop(self.input_slides)

    @property
    def unused(self) -> list[int]:
        return [4] * self.input_slides + [12] * self.output_slides

    def _links(self, coupler: tuple[str, ...], middle: tuple[str, ...]) -> Links:
        first, pivot = self.first.links, ("O6",) * (not self.output_slides)
        return {
            GROUND: first[GROUND] + pivot,
            "input": first["input"],
            "coupler": ("A", "B", *coupler),
            "middle": ("O4", "B", *middle),
            "link": ("C", "D"),
            "output": (*pivot, "D"),
        }

    def _shape(self, x: Sequence[Value], second: list[Value], spans: list[Value]) -> Shape:
        first = self.first.shape(x)
        sizes = {key: size for key, size in first.sizes.items() if key in ("ground", "input")}
        if not self.output_slides:
            second, sizes = [*second, x[12]], sizes | {"output": exp(x[12])}
        return Shape([first.loops[0], [*second, x[11]]], sizes, spans)

    def _output(
        self,
        x: Sequence[Value],
        sides: np.ndarray,
        pose: Pose,
        c: Value,
        fixed: Value,
        along: Value,
    ) -> Pose:
        """Hang the last dyad from c, and from a pivot at `fixed` or a slide through it."""
        length, joints = exp(x[11]), pose.joints | {"C": c}
        if self.output_slides:
            link, cosine = slide_dyad(c, fixed, along, length, sides[1:2])
        else:
            link, cosine = pin_dyad(c, fixed, length, exp(x[12]), sides[1:2])
            joints["O6"] = fixed
        joints["D"] = d = c + length * link
        output = (d * along.conjugate()).real if self.output_slides else (d - fixed) * exp(-x[12])
        return Pose(joints, [*pose.cosines, cosine], output, (c, link))

    def pose(self, x: Sequence[Value], sides: np.ndarray, at: Value) -> Pose:
        raise NotImplementedError

    def critical(self, x: Sequence[Value], sides: np.ndarray, start: Value, end: Value) -> Value:
        """The first loop's, and the second dyad's worst input within each eighth of the travel."""
        steps = np.linspace(0, 1, 64)[:, None]
        values = [plain(parameter) for parameter in x]
        cosine = np.abs(
            self.pose(values, sides, plain(start) + (plain(end) - plain(start)) * steps).cosines[1]
        )
        worst = cosine.reshape(8, 8, -1).argmax(axis=1) + np.arange(0, 64, 8)[:, None]
        middle = np.clip(worst, 1, 62)
        before, here, after = (np.take_along_axis(cosine, middle + k, 0) for k in (-1, 0, 1))
        bend = before + after - 2 * here  # the peak of a parabola through three samples
        peak = np.where(
            bend < -1e-12, middle + (before - after) / (2 * np.minimum(bend, -1e-12)), worst
        )
        fractions = np.clip(np.clip(peak, worst - 0.5, worst + 0.5) / 63, 0, 1)
        return stack([self.first.critical(x, sides, start, end), start + (end - start) * fractions])


class Series(SixBar):
    """Watt II: the first loop's follower is the second's input.

    After the first loop come γ2, the second's direction; ψ, its input's angle from γ2 when the follower lies
    along +x; and its ln g (or offset), ln a, ln b, ln c.
    """

    name = "watt-2"

    @property
    def links(self) -> Links:
        return self._links((), ("C",))

    def sliders(self, x: Sequence[Value]) -> dict[str, Value]:
        return self.first.sliders(x) | ({"output": x[7]} if self.output_slides else {})

    def shape(self, x: Sequence[Value]) -> Shape:
        spans = [log(abs(exp(x[10]) * cis(x[7] + x[8]) - exp(x[6])))]
        if not (self.input_slides or self.output_slides):
            spans.append(log(abs(exp(x[3]) * cis(x[2]) + exp(x[9]) * cis(x[7]))))
        return self._shape(x, [x[10]] if self.output_slides else [x[9], x[10]], spans)

    def pose(self, x: Sequence[Value], sides: np.ndarray, at: Value) -> Pose:
        pose, along = self.first.pose(x, sides, at), cis(x[7])
        pivot = pose.joints["O4"]
        c = pivot + pose.output * (exp(x[10]) * cis(x[7] + x[8]))
        return self._output(
            x,
            sides,
            pose,
            c,
            pivot + along * (x[9] * 1j if self.output_slides else exp(x[9])),
            along,
        )


class CouplerDriven(SixBar):
    """Stephenson III: the second dyad hangs from a coupler point C.

    After the first loop come C in the coupler's frame; the last pivot's x and y, or a slide's direction and
    its offset from the origin; and ln CD, ln O6D.
    """

    name = "stephenson-3"

    @property
    def links(self) -> Links:
        return self._links(("C",), ())

    def sliders(self, x: Sequence[Value]) -> dict[str, Value]:
        return {"output": x[9]} if self.output_slides else {}

    def shape(self, x: Sequence[Value]) -> Shape:
        point, fixed = x[7] + x[8] * 1j, x[9] + x[10] * 1j - x[0] - x[1] * 1j
        second, spans = [x[4], log(abs(point))], [log(abs(point - exp(x[5])))]
        if not self.output_slides:
            second.append(log(abs(fixed)))
            spans.append(log(abs(fixed - exp(x[3]) * cis(x[2]))))
        # The loop may close through either the crank or the follower, so both count.
        return self._shape(x, [*second, x[6], *spans], [])

    def pose(self, x: Sequence[Value], sides: np.ndarray, at: Value) -> Pose:
        pose, along = self.first.pose(x, sides, at), cis(x[9])
        c = pose.body[0] + pose.body[1] * (x[7] + x[8] * 1j)
        return self._output(
            x,
            sides,
            pose,
            c,
            along * x[10] * 1j if self.output_slides else x[9] + x[10] * 1j,
            along,
        )


class Floating(SixBar):
    """Watt I: the second dyad hangs between the coupler and the follower, and its first link is the body.

    After the first loop come C in the coupler's frame, E in the follower's, and ln CD, ln ED.
    """

    name = "watt-1"
    body = "body"

    @property
    def links(self) -> Links:
        first = self.first.links
        moving = {
            "coupler": ("A", "B", "C"),
            "follower": ("O4", "B", "E"),
            "body": ("C", "D"),
            "link": ("E", "D"),
        }
        return {GROUND: first[GROUND], "input": first["input"]} | moving

    def sliders(self, x: Sequence[Value]) -> dict[str, Value]:
        return self.first.sliders(x)

    def shape(self, x: Sequence[Value]) -> Shape:
        c, e = x[7] + x[8] * 1j, x[9] + x[10] * 1j
        return self._shape(
            x, [log(abs(c - exp(x[5]))), log(abs(e - exp(x[6])))], [log(abs(c)), log(abs(e))]
        )

    def pose(self, x: Sequence[Value], sides: np.ndarray, at: Value) -> Pose:
        pose = self.first.pose(x, sides, at)
        c = pose.body[0] + pose.body[1] * (x[7] + x[8] * 1j)
        e = pose.joints["O4"] + pose.output * (x[9] + x[10] * 1j)
        body, cosine = pin_dyad(c, e, exp(x[11]), exp(x[12]), sides[1:2])
        joints = pose.joints | {"C": c, "D": c + exp(x[11]) * body, "E": e}
        return Pose(joints, [*pose.cosines, cosine], pose.output, (c, body))


Layout = Loop | Series | CouplerDriven | Floating
