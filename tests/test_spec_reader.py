import copy
import re
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from machines import CONFIGS, DRAG_LINK, config, data, task

from pipeline import SpecError, load_spec, make_spec, run_spec
from pipeline.cli import TEMPLATES
from pipeline.spec import schema
from pipeline.spec.reader import load_members

TEXT = """\
# Größe: 90°
[task]
kind = "function"
function = "x^1.5"
x = [1, 4]
input = [30, 120]
output = [90, 180]
"""


def load(tmp_path, content, name="wiper.toml"):
    (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return replace(load_spec(tmp_path / name), source="", name="")


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_encodings_and_line_ends(tmp_path, encoding, line_end):
    assert load(tmp_path, TEXT.replace("\n", line_end).encode(encoding), "é a.toml") == load(
        tmp_path, TEXT
    )


def test_keys_and_choices_in_any_case(tmp_path):
    plain = (
        'units = "in"\n'
        + TEXT
        + 'mechanism = "four-bar"\n[build]\nfit = "H8/f7"\nmaterial = "aluminium"\n'
    )
    assert load(tmp_path, plain.upper().replace("ALUMINIUM", "Aluminum")) == load(tmp_path, plain)


def test_users_names_keep_their_case():
    spec = make_spec({"TASK": {key.title(): value for key, value in DRAG_LINK["task"].items()}})
    assert list(spec.task.joints) == ["O2", "A", "B", "O4"]


def test_an_inch_spec_is_the_same_design_in_mm():
    inches = data(config("function-generator", units="in", size={"ground": 4}))["lengths"]
    assert inches == pytest.approx(
        data(config("function-generator", size={"ground": 101.6}))["lengths"]
    )


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "wiper.toml: the file is empty"),
        (b"\x00\x01\x02\x81\x00\x00", "not a text file"),
        ("#" * 2_000_001, "larger than"),
        ("[task]\nkind = function\n", "line 2.*not valid TOML"),
        ("[task]\nx = [1,\n", "line 2.*never closed"),
        ("x = " + "[" * 5000, "nested too deeply"),
        ("x = " + "9" * 5000, "not valid TOML"),
        ('units = "mm"', "task: the .task. table is missing"),
        ('[task]\nkind = "pth"', "task.kind.*use path"),
        (TEXT + "precison_points = 3", "task.precison_points: unknown key; use precision_points"),
        (TEXT + "transmission = 3", r"move it to \[limits\]"),
        (TEXT + 'units = "in"', "top of the file"),
        (TEXT + "[limit]", "limit: unknown key; use limits"),
        (TEXT + "X = [1, 2]", "given twice"),
        (
            TEXT + "[size]\nground = -5",
            "size.ground: -5 is out of range; give a value at least 0.001",
        ),
        (TEXT + "[size]\nground = nan", "size.ground: nan is not a finite number"),
        (TEXT + '[size]\nground = "large"', "'large' is not a number"),
        (TEXT + "[size]\nground = true", "wrong type"),
        (TEXT + "[size]\noffset = 5", "no such length"),
        (
            TEXT + "[build]\npin = 7",
            "build.pin: 7 mm has no stock circlip here; use one of 3, 4, 5, 6, 8",
        ),
        (TEXT + '[build]\nfit = "H7/z9"', "build.fit.*H7/g6.*as-cut"),
        (TEXT + '[build]\nmaterial = "steal"', "build.material.*use steel"),
        (TEXT + "[limits]\nerror = [1, 2]", "one number"),
        (TEXT + "[limits]\nlength = [9, 2]", "limits.length"),
        (
            TEXT + "[limits]\nkeep_out = [[[0, 0], [1, 1], [1, 0], [0, 1]]]",
            r"keep_out\[1\]: the polygon crosses",
        ),
        (TEXT + "[load]\nforce = [1, 2]", "no tracer or slider"),
        (TEXT + "input_moves = [0, 90]", "task.input and task.input_moves"),
        (TEXT + 'precision_points = "finest"', "task.precision_points.*best"),
        (TEXT + "precision_points = [1, 2, 9]", "9 lies outside x"),
        (TEXT.replace("[1, 4]", "[1, inf]"), r"task.x\[2\]: inf is not a finite"),
        (
            TEXT.replace("x^1.5", "log(x)"),
            r"task.function: log is ambiguous.*log10\(x\) or ln\(x\)",
        ),
        ('[task]\nkind = "quick-return"\nswing = 4\nstroke = 4', "task.swing and task.stroke"),
        (
            '[task]\nkind = "quick-return"\nstroke = 4\nmechanism = "four-bar"',
            "task.mechanism and task.stroke",
        ),
        (
            '[task]\nkind = "path"\npoints = "lost.csv"',
            "task.points: 'lost.csv': there is no such file",
        ),
        ('[task]\nkind = "path"\npoints = [[0, 0], [1]]', r"task.points\[2\]: it has 1 entries"),
    ],
    ids=lambda value: ascii(value[-30:]),
)
def test_a_bad_spec_names_file_field_cause_and_remedy(tmp_path, content, message):
    with pytest.raises(SpecError, match=message) as caught:
        load(tmp_path, content)
    assert "wiper.toml" in caught.value.source
    assert caught.value.remedy


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"input": "inpt"}, "use input"),
        ({"tracer": "Q"}, "task.tracer"),
        ({"links": {"base": ["O2", "O4"]}}, "named ground"),
        ({"joints": {"O2": [0, 0], "A": [0, 0], "B": [1, 1], "O4": [5, 0]}}, "same place"),
        ({"sweep": [0, 720]}, "beyond one turn"),
    ],
)
def test_a_given_linkages_names_are_checked(change, message):
    with pytest.raises(SpecError, match=message):
        make_spec({"task": DRAG_LINK["task"] | change})


