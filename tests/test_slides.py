"""Blocks, keepers, slots and carriages, in the frame and in moving links."""

import numpy as np
import pytest
import shapely
from kinds import SCOTCH_YOKE, SLOTTED_LEVER
from machines import config, outcome, task

from pipeline.kinematics.gaps import as_xy
from pipeline.kinematics.solver import solve
from pipeline.machine.contours import points_along
from pipeline.machine.parts import Role


def slider_crank(tracer):
    return task(
        "linkage",
        input="crank",
        tracer="P",
        joints={"O": [0, 0], "A": [30, 0], "B": [120, 0], "P": tracer},
        links={"ground": ["O"], "crank": ["O", "A"], "rod": ["A", "B"], "ram": ["B", "P"]},
        sliders={"ram": 0},
    )


TWO_PINS = task(
    "linkage",
    joints={
        "O": [0, 0],
        "A": [0, 30],
        "B": [130, 0],
        "C": [165, 10],
        "D": [250, 70],
        "Q": [270, -30],
    },
    links={
        "ground": ["O", "Q"],
        "crank": ["O", "A"],
        "rod": ["A", "B"],
        "ram": ["B", "C"],
        "tie": ["C", "D"],
        "arm": ["Q", "D"],
    },
    sliders={"ram": 0},
    input="crank",
)
WHITWORTH = task(
    "linkage",
    input="crank",
    output="lever",
    joints={"O": [0, 30], "Q": [0, 0], "A": [0, 130], "T": [0, -50]},
    links={"ground": ["O", "Q"], "crank": ["O", "A"], "block": ["A"], "lever": ["Q", "T"]},
    sliders={"block": 90},
    guides={"block": "lever"},
)
SWINGING_BLOCK = task(
    "linkage",
    input="crank",
    output="rod",
    joints={"O": [0, 0], "A": [35, 0], "Q": [160, 0]},
    links={"ground": ["O", "Q"], "crank": ["O", "A"], "rod": ["A"], "block": ["Q"]},
    sliders={"block": 0},
    guides={"block": "rod"},
)
SPECS = {
    "inch piston": config("piston-pump"),
    "two pins": TWO_PINS,
    "slotted lever": SLOTTED_LEVER,
    "whitworth": WHITWORTH,
    "swinging block": SWINGING_BLOCK,
    "scotch yoke": SCOTCH_YOKE,
    "tracer ahead": slider_crank([152, 0]),
    "tracer aside": slider_crank([120, 80]),
}


@pytest.fixture(scope="module", params=SPECS)
def machine(request):
    result = outcome(SPECS[request.param])
    assert result.ok, result.findings
    return result.machine


def ring(part, contour):
    return part.place(points_along(contour, np.pi / 16))


def slot_of(slide):
    return next(slot for slot in slide.guide.item.shape.slots if slot.label == slide.link)


def test_a_block_stays_in_its_slot_over_the_whole_travel(machine):
    motion = solve(machine.plan.mechanism, np.linspace(*machine.assembly.travel, 181))
    assert len(machine.assembly.slides) == len(machine.plan.mechanism.sliders)
    for slide in machine.assembly.slides:
        guide = slide.guide.link
        slot = shapely.Polygon(as_xy(ring(slide.guide, slot_of(slide).contour())))
        drawn = ring(slide.block, slide.block.item.shape.outline.contour)
        placed = motion.shift[slide.link][:, None] + motion.spin[slide.link][:, None] * drawn
        seen = (placed - motion.shift[guide][:, None]) / motion.spin[guide][:, None]
        assert shapely.contains_xy(slot, seen.real, seen.imag).all()


def test_a_block_cannot_lift_out_and_its_keepers_do_not_pinch(machine):
    for slide in machine.assembly.slides:
        under, over = slide.keepers
        assert (under.top, over.z) == pytest.approx((slide.block.z, slide.block.top))
        assert under.top < slide.guide.z < slide.guide.top < over.z
        low, high = over.item.shape.outline.bounds
        assert (high - low).imag > slot_of(slide).width + 4


def test_sliding_faces_are_of_unlike_materials_with_stock_to_mill(machine):
    for slide in machine.assembly.slides:
        for part in (slide.block, *slide.keepers):
            assert part.item.material.name != slide.guide.item.material.name
        slot = slot_of(slide)
        block = slide.block.item.shape
        cut_slot = np.ptp((points_along(slot.contour(as_cut=True)) / slot.direction).imag)
        cut_block = np.ptp(points_along(block.contours(as_cut=True)[0]).imag)
        assert slot.width - cut_slot == pytest.approx(0.5)
        assert cut_block - slot.width == pytest.approx(0.5 - machine.plan.sizes.guide_gap)


@pytest.mark.parametrize(("name", "role"), [("ahead", Role.BLOCK), ("aside", Role.LINK)])
def test_a_tracer_on_a_slider_lies_on_a_part_of_it(name, role):
    machine = outcome(SPECS[f"tracer {name}"]).machine
    (part,) = (p for p in machine.assembly.parts if p.link == "ram" and p.item.role is role)
    profile = part.item.shape.outline.moved(part.origin, part.turn)
    assert profile.distance(machine.plan.mechanism.joints["P"]) < 0


def test_a_carriage_is_fastened_to_its_block_by_two_studs():
    stacks = outcome(SCOTCH_YOKE).machine.assembly.stacks
    studs = [[seat.member.item.role for seat in s.seats] for s in stacks if s.joint is None]
    assert studs == [[Role.BLOCK, Role.LINK]] * 2
