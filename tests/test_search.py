import numpy as np
import planted_tasks
import pytest
import shapely
from machines import codes, config, data, finding, joints, outcome, task
from scipy.optimize import brentq

from pipeline import SpecError, make_spec
from pipeline.kinematics.solver import solve
from pipeline.synthesis.plane import cis
from pipeline.synthesis.search import burmester, guidance, guidance_seeds
from pipeline.synthesis.search.demands import Demands
from pipeline.synthesis.search.descent import Cost

# Purwar, Deshpande and Ge 2017; Ge, Purwar, Zhao and Deshpande 2017;
# Deshpande and Purwar 2017. Scaled.
FOUR_DYADS = [
    [-54.05, 106.6, 1.05],
    [-24.2, 63.4, 338.42],
    [-21.25, -71.8, 287.26],
    [-56.95, -121.9, 271.23],
    [-26.2, -57.9, 316.1],
]
WITH_SLIDER = [
    [6.46, -0.8, 52.5946],
    [32.41, 52.76, 33.942],
    [72.76, 111.07, 24.5727],
    [129.5, 119.64, 56.293],
    [165.2, 143.45, 89.7237],
]
NO_DYADS = [
    [-146, -0.2, 88.5679],
    [-104.8, 20.2, 2.16642],
    [-69.2, 42.6, 356.968],
    [-39.2, 11, 1.03102],
    [31.2, -15, 345.624],
]
EIGHTEEN = [
    [50, 110], [40, 110], [30, 110], [20, 100], [10, 90], [5, 75], [2, 60], [0, 50], [0, 40],
    [3, 30], [10, 25], [15, 20], [20, 30], [30, 40], [40, 50], [50, 70], [60, 90], [60, 100],
]  # fmt: skip
ARCH = [[0, 0], [20, 10], [40, 12], [60, 5]]


@pytest.mark.parametrize("kind", planted_tasks.KINDS)
def test_the_first_design_of_a_planted_task_is_sound_and_builds(kind):
    planted = planted_tasks.plant(kind, 5000)
    document = data(planted.spec, "checks")
    assert (document["status"], codes(document, "warning")) == ("ok", set())
    assert planted_tasks.is_sound(
        planted,
        planted_tasks.error(planted, planted_tasks.four_bar_of(document["mechanism"]["joints"])),
    )


@pytest.mark.parametrize("kind", ["4 poses", "5 pairs", "5 points"])
def test_the_judge_fails_a_wrong_linkage(kind):
    planted, other = planted_tasks.plant(kind, 1), planted_tasks.plant(kind, 2)
    assert planted_tasks.error(planted, planted.linkage) < 1e-6
    assert not planted_tasks.is_sound(planted, planted_tasks.error(planted, other.linkage))


@pytest.mark.parametrize(
    ("function", "x", "swing", "best"),
    [
        ("log10(x)", [1, 2], 60, 0.00368),
        ("exp(x)", [0, 1], 90, 0.02587),
        ("x^2", [0, 1], 90, 0.06704),
    ],
)
def test_the_least_largest_error(function, x, swing, best):
    tables = {"size": {"shortest": 50}, "limits": {"transmission": 0, "link_ratio": 10}}
    document = data(
        task(
            "function",
            tables,
            function=function,
            x=x,
            input_moves=[0, swing],
            output_moves=[0, swing],
            precision_points="best",
        )
    )
    assert 0.99 * best < document["error"]["largest"] <= best
    assert min(document["lengths"].values()) == pytest.approx(50)


def test_three_points_with_the_starts_free():
    tables = {"size": {"shortest": 50}, "limits": {"transmission": 35, "link_ratio": 6}}
    document = data(
        task(
            "function",
            tables,
            function="x^0.8",
            x=[1, 3],
            input_moves=[0, 90],
            output_moves=[0, 90],
        )
    )
    assert [p["x"] for p in document["positions"]] == pytest.approx([1.13397, 2, 2.86603], abs=1e-5)
    assert (document["status"], document["findings"]) == ("ok", [])


@pytest.mark.parametrize(
    ("count", "keys"),
    [
        (4, {"input_moves": [0, 60], "output_moves": [0, 60]}),
        (5, {"input_moves": [0, 60], "output_moves": [0, 60]}),
        (6, {"input_swing": [40, 120], "output_moves": [0, 60]}),
        (7, {"input_swing": [40, 120], "output_swing": [40, 120]}),
        (5, {"input_moves": [0, 70], "output_moves": [0, 50], "mechanism": "slider-crank"}),
        (4, {"input_moves": [0, 50], "output_moves": [0, 70], "input_joint": "slider"}),
    ],
)
def test_more_exact_points(count, keys):
    result = outcome(
        task("function", function="log10(x)", x=[1, 2], precision_points=count, **keys), "synthesis"
    )
    candidate = result.motion_check.candidate
    at = [position.at for position in candidate.positions]
    order = np.argsort(result.motion_check.accuracy.at)
    assert (
        len(at),
        result.ok,
        [f.code for f in result.findings if f.code == "no-exact-solution"],
    ) == (count, True, [])
    assert np.interp(
        at, result.motion_check.accuracy.at[order], result.motion_check.accuracy.error[order]
    ) == pytest.approx(0, abs=1e-5)
    assert "input_swing" not in keys or 40 <= np.degrees(np.ptp(candidate.mechanism.sweep)) <= 120


