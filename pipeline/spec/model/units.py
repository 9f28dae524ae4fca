"""The units that a shop works in, and the plain values that the other tables are made of."""

from enum import StrEnum
from math import degrees

Range = tuple[float, float]
Polygon = tuple[complex, ...]


class Units(StrEnum):
    MM = "mm"
    INCH = "in"

    @property
    def mm(self) -> float:
        """Millimetres in one unit."""
        return 25.4 if self is Units.INCH else 1.0

    @property
    def newtons(self) -> float:
        """Newtons in the unit of force: N, or lbf."""
        return 4.4482216152605 if self is Units.INCH else 1.0

    @property
    def newton_mm(self) -> float:
        """N mm in the unit of torque: N m, or lbf in."""
        return self.newtons * self.mm if self is Units.INCH else 1000.0

    @property
    def tonnes(self) -> float:
        """Tonnes in the unit of mass: kg, or lb."""
        return 0.45359237e-3 if self is Units.INCH else 1e-3

    def show(self, length: float) -> str:
        """A length in mm, as a message should give it."""
        return f"{length / self.mm:z.5g} {self.value}"

    def show_amount(self, value: float, is_length: bool) -> str:
        """A length in mm or an angle in radians, as a message should give it."""
        return self.show(value) if is_length else f"{degrees(value):z.4g} degrees"
