"""How one leaf holds a pin: fixed on it, or running in a plain bore or a lining."""

from pipeline import stock
from pipeline.machine.joints.column import Bore, Column, Contact, Hardware, Leaf
from pipeline.machine.parts import Grip, Role
from pipeline.machine.shapes import Fit, Hole, Step, Turned
from pipeline.machine.sizes import LASER, REAMING, Sizes, iso_fit

OUT_OF_SQUARE = 0.001  # radians, of a pin that is fixed against a shoulder
UNBONDABLE = ("acetal",)  # so a pin is taken to tip in it as if it ran there
BALL_TILT = 0.004  # radians, within a deep-groove bearing's own clearance
BALL_PLAY = 0.02  # mm, across it
SWIVEL_PLAY = 0.05  # mm, of a ball eye
SWIVEL_TILT = 0.1  # radians
SLEEVE_SHOULDER = 1.3  # of its seat's diameter


def fitted_hole(sizes: Sizes, diameter: float, use: str) -> Hole:
    """At the origin: reamed from a pilot, or as cut."""
    pilot = None if sizes.as_cut else diameter - REAMING
    return Hole("", 0j, diameter + sizes.slack, use, sizes.hole_fit(diameter), pilot)


def tapped_hole(screw: stock.Screw, use: str) -> Hole:
    """At the origin, cut small enough to be opened with the tap drill."""
    return Hole("", 0j, screw.diameter, use, pilot=screw.tap_drill - REAMING, thread=screw.size)


def _press_hole(diameter: float, use: str) -> Hole:
    return Hole("", 0j, diameter, use, iso_fit("H7", diameter), diameter - REAMING)


def _play(hole: Hole, pin: Step) -> float:
    assert pin.fit
    widest = hole.diameter + (hole.fit.upper if hole.fit else 0.0)
    return widest - pin.diameter - pin.fit.lower


def fixed_bore(sizes: Sizes, column: Column, leaf: Leaf, hole: Hole, grip: Grip, pin: Step) -> Bore:
    """The pin may set anywhere within its play, but cannot then tip, unless no bond will hold."""
    near = column.near(leaf)
    far = column.far(leaf)
    play = _play(hole, pin)
    tilt = play / leaf.thickness
    if grip is Grip.CLAMPED or sizes.material.name not in UNBONDABLE:
        tilt = min(tilt, OUT_OF_SQUARE)
    return Bore(leaf, hole, near, far, (Contact(grip, near, far, pin.diameter, play, tilt),))


def bonded_bore(sizes: Sizes, column: Column, leaf: Leaf, pin_fit: Fit, use: str = "pin") -> Bore:
    pin = Step(leaf.thickness, sizes.pin.diameter, fit=pin_fit)
    return fixed_bore(sizes, column, leaf, fitted_hole(sizes, pin.diameter, use), Grip.BONDED, pin)


def keyed_bore(sizes: Sizes, column: Column, leaf: Leaf, seat: Step) -> Bore:
    """A D cannot be reamed, so little is left to file or broach."""
    assert seat.flat
    hole = Hole(
        label="",
        centre=0j,
        diameter=seat.diameter + sizes.slack,
        use=column.axis.kind.value,
        fit=sizes.hole_fit(seat.diameter),
        pilot=None if sizes.as_cut else seat.diameter - LASER,
        flat=seat.flat + sizes.slack / 2,
    )
    return fixed_bore(sizes, column, leaf, hole, Grip.KEYED, seat)


def running_bore(sizes: Sizes, column: Column, leaf: Leaf, journal: Step, holder: str) -> Bore:
    """For a leaf that is not fixed to the pin. `holder` is the link that is."""
    if leaf.role is Role.KEEPER:
        hole = Hole("", 0j, sizes.washer.bore, "pin")
        return Bore(leaf, hole, column.near(leaf), column.far(leaf))
    if leaf.role in (Role.ACTUATOR, Role.SPRING):
        return _swivel(column, leaf, journal)
    if leaf.role is Role.BLOCK or leaf.link == holder:
        return _plain(sizes, column, leaf, journal)
    if sizes.bearing and journal.diameter == sizes.pin.diameter:
        return _ball_bearings(sizes.bearing, column, leaf, journal)
    overhung = leaf.role in (Role.BASE, Role.LID) and not column.is_through
    if overhung and leaf == column.leaves[-1] and sizes.sleeve > leaf.thickness:
        return _sleeved(sizes, column, leaf, journal)
    if sizes.build.bushings:
        return _bushed(sizes, column, leaf, journal)
    return _plain(sizes, column, leaf, journal)


