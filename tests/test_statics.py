"""The rigid-body model on seeded random linkages: virtual work, equilibrium and dissipation."""

from dataclasses import replace

import numpy as np
import pytest
from machines import outcome, task

from pipeline.kinematics.solver import slide_direction, solve
from pipeline.spec.model import Body, Load
from pipeline.statics.duty import Duty
from pipeline.statics.friction import Friction, Guideway, Journal
from pipeline.statics.loads import Source
from pipeline.statics.strokes import Mass, rigid_loads, statics_of

STEP = 1e-4
GRAVITY = -9806.65j
SIX_BAR = {
    "joints": {"O": 0, "A": 40j, "B": 110 + 70j, "Q": 100}
    | {"C": 60 + 110j, "D": 180 + 150j, "R": 220 + 60j},
    "links": {"ground": "OQR", "crank": "OA", "plate": "ABC"}
    | {"rocker": "QB", "rod": "CD", "last": "RD"},
}
SHAPER = {
    "joints": {"O": 100j, "Q": 0, "A": 140j, "T": 220j, "R": 120 + 211j},
    "links": {"ground": "OQ", "crank": "OA", "block": "A", "lever": "QT", "rod": "TR", "last": "R"},
    "sliders": {"block": 90, "last": 0},
    "guides": {"block": "lever"},
}
YOKE = {
    "joints": {"O": 0, "A": 10 + 40j, "Y": 130},
    "links": {"ground": "O", "crank": "OA", "block": "A", "last": "Y"},
    "sliders": {"block": 80, "last": 5},
    "guides": {"block": "last"},
}
CYLINDER = {"actuator": {"links": ["ground", "crank"], "eyes": [[-200, 30], [0, 60]]}}
COIL = {"kind": "extension", "links": ["crank", "rod"], "eyes": [[-20, 20], [120, 140]]}
KINDS = {
    "six-bar": (SIX_BAR, {}),
    "shaper": (SHAPER, {}),
    "yoke": (YOKE, {}),
    "actuated": (SIX_BAR, CYLINDER),
    "sprung": (SIX_BAR, {"spring": [COIL | {"rate": 0.5, "free": 90}]}),
}


def scatter(random, size):
    return complex(*random.uniform(-size, size, 2))


def random_case(kind, seed):
    """A linkage with its joints moved at random, the masses of its links, and a duty."""
    random = np.random.default_rng(seed)
    shape, tables = KINDS[kind]
    places = {name: z + scatter(random, 6) for name, z in shape["joints"].items()}
    keys = shape | {
        "joints": {name: [z.real, z.imag] for name, z in places.items()},
        "links": {link: list(joints) for link, joints in shape["links"].items()},
    }
    spec = task("linkage", tables, input="crank", output="last", sweep=[10, -15], **keys)
    mechanism = outcome(spec, "synthesis").motion_check.candidate.mechanism
    parts = [
        Mass(link, random.uniform(0, 1e-3), scatter(random, 100), random.uniform(0, 1))
        for link in mechanism.moving
    ]
    load = Load(torque=random.uniform(-3e3, 3e3), force=scatter(random, 50), gravity=GRAVITY)
    body = Body("tool", "crank", 2e-3, scatter(random, 80))
    speed = 300.0 if mechanism.input_slides else 8.0
    return mechanism, parts, Duty(load, speed, (body,))


def rough(mechanism, radius=4, sliding=0.1):
    journals = {
        (link, pin): Journal(mechanism.owners(pin)[0], radius, 0.2)
        for pin in mechanism.pins
        for link in mechanism.owners(pin)[1:]
    }
    guideways = {}
    for slider in set(mechanism.sliders) - mechanism.strut_links:
        middle = mechanism.joints[mechanism.links[slider][0]]
        along = slide_direction(mechanism, slider)
        guideways[slider] = Guideway((middle - 40 * along, middle + 60 * along), sliding)
    return Friction(journals, guideways)


def slope(function, at, step=STEP):
    return (function(at + step) - function(at - step)) / (2 * step)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", KINDS)
def test_the_effort_is_the_slope_of_the_energy(kind, seed):
    mechanism, parts, duty = random_case(kind, seed)
    (body,) = duty.bodies
    loaded = mechanism.links["last"][0]
    step = 1e-2 if mechanism.input_slides else STEP

    def energy(at):
        motion = solve(mechanism, at)
        total = -(duty.load.force.conjugate() * motion.joints[loaded]).real
        total -= duty.load.torque * np.angle(motion.spin["last"])
        for mass in (*parts, Mass(body.link, body.mass, body.centre)):
            velocity = slope(
                lambda t, m=mass: solve(mechanism, t).place(m.link, m.centre), at, step
            )
            spin = slope(lambda t, m=mass: solve(mechanism, t).spin[m.link], at, step)
            total += (
                duty.speed**2 * (mass.mass * abs(velocity) ** 2 + mass.moment * abs(spin) ** 2) / 2
            )
            total -= mass.mass * (GRAVITY.conjugate() * motion.place(mass.link, mass.centre)).real
        for spring in mechanism.springs:
            length = abs(motion.joints[spring.eyes[0]] - motion.joints[spring.eyes[1]])
            total += spring.rate * (length - spring.free) ** 2 / 2
        return total

    at = np.linspace(*mechanism.sweep, 7)
    loads = rigid_loads(mechanism, duty, parts, at=at)
    for stroke in loads.strokes:
        assert stroke.effort == pytest.approx(slope(energy, at, step), abs=1e-5 * loads.peak_effort)


