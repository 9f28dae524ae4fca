"""The frame of beams against textbook cases, and against two other solvers."""

from dataclasses import replace
from itertools import pairwise
from math import pi, sqrt

import numpy as np
import pytest
from frames import ALUMINIUM, STEEL, Bars, factor, four_bar, plate, random_linkage, structure_of
from pytest import approx

from pipeline.kinematics.mechanism import GROUND
from pipeline.machine.outline import Outline, Profile
from pipeline.machine.shapes import Fit, Hole, Plate, Slot
from pipeline.spec.model import GRAVITY
from pipeline.structure import members
from pipeline.structure.members import plate_substructure
from pipeline.structure.sections import plate_sections

E = ALUMINIUM.modulus
G = E / (2 + 2 * ALUMINIUM.poisson)
STACKED = {"input": [2.0], "coupler": [8.0], "output": [2.0]}


def torsion_constant(width, thickness):
    return width * thickness**3 / 3 * (1 - 0.63 * thickness / width)


class Cantilever:
    """A plate built in at each root, with a force and a moment at its tip."""

    def __init__(self, shape, roots, tip, load):
        points = (*roots, tip)
        core = plate_substructure(shape, ALUMINIUM, points, points, (), True)
        places = core.beams.nodes[:, 0] + 1j * core.beams.nodes[:, 1]
        *held, loaded = (core.kept[np.abs(places - point).argmin()] for point in points)
        free = np.setdiff1d(np.arange(core.size), held)
        forces = np.zeros(core.size)
        forces[loaded] = load
        stiffness = core.stiffness[np.ix_(free, free)]
        moved = np.zeros(core.size)
        moved[free] = np.linalg.solve(stiffness, forces[free])
        self.tip = moved[loaded]
        geometric = core.geometric_stiffness(core.beams.end_forces @ core.expansion @ moved)
        values = np.linalg.eigvals(np.linalg.solve(stiffness, -geometric[np.ix_(free, free)]))
        self.inverse_buckling_factor = values.real.max()


@pytest.fixture
def rigid_bores(monkeypatch):
    monkeypatch.setattr(members, "SHIFT_COMPLIANCE", 2e-3)
    monkeypatch.setattr(members, "TILT_COMPLIANCE", 4e-3)


def test_a_section_is_the_real_one_less_its_hole_and_its_slot():
    slot = Slot("", Outline.box(40 - 4j, 90 + 4j, 1.0), 8.0, 50.0, 1 + 0j, Fit("", 0, 0), 0.0)
    shape = Plate(Profile.of(Outline((0j, 100 + 0j), 10.0)), 3.0, (Hole("", 20, 6.0, ""),), (slot,))
    ring = np.array([-10j, 100 - 10j, 100 + 10j, 10j])
    cuts = plate_sections(shape, ring, np.array([10, 20, 60], complex), 1 + 0j)
    openings = np.array([0, 6, 8])
    assert cuts.modulus[:, 0] == approx(3 * (20 - openings))
    assert cuts.modulus[:, 4] == approx((20 - openings) * 3**2 / 6)
    assert cuts.modulus[:, 5] == approx(3 * (20**3 - openings**3) / (6 * 20))
    # Each rail of 6 mm takes half of the shear, and bends about the middle of its 50 mm.
    assert cuts.racking == approx([0, 0, 0.5 * 25 / (3 * 6**2 / 6)])


def test_a_boss_counts_in_the_section_across_its_hole():
    profile = Profile.of(Outline((0j, 100 + 0j), 10.0), Outline((0j,), 16.0))
    shape = Plate(profile, 3.0, (Hole("", 0j, 18.0, ""),))
    core = plate_substructure(shape, ALUMINIUM, (0j,), (0j,), (), True)
    assert core.beams.sections.modulus[0, 0] == approx(3 * (32 - 18), rel=0.01)


def test_a_pointer_across_a_hole_does_not_weaken_its_link():
    bar = plate([0j, 200 + 0j], 24, 4, hole=8.0)
    nose = Outline.around([-8, 8, 60j], 0.4)
    pointed = replace(bar, outline=Profile((*bar.outline.pieces, nose)))
    plain, found = (Cantilever(s, [0j], 200 + 0j, [0, 1, 1, 1, 0, 0]).tip for s in (bar, pointed))
    assert found == approx(plain, rel=0.01, abs=1e-9)


def test_a_slot_along_one_edge_leaves_no_beam_without_a_section():
    slot = Slot("", Outline.box(20 + 2j, 180 + 50j, 1.0), 48.0, 160.0, 1 + 0j, Fit("", 0, 0), 0.0)
    shape = Plate(Profile.of(Outline.box(0j, 200 + 65j, 2.0)), 3.0, (), (slot,))
    core = plate_substructure(shape, ALUMINIUM, (100 + 3j,), (100 + 3j,), (), False)
    assert core.beams.sections.modulus[:, 0].min() == approx(3 * 17)


