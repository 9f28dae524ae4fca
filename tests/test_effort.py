"""Hands, actuators, springs and pairs on whole machines, against hand calculations."""

import numpy as np
import pytest
from machines import codes, config, data, finding, four_bar_of_lengths, outcome, task

from pipeline.statics.balance import balance, over_centre
from pipeline.statics.duty import duty_of
from pipeline.statics.motor import motor_demand
from pipeline.statics.strokes import rigid_loads

EYES = [[0, -400], [300, 0]]
WEIGHT = {"force": [0, -300], "gravity": False}


def lid(**tables):
    """300 N at 375 mm from the hinge, lifted 80 degrees."""
    return task(
        "linkage",
        {"load": WEIGHT} | tables,
        input="lid",
        tracer="G",
        sweep=[0, 80],
        joints={"H": [0, 0], "G": [375, 0], "T": [750, 0]},
        links={"ground": ["H"], "lid": ["H", "G", "T"]},
    )


def sprung(**spring):
    return lid(drive={"hand": "T"}, spring=[{"kind": "gas", "eyes": EYES} | spring])


def clamp(sweep=(0, -93), **load):
    return task(
        "linkage",
        {
            "drive": {"hand": "H"},
            "build": {"material": "steel"},
            "load": {"force": -1000, "gravity": False} | load,
        },
        input="handle",
        output="plunger",
        sweep=list(sweep),
        joints={"O": [0, 0], "A": [0, 30], "H": [0, 120], "B": [51.9615, 0]},
        links={"ground": ["O"], "handle": ["O", "A", "H"], "rod": ["A", "B"], "plunger": ["B"]},
        sliders={"plunger": 0},
    )


def loads_of(tables):
    """Without building the parts, whose weight does not count here."""
    result = outcome(tables, "synthesis")
    return rigid_loads(result.motion_check.candidate.mechanism, duty_of(result.spec))


def test_an_actuators_force_and_its_rating():
    """Shut, its arm is 240 mm: 300 N at 375 mm needs 468.75 N."""
    assert loads_of(lid(actuator={"eyes": EYES})).effort[[0, -1]] == pytest.approx(
        [468.75, 653.80], abs=0.01
    )
    assert data(lid(actuator={"eyes": EYES, "force": 660}), "checks")["status"] == "ok"
    weak = data(lid(actuator={"eyes": EYES, "force": 650}), "checks")
    assert weak["status"] == "rejected"
    assert "653.8 N" in finding(weak, "limit-exceeded")["message"]


def test_a_scissor_lift():
    """The foot needs W / tan θ, and θ starts at 15 degrees."""
    joints = {"A": [0, 0], "B": [289.778, 0], "C": [144.889, 38.823]}
    joints |= {"D": [0, 77.646], "E": [289.778, 77.646], "T": [75, 77.646]}
    links = {
        "ground": "A",
        "arm1": "ACE",
        "arm2": "BCD",
        "foot": "B",
        "platform": "DT",
        "shoe": "E",
    }
    tables = task(
        "linkage",
        {"load": {"force": [0, -100], "gravity": False}},
        input="foot",
        tracer="T",
        sweep=[0, -139.778],
        joints=joints,
        links={link: list(names) for link, names in links.items()},
        sliders={"foot": 0, "shoe": 0},
        guides={"shoe": "platform"},
    )
    assert loads_of(tables).peak_effort == pytest.approx(100 / np.tan(np.radians(15)), rel=1e-4)


def test_a_gas_strut_leaves_the_hand_little():
    """Shut: (300 × 375 - 440 × 240) / 750."""
    loads = loads_of(sprung(force=440, progression=1))
    assert loads.out.hand_force[[0, -1]] == pytest.approx([9.20, 8.52], abs=0.005)
    assert loads.peak_hand_force == pytest.approx(30.28, abs=0.005)


