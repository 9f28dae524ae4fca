"""The error as built: the searches' model of it, its estimate, and the choices that it makes."""

from dataclasses import replace

import as_built
import numpy as np
import pytest
from machines import codes, config, data, outcome, task

from pipeline import make_spec
from pipeline.checks.as_built import estimate_as_built
from pipeline.findings import Code, Finding, Severity
from pipeline.kinematics.influence import influence
from pipeline.kinematics.mechanism import Mechanism
from pipeline.kinematics.solver import solve
from pipeline.selection import choose_type
from pipeline.spec.model import LinkageType
from pipeline.synthesis.search.brief import Slop
from pipeline.synthesis.search.designs import Designs
from pipeline.synthesis.search.layouts import PLACEMENT, Loop
from pipeline.synthesis.search.mechanical import Linkage
from pipeline.synthesis.search.six_bars import CouplerDriven, Floating, Series

AS_BUILT = {"search": {"objective": "as-built"}}
ANY_SHAPE = {"transmission": 0, "link_ratio": 100}
RECIPROCAL = as_built.TASKS[2]


def estimate(result):
    spec = result.spec
    return estimate_as_built(result.motion_check.candidate, spec.units, spec.build, spec.limits)


def assembled(layout, random):
    """Random parameters whose dyads close well at an input of 0."""
    while True:
        x = {name: random.normal(0, 0.7) for name in (*PLACEMENT, *layout.dimensions)}
        x = Designs.of(x | {"branch": 1, "second_branch": -1}).x
        pose = layout.pose(x, np.zeros((1, 1)))
        if np.abs(pose.cosines).max() < 0.8:
            return x, pose


@pytest.mark.parametrize(
    "layout",
    [
        Loop(),
        Loop(True),
        Loop(False, True),
        Series(),
        Series(True, True),
        CouplerDriven(),
        Floating(),
    ],
    ids=str,
)
def test_the_searchs_play_moves_the_output_as_the_influence_matrix_says(layout):
    x, pose = assembled(layout, np.random.default_rng(0))
    slides = layout.sliders(x)
    loose = Linkage(layout.links, pose.joints, slides, Slop(tolerance=0, play=1, slide_play=0))
    link = layout.body if isinstance(layout, Floating) else "output"
    mechanism = Mechanism(
        joints={name: place.item() for name, place in pose.joints.items()},
        links=layout.links,
        input="input",
        sweep=(0.0, 0.1),
        sliders={name: direction.item() for name, direction in slides.items()},
    )
    motion = solve(mechanism, [0.0])
    matrix = influence(mechanism, motion)
    response = matrix.turn(link)
    if link in slides:
        shift = matrix.shift(link, motion.joints[layout.links[link][0]])
        response = (shift * np.exp(-1j * mechanism.sliders[link])).real
    expected = sum(np.hypot(*response[0, row : row + 2]) for row in matrix.bores.values())
    assert loose.travel_error(link).item() == pytest.approx(expected)


@pytest.mark.parametrize("known", as_built.TASKS, ids=lambda known: known.formula)
def test_the_least_error_as_built_is_within_a_tenth_of_the_best_known(known):
    document = data(known.spec("as-built"))
    assert as_built.judged_error(known, document["mechanism"]) < 1.1 * known.best_known


@pytest.mark.parametrize("name", ["walking-foot", "sealing-station", "windscreen-wiper"])
def test_every_kind_of_task_gains_by_it(name):
    tables = {"task": config(name)["task"]}
    usual = outcome(tables, "synthesis")
    sturdy = outcome(tables | AS_BUILT, "synthesis")
    assert sturdy.ok
    assert estimate(sturdy) < estimate(usual)


def test_it_is_tried_before_a_stated_error_is_given_up():
    tables = RECIPROCAL.spec("structural")
    tables["limits"]["error"] = 0.6
    document = data(tables, "checks")
    assert (document["status"], codes(document, "warning")) == ("ok", set())
    assert "alternative-built" in codes(document, "note")
    assert document["as_built_error"] <= 0.6


@pytest.mark.parametrize("name", ["function-generator", "landing-gear", "power-hacksaw"])
def test_the_estimate_is_near_the_machines_own_figure(name):
    result = outcome(config(name))
    assert estimate(result) == pytest.approx(result.machine_check.mechanical.as_built, rel=0.3)


@pytest.mark.parametrize(("rival_ground", "chosen"), [(50, "four-bar"), (400, "six-bar")])
def test_an_exact_type_beats_an_inexact_one_only_if_it_is_better_as_built(rival_ground, chosen):
    """One linkage stands in for both types. It is the less accurate the smaller it is."""
    pairs = task("function", input=[30, 60, 90], output=[75, 88, 104])
    inexact = Finding(Code.NO_EXACT_SOLUTION, Severity.WARNING, "It comes close.")

    def design(spec):
        six_bar = spec.mechanism == "six-bar"
        tables = {"size": {"ground": rival_ground if six_bar else 100}, "limits": ANY_SHAPE}
        found = outcome(pairs | tables, "synthesis")
        return replace(found, spec=spec, general=() if six_bar else (inexact,))

    auto = replace(make_spec(pairs), mechanism=LinkageType.AUTO)
    assert choose_type(auto, design).spec.mechanism == chosen


def test_a_linkage_does_not_grow_for_an_error_that_no_size_would_keep():
    tables = RECIPROCAL.spec("as-built") | {"limits": {"error": 0.33}, "build": {"fit": "as-cut"}}
    assert max(data(tables)["lengths"].values()) <= 300
