"""The frame's plan: its outline, and the places of its posts, feet, mounting holes and fittings."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from pipeline import stock
from pipeline.arrays import Points
from pipeline.findings import Code, Finding, Severity
from pipeline.kinematics.gaps import as_xy
from pipeline.machine.bodies import polygon_outline
from pipeline.machine.fittings import Fittings
from pipeline.machine.framing import corners
from pipeline.machine.framing.hardware import rim, standoff_diameter
from pipeline.machine.framing.motor import MotorMount, plan_mount
from pipeline.machine.framing.site import Site, distance_to, lies_within
from pipeline.machine.outline import Outline, Profile
from pipeline.machine.scales import Dial, place_dials
from pipeline.machine.sizes import LEAST_WEB, REAMING, Sizes
from pipeline.spec.model import FrameKind

SPIGOT_WALL = 1.0  # mm
SCREW_BEYOND_PLATES = 2.5  # diameters, for two washers and a nut


@dataclass(frozen=True)
class Corner:
    """The sizes at a corner of the frame, where one `screw` holds a foot, a post or both."""

    sizes: Sizes
    screw: stock.Screw
    has_post: bool

    @property
    def washer(self) -> stock.Washer:
        return stock.washer(self.screw.diameter, self.sizes.inch)

    @property
    def post(self) -> float:
        """A post's diameter. It grows with the screw, and so with the pins."""
        return stock.next_size("bar", 2 * self.screw.diameter + 5, self.sizes.inch)

    @property
    def spigot(self) -> float:
        """The diameter of a post's ends, in a size that has a reamer."""
        least = self.screw.clearance_hole + 2 * SPIGOT_WALL
        return stock.next_size("bar", least, self.sizes.inch)

    @property
    def radius(self) -> float:
        """Of everything at the corner."""
        diameters = [self.washer.outside, standoff_diameter(self.sizes, self.screw)]
        if self.has_post:
            diameters.append(self.post)
        return max(diameters) / 2

    @property
    def rim(self) -> float:
        """From its axis to the plate's edge."""
        hole = self.spigot + self.sizes.slack if self.has_post else self.screw.diameter
        return max(rim(self.sizes, hole), self.radius)

    @property
    def pitch(self) -> float:
        """The least distance between two corners."""
        return 2 * self.rim

    def suits(self, lid: float) -> bool:
        """Whether its screw is sold long enough for a lid so high, and its holes can be cut."""
        length = lid + 2 * self.sizes.frame + SCREW_BEYOND_PLATES * self.screw.diameter
        can_be_cut = self.spigot - REAMING >= LEAST_WEB * self.sizes.frame
        return can_be_cut and self.screw.longest >= length


@dataclass(frozen=True, eq=False)
class FrameLayout:
    """In the drawn pose. The lid has the base's outline, unless that is the user's own."""

    site: Site
    kind: FrameKind
    corner: Corner
    outline: Outline
    lid_outline: Outline
    posts: tuple[complex, ...] = ()
    feet: tuple[complex, ...] = ()
    mounting: tuple[complex, ...] = ()
    mount: MotorMount | None = None
    dials: Sequence[Dial] = ()


def plan_frame(site: Site, fittings: Fittings) -> FrameLayout | Finding:
    """The least frame that serves, or the user's outline; or why that will not do."""
    stated = fittings.frame.outline
    outline = polygon_outline(stated, 0j) if stated else None
    dials = place_dials(fittings.scales, site.mechanism, site.sizes)
    faces = [patch for dial in dials for patch in dial.patches()]
    outside = _outside(site, faces, outline) if outline else None
    if outside:
        return outside
    mount = plan_mount(site, fittings.motor, faces, outline) if fittings.motor else None
    if isinstance(mount, Finding):
        return mount

    planner = _Planner(
        site=site,
        kind=fittings.frame.kind,
        held=[*site.held, *faces, *(mount.rims if mount else ())],
        beneath=[mount.shadow] if mount else [],
    )
    layout = planner.within(outline) if outline else planner.rectangle()
    if isinstance(layout, Finding):
        return layout
    return replace(layout, mount=mount, dials=dials)


def _outside(site: Site, faces: Sequence[Outline], outline: Outline) -> Finding | None:
    """Something that the user's outline does not hold. A thin rim is left to the check of webs."""
    mechanism = site.mechanism
    show = site.sizes.units.show
    for held in (*site.held, *faces):
        least_rim = held.radius if held in faces else min(site.sizes.column, held.radius)
        if lies_within(outline, Outline(held.core, least_rim)):
            continue
        place = complex(np.mean(held.core))
        pivots = [j for j in mechanism.fixed_pivots if abs(mechanism.joints[j] - place) < 1e-6]
        if pivots:
            name = f"The pivot {pivots[0]}"
        else:
            name = "The scale" if held in faces else "The end stop or slot"
        where = f"({show(place.real)}, {show(place.imag)})"
        message = f"{name} at {where} lies outside frame.outline, or too near its edge."
        remedy = (
            f"Draw the outline at least {show(held.radius)} beyond it, or leave the outline out;"
            " limits.pivots_within keeps a search's pivots inside."
        )
        return Finding(Code.CANNOT_MAKE, Severity.ERROR, message, remedy, tuple(pivots))
    return None


