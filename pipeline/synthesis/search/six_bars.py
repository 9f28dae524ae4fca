"""The six-bar layouts: a loop of layouts.py, with a second dyad C-D hung from it.

Besides the loop's parameters and its own, each has

    log_link         the length C-D
    log_rocker       the other link at D, unless that slides
    second_branch    the second dyad's, ±1
"""

from dataclasses import dataclass

from pipeline.kinematics import dyads
from pipeline.kinematics.mechanism import GROUND
from pipeline.spec.model import LinkageType
from pipeline.synthesis.search.designs import Parameters, point
from pipeline.synthesis.search.dual import Value, cis, exp, log, sine
from pipeline.synthesis.search.layouts import Carrier, Layout, Links, Loop, Pose, Shape


@dataclass(frozen=True)
class SixBar(Layout):
    input_slides: bool = False
    output_slides: bool = False

    body = "link"
    kind = LinkageType.SIX_BAR

    @property
    def first(self) -> Loop:
        return Loop(self.input_slides)

    def _dimensions(self, *own: str) -> tuple[str, ...]:
        last_dyad = ("log_link",) if self.output_slides else ("log_link", "log_rocker")
        return *self.first.dimensions, *own, *last_dyad

    def _links(self, carrier: str) -> Links:
        """Where the second dyad runs from the link `carrier` to the ground."""
        first = self.first.links
        last_pivot = () if self.output_slides else ("O6",)
        links = {
            GROUND: first[GROUND] + last_pivot,
            "input": first["input"],
            "coupler": ("A", "B"),
            "middle": ("O4", "B"),
            "link": ("C", "D"),
            "output": (*last_pivot, "D"),
        }
        links[carrier] += ("C",)
        return links

    def _shape(self, x: Parameters, closing: list[Value], spans: list[Value]) -> Shape:
        """`closing` holds the sides of the second loop that are not the dyad's own."""
        first = self.first.shape(x)
        sizes = {key: size for key, size in first.sizes.items() if key in ("ground", "input")}
        second = list(closing)
        if not self.output_slides:
            second.append(x["log_rocker"])
            sizes["output"] = exp(x["log_rocker"])
        second.append(x["log_link"])
        return Shape([*first.loops, second], sizes, spans)

    def _with_rocker(self, x: Parameters, first: Pose, c: Value, pivot: Value) -> Pose:
        """Hang the second dyad from C and from a fixed pivot."""
        link = exp(x["log_link"])
        rocker = exp(x["log_rocker"])
        dyad = dyads.pin_dyad(c, pivot, link, rocker, x["second_branch"], sine)
        d = c + link * dyad.direction
        joints = first.joints | {"C": c, "O6": pivot, "D": d}
        output = (d - pivot) * exp(-x["log_rocker"])
        return Pose(joints, [*first.cosines, dyad.cosine], output, Carrier(c, dyad.direction))

    def _with_slider(
        self, x: Parameters, first: Pose, c: Value, on_slide: Value, along: Value
    ) -> Pose:
        """Hang the second dyad from C and from a slide."""
        link = exp(x["log_link"])
        dyad = dyads.slide_dyad(c, on_slide, along, link, x["second_branch"], sine)
        d = c + link * dyad.direction
        joints = first.joints | {"C": c, "D": d}
        output = (d * along.conjugate()).real
        return Pose(joints, [*first.cosines, dyad.cosine], output, Carrier(c, dyad.direction))


class Series(SixBar):
    """Watt II: the first loop's follower is the second's input. Its own parameters are

    second_direction     of the second loop's ground link or slide
    phase                the angle of O4-C from that, when O4-B lies along +x
    log_second_ground    O4-O6; with a slider, the slide's signed `second_offset` instead
    log_second_input     O4-C
    """

    name = "watt-2"

    @property
    def dimensions(self) -> tuple[str, ...]:
        ground = "second_offset" if self.output_slides else "log_second_ground"
        return self._dimensions("second_direction", "phase", ground, "log_second_input")

    @property
    def links(self) -> Links:
        return self._links("middle")

    def sliders(self, x: Parameters) -> dict[str, Value]:
        sliders = self.first.sliders(x)
        if self.output_slides:
            sliders["output"] = x["second_direction"]
        return sliders

    def shape(self, x: Parameters) -> Shape:
        b_to_c = self._second_input(x) - exp(x["log_follower"])
        spans = [log(abs(b_to_c))]
        if self.output_slides:
            return self._shape(x, [x["log_second_input"]], spans)
        if not self.input_slides:
            first_ground = exp(x["log_ground"]) * cis(x["direction"])
            second_ground = exp(x["log_second_ground"]) * cis(x["second_direction"])
            spans.append(log(abs(first_ground + second_ground)))
        return self._shape(x, [x["log_second_ground"], x["log_second_input"]], spans)

    def pose(self, x: Parameters, at: Value) -> Pose:
        first = self.first.pose(x, at)
        along = cis(x["second_direction"])
        pivot = first.joints["O4"]
        c = pivot + first.output * self._second_input(x)
        if self.output_slides:
            return self._with_slider(x, first, c, pivot + along * (x["second_offset"] * 1j), along)
        return self._with_rocker(x, first, c, pivot + along * exp(x["log_second_ground"]))

    @staticmethod
    def _second_input(x: Parameters) -> Value:
        """C in the follower's frame."""
        return exp(x["log_second_input"]) * cis(x["second_direction"] + x["phase"])


