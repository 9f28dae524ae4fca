"""design.json's figures, and the words that the terminal makes of them."""

import kinds
import pytest
from machines import config, outcome, task
from shared_builds import built

from pipeline import make_spec, run
from pipeline.batch.results import Result
from pipeline.export.design_file import design_document
from pipeline.export.notation import Notation
from pipeline.outcome import Stage
from pipeline.spec.model import Units


def text_of(result):
    return "\n".join(Result.of(result).lines)


@pytest.mark.parametrize(
    ("units", "value", "unit", "text"),
    [
        ("mm", -1e-12, "mm", "0 mm"),
        ("mm", -1e-12, "deg", "0°"),
        ("mm", 23074.4, "N", "23074 N"),
        ("mm", 9999.7, "N", "10000 N"),
        ("in", 25.4, "mm", "1 in"),
        ("in", 1.0, "N m", "8.851 lbf in"),
        ("in", 1.0, "kg", "2.205 lb"),
    ],
)
def test_a_quantity_in_the_specs_units(units, value, unit, text):
    assert Notation(Units(units)).quantity(value, unit) == text


def test_a_length_is_never_a_negative_zero():
    assert Notation(Units.MM).length(-0.0004) == "0.000"
    assert (Units.MM.show(-0.0), Units.MM.show_amount(-0.0, False)) == ("0 mm", "0 degrees")


def test_the_figures_of_a_linkage_are_in_the_terminal():
    text = text_of(outcome(kinds.BY_LENGTHS, "synthesis"))
    assert "swing 80.406°, time ratio 1.91" in text
    assert "velocity ratio:" in text
    assert "59.049 mm wide" in text_of(outcome(kinds.TRIAD, "synthesis"))


def test_an_actuator_is_known_before_its_force_is():
    design = design_document(outcome(kinds.ACTUATED_HATCH, "synthesis"))
    actuator = design["actuator"]
    assert actuator["links"] == ["ground", "lid"]
    assert actuator["eyes"] == kinds.STRUT_EYES
    assert actuator["length"] == pytest.approx([500, 697.39], abs=0.01)
    assert actuator["force"] is None
    assert design["mechanism"]["sweep"] == pytest.approx([0, 197.39], abs=0.01)
    assert design["mechanism"]["input"] in design["mechanism"]["guides"]


def test_a_motor_a_coil_and_both_strokes_in_inches():
    result = built(kinds.MOTORISED_IN_INCHES)
    design = design_document(result)
    (spring,) = design["springs"]
    stretch = spring["length"][1] / 25.4 - 5
    assert spring["force"] == pytest.approx(0.2 * stretch * 4.44822)
    assert design["motor"]["rpm"] == pytest.approx(45)
    assert design["motor"]["torque"] == pytest.approx(2 * design["loads"]["peak_torque"])
    assert "0.2 lbf/in, 5 in free" in text_of(result)
    assert f"ask for {design['motor']['torque'] * 8.85075:.3g} lbf in at 45 rpm" in text_of(result)


def test_friction_makes_the_hands_force_differ_on_the_way_back():
    result = outcome(kinds.SPRUNG_LID | {"load": kinds.WEIGHT_AT_G | {"friction": 0.3}})
    loads = design_document(result)["loads"]
    pairs = zip(loads["hand_force"], loads["return_hand_force"], strict=True)
    assert all(out > back for out, back in pairs)
    assert loads["peak_hand_force"] == max(loads["hand_force"])
    assert "on the way back" in text_of(result)


def test_the_verdict_quotes_the_error_as_built():
    result = built(config("function-generator"))
    design = design_document(result)
    structural = design["error"]["largest"]
    mechanical = design["mechanical_error"]["worst_case"]
    assert structural < design["as_built_error"] <= structural + mechanical + 1e-6
    assert f"{design['as_built_error']:.4g}° as built" in Result.of(result).verdict
    assert Result.of(result).figures["as-built error"] == design["as_built_error"]
    unbuilt = outcome(config("function-generator"), "synthesis")
    assert "about" in Result.of(unbuilt).verdict
    estimate = design_document(unbuilt)["as_built_error"]
    assert estimate == pytest.approx(design["as_built_error"], rel=0.2)


def test_the_terminal_says_how_a_table_was_read(tmp_path):
    (tmp_path / "poses.csv").write_text("x (in),y (in),angle\n0,0,0\n-1,2,35\n-3,2,80\n")
    poses = task("motion", poses="poses.csv", pivots=[[-90, -130], [50, -30]])
    result = run.design(make_spec(poses, folder=tmp_path), Stage.SYNTHESIS)
    (reading,) = design_document(result)["readings"]
    assert "poses.csv: 3 rows of x (in)" in reading
    assert reading in text_of(result)


def test_a_lone_hinge_with_no_output_takes_a_torque_and_a_hand():
    hinge = task(
        "linkage",
        {"load": {"torque": -2, "gravity": False}, "drive": {"hand": [100, 0]}},
        input="arm",
        sweep=[0, 60],
        joints={"H": [0, 0], "T": [200, 0]},
        links={"ground": ["H"], "arm": ["H", "T"]},
    )
    assert design_document(outcome(hinge))["loads"]["peak_hand_force"] == pytest.approx(20)
