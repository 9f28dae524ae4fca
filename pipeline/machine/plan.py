"""The machine seen from above: the profile of every part, and the axes that pass through them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count
from math import tau

from pipeline.kinematics.mechanism import GROUND, Mechanism
from pipeline.machine.bending import arms, is_large
from pipeline.machine.blanks import Blank, bolt_holes, bosses, link_blank, point_holes
from pipeline.machine.fittings import Fittings
from pipeline.machine.joints.column import Axis, AxisKind
from pipeline.machine.outline import Outline
from pipeline.machine.scales import pointers
from pipeline.machine.sizes import Sizes
from pipeline.machine.slides import Slideway, plan_slideways
from pipeline.machine.spacing import Spacing, Sweep
from pipeline.machine.stops import PegPlace, Stops
from pipeline.machine.struts import Envelope, plan_envelope
from pipeline.machine.tolerancing import Tolerancing, allocate
from pipeline.spec.model import Limits
from pipeline.synthesis.candidate import Candidate


@dataclass(frozen=True)
class Setting:
    """What the spec says of the linkage's surroundings."""

    limits: Limits
    fittings: Fittings
    by_hand: bool

    @property
    def keep_out(self) -> list[Sweep]:
        return [Sweep.region(polygon) for polygon in self.limits.keep_out]


@dataclass(frozen=True)
class Crank:
    """A link that is made like a crankshaft, so that another can pass across its `pivot`.

    Its own plate leaves the pivot to a `web`, to which the pin of its `joint` is keyed.
    """

    link: str
    pivot: str
    joint: str
    web: Blank


@dataclass(frozen=True, eq=False)
class Plan:
    """`blanks` holds each link that is a plate in a layer. `envelopes` go by the strut's barrel."""

    candidate: Candidate
    sizes: Sizes
    setting: Setting
    spacing: Spacing
    tolerancing: Tolerancing
    stops: Stops | None
    slideways: Mapping[str, Slideway]
    envelopes: Mapping[str, Envelope]
    pointers: Mapping[str, Outline]
    blanks: Mapping[str, Blank] = field(default_factory=dict)
    peg_places: tuple[PegPlace, ...] = ()
    crank: Crank | None = None

    @property
    def mechanism(self) -> Mechanism:
        return self.candidate.mechanism

    @property
    def limits(self) -> Limits:
        return self.setting.limits

    @property
    def travel(self) -> tuple[float, float]:
        """All that the input can reach."""
        return self.spacing.travel

    @property
    def unstopped(self) -> bool:
        """Nothing keeps the input within a travel that is less than a full turn."""
        turns_fully = (
            not self.mechanism.input_slides and self.travel[1] - self.travel[0] > tau - 1e-9
        )
        return not (self.stops or self.mechanism.actuator or turns_fully)

    @cached_property
    def axes(self) -> tuple[Axis, ...]:
        """Those of the input come first. A stop's has the input as its second link."""
        mechanism = self.mechanism
        joints = sorted(mechanism.pins, key=lambda pin: pin not in mechanism.links[mechanism.input])
        axes = [self._joint_axis(joint) for joint in joints]
        stud_names = (f"T{k}" for k in count(1) if f"T{k}" not in mechanism.joints)
        for link, slideway in self.slideways.items():
            axes += [Axis(next(stud_names), AxisKind.STUD, at, (link,)) for at in slideway.studs]
        stop_names = (f"S{k}" for k in count(1) if f"S{k}" not in mechanism.joints)
        for peg in self.peg_places:
            axes.append(Axis(next(stop_names), AxisKind.STOP, peg.place, (GROUND, mechanism.input)))
        return tuple(axes)

    def _joint_axis(self, joint: str) -> Axis:
        mechanism = self.mechanism
        axis = Axis(joint, AxisKind.JOINT, mechanism.joints[joint], mechanism.owners(joint))
        if joint == drive_pivot(mechanism, self.setting):
            return replace(axis, kind=AxisKind.DRIVE, keyed=mechanism.input)
        if self.sizes.build.output_shaft and joint == output_pivot(mechanism):
            return replace(axis, kind=AxisKind.OUTPUT, keyed=mechanism.output)
        if self.crank and joint == self.crank.joint:
            return replace(axis, kind=AxisKind.CRANK, keyed=self.crank.link)
        return axis

    def envelope_of(self, link: str) -> Envelope | None:
        """The strut whose barrel or rod this link is."""
        return next((found for found in self.envelopes.values() if link in found.ends()), None)

    @property
    def held(self) -> list[Outline]:
        """What the frame has to carry, each with the web around it."""
        sizes = self.sizes
        linings = [sizes.bushed(sizes.seat if sizes.build.bushings else sizes.pin.diameter)]
        linings += [sizes.seat, sizes.bearing.outside if sizes.bearing else 0.0]
        hole = max(linings)
        rim = max(sizes.column, hole / 2 + sizes.web(hole, sizes.frame))
        held = [Outline((axis.place,), rim) for axis in self.axes if GROUND in axis.links]
        slots = [slideway.slot for slideway in self.slideways.values() if slideway.guide == GROUND]
        return held + [slot.grown(max(sizes.width / 2, sizes.frame)) for slot in slots]


