"""The envelope that a bought actuator or spring has to fit in: a barrel and a rod, with eyes."""

from dataclasses import dataclass
from typing import NamedTuple

from pipeline.kinematics.mechanism import Mechanism, Strut
from pipeline.kinematics.travel import length_range
from pipeline.machine.parts import Role
from pipeline.machine.shapes import Step, StrutEnd
from pipeline.machine.sizes import Sizes

EYE_IN_PINS = 2.0
EYE_WIDTH_IN_PINS = 0.75
ROD_IN_EYE_WIDTHS = 0.9
ROD_GAP = 0.4  # mm on the diameter of the barrel's bore
LEAST_ENGAGEMENT = 1.0  # mm of rod that stay in the barrel


class Kind(NamedTuple):
    """A barrel's diameter is `in_pins` times the pin's, and `more` mm."""

    title: str
    in_pins: float
    more: float


KINDS = {
    "actuator": Kind("pin-ended actuator", 2.2, 8.0),
    "gas": Kind("gas spring", 1.1, 8.0),
    "extension": Kind("extension spring", 1.5, 6.0),
    "compression": Kind("guided compression spring", 1.5, 6.0),
}


@dataclass(frozen=True)
class Envelope:
    """`lengths` are the least and the most from eye to eye, over the whole travel."""

    strut: Strut
    barrel: StrutEnd
    rod: StrutEnd
    lengths: tuple[float, float]

    @property
    def role(self) -> Role:
        return Role.ACTUATOR if self.strut.kind == "actuator" else Role.SPRING

    @property
    def longest_possible(self) -> float:
        """From eye to eye, with the rod about to leave the barrel."""
        return self.barrel.reach + self.rod.reach - LEAST_ENGAGEMENT

    def ends(self) -> dict[str, StrutEnd]:
        return {self.strut.barrel: self.barrel, self.strut.rod: self.rod}

    def placing(self, mechanism: Mechanism, link: str) -> tuple[complex, complex]:
        """The eye of the barrel or of the rod in the drawn pose, and the way to the other."""
        own, other = (mechanism.joints[eye] for eye in self.strut.eyes)
        if link == self.strut.rod:
            own, other = other, own
        return own, (other - own) / abs(other - own)

    def designation(self, sizes: Sizes) -> str:
        """What to order: the stated lengths, or round ones that just cover the travel."""
        show = sizes.units.show
        strut = self.strut
        closed = strut.closed or -sizes.rounded(-self.lengths[0], 0.25)
        stroke = strut.stroke or sizes.rounded(self.lengths[1] - closed, 0.25)
        figures = [f"{show(closed)} between eyes when closed", f"stroke {show(stroke)}"]
        force_unit = "lbf" if sizes.inch else "N"
        if strut.kind == "gas" and strut.force:
            figures.append(f"{strut.force / sizes.units.newtons:.4g} {force_unit} extended")
        if strut.rate and strut.free:
            rate = strut.rate * sizes.units.mm / sizes.units.newtons
            figures.append(f"rate {rate:.4g} {force_unit}/{sizes.units}")
            figures.append(f"free length {show(strut.free)}")
        figures.append(f"ball eyes of {sizes.trade(self.barrel.bore)} bore")
        figures.append(f"eyes at most {show(self.barrel.eye_width)} wide")
        figures.append(f"body at most {show(self.barrel.height)} across")
        return f"{KINDS[strut.kind].title}: {', '.join(figures)}"


def plan_envelope(
    mechanism: Mechanism, strut: Strut, sizes: Sizes, travel: tuple[float, float]
) -> Envelope:
    """As long as it can be at its shortest, and clear of the hardware on both its pins."""
    pin = sizes.pin.diameter
    kind = KINDS[strut.kind]
    lengths = length_range(mechanism, strut, travel)
    eye_diameter = EYE_IN_PINS * pin
    eye_width = sizes.rounded(EYE_WIDTH_IN_PINS * pin)
    rod_diameter = ROD_IN_EYE_WIDTHS * eye_width
    barrel_diameter = sizes.rounded(kind.in_pins * pin + kind.more, 1)

    start = (pin + eye_diameter) / 4
    neck_end = max(sizes.column, eye_diameter / 2) + 2 * sizes.clearance + 1
    barrel_end = max(lengths[0] - neck_end, neck_end + 2 * pin)
    floor = neck_end + pin / 4
    rod_end = max(lengths[0] - floor - 2 * sizes.clearance, neck_end)
    neck = Step(neck_end - start, rod_diameter, "neck")
    body = Step(barrel_end - neck_end, barrel_diameter, "barrel")
    hollow = rod_diameter + ROD_GAP
    barrel = StrutEnd(pin, eye_diameter, eye_width, start, (neck, body), hollow, floor)
    rod = StrutEnd(
        pin, eye_diameter, eye_width, start, (Step(rod_end - start, rod_diameter, "rod"),)
    )
    return Envelope(strut, barrel, rod, lengths)
