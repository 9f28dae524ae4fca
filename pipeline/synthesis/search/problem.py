"""What a search is given: a task for one layout, as numbers to be made small."""

from dataclasses import dataclass, field
from math import inf
from typing import Self

from pipeline.arrays import Reals
from pipeline.kinematics.mechanism import Mechanism
from pipeline.synthesis.candidate import Candidate
from pipeline.synthesis.given import named_lengths
from pipeline.synthesis.search.brief import Brief
from pipeline.synthesis.search.designs import Designs, Parameters
from pipeline.synthesis.search.dual import Value, stack
from pipeline.synthesis.search.layouts import Layout, Links, Loop, Pose, Shape
from pipeline.synthesis.search.mechanical import Linkage
from pipeline.synthesis.search.travel import Travel
from pipeline.synthesis.single_loop import positions, single_loop

ROOMY = 300.0  # mm
CRANK_ROOM = 0.1  # the logarithm of the ground link over a six-bar's crank, at least


@dataclass(frozen=True)
class AsBuilt:
    """`worst` holds structural and mechanical error together: rows whose largest counts."""

    mechanical: Value
    worst: Value

    @classmethod
    def of(cls, signed_errors: Value, mechanical: Value) -> "AsBuilt":
        return cls(mechanical, stack([mechanical + signed_errors, mechanical - signed_errors]))


@dataclass(frozen=True, kw_only=True)
class Figures:
    """How designs do a task, in the problem's unit and in radians."""

    misses: Value  # to be made zero
    peaks: Value  # the errors whose largest counts
    travel: Travel
    shape: Shape
    order: list[Value] = field(default_factory=list)  # rows that must not be negative
    between: Value | None = None  # errors between the precision positions
    arm: Value | None = None  # from the body's origin to the tracer
    as_built: AsBuilt | None = None  # where that is the objective

    @property
    def errors(self) -> Value:
        """The rows whose largest the objective is to make least."""
        return self.as_built.worst if self.as_built else self.peaks


@dataclass(frozen=True, eq=False, kw_only=True)
class Problem:
    brief: Brief
    layout: Layout
    unit: float  # the length, in mm, that the parameters count in
    free: tuple[str, ...]  # the parameters that the search may change
    exact: float  # the largest peak that counts as none
    exact_first: bool  # an exact design beats one that keeps the aims
    minimax: bool  # an inexact design has the least largest peak, not the least sum of squares
    stays_exact: bool = False  # exactness is the task, and is not traded for error as built
    trades_error_for_size: bool = False  # a compact design may be a little less accurate

    def figures(self, x: Parameters) -> Figures:
        raise NotImplementedError

    def strays(self, figures: Figures) -> list[Value]:
        """Rows that are positive where a design takes a wild way between the task's positions."""
        return []

    def refined(self, design: Designs) -> Self | None:
        """Where the search saw only some of the points: the task with more, for this design."""
        return None

    def rearranged(self, design: Designs) -> Designs | None:
        """Other designs with the very same motion, where there are any."""
        return None

    @property
    def links(self) -> Links:
        return self.layout.links

    @property
    def output_link(self) -> str:
        return self.layout.body if "P" in self.links[self.layout.body] else "output"

    @property
    def evens_out(self) -> bool:
        """The best sum of squares may be given up a little, for a smaller largest miss."""
        return False

    @property
    def roomy(self) -> float:
        """The longest link, in mm, where the spec states no limit.

        As built, a function or a cycle is the more accurate the larger the linkage, without end.
        """
        grows = self.brief.slop is not None and self.output_link == "output"
        return max(ROOMY, 3 * self.unit) if grows else inf

    @property
    def pivots_given(self) -> bool:
        return False

    @property
    def allowed(self) -> float | None:
        """`limits.error` as a peak."""
        return None

    def stackable(self, x: Parameters) -> list[Value]:
        """Rows of `order` for a crank that turns fully.

        If a six-bar's first follower turned fully too, the second dyad would have to pass through
        a pin. A crank shorter than the ground link prevents that.
        """
        if isinstance(self.layout, Loop):
            return []
        return [x["log_ground"] - x["log_input"] - CRANK_ROOM]

    def pose(self, x: Parameters, at: Value) -> Pose:
        """With every point that `links` names."""
        return self.layout.pose(x, at)

    def travel(self, x: Parameters, at: Value, start: Value, end: Value) -> Travel:
        """Run the input from start to end. The task's positions are at `at`."""
        return Travel(layout=self.layout, poser=self.pose, x=x, at=at, start=start, end=end)

    def loose(self, travel: Travel, rows: int) -> Linkage | None:
        """The linkage in its first poses, with its slop, if the error as built is what counts."""
        slop = self.brief.slop
        if slop is None:
            return None
        joints = {name: place[:rows] for name, place in travel.pose.joints.items()}
        return Linkage(self.links, joints, self.layout.sliders(travel.x), slop.over(self.unit))

    def linkage(self, method: str, design: Designs, at: Reals, sweep: Reals) -> Candidate:
        """One design in mm, drawn at the first of the inputs `at`."""
        layout = self.layout
        places = self.pose(design.x, at[:, None]).joints
        joints = {name: place[:, 0] * self.unit for name, place in places.items()}
        input_unit = self.unit if layout.input_slides else 1.0
        stops = (at - at[0]) * input_unit
        start, end = (float(value) for value in (sweep - at[0]) * input_unit)
        if isinstance(layout, Loop):
            return single_loop(method, stops, joints, (start, end), design.number("direction"))

        found = positions(stops, joints)
        sliders = {link: slide.item() for link, slide in layout.sliders(design.x).items()}
        mechanism = Mechanism(
            joints=found[0].joints,
            links=self.links,
            input="input",
            sweep=(start, end),
            sliders=sliders,
            output=self.output_link,
            tracer="P" if "P" in joints else None,
        )
        return Candidate(f"{method} ({layout.name})", mechanism, named_lengths(mechanism), found)
