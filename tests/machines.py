"""Specs that several test files use, and short ways to run them."""

import json
import tomllib
from pathlib import Path

import numpy as np

from pipeline import make_spec, run_spec
from pipeline.outcome import Stage
from pipeline.run import design

ROOT = Path(__file__).parents[1]
CONFIGS = ROOT / "configs"
EARLIER = ROOT / "tests" / "earlier_specs"


def config(name, /, **tables):
    """An example as a dict, with some of its tables replaced.

    The first release's is taken where there is one, so that figures outlast changes to configs/.
    """
    paths = (folder / f"{name}.toml" for folder in (EARLIER, CONFIGS))
    path = next(path for path in paths if path.exists())
    return tomllib.loads(path.read_text(encoding="utf-8")) | tables


def task(kind, tables=None, **keys):
    return {"task": {"kind": kind, **keys}, **(tables or {})}


def four_bar(o2, a, b, o4, tables=None, **keys):
    joints = {
        name: [complex(z).real, complex(z).imag]
        for name, z in zip(("O2", "A", "B", "O4"), (o2, a, b, o4), strict=True)
    }
    links = {
        "ground": ["O2", "O4"],
        "input": ["O2", "A"],
        "coupler": ["A", "B"],
        "output": ["O4", "B"],
    }
    return task(
        "linkage", tables, joints=joints, links=links, input="input", output="output", **keys
    )


def four_bar_of_lengths(ground, crank, coupler, rocker, angle, tables=None, **keys):
    a = crank * np.exp(1j * np.radians(angle))
    reach = abs(ground - a)
    corner = np.arccos((coupler**2 + reach**2 - rocker**2) / (2 * coupler * reach))
    return four_bar(
        0, a, a + (ground - a) / reach * coupler * np.exp(1j * corner), ground, tables, **keys
    )


DRAG_LINK = four_bar(0, 90j, 100 + 80j, 40)


def data(tables, until="synthesis"):
    """Its design.json."""
    return run_spec(make_spec(tables, folder=CONFIGS), until=until).data


def outcome(tables, until="checks"):
    return design(make_spec(tables, folder=CONFIGS), Stage(until))


def export(tables, out, name="job"):
    return run_spec(make_spec(tables, name=name, folder=CONFIGS), out=out).folder


def stored(folder):
    return json.loads((folder / "design.json").read_text(encoding="utf-8"))


def codes(document, severity=None):
    return {f["code"] for f in document["findings"] if severity in (None, f["severity"])}


def finding(document, code):
    return next(f for f in document["findings"] if f["code"] == code)


def joints(document, position=None):
    source = document["mechanism"] if position is None else document["positions"][position]
    return {name: complex(*xy) for name, xy in source["joints"].items()}
