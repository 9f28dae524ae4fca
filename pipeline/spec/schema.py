"""The spec as the user writes it: its tables, their keys, and each key's type and range."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from pipeline import stock
from pipeline.spec import caps
from pipeline.spec.field_types import (
    Angle,
    Arc,
    FileName,
    Force,
    Joint,
    Length,
    Name,
    Number,
    Outline,
    Pivots,
    Point,
    Pose,
    PositiveForce,
    Ratio,
    Travel,
    Travels,
    TwoPoints,
    TwoTravels,
    list_of,
    measured,
)
from pipeline.spec.quantities import Dimension

REQUIRED = ...


def key(meaning: str, default: Any = None) -> Any:
    return Field(default, description=meaning)


class Table(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, defer_build=True)


class Synthesised(Table):
    mechanism: Literal["four-bar", "slider-crank", "six-bar", "auto"] | None = key(
        "The type of linkage."
    )
    input_joint: Joint = key("Whether the input turns or slides.", "pivot")


PrecisionPoints = (
    Annotated[int, Field(ge=2, le=caps.POINTS)]
    | Annotated[list[Number], list_of(2, caps.POINTS)]
    | Literal["best"]
)


class Function(Synthesised):
    """The output follows a function of the input, or listed pairs."""

    kind: Literal["function"]
    output_joint: Joint | None = key("Whether the output turns or slides.")
    function: str | None = key("y as a formula in x.")
    x: Annotated[list[Number], list_of(2, 2)] | None = key("The two ends of x.")
    precision_points: PrecisionPoints | None = key('A count, a list of x, or "best".')
    pairs: Annotated[list[TwoTravels], list_of(2, caps.POINTS)] | FileName | None = key(
        "Rows of [input, output], or a table's file."
    )
    input: Travels | None = key("The input's absolute values.")
    output: Travels | None = key("The output's absolute values.")
    input_moves: Travels | None = key("The input's displacements from position 1.")
    output_moves: Travels | None = key("The output's displacements from position 1.")
    coupler_moves: Travels | None = key("The coupler's rotations from position 1.")
    input_swing: TwoTravels | None = key("The range that the input's travel may vary within.")
    output_swing: TwoTravels | None = key("The range that the output's travel may vary within.")


class Cranked(Synthesised):
    swing: Arc | None = key("The travel of a turning output.")
    stroke: Length | None = key("The travel of a sliding output.")


class QuickReturn(Cranked):
    """A turning crank drives the output slowly out and quickly back."""

    kind: Literal["quick-return"]
    time_ratio: Ratio | None = key("The slow stroke's time over the quick one's.")


class Dwell(Cranked):
    """The output rests for part of the crank's turn."""

    kind: Literal["dwell"]
    dwell: Arc = key("Degrees of crank for which the output rests.", REQUIRED)
    tolerance: Travel = key("The width of the band that it rests within.", REQUIRED)


class ConstantSpeed(Cranked):
    """The output covers its swing or stroke at constant speed."""

    kind: Literal["constant-speed"]
    span: Arc = key("Degrees of crank at constant speed.", REQUIRED)
    tolerance: Annotated[float, measured(Dimension.FRACTION, gt=0, lt=100)] = key(
        "The speed's largest departure, in percent.", REQUIRED
    )


Velocity = Annotated[float, measured(Dimension.TURNING_SPEED)]
Acceleration = Annotated[float, measured(Dimension.TURNING_ACCELERATION)]


class Derivatives(Synthesised):
    """Rates of the input, the coupler and the output at one instant."""

    kind: Literal["derivatives"]
    velocities: Annotated[list[Velocity], list_of(3, 3)] = key("rad/s.", REQUIRED)
    accelerations: Annotated[list[Acceleration], list_of(3, 3)] = key("rad/s2.", REQUIRED)


class Guidance(Synthesised):
    input_moves: Travels | FileName | None = key(
        "The input's displacement at each row, or a table's file."
    )
    span: Travel | None = key("The input's whole travel, shared out by the table's times.")
    pivots: Pivots | None = key("The fixed pivots, the input's first.")


class Motion(Guidance):
    """A body passes through poses."""

    kind: Literal["motion"]
    poses: Annotated[list[Pose], list_of(2, caps.POINTS)] | FileName = key(
        "Rows of [x, y, angle], or a table's file.", REQUIRED
    )
    output_moves: Travels | None = key("The follower's rotations from pose 1.")
    moving_pivots: TwoPoints | None = key("The body's pins in pose 1, the input's first.")


class Path(Guidance):
    """A point passes through points."""

    kind: Literal["path"]
    points: Annotated[list[Point], list_of(2, caps.POINTS)] | FileName = key(
        "Rows of [x, y], or a table's or a drawing's file.", REQUIRED
    )
    closed: bool | None = key("The path returns to its first point.")