def test_a_cantilever_bends_and_twists():
    shape = plate([0j, 300 + 0j], 20, 4)
    tip = Cantilever(shape, [0j], 300 + 0j, [5, 2, 1, 7, 0, 0]).tip
    assert tip[0] == approx(5 * 300 / (E * 80), rel=1e-3)
    assert tip[1] == approx(2 * 300**3 / (3 * E * 4 * 20**3 / 12), rel=0.01)
    assert tip[2] == approx(300**3 / (3 * E * 20 * 4**3 / 12), rel=0.01)
    assert tip[3] == approx(7 * 300 / (G * torsion_constant(20, 4)), rel=0.01)


def test_a_bent_link_twists_its_first_arm():
    arms = Profile.of(Outline((0j, 200 + 0j), 10.0), Outline((200 + 0j, 200 + 150j), 10.0))
    tip = Cantilever(Plate(arms, 4.0, ()), [0j], 200 + 150j, [0, 0, 1, 0, 0, 0]).tip
    bending = (200**3 + 150**3) / (3 * E * 20 * 4**3 / 12)
    assert tip[2] == approx(bending + 150**2 * 200 / (G * torsion_constant(20, 4)), rel=0.01)


@pytest.mark.parametrize("turn", [1, np.exp(2j)])
def test_a_cantilever_buckles_as_euler_and_prandtl_say(turn):
    shape = plate([0j, 400 * turn], 40, 2)
    flatwise = E * 40 * 2**3 / 12
    thrust = Cantilever(shape, [0j], 400 * turn, [-turn.real, -turn.imag, 0, 0, 0, 0])
    assert 1 / thrust.inverse_buckling_factor == approx(pi**2 * flatwise / 800**2, rel=0.005)
    sideways = Cantilever(shape, [0j], 400 * turn, [-turn.imag, turn.real, 0, 0, 0, 0])
    prandtl = 4.013 * sqrt(flatwise * G * torsion_constant(40, 2)) / 400**2
    assert 1 / sideways.inverse_buckling_factor == approx(prandtl, rel=0.02)


def morley_deflection(corners, radius, thickness, roots, tip):
    """Of a Kirchhoff plate that is built in around each root, under a unit force at the tip."""
    import shapely
    import skfem
    from scipy.spatial import Delaunay
    from skfem.helpers import dd, ddot, trace

    region = shapely.MultiPoint([(z.real, z.imag) for z in corners]).convex_hull.buffer(radius, 3)
    step = radius / 3
    edge = shapely.get_coordinates(region.exterior.segmentize(step))[:-1]
    x0, y0, x1, y1 = region.bounds
    grid = np.mgrid[x0:x1:step, y0:y1:step].reshape(2, -1).T
    points = np.vstack([edge, grid[shapely.contains_xy(region.buffer(-step / 2), *grid.T)]])
    triangles = Delaunay(points).simplices
    areas = np.abs(np.linalg.det(points[triangles[:, 1:]] - points[triangles[:, :1]]))
    basis = skfem.Basis(
        skfem.MeshTri(points.T, triangles[areas > 1e-3].T), skfem.ElementTriMorley()
    )
    nu = ALUMINIUM.poisson

    @skfem.BilinearForm
    def bending(u, v, _):
        rigidity = E * thickness**3 / (12 * (1 - nu**2))
        return rigidity * ((1 - nu) * ddot(dd(u), dd(v)) + nu * trace(dd(u)) * trace(dd(v)))

    places = basis.doflocs[0] + 1j * basis.doflocs[1]
    held = np.flatnonzero(np.abs(places[:, None] - roots).min(axis=1) < radius / 3)
    loaded = basis.nodal_dofs[0][np.abs(points @ [1, 1j] - tip).argmin()]
    forces = basis.zeros()
    forces[loaded] = 1
    return skfem.solve(*skfem.condense(bending.assemble(basis), forces, D=held))[loaded]


@pytest.mark.parametrize(
    ("roots", "tip"),
    [
        ((0j, 60 + 0j), 260 + 50j),
        ((0j, 140 + 0j), 70 + 120j),
        ((0j, 200 + 0j), 80 + 60j),
        ((0j,), 160 + 0j),
    ],
)
def test_a_triangular_plate_is_near_a_plate_solver(roots, tip):
    corners = [*roots, tip] if len(roots) > 1 else [*roots, tip, 120 + 70j]
    bolted = plate_substructure(plate(corners, 24, 3), ALUMINIUM, (tip,), (tip,), roots, False)
    beams = np.linalg.inv(bolted.stiffness)[2, 2]
    ratio = beams / morley_deflection(corners, 12, 3, np.array(roots), tip)
    assert 0.9 < ratio < 1.25