@dataclass(frozen=True, eq=False)
class _Planner:
    """`held` is all that the base carries. What hangs `beneath` it may overhang its edge."""

    site: Site
    kind: FrameKind
    held: Sequence[Outline]
    beneath: Sequence[Outline]

    @cached_property
    def corner(self) -> Corner:
        """For the pins' own bolt; with posts, for the first from that on which suits them."""
        sizes = self.site.sizes
        lid = self.site.lid
        if lid is None:
            return Corner(sizes, sizes.bolt, has_post=False)
        screws = stock.screws(sizes.inch)
        large_enough = screws[screws.index(sizes.bolt) :]
        choices = [Corner(sizes, screw, has_post=True) for screw in large_enough]
        return next((corner for corner in choices if corner.suits(lid)), choices[-1])

    @property
    def box(self) -> corners.Box:
        return Profile(tuple(self.held)).bounds

    @property
    def step(self) -> float:
        """Our own holes and edges lie at multiples of this from the datum."""
        return self.site.sizes.rounded(1, 1)

    def _free_places(self, area: shapely.Geometry, blocked: corners.Blocked) -> Points:
        return corners.free_places(area, blocked, self.site.datum[0], self.step)

    def _crowded(self, places: Points) -> np.ndarray:
        """Where a corner's hole or hardware would meet something that is fixed."""
        room = distance_to([*self.held, *self.beneath], places)
        return room < self.corner.radius + self.site.sizes.clearance

    def _blocked(self, places: Points) -> np.ndarray:
        """Likewise, or the links: but only a post stands among those."""
        if self.corner.has_post:
            return self._crowded(places) | self.site.is_swept(places, self.corner.radius)
        return self._crowded(places)

    def rectangle(self) -> FrameLayout:
        """The box around all that is held, if that serves; else one with four free corners."""
        corner = self.corner
        if self.kind is not FrameKind.BENCH and not corner.has_post:
            layout = self._without_corners()
            if self.kind is FrameKind.OWN or len(layout.mounting) == len(corners.DIAGONALS):
                return layout
        places = self._search().corners()
        outline = Outline(places, corner.rim)
        posts = places if corner.has_post else ()
        layout = FrameLayout(self.site, self.kind, corner, outline, outline, posts)
        if self.kind is FrameKind.BENCH:
            return replace(layout, feet=places)
        mounting = self._mounting(outline.core_shape, posts) if posts else places
        return replace(layout, mounting=mounting)

    def _without_corners(self) -> FrameLayout:
        origin = self.site.datum[0]
        low, high = (as_xy(corner - origin) / self.step for corner in self.box)
        outline = Outline.box(
            origin + complex(*np.floor(low + 1e-6)) * self.step,
            origin + complex(*np.ceil(high - 1e-6)) * self.step,
            min(held.radius for held in self.held),
        )
        inner = outline.core_shape.buffer(outline.radius).buffer(-self.corner.rim)
        mounting = self._mounting(inner, ())
        return FrameLayout(self.site, self.kind, self.corner, outline, outline, mounting=mounting)

    def _search(self) -> corners.RectangleSearch:
        sizes = self.site.sizes
        low, high = self.box
        inset = self.corner.rim * (1 + 1j)
        everything = Profile((*self.held, *self.beneath, *self.site.swept_boxes))
        balance = None
        pitch = self.corner.pitch
        if self.kind is FrameKind.BENCH:
            plates = 2 if self.corner.has_post else 1
            balance = corners.Balance(*self.site.weight, plates * sizes.frame)
            # A motor makes the feet long, so they stand at least as far apart as its mount is wide.
            pitch = max([pitch, *(2 * hanging.radius for hanging in self.beneath)])
        return corners.RectangleSearch(
            least=(low + inset, high - inset),
            most=everything.grown(self.corner.radius + sizes.clearance).bounds,
            blocked=self._blocked,
            pitch=pitch,
            origin=self.site.datum[0],
            step=self.step,
            balance=balance,
        )

    def within(self, outline: Outline) -> FrameLayout | Finding:
        """On the user's own outline."""
        corner = self.corner
        inner = outline.core_shape.buffer(-corner.rim, join_style="mitre")
        posts: tuple[complex, ...] = ()
        lid_outline = outline
        if corner.has_post:
            free = self._free_places(inner, self._blocked)
            posts = corners.nearest_around(free, self.box, corner.pitch)
            if not corners.surround(posts, self.box, corner.pitch):
                return self._no_room_for_posts()
            cores = [point for held in self.site.held for point in held.core]
            radius = max(corner.rim, *(held.radius for held in self.site.held))
            lid_outline = Outline.around((*posts, *cores), radius)
        mounting = self._mounting(inner, posts)
        return FrameLayout(self.site, self.kind, corner, outline, lid_outline, posts, (), mounting)

    def _mounting(self, inner: shapely.Geometry, posts: Sequence[complex]) -> tuple[complex, ...]:
        """Places within an area for the holes by which a plate is bolted on."""
        if self.kind is not FrameKind.PLATE:
            return ()
        at_posts = [Outline((post,), self.corner.pitch) for post in posts]

        def blocked(places: Points) -> np.ndarray:
            return self._crowded(places) | (distance_to(at_posts, places) < 0)

        return corners.farthest_apart(self._free_places(inner, blocked), self.corner.pitch)

    def _no_room_for_posts(self) -> Finding:
        low, high = Outline(self._search().corners(), self.corner.rim).bounds
        show = self.site.sizes.units.show
        message = (
            "This linkage needs a lid, and frame.outline has no room for its posts"
            " outside the links' way."
        )
        remedy = (
            f"Draw the outline out to ({show(low.real)}, {show(low.imag)}) and"
            f" ({show(high.real)}, {show(high.imag)}), or leave it out."
        )
        return Finding(Code.CANNOT_MAKE, Severity.ERROR, message, remedy)
