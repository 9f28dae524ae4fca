"""Every row of every table: against its published figures, or against a rule that it obeys."""

from math import sqrt

import pytest

from pipeline import stock

# Shaft: circlip thickness, groove diameter and width, edge margin, envelope; head Ø and height.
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
    25: (1.2, 23.9, 1.3, 1.7, 34.2, 36, 6),
    30: (1.5, 28.6, 1.6, 2.1, 40.5, 44, 8),
    40: (1.75, 37.5, 1.85, 3.8, 52.6, 55, 8),
    50: (2.0, 47.0, 2.15, 4.5, 64.5, 66, 9),
}
# Shaft: bore, outside, greatest thickness.
WASHERS = {
    3: (3.2, 7, 0.55), 4: (4.3, 9, 0.9), 5: (5.3, 10, 1.1), 6: (6.4, 12, 1.8), 8: (8.4, 16, 1.8),
    10: (10.5, 20, 2.2), 12: (13, 24, 2.7), 16: (17, 30, 3.3), 20: (21, 37, 3.3),
    25: (25.2, 35, 2.05), 30: (30.2, 42, 2.55), 40: (40.2, 50, 2.55), 50: (50.2, 62, 3.05),
}  # fmt: skip
RANGES = (3, 6, 10, 18, 30, 50, 80, 120)
GRADES = {
    6: (6, 8, 9, 11, 13, 16, 19, 22),
    7: (10, 12, 15, 18, 21, 25, 30, 35),
    8: (14, 18, 22, 27, 33, 39, 46, 54),
    11: (60, 75, 90, 110, 130, 160, 190, 220),
}
FUNDAMENTAL = {
    "H": (0,) * 8,
    "h": (0,) * 8,
    "g": (-2, -4, -5, -6, -7, -9, -10, -12),
    "f": (-6, -10, -13, -16, -20, -25, -30, -36),
    "p": (6, 12, 15, 18, 22, 26, 32, 37),
}
METRIC_PITCHES = {3: 0.5, 4: 0.7, 5: 0.8, 6: 1, 8: 1.25, 10: 1.5, 12: 1.75, 16: 2, 20: 2.5, 24: 3}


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
        assert 0 < pin.groove_width - pin.ring_thickness < 0.16
        assert pin.edge_margin >= 2.6 * depth
        assert pin.diameter < washer.bore < pin.ring_envelope - 1
        assert (
            pin.diameter + 1.5 < pin.bush_diameter <= min(pin.head_diameter, washer.outside) + 1e-9
        )
        assert 0 < washer.tolerance < washer.thickness / 3


@pytest.mark.parametrize("inch", [False, True])
def test_screws(inch):
    for screw in stock.screws(inch):
        if inch:
            pitch = 25.4 / int(screw.size.split()[0].rpartition("-")[2])
        else:
            pitch = METRIC_PITCHES[screw.diameter]
        assert screw.pitch == pytest.approx(pitch, rel=1e-4)
        assert screw.tap_drill == pytest.approx(screw.diameter - pitch, abs=0.15 * pitch)
        assert 1.4 * screw.diameter < screw.locknut.across_flats < 2.3 * screw.diameter
        assert screw.diameter <= screw.locknut.height < 1.4 * screw.diameter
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
@pytest.mark.parametrize("name", ["plate", "bar", "screw", "spacer", "shim", "shoulder", "dowel"])
def test_series_rise(name, inch):
    sizes = stock.series(name, inch)
    assert list(sizes) == sorted(set(sizes))
    assert stock.next_size(name, sizes[2] + 0.01, inch) == sizes[3]


def test_materials_are_physical():
    for material in stock.materials().values():
        speed_of_sound = sqrt(material.modulus * 1e3 / material.density)
        strain_at_yield = material.strength / material.modulus
        assert 1300 < speed_of_sound < 5300
        assert 0.001 < strain_at_yield < 0.025
        assert 0.2 < material.poisson < 0.4
        assert material.metal == (material.modulus > 50_000)


def test_screw_steel_is_not_offered_as_plate():
    assert stock.material_named("screw-steel").strength == 640
    assert "screw-steel" not in stock.materials()