Mark = Annotated[tuple[Travel, Number], Field(strict=False)]


class Scale(Table):
    label: Name = key("What the scale reads.", REQUIRED)
    marks: Annotated[list[Mark], list_of(2, caps.MARKS)] = key("Rows of [move, value].", REQUIRED)


class Linkage(Table):
    """A linkage given outright, to check and build."""

    kind: Literal["linkage"]
    joints: Annotated[dict[Name, Point], Field(max_length=caps.JOINTS)] | None = key(
        "Each joint's place."
    )
    links: Annotated[dict[Name, list[Name]], Field(max_length=caps.LINKS)] | None = key(
        "Each link's joints."
    )
    lengths: dict[str, Length] = key("Exact distances between joints, as O-A = 45.", {})
    sliders: dict[Name, Angle] = key("The direction of each link that slides.", {})
    guides: dict[Name, Name] = key("The link that a slider runs on, if not the ground.", {})
    input: Name | None = key("The driven link.")
    output: Name | None = key("The link whose motion matters.")
    tracer: Name | None = key("The joint whose path matters.")
    sweep: TwoTravels | None = key("The input's travel from this pose.")
    mechanism: Literal["four-bar", "slider-crank"] | None = key("The linkage that [size] gives.")
    crossed: bool = key("The other assembly of the linkage that [size] gives.", False)
    body_angle: Angle | None = key("Add holes at the tracer to bolt a body to, at this angle.")
    scales: dict[Name, dict[str, Any]] = key("For a link, its scale's label and marks.", {})


TASKS: dict[str, type[Table]] = {
    "function": Function,
    "quick-return": QuickReturn,
    "derivatives": Derivatives,
    "motion": Motion,
    "path": Path,
    "dwell": Dwell,
    "constant-speed": ConstantSpeed,
    "linkage": Linkage,
}

Tolerance = Annotated[float, measured(Dimension.LENGTH, gt=0)]
Distance = Annotated[float, measured(Dimension.LENGTH, ge=0)]


class Size(Table):
    ground: Length | None = key("Between the fixed pivots.")
    input: Length | None = key("The input link.")
    coupler: Length | None = key("The coupler.")
    output: Length | None = key("The output link.")
    offset: Distance | None = key("From a slide to its crank's pivot.")
    shortest: Length | None = key("The shortest link.")
    longest: Length | None = key("The longest link.")


class Limits(Table):
    transmission: Annotated[float, measured(Dimension.ANGLE, ge=0, lt=90)] | None = key(
        "The least transmission angle."
    )
    link_ratio: Ratio | None = key("Longest link over shortest.")
    length: Annotated[list[Distance], list_of(2, 2)] | None = key("[least, most] for each link.")
    full_turn: bool = key("The input must turn fully.", False)
    error: Travel | TwoTravels | None = key("The largest miss; [length, angle] for poses.")
    pivots_within: Outline | None = key("A polygon that holds the fixed pivots.")
    keep_out: Annotated[list[Outline], list_of(0, caps.POLYGONS)] = key(
        "Polygons that no moving link enters.", []
    )


class Drive(Table):
    dyad: bool = key("Add a fully turning crank.", False)
    time_ratio: Ratio | None = key("The dyad's slow stroke over its quick one.")
    radius: Length | None = key("Where the dyad holds the rocker.")
    chords: Annotated[float, measured(Dimension.NUMBER, gt=0.5, le=100)] | None = key(
        "The dyad's coupler, in chords."
    )
    side: Literal["left", "right"] | None = key("The crank's side, looking out along the rocker.")
    rpm: Annotated[float, measured(Dimension.TURNING_SPEED, "rpm", gt=0)] | None = key(
        "A turning input's speed."
    )
    speed: Annotated[float, measured(Dimension.SPEED, gt=0)] | None = key(
        "A sliding input's or an actuator's speed, per second."
    )
    hand: Name | Point | None = key("A joint, or [x, y] on the output link, where a hand pushes.")
    motor: Literal["nema17", "nema23", "nema34"] | None = key("A motor's frame, to mount it.")


class Strut(Table):
    links: Annotated[list[Name], list_of(2, 2)] | None = key("The two links that it joins.")
    eyes: TwoPoints | None = key("Its two pins' places.")
    within: Annotated[list[Outline], list_of(2, 2)] | None = key("A polygon to find each eye in.")
    closed: Length | None = key("Its shortest length from eye to eye.")
    stroke: Length | None = key("Its travel.")


class Actuator(Strut):
    """A cylinder or an electric actuator that drives the linkage."""

    force: PositiveForce | None = key("Its rating.")


