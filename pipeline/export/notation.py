"""Figures on their way out: from the model to design.json's units, and from those to the spec's."""

from dataclasses import dataclass
from math import degrees, tau

from pipeline.kinematics.mechanism import Mechanism
from pipeline.spec.model import Units

DEGREES = degrees(1)  # in a radian
NEWTON_METRES = 1e-3  # in a N mm
RPM = 60 / tau  # in one rad/s
NOISE_PLACES = 8  # decimal places, beyond which a figure is rounding noise


def amount_scale(is_length: bool) -> float:
    """Turns the model's mm or radians into design.json's mm or degrees."""
    return 1.0 if is_length else DEGREES


def amount_unit(is_length: bool) -> str:
    return "mm" if is_length else "deg"


def input_scale(mechanism: Mechanism) -> float:
    """Turns a displacement of the input into design.json's unit."""
    return amount_scale(mechanism.input_slides)


def fixed(value: float, places: int) -> str:
    """To so many decimal places, and never as a negative zero."""
    return f"{value:z.{places}f}"


@dataclass(frozen=True)
class Notation:
    """Writes figures in a spec's units. Each `unit` is design.json's: mm, deg, N, N m or kg."""

    units: Units

    def name(self, unit: str) -> str:
        """What the spec calls that unit."""
        if self.units is not Units.INCH:
            return unit
        return {"mm": "in", "N": "lbf", "N m": "lbf in", "kg": "lb"}.get(unit, unit)

    def size(self, unit: str) -> float:
        """The spec's unit, measured in design.json's."""
        sizes = {
            "mm": self.units.mm,
            "N": self.units.newtons,
            "N m": self.units.newton_mm * NEWTON_METRES,
            "kg": self.units.tonnes * 1000,
        }
        return sizes.get(unit, 1.0)

    def amount_scale(self, is_length: bool) -> float:
        """Turns the model's mm or radians into the spec's unit of length, or into degrees."""
        return amount_scale(is_length) / self.size(amount_unit(is_length))

    def quantity(self, value: float, unit: str, digits: int = 4) -> str:
        """To so many significant digits, with its unit. Whole units are never rounded away."""
        number = round(value / self.size(unit), NOISE_PLACES)
        large = abs(number) >= 10**digits - 0.5
        text = fixed(number, 0) if large else f"{number:z.{digits}g}"
        if unit == "deg":
            return f"{text}°"
        return f"{text} {self.name(unit)}".rstrip()

    def span(self, start: float, end: float, unit: str, digits: int = 4) -> str:
        return f"{self.quantity(start, unit, digits)} to {self.quantity(end, unit, digits)}"

    def length(self, length: float) -> str:
        """A length in mm as a drawing gives it, without its unit."""
        places = 4 if self.units is Units.INCH else 3
        return fixed(length / self.units.mm, places)
