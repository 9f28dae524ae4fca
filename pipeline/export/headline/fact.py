"""A line under the verdict, and the units in which a design's lines are written."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from pipeline.export.notation import Notation, amount_unit
from pipeline.spec.model import Units

Design = Mapping[str, Any]  # design.json, or a part of it

FIGURE_DIGITS = 5  # of a figure that something is sized or ordered by


class Fact(NamedTuple):
    name: str
    text: str


def notation_of(design: Design) -> Notation:
    return Notation(Units(design["spec_units"]))


def input_unit(design: Design) -> str:
    """The unit of `sweep` and of every `at`."""
    mechanism = design["mechanism"]
    return amount_unit(mechanism["input"] in mechanism["sliders"])
