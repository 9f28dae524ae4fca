"""The spec as the user writes it: its keys, their types and their ranges, in the spec's own units."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from pipeline import stock
from pipeline.spec import caps

Number = Annotated[float, Field(ge=-caps.MAGNITUDE, le=caps.MAGNITUDE)]
Positive = Annotated[float, Field(gt=0, le=caps.MAGNITUDE)]
Length = Annotated[float, Field(ge=1e-3, le=caps.MAGNITUDE)]
Ratio = Annotated[float, Field(ge=1, le=caps.MAGNITUDE)]
Arc = Annotated[float, Field(gt=0, lt=360)]
Name = Annotated[
    str, Field(min_length=1, max_length=caps.NAME_LENGTH, pattern=r"^[^\p{Cc}\p{Zl}\p{Zp}]*$")
]
Pair = Annotated[list[Number], Field(min_length=2, max_length=2)]
Triple = Annotated[list[Number], Field(min_length=3, max_length=3)]
Series = Annotated[list[Number], Field(min_length=2, max_length=caps.POINTS)]
TwoPoints = Annotated[list[Pair], Field(min_length=2, max_length=2)]
Pivots = Annotated[list[Pair], Field(min_length=1, max_length=2)]
Polygon = Annotated[list[Pair], Field(min_length=3, max_length=caps.POLYGON_CORNERS)]
Joint = Literal["pivot", "slider"]


def key(meaning: str, default: Any = None) -> Any:
    return Field(default, description=meaning)


class Table(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False, defer_build=True)


class Synthesised(Table):
    mechanism: Literal["four-bar", "slider-crank", "six-bar", "auto"] | None = key(
        "The type of linkage."
    )
    input_joint: Joint = key("Whether the input turns or slides.", "pivot")


class Function(Synthesised):
    """The output follows a function of the input, or listed pairs."""

    kind: Literal["function"]
    output_joint: Joint | None = key("Whether the output turns or slides.")
    function: str | None = key("y as a formula in x.")
    x: Pair | None = key("The two ends of x.")
    precision_points: (
        Annotated[int, Field(ge=2, le=caps.POINTS)] | Series | Literal["best"] | None
    ) = key('A count, a list of x, or "best".')
    input: Series | None = key("The input's absolute values.")
    output: Series | None = key("The output's absolute values.")
    input_moves: Series | None = key("The input's displacements from position 1.")
    output_moves: Series | None = key("The output's displacements from position 1.")
    coupler_moves: Series | None = key("The coupler's rotations from position 1.")
    input_swing: Pair | None = key("The range that the input's whole travel may vary within.")
    output_swing: Pair | None = key("The range that the output's whole travel may vary within.")


class Cranked(Synthesised):
    swing: Arc | None = key("The travel of a turning output.")
    stroke: Length | None = key("The travel of a sliding output.")


class QuickReturn(Cranked):
    """A turning crank drives the output slowly out and quickly back."""

    kind: Literal["quick-return"]
    time_ratio: Ratio = key("The slow stroke's time over the quick one's.", 1.0)


class Dwell(Cranked):
    """The output rests for part of the crank's turn."""

    kind: Literal["dwell"]
    dwell: Arc = key("Degrees of crank for which the output rests.", ...)
    tolerance: Positive = key("The width of the band that it rests within.", ...)


class ConstantSpeed(Cranked):
    """The output covers its swing or stroke at constant speed."""

    kind: Literal["constant-speed"]
    span: Arc = key("Degrees of crank at constant speed.", ...)
    tolerance: Annotated[float, Field(gt=0, lt=100)] = key(
        "The speed's largest departure, in percent.", ...
    )


class Derivatives(Synthesised):
    """Rates of the input, the coupler and the output at one instant."""

    kind: Literal["derivatives"]
    velocities: Triple = key("rad/s.", ...)
    accelerations: Triple = key("rad/s2.", ...)


class Motion(Synthesised):
    """A body passes through poses."""

    kind: Literal["motion"]
    poses: Annotated[list[Triple], Field(min_length=2, max_length=caps.POINTS)] | str = key(
        "Rows of [x, y, angle], or a CSV file.", ...
    )
    input_moves: Series | None = key("The input's rotations from pose 1.")
    output_moves: Series | None = key("The follower's rotations from pose 1.")
    pivots: Pivots | None = key("The fixed pivots, the input's first.")
    moving_pivots: TwoPoints | None = key("The body's pins in pose 1, the input's first.")


class Path(Synthesised):
    """A point passes through points."""

    kind: Literal["path"]
    points: Annotated[list[Pair], Field(min_length=2, max_length=caps.POINTS)] | str = key(
        "Rows of [x, y], or a CSV file.", ...
    )
    input_moves: Series | None = key("The input's displacements from point 1.")
    pivots: Pivots | None = key("The fixed pivots, the input's first.")
    closed: bool = key("The path returns to its first point.", False)


