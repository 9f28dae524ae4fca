"""End stops meet the input link itself, just beyond the sweep and short of a dead point."""

import numpy as np
import pytest
from machines import config, data, four_bar, four_bar_of_lengths, outcome, task

from pipeline.kinematics.solver import solve
from pipeline.kinematics.travel import least_transmission

ROCKING = {
    "long arm": config("function-generator"),
    "near a dead point": four_bar_of_lengths(100, 60, 70, 65, 55),
    "short arm, which needs a tail": four_bar(
        0, 24j, 150 + 90j, 150, {"drive": {"hand": "A"}, "build": {"pin": 6}}, sweep=[-60, 100]
    ),
}


@pytest.fixture(scope="module", params=ROCKING)
def machine(request):
    result = outcome(ROCKING[request.param])
    assert result.ok, result.findings
    return result.machine


def gap_to_link(machine, peg, at):
    """Between the peg and the finished plate, at each input."""
    motion = solve(machine.plan.mechanism, at)
    (plate,) = (p for p in machine.assembly.parts if p.link == peg.link and p.axis is None)
    seen = (peg.part.origin - motion.shift[peg.link]) / motion.spin[peg.link]
    profile = plate.item.shape.outline.moved(plate.origin, plate.turn)
    assert peg.part.top == pytest.approx(plate.top)
    return profile.distance(seen) - peg.part.envelope[0].outline.radius


def test_each_peg_touches_the_link_at_its_stop_and_nowhere_in_the_sweep(machine):
    mechanism = machine.plan.mechanism
    assert [peg.at for peg in machine.assembly.pegs] == list(machine.assembly.stops)
    for peg, beyond in zip(machine.assembly.pegs, (-0.01, 0.01), strict=True):
        assert gap_to_link(machine, peg, peg.at) == pytest.approx(0, abs=1e-5)
        assert gap_to_link(machine, peg, peg.at + beyond) < 0
        assert gap_to_link(machine, peg, np.linspace(*mechanism.span, 200)).min() > 0.25


def test_a_peg_pushes_the_link_back_into_its_sweep(machine):
    mechanism = machine.plan.mechanism
    pivot = mechanism.joints[mechanism.input_pivot]
    low, high = (
        ((peg.contact - pivot).conjugate() * peg.push).imag for peg in machine.assembly.pegs
    )
    assert low > machine.plan.sizes.width > -machine.plan.sizes.width > high


def test_the_travel_is_short_of_a_dead_point(machine):
    travel = machine.assembly.travel
    assert travel[0] < machine.assembly.stops[0] < machine.assembly.stops[1] < travel[1]
    assert np.degrees(least_transmission(machine.plan.mechanism, travel)) > 15


def test_a_sliding_input_is_stopped_by_the_ends_of_its_slot():
    tables = task("function", input_joint="slider", input=[150, 130, 100], output=[50, 80, 120])
    assembly = outcome(tables).machine.assembly
    (slide,) = assembly.slides
    (slot,) = slide.guide.item.shape.slots
    low, high = slide.block.item.shape.outline.bounds
    assert slot.length - (high - low).real == pytest.approx(assembly.stops[1] - assembly.stops[0])
    assert assembly.stops[1] - assembly.stops[0] == pytest.approx(50.6)


def test_an_actuator_that_can_go_beyond_the_sweep_is_a_warning():
    hatch = config("hatch-actuator")
    longer = hatch["actuator"] | {"closed": 450, "stroke": 300}
    warnings = data(hatch | {"actuator": longer}, "checks")["findings"]
    assert "450 mm to 750 mm" in next(f for f in warnings if f["code"] == "no-end-stop")["message"]
    assert "no-end-stop" not in {f["code"] for f in data(hatch, "checks")["findings"]}
