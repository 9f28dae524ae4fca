"""Frames, pairs, motors and scales, measured on the finished parts."""

from collections import Counter
from functools import cache
from itertools import combinations

import numpy as np
import pytest
import shapely
from machines import config, four_bar, outcome, task

from pipeline import stock
from pipeline.kinematics.solver import solve
from pipeline.machine.framing.corners import RectangleSearch
from pipeline.machine.parts import Role
from pipeline.machine.shapes import Plate

# A crank-rocker whose ground lies at 37 degrees.
SKEWED = four_bar(0, 30j, 40 + 130j, 96 + 72j)
ROOMY = [[-150, -120], [-150, 260], [260, 260], [260, 0], [100, -120]]  # clockwise
CHEST = {
    "task": {"kind": "motion", "poses": [[0, 0, 0], [-15, 45, 35], [-60, 55, 80]]},
    "limits": {"pivots_within": [[-130, -160], [60, -160], [60, -25], [-130, -25]]},
    "frame": {"kind": "own", "pair": 500},
    "drive": {"hand": [260, 9]},
    "body": [
        {"name": "lid", "mass": 6, "outline": [[-140, 0], [260, 0], [260, 18], [-140, 18]]},
        {
            "name": "front",
            "link": "ground",
            "outline": [[242, -300], [260, -300], [260, 0], [242, 0]],
        },
    ],
}


def built(tables):
    found = outcome(tables)
    assert found.ok, [finding.message for finding in found.findings]
    assert "thin-web" not in [finding.code for finding in found.findings]
    return found.machine


@cache
def chest():
    return built(CHEST)


def errors(tables):
    return [finding for finding in outcome(tables).findings if finding.severity == "error"]


def parts(machine, role):
    return [part for part in machine.assembly.parts if part.item.role is role]


def outline(part):
    return part.item.shape.outline.moved(part.origin, part.turn)


def solid(part, z):
    """A part's section at a height, a little shrunk so that touching is not overlapping."""
    pieces = []
    for level in part.envelope:
        if level.bottom < z < level.top:
            corners = [(point.real, point.imag) for point in level.outline.core]
            pieces.append(shapely.MultiPoint(corners).convex_hull.buffer(level.outline.radius))
    shape = part.item.shape
    if isinstance(shape, Plate):
        holes = [(part.place(hole.centre), hole.diameter) for hole in shape.holes]
    else:
        holes = [(part.origin, shape.bore)]
    section = shapely.union_all(pieces)
    for centre, diameter in holes:
        section -= shapely.Point(centre.real, centre.imag).buffer(diameter / 2)
    return section.buffer(-0.05)


def overlaps_under_the_base(machine):
    low = [part for part in machine.assembly.parts if part.z < 0]
    heights = sorted(
        {z for part in low for level in part.envelope for z in (level.bottom, level.top)}
    )
    found = set()
    for z in np.add(heights[:-1], heights[1:])[np.diff(heights) > 1e-6] / 2:
        sections = {part.name: solid(part, z) for part in low if part.z < z < min(part.top, 0)}
        found |= {
            (a, b) for a, b in combinations(sections, 2) if sections[a].intersects(sections[b])
        }
    return found


def test_a_plate_is_square_to_the_axes_and_fits_closely():
    machine = built(SKEWED | {"frame": {"kind": "plate"}})
    [base] = parts(machine, Role.BASE)
    sides = [edge.end - edge.start for edge in outline(base).contour if not edge.turn]
    assert [min(abs(side.real), abs(side.imag)) for side in sides] == pytest.approx([0] * 4)
    low, high = outline(base).bounds
    width = machine.plan.sizes.width
    assert (high - low).real * (high - low).imag < (96 + 1.7 * width) * (72 + 1.7 * width)
    assert base.item.shape.axis == pytest.approx(0.8 + 0.6j)
    assert sum(bool(hole.thread) for hole in base.item.shape.holes) == 4
    assert parts(machine, Role.FOOT) == []


def test_the_rectangle_is_the_least_that_brute_force_finds():
    random = np.random.default_rng(14)
    for _ in range(10):
        centres = random.uniform(-25, 25, 4) + 1j * random.uniform(-25, 25, 4)

        def blocked(places, centres=centres):
            return (np.abs(places[..., None] - centres) < 14).any(axis=-1)

        search = RectangleSearch((-9 - 5j, 9 + 5j), (-40 - 40j, 40 + 40j), blocked, 4, 0j, 1)
        found = search.corners()
        assert not blocked(np.array(found)).any()
        xs = np.arange(9, 41)
        ys = np.arange(5, 41)
        left, right, bottom, top = np.meshgrid(-xs, xs, -ys, ys, indexing="ij", sparse=True)
        areas = ((right - left + 4) * (top - bottom + 4)).astype(float)
        for x in (left, right):
            for y in (bottom, top):
                areas = np.where(blocked(x + 1j * y), np.inf, areas)
        size = found[2] - found[0] + 4 + 4j
        assert size.real * size.imag <= 1.1 * areas.min()


