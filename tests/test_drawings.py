"""How sizes, tolerances and fits are written for a metric and an inch shop."""

import pytest

from pipeline.export.drawing.figures import InchFigures, MetricFigures
from pipeline.machine.shapes import Fit

INCH = InchFigures()


@pytest.mark.parametrize("noise", [-1e-12, 0, 1e-12])
def test_three_sixteenths_is_always_written_alike(noise):
    assert INCH.number(4.7625 + noise) == "0.188"
    assert INCH.number(-4.7625 + noise) == "-0.188"
    assert INCH.number(noise) == "0.000"


@pytest.mark.parametrize(
    ("tolerance", "written"),
    [(0.1, "±0.004"), (0.05, "±0.002"), (0.27, "±0.010"), (0.04, "±0.0015"), (0.04318, "±0.0017")],
)
def test_inch_tolerances_are_round_unless_they_were_allocated(tolerance, written):
    assert INCH.plus_minus(tolerance) == written


def test_an_inch_size_has_as_many_decimals_as_its_tolerance():
    assert INCH.within(152.4, 0.05) == "6.000 ±0.002"
    assert INCH.within(4.7625, 0.05) == "0.1875 ±0.0020"


def test_limits_are_the_fits_and_in_inches_lie_within_them():
    g6 = Fit("g6", -0.005, -0.014)
    assert MetricFigures().diameter(8, g6) == "Ø8.00 g6 (7.995 / 7.986)"
    assert INCH.diameter(6.35, g6) == "Ø0.2500 (0.2498 / 0.2495)"