class Linkage(Table):
    """A linkage given outright, to check and build."""

    kind: Literal["linkage"]
    joints: Annotated[dict[Name, Pair], Field(max_length=caps.JOINTS)] = key(
        "Each joint's place.", ...
    )
    links: Annotated[dict[Name, list[Name]], Field(max_length=caps.LINKS)] = key(
        "Each link's joints.", ...
    )
    sliders: dict[Name, Number] = key("The direction of each link that slides on the ground.", {})
    input: Name = key("The driven link.", ...)
    output: Name | None = key("The link whose motion matters.")
    tracer: Name | None = key("The joint whose path matters.")
    sweep: Pair | None = key("The input's travel from this pose.")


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


class Size(Table):
    ground: Length | None = key("Between the fixed pivots.")
    input: Length | None = key("The input link.")
    coupler: Length | None = key("The coupler.")
    output: Length | None = key("The output link.")
    offset: Annotated[Number, Field(ge=0)] | None = key("From a slide to its crank's pivot.")
    shortest: Length | None = key("The shortest link.")
    longest: Length | None = key("The longest link.")


class Limits(Table):
    transmission: Annotated[float, Field(ge=0, lt=90)] | None = key("The least transmission angle.")
    link_ratio: Ratio | None = key("Longest link over shortest.")
    length: Pair | None = key("[least, most] for each link.")
    full_turn: bool = key("The input must turn fully.", False)
    error: Positive | Annotated[list[Positive], Field(min_length=2, max_length=2)] | None = key(
        "The largest miss; [length, angle] for poses."
    )
    pivots_within: Polygon | None = key("A polygon that holds the fixed pivots.")
    keep_out: Annotated[list[Polygon], Field(max_length=caps.POLYGONS)] = key(
        "Polygons that no moving link enters.", []
    )


class Drive(Table):
    dyad: bool = key("Add a fully turning crank.", False)
    time_ratio: Ratio | None = key("The dyad's slow stroke over its quick one.")
    radius: Length | None = key("Where the dyad holds the rocker.")
    chords: Annotated[float, Field(gt=0.5, le=100)] | None = key("The dyad's coupler, in chords.")
    side: Literal["left", "right"] | None = key("The crank's side, looking out along the rocker.")
    rpm: Positive | None = key("A turning input's speed.")
    speed: Positive | None = key("A sliding input's speed, per second.")


class Build(Table):
    thickness: Length | None = key("Of the links.")
    width: Length | None = key("Of the links.")
    pin: Length | None = key("The pins' diameter.")
    clearance: Length | None = key("The least gap between parts that pass.")
    material: str = Field("aluminium", json_schema_extra={"enum": [*stock.materials()]})
    fit: str = Field("H7/g6", json_schema_extra={"enum": [*stock.FITS]})
    tolerance: Positive | None = key("± on centre distances.")
    bushings: bool = key("Line each running bore with a plain bushing.", False)


class Load(Table):
    torque: Number | None = key("On the output, counter-clockwise: N m, or lbf in.")
    force: Number | Pair | None = key(
        "[x, y] at the tracer or slider, or along the slide: N, or lbf."
    )
    resisting: bool = key("The torque, or the force along the slide, opposes the motion.", False)
    gravity: bool | Number = key("true for -y, false for none, or a direction in degrees.", True)


class Search(Table):
    alternative: Annotated[int, Field(ge=0, le=5)] = key(
        "Build this alternative; 0 is the best design.", 0
    )
    seed: Annotated[int, Field(ge=0, lt=2**32)] = key(
        "Another seed gives other starting points.", 0
    )


class Heading(Table):
    units: Literal["mm", "in"] = key("The unit of every length.", "mm")
    name: Name | None = key("The title on the drawings.")
    revision: Annotated[Name, Field(max_length=8)] = key("The revision on the drawings.", "A")


TABLES: dict[str, type[Table]] = {
    "size": Size,
    "limits": Limits,
    "drive": Drive,
    "build": Build,
    "load": Load,
    "search": Search,
}


def json_schema() -> dict[str, Any]:
    schema = Heading.model_json_schema()
    schema["properties"] |= {name: table.model_json_schema() for name, table in TABLES.items()}
    schema["properties"]["task"] = {"oneOf": [task.model_json_schema() for task in TASKS.values()]}
    schema["properties"]["family"] = {
        "type": "object",
        "description": "Dotted keys, each with a list of values.",
    }
    return schema | {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "Linkwright spec",
        "required": ["task"],
    }