@pytest.mark.parametrize(
    ("lengths", "shut", "opened"),
    [
        ({}, 1.3, 1),
        ({"stroke": 250}, 1 + 0.3 * 197.39 / 250, 1),
        ({"closed": 470, "stroke": 250}, 1 + 0.3 * 220 / 250, 1 + 0.3 * 22.61 / 250),
    ],
)
def test_a_gas_springs_progression(lengths, shut, opened):
    (force,) = loads_of(sprung(force=400, **lengths)).spring_forces
    assert force[[0, -1]] == pytest.approx([400 * shut, 400 * opened], rel=1e-4)


def test_where_a_lid_falls_and_rises_and_where_friction_holds_it():
    """The strut's moment is F 120000 cos θ / L, so it wins while L is under 120000 F / 112500."""
    tables = sprung(force=560, progression=1)
    rises, falls = balance(loads_of(tables))
    level = np.arcsin(((560 * 120_000 / 112_500) ** 2 - 500**2) / 240_000)
    assert (rises.tendency, falls.tendency) == ("rises", "falls")
    assert (rises.start, rises.end, falls.end) == pytest.approx(
        (0, level, np.radians(80)), abs=1e-4
    )

    rough = outcome(tables | {"load": WEIGHT | {"friction": 0.2}})
    stretches = balance(rough.machine_check.loads)
    assert [stretch.tendency for stretch in stretches][:3] == ["rises", "stays", "falls"]
    assert stretches[1].start < level < stretches[1].end
    note = next(found for found in rough.findings if found.code == "balance")
    assert all(words in note.message for words in ("rises by itself", "stays put", "falls back"))


@pytest.mark.parametrize(
    ("kind", "free", "forces", "fault"),
    [
        ("compression", 750, [500, 105.22], None),
        ("compression", 650, [300, 0], "slack"),
        ("compression", 1300, [1600, 1205.22], "solid"),
        ("extension", 450, [-100, -494.78], None),
        ("extension", 550, [0, -294.78], "slack"),
    ],
)
def test_a_coil(kind, free, forces, fault):
    check = outcome(sprung(kind=kind, rate=2, free=free)).machine_check
    assert check.loads.spring_forces[0][[0, -1]] == pytest.approx(forces, abs=0.02)
    warnings = [found.message for found in check.findings if found.code == "spring-travel"]
    assert [fault in message for message in warnings] == ([True] if fault else [])


def test_a_toggle_clamp_holds_over_centre():
    """At 3 degrees past centre: P a sin θ (1 + a cos θ / sqrt(b² - a² sin² θ))."""
    result = outcome(clamp())
    loads = result.machine_check.loads
    held = over_centre(loads)
    assert loads.peak_hand_force == pytest.approx(280.8, abs=0.05)
    assert (np.degrees(held.centre), held.effort) == pytest.approx((-90, 2354.31), rel=1e-5)
    note = next(found for found in result.findings if found.code == "over-centre")
    assert (note.severity, "2.354 N m" in note.message) == ("note", True)


def test_a_clamp_that_stops_short_or_only_resists_does_not_hold():
    assert over_centre(loads_of(clamp(sweep=(0, -87)))) is None
    assert over_centre(loads_of(clamp(resisting=True))) is None


def test_a_hand_on_a_point_that_stands_still_is_rejected():
    tables = four_bar_of_lengths(200, 60, 180, 140, 60, {"drive": {"hand": "B"}})
    assert "hand" in finding(data(tables, "checks"), "dead-point")["message"]
    assert "dead-point" not in codes(data(tables | {"drive": {"hand": "A"}}, "checks"))


def test_a_pair_shares_the_load_and_the_hand_bears_it_all():
    pair = {"frame": {"kind": "own", "pair": 500}}
    assert loads_of(lid(actuator={"eyes": EYES}, **pair)).effort[0] == pytest.approx(468.75 / 2)
    loads = loads_of(sprung(force=220, progression=1) | pair)
    assert loads.out.hand_force[0] == pytest.approx(9.20)


def test_what_to_ask_of_a_motor():
    loads = loads_of(config("windscreen-wiper"))
    demand = motor_demand(loads)
    assert demand.torque_to_ask == pytest.approx(2 * np.abs(loads.effort).max())
    assert demand.speed == pytest.approx(45 * np.pi / 30)
