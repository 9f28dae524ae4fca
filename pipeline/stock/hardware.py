"""Pins, and the bought parts of joints and frames."""

from dataclasses import dataclass
from functools import cache
from math import cos, radians

from pipeline.stock.tables import ROUNDING, rows_in_mm, series

FLATS_IN_CORNERS = cos(radians(30))  # of a hexagon


@dataclass(frozen=True)
class PinSize:
    """A headed pin, its circlip and groove, and the outside of its bushing."""

    size: str
    diameter: float
    ring_thickness: float
    groove_diameter: float
    groove_tolerance: float  # below its diameter
    groove_width: float
    edge_margin: float  # from the groove to the pin's end
    ring_envelope: float  # the diameter that the circlip needs while it is fitted
    head_diameter: float
    head_height: float
    bush_diameter: float


@dataclass(frozen=True)
class Washer:
    standard: str
    size: str
    shaft: float
    bore: float
    outside: float
    thickness: float
    tolerance: float  # ± on the thickness


@dataclass(frozen=True)
class Shim:
    """A shim ring. Its bore is nominal, and is made to slide on a shaft of that size."""

    standard: str
    bore: float
    outside: float


@dataclass(frozen=True)
class Collar:
    """A shaft collar with a set screw."""

    standard: str
    bore: float
    outside: float
    width: float


@dataclass(frozen=True)
class Locknut:
    """A hexagon nut with a nylon insert."""

    standard: str
    height: float
    across_flats: float

    @property
    def across_corners(self) -> float:
        return self.across_flats / FLATS_IN_CORNERS


@dataclass(frozen=True)
class Screw:
    """A coarse thread, its socket head cap screw, stocked up to `longest`, and its locknut."""

    standard: str
    size: str
    diameter: float
    pitch: float
    head_diameter: float
    head_height: float
    clearance_hole: float
    tap_drill: float
    longest: float
    locknut: Locknut


@dataclass(frozen=True)
class ShoulderScrew:
    """`diameter` is the shoulder's, `upper` and `lower` its deviations, `lengths` its lengths."""

    standard: str
    size: str
    diameter: float
    upper: float
    lower: float
    head_diameter: float
    head_height: float
    thread: Screw
    thread_length: float
    lengths: tuple[float, ...]

    @property
    def locknut(self) -> Locknut:
        return self.thread.locknut


@dataclass(frozen=True)
class Standoff:
    """A hexagon spacer with a female thread at each end."""

    across_flats: float
    lengths: tuple[float, ...]

    @property
    def across_corners(self) -> float:
        return self.across_flats / FLATS_IN_CORNERS


@dataclass(frozen=True)
class Bearing:
    """A shielded, flanged ball bearing. `width` includes the flange."""

    designation: str
    bore: float
    outside: float
    width: float
    flange_diameter: float
    flange_width: float
    inner_ring: float  # its outside diameter
    static_rating: float  # radial, N


@cache
def pins(inch: bool) -> tuple[PinSize, ...]:
    """Smallest first."""
    return tuple(PinSize(**row) for row in rows_in_mm("pins", inch))


@cache
def washer(shaft: float, inch: bool) -> Washer:
    """The smallest plain washer for a shaft of that diameter."""
    washers = (Washer(**row) for row in rows_in_mm("washers", inch))
    return next(washer for washer in washers if washer.shaft >= shaft - ROUNDING)


@cache
def shim(shaft: float, inch: bool) -> Shim:
    """The smallest shim ring for a shaft of that diameter."""
    row = next(row for row in rows_in_mm("shims", inch) if row["bore"] >= shaft - ROUNDING)
    standard = "arbor shim" if inch else "DIN 988 shim"
    return Shim(standard=standard, **row)


@cache
def collar(shaft: float, inch: bool) -> Collar:
    """The smallest collar for a shaft of that diameter."""
    row = next(row for row in rows_in_mm("collars", inch) if row["bore"] >= shaft - ROUNDING)
    return Collar(standard="set screw collar" if inch else "DIN 705 A collar", **row)


@cache
def screws(inch: bool) -> tuple[Screw, ...]:
    """Smallest first."""
    screw_standard = "ASME B18.3 socket head screw" if inch else "ISO 4762 socket head screw"
    nut_standard = "ASME B18.16.6 locknut" if inch else "DIN 985 locknut"
    found = []
    for row in rows_in_mm("screws", inch):
        locknut = Locknut(nut_standard, row.pop("nut_height"), row.pop("nut_flats"))
        found.append(Screw(standard=screw_standard, locknut=locknut, **row))
    return tuple(found)


@cache
def shoulder_screws(inch: bool) -> tuple[ShoulderScrew, ...]:
    """Smallest first. Each shoulder has the diameter of one of the pins."""
    standard = "ASME B18.3 shoulder screw" if inch else "ISO 7379 shoulder screw"
    threads = {screw.size: screw for screw in screws(inch)}
    found = []
    for row in rows_in_mm("shoulder_screws", inch):
        thread = threads[row.pop("thread")]
        shortest = row.pop("shortest")
        longest = row.pop("longest")
        lengths = tuple(size for size in series("shoulder", inch) if shortest <= size <= longest)
        found.append(ShoulderScrew(standard=standard, thread=thread, lengths=lengths, **row))
    return tuple(found)


@cache
def bearings(inch: bool) -> tuple[Bearing, ...]:
    """By bore, and the lighter first where a bore has two. Some shoulders have none."""
    return tuple(Bearing(**row) for row in rows_in_mm("bearings", inch))


@cache
def standoff(screw: Screw, inch: bool) -> Standoff | None:
    """None for a thread that is too large to be sold as one."""
    for row in rows_in_mm("standoffs", inch):
        if row["thread"] == screw.size:
            return Standoff(row["across_flats"], series("standoff", inch))
    return None
