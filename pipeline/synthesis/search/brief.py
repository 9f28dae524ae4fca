"""The parts of a spec that every search keeps to, whatever its task."""

from collections.abc import Mapping
from dataclasses import dataclass

from pipeline import stock
from pipeline.spec.model import Body, Build, Limits, Objective, Polygon, Spec

# What a search assumes before there is a machine, in mm, where `[build]` does not say.
USUAL_PIN = 8.0
USUAL_TOLERANCE = 0.05
FINE_TOLERANCE = 0.01  # which a stated limits.error may call for
TILT = 1.25  # times its play that a pin can move a plate, as it tips in its bore


@dataclass(frozen=True)
class Slop:
    """In mm: the ± on a hole's place, and how far a pin or a block can lie off centre."""

    tolerance: float
    play: float
    slide_play: float

    @classmethod
    def of(cls, build: Build, error_is_limited: bool) -> "Slop":
        if build.fit == stock.AS_CUT:
            return cls(tolerance=build.tolerance or 0.1, play=TILT * 0.16, slide_play=0.375)
        pin = build.pin or USUAL_PIN
        hole, _, shaft = build.fit.partition("/")
        clearance = max(stock.deviations(hole, pin)) - min(stock.deviations(shaft, pin))
        unstated = FINE_TOLERANCE if error_is_limited else USUAL_TOLERANCE
        return cls(
            tolerance=build.tolerance or unstated, play=TILT * clearance / 2, slide_play=0.11
        )

    def over(self, unit: float) -> "Slop":
        """The same in another unit of length."""
        return Slop(self.tolerance / unit, self.play / unit, self.slide_play / unit)


@dataclass(frozen=True, kw_only=True)
class Brief:
    """Lengths are in mm."""

    limits: Limits
    sizes: Mapping[str, float]  # the stated keys of `[size]`
    must_turn: bool  # the linkage's own input has to turn fully
    link_width: float | None
    bent: bool  # a link may curve round keep_out
    bodies: tuple[Body, ...]  # those that have an outline
    frame_outline: Polygon | None
    slop: Slop | None  # if the error as built is what counts
    seed: int

    @classmethod
    def of(cls, spec: Spec) -> "Brief":
        slop = None
        if spec.search.objective is Objective.AS_BUILT:
            slop = Slop.of(spec.build, error_is_limited=spec.limits.error is not None)
        return cls(
            limits=spec.limits,
            sizes=spec.size.stated,
            must_turn=spec.must_turn,
            link_width=spec.build.width,
            bent=spec.build.bent,
            bodies=tuple(body for body in spec.bodies if body.outline),
            frame_outline=spec.frame.outline,
            slop=slop,
            seed=spec.search.seed,
        )

    @property
    def pivot_region(self) -> Polygon | None:
        """Where to seed the fixed pivots."""
        return self.limits.pivots_within or self.frame_outline

    @property
    def has_obstacles(self) -> bool:
        return bool(self.limits.keep_out or self.bodies)

    @property
    def scale_matters(self) -> bool:
        """Something depends on how large the linkage is, and not only on its shape."""
        places = self.has_obstacles or self.pivot_region
        return bool(places or self.limits.length or self.sizes or self.slop)
