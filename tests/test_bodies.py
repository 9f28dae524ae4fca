"""The user's bodies: they may touch but never overlap, between samples and up to the stops."""

from math import atan2, degrees, radians

import numpy as np
import pytest
import shapely

from pipeline import make_spec
from pipeline.checks.bodies import body_findings
from pipeline.synthesis import synthesise

HINGE = {
    "kind": "linkage",
    "input": "arm",
    "tracer": "T",
    "sweep": [0, 80],
    "joints": {"H": [0, 0], "T": [100, 0]},
    "links": {"ground": ["H"], "arm": ["H", "T"]},
}
DRAWER = {
    "kind": "linkage",
    "input": "crank",
    "output": "drawer",
    "joints": {"O": [0, 0], "A": [0, 300], "B": [900, 0]},
    "links": {"ground": ["O"], "crank": ["O", "A"], "rod": ["A", "B"], "drawer": ["B"]},
    "sliders": {"drawer": 0},
}


def box(left, bottom, right, top):
    return [[left, bottom], [right, bottom], [right, top], [left, top]]


def fixed(outline):
    return {"name": "wall", "link": "ground", "outline": outline}


LID = {"name": "lid", "outline": box(0, 0, 400, 18)}


def findings(bodies, task=HINGE, overtravel=None, **tables):
    spec = make_spec({"task": task, "body": bodies, **tables})
    mechanism = synthesise(spec).candidates[0].mechanism
    if overtravel is None:
        return body_findings(spec, mechanism)
    low, high = mechanism.span
    return body_findings(spec, mechanism, (low - radians(overtravel), high + radians(overtravel)))


@pytest.mark.parametrize(("wall_top", "struck"), [(-1, False), (0, False), (0.05, True)])
def test_a_shut_lid_may_touch_its_wall_but_not_sink_into_it(wall_top, struck):
    found = findings([LID, fixed(box(380, -100, 400, wall_top))])
    assert [finding.parts for finding in found] == ([("lid", "wall")] if struck else [])


@pytest.mark.parametrize(("wall_top", "struck"), [(0, False), (-3, True), (-20, False)])
def test_a_resting_lid_is_its_own_stop_and_one_that_hovers_is_not(wall_top, struck):
    found = findings([LID, fixed(box(380, -100, 400, wall_top))], overtravel=2)
    assert ["and the stop" in finding.message for finding in found] == ([True] if struck else [])


def test_resting_at_one_end_does_not_excuse_the_other():
    beam = {"name": "beam", "link": "ground", "outline": box(0, 380, 42, 390)}
    bodies = [LID, fixed(box(380, -100, 400, 0)), beam]
    assert findings(bodies) == []
    assert [finding.parts for finding in findings(bodies, overtravel=2)] == [("lid", "beam")]


def test_a_needle_cannot_slip_past_a_wire_between_samples():
    needle = {"name": "needle", "outline": box(300, 0, 400, 0.2)}
    [finding] = findings([needle, fixed(box(280, 211, 280.2, 211.2))])
    assert degrees(finding.at) == pytest.approx(degrees(atan2(211, 280)), abs=0.1)


def test_a_hook_passes_round_a_post_that_its_hull_would_hit():
    hook = [[0, 0], [300, 0], [300, 200], [280, 200], [280, 20], [0, 20]]
    bodies = [{"name": "hook", "outline": hook}, fixed(box(150, 90, 160, 100))]
    assert findings(bodies, HINGE | {"sweep": [0, 15]}) == []
    assert len(findings(bodies, HINGE | {"sweep": [0, 30]})) == 1


def test_a_body_wholly_inside_keep_out_breaks_that_limit():
    [finding] = findings([LID], limits={"keep_out": [box(-900, -900, 900, 900)]})
    assert (finding.code, finding.limit) == ("limit-exceeded", "limits.keep_out")


def test_a_drawer_may_rub_on_its_floor_all_the_way():
    drawer = {"name": "drawer", "outline": box(850, -50, 950, 50)}
    assert findings([drawer, fixed(box(0, -80, 2000, -50))], DRAWER) == []


def test_two_moving_bodies_must_miss_each_other():
    drawer = {"name": "drawer", "outline": box(500, -50, 950, 50)}
    disc = {"name": "flywheel", "link": "crank", "outline": box(-250, -250, 250, 250)}
    assert [set(finding.parts) for finding in findings([drawer, disc], DRAWER)] == [
        {"drawer", "flywheel"}
    ]


def test_random_stars_agree_with_dense_sampling():
    random = np.random.default_rng(14)

    def star(centre):
        points = centre + random.uniform(10, 60, 7) * np.exp(2j * np.pi * np.arange(7) / 7)
        return np.column_stack([points.real, points.imag])

    verdicts = []
    for _ in range(30):
        moving = star(200)
        standing = star(random.uniform(260, 320) * np.exp(0.7j))
        turned = (moving @ [1, 1j]) * np.exp(1j * np.radians(np.linspace(0, 80, 2000)))[:, None]
        poses = shapely.polygons(np.stack([turned.real, turned.imag], axis=-1))
        sampled = bool(shapely.intersects(poses, shapely.Polygon(standing)).any())
        assert bool(findings([{"name": "star", "outline": moving}, fixed(standing)])) == sampled
        verdicts.append(sampled)
    assert 5 < sum(verdicts) < 25
