"""The way between a task's positions: measured, judged, and kept to by the searches."""

from dataclasses import replace

import curves
import numpy as np
import planted_tasks
import pytest
import shapely
from machines import codes, data, finding, four_bar, outcome, task

from pipeline import make_spec
from pipeline.checks.motion_check import check_motion
from pipeline.kinematics.solver import displacement, solve
from pipeline.synthesis.candidate import OutputGoal, TracerGoal
from pipeline.synthesis.single_loop import single_loop

CRANK_ROCKER = {"O2": 0, "A": 30j, "B": 80 + 70j, "O4": 100}
CHEST_POSES = [[0, 0, 0], [-15, 45, 35], [-60, 55, 80]]
LID = [[-140, 0], [260, 0], [260, 18], [-140, 18]]


def path_check(turns, closed=False):
    """A crank-rocker, judged against points of its own coupler curve."""
    at = np.radians(turns)
    linkage = single_loop("planted", [0], CRANK_ROCKER | {"P": 20 + 90j}, (0, 2 * np.pi))
    points = solve(linkage.mechanism, at).joints["P"]
    rows = np.column_stack([points.real, points.imag])
    spec = make_spec(task("path", points=rows, closed=closed))
    return check_motion(spec, replace(linkage, goal=TracerGoal(at, points, closed=closed)))


def found(motion_check):
    return {(finding.code, finding.severity) for finding in motion_check.findings}


def test_the_stray_is_the_farthest_that_the_trace_goes_from_the_line():
    motion_check = path_check(np.arange(0, 360, 45), closed=True)
    points = motion_check.candidate.goal.points
    trace = planted_tasks.FourBar(*CRANK_ROCKER.values(), 20 + 90j).move(np.linspace(0, 7, 20_000))
    ring = shapely.linearrings(points.real, points.imag)
    farthest = shapely.distance(shapely.points(trace["point"].real, trace["point"].imag), ring)
    stray = motion_check.accuracy.stray
    assert stray.distance == pytest.approx(farthest.max(), rel=1e-4)
    assert abs(stray.place - stray.nearest) == pytest.approx(stray.distance)
    assert found(motion_check) == set()


def test_only_a_closed_path_counts_its_return_stroke():
    arc = np.linspace(0, 110, 12)
    assert found(path_check(arc)) == set()
    assert path_check(arc).accuracy.stray.distance < 0.2
    assert found(path_check(arc, closed=True)) == {("stray", "warning")}
    assert found(path_check(arc / 3, closed=True)) == {("stray", "error")}


def test_an_output_that_swings_out_and_back_between_two_pairs_is_warned_of():
    at = np.radians([0, 300])
    linkage = single_loop("planted", [0], CRANK_ROCKER, (0, at[1]))
    wanted = displacement(linkage.mechanism, "output", at)
    spec = make_spec(task("function", input_moves=[0, 300], output_moves=np.degrees(wanted)))
    assert found(check_motion(spec, replace(linkage, goal=OutputGoal(at, wanted)))) == {
        ("stray", "warning")
    }


def test_a_body_that_goes_the_long_way_between_two_poses_is_warned_of():
    linkage = single_loop("planted", [0], CRANK_ROCKER | {"P": 20 + 90j}, (0, 2 * np.pi))
    spec = make_spec(task("motion", poses=[[0, 0, 0], [10, 0, 5]]))

    def judged(turn):
        at = np.radians([0, turn])
        motion = solve(linkage.mechanism, at)
        goal = TracerGoal(at, motion.joints["P"], np.angle(motion.spin["coupler"]))
        return found(check_motion(spec, replace(linkage, goal=goal)))

    assert judged(-30) == set()
    assert ("stray", "warning") in judged(330)


def test_a_rectangle_is_followed_both_ways_by_a_compact_linkage():
    rectangle = curves.polygon([0, 150, 150 + 125j, 125j], 25)
    document = data(rectangle.spec("four-bar"))
    distances = curves.distances(rectangle, document["mechanism"])
    assert codes(document) == {"no-exact-solution"}
    assert max(distances.to_trace, distances.to_line) < 19
    assert document["error"]["stray"] == pytest.approx(distances.to_line, abs=0.05)
    assert max(document["lengths"].values()) < 250
    message = finding(document, "no-exact-solution")["message"]
    assert "the aim of" in message
    assert "limits." not in message


@pytest.mark.parametrize(
    "starts", [{"input": [30, 120], "output": [60, 120]}, {"input_moves": [0, 90]}]
)
def test_a_sine_in_degrees_is_rejected_with_the_remedy(starts):
    ends = starts if "output" in starts else starts | {"output_moves": [0, 60]}
    document = data(task("function", function="sin(x)", x=[0, 90], **ends))
    assert document["status"] == "rejected"
    assert "radians(x)" in finding(document, "gross-error")["remedy"]


def test_a_search_keeps_a_lid_clear_of_what_it_would_otherwise_strike():
    rail = {"pivots_within": [[-130, -160], [60, -160], [60, -25], [-130, -25]]}
    free = outcome(task("motion", {"limits": rail}, poses=CHEST_POSES), "synthesis")

    def swept(result):
        mechanism = result.motion_check.candidate.mechanism
        motion = solve(mechanism, np.linspace(*mechanism.sweep, 400))
        corners = np.array([motion.place("coupler", complex(*corner)) for corner in LID]).T
        return shapely.polygons(np.stack([corners.real, corners.imag], axis=-1))

    # A post just inside the sweep of the lid's tip, on its way to the second pose. No exact
    # design misses it, so the search has to give up a little of the poses.
    tip = shapely.get_coordinates(swept(free)[100])[1]
    post = shapely.box(tip[0] - 1.5, tip[1] - 3, tip[0] + 30, tip[1] + 3)
    assert shapely.intersects(swept(free), post).any()
    bodies = [
        {"name": "lid", "outline": LID},
        {"name": "post", "link": "ground", "outline": shapely.get_coordinates(post)[:-1].tolist()},
    ]
    steered = outcome(
        task("motion", {"limits": rail, "body": bodies}, poses=CHEST_POSES), "synthesis"
    )
    assert steered.ok
    assert steered.motion_check.accuracy.largest < 2
    assert shapely.area(shapely.intersection(swept(steered), post)).max() < 1e-3


def test_a_search_keeps_its_pivots_well_within_the_frame():
    outline = [[100, -150], [220, -150], [220, -60], [100, -60]]
    tables = task("motion", {"frame": {"outline": outline}}, poses=CHEST_POSES[:2])
    joints = data(tables)["mechanism"]["joints"]
    inner = shapely.Polygon(outline).buffer(-11.9)
    assert all(inner.contains(shapely.Point(joints[pivot])) for pivot in ("O2", "O4"))


@pytest.mark.parametrize(
    ("bent", "barred", "status"),
    [
        (False, [[40, 45], [45, 45], [45, 55], [40, 55]], "rejected"),
        (True, [[40, 45], [45, 45], [45, 55], [40, 55]], "ok"),
        (True, [[75, 65], [85, 65], [85, 75], [75, 75]], "rejected"),
    ],
)
def test_a_link_that_may_bend_only_has_to_keep_its_joints_out(bent, barred, status):
    tables = {"limits": {"keep_out": [barred]}, "build": {"bent": bent}}
    assert data(four_bar(*CRANK_ROCKER.values(), tables, sweep=[0, 5]))["status"] == status