@pytest.mark.parametrize("kind", ["bench", "plate"])
def test_the_legs_foot_always_reaches_below_its_frame(kind):
    machine = built(config("jansen-leg", frame={"kind": kind}))
    [base] = parts(machine, Role.BASE)
    foot = solve(machine.plan.mechanism, np.linspace(0, 2 * np.pi, 90)).joints["P"]
    assert foot.imag.max() < outline(base).bounds[0].imag - 50


def test_a_bench_stands_on_four_bought_feet_around_its_centre_of_mass():
    machine = built(config("jansen-leg", frame={"kind": "bench"}))
    feet = parts(machine, Role.FOOT)
    assert [foot.item.made for foot in feet] == [False] * 4
    assert {foot.z for foot in feet} == {min(part.z for part in machine.assembly.parts)}
    motion = solve(machine.plan.mechanism, np.linspace(0, 2 * np.pi, 36))
    masses = [part.item.mass for part in machine.assembly.parts]
    paths = [
        motion.place(part.link, part.place(part.item.shape.moments.centroid))
        for part in machine.assembly.parts
    ]
    centre = np.average(paths, axis=0, weights=masses)
    stance = shapely.Polygon([(foot.origin.real, foot.origin.imag) for foot in feet])
    assert shapely.contains_xy(stance, centre.real, centre.imag).all()


def test_a_stated_outline_is_cut_as_drawn():
    [base] = parts(built(SKEWED | {"frame": {"outline": ROOMY}}), Role.BASE)
    assert outline(base).polygon.symmetric_difference(shapely.Polygon(ROOMY)).area < 1e-6
    assert sum(hole.use == "mounting" for hole in base.item.shape.holes) == 4


@pytest.mark.parametrize("kind", ["plate", "own"])
def test_a_pivot_in_a_notch_of_the_outline_is_named(kind):
    notched = [[-40, -40], [150, -40], [150, 40], [60, 40], [60, 120], [-40, 120]]
    [finding] = errors(SKEWED | {"frame": {"kind": kind, "outline": notched}})
    assert (finding.code, finding.parts) == ("cannot-make", ("O4",))


@pytest.mark.parametrize("frame", [{}, {"kind": "plate"}, {"kind": "own"}, {"outline": ROOMY}])
def test_a_lids_posts_stand_clear_of_the_links(frame):
    machine = built(SKEWED | {"frame": frame, "build": {"shear": "double"}})
    motion = solve(machine.plan.mechanism, np.linspace(0, 2 * np.pi, 720))
    posts = parts(machine, Role.POST)
    assert len(posts) == 4
    for post in posts:
        radius = post.item.shape.steps[1].diameter / 2
        assert radius > 0.8 * machine.plan.sizes.pin.diameter
        for link in parts(machine, Role.LINK):
            seen = (post.origin - motion.shift[link.link]) / motion.spin[link.link]
            assert outline(link).distance(seen).min() > radius + machine.plan.sizes.clearance
    assert overlaps_under_the_base(machine) == set()


def test_an_outline_with_no_room_for_posts_says_how_large_to_draw_it():
    strip = [[-5, -25], [121, 70], [101, 97], [-25, 2]]
    [finding] = errors(SKEWED | {"frame": {"outline": strip}, "build": {"shear": "double"}})
    assert "no room for its posts" in finding.message


def test_a_chests_hinges_are_a_mirrored_pair_on_its_own_sides():
    machine = chest()
    assert parts(machine, Role.BASE) == parts(machine, Role.FOOT) == []
    links = Counter(part.link for part in parts(machine, Role.LINK))
    assert links == dict.fromkeys(machine.plan.mechanism.moving, 2)
    near = [part for part in machine.assembly.parts if not part.side]
    far = [part for part in machine.assembly.parts if part.side]
    assert [part.title for part in near[len(far) :]] == ["lid", "front"]
    for part, image in zip(near, far, strict=False):
        assert image.item is part.item
        for level, mirrored in zip(part.envelope, image.envelope[::-1], strict=True):
            if not isinstance(part.item.shape, Plate):
                assert level.outline.radius == mirrored.outline.radius
            assert (level.bottom, level.top) == pytest.approx(
                (500 - mirrored.top, 500 - mirrored.bottom)
            )


def test_bodies_lie_between_the_stacks_and_are_not_made():
    machine = chest()
    lid, front = machine.assembly.parts[-2:]
    stack = max(part.top for part in machine.assembly.parts[:-2] if not part.side)
    assert (lid.link, front.link) == (machine.plan.mechanism.output, "ground")
    assert stack < lid.z < lid.top < 500 - stack
    assert not any(part.item.made for part in parts(machine, Role.REFERENCE))


