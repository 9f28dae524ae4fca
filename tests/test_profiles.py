"""A profile of several pieces has one exact contour, and a bent link passes what it must."""

from itertools import pairwise

import numpy as np
import pytest
import shapely
from machines import codes, config, data, outcome, task

from pipeline.kinematics.gaps import as_xy
from pipeline.kinematics.solver import solve
from pipeline.machine.outline import Outline, Profile
from pipeline.machine.parts import Role
from pipeline.machine.shapes import Plate


def random_profile(seed):
    """A chain of arms with a boss. On a coarse grid, edges often coincide or touch."""
    rng = np.random.default_rng(seed)
    steps = rng.uniform(8, 60, 4) * np.exp(1j * rng.uniform(-1.2, 1.2, 4))
    corners = np.cumsum(steps)
    if seed % 2:
        corners = np.unique(np.round(corners / 10) * 10)
    arms = [Outline.around(pair, 10.0) for pair in pairwise(corners)]
    return Profile.of(*arms, Outline((complex(corners[0]),), float(rng.choice([10, 14, 20]))))


@pytest.mark.parametrize("seed", range(60))
def test_the_contour_is_that_of_shapelys_union(seed):
    profile = random_profile(seed)
    grown = [piece.core_shape.buffer(piece.radius, quad_segs=256) for piece in profile.pieces]
    union = shapely.union_all(grown)
    assert profile.polygon.is_valid
    assert profile.polygon.hausdorff_distance(union) < 0.01
    assert Plate(profile, 1.0, ()).moments.volume == pytest.approx(union.area, rel=1e-3)
    edges = profile.contour
    assert [edge.end for edge in edges] == [edge.start for edge in (*edges[1:], edges[0])]


def swept_outline(machine, link):
    """The finished plate's facets at many inputs of the travel."""
    (part,) = (p for p in machine.assembly.parts if p.link == link and p.axis is None)
    drawn = part.place(shapely.get_coordinates(part.item.shape.outline.polygon) @ [1, 1j])
    motion = solve(machine.plan.mechanism, np.linspace(*machine.assembly.travel, 400))
    return shapely.polygons(as_xy(motion.shift[link][:, None] + motion.spin[link][:, None] * drawn))


def test_a_gooseneck_curves_round_its_panel_up_to_its_stops():
    tables = config("gooseneck-hinge")
    result = outcome(tables)
    panel = shapely.Polygon(tables["limits"]["keep_out"][0])
    assert result.ok
    assert result.machine.assembly.stops
    assert shapely.distance(swept_outline(result.machine, "arm"), panel).min() > 0.5
    assert codes(data(tables | {"build": {}}, "checks"), "error") == {"limit-exceeded"}


def test_a_bent_link_is_checked_on_its_real_shape():
    """A pull along H-G only stretches a straight arm, but bends the gooseneck by its offset."""
    sizes = {"pin": 6, "width": 18, "thickness": 4, "bent": True}
    load = {"force": [110, -60], "gravity": False}
    tables = config("gooseneck-hinge", build=sizes, load=load, drive={"hand": "G"})

    def bending(result):
        factors = result.machine_check.factors
        return min(f.factor for f in factors if f.part == "arm" and "bending" in f.mode)

    assert bending(outcome(tables)) < bending(outcome(tables | {"limits": {}}))


def test_a_large_plate_becomes_arms():
    def foot_mass(bent):
        machine = outcome(config("jansen-leg", build={"bent": bent, "pin": 6})).machine
        return next(item.mass for item in machine.assembly.items if item.title == "foot")

    assert foot_mass(True) < 0.6 * foot_mass(False)


def test_a_link_bends_round_a_pivot_to_do_without_a_lid():
    """Each lever has an arm that lies across the other's pivot, so neither can be the lower."""

    def machine(bent):
        tables = task(
            "linkage",
            {"build": {"bent": bent}},
            input="left",
            joints={"O": 0, "A": 90j, "T": 170, "Q": 90, "B": 90 + 90j, "P": -80},
            links={
                "ground": ["O", "Q"],
                "left": ["O", "A", "T"],
                "tie": ["A", "B"],
                "right": ["Q", "B", "P"],
            },
            sweep=[-5, 5],
        )
        joints = tables["task"]["joints"]
        tables["task"]["joints"] = {name: [z.real, z.imag] for name, z in joints.items()}
        result = outcome(tables)
        assert result.ok
        return result.machine

    assert Role.LID in {item.role for item in machine(bent=False).assembly.items}
    assert Role.LID not in {item.role for item in machine(bent=True).assembly.items}
