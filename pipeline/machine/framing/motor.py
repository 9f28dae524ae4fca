"""A motor under the base: its mount on four standoffs, and a coupling on the drive shaft's tail."""

import cmath
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import radians

import numpy as np

from pipeline import stock
from pipeline.findings import Code, Finding, Severity
from pipeline.kinematics.mechanism import GROUND
from pipeline.machine.catalogue import Catalogue
from pipeline.machine.framing import hardware
from pipeline.machine.framing.hardware import ENGAGEMENT, Piece
from pipeline.machine.framing.site import Site, distance_to, lies_within
from pipeline.machine.outline import Outline, Profile
from pipeline.machine.parts import Role, Stack
from pipeline.machine.shapes import Hole, Plate, Step, Turned
from pipeline.machine.sizes import Sizes

QUARTERS = (1, 1j, -1, -1j)
TURNS = range(0, 90, 5)  # degrees, tried for the standoffs
SPREADS = (1, 1.15, 1.3, 1.5, 1.75, 2, 2.5)  # of their least radius, likewise
RUNNING_GAP = 1.0  # mm at each end of the coupling
PILOT_PLAY = 0.2  # mm
HUB = 0.45  # of a coupling's length: the most that a shaft can enter it
LEAST_GRIP = 0.25  # and the least that it should
MOUNT_THICKNESS = 0.069  # of the motor's face


@dataclass(frozen=True)
class MotorMount:
    """The standoffs stand `radius` from the `shaft`, the first in the direction `turn`.

    They face the motor's sides, so its own four screws lie between them.
    """

    sizes: Sizes
    motor: stock.Stepper
    coupling: stock.Coupling
    shaft: complex
    radius: float
    turn: complex

    @property
    def screw(self) -> stock.Screw:
        """The standoffs' thread."""
        return _standoff_screw(self.sizes, self.motor)

    @property
    def standoffs(self) -> list[complex]:
        return [self.shaft + self.radius * self.turn * quarter for quarter in QUARTERS]

    @property
    def rim(self) -> float:
        """Around a standoff's hole, in the base and in the mount."""
        washer = stock.washer(self.screw.diameter, self.sizes.inch)
        return max(hardware.rim(self.sizes, self.screw.clearance_hole), washer.outside / 2)

    @property
    def rims(self) -> list[Outline]:
        """What the base must carry."""
        return [Outline((place,), self.rim) for place in self.standoffs]

    @property
    def motor_holes(self) -> list[complex]:
        """In the mount's own frame."""
        return [self.motor.hole_pitch / 2 * (1 + 1j) * quarter for quarter in QUARTERS]

    @property
    def outline(self) -> Outline:
        """The mount's, in its own frame."""
        around_screws = abs(self.motor_holes[0]) + 1.5 * self.motor.screw.clearance_hole
        around_pilot = self.motor.pilot_diameter + PILOT_PLAY
        radius = max(self.radius + self.rim, around_screws, around_pilot)
        return Outline((0j,), self.sizes.rounded(radius, 1))

    @property
    def shadow(self) -> Outline:
        """All that hangs under the base, as seen from above. The mount covers the motor."""
        return self.outline.moved(self.shaft, 1)


def _standoff_screw(sizes: Sizes, motor: stock.Stepper) -> stock.Screw:
    """The frame's own, or the motor's size if that is larger."""
    least = max(sizes.bolt.diameter, 0.95 * motor.screw.diameter)  # No. 10 stands for M5
    return next(screw for screw in stock.screws(sizes.inch) if screw.diameter >= least)


