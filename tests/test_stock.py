"""Every row of every table: against its published figures, or against the rule that it has to obey."""

from math import sqrt

import pytest

from pipeline import stock

# Shaft: circlip thickness, groove diameter and width, edge margin, envelope; head diameter and height.
PINS = {
    3: (0.4, 2.8, 0.5, 0.3, 7.0, 5, 1),
    4: (0.4, 3.8, 0.5, 0.3, 8.6, 6, 1),
    5: (0.6, 4.8, 0.7, 0.3, 10.3, 8, 1.6),
    6: (0.7, 5.7, 0.8, 0.5, 11.7, 10, 2),
    8: (0.8, 7.6, 0.9, 0.6, 14.7, 14, 3),
    10: (1.0, 9.6, 1.1, 0.6, 17.0, 18, 4),
    12: (1.0, 11.5, 1.1, 0.8, 19.0, 20, 4),
    16: (1.0, 15.2, 1.1, 1.2, 23.8, 25, 4.5),
    20: (1.2, 19.0, 1.3, 1.5, 28.4, 30, 5),
}
# Shaft: bore, outside, greatest thickness.
WASHERS = {
    3: (3.2, 7, 0.55), 4: (4.3, 9, 0.9), 5: (5.3, 10, 1.1), 6: (6.4, 12, 1.8), 8: (8.4, 16, 1.8),
    10: (10.5, 20, 2.2), 12: (13, 24, 2.7), 16: (17, 30, 3.3), 20: (21, 37, 3.3),
}  # fmt: skip
RANGES = (3, 6, 10, 18, 30)
GRADES = {
    6: (6, 8, 9, 11, 13),
    7: (10, 12, 15, 18, 21),
    8: (14, 18, 22, 27, 33),
    11: (60, 75, 90, 110, 130),
}
FUNDAMENTAL = {
    "H": (0,) * 5,
    "h": (0,) * 5,
    "g": (-2, -4, -5, -6, -7),
    "f": (-6, -10, -13, -16, -20),
    "p": (6, 12, 15, 18, 22),
}


def test_metric_pins_and_washers():
    assert [pin.diameter for pin in stock.pins(False)] == list(PINS)
    for pin in stock.pins(False):
        found = (
            pin.ring_thickness,
            pin.groove_diameter,
            pin.groove_width,
            pin.edge_margin,
            pin.ring_envelope,
        )
        assert (*found, pin.head_diameter, pin.head_height) == PINS[pin.diameter]
        washer = stock.washer(pin.diameter, False)
        assert (washer.bore, washer.outside, washer.thickness + washer.tolerance) == pytest.approx(
            WASHERS[pin.diameter]
        )


@pytest.mark.parametrize("inch", [False, True])
def test_each_pins_hardware_fits_it(inch):
    for pin in stock.pins(inch):
        washer, depth = stock.washer(pin.diameter, inch), (pin.diameter - pin.groove_diameter) / 2
        assert 0.015 * pin.diameter < depth < 0.045 * pin.diameter
        assert 0 < pin.groove_tolerance < depth
        assert 0 < pin.groove_width - pin.ring_thickness < 0.11
        assert pin.edge_margin >= 2.6 * depth
        assert pin.diameter < washer.bore < pin.ring_envelope - 1
        assert (
            pin.diameter + 1.5 < pin.bush_diameter <= min(pin.head_diameter, washer.outside) + 1e-9
        )
        assert 0 < washer.tolerance < washer.thickness / 3


@pytest.mark.parametrize("inch", [False, True])
def test_screws(inch):
    pitches = {"M3": 0.5, "M4": 0.7, "M5": 0.8, "M6": 1, "M8": 1.25, "M10": 1.5}
    for screw in stock.screws(inch):
        pitch = (
            25.4 / int(screw.size.split()[0].rpartition("-")[2]) if inch else pitches[screw.size]
        )
        assert screw.tap_drill == pytest.approx(screw.diameter - pitch, abs=0.06)
        assert screw.head_height == pytest.approx(screw.diameter, abs=0.02)
        assert (
            screw.diameter
            < screw.clearance_hole
            < 1.15 * screw.diameter
            < screw.head_diameter
            < stock.washer(screw.diameter, inch).outside
        )
        assert screw.longest in stock.series("screw", inch)


@pytest.mark.parametrize("name", ["H7", "H8", "g6", "f7", "h11", "p6"])
def test_iso_286_rows_follow_from_grade_and_fundamental_deviation(name):
    for size, grade, deviation in zip(
        RANGES, GRADES[int(name[1:])], FUNDAMENTAL[name[0]], strict=True
    ):
        expected = (
            (deviation + grade, deviation) if name[0] in "Hp" else (deviation, deviation - grade)
        )
        for diameter in (size, size - 0.5):
            assert [1000 * d for d in stock.deviations(name, diameter)] == pytest.approx(expected)


@pytest.mark.parametrize("inch", [False, True])
@pytest.mark.parametrize("name", ["plate", "bar", "screw"])
def test_series_rise(name, inch):
    sizes = stock.series(name, inch)
    assert list(sizes) == sorted(set(sizes))
    assert stock.next_size(name, sizes[2] + 0.01, inch) == sizes[3]


def test_materials_are_physical():
    for material in stock.materials().values():
        assert (
            1300 < sqrt(material.modulus * 1e3 / material.density) < 5300
        )  # the speed of sound, m/s
        assert 0.001 < material.strength / material.modulus < 0.025  # the strain at yield
        assert 0.1 <= material.thickness_tolerance <= 0.3
