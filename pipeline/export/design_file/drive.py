"""design.json's keys for what moves a linkage: its struts, and the forces over its strokes."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from pipeline.export.design_file.plain import Document
from pipeline.export.notation import NEWTON_METRES, RPM, input_scale
from pipeline.kinematics.mechanism import Mechanism, Strut
from pipeline.kinematics.travel import length_range
from pipeline.machine.shapes import StrutEnd
from pipeline.spec.model import Motor
from pipeline.statics.balance import balance, over_centre
from pipeline.statics.loads import Loads
from pipeline.statics.motor import motor_demand

if TYPE_CHECKING:  # the later stages are loaded only when they run
    from pipeline.machine.building import Machine


def strut_keys(mechanism: Mechanism) -> Document:
    """`actuator` and `springs`, where the linkage has them, but for an actuator's force."""
    keys: Document = {}
    if mechanism.actuator:
        keys["actuator"] = _strut(mechanism, mechanism.actuator) | {"force": None}
    if mechanism.springs:
        keys["springs"] = [_spring(mechanism, spring) for spring in mechanism.springs]
    return keys


def built_strut_keys(machine: Machine, loads: Loads | None) -> Document:
    """The same with what to order, which allows for the travel up to the stops."""
    mechanism = machine.plan.mechanism  # whose gas springs were chosen again for the parts' weight
    keys = strut_keys(mechanism)
    orders = {
        part.link: part.item.stock
        for part in machine.assembly.parts
        if isinstance(part.item.shape, StrutEnd)
    }
    if mechanism.actuator:
        keys["actuator"]["force"] = loads.peak_effort if loads else None
        keys["actuator"]["order"] = orders[mechanism.actuator.barrel]
    for entry, spring in zip(keys.get("springs", ()), mechanism.springs, strict=True):
        entry["order"] = orders[spring.barrel]
    return keys


def _strut(mechanism: Mechanism, strut: Strut) -> Document:
    least, most = length_range(mechanism, strut)
    return {
        "name": strut.name,
        "links": strut.links,
        "joints": strut.eyes,
        "eyes": [complex(mechanism.joints[eye]) for eye in strut.eyes],
        "length": [least, most],
        "stroke": most - least,
    }


def _spring(mechanism: Mechanism, spring: Strut) -> Document:
    entry = _strut(mechanism, spring)
    entry["kind"] = spring.kind
    if spring.kind == "gas":
        return entry | {"force": spring.force, "progression": spring.progression}
    assert spring.rate and spring.free
    least, most = entry["length"]
    deflection = most - spring.free if spring.kind == "extension" else spring.free - least
    force = spring.rate * max(deflection, 0.0)
    return entry | {"force": force, "rate": spring.rate, "free": spring.free}


def load_keys(loads: Loads, mechanism: Mechanism) -> Document:
    """The entries of `loads`, but for its safety factors. Peaks are over both strokes."""
    name = "force" if mechanism.input_slides else "torque"
    scale = 1.0 if mechanism.input_slides else NEWTON_METRES
    effort = loads.out.effort * scale
    keys: Document = {
        f"peak_{name}": loads.peak_effort * scale,
        f"rms_{name}": np.sqrt(loads.mean(effort**2)),
        "peak_power": loads.peak_power,
        "mean_power": None if loads.power is None else loads.mean(loads.power),
        "at": loads.motion.at * input_scale(mechanism),
        name: effort,
        "pin_forces": {pin: loads.peak_pin_forces[pin] for pin in mechanism.pins},
    }
    if loads.back:
        keys[f"return_{name}"] = loads.back.effort * scale
    if loads.out.hand_force is not None:
        keys["hand_force"] = loads.out.hand_force
        keys["peak_hand_force"] = loads.peak_hand_force
        if loads.back:
            keys["return_hand_force"] = loads.back.hand_force
    return keys | _at_rest(loads, input_scale(mechanism), scale)


def _at_rest(loads: Loads, at_scale: float, effort_scale: float) -> Document:
    """What the linkage does when it is let go."""
    keys: Document = {}
    stretches = balance(loads)
    if stretches:
        keys["balance"] = [
            {
                "from": stretch.start * at_scale,
                "to": stretch.end * at_scale,
                "tendency": stretch.tendency.value,
            }
            for stretch in stretches
        ]
    held = over_centre(loads)
    if held:
        keys["over_centre"] = {
            "centre": held.centre * at_scale,
            "at": held.at * at_scale,
            "effort": held.effort * effort_scale,
        }
    return keys


def motor_entry(motor: Motor, loads: Loads | None) -> Document:
    """What to ask of the motor. With no load and no speed, only its frame is known."""
    entry: Document = {"frame": motor.value, "torque": None, "rpm": None}
    if loads:
        demand = motor_demand(loads)
        entry["torque"] = demand.torque_to_ask * NEWTON_METRES
        entry["rpm"] = None if demand.speed is None else demand.speed * RPM
    return entry