def _swivel(column: Column, leaf: Leaf, journal: Step) -> Bore:
    near = column.near(leaf)
    far = column.far(leaf)
    contact = Contact(Grip.SWIVEL, near, far, journal.diameter, SWIVEL_PLAY, SWIVEL_TILT)
    return Bore(leaf, Hole("", 0j, journal.diameter, "eye"), near, far, (contact,))


def _plain(sizes: Sizes, column: Column, leaf: Leaf, journal: Step) -> Bore:
    hole = fitted_hole(sizes, journal.diameter, "pin")
    play = _play(hole, journal)
    near = column.near(leaf)
    far = column.far(leaf)
    contact = Contact(Grip.RUNNING, near, far, journal.diameter, play, play / leaf.thickness)
    return Bore(leaf, hole, near, far, (contact,))


def _lined(leaf: Leaf, hole: Hole, lining: Hardware, journal: Step) -> Bore:
    assert lining.shape.bore_fit and journal.fit
    play = lining.shape.bore_fit.upper - journal.fit.lower
    tilt = play / lining.shape.height
    contact = Contact(Grip.RUNNING, lining.near, lining.far, journal.diameter, play, tilt, lining)
    return Bore(leaf, hole, lining.near, lining.far, (contact,))


def _press_fit(sizes: Sizes, leaf: Leaf, journal: Step) -> Step:
    outside = sizes.bushed(journal.diameter)
    return Step(leaf.thickness, outside, "press fit", iso_fit("p6", outside))


def _bushed(sizes: Sizes, column: Column, leaf: Leaf, journal: Step) -> Bore:
    seat = _press_fit(sizes, leaf, journal)
    shape = Turned((seat,), journal.diameter, sizes.lining_fit(journal.diameter))
    bushing = Hardware("bushing", Role.BUSHING, shape, "bronze", column.near(leaf), link=leaf.link)
    return _lined(leaf, _press_hole(seat.diameter, "bushing"), bushing, journal)


def _sleeved(sizes: Sizes, column: Column, leaf: Leaf, journal: Step) -> Bore:
    """A long bushing with a shoulder, pressed into the frame from outside."""
    seat = _press_fit(sizes, leaf, journal)
    shoulder = min(sizes.rounded(SLEEVE_SHOULDER * seat.diameter, 1), 2 * sizes.column)
    steps = (seat, Step(sizes.sleeve - leaf.thickness, shoulder, "shoulder"))
    shape = Turned(steps, journal.diameter, sizes.lining_fit(journal.diameter))
    near = column.near(leaf)
    sleeve = Hardware("pivot sleeve", Role.SLEEVE, shape, "bronze", near, link=leaf.link)
    return _lined(leaf, _press_hole(seat.diameter, "sleeve"), sleeve, journal)


def _ball_bearings(bearing: stock.Bearing, column: Column, leaf: Leaf, journal: Step) -> Bore:
    """One from the head's side, and where the plate is thick enough, one from the other."""
    assert journal.fit
    depth = bearing.width - bearing.flange_width
    flange = Step(bearing.flange_width, bearing.flange_diameter, "flange")
    shape = Turned((flange, Step(depth, bearing.outside)), bearing.bore)
    starts = [column.near(leaf) - bearing.flange_width]
    if leaf.thickness >= 2 * depth:
        starts.append(column.far(leaf) - depth)
    play = BALL_PLAY - journal.fit.lower
    alone = len(starts) == 1
    tilt = BALL_TILT - journal.fit.lower / bearing.width if alone else play / leaf.thickness
    contacts = []
    for start in starts:
        lining = Hardware(
            title="ball bearing",
            role=Role.BEARING,
            shape=shape,
            material="steel",
            near=start,
            bought=f"flanged ball bearing {bearing.designation}",
            notes=("Bond it in its plate with retaining compound.",),
            backwards=start != starts[0],
            link=leaf.link,
        )
        rating = bearing.static_rating
        contacts.append(
            Contact(Grip.RUNNING, start, lining.far, bearing.bore, play, tilt, lining, rating)
        )
    hole = _press_hole(bearing.outside, "bearing")
    return Bore(leaf, hole, contacts[0].near, contacts[-1].far, tuple(contacts))