def pynite_frame(mechanism, bars, torque):
    """The same bars and pins, lying flat, with a torque on the output and the input held."""
    from Pynite import FEModel3D

    frame = FEModel3D()
    for name, material in (("plate", bars.material), ("pin", STEEL)):
        shear = material.modulus / (2 + 2 * material.poisson)
        frame.add_material(name, material.modulus, shear, material.poisson, 0)
    w, t, d = bars.width, bars.thickness, bars.pin
    frame.add_section("bar", w * t, t * w**3 / 12, w * t**3 / 12, torsion_constant(w, t))
    frame.add_section("pin", pi * d**2 / 4, pi * d**4 / 64, pi * d**4 / 64, pi * d**4 / 32)

    heights = {GROUND: [-t]} | bars.heights
    for link, joints in mechanism.links.items():
        for joint in joints:  # PyNite's Y is up
            place = mechanism.joints[joint]
            frame.add_node(f"{link} {joint}", place.real, heights[link][0] + t / 2, -place.imag)
            if link == GROUND:
                frame.def_support(f"{link} {joint}", *6 * [True])
        for ends in pairwise(joints) if link != GROUND else ():
            frame.add_member(f"{link} {ends}", *(f"{link} {j}" for j in ends), "plate", "bar")
    for joint in mechanism.pins:
        ends = sorted(mechanism.owners(joint), key=heights.get)
        frame.add_member(joint, *(f"{link} {joint}" for link in ends), "pin", "pin")
        frame.def_releases(joint, Rxj=True)
    frame.def_support("input O2", support_RY=True)
    frame.add_node_load(f"{mechanism.output} {mechanism.links[mechanism.output][0]}", "MY", torque)
    frame.analyze_linear()
    return frame


@pytest.mark.parametrize("seed", range(8))
def test_random_linkages_agree_with_pynite(seed, rigid_bores):
    mechanism, heights = random_linkage(seed)
    weightless = replace(ALUMINIUM, density=0.0)
    bars = Bars(heights, pin=5.0, material=weightless)
    structure = structure_of(
        replace(mechanism, sweep=(0.0, 1e-6)), bars, torque=200.0, gravity=1e-9j
    )
    frame = pynite_frame(mechanism, bars, 200.0)

    ours, theirs = [], []
    for link in mechanism.moving:
        member = structure.model.members[link]
        for joint in mechanism.links[link]:
            node = np.abs(member.places - mechanism.joints[joint]).argmin()
            ours.append(structure.movement.responses[member][0, node, :3, -1])
            moved = frame.nodes[f"{link} {joint}"]
            theirs.append([moved.DX["Combo 1"], -moved.DZ["Combo 1"], moved.DY["Combo 1"]])
    errors = np.abs(np.subtract(ours, theirs)).max(axis=0)
    assert errors[2] < 0.02 * np.abs(theirs)[:, 2].max()
    assert errors[:2].max() < 0.05 * np.abs(theirs)[:, :2].max()

    for joint in mechanism.pins:
        pin = frame.members[joint]
        moment = max(np.hypot(pin.moment("My", x), pin.moment("Mz", x)) for x in (0, pin.L()))
        stress = moment / (pi * 5**3 / 32) + abs(pin.axial(0)) / (pi * 5**2 / 4)
        found = factor(structure, f"pin-{joint}", "pin bending")
        assert found == approx(STEEL.strength / stress, rel=0.02)


def test_an_overhanging_arm_sags_as_a_cantilever(rigid_bores):
    """On short, stiff supports, it is built in at B."""
    mechanism = four_bar(12j, 30 + 12j, 30 + 0j, tracer=1530 + 12j)
    structure = structure_of(mechanism, Bars(STACKED, width=8, pin=30))
    weight = ALUMINIUM.density * 1e-9 * GRAVITY
    built_in = 3 * weight * 1500**4 / (2 * E * 4**2)
    assert built_in < structure.movement.sag(structure.model.members["coupler"]) < 1.08 * built_in


def test_upright_it_does_not_sag():
    mechanism = four_bar(50j, 40 + 50j, 40 + 0j, tracer=450 + 50j)
    flat = structure_of(mechanism, Bars(STACKED, thickness=2))
    upright = structure_of(mechanism, Bars(STACKED, thickness=2), gravity=-1j * GRAVITY)
    assert flat.movement.sag(flat.model.members["coupler"]) > 4
    assert upright.movement.sag(upright.model.members["coupler"]) == 0