def plan_mount(
    site: Site, motor: stock.Stepper, dials: Sequence[Outline], outline: Outline | None
) -> MotorMount | Finding:
    """The closest standoffs that miss all else in the base, and lie within its stated `outline`."""
    sizes = site.sizes
    pivot = site.mechanism.input_pivot
    if pivot is None:
        return _refusal("The linkage has no drive shaft", "Leave drive.motor out")
    shaft = site.mechanism.joints[pivot]
    coupling = stock.coupling(max(sizes.pin.diameter, motor.shaft_diameter), motor.holding_torque)
    neighbours = [held for held in site.held if abs(np.mean(held.core) - shaft) > 1e-6]
    if distance_to(neighbours, np.array(shaft)) < coupling.outside / 2 + sizes.clearance:
        cause = "Another pivot, a stop or a slot is too near the drive shaft for the coupling"
        return _refusal(cause, "Make the linkage larger, or choose a smaller motor")

    screw = _standoff_screw(sizes, motor)
    washer = stock.washer(screw.diameter, sizes.inch)
    beside = max(washer.outside, hardware.standoff_diameter(sizes, screw)) / 2 + RUNNING_GAP
    least_radius = max(motor.face / 2, coupling.outside / 2 + sizes.clearance) + beside
    for spread in SPREADS:
        radius = sizes.rounded(spread * least_radius, 1)
        turns = (cmath.exp(1j * radians(angle)) for angle in TURNS)
        mounts = (MotorMount(sizes, motor, coupling, shaft, radius, turn) for turn in turns)
        free = [mount for mount in mounts if _is_free(mount, [*site.held, *dials], outline)]
        if free:
            return min(free, key=lambda mount: _box_area([*site.held, *mount.rims]))
    cause = "The frame has no room for the four standoffs of the motor's mount"
    return _refusal(cause, "Draw frame.outline larger around the drive shaft, or leave it out")


def _refusal(cause: str, remedy: str) -> Finding:
    return Finding(Code.CANNOT_MAKE, Severity.ERROR, f"{cause}.", f"{remedy}.", ("motor",))


def _is_free(mount: MotorMount, taken: Sequence[Outline], outline: Outline | None) -> bool:
    places = np.array(mount.standoffs)
    if distance_to(taken, places).min() < mount.rim:
        return False
    return outline is None or all(lies_within(outline, rim) for rim in mount.rims)


def _box_area(outlines: Sequence[Outline]) -> float:
    low, high = Profile(tuple(outlines)).bounds
    return round((high - low).real * (high - low).imag, 6)


def add_motor(catalogue: Catalogue, mount: MotorMount, drive: Stack) -> Finding | None:
    """Hang the coupling, the mount and the motor from the end of the `drive` shaft."""
    sizes = catalogue.sizes
    if not drive.head_up:
        cause = "The drive shaft leaves through the lid, and a motor mounts under the base"
        return _refusal(cause, "Leave drive.motor out, and couple your own to the shaft")
    thickness = stock.next_size("plate", MOUNT_THICKNESS * mount.motor.face, sizes.inch)
    coupling_bottom = _add_coupling(catalogue, mount, drive)
    stud = hardware.stud(catalogue, mount.screw)
    washer = stock.washer(mount.screw.diameter, sizes.inch)
    grip = washer.thickness + thickness
    screw_length = hardware.screw_length(
        sizes, grip + ENGAGEMENT * mount.screw.diameter, sizes.inch
    )

    # The motor's shaft enters the coupling as far as it can, with the mount below all else.
    shaft_above_mount = mount.motor.shaft_length - thickness
    highest_top = min(
        coupling_bottom - RUNNING_GAP - mount.motor.screw.head_height,
        coupling_bottom + HUB * mount.coupling.length - shaft_above_mount,
        min(part.z for part in catalogue.parts) - RUNNING_GAP,
        stud.z - (screw_length - grip),
    )
    least_length = -sizes.frame - highest_top
    length = hardware.standoff_length(sizes, least_length)
    least_grip = min(LEAST_GRIP * mount.coupling.length, 1.2 * mount.motor.shaft_diameter)
    longest = -sizes.frame + shaft_above_mount - coupling_bottom - least_grip
    if length > longest:
        length = sizes.rounded(least_length)  # turned to length
    if length > longest:
        cause = "The motor's shaft is too short to reach its coupling past the frame's hardware"
        return _refusal(cause, "Choose a larger motor")
    top = -sizes.frame - length
    face = top - thickness

    standoff = hardware.standoff_item(catalogue, "standoff", Role.POST, mount.screw, length)
    screw = hardware.cap_screw(catalogue, mount.screw, screw_length)
    pieces = [
        stud,
        Piece(standoff, top),
        Piece(hardware.washer_item(catalogue, washer), top - grip),
        Piece(screw, top - grip - mount.screw.head_height, flipped=True),
    ]
    for number, place in enumerate(mount.standoffs, 1):
        hardware.stand(catalogue, pieces, place, f"N{number}")
    plate = Plate(Profile.of(mount.outline), thickness, tuple(_mount_holes(mount)))
    item = catalogue.item("motor mount", Role.MOUNT, plate, "aluminium")
    catalogue.add(item.title, item, GROUND, mount.shaft, face, turn=mount.turn)
    _add_stepper(catalogue, mount, face)
    _add_motor_screws(catalogue, mount, face, top)
    return None