def drive_pivot(mechanism: Mechanism, setting: Setting) -> str | None:
    """Where the drive shaft stands. There is none with a slider, an actuator or a hand."""
    return None if mechanism.input_slides or setting.by_hand else mechanism.input_pivot


def output_pivot(mechanism: Mechanism) -> str | None:
    """The fixed pivot that the output turns about, if it has one."""
    joints = mechanism.links[mechanism.output] if mechanism.output else ()
    return next((joint for joint in joints if joint in mechanism.fixed_pivots), None)


def make_plan(
    candidate: Candidate,
    sizes: Sizes,
    setting: Setting,
    travel: tuple[float, float],
    stops: Stops | None,
) -> Plan:
    """Everything but the stops' pegs, which are placed among the finished profiles."""
    mechanism = candidate.mechanism
    tolerancing = allocate(candidate, sizes, setting.limits, travel)
    spacing = Spacing(mechanism, travel, tolerancing, sizes.clearance)
    noses = pointers(setting.fittings.scales, mechanism, sizes)
    slideways = plan_slideways(spacing, sizes, stops.at if stops else None, noses)
    envelopes = {
        strut.barrel: plan_envelope(mechanism, strut, sizes, travel) for strut in mechanism.struts
    }
    plan = Plan(candidate, sizes, setting, spacing, tolerancing, stops, slideways, envelopes, noses)
    blocks = [link for link, slideway in slideways.items() if not slideway.studs]
    plates = [link for link in mechanism.moving if link not in (*blocks, *mechanism.strut_links)]
    return replace(plan, blanks={link: shape_link(plan, link) for link in plates})


def shape_link(plan: Plan, link: str, dodged: Sequence[Sweep] = ()) -> Blank:
    """A link's blank. With `build.bent` it passes `keep_out` and what is `dodged`, if it can."""
    mechanism = plan.mechanism
    sizes = plan.sizes
    keep_out = plan.setting.keep_out
    points = point_holes(mechanism, link, sizes)
    angle = plan.candidate.body_angle
    if angle is not None and link == mechanism.tracer_link:
        points += bolt_holes(plan.spacing, link, sizes, angle, () if sizes.build.bent else keep_out)
    guided = [slideway for slideway in plan.slideways.values() if slideway.guide == link]
    more = [corner for slideway in guided for corner in slideway.slot_corners]
    if link in plan.slideways:
        more += plan.slideways[link].studs
    blank = link_blank(mechanism, link, sizes, points, more)
    if sizes.build.bent and not more:
        blank = _bent(plan, link, blank, [*keep_out, *dodged])
    blank = blank.with_pieces(*bosses(sizes, _large_holes(plan, link)))
    return blank.with_pieces(plan.pointers[link]) if link in plan.pointers else blank


def _bent(plan: Plan, link: str, blank: Blank, obstacles: Sequence[Sweep]) -> Blank:
    (hull,) = blank.profile.pieces
    is_clear = all(plan.spacing.passes(Sweep.of(link, hull), obstacle) for obstacle in obstacles)
    if len(hull.core) == 1 or (is_clear and not is_large(hull, plan.sizes)):
        return blank
    holes = [plan.mechanism.joints[joint] for joint in plan.mechanism.links[link]]
    holes += [hole.centre for hole in blank.points]
    profile = arms(plan.spacing, link, plan.sizes, holes, obstacles)
    return replace(blank, profile=profile) if profile else blank


def _large_holes(plan: Plan, link: str) -> list[tuple[complex, float]]:
    """The place and the diameter of each hole that may be larger than the usual bore."""
    sizes = plan.sizes
    holes = []
    for axis in plan.axes:
        if link not in axis.links or axis.kind is AxisKind.STOP:
            continue
        diameters = [sizes.bearing.outside] if sizes.bearing and axis.keyed != link else []
        shares_shaft = axis.keyed and len(axis.links) > 2
        if shares_shaft or (axis.keyed and not sizes.shoulder_screw):
            bushed = sizes.build.bushings and axis.keyed != link
            diameters.append(sizes.bushed(sizes.seat) if bushed else sizes.seat + sizes.slack)
        if diameters:
            holes.append((axis.place, max(diameters)))
    return holes