class Spring(Strut):
    """A gas spring or a coil."""

    kind: Literal["gas", "extension", "compression"] = key(
        '"gas", "extension" or "compression".', REQUIRED
    )
    force: PositiveForce | Annotated[list[PositiveForce], list_of(2, 2)] | None = key(
        "A gas spring's force when extended, or [least, most] to have it chosen."
    )
    progression: Annotated[float, measured(Dimension.NUMBER, ge=1, le=10)] | None = key(
        "A gas spring's force when closed over its force when extended."
    )
    rate: Annotated[float, measured(Dimension.STIFFNESS, gt=0)] | None = key(
        "A coil's force for each unit of length."
    )
    free: Length | None = key("A coil's free length from eye to eye.")


class Body(Table):
    """Something of the user's, on a link or in the way."""

    name: Name | None = key("Its name on the drawings.")
    link: Name | None = key("The link that carries it; on the ground it is an obstacle.")
    mass: Annotated[float, measured(Dimension.MASS, gt=0)] | None = key("kg, or lb.")
    centre: Point | None = key("Its centre of mass.")
    outline: Outline | None = key("A polygon, or a drawing's file.")


class Frame(Table):
    kind: Literal["bench", "plate", "own"] | None = key("What carries the fixed pivots.")
    outline: Outline | None = key("The plate's shape: a polygon, or a drawing's file.")
    pair: Length | None = key("The distance between two mirrored linkages.")


class Build(Table):
    thickness: Length | None = key("Of the links.")
    width: Length | None = key("Of the links.")
    pin: Length | None = key("The pins' diameter.")
    clearance: Length | None = key("The least gap between parts that pass.")
    material: str = Field("aluminium", json_schema_extra={"enum": [*stock.materials()]})
    fit: str = Field("H7/g6", json_schema_extra={"enum": [*stock.FITS]})
    tolerance: Tolerance | None = key("± on centre distances.")
    tolerances: dict[str, Tolerance] = key("± on single dimensions, by their names.", {})
    bushings: bool = key("Line each running bore with a plain bushing.", False)
    joints: Literal["pins", "screws", "bearings"] = key("What the links turn on.", "pins")
    shear: Literal["single", "double"] = key("Whether the joints are forked.", "single")
    bent: bool = key("A link may curve to dodge what is in its way.", False)
    output_shaft: bool = key("Add a keyed shaft to a turning output.", False)
    scales: bool = key("Add a function generator's scales and pointers.", False)


class Load(Table):
    torque: Annotated[float, measured(Dimension.TORQUE)] | None = key(
        "On the output, counter-clockwise: N m, or lbf in."
    )
    force: Force | Annotated[list[Force], list_of(2, 2)] | None = key(
        "[x, y] at the tracer or slider, or along the slide: N, or lbf."
    )
    resisting: bool = key("The torque, or the force along the slide, opposes the motion.", False)
    gravity: bool | Angle = key("true for -y, false for none, or a direction in degrees.", True)
    friction: Annotated[float, measured(Dimension.NUMBER, ge=0, le=1)] | None = key(
        "The coefficient in pins and slides."
    )


class Search(Table):
    alternative: Annotated[int, Field(ge=0, le=5)] = key(
        "Build this alternative; 0 is the best design.", 0
    )
    seed: Annotated[int, Field(ge=0, lt=2**32)] = key("Another seed starts elsewhere.", 0)
    objective: Literal["structural", "as-built"] = key("The error to minimise.", "structural")


class Heading(Table):
    units: Literal["mm", "cm", "m", "in"] = key("The unit of every length.", "mm")
    name: Name | None = key("The title on the drawings.")
    revision: Annotated[Name, Field(max_length=8)] = key("The revision on the drawings.", "A")


TABLES: dict[str, type[Table]] = {
    "size": Size,
    "limits": Limits,
    "drive": Drive,
    "actuator": Actuator,
    "spring": Spring,
    "body": Body,
    "frame": Frame,
    "build": Build,
    "load": Load,
    "search": Search,
}
# These are written [[spring]] and [[body]], up to this many times.
REPEATED = {"spring": caps.SPRINGS, "body": caps.BODIES}


def json_schema() -> dict[str, Any]:
    """The whole spec as a JSON Schema, for editors."""
    schema = Heading.model_json_schema()
    properties = schema["properties"]
    for name, table in TABLES.items():
        properties[name] = table.model_json_schema()
    for name, most in REPEATED.items():
        properties[name] = {"type": "array", "items": properties[name], "maxItems": most}
    properties["task"] = {"oneOf": [task.model_json_schema() for task in TASKS.values()]}
    properties["family"] = {
        "type": "object",
        "description": "Dotted keys, each with a list of values.",
    }
    return schema | {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "Linkwright spec",
        "required": ["task"],
    }