@pytest.mark.parametrize("inch", [False, True])
def test_the_largest_shafts_seat_has_its_packing(inch):
    seat = 1.4 * stock.pins(inch)[-1].diameter
    assert min(stock.shim(seat, inch).bore, stock.washer(seat, inch).bore) >= seat


def test_heavy_bar_yields_sooner():
    steel = stock.materials()["pin-steel"]
    assert [steel.in_section(size).strength for size in (16, 20)] == [340, 305]


@pytest.mark.parametrize(
    ("material", "thickness", "tolerance"),
    [
        ("aluminium", 4, 0.15),
        ("aluminium", 6, 0.20),
        ("aluminium", 10, 0.27),
        ("steel", 3, 0.20),
        ("steel", 6, 0.26),
        ("steel", 10, 0.32),
        ("stainless", 3, 0.26),
        ("acrylic", 5, 0.9),
    ],
)
def test_plate_tolerances(material, thickness, tolerance):
    found = stock.plate_tolerance(stock.materials()[material], thickness)
    assert found == pytest.approx(tolerance)


def test_thicker_plate_is_never_closer():
    for material in stock.materials().values():
        thicknesses = (*stock.series("plate", False), 200)
        tolerances = [stock.plate_tolerance(material, size) for size in thicknesses]
        assert tolerances == sorted(tolerances)


@pytest.mark.parametrize("inch", [False, True])
def test_every_pin_has_a_shim_a_collar_and_a_bar(inch):
    for pin in stock.pins(inch):
        shim = stock.shim(pin.diameter, inch)
        assert shim.bore == pin.diameter < shim.outside - 2.9
        assert pin.head_diameter < stock.series("bar", inch)[-1]
        collar = stock.collar(pin.diameter, inch)
        assert collar.bore == pin.diameter < collar.outside - 3.9


@pytest.mark.parametrize("inch", [False, True])
def test_shoulder_screws_stand_in_for_pins(inch):
    for screw in stock.shoulder_screws(inch):
        assert screw.diameter in [pin.diameter for pin in stock.pins(inch)]
        assert -0.11 < screw.lower < screw.upper < 0
        assert screw.thread.clearance_hole < screw.diameter < screw.head_diameter - 2.9
        assert screw.locknut.height + 2.5 < screw.thread_length
        assert len(screw.lengths) >= 8


@pytest.mark.parametrize("inch", [False, True])
def test_bearings_suit_the_shoulders(inch):
    shoulders = [screw.diameter for screw in stock.shoulder_screws(inch)]
    for bearing in stock.bearings(inch):
        assert bearing.bore in shoulders
        assert bearing.bore < bearing.inner_ring < (bearing.bore + bearing.outside) / 2
        assert bearing.outside < bearing.flange_diameter < 1.2 * bearing.outside
        assert bearing.flange_width < 0.3 * bearing.width
        assert 4 < bearing.static_rating / (bearing.outside * bearing.width) < 12  # MPa


@pytest.mark.parametrize("name", ["nema17", "nema23", "nema34"])
def test_each_motor_takes_its_screws_and_a_coupling_for_any_pin(name):
    motor = stock.motor(name)
    assert motor.face == pytest.approx(2.54 * int(name[4:]), abs=1.5)
    assert motor.pilot_diameter < motor.face
    assert motor.hole_pitch + motor.screw.clearance_hole < motor.face
    if not motor.tapped:
        beside_body = motor.hole_pitch / sqrt(2) - motor.face / 2
        assert motor.screw.locknut.across_corners / 2 < beside_body
    for pin in (*stock.pins(False), *stock.pins(True)):
        coupling = stock.coupling(pin.diameter, motor.holding_torque)
        assert pin.diameter <= coupling.largest_bore < 0.65 * coupling.outside
        assert coupling.rated_torque >= motor.holding_torque


@pytest.mark.parametrize("inch", [False, True])
def test_standoffs_are_sold_for_the_smaller_screws(inch):
    for screw in stock.screws(inch):
        standoff = stock.standoff(screw, inch)
        assert (standoff is not None) == (screw.diameter <= 10)
        assert standoff is None or 1.5 < standoff.across_flats / screw.diameter < 2.3