@pytest.mark.parametrize("sweep", [(0.0, 0.001), (0.001, 0.0)])
def test_a_strut_in_loose_bores_buckles_as_if_hinged_on_either_stroke(sweep):
    mechanism = four_bar(80j, 260 + 80j, 260 + 0j, sweep=sweep)
    bars = Bars(STACKED, width=60, thickness=2, pin=20)
    structure = structure_of(mechanism, bars, torque=800.0, resisting=True, gravity=1e-9j)
    euler = pi**2 * E * 40 / 260**2
    assert factor(structure, "coupler", "link buckling") == approx(euler / 10, rel=0.01)


def test_deflection_grows_near_buckling():
    mechanism = four_bar(30j, 30 + 30j, 30 + 0j, tracer=330 + 30j)

    def tip_drop(thrust):
        structure = structure_of(mechanism, Bars(STACKED, thickness=1.5), force=complex(-thrust))
        drop = structure.movement.responses[structure.model.members["coupler"]][0, :, 2, -1].min()
        return drop, thrust * factor(structure, "coupler", "link buckling")

    light, critical = tip_drop(0.5)
    heavy, _ = tip_drop(critical / 2)
    assert critical < pi**2 * E * (20 * 1.5**3 / 12) / 600**2
    assert 1.7 < heavy / light < 2.4


def test_the_offset_tips_a_pin_in_its_bore():
    """Parallel links are all but free to tip, so the frame's bore takes all of F e."""
    mechanism = four_bar(300j, 300 + 300j, 300 + 0j)
    bars = Bars({"input": [20.0], "coupler": [24.0], "output": [20.0]}, hole=8.0)
    structure = structure_of(mechanism, bars, torque=3000.0, gravity=1e-9j)
    force, offset = 10.0, 28.0
    pressure = force / (8 * 4) + 6 * force * offset / (8 * 4**2)
    found = factor(structure, GROUND, "bearing pressure at O4")
    assert found == approx(ALUMINIUM.strength / pressure, rel=0.15)


def test_double_shear_halves_the_load_and_tips_nothing():
    mechanism = four_bar(100j, 200 + 100j, 200 + 0j)
    heights = {"input": [8.0], "coupler": [2.0, 14.0], "output": [8.0], GROUND: [-4.0, 20.0]}
    structure = structure_of(mechanism, Bars(heights, hole=8.0), torque=-1e4, gravity=1e-9j)
    pressure = 100 / (8 * 4)
    assert factor(structure, "output", "bearing pressure at B") == approx(240 / pressure, rel=0.01)
    assert factor(structure, "pin-B", "pin shear") == approx(
        STEEL.strength / sqrt(3) / (50 / (pi * 16)), rel=0.01
    )


def test_a_lever_bends_across_the_hole_where_its_torque_enters():
    mechanism = four_bar(100j, 200 + 100j, 200 + 0j)
    heights = {"input": [8.0], "coupler": [2.0, 14.0], "output": [8.0], GROUND: [-4.0, 20.0]}
    structure = structure_of(mechanism, Bars(heights, hole=8.0), torque=-1e4, gravity=1e-9j)
    modulus = 4 * (20**3 - 8**3) / (6 * 20)
    assert factor(structure, "output", "link bending") == approx(240 * modulus / 1e4, rel=0.01)


def test_a_wide_corner_that_takes_a_torque_bends_square_to_its_bisector():
    """The corner at O4 is 80 degrees, so both the spine and a rib see long sections there."""
    mechanism = four_bar(200j, 200 + 200j, 200 + 0j)
    joints = {**mechanism.joints, "C": 200 + 90 * np.exp(1j * np.radians(10))}
    links = {**mechanism.links, "output": ("O4", "B", "C")}
    mechanism = replace(mechanism, joints=joints, links=links)
    heights = {"input": [8.0], "coupler": [2.0, 14.0], "output": [8.0], GROUND: [-4.0, 20.0]}
    structure = structure_of(mechanism, Bars(heights, hole=8.0), torque=-1e4, gravity=1e-9j)
    chord = 20 / np.cos(np.radians(40))
    modulus = 4 * (chord**3 - 8**3) / (6 * chord)
    assert factor(structure, "output", "link bending") == approx(240 * modulus / 1e4, rel=0.02)


def test_play_can_throw_a_shared_moment_on_fewer_bores():
    mechanism, heights = random_linkage(2)
    tight, loose = (
        structure_of(mechanism, Bars(heights, hole=8.0, tilt=tilt), torque=500.0, gravity=1e-9j)
        for tilt in (0.0, 0.02)
    )
    ratios = [factor(loose, f.part, f.mode) / f.factor for f in tight.factors]
    assert max(ratios) < 1 + 1e-6
    assert min(ratios) < 0.8
