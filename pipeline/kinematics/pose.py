"""Where each link lies at some inputs, as arrays or as jets; and how a dyad adds its two links."""

import cmath
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from pipeline.kinematics.dyads import Value, crossing, pin_dyad, slide_dyad, slot_dyad
from pipeline.kinematics.groups import Body, Group, Pin, Slide
from pipeline.kinematics.jets import cis, plain, quietly, sine
from pipeline.kinematics.mechanism import GROUND, Mechanism

# A slot's direction is lost where its two pins meet, however square the push. Within this fraction
# of the linkage's size, their nearness counts as a falling transmission angle.
PINS_MEET = 0.02


@dataclass(frozen=True, slots=True)
class Placement:
    """A link's point drawn at `anchor` lies at `place`, and it has turned by the unit `spin`."""

    anchor: Value
    place: Value
    spin: Value

    def carry(self, drawn: Value) -> Value:
        """Where a point of the link lies."""
        return self.place + self.spin * (drawn - self.anchor)


def slide_direction(mechanism: Mechanism, link: str) -> complex:
    """A slider's unit direction in the drawn pose. It turns with the slider's own spin."""
    return cmath.exp(1j * mechanism.sliders[link])


@dataclass(eq=False)
class Pose:
    """The links placed so far, at the inputs `at`. What does not move stays a plain number.

    A group's cos μ is the greatest of its `cosines`, each of which is smooth. `reshaped` moves a
    (link, joint) within that link, so that a sketch can be put together from other lengths.
    """

    mechanism: Mechanism
    at: Value
    placements: dict[str, Placement] = field(default_factory=dict)
    cosines: dict[Group, list[Value]] = field(default_factory=dict)
    reshaped: Mapping[tuple[str, str], complex] = field(default_factory=dict)

    def drawn(self, link: str, joint: str) -> complex:
        """A joint in a link's own coordinates, which are those of the drawn pose."""
        return self.reshaped.get((link, joint), self.mechanism.joints[joint])

    def joint(self, joint: str) -> Value:
        """Where a joint lies."""
        links = self.mechanism.links
        owner = next(link for link in self.placements if joint in links[link])
        with quietly():
            return self.placements[owner].carry(self.drawn(owner, joint))

    def plain(self) -> "Pose":
        """The same without derivatives."""
        placements = {
            link: Placement(plain(where.anchor), plain(where.place), plain(where.spin))
            for link, where in self.placements.items()
        }
        return Pose(self.mechanism, plain(self.at), placements)

    def seen_from(self, link: str, other: str, drawn: complex) -> Value:
        """A point of a link, in the drawn coordinates of another link of the same body."""
        mechanism = self.mechanism
        if link == other:
            return drawn
        extension = self.at * slide_direction(mechanism, mechanism.input)
        return drawn + extension if link == mechanism.input else drawn - extension

    def put(self, body: Body, link: str, drawn: complex, place: Value, spin: Value) -> None:
        """Place a body so that a point of one of its links lies at `place`."""
        for member in body:
            self.placements[member] = Placement(self.seen_from(link, member, drawn), place, spin)


def driven_pose(mechanism: Mechanism, at: Value) -> Pose:
    """The ground, and the input if it runs on the ground."""
    origin = np.complex128(0)
    still = np.complex128(1)
    pose = Pose(mechanism, at, {GROUND: Placement(origin, origin, still)})
    if mechanism.input_pivot is not None:
        pivot = mechanism.joints[mechanism.input_pivot]
        pose.placements[mechanism.input] = Placement(pivot, pivot, cis(at))
    elif mechanism.input in mechanism.driven:
        moved = at * slide_direction(mechanism, mechanism.input)
        pose.placements[mechanism.input] = Placement(origin, moved, still)
    return pose


def branch(mechanism: Mechanism, dyad: Group, joints: Mapping[str, complex]) -> float | None:
    """sin μ of a dyad with its joints at these places, signed by its branch.

    Slides keep their drawn directions. None for a group that has no two branches to choose between.
    """
    match (*dyad.outer[:1], *dyad.inner, *dyad.outer[1:]):
        case Pin(first), Pin(middle), Pin(second):
            arm = joints[middle] - joints[first]
            other = joints[middle] - joints[second]
            return (other * arm.conjugate()).imag / (abs(arm) * abs(other) or 1.0)
        case (Pin(start), Pin(end), Slide(slider)) | (Pin(start), Slide(slider), Pin(end)):
            arm = joints[end] - joints[start]
            return (arm / slide_direction(mechanism, slider)).real / (abs(arm) or 1.0)
    return None


def add_dyad(pose: Pose, dyad: Group) -> None:
    """Place a dyad's two bodies, on the branch that it is drawn in."""
    drawn_branch = branch(pose.mechanism, dyad, pose.mechanism.joints) or 0.0
    first_body, second_body = dyad.bodies
    closer = _Closer(pose, first_body, second_body, side=1.0 if drawn_branch >= 0 else -1.0)
    match dyad.outer[0], dyad.inner[0], dyad.outer[1]:
        case Pin() as first, Pin() as inner, Pin() as second:
            pose.cosines[dyad] = closer.three_pins(first, inner, second)
        case Pin() as first, Pin() as inner, Slide() as slide:
            pose.cosines[dyad] = closer.link_and_slider(first, inner, slide)
        case Pin() as first, Slide() as slide, Pin() as second:
            pose.cosines[dyad] = closer.slotted_lever(first, slide, second)
        case Slide() as first_slide, Pin() as inner, Slide() as slide:
            pose.cosines[dyad] = closer.two_sliders(first_slide, inner, slide)
        case Pin() as first, Slide() as inner_slide, Slide() as slide:
            pose.cosines[dyad] = closer.yoke(first, inner_slide, slide)


