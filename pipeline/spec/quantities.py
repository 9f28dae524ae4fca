"""A number and its unit as people write them: 100 mm, 1 3/16", 30°, 20 lbf."""

import functools
import math
import re
import unicodedata
from dataclasses import dataclass
from enum import StrEnum

from pipeline.errors import BadValueError
from pipeline.spec.model import Units


class Dimension(StrEnum):
    NUMBER = "plain number"
    FRACTION = "percentage"
    LENGTH = "length"
    ANGLE = "angle"
    TIME = "time"
    MASS = "mass"
    FORCE = "force"
    TORQUE = "torque"
    STIFFNESS = "spring rate"
    SPEED = "speed"
    TURNING_SPEED = "speed of turning"
    TURNING_ACCELERATION = "angular acceleration"

    @classmethod
    def of_travel(cls, slides: bool) -> "Dimension":
        return cls.LENGTH if slides else cls.ANGLE


@dataclass(frozen=True)
class Unit:
    """`size` is in mm, radians, seconds, newtons and tonnes."""

    name: str
    size: float
    other_spellings: str = ""


INCH = Units.INCH.mm
FOOT = 12 * INCH
POUND_FORCE = Units.INCH.newtons
KILOGRAM_FORCE = 9.80665
DEGREE = math.pi / 180

UNITS = {
    Dimension.NUMBER: (Unit("", 1.0),),
    Dimension.FRACTION: (Unit("%", 0.01, "percent"),),
    Dimension.LENGTH: (
        Unit("mm", 1.0, "millimetre millimetres millimeter millimeters"),
        Unit("cm", 10.0, "centimetre centimetres centimeter centimeters"),
        Unit("m", 1000.0, "metre metres meter meters"),
        Unit("in", INCH, 'inch inches ins "'),
        Unit("ft", FOOT, "foot feet '"),
        Unit("µm", 1e-3, "um micron microns micrometre micrometres micrometer micrometers"),
        Unit("thou", INCH / 1000),
    ),
    Dimension.ANGLE: (
        Unit("degrees", DEGREE, "degree deg degs °"),
        Unit("radians", 1.0, "radian rad rads"),
    ),
    Dimension.TIME: (Unit("s", 1.0, "sec secs second seconds"), Unit("ms", 1e-3, "msec")),
    Dimension.MASS: (
        Unit("kg", Units.MM.tonnes, "kilogram kilograms"),
        Unit("g", 1e-6, "gram grams"),
        Unit("lb", Units.INCH.tonnes, "lbs lbm pound pounds"),
        Unit("oz", Units.INCH.tonnes / 16, "ounce ounces"),
    ),
    Dimension.FORCE: (
        Unit("N", 1.0, "newton newtons"),
        Unit("kN", 1000.0),
        Unit("lbf", POUND_FORCE, "lb lbs pound pounds"),
        Unit("kgf", KILOGRAM_FORCE),
    ),
    Dimension.TORQUE: (
        Unit("N m", 1000.0),
        Unit("N cm", 10.0),
        Unit("N mm", 1.0),
        Unit("kN m", 1e6),
        Unit("kgf cm", 10 * KILOGRAM_FORCE, "kgcm"),
        Unit("lbf in", POUND_FORCE * INCH, "lbin inlb inlbs inlbf"),
        Unit("lbf ft", POUND_FORCE * FOOT, "lbft ftlb ftlbs ftlbf"),
        Unit("ozf in", POUND_FORCE * INCH / 16, "ozin inoz"),
    ),
    Dimension.STIFFNESS: (
        Unit("N/mm", 1.0, "kN/m"),
        Unit("N/cm", 0.1),
        Unit("N/m", 1e-3),
        Unit("lbf/in", POUND_FORCE / INCH, "lb/in lbs/in"),
    ),
    Dimension.SPEED: (
        Unit("mm/s", 1.0),
        Unit("cm/s", 10.0),
        Unit("m/s", 1000.0),
        Unit("in/s", INCH, "ips"),
        Unit("mm/min", 1 / 60),
        Unit("m/min", 1000 / 60),
        Unit("in/min", INCH / 60, "ipm"),
    ),
    Dimension.TURNING_SPEED: (
        Unit("rad/s", 1.0),
        Unit("rpm", math.pi / 30, "rev/min r/min"),
        Unit("deg/s", DEGREE, "°/s"),
    ),
    Dimension.TURNING_ACCELERATION: (Unit("rad/s2", 1.0), Unit("deg/s2", DEGREE, "°/s2")),
}