@pytest.mark.parametrize("hand", [None, "A"])
@pytest.mark.parametrize("kind", KINDS)
def test_every_link_balances_with_friction(kind, hand):
    mechanism, parts, duty = random_case(kind, 7)
    at = np.linspace(*mechanism.sweep, 7)
    loads = rigid_loads(mechanism, replace(duty, hand=hand), parts, rough(mechanism), at)
    motion = loads.motion
    for stroke in loads.strokes:
        acting = [
            (a.link, motion.place(a.link, a.place), a.force, a.torque) for a in stroke.actions
        ]
        for (link, pin), force in stroke.pin_forces.items():
            acting.append((link, motion.joints[pin], force, 0))
        for slider, slide in stroke.slides.items():
            place = motion.place(slider, slide.place)
            acting.append((slider, place, slide.force, slide.moment))
            acting.append((slide.guide, place, -slide.force, -slide.moment))
        for part in parts:
            weight = part.mass * loads.body_force(part.link, part.centre)
            torque = -part.moment * loads.accelerations[part.link].alpha
            acting.append((part.link, motion.place(part.link, part.centre), weight, torque))
        for link in mechanism.moving:
            own = [row[1:] for row in acting if row[0] == link]
            assert sum(force for _, force, _ in own) == pytest.approx(0, abs=1e-6)
            moments = ((place.conj() * force).imag + torque for place, force, torque in own)
            assert sum(moments) == pytest.approx(0, abs=1e-4)


@pytest.mark.parametrize(("radius", "sliding"), [(4, 0.1), (30, 0.6), (90, 1.5)])
@pytest.mark.parametrize("kind", KINDS)
def test_friction_adds_to_the_effort_what_the_joints_turn_to_heat(kind, radius, sliding):
    """Wherever it does not lock. Where it does, the effort stays finite."""
    mechanism, parts, duty = random_case(kind, 11)
    friction = rough(mechanism, radius, sliding)
    at = np.linspace(*mechanism.sweep, 7)
    gains, _ = statics_of(mechanism, duty, friction, at).locking()
    runs = gains < 0.95
    assert runs.all() or radius > 4
    smooth = rigid_loads(mechanism, duty, parts, at=at)

    def turn(link, host, t):
        spin = solve(mechanism, t).spin
        return spin[link] / spin[host]

    def slid(slider, t):
        motion = solve(mechanism, t)
        guide = mechanism.guide_of(slider)
        return (motion.shift[slider] - motion.shift[guide]) / motion.spin[guide]

    for stroke in rigid_loads(mechanism, duty, parts, friction, at).strokes:
        heat = 0
        for (link, pin), journal in friction.journals.items():
            rate = abs(slope(lambda t, k=link, j=journal: turn(k, j.host, t), at))
            heat += 0.2 * radius * abs(stroke.pin_forces[link, pin]) * rate
        for slider in friction.guideways:
            slide = stroke.slides[slider]
            ends = abs(0.6 * slide.side - slide.moment / 100) + abs(
                0.4 * slide.side + slide.moment / 100
            )
            heat += sliding * ends * abs(slope(lambda t, k=slider: slid(k, t), at))
        added = stroke.way * (stroke.effort - smooth.effort)
        assert added[runs] == pytest.approx(heat[runs], rel=1e-5)
        assert abs(added).max() < 1e3 * smooth.peak_effort


def test_a_resisting_load_turns_about_on_the_stroke_back():
    mechanism, _, _ = random_case("six-bar", 0)
    loads = rigid_loads(mechanism, Duty(Load(torque=2000, resisting=True)))
    assert loads.back.pin_forces["rod", "D"] == pytest.approx(-loads.out.pin_forces["rod", "D"])
    assert all((stroke.way * stroke.effort >= 0).all() for stroke in loads.strokes)
    assert (
        rigid_loads(replace(random_case("yoke", 0)[0], sweep=(0, 2 * np.pi)), Duty()).back is None
    )


def test_a_bodys_mass_is_spread_over_its_outline():
    """A plate of 300 by 400 has m (a² + b²) / 12."""
    mechanism, _, _ = random_case("six-bar", 0)
    plate = Body("lid", "last", 3e-3, 150 + 200j, (0j, 300 + 0j, 300 + 400j, 400j))
    loads = rigid_loads(mechanism, Duty(speed=5.0, bodies=(plate,)))
    action = next(action for action in loads.out.actions if action.source is Source.BODY)
    assert action.torque == pytest.approx(-3e-3 * 500**2 / 12 * loads.accelerations["last"].alpha)
