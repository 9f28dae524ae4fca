"""The sizes of pins, plates and gaps: the spec's, or defaults that scale with the linkage."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations
from math import ceil

from pipeline import stock
from pipeline.kinematics.mechanism import Mechanism
from pipeline.machine.parts import Fit
from pipeline.spec.model import Build, Units

LASER = 0.1  # mm: what a cut edge holds
REAMING = 0.3  # mm left on a pilot's diameter
LEAST_FLOAT = 0.05
TURNED = 0.05  # ± on a turned length that counts towards the end float
RING = 0.05  # ± on a circlip's thickness


@dataclass(frozen=True)
class Sizes:
    """`thickness` is the links' and `frame` the base's and the lid's."""

    units: Units
    build: Build
    pin: stock.PinSize
    width: float
    thickness: float
    frame: float
    clearance: float

    @property
    def inch(self) -> bool:
        return self.units is Units.INCH

    @property
    def as_cut(self) -> bool:
        return self.build.fit == stock.AS_CUT

    @property
    def material(self) -> stock.Material:
        return stock.materials()[self.build.material]

    @property
    def washer(self) -> stock.Washer:
        return stock.washer(self.pin.diameter, self.inch)

    @property
    def column(self) -> float:
        """The radius of everything on a pin."""
        return max(self.washer.outside, self.pin.ring_envelope, self.pin.head_diameter) / 2

    @property
    def bolt(self) -> stock.Screw:
        """For the frame, and for whatever the user fastens on."""
        screws = stock.screws(self.inch)
        return next(
            (screw for screw in screws[::-1] if screw.diameter <= 0.85 * self.pin.diameter),
            screws[0],
        )

    @property
    def flat(self) -> float:
        """From the drive shaft's axis to its flat."""
        return self.rounded(0.85 * self.pin.diameter, 0.1) - self.pin.diameter / 2

    def hole_fit(self, diameter: float) -> Fit:
        if self.as_cut:
            return Fit("", LASER, -LASER)
        return iso_fit(self.build.fit.partition("/")[0], diameter)

    def shaft_fit(self, diameter: float) -> Fit:
        return iso_fit("h11" if self.as_cut else self.build.fit.partition("/")[2], diameter)

    @property
    def slack(self) -> float:
        """How much larger than its pin an as-cut bore is drawn, so that it runs at the laser's worst."""
        return 1.5 * LASER * self.as_cut

    @property
    def play(self) -> float:
        """The most that a pin's axis can lie from its bore's."""
        diameter = self.pin.diameter
        return (self.slack + self.hole_fit(diameter).upper - self.shaft_fit(diameter).lower) / 2

    @property
    def guide_fit(self) -> Fit:
        """On a slot's width and on its block's, which is drawn `guide_gap` narrower."""
        return Fit("", LASER, -LASER) if self.as_cut else Fit("", 0.025, -0.025)

    @property
    def guide_gap(self) -> float:
        return 2 * self.guide_fit.upper + 0.05

    @property
    def guide_play(self) -> float:
        """The most that a block's bore can lie from its slot's centre line, the bore's own place included."""
        return self.guide_gap / 2 + 2.5 * self.guide_fit.upper

    def rounded(self, length: float, step: float = 0.5) -> float:
        """Up to a round figure: a multiple of `step` in mm, or of about as much in inches."""
        step *= 1.016 if self.inch else 1
        return ceil(length / step - 1e-6) * step

    def trade(self, length: float) -> str:
        """A stock size as it is ordered."""
        if not self.inch:
            return f"{length:.6g} mm"
        inches = Fraction(length / 25.4).limit_denominator(64)
        if abs(inches * 25.4 - length) > 1e-6 or 64 % inches.denominator:
            return f"{length / 25.4:.3f} in"
        whole, part = divmod(inches, 1)
        return "-".join(str(number) for number in (whole, part) if number) + " in"


def iso_fit(name: str, diameter: float) -> Fit:
    return Fit(name, *stock.deviations(name, diameter))


def pin_choices(
    units: Units, build: Build, mechanism: Mechanism
) -> tuple[list[stock.PinSize], int]:
    """The pins that may be tried, smallest first, and which of them suits the linkage."""
    pins = stock.pins(units is Units.INCH)
    if build.pin:
        return [pin for pin in pins if pin.diameter == build.pin], 0
    reaches = [
        mechanism.distance(*side)
        for link in mechanism.moving
        for side in combinations(mechanism.links[link], 2)
    ]
    between = [
        s
        for joints in mechanism.links.values()
        for s in combinations(joints, 2)
        if {*s} <= {*mechanism.pins}
    ]
    closest = min((mechanism.distance(*side) for side in between), default=1e9)

    def bore(pin: stock.PinSize) -> float:
        return pin.bush_diameter if build.bushings else pin.diameter

    choices = [
        pin for pin in pins if 3 * bore(pin) <= min(build.width or 1e9, 1.25 * closest) + 1e-6
    ] or [pins[0]]
    wanted = max(
        0.48 * max(reaches, default=100.0) ** 0.5,
        (build.thickness or 0) * 1.2,
        (build.width or 0) / 3.5,
    )
    roomy = [k for k, pin in enumerate(choices) if 4 * bore(pin) <= closest] or [0]
    return choices, min(roomy, key=lambda k: abs(choices[k].diameter - wanted))


def sizes_for(units: Units, build: Build, pin: stock.PinSize) -> Sizes:
    inch = units is Units.INCH
    plates = stock.series("plate", inch)
    thickness = build.thickness or min(plates, key=lambda plate: abs(plate - 0.65 * pin.diameter))
    cuttable = [
        plate for plate in plates if plate <= min(1.7 * thickness, (pin.diameter - REAMING) / 0.8)
    ]
    bore = (pin.bush_diameter if build.bushings else pin.diameter) + 1.5 * LASER * (
        build.fit == stock.AS_CUT
    )
    step = 25.4 / 16 if inch else 1.0
    width = (
        build.width
        or ceil(3 * max(bore, stock.screws(inch)[0].clearance_hole) / step - 1e-6) * step
    )
    clearance = build.clearance or (1.0 if pin.diameter > 3.5 else 0.5) * (1.016 if inch else 1)
    return Sizes(units, build, pin, width, thickness, max([thickness, *cuttable]), clearance)