@dataclass(frozen=True)
class _Closer:
    """Places two bodies. Each method takes a dyad's pairs in order, and gives its cosines."""

    pose: Pose
    first_body: Body
    second_body: Body
    side: float

    def three_pins(self, first: Pin, inner: Pin, second: Pin) -> list[Value]:
        p = self._hung(first)
        q = self._hung(second)
        first_arm = self._arm(first, inner.link, inner.joint)
        second_arm = self._arm(second, inner.other, inner.joint)
        length = abs(first_arm)
        closure = pin_dyad(p, q, length, abs(second_arm), self.side, sine)
        reach = closure.direction * length
        self._hang(self.first_body, first, p, reach / first_arm)
        self._hang(self.second_body, second, q, (p + reach - q) / second_arm)
        return [closure.cosine, -closure.cosine]

    def link_and_slider(self, first: Pin, inner: Pin, slide: Slide) -> list[Value]:
        p = self._hung(first)
        arm = self._arm(first, inner.link, inner.joint)
        length = abs(arm)
        on = self._on_slide(slide, inner.other, inner.joint)
        closure = slide_dyad(p, on, self._along(slide), length, self.side, sine)
        reach = closure.direction * length
        self._hang(self.first_body, first, p, reach / arm)
        self._slide(self.second_body, slide, inner.other, inner.joint, p + reach)
        return [closure.cosine, -closure.cosine]

    def slotted_lever(self, first: Pin, slide: Slide, second: Pin) -> list[Value]:
        pose = self.pose
        mechanism = pose.mechanism
        p = self._hung(first)
        q = self._hung(second)
        drawn_p = pose.seen_from(first.link, slide.link, pose.drawn(first.link, first.joint))
        drawn_q = pose.seen_from(second.link, slide.other, pose.drawn(second.link, second.joint))
        drawn_along = slide_direction(mechanism, slide.slider)
        offset = ((drawn_q - drawn_p) / drawn_along).imag
        closure = slot_dyad(p, q, offset, self.side, sine)
        spin = closure.direction / drawn_along
        self._hang(self.first_body, first, p, spin)
        self._hang(self.second_body, second, q, spin)
        apart = (q - p) / (PINS_MEET * mechanism.size)
        return [closure.cosine, -closure.cosine, 1 - (apart * apart.conjugate()).real]

    def two_sliders(self, first: Slide, inner: Pin, second: Slide) -> list[Value]:
        met = crossing(
            self._on_slide(first, inner.link, inner.joint),
            self._along(first),
            self._on_slide(second, inner.other, inner.joint),
            self._along(second),
        )
        self._slide(self.first_body, first, inner.link, inner.joint, met.point)
        self._slide(self.second_body, second, inner.other, inner.joint, met.point)
        return [met.cosine, -met.cosine]

    def yoke(self, first: Pin, inner: Slide, second: Slide) -> list[Value]:
        """The block and the yoke both turn with the yoke's guide."""
        spin = self.pose.placements[second.other].spin
        self._hang(self.first_body, first, self._hung(first), spin)
        # Follow the point of the yoke that lies under the block's pin in the drawn pose.
        met = crossing(
            self.pose.placements[inner.link].carry(self.pose.drawn(inner.other, first.joint)),
            spin * slide_direction(self.pose.mechanism, inner.slider),
            self._on_slide(second, inner.other, first.joint),
            self._along(second),
        )
        self._slide(self.second_body, second, inner.other, first.joint, met.point)
        return [met.cosine, -met.cosine]

    def _hung(self, pin: Pin) -> Value:
        """Where an outer pin lies."""
        return self.pose.placements[pin.other].carry(self.pose.drawn(pin.other, pin.joint))

    def _arm(self, pin: Pin, link: str, joint: str) -> Value:
        """From an outer pin to a joint of the same body, before the body turns."""
        end = self.pose.seen_from(link, pin.link, self.pose.drawn(link, joint))
        return end - self.pose.drawn(pin.link, pin.joint)

    def _along(self, slide: Slide) -> Value:
        """An outer slide's direction."""
        spin = self.pose.placements[slide.other].spin
        return spin * slide_direction(self.pose.mechanism, slide.slider)

    def _on_slide(self, slide: Slide, link: str, joint: str) -> Value:
        """A point of the line along which an outer slide lets a link's joint run."""
        drawn = self.pose.seen_from(link, slide.link, self.pose.drawn(link, joint))
        return self.pose.placements[slide.other].carry(drawn)

    def _hang(self, body: Body, pin: Pin, place: Value, spin: Value) -> None:
        self.pose.put(body, pin.link, self.pose.drawn(pin.link, pin.joint), place, spin)

    def _slide(self, body: Body, slide: Slide, link: str, joint: str, place: Value) -> None:
        spin = self.pose.placements[slide.other].spin
        self.pose.put(body, link, self.pose.drawn(link, joint), place, spin)