def test_a_family_is_every_combination(tmp_path):
    (tmp_path / "f.toml").write_text(
        TEXT + '[family]\nsize.ground = [80, -1]\n"Task.X" = [[1, 4], [1, 3]]\n'
    )
    members = load_members(tmp_path / "f.toml")
    assert [m.name for m in members] == [
        "f_ground-80_x-1",
        "f_ground-80_x-2",
        "f_ground--1_x-1",
        "f_ground--1_x-2",
    ]
    assert (members[1].spec.size.ground, members[1].spec.task.x) == (80, (1, 3))
    assert isinstance(members[2].spec, SpecError)


def test_too_large_a_family_is_refused_before_it_is_made(tmp_path):
    many = str(list(range(1, 200)))
    (tmp_path / "f.toml").write_text(
        TEXT + f"[family]\nsize.ground = {many}\nbuild.width = {many}\nbuild.pin = {many}"
    )
    (member,) = load_members(tmp_path / "f.toml")
    assert re.search("7,880,599 members", str(member.spec))


def test_too_many_points_are_refused():
    with pytest.raises(SpecError, match="at most 10,000"):
        make_spec(task("path", points=[[k, 0] for k in range(10_001)]))


SCALARS = (
    st.floats()
    | st.integers(-5, 400)
    | st.booleans()
    | st.text(max_size=4)
    | st.sampled_from(["best", "slider", "auto", "A"])
)
VALUES = st.recursive(
    SCALARS,
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=2), inner, max_size=2)
    ),
    max_leaves=6,
)
FIELDS = [(name, key) for name, table in schema.TABLES.items() for key in table.model_fields]
FIELDS += sorted({("task", key) for table in schema.TASKS.values() for key in table.model_fields})
SPECS = [config(path.stem) for path in sorted(CONFIGS.glob("*.toml"))]


@settings(max_examples=600, derandomize=True, deadline=None, database=None)
@given(st.sampled_from(SPECS), st.sampled_from(FIELDS), VALUES)
def test_any_value_anywhere_is_a_spec_or_our_error(base, field, value):
    tables = copy.deepcopy(base)
    name, key = field
    table = tables.setdefault(name, {})
    (table[0] if isinstance(table, list) else table)[key] = value
    try:
        assert make_spec(tables, folder=CONFIGS).task
    except SpecError as error:
        assert error.cause
        assert error.remedy


@settings(max_examples=200, derandomize=True, deadline=None, database=None)
@given(st.integers(0, len(TEXT)), st.binary(max_size=6))
def test_any_damage_to_a_file_is_a_job_or_our_error(tmp_path_factory, place, damage):
    path = tmp_path_factory.getbasetemp() / "damaged.toml"
    path.write_bytes(TEXT.encode()[:place] + damage + TEXT.encode()[place + 2 :])
    assert len(load_members(path)) == 1


@pytest.mark.parametrize("kind", ["lengths", "slotted-lever", "actuator", "gas-strut"])
def test_each_template_of_a_given_linkage_builds_with_no_warning(kind):
    design = run_spec(load_spec(TEMPLATES / f"{kind}.toml"), until="checks").data
    assert design["status"] == "ok"
    assert {finding["severity"] for finding in design["findings"]} <= {"note"}
