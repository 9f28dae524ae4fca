"""Each closed-form method: the textbook's figures, a round trip, and its singular cases."""

import cmath

import numpy as np
import pytest
from machines import codes, config, data, finding, four_bar_of_lengths, joints, outcome, task
from planted_tasks import crank_rocker

from pipeline import SpecError
from pipeline.kinematics.solver import displacement, solve

SEEDS = range(8)
LOG = {"output": [0, 29.4, 51.4]}
INVERSION = task(
    "function", {"size": {"input": 20, "ground": 60}}, input=[45, 85, 120], output_moves=[0, 30, 55]
)
CASES = {
    "power": (
        config("function-generator"),
        "freudenstein",
        {"input": 169.996, "coupler": 281.023, "output": 222.380},
        31.54,
    ),
    "pairs": (
        task("function", {"size": {"input": 100}}, input=[15, 30, 45], output=[30, 40, 55]),
        "freudenstein",
        {"ground": 89.873, "coupler": 66.593, "output": 82.569},
        16.63,
    ),
    "log": (
        task("function", input=[45, 71, 97], **LOG),
        "freudenstein",
        {"input": 100.469, "coupler": 264.601, "output": 225.929},
        15.57,
    ),
    "square": (
        config("square-law-slider"),
        "slider-function",
        {"input": 48.194, "coupler": 120.309, "offset": 135.762},
        32.31,
    ),
    "centred": (
        task("quick-return", {"size": {"coupler": 140}}, stroke=80),
        "slider-limits",
        {"input": 40, "offset": 0},
        73.40,
    ),
    "offset": (
        config("power-hacksaw"),
        "slider-limits",
        {"input": 46.554, "coupler": 114.896, "offset": 37.738},
        42.81,
    ),
    "rocker": (
        task("quick-return", swing=45, time_ratio=1.25),
        "quick-return",
        {"input": 35.76, "coupler": 86.24, "ground": 103.45},
        41.81,
    ),
    "inversion": (INVERSION, "inversion", {"coupler": 66.231, "output": 28.186}, 39.57),
    "bloch": (
        config("film-advance-rates", size={"ground": 378.5023}),
        "bloch",
        {"input": 61.188, "coupler": 264, "output": 169.517},
        30,
    ),
    "chair": (
        config("reclining-chair"),
        "loop-equation",
        {"input": 44.834, "coupler": 432.786, "ground": 338.461},
        20.48,
    ),
    "gear": (
        config("landing-gear"),
        "standard-dyads",
        {"input": 176.237, "output": 135.621, "coupler": 137.086, "ground": 229.981},
        22.72,
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_the_books_answer(name):
    tables, method, lengths, transmission = CASES[name]
    document = data(tables)
    assert (document["status"], document["method"]) == ("ok", method)
    assert {key: document["lengths"][key] for key in lengths} == pytest.approx(lengths, abs=1e-3)
    assert document["transmission"] == pytest.approx(transmission, abs=0.006)
    assert ("low-transmission" in codes(document, "warning")) == (transmission < 30)


def test_chebyshev_points_scales_and_structural_error():
    document = data(config("function-generator"))
    table = np.array([[p["x"], p["input"], p["output"]] for p in document["positions"]]).T
    expected = [[1.20096, 2.5, 3.79904], [36.0289, 75, 113.9711], [94.0643, 127.9652, 172.3468]]
    assert table == pytest.approx(np.array(expected), abs=1e-4)
    assert (document["error"]["largest"], document["error"]["largest_y"]) == pytest.approx(
        (0.8315, 0.8315 * 7 / 90), abs=1e-4
    )
    assert document["scales"] == pytest.approx({"input": 36.0289, "output": 94.0643}, abs=1e-4)
    assert data(config("square-law-slider"))["error"]["largest"] == pytest.approx(1.619, abs=1e-3)


def test_a_dead_point_before_the_first_precision_position():
    document = data(
        task(
            "function",
            {"size": {"shortest": 50}},
            function="log10(x)",
            x=[1, 10],
            input=[45, 105],
            output=[135, 225],
        )
    )
    assert list(document["lengths"].values()) == pytest.approx(
        [100.138, 50, 220.486, 143.337], abs=1e-3
    )
    assert document["positions"][0]["input"] + finding(document, "dead-point")[
        "at"
    ] == pytest.approx(48.95, abs=0.005)


def test_branch_circuit_and_order_defects():
    assert (
        "Positions 2 and 3"
        in finding(data(task("function", input=[0, 26, 52], **LOG)), "branch-defect")["message"]
    )
    assert "order-defect" in codes(
        data(task("function", input=[45, 97, 71], output=[0, 51.4, 29.4]))
    )
    inputs = [40, 100, 160]
    places = [
        joints(data(four_bar_of_lengths(100, 30, 90, 70, angle))) for angle in (40, 100, -160)
    ]
    outputs = np.degrees([cmath.phase(place["B"] - 100) for place in places]) * [
        1,
        1,
        -1,
    ]  # the last is mirrored
    document = data(task("function", input=inputs, output=outputs))
    assert document["lengths"]["input"] == pytest.approx(30)
    assert {"branch-defect", "circuit-defect"} <= codes(document, "error")


def test_the_loop_equations_directions_and_the_dyads_pivots():
    place = joints(data(config("reclining-chair")))
    arms = place["A"], place["B"] - place["A"], place["B"] - place["O4"]
    assert np.degrees(np.angle(arms)) % 360 == pytest.approx([195.66, 349.67, 296.19], abs=0.006)
    place = joints(data(config("landing-gear")))
    assert [place["O2"], place["O4"]] == pytest.approx(
        [-144.019 + 57.162j, 85.430 + 41.521j], abs=1e-3
    )


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(
    "method",
    [
        "freudenstein",
        "inversion",
        "loop-equation",
        "bloch",
        "timing",
        "pivots",
        "moving_pivots",
        "quick-return",
    ],
)
def test_a_task_read_off_a_four_bar_gives_it_back(method, seed):
    linkage = crank_rocker(np.random.default_rng(seed))
    ground, crank, _, rocker = linkage.lengths
    turns, axis = np.radians([0, 35, 80]), linkage.o4 - linkage.o2
    moved = linkage.move(turns)
    inputs, outputs, couplers = np.degrees([turns, moved["rocker"], moved["coupler"]]).round(12)
    starts = np.degrees(
        np.angle([(linkage.a - linkage.o2) / axis, (linkage.b - linkage.o4) / axis])
    )
    poses, sized = (
        np.column_stack([moved["point"].real, moved["point"].imag, couplers]),
        {"size": {"ground": ground}},
    )
    near = np.array(
        [
            [-1e-4, 0, 1e-4],
            *(linkage.move(np.array([-1e-4, 0, 1e-4]))[k] for k in ("coupler", "rocker")),
        ]
    )
    circle = np.linspace(0, 2 * np.pi, 400_000, endpoint=False)
    swing = linkage.move(circle)["rocker"] if method == "quick-return" else circle
    share = (swing.argmax() - swing.argmin()) % len(circle) / len(circle)
    tables = {
        "freudenstein": task(
            "function", sized, input=inputs + starts[0], output=outputs + starts[1]
        ),
        "inversion": task(
            "function",
            {"size": {"ground": ground, "input": crank}},
            input=inputs + starts[0],
            output_moves=outputs,
        ),
        "loop-equation": task(
            "function", sized, input_moves=inputs, output_moves=outputs, coupler_moves=couplers
        ),
        "bloch": task(
            "derivatives",
            sized,
            velocities=near @ [-5e3, 0, 5e3],
            accelerations=near @ [1e8, -2e8, 1e8],
        ),
        "timing": task("motion", poses=poses, input_moves=inputs, output_moves=outputs),
        "pivots": task(
            "motion", poses=poses, pivots=[[z.real, z.imag] for z in (linkage.o2, linkage.o4)]
        ),
        "moving_pivots": task(
            "motion", poses=poses, moving_pivots=[[z.real, z.imag] for z in (linkage.a, linkage.b)]
        ),
        "quick-return": task(
            "quick-return",
            {"size": {"output": rocker, "ground": ground}},
            swing=np.degrees(np.ptp(swing)),
            time_ratio=max(share, 1 - share) / min(share, 1 - share),
        ),
    }
    document = data(tables[method])
    found = [list(design["lengths"].values()) for design in (document, *document["alternatives"])]
    assert document["status"] == "ok"
    assert any(
        lengths == pytest.approx(linkage.lengths, rel=2e-3 if method == "quick-return" else 1e-4)
        for lengths in found
    )


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("method", ["crank", "slider", "loop-equation", "limits"])
def test_a_task_read_off_a_slider_crank_gives_it_back(method, seed):
    crank, coupler, offset = np.random.default_rng(seed).uniform([20, 90, 5], [40, 150, 25])
    angles = np.array([50.0, 80, 120])
    pins = crank * np.exp(1j * np.radians(angles))
    slants = np.arcsin((offset - pins.imag) / coupler)
    places, slider = pins.real + coupler * np.cos(slants), {"mechanism": "slider-crank"}
    limits = np.arcsin(offset / np.array([coupler + crank, coupler - crank]))
    stroke, delta = offset / np.tan(limits) @ [1, -1], np.diff(limits)[0]
    tables = {
        "crank": task("function", input=angles, output=places, **slider),
        "slider": task("function", input=places, output=angles, input_joint="slider", **slider),
        "loop-equation": task(
            "function",
            input_moves=angles - 50,
            output_moves=places - places[0],
            coupler_moves=np.degrees(slants - slants[0]),
            **slider,
        ),
        "limits": task(
            "quick-return",
            {"size": {"coupler": coupler}},
            stroke=stroke,
            time_ratio=(np.pi + delta) / (np.pi - delta),
        ),
    }
    assert sorted(data(tables[method])["lengths"].values()) == pytest.approx(
        sorted([crank, coupler, offset])
    )


def test_blochs_rates_by_differencing():
    mechanism = outcome(config("film-advance-rates"), "synthesis").motion_check.candidate.mechanism
    step = 1e-5  # seconds
    for link, omega, alpha in (("coupler", 1, 20), ("output", -3, 0)):
        a, b, c = displacement(mechanism, link, 8 * step * np.array([-1, 0, 1]))
        assert ((c - a) / (2 * step), (a - 2 * b + c) / step**2) == pytest.approx(
            (omega, alpha), abs=1e-3
        )


def simulated_stroke(mechanism, link):
    """The link's travel, and the slow stroke's time over the quick one's."""
    moved = displacement(mechanism, link, np.linspace(*mechanism.sweep, 36_001))
    share = (moved.argmax() - moved.argmin()) % 36_000 / 36_000
    return np.ptp(moved), max(share, 1 - share) / min(share, 1 - share)


@pytest.mark.parametrize("ratio", [1, 1.2, 1.7])
@pytest.mark.parametrize(("key", "travel"), [("swing", 40), ("stroke", 70)])
def test_time_ratios_by_simulation(key, travel, ratio):
    mechanism = outcome(
        task("quick-return", time_ratio=ratio, **{key: travel}), "synthesis"
    ).motion_check.candidate.mechanism
    assert simulated_stroke(mechanism, "output") == pytest.approx(
        (np.radians(travel) if key == "swing" else travel, ratio), rel=3e-4
    )


@pytest.mark.parametrize("ratio", [1, 1.3, 2])
@pytest.mark.parametrize("side", ["left", "right"])
def test_a_driver_dyad_rocks_the_input_through_its_sweep(ratio, side):
    result = outcome(
        task(
            "function",
            {"drive": {"dyad": True, "time_ratio": ratio, "side": side}},
            input=[45, 71, 97],
            **LOG,
        ),
        "synthesis",
    )
    candidate = result.motion_check.candidate
    mechanism, lengths = candidate.mechanism, candidate.lengths
    assert result.ok
    assert mechanism.turns_fully
    assert simulated_stroke(mechanism, "input") == pytest.approx((np.radians(52), ratio), rel=3e-4)
    assert abs(candidate.positions[-1].at) == pytest.approx(
        2 * np.pi * ratio / (1 + ratio), abs=1e-6
    )
    for position in candidate.positions:
        assert {j: z[0] for j, z in solve(mechanism, position.at).joints.items()} == pytest.approx(
            position.joints, abs=1e-6
        )
    if ratio == 1:
        first, last = (candidate.positions[k].joints["C"] for k in (0, -1))
        assert lengths["driver_crank"] == pytest.approx(
            lengths["driver_radius"] * np.sin(np.radians(26))
        )
        assert (mechanism.joints["OD"] - first) / (last - first) == pytest.approx(
            3 if side == "left" else -2
        )


def test_a_driver_dyad_for_a_sliding_input():
    tables = task(
        "function",
        {"drive": {"dyad": True}},
        input_joint="slider",
        input=[150, 130, 100],
        output=[50, 80, 120],
    )
    assert simulated_stroke(
        outcome(tables, "synthesis").motion_check.candidate.mechanism, "input"
    ) == pytest.approx((50, 1), rel=1e-4)


@pytest.mark.parametrize("size", [{"coupler": 20}, {"input": 20, "coupler": 20}])
def test_the_isosceles_slider_crank_is_given_and_rejected(size):
    document = data(task("quick-return", {"size": size}, stroke=80))
    assert document["lengths"] == pytest.approx({"input": 20, "coupler": 20, "offset": 0})
    assert "dead-point" in codes(document, "error")


def test_a_wide_swing_is_warned_of():
    assert [
        "wide-swing" in codes(data(task("quick-return", swing=swing))) for swing in (120, 125)
    ] == [False, True]


def test_two_positions_take_the_best_transmission_and_let_the_spec_fix_it():
    moves = {"output_moves": [0, 30], "coupler_moves": [0, 10]}
    free = data(task("function", input_moves=[0, 50], **moves))
    fixed = [
        data(task("function", input=[start, start + 50], **moves)) for start in (0, 40, 80, 120)
    ]
    assert free["error"]["largest"] < 1e-9
    assert free["link_ratio"] <= 10
    assert all(free["transmission"] >= other["transmission"] - 0.01 for other in fixed)
    assert np.degrees(cmath.phase(joints(fixed[1])["A"])) % 180 == pytest.approx(40)


@pytest.mark.parametrize(
    "tables",
    [
        task("function", input=[60, 90, 120], output=[60, 90, 120]),
        task("function", input=[45, 45, 97], output=[10, 10, 50]),
        task(
            "function", input_moves=[0, 20, 40], output_moves=[0, 20, 40], coupler_moves=[0, 0, 0]
        ),
        task("derivatives", velocities=[2, 0, 2], accelerations=[1, 0, 1]),
        task("motion", poses=[[0, 0, 5], [30, 20, 5], [70, 25, 5]]),
        task("motion", poses=[[0, 0, 0], [0, 0, 0], [70, 25, 30]]),
    ],
)
def test_a_singular_task_gets_its_special_solution(tables):
    document = data(tables)
    assert (document["status"], codes(document, "warning")) == ("ok", set())
    assert (document["error"] or {"largest": 0})["largest"] < 1e-6


@pytest.mark.parametrize(
    "tables",
    [
        task("function", input=[45, 45, 97], output_moves=[0, 20, 50]),
        task("derivatives", velocities=[1, 2, 3], accelerations=[2, 4, 6]),
        task("derivatives", velocities=[2, 2, 2], accelerations=[1, 1, 1]),
        task("motion", poses=[[0, 0, 0], [10, 10, 0], [30, 30, 0]]),
        task("motion", poses=[[50, 0, 0], [0, 50, 90], [-50, 0, 180]]),
        task(
            "motion",
            poses=[[0, 0, 0], [20, 70, 20], [20, 140, 40]],
            input_moves=[0, 20, 40],
            output_moves=[0, 30, 50],
        ),
    ],
)
def test_or_a_rejection_that_says_why(tables):
    document = data(tables)
    assert (document["status"], document["mechanism"], codes(document)) == (
        "rejected",
        None,
        {"singular-task"},
    )


@pytest.mark.parametrize(
    ("tables", "keys"),
    [
        (
            config("function-generator", size={"ground": 100, "input": 30}),
            "size.ground and size.input",
        ),
        (config("square-law-slider", size={"coupler": 100}), "size.coupler"),
        (config("landing-gear", size={"input": 100}), "size.input"),
        (task("quick-return", {"size": {"input": 30}}, stroke=80), "size.input"),
        (
            task(
                "quick-return",
                {"size": {"input": 30, "output": 90, "ground": 70}},
                swing=80,
                time_ratio=1,
            ),
            "size.ground and size.input",
        ),
        (
            task("function", input=[0, 9, 20], output_moves=[0, 5, 9], coupler_moves=[0, 1, 3]),
            "task.coupler_moves and task.input",
        ),
        ({"task": config("landing-gear")["task"] | {"pivots": [[0, 0], [9, 0]]}}, "task.pivots"),
    ],
)
def test_keys_that_over_determine_the_task_are_named(tables, keys):
    with pytest.raises(SpecError, match=keys):
        data(tables)


def test_blochs_parallelogram_takes_every_stated_size_or_refuses():
    def lengths(**size):
        return list(
            data(
                task("derivatives", {"size": size}, velocities=[2, 0, 2], accelerations=[1, 0, 1])
            )["lengths"].values()
        )

    assert lengths() == pytest.approx([100, 50, 100, 50])
    assert lengths(output=30, coupler=110) == pytest.approx([110, 30, 110, 30])
    assert lengths(shortest=25, longest=90) == pytest.approx([90, 25, 90, 25])
    for size in ({"input": 30, "output": 60}, {"ground": 30, "coupler": 60}):
        with pytest.raises(SpecError, match="need a parallelogram"):
            lengths(**size)
