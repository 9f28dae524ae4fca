"""The input's effort against virtual work and against the energy balance."""

import numpy as np
import pytest
from machines import codes, config, data, outcome

from pipeline.checks.loads import link_masses
from pipeline.kinematics.solver import displacement, solve

STEP = 1e-5


def slope(function, at):
    return (function(at + STEP) - function(at - STEP)) / (2 * STEP)


def test_a_torque_on_the_output_by_virtual_work():
    result = outcome(config("function-generator", load={"torque": 1.5, "gravity": False}))
    mechanism, loads = result.machine.plan.mechanism, result.machine_check.loads
    assert loads.effort == pytest.approx(
        -1500 * slope(lambda at: displacement(mechanism, "output", at), loads.motion.at), rel=1e-6
    )
    # The coupler is a two-force member, so its force follows from the transmission angle.
    force = 1500 / (
        result.motion_check.candidate.lengths["output"] * np.sin(loads.motion.transmission[0])
    )
    assert np.abs(loads.out.pin_forces["coupler", "B"]) == pytest.approx(force)


@pytest.mark.parametrize("name", ["jansen-leg", "power-hacksaw", "straight-line-hoeken"])
def test_the_energy_balance_over_a_cycle(name):
    result = outcome(config(name, drive={"rpm": 200}, load={"force": [3, -4], "gravity": 250}))
    mechanism = result.machine.plan.mechanism
    loads = result.machine_check.loads
    speed = 200 * np.pi / 30
    gravity = 9806.65 * np.exp(1j * np.radians(250))
    bodies = {body.link: body for body in link_masses(result.machine)}
    loaded = mechanism.tracer or mechanism.links[mechanism.output][0]

    def energy(at):
        found = -((3 + 4j) * solve(mechanism, at).joints[loaded]).real
        for link, body in bodies.items():
            velocity = speed * slope(
                lambda t, k=link, z=body.centre: solve(mechanism, t).place(k, z), at
            )
            spin = speed * np.abs(slope(lambda t, k=link: solve(mechanism, t).spin[k], at))
            height = -(gravity.conjugate() * solve(mechanism, at).place(link, body.centre)).real
            found += body.mass * (np.abs(velocity) ** 2 / 2 + height) + body.moment * spin**2 / 2
        return found

    at, peak = loads.motion.at, np.abs(loads.effort).max()
    assert loads.effort == pytest.approx(
        (energy(at + 1e-4) - energy(at - 1e-4)) / 2e-4, abs=1e-3 * peak
    )
    assert loads.mean(loads.effort) == pytest.approx(0, abs=2e-3 * peak)


def test_a_resisting_load_takes_its_work_in_power():
    loads = data(config("windscreen-wiper"), "checks")["loads"]
    assert loads["mean_power"] == pytest.approx(0.8 * 2 * np.radians(80) * 45 / 60, rel=1e-3)
    assert loads["peak_power"] == pytest.approx(loads["peak_torque"] * 45 * np.pi / 30)


def test_a_links_mass_and_inertia_are_its_plates():
    machine = outcome(config("function-generator")).machine
    plate = next(part for part in machine.assembly.parts if part.name == "coupler").item.shape
    length, r, hole = plate.holes[1].centre.real, 12, 4
    area = 2 * r * length + np.pi * (r**2 - 2 * hole**2)
    ends = np.pi * r**4 / 2 + np.pi * r**2 * length**2 / 4 + 4 * length * r**3 / 3
    second = (
        2 * r * length * (length**2 + 4 * r**2) / 12
        + ends
        - np.pi * hole**2 * (hole**2 + length**2 / 2)
    )
    assert plate.moments == pytest.approx((5 * area, length / 2, 5 * second), rel=1e-3)


def test_a_weak_design_is_strengthened_if_it_may_be_and_else_rejected():
    load = {"torque": 6}
    free, fixed = (
        data(config("function-generator", load=load, build=build), "checks")
        for build in ({}, {"pin": 6})
    )
    assert (free["status"], free["build"]["pin"] > 8) == ("ok", True)
    assert (fixed["status"], codes(fixed, "error")) == ("rejected", {"overload"})
    assert codes(data(config("function-generator", load={"torque": 5000}), "checks"), "error") == {
        "overload"
    }