def test_a_pair_too_close_is_rejected_with_the_distance_that_would_do():
    tables = SKEWED | {"build": {"pin": 6}}
    [finding] = errors(tables | {"frame": {"pair": 20}})
    built(tables | {"frame": {"pair": finding.required}})


@pytest.mark.parametrize(
    ("motor", "tables"),
    [
        ("nema17", {}),
        ("nema17", {"build": {"pin": 3}}),
        ("nema23", {"build": {"joints": "screws"}, "frame": {"kind": "own"}}),
        ("nema34", {"build": {"shear": "double"}}),
    ],
)
def test_a_motor_hangs_on_the_drive_shaft_and_clears_the_bench(motor, tables):
    machine = built(SKEWED | tables | {"drive": {"motor": motor}})
    [coupling] = parts(machine, Role.COUPLING)
    [shaft] = parts(machine, Role.SHAFT)
    body, flange = parts(machine, Role.MOTOR)
    assert coupling.origin == shaft.origin == body.origin
    assert coupling.z + 5 < body.top < shaft.z < coupling.top - 4
    assert flange.top == pytest.approx(parts(machine, Role.MOUNT)[0].z)
    pitch = abs(flange.item.shape.holes[1].centre - flange.item.shape.holes[2].centre)
    assert pitch == pytest.approx(stock.motor(motor).hole_pitch)
    assert all(foot.z < body.z for foot in parts(machine, Role.FOOT))
    assert overlaps_under_the_base(machine) == set()


@pytest.mark.parametrize(("torque", "weak"), [(0.1, False), (2, True)])
def test_a_motor_that_is_too_weak_is_a_warning(torque, weak):
    found = outcome(SKEWED | {"drive": {"motor": "nema17"}, "load": {"torque": torque}})
    assert ("weak-motor" in [finding.code for finding in found.findings]) == weak


def reading(machine, link, at, numbers):
    """Where a link's pointer aims, read between the two nearest of the engraved numbers."""
    mechanism = machine.plan.mechanism
    [base] = parts(machine, Role.BASE)
    marks = {mark.text: base.place(mark.points[0]) for mark in base.item.shape.engravings}
    plates = [part for part in machine.assembly.parts if part.link == link]
    noses = [
        piece
        for part in plates
        if isinstance(part.item.shape, Plate)
        for piece in outline(part).pieces
        if piece.radius < 0.5
    ]
    pivot = mechanism.joints[mechanism.links[link][0]]
    tip = solve(mechanism, [at]).place(link, max(noses[0].core, key=lambda z: abs(z - pivot)))[0]
    numbered = {float(text): place for text, place in marks.items() if text and numbers(text)}
    first, second = sorted(numbered, key=lambda value: abs(numbered[value] - tip))[:2]
    if link in mechanism.sliders:
        share = ((tip - numbered[first]) / (numbered[second] - numbered[first])).real
    else:
        arm = numbered[first] - pivot
        share = np.angle((tip - pivot) / arm) / np.angle((numbered[second] - pivot) / arm)
    return first + share * (second - first)


@pytest.mark.parametrize(
    ("keys", "tables"),
    [
        ({"input": [30, 90], "output": [60, 120]}, {}),
        ({"input": [30, 90], "output": [60, 120]}, {"drive": {"dyad": True}}),
        ({"input": [50, 120], "output": [190, 130], "mechanism": "slider-crank"}, {}),
    ],
)
def test_the_pointers_read_x_and_y_at_the_precision_points(keys, tables):
    task = {"kind": "function", "function": "x^2 + 100", "x": [1, 2], **keys}
    machine = built({"task": task, "build": {"scales": True}, **tables})
    for position in machine.plan.candidate.positions:
        x = reading(machine, "input", position.at, lambda text: text[0] in "12" and float(text) < 3)
        y = reading(machine, "output", position.at, lambda text: text.startswith("10"))
        assert (x, y) == pytest.approx((position.figures["x"], x**2 + 100), abs=1e-3)


def test_an_own_frame_is_a_wall_behind_the_whole_sweep():
    """A long arm that lies flat sags onto it, far beyond the piece that the assembly shows."""

    def arm(gravity):
        tables = {"frame": {"kind": "own"}, "build": {"pin": 8, "thickness": 2}}
        tables |= {"load": {"gravity": gravity}}
        links = {"ground": ["H"], "arm": ["H", "T"]}
        places = {"H": [0, 0], "T": [700, 0]}
        return task("linkage", tables, input="arm", sweep=[0, 80], joints=places, links=links)

    flat = outcome(arm(gravity=False))
    [frame] = parts(flat.machine, Role.REFERENCE)
    assert outline(frame).distance([350]).min() > 250
    strikes = [set(finding.parts) for finding in flat.findings if finding.code == "collision"]
    assert {"arm", "frame"} in strikes
