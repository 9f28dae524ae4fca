"""The values that describe a joint before its parts have names.

Along a joint, `near` and `far` are distances in the direction from its head to its other end, so
that one statement of each design serves whichever way up it stands.
"""

from dataclasses import dataclass, replace
from enum import StrEnum

from pipeline.machine.parts import Grip, Role
from pipeline.machine.shapes import Hole, Turned

PLATES = (Role.LINK, Role.BASE, Role.LID)  # that a pin can be fixed in


class AxisKind(StrEnum):
    JOINT = "joint"
    DRIVE = "drive shaft"
    OUTPUT = "output shaft"
    CRANK = "crank pin"  # keyed in both plates of a cranked link
    STUD = "stud"  # fastens a carriage to its block
    STOP = "stop"


@dataclass(frozen=True)
class Axis:
    """Where a pin stands in the drawn pose, and the links on it. It may be `keyed` to one."""

    name: str
    kind: AxisKind
    place: complex
    links: tuple[str, ...]
    keyed: str | None = None

    @property
    def joint(self) -> str | None:
        """The linkage's joint that it is, if any."""
        return None if self.kind in (AxisKind.STUD, AxisKind.STOP) else self.name


@dataclass(frozen=True)
class Leaf:
    """One flat piece of a link at its height: a plate, a block, a keeper or a strut's eye."""

    link: str
    role: Role
    z: float
    thickness: float

    @property
    def top(self) -> float:
        return self.z + self.thickness


@dataclass(frozen=True)
class Column:
    """The leaves on one axis, from the head's end. `spare` is length to add at the other end."""

    axis: Axis
    leaves: tuple[Leaf, ...]
    head_up: bool = False
    spare: float = 0.0

    def reversed(self) -> "Column":
        return replace(self, leaves=self.leaves[::-1], head_up=not self.head_up)

    def near(self, leaf: Leaf) -> float:
        return -leaf.top if self.head_up else leaf.z

    def far(self, leaf: Leaf) -> float:
        return self.near(leaf) + leaf.thickness

    def heights(self, near: float, far: float) -> tuple[float, float]:
        """The bottom and the top of a length along the joint."""
        return (-far, -near) if self.head_up else (near, far)

    @property
    def is_through(self) -> bool:
        """Whether both the base and the lid hold it."""
        return {Role.BASE, Role.LID} <= {leaf.role for leaf in self.leaves}


@dataclass(frozen=True)
class Hardware:
    """A piece on the axis from `near`, first step first unless `backwards`.

    `bought` is its designation if it is bought. A lining is pressed into its `link`.
    """

    title: str
    role: Role
    shape: Turned
    material: str
    near: float
    bought: str = ""
    notes: tuple[str, ...] = ()
    backwards: bool = False
    link: str | None = None

    @property
    def far(self) -> float:
        return self.near + self.shape.height


@dataclass(frozen=True)
class Contact:
    """A length over which a leaf bears on the pin, directly or through a `lining`."""

    grip: Grip
    near: float
    far: float
    diameter: float
    play: float
    tilt: float
    lining: Hardware | None = None
    rating: float | None = None


@dataclass(frozen=True)
class Bore:
    """A leaf's hole, at the origin, and the two faces that its neighbours on the pin bear on."""

    leaf: Leaf
    hole: Hole
    near: float
    far: float
    contacts: tuple[Contact, ...] = ()


@dataclass(frozen=True)
class Joint:
    """A designed joint: `pieces` are threaded on the `pin`. A `fault` says why it cannot be had."""

    column: Column
    bores: tuple[Bore, ...]
    pin: Hardware
    pieces: tuple[Hardware, ...]
    end_float: float
    fault: str = ""

    @property
    def hardware(self) -> list[Hardware]:
        contacts = [contact for bore in self.bores for contact in bore.contacts]
        linings = [contact.lining for contact in contacts if contact.lining]
        return [*linings, *self.pieces, self.pin]

    @property
    def heights(self) -> tuple[float, float]:
        """The bottom and the top of all its hardware."""
        near = min(piece.near for piece in self.hardware)
        far = max(piece.far for piece in self.hardware)
        return self.column.heights(near, far)
