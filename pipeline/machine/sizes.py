"""The sizes that one machine is built to, and what follows from them. Lengths are in mm."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from math import ceil

from pipeline import stock
from pipeline.machine.shapes import Fit
from pipeline.spec.model import Build, Joints, Shear, Units

LASER = 0.1  # what a cut edge holds
REAMING = 0.3  # left on a pilot's diameter
MILLING = 0.25  # left on each face of a slide
END_FLOAT = 0.15
TURNED = 0.05  # ± on a turned length
SHIMMED = 0.05  # ± on a height or an end float that is set with shims
THINNEST_SHIMS = 0.2  # what is left of a pack when its neighbours are at their thickest
KEYED_SEAT = 1.4  # a shaft's seat over its journal, so that the flat misses the journal
ACROSS_FLAT = 0.85  # a plain shaft's width at its flat, in diameters
LEAST_WEB = 0.7  # of the thickness; also the smallest hole that a laser cuts well
INCH_STEP = 1.016  # 0.04 in, which stands for a millimetre


@dataclass(frozen=True)
class Sizes:
    """`thickness` is the links', and `frame` the base's and the lid's.

    `sleeve` is the length of the bearing at each fixed pivot; 0 where the plate itself is that.
    """

    units: Units
    build: Build
    pin: stock.PinSize
    width: float
    thickness: float
    frame: float
    clearance: float
    sleeve: float = 0.0

    @property
    def stated(self) -> Build:
        """The `[build]` table that gives these sizes with nothing left to choose."""
        return replace(
            self.build,
            pin=self.pin.diameter,
            width=self.width,
            thickness=self.thickness,
            clearance=self.clearance,
        )

    @property
    def inch(self) -> bool:
        return self.units is Units.INCH

    @property
    def as_cut(self) -> bool:
        return self.build.fit == stock.AS_CUT

    @property
    def material(self) -> stock.Material:
        return stock.materials()[self.build.material]

    # Hardware that goes with the pin

    @property
    def washer(self) -> stock.Washer:
        return stock.washer(self.pin.diameter, self.inch)

    @cached_property
    def shoulder_screw(self) -> stock.ShoulderScrew | None:
        """What stands in for the pin, unless the joints are pins."""
        if self.build.joints is Joints.PINS:
            return None
        screws = stock.shoulder_screws(self.inch)
        return next(screw for screw in screws if same_size(screw.diameter, self.pin.diameter))

    @cached_property
    def bearing(self) -> stock.Bearing | None:
        """The strongest of which a link can hold two; failing that, the lightest."""
        if self.build.joints is not Joints.BEARINGS:
            return None
        sold = [
            sold for sold in stock.bearings(self.inch) if same_size(sold.bore, self.pin.diameter)
        ]
        paired = [each for each in sold if 2 * (each.width - each.flange_width) <= self.thickness]
        return paired[-1] if paired else sold[0]

    @property
    def bolt(self) -> stock.Screw:
        """For the frame, and for whatever the user fastens on."""
        screws = stock.screws(self.inch)
        fitting = [screw for screw in screws if screw.diameter <= 0.85 * self.pin.diameter]
        return fitting[-1] if fitting else screws[0]

    @property
    def seat(self) -> float:
        """The diameter of a turned shaft where its link is keyed to it."""
        least = KEYED_SEAT * self.pin.diameter
        step = 25.4 / 32 if self.inch else 1.0
        return max(round(least / step), ceil(self.pin.diameter / step + 1.5)) * step

    @property
    def flat(self) -> float:
        """From a turned shaft's axis to its seat's flat, which just clears the journal."""
        return self.pin.diameter / 2 + self.rounded(0.1, 0.1)

    @property
    def plain_flat(self) -> float:
        """From a shaft's axis to a flat on its own diameter."""
        return self.rounded(ACROSS_FLAT * self.pin.diameter, 0.1) - self.pin.diameter / 2

    def bushed(self, diameter: float) -> float:
        """The outside of the bushing for a pin, or for a shaft's seat."""
        return diameter + self.pin.bush_diameter - self.pin.diameter

    @property
    def column(self) -> float:
        """The radius of everything on a joint's pin."""
        diameters = [self.washer.outside, self.pin.ring_envelope, self.pin.head_diameter]
        if self.shoulder_screw:
            diameters.append(self.shoulder_screw.head_diameter)
            diameters.append(self.shoulder_screw.locknut.across_corners)
        if self.bearing:
            diameters.append(self.bearing.flange_diameter)
        diameters.append(stock.shim(self.pin.diameter, self.inch).outside)
        return max(diameters) / 2

    def web(self, hole: float, thickness: float) -> float:
        """What a shop likes between a hole of this diameter and a plate's edge."""
        return max(hole / 2, min(hole, 2 * thickness), LEAST_WEB * thickness)

    # Along the pins

    @property
    def plate_tolerance(self) -> float:
        return stock.plate_tolerance(self.material, self.thickness)

    @property
    def shim_pack(self) -> float:
        """The thinnest pack that can take up its neighbours' tolerances."""
        return self.rounded(self.plate_tolerance + self.washer.tolerance + THINNEST_SHIMS)

    @property
    def end_pack(self) -> float:
        """The same at a pin's end, which has the tolerances of both its outer plates to take up."""
        frame = stock.plate_tolerance(self.material, self.frame)
        other = frame if self.build.shear is Shear.DOUBLE else self.plate_tolerance
        return self.rounded(frame + other + self.washer.tolerance + TURNED + THINNEST_SHIMS)

    @property
    def least_gap(self) -> float:
        """Between one layer and the next: shims, and whatever of a ball bearing stands proud."""
        if self.bearing is None:
            return self.shim_pack
        flange = self.bearing.flange_width
        overhang = self.bearing.width - flange - self.thickness
        return self.shim_pack + flange + max(flange, overhang)

    # Fits

    def hole_fit(self, diameter: float) -> Fit:
        if self.as_cut:
            return Fit("", LASER, -LASER)
        return iso_fit(self.build.fit.partition("/")[0], diameter)

    def lining_fit(self, diameter: float) -> Fit:
        """Of a bushing's or a sleeve's bore, which is turned even where the plates are as cut."""
        return iso_fit("H8", diameter) if self.as_cut else self.hole_fit(diameter)

    def shaft_fit(self, diameter: float) -> Fit:
        return iso_fit("h11" if self.as_cut else self.build.fit.partition("/")[2], diameter)

    @property
    def pin_fit(self) -> Fit:
        """Of whatever the links turn on."""
        if self.shoulder_screw:
            return Fit("", self.shoulder_screw.upper, self.shoulder_screw.lower)
        return self.shaft_fit(self.pin.diameter)

    @property
    def slack(self) -> float:
        """How much larger than its pin an as-cut bore is drawn, so that it runs at its worst."""
        return 1.5 * LASER if self.as_cut else 0.0

    @property
    def play(self) -> float:
        """The most that a pin's axis can lie from a plain bore's."""
        return (self.slack + self.hole_fit(self.pin.diameter).upper - self.pin_fit.lower) / 2

    @property
    def guide_fit(self) -> Fit:
        """On a slot's width and on its block's, which is drawn `guide_gap` narrower."""
        return Fit("", LASER, -LASER) if self.as_cut else Fit("", 0.025, -0.025)

    @property
    def guide_gap(self) -> float:
        return 2 * self.guide_fit.upper + 0.05

    @property
    def guide_play(self) -> float:
        """The most that a block's bore can lie from its slot's centre line."""
        return self.guide_gap / 2 + 2.5 * self.guide_fit.upper

    @property
    def guide_stock(self) -> float:
        """What is left to mill on each face of a slot and of its block."""
        return 0.0 if self.as_cut else MILLING

    # Figures as a shop gives them

    def rounded(self, length: float, step: float = 0.5) -> float:
        """Up to a round figure: a multiple of `step` in mm, or of about as much in inches."""
        if self.inch:
            step *= INCH_STEP
        return ceil(length / step - 1e-6) * step

    def trade(self, length: float) -> str:
        """A stock size as it is ordered."""
        if not self.inch:
            return f"{length:.6g} mm"
        inches = Fraction(length / 25.4).limit_denominator(64)
        is_fraction = same_size(float(inches) * 25.4, length) and 64 % inches.denominator == 0
        if not is_fraction:
            return f"{length / 25.4:.3f} in"
        whole, part = divmod(inches, 1)
        return "-".join(str(number) for number in (whole, part) if number) + " in"

    def figure(self, length: float) -> str:
        """A length in the spec's unit, without that unit, for a part's title."""
        return f"{round(length / self.units.mm, 3):.4g}"


def same_size(first: float, second: float) -> bool:
    return abs(first - second) < 1e-6


def iso_fit(name: str, diameter: float) -> Fit:
    return Fit(name, *stock.deviations(name, diameter))