class CouplerDriven(SixBar):
    """Stephenson III: the second dyad hangs from a coupler point. Its own parameters are

    c_x, c_y      C in the coupler's frame
    o6_x, o6_y    the last pivot; with a slider, the slide's `second_direction` and its
                  `second_offset` from the origin instead
    """

    name = "stephenson-3"

    @property
    def dimensions(self) -> tuple[str, ...]:
        if self.output_slides:
            return self._dimensions("c_x", "c_y", "second_direction", "second_offset")
        return self._dimensions("c_x", "c_y", "o6_x", "o6_y")

    @property
    def links(self) -> Links:
        return self._links("coupler")

    def sliders(self, x: Parameters) -> dict[str, Value]:
        return {"output": x["second_direction"]} if self.output_slides else {}

    def shape(self, x: Parameters) -> Shape:
        """The second loop may close through either the crank or the follower, so both count."""
        c = point(x, "c")
        by_crank = [x["log_input"], log(abs(c))]
        by_follower = [x["log_follower"], log(abs(c - exp(x["log_coupler"])))]
        if not self.output_slides:
            o2_to_o6 = point(x, "o6") - point(x, "origin")
            o4_to_o6 = o2_to_o6 - exp(x["log_ground"]) * cis(x["direction"])
            by_crank.append(log(abs(o2_to_o6)))
            by_follower.append(log(abs(o4_to_o6)))
        return self._shape(x, by_crank + by_follower, [])

    def pose(self, x: Parameters, at: Value) -> Pose:
        first = self.first.pose(x, at)
        c = first.carrier.place(point(x, "c"))
        if self.output_slides:
            along = cis(x["second_direction"])
            return self._with_slider(x, first, c, along * x["second_offset"] * 1j, along)
        return self._with_rocker(x, first, c, point(x, "o6"))


class Floating(SixBar):
    """Watt I: the second dyad hangs between the coupler and the follower, and C-D is the body.

    Its own parameters are

    c_x, c_y    C in the coupler's frame
    e_x, e_y    E, where the dyad's other link hangs, in the follower's frame
    """

    name = "watt-1"
    body = "body"

    @property
    def dimensions(self) -> tuple[str, ...]:
        return self._dimensions("c_x", "c_y", "e_x", "e_y")

    @property
    def links(self) -> Links:
        first = self.first.links
        return {
            GROUND: first[GROUND],
            "input": first["input"],
            "coupler": ("A", "B", "C"),
            "follower": ("O4", "B", "E"),
            "body": ("C", "D"),
            "link": ("E", "D"),
        }

    def sliders(self, x: Parameters) -> dict[str, Value]:
        return self.first.sliders(x)

    def shape(self, x: Parameters) -> Shape:
        a_to_c = point(x, "c")
        o4_to_e = point(x, "e")
        b_to_c = a_to_c - exp(x["log_coupler"])
        b_to_e = o4_to_e - exp(x["log_follower"])
        closing = [log(abs(b_to_c)), log(abs(b_to_e))]
        return self._shape(x, closing, [log(abs(a_to_c)), log(abs(o4_to_e))])

    def pose(self, x: Parameters, at: Value) -> Pose:
        first = self.first.pose(x, at)
        c = first.carrier.place(point(x, "c"))
        e = first.joints["O4"] + first.output * point(x, "e")
        body = exp(x["log_link"])
        dyad = dyads.pin_dyad(c, e, body, exp(x["log_rocker"]), x["second_branch"], sine)
        joints = first.joints | {"C": c, "D": c + body * dyad.direction, "E": e}
        return Pose(joints, [*first.cosines, dyad.cosine], first.output, Carrier(c, dyad.direction))