def _add_coupling(catalogue: Catalogue, mount: MotorMount, drive: Stack) -> float:
    """Returns the height of its lower end."""
    sizes = catalogue.sizes
    coupling = mount.coupling
    shaft = drive.pin
    tail = shaft.envelope[0]
    tail_diameter = 2 * tail.outline.radius
    top = min(tail.bottom + HUB * coupling.length, tail.top - RUNNING_GAP)
    shape = Turned(
        (Step(coupling.length, coupling.outside),), max(tail_diameter, mount.motor.shaft_diameter)
    )
    bought = (
        f"clamping jaw coupling, {coupling.outside:g} x {coupling.length:g} mm,"
        f" bores {sizes.trade(tail_diameter)} and {mount.motor.shaft_diameter:g} mm,"
        f" for {coupling.rated_torque / 1000:g} N m"
    )
    item = catalogue.item("coupling", Role.COUPLING, shape, "aluminium", bought)
    bottom = top - coupling.length
    catalogue.add("coupling", item, shaft.link, mount.shaft, bottom, axis=drive.axis)
    return bottom


def _mount_holes(mount: MotorMount) -> Iterator[Hole]:
    yield Hole("P", 0j, mount.motor.pilot_diameter + PILOT_PLAY, "motor's pilot")
    for number, centre in enumerate(mount.motor_holes, 1):
        yield Hole(f"S{number}", centre, mount.motor.screw.clearance_hole, "motor screw")
    for number, quarter in enumerate(QUARTERS, 1):
        yield Hole(f"N{number}", mount.radius * quarter, mount.screw.clearance_hole, "standoff")


def _add_stepper(catalogue: Catalogue, mount: MotorMount, face: float) -> None:
    """One bought thing as two solids: its square flange, and all that is round."""
    motor = mount.motor
    bought = (
        f"{motor.name} stepper motor, {motor.shaft_diameter:g} x {motor.shaft_length:g} mm shaft,"
        f" about {motor.length:g} mm long"
    )
    steps = (
        Step(motor.length - motor.flange, motor.face),
        Step(motor.flange + motor.pilot_height, motor.pilot_diameter),
        Step(motor.shaft_length - motor.pilot_height, motor.shaft_diameter),
    )
    body = catalogue.item("motor", Role.MOTOR, Turned(steps), "steel", bought)
    catalogue.add("motor", body, GROUND, mount.shaft, face - motor.length)

    bore = motor.screw.diameter if motor.tapped else motor.screw.clearance_hole
    holes = [Hole("P", 0j, motor.pilot_diameter, "motor's pilot")]
    holes += [Hole(f"S{k}", at, bore, "motor screw") for k, at in enumerate(mount.motor_holes, 1)]
    square = Outline.around(mount.motor_holes, (motor.face - motor.hole_pitch) / 2)
    plate = Plate(Profile.of(square), motor.flange, tuple(holes))
    flange = catalogue.item("motor flange", Role.MOTOR, plate, "aluminium", bought)
    catalogue.add(flange.title, flange, GROUND, mount.shaft, face - motor.flange, turn=mount.turn)


def _add_motor_screws(catalogue: Catalogue, mount: MotorMount, face: float, top: float) -> None:
    """Down through the mount, into the motor's blind holes or into locknuts behind its flange."""
    motor = mount.motor
    screw = motor.screw
    behind_flange = face - motor.flange
    pieces = []
    if motor.tapped:
        length = max(size for size in stock.series("screw", False) if size < top - behind_flange)
    else:
        under_nut = behind_flange - screw.locknut.height
        pieces.append(Piece(hardware.locknut_item(catalogue, screw), under_nut))
        length = stock.next_size("screw", top - under_nut + screw.pitch, False)
    pieces.append(Piece(hardware.cap_screw(catalogue, screw, length), top - length))
    for number, centre in enumerate(mount.motor_holes, 1):
        hardware.stand(catalogue, pieces, mount.shaft + mount.turn * centre, f"S{number}")