LOOK_ALIKES = str.maketrans(
    dict.fromkeys("−–—\u2010\u2011\u2012", "-")
    | dict.fromkeys("″“”", '"')
    | dict.fromkeys("′\u2018\u2019", "'")
    | dict.fromkeys("º˚", "°")
    | dict.fromkeys("\u200b\u200e\u200f\u202a\u202c\ufeff", "")  # invisible
    | {"\N{FRACTION SLASH}": "/"}
)
FRACTION_SIGN = re.compile("[¼-¾⅐-⅞]")
DECIMAL = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
FRACTION = r"(?:(?P<whole>[0-9]{1,9})[ -])?(?P<over>[0-9]{1,9}) ?/ ?(?P<under>[0-9]{1,9})"
QUANTITY = re.compile(
    rf"(?P<sign>[+-]?) ?(?:{FRACTION}|(?P<decimal>{DECIMAL})) ?(?P<unit>(?:[^\W\d_]|[°\"'%]).*)?"
)


def plain(text: str) -> str:
    """Text with typeset signs, fractions and spaces put as a keyboard would type them."""
    if not text.isascii():
        spaced = FRACTION_SIGN.sub(r" \g<0>", text.translate(LOOK_ALIKES))
        pieces = re.split("([²³¹⁰-⁹])", spaced)  # folding would turn 10² into 102
        pieces[::2] = [unicodedata.normalize("NFKC", piece) for piece in pieces[::2]]
        text = "".join(pieces).translate(LOOK_ALIKES)
    return " ".join(text.split())


def _squeezed(spelling: str) -> str:
    marks = plain(spelling).lower().replace("''", '"').replace("²", "2")
    return re.sub(r"[ .·⋅*^-]", "", marks)


_BY_SPELLING = {
    dimension: {
        _squeezed(spelling): unit
        for unit in units
        for spelling in (unit.name, *unit.other_spellings.split())
    }
    for dimension, units in UNITS.items()
}


@functools.lru_cache(maxsize=256)
def find_unit(spelling: str, dimension: Dimension) -> Unit | None:
    return _BY_SPELLING[dimension].get(_squeezed(spelling))


def unit_named(spelling: str, dimension: Dimension) -> Unit:
    """Raises BadValueError unless `spelling` is a unit of `dimension`."""
    unit = find_unit(spelling, dimension)
    if unit is not None:
        return unit
    if dimension is Dimension.NUMBER:
        raise BadValueError(f"a plain number has no unit, such as {spelling!r:.40}", "remove it")
    names = ", ".join(unit.name for unit in UNITS[dimension])
    raise BadValueError(f"{spelling!r:.40} is no unit of {dimension}", f"use one of {names}")


@dataclass(frozen=True)
class Quantity:
    """A number, and its unit as written, which may be empty."""

    number: float
    unit: str = ""


def parse_quantity(text: str) -> Quantity | None:
    """The quantity in `plain` text with a decimal point, or None if there is none."""
    match = QUANTITY.fullmatch(text)
    if match is None:
        return None
    if match["decimal"]:
        number = float(match["decimal"])
    elif int(match["under"]) == 0:
        return None
    else:
        number = int(match["whole"] or 0) + int(match["over"]) / int(match["under"])
    if match["sign"] == "-":
        number = -number
    return Quantity(number, match["unit"] or "")


@dataclass(frozen=True)
class UnitSystem:
    """What numbers without a unit mean in a spec whose `units` are `length`."""

    length: str = "mm"

    @property
    def shop(self) -> Units:
        """The units of the drawings, the stock and the messages."""
        return Units.INCH if self.length == "in" else Units.MM

    def default(self, dimension: Dimension) -> Unit:
        return _default_unit(self.length, dimension)

    def shop_unit(self, dimension: Dimension) -> Unit:
        """The default of a spec in mm, or in inches. Ranges are stated in these."""
        return _default_unit(self.shop.value, dimension)

    def unit_of(self, quantity: Quantity, dimension: Dimension) -> Unit:
        if quantity.unit:
            return unit_named(quantity.unit, dimension)
        return self.default(dimension)


@functools.cache
def _default_unit(length: str, dimension: Dimension) -> Unit:
    inch = length == "in"
    force = "lbf" if inch else "N"
    names = {
        Dimension.LENGTH: length,
        Dimension.MASS: "lb" if inch else "kg",
        Dimension.FORCE: force,
        Dimension.TORQUE: "lbf in" if inch else "N m",
        Dimension.STIFFNESS: f"{force}/{length}",
        Dimension.SPEED: f"{length}/s",
    }
    if dimension in names:
        return unit_named(names[dimension], dimension)
    return UNITS[dimension][0]
