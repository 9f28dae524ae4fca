"""The sizes that the spec leaves free, scaled to the linkage. Lengths are in mm."""

from itertools import combinations
from math import ceil, inf, sqrt
from typing import NamedTuple

from pipeline import stock
from pipeline.kinematics.mechanism import Mechanism
from pipeline.machine.sizes import INCH_STEP, LASER, LEAST_WEB, REAMING, Sizes, same_size
from pipeline.spec.model import Build, Joints, Units

PIN_FOR_REACH = 0.48  # times the root of the longest link
LARGEST_UNLOADED = 20.0
WIDTH_IN_BORES = 3
THICKNESS_IN_PINS = 0.65
FRAME_IN_THICKNESSES = 1.7
SMALLEST_CUT_HOLE = 0.8  # of the plate's thickness
SMALL_PIN = 3.5


class PinChoices(NamedTuple):
    """The pins that may be tried, smallest first, and the index of the one that suits."""

    pins: list[stock.PinSize]
    usual: int


def stocked_pins(units: Units, joints: Joints) -> list[stock.PinSize]:
    """The sizes in which this kind of joint can be had."""
    inch = units is Units.INCH
    pins = list(stock.pins(inch))
    if joints is Joints.PINS:
        return pins
    sold = [screw.diameter for screw in stock.shoulder_screws(inch)]
    if joints is Joints.BEARINGS:
        bores = [bearing.bore for bearing in stock.bearings(inch)]
        sold = [size for size in sold if any(same_size(size, bore) for bore in bores)]
    return [pin for pin in pins if any(same_size(pin.diameter, size) for size in sold)]


def pin_choices(units: Units, build: Build, mechanism: Mechanism) -> PinChoices:
    """A stated pin is the only choice; there is none if it is not sold for these joints."""
    pins = stocked_pins(units, build.joints)
    if build.pin:
        return PinChoices([pin for pin in pins if same_size(pin.diameter, build.pin)], 0)
    closest = _closest_pins(mechanism)
    widest = min(build.width or inf, 1.25 * closest)
    fitting = [pin for pin in pins if WIDTH_IN_BORES * _bore(pin, build) <= widest + 1e-6]
    choices = fitting or pins[:1]

    for_reach = min(PIN_FOR_REACH * sqrt(_longest_link(mechanism)), LARGEST_UNLOADED)
    wanted = max(for_reach, 1.2 * (build.thickness or 0), (build.width or 0) / 3.5)
    roomy = [k for k, pin in enumerate(choices) if 4 * _bore(pin, build) <= closest] or [0]
    return PinChoices(choices, min(roomy, key=lambda k: abs(choices[k].diameter - wanted)))


def _bore(pin: stock.PinSize, build: Build) -> float:
    return pin.bush_diameter if build.bushings else pin.diameter


def _longest_link(mechanism: Mechanism) -> float:
    """A link with a slot reaches beyond its own joints, as far as the whole linkage may."""
    if mechanism.task_linkage.guides:
        return mechanism.task_linkage.size
    sides = [side for link in mechanism.moving for side in combinations(mechanism.links[link], 2)]
    return max((mechanism.distance(*side) for side in sides), default=100.0)


def _closest_pins(mechanism: Mechanism) -> float:
    """The least distance between two pins of one link."""
    distances = [inf]
    for joints in mechanism.links.values():
        pins = [joint for joint in joints if joint in mechanism.pins]
        distances += [mechanism.distance(*side) for side in combinations(pins, 2)]
    return min(distances)


def sizes_for(
    units: Units, build: Build, pin: stock.PinSize, thickness: float | None = None
) -> Sizes:
    """The sizes that go with a pin. `thickness` replaces the default, but not a stated one."""
    inch = units is Units.INCH
    plates = stock.series("plate", inch)
    usual_thickness = min(plates, key=lambda plate: abs(plate - THICKNESS_IN_PINS * pin.diameter))
    thickness = build.thickness or thickness or usual_thickness

    thickest_cuttable = (pin.diameter - REAMING) / SMALLEST_CUT_HOLE
    thickest_frame = min(FRAME_IN_THICKNESSES * thickness, thickest_cuttable)
    frame = max([thickness, *(plate for plate in plates if plate <= thickest_frame)])

    bore = _bore(pin, build) + (1.5 * LASER if build.fit == stock.AS_CUT else 0.0)
    bore = max(bore, stock.screws(inch)[0].clearance_hole)
    least_width = max(WIDTH_IN_BORES * bore, bore + 2 * LEAST_WEB * thickness)
    step = 25.4 / 16 if inch else 1.0
    width = build.width or ceil(least_width / step - 1e-6) * step

    usual_clearance = 1.0 if pin.diameter > SMALL_PIN else 0.5
    clearance = build.clearance or usual_clearance * (INCH_STEP if inch else 1)
    return Sizes(units, build, pin, width, thickness, frame, clearance)


def usual_sizes(units: Units, build: Build, mechanism: Mechanism) -> Sizes | None:
    """The first sizes to try; None where the stated pin is not sold for these joints."""
    choices = pin_choices(units, build, mechanism)
    return sizes_for(units, build, choices.pins[choices.usual]) if choices.pins else None
