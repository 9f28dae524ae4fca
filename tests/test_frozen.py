"""linkage.toml, run on its own, against the design that it was frozen from."""

import tomllib

import kinds
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from machines import config, outcome
from shared_builds import built

from pipeline.export.design_file import design_document
from pipeline.export.frozen import linkage_toml
from pipeline.export.frozen.toml_writer import toml_text

SPECS = {
    "scales": config("function-generator", build={"scales": True}),
    "guided body": config("landing-gear"),
    "allocated tolerances": config("log-scale"),
    "driver dyad": config("motorised-damper"),
    "inch slider": config("piston-pump"),
    "by lengths": kinds.BY_LENGTHS,
    "slotted lever": kinds.SLOTTED_LEVER,
    "Scotch yoke": kinds.SCOTCH_YOKE,
    "triad": kinds.TRIAD,
    "actuator": kinds.ACTUATED_HATCH,
    "gas spring": kinds.LID_WITH_A_FORCE_TO_CHOOSE,
    "pair with a body": kinds.PAIRED_LID,
    "motor and coil": kinds.MOTORISED_IN_INCHES,
}
SAME_KEYS = ("name", "spec_units", "mechanism", "parts", "build", "stacks", "tolerances")
OPTIONAL_KEYS = ("actuator", "springs", "motor", "pair")


def leaves(value, path=""):
    if isinstance(value, dict | list):
        items = value.items() if isinstance(value, dict) else enumerate(value)
        for key, inner in items:
            yield from leaves(inner, f"{path}/{key}")
    else:
        yield path, value


def machine_of(result):
    """Every figure that tells one machine from another, by its path."""
    design = design_document(result)
    facts = {key: design[key] for key in SAME_KEYS}
    facts |= {key: design.get(key) for key in OPTIONAL_KEYS}
    facts |= {key: value for key, value in design.get("loads", {}).items() if "peak" in key}
    facts["solids"] = [
        [
            part.item.stock,
            part.item.shape.moments.volume,
            part.origin.real,
            part.origin.imag,
            len(getattr(part.item.shape, "engravings", ())),
        ]
        for part in result.machine.assembly.parts
    ]
    return dict(leaves(facts))


@pytest.mark.parametrize("name", SPECS)
def test_it_builds_the_same_machine_with_no_search(name):
    first = built(SPECS[name])
    assert first.ok
    tables = tomllib.loads(linkage_toml(first.spec, first.machine).decode())
    assert {"pin", "width", "thickness", "clearance"} <= set(tables["build"])
    second = outcome(tables)
    assert second.ok
    assert second.motion_check.candidate.method == "given"
    wanted = {
        path: pytest.approx(value, rel=1e-6, abs=1e-6) if isinstance(value, float) else value
        for path, value in machine_of(first).items()
    }
    assert machine_of(second) == wanted


NAMES = st.text(st.characters(exclude_categories=("Cc", "Cs")), min_size=1, max_size=8)
NUMBERS = st.integers(-(10**9), 10**9).map(lambda whole: whole / 1024)
VALUES = NAMES | NUMBERS | st.booleans() | st.lists(NUMBERS, min_size=1, max_size=20)
TABLES = st.dictionaries(NAMES, VALUES, min_size=1, max_size=3)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.dictionaries(NAMES, VALUES | TABLES | st.lists(TABLES, min_size=1, max_size=2)))
def test_any_names_and_numbers_are_read_back(document):
    assert tomllib.loads(toml_text(document)) == document
