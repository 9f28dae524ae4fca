"""The types of a spec's values. Validating one checks its range, then converts its unit.

So a validated table is in mm, radians, seconds, newtons and tonnes. The exception is a `Travel`,
which is an angle or a length according to other keys, and stays as written.
"""

import math
import operator
from typing import Annotated, Any, Literal

from pydantic import Field, PlainValidator, ValidationInfo
from pydantic_core import PydanticKnownError

from pipeline.errors import BadValueError
from pipeline.spec import caps
from pipeline.spec.quantities import (
    Dimension,
    Quantity,
    UnitSystem,
    parse_quantity,
    plain,
)

BOUND_WORDS = {"gt": "above", "ge": "at least", "lt": "below", "le": "at most"}


def as_written(value: object) -> Quantity:
    """A TOML number, or a quantity in quotes."""
    if isinstance(value, str):
        quantity = parse_quantity(plain(value))
        if quantity is None:
            remedy = 'give a number with a decimal point, or one with its unit, as in "3/16 in"'
            raise BadValueError(f"{value!r:.60} is not a number", remedy)
    elif isinstance(value, bool) or not isinstance(value, int | float):
        raise PydanticKnownError("float_type")
    elif isinstance(value, int) and value.bit_length() > 64:
        raise BadValueError("the number is too large", f"give at most {caps.MAGNITUDE:,.0f}")
    else:
        quantity = Quantity(float(value))
    if not math.isfinite(quantity.number):
        raise BadValueError(f"{value!r:.60} is not a finite number", "give a number")
    return quantity


def within_caps(bounds: dict[str, float]) -> dict[str, Any]:
    """`bounds`, with the cap on any number at each end that they leave open."""
    lower = {} if bounds.keys() & {"gt", "ge"} else {"ge": -caps.MAGNITUDE}
    upper = {} if bounds.keys() & {"lt", "le"} else {"le": caps.MAGNITUDE}
    return lower | bounds | upper


def convert(
    quantity: Quantity, dimension: Dimension, system: UnitSystem, bounds: dict[str, float]
) -> float:
    """A quantity in the program's units. `bounds` are in those of a spec in mm, or in inches."""
    unit = system.unit_of(quantity, dimension)
    shop_unit = system.shop_unit(dimension)
    in_shop_units = quantity.number * (unit.size / shop_unit.size)
    for relation, bound in bounds.items():
        if not getattr(operator, relation)(in_shop_units, bound):
            written = f"{quantity.number:.12g} {quantity.unit}".strip()
            remedy = f"give a value {BOUND_WORDS[relation]} {bound:,.12g} {shop_unit.name}"
            raise BadValueError(f"{written} is out of range", remedy.strip())
    return quantity.number * unit.size


def measured(dimension: Dimension, unit: str = "", **bounds: float) -> PlainValidator:
    """A number of `dimension`, by default in the spec's units, or in `unit` if that is given."""
    limits = within_caps(bounds)

    def validate(value: object, info: ValidationInfo) -> float:
        quantity = as_written(value)
        if not quantity.unit:
            quantity = Quantity(quantity.number, unit)
        return convert(quantity, dimension, info.context or UnitSystem(), limits)

    return PlainValidator(validate, json_schema_input_type=float | str)


def list_of(least: int, most: int) -> Any:
    return Field(min_length=least, max_length=most, fail_fast=True)


Number = Annotated[float, measured(Dimension.NUMBER)]
Ratio = Annotated[float, measured(Dimension.NUMBER, ge=1)]
Coordinate = Annotated[float, measured(Dimension.LENGTH)]
Length = Annotated[float, measured(Dimension.LENGTH, ge=caps.LEAST_LENGTH)]
Angle = Annotated[float, measured(Dimension.ANGLE)]
Arc = Annotated[float, measured(Dimension.ANGLE, gt=0, lt=360)]
Force = Annotated[float, measured(Dimension.FORCE)]
PositiveForce = Annotated[float, measured(Dimension.FORCE, gt=0)]
Travel = Annotated[Quantity, PlainValidator(as_written, json_schema_input_type=float | str)]

ONE_LINE = r"^[^\p{Cc}\p{Zl}\p{Zp}]*$"
Name = Annotated[str, Field(min_length=1, max_length=caps.NAME_LENGTH, pattern=ONE_LINE)]
FileName = Annotated[str, Field(min_length=1)]
Joint = Literal["pivot", "slider"]

Point = Annotated[list[Coordinate], list_of(2, 2)]
Pose = Annotated[tuple[Coordinate, Coordinate, Angle], Field(strict=False)]
TwoPoints = Annotated[list[Point], list_of(2, 2)]
Pivots = Annotated[list[Point], list_of(1, 2)]
Outline = Annotated[list[Point], list_of(3, caps.POLYGON_CORNERS)] | FileName
TwoTravels = Annotated[list[Travel], list_of(2, 2)]
Travels = Annotated[list[Travel], list_of(2, caps.POINTS)]