@pytest.mark.parametrize(
    ("inputs", "outputs", "best"),
    [([0, 40], [10, 60], 74.5), ([21, 84], [167, 223], 85.1), ([154, 176], [131, 92], 76.3)],
)
def test_two_pairs_spend_their_one_choice_on_transmission(inputs, outputs, best):
    """`best` is from a scan of Freudenstein's K1 over 20,000 values, within a link ratio of 10."""
    assert data(task("function", input=inputs, output=outputs))["transmission"] > best - 5


def test_too_many_pairs_give_a_miss_that_ripples_evenly():
    x = np.linspace(0, 1, 12)
    document = data(task("function", input_moves=90 * x, output_moves=90 * x**2))
    misses = np.abs([position["miss"] for position in document["positions"]])
    assert "no-exact-solution" in codes(document, "warning")
    assert misses.max() < 0.06704  # no worse than over the whole curve
    assert (misses > 0.999 * misses.max()).sum() >= 6


def test_five_poses_by_their_burmester_points():
    document = data(task("motion", poses=FOUR_DYADS))
    pivots = sorted(dyad["fixed_pivot"] for dyad in document["synthesis"]["burmester_dyads"])
    assert np.array(pivots) == pytest.approx(
        np.array([[-181.13, -4.21], [-154.34, -3.17], [-153.24, -55.52], [-148.93, 14.77]]),
        abs=0.006,
    )
    assert [joints(document)[pivot] for pivot in ("O2", "O4")] == pytest.approx(
        [-153.24 - 55.52j, -154.34 - 3.17j], abs=0.01
    )
    assert finding(document, "low-transmission")["measured"] == pytest.approx(6.98, abs=0.005)
    assert document["alternatives"][0]["transmission"] >= 30


def test_a_slider_is_recognised():
    document = data(task("motion", mechanism="slider-crank", poses=WITH_SLIDER))
    assert (document["lengths"]["input"], joints(document)["O2"]) == pytest.approx(
        (117.5, 130.4 + 201.8j), abs=0.05
    )
    assert document["mechanism"]["sliders"]["output"] == pytest.approx(45.33, abs=0.01)
    assert codes(document) == {"low-transmission"}


def test_poses_with_no_exact_answer_get_the_closest_or_a_rejection():
    document = data(task("motion", poses=NO_DYADS))
    assert (document["status"], codes(document), document["synthesis"]) == (
        "ok",
        {"no-exact-solution"},
        {"burmester_dyads": []},
    )
    assert max(p["miss"] for p in document["positions"]) < 15
    assert max(abs(p["angle_miss"]) for p in document["positions"]) < 6
    refusal = finding(
        data(
            task(
                "motion",
                {"limits": {"error": [1, 1], "transmission": 30, "link_ratio": 10}},
                poses=NO_DYADS,
            )
        ),
        "limit-exceeded",
    )
    assert refusal["limit"] == "limits.error"
    assert 1 < refusal["measured"] < 15


def test_four_poses_of_which_two_are_parallel():
    linkage = planted_tasks.FourBar(0, -30, 50 + 60j, 100, 10 + 70j)
    again = brentq(lambda turn: linkage.move(np.array(turn))["coupler"], 0.3, 6.2)
    moved = linkage.move(np.array([0, again / 3, 2 * again / 3, again]))
    poses = np.column_stack(
        [moved["point"].real, moved["point"].imag, np.degrees(moved["coupler"]).round(9)]
    )
    points, spins = (poses[:, 0] + 1j * poses[:, 1]) / 100, cis(np.radians(poses[:, 2]))
    pins = np.array([0.3 + 0.2j, -0.5j, 1])
    pins, pivots = burmester.onto_circles(
        points, spins, pins, burmester.circle_dyads(points, spins, pins, 0), False, 20
    )
    assert np.ptp(
        np.abs(points[:, None] + pins * spins[:, None] - pivots), axis=0
    ) == pytest.approx(0, abs=1e-9)
    document = data(task("motion", poses=poses))
    assert (document["findings"], document["error"]["largest"] < 1e-6) == ([], True)


@pytest.mark.parametrize(
    "keys",
    [{}, {"pivots": [[0, -60], [70, -60]]}, {"input_moves": [0, -40], "output_moves": [0, -25]}],
)
def test_two_poses(keys):
    document = data(task("motion", poses=[[0, 0, 0], [50, 20, -15]], **keys))
    assert document["error"]["largest"] < 1e-6
    assert document["transmission"] >= 59.9


