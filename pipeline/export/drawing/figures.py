"""How a metric shop and an inch shop each write sizes, tolerances and general notes.

Every length that is passed in is in mm.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from math import ceil, copysign, floor

from pipeline.machine.shapes import Fit, Hole
from pipeline.spec.model import Units

THOU = 0.0254  # mm in a thousandth of an inch
TENTH = THOU / 10  # and in a ten-thousandth
NEARLY = 0.02  # a tolerance within this share of a round figure is written as that figure


@dataclass(frozen=True)
class Legend:
    """What is written with a size. A `fine` one has a further decimal, for it places a bore.

    A `reference` size follows from others, and stands in brackets.
    """

    prefix: str = ""
    suffix: str = ""
    tolerance: float | None = None
    fit: Fit | None = None
    fine: bool = False
    reference: bool = False


PLAIN = Legend()
REFERENCE = Legend(reference=True)


class Figures(ABC):
    """`places` are the decimals of a size that the general tolerance covers."""

    units: Units
    unit_name: str
    places: int
    general_tolerance: str
    standard: str
    smooth: str
    deburr: str

    def number(self, length: float, fine: bool = False) -> str:
        """A half rounds away from nought, so that 3/16 is 0.188 whatever its last bits are."""
        places = self.places + fine
        value = length / self.units.mm
        rounded = round(value + copysign(1e-9, value), places) + 0.0
        return f"{rounded:.{places}f}"

    def size(self, length: float, legend: Legend = PLAIN) -> str:
        """A size with all that its legend adds."""
        fit = legend.fit
        if fit and fit.upper != -fit.lower:
            figure = self.limits(length, fit)
        elif fit:
            figure = self.within(length, fit.upper, legend.fine)
        elif legend.tolerance:
            figure = self.within(length, legend.tolerance, legend.fine)
        else:
            figure = self.number(length, legend.fine)
        text = f"{legend.prefix}{figure}{legend.suffix}"
        return f"({text})" if legend.reference else text

    def diameter(self, length: float, fit: Fit | None = None) -> str:
        return self.size(length, Legend("Ø", fit=fit))

    def hole_legend(self, hole: Hole, prefix: str) -> Legend:
        """For a leader: its thread, or in short how it is finished."""
        if hole.thread:
            return thread_legend(f"{prefix}Tap {hole.thread}")
        if hole.fit is None or not hole.fit.name:
            return Legend(prefix, fit=hole.fit)
        if self.units is Units.MM:
            return Legend(prefix, f" {hole.fit.name}")
        return Legend(prefix, " ream" if hole.flat is None else " file", fine=True)

    def between(self, least: float, most: float) -> str:
        return f"{self.number(least)} to {self.number(most)}"

    @abstractmethod
    def plus_minus(self, tolerance: float) -> str:
        """A tolerance on its own."""

    @abstractmethod
    def within(self, length: float, tolerance: float, fine: bool = False) -> str:
        """A size and its ± tolerance."""

    @abstractmethod
    def limits(self, length: float, fit: Fit) -> str:
        """A nominal size, then its largest and its smallest."""


class MetricFigures(Figures):
    units = Units.MM
    unit_name = "mm"
    places = 2
    general_tolerance = "ISO 2768-m"
    standard = "Fits are to ISO 286."
    smooth = "Ra 0.8"
    deburr = "Deburr, and break all sharp edges by 0.2 at most."

    def plus_minus(self, tolerance: float) -> str:
        return "±" + self.number(tolerance, fine=True).removesuffix("0")

    def within(self, length: float, tolerance: float, fine: bool = False) -> str:
        return f"{self.number(length, fine)} {self.plus_minus(tolerance)}"

    def limits(self, length: float, fit: Fit) -> str:
        nominal = f"{self.number(length)} {fit.name}".rstrip()
        largest = self.number(length + fit.upper, fine=True)
        smallest = self.number(length + fit.lower, fine=True)
        return f"{nominal} ({largest} / {smallest})"


class InchFigures(Figures):
    """Tolerances are round figures of their own, and a size has as many decimals as they have."""

    units = Units.INCH
    unit_name = "inches"
    places = 3
    general_tolerance = ".XXX ±0.005, angles ±0.5°"
    standard = "Read this drawing to ASME Y14.5. Machined faces 125 µin Ra unless noted."
    smooth = "32 µin Ra"
    deburr = "Deburr, and break all sharp edges 0.010 max."

    def plus_minus(self, tolerance: float) -> str:
        tenths = _round_tenths(tolerance)
        return "±" + self.number(tenths * TENTH, fine=tenths % 10 != 0)

    def within(self, length: float, tolerance: float, fine: bool = False) -> str:
        tenths = _round_tenths(tolerance)
        lost = abs(length / THOU - round(length / THOU)) * THOU  # by stopping at three decimals
        fine = fine or tenths % 10 != 0 or lost > tolerance / 10
        return f"{self.number(length, fine)} ±{self.number(tenths * TENTH, fine)}"

    def limits(self, length: float, fit: Fit) -> str:
        """Both are rounded inwards, to what a micrometer reads."""
        largest = floor((length + fit.upper) / TENTH + 0.15) * TENTH
        smallest = ceil((length + fit.lower) / TENTH - 0.15) * TENTH
        nominal = self.number(length, fine=True)
        return f"{nominal} ({self.number(largest, True)} / {self.number(smallest, True)})"


def _round_tenths(tolerance: float) -> int:
    """An inch shop's nearest tolerance that is no looser, in ten-thousandths."""
    tenths = tolerance / TENTH
    if abs(tenths - round(tenths)) < 1e-6:
        return round(tenths)
    allowed = tenths * (1 + NEARLY)
    for step, least in ((10, 30), (5, 10)):
        if allowed >= least:
            return step * floor(allowed / step)
    return max(floor(allowed), 1)


def figures_in(units: Units) -> Figures:
    return InchFigures() if units is Units.INCH else MetricFigures()


def thread_legend(thread: str) -> Legend:
    """The thread comes first, so that its major diameter is not taken for a drill's size."""
    return Legend(f"{thread.partition(',')[0]} (", " major)")
