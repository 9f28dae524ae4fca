"""The first release's examples and templates still open whole, and mean the same.

recorded.json holds what that release made of each: its Spec, and a closed form's lengths.
"""

import dataclasses
import json
from collections.abc import Mapping
from pathlib import Path

import pytest

from pipeline import run_spec
from pipeline.spec.reader import load_members

FOLDER = Path(__file__).with_name("earlier_specs")
RECORDED = json.loads((FOLDER / "recorded.json").read_text(encoding="utf-8"))


def flattened(value, path=""):
    """Every number, flag and word of a Spec, by its path."""
    if dataclasses.is_dataclass(value):
        value = {each.name: getattr(value, each.name) for each in dataclasses.fields(value)}
    elif isinstance(value, complex):
        value = {"x": value.real, "y": value.imag}
    elif isinstance(value, tuple | list):
        value = dict(enumerate(value))
    if not isinstance(value, Mapping):
        return {path: value}
    leaves = {}
    for key, inner in value.items():
        leaves |= flattened(inner, f"{path}.{key}".lstrip("."))
    return leaves


def specs_in(file):
    return {member.name: member.spec for member in load_members(FOLDER / file)}


def test_every_file_is_recorded():
    assert sorted(RECORDED) == sorted(path.name for path in FOLDER.glob("*.toml"))


@pytest.mark.parametrize("file", RECORDED)
def test_each_opens_whole(file):
    specs = specs_in(file)
    assert list(specs) == list(RECORDED[file])
    for name, recorded in RECORDED[file].items():
        values = flattened(specs[name])
        assert {path: values[path] for path in recorded["spec"]} == pytest.approx(recorded["spec"])


@pytest.mark.parametrize(
    ("file", "name"),
    [(file, name) for file, jobs in RECORDED.items() for name in jobs if "lengths" in jobs[name]],
)
def test_each_closed_form_gives_the_same_lengths(file, name):
    design = run_spec(specs_in(file)[name], until="synthesis").data
    assert design["method"] == RECORDED[file][name]["method"]
    assert design["lengths"] == pytest.approx(RECORDED[file][name]["lengths"], rel=1e-6, abs=1e-6)