def test_the_standard_path_benchmarks():
    line = data(
        task(
            "path",
            {"limits": {"full_turn": True, "transmission": 0, "length": [5, 60]}},
            points=[[20, y] for y in range(20, 50, 5)],
        )
    )
    assert (line["status"], line["error"]["sum_of_squares"] < 1e-8) == ("ok", True)
    for transmission, best in ((0, 90.3), (30, 90.83)):
        limits = {"limits": {"full_turn": True, "transmission": transmission, "link_ratio": 100}}
        assert (
            90
            < data(task("path", limits, points=EIGHTEEN, input_moves=list(range(0, 360, 20))))[
                "error"
            ]["sum_of_squares"]
            <= best
        )


def test_a_figure_of_eight():
    turns = np.linspace(0, 2 * np.pi, 8, endpoint=False) + 0.2
    document = data(
        task(
            "path",
            points=np.column_stack([50 * np.sin(turns), 10 * np.sin(2 * turns)]),
            closed=True,
        )
    )
    assert document["error"]["largest"] < 0.5
    assert np.ptp(document["mechanism"]["sweep"]) == pytest.approx(360)


def test_a_path_of_many_points_with_its_pivots_given():
    linkage = planted_tasks.crank_rocker(np.random.default_rng(3))
    points = linkage.move(np.linspace(0, -5, 300))["point"]
    pivots = [[z.real, z.imag] for z in (linkage.o2, linkage.o4)]
    document = data(task("path", points=np.column_stack([points.real, points.imag]), pivots=pivots))
    assert list(document["lengths"].values()) == pytest.approx(linkage.lengths, abs=1e-3)
    assert len(document["positions"]) == 300


def test_regions_steer_the_search():
    rail, barred = (
        [[-50, -80], [100, -80], [100, -60], [-50, -60]],
        [[-40, -40], [10, -40], [10, -15], [-40, -15]],
    )
    result = outcome(
        task(
            "path",
            {"limits": {"pivots_within": rail, "keep_out": [barred], "length": [20, 120]}},
            points=ARCH,
        )
    )
    mechanism = result.motion_check.candidate.mechanism
    motion = solve(mechanism, np.linspace(*mechanism.sweep, 200))
    assert result.ok
    assert result.motion_check.accuracy.largest < 1e-6
    assert all(-80 <= mechanism.joints[pivot].imag <= -60 for pivot in ("O2", "O4"))
    for a, b in (("O2", "A"), ("A", "B"), ("A", "P"), ("B", "P"), ("O4", "B")):
        ends = np.stack([motion.joints[a], motion.joints[b]], axis=1)
        assert (
            shapely.distance(
                shapely.linestrings(ends.real, ends.imag), shapely.Polygon(barred)
            ).min()
            >= result.machine.plan.sizes.width / 2
        )


def test_a_limit_that_cannot_be_met_is_named_with_the_nearest_value():
    document = data(
        task("path", {"limits": {"length": [20, 50]}}, points=ARCH, pivots=[[0, -50], [90, -50]])
    )
    refusal = finding(document, "limit-exceeded")
    assert (document["status"], refusal["limit"], refusal["measured"]) == (
        "rejected",
        "limits.length",
        pytest.approx(90),
    )


def test_alternatives_differ_and_can_be_chosen_and_the_search_repeats():
    tables = config("box-loader")
    first = data(tables)
    assert first == data(tables)
    lengths = np.log(
        [list(design["lengths"].values()) for design in (first, *first["alternatives"])]
    )
    assert 3 <= len(lengths) <= 6  # how many are found turns on the processor's rounding
    assert len(np.unique(lengths.round(1), axis=0)) == len(lengths)
    assert (
        data(tables | {"search": {"alternative": 2}})["mechanism"]
        == first["alternatives"][1]["mechanism"]
    )
    with pytest.raises(SpecError, match="no alternative 1"):
        data(config("function-generator", search={"alternative": 1}))


@pytest.mark.parametrize(
    "keys", [{}, {"mechanism": "slider-crank"}, {"input_joint": "slider"}, {"mechanism": "six-bar"}]
)
def test_the_derivatives_are_exact(keys):
    spec = make_spec(task("motion", {"size": {"shortest": 30}}, poses=FOUR_DYADS, **keys))
    problem = guidance.guidance_problem(spec, spec.task)
    random = np.random.default_rng(0)
    six_bar = keys.get("mechanism") == "six-bar"
    seeding = guidance_seeds.floating_bodies if six_bar else guidance_seeds.fitted_loops
    cost = Cost(problem, Demands.aims(problem), liking=0.1)
    with np.errstate(all="ignore"):
        designs = seeding(problem, random, cost.demands, 2000)
        design = designs[[cost.of(designs).argmin()]]

    here = design.packed(problem.free)
    step = 1e-7 * random.normal(size=here.shape)
    after = cost.residuals(design.unpacked(problem.free, here + step).x)
    before = cost.residuals(design.unpacked(problem.free, here - step).x)
    change = (after - before)[:, 0] / 2
    slopes = cost.residuals(design.with_slopes(problem.free)).slope[..., 0]
    assert np.abs(step[:, 0] @ slopes - change).max() < 1e-2 * np.abs(change).max()
