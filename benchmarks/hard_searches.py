"""The slowest kinds of search, as whole processes `--until synthesis`, against their bounds.

Run it as processes.py is run. The exit status is 1 if any bound is missed.
"""

import argparse
import json
import sys
import tempfile
import tomllib
from collections.abc import Iterator
from pathlib import Path

from curves import curves
from measuring import table
from processes import CONFIGS, FLOOR, Bound, Work, job, row, run_in_turn

SINGLE_LOOP = Bound(2.0, megabytes=400)
SIX_BAR = Bound(8.0, megabytes=400)
MAY_BE_REJECTED = ["sh", "-c", '"$@"; [ $? -le 1 ]', "sh"]

CABINET = {
    "task": {
        "kind": "motion",
        "poses": [[30, -8, 0], [21.556, -30.87, -45], [6.416, -32.189, -95]],
    },
    "limits": {
        "pivots_within": [[22, 8], [60, 8], [60, 70], [22, 70]],
        "keep_out": [[[0, 2], [18, 2], [18, 300], [0, 300]]],
    },
}
BEAM = {"keep_out": [[[-100, -60], [250, -60], [250, -40], [-100, -40]]]}
OUT_OF_REACH = {"error": 1e-6, "transmission": 50}
DWELL = {"task": {"kind": "dwell", "swing": 90, "dwell": 250, "tolerance": 0.01}}


def config(name: str) -> dict:
    return tomllib.loads((CONFIGS / f"{name}.toml").read_text(encoding="utf-8"))


def six_bar(tables: dict) -> dict:
    return tables | {"task": tables["task"] | {"mechanism": "six-bar"}}


def single_loops() -> dict[str, dict]:
    square = curves()["square"].spec("four-bar")
    return {
        "cabinet hinge": CABINET,
        "square with keep_out": square | {"limits": BEAM},
        "square out of reach": square | {"limits": OUT_OF_REACH},
        "log scale out of reach": config("log-scale") | {"limits": OUT_OF_REACH},
    }


def six_bars() -> dict[str, dict]:
    weir = config("weir-flow-meter")
    return {
        **{f"six-bar {name}": six_bar(tables) for name, tables in single_loops().items()},
        "six-bar square": curves()["square"].spec("six-bar"),
        "weir meter": weir,
        "weir meter as built": weir | {"search": {"objective": "as-built"}},
        "dwell out of reach": DWELL,
    }


def as_toml(tables: dict) -> str:
    """For tables of numbers, strings and arrays, TOML's values are JSON's."""
    return "\n".join(
        f"{table_name}.{key} = {json.dumps(value)}"
        for table_name, keys in tables.items()
        if isinstance(keys, dict)
        for key, value in keys.items()
    )


def searches(folder: str) -> Iterator[Work]:
    for specs, bound in ((single_loops(), SINGLE_LOOP), (six_bars(), SIX_BAR)):
        for name, tables in specs.items():
            spec = Path(folder, f"{name}.toml")
            spec.write_text(as_toml(tables), encoding="utf-8")
            yield Work(name, MAY_BE_REJECTED + job(spec, "synthesis").command, bound)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=1)
    floor = Work(FLOOR, [sys.executable, "-c", FLOOR])
    with tempfile.TemporaryDirectory() as scratch:
        works = [floor, *searches(scratch)]
        run_in_turn(works, parser.parse_args().repeats)
    headings = ("search", "seconds", "times the floor", "peak MB", "bound")
    table(headings, (row(work, floor) for work in works))
    return int(any(work.misses(floor) for work in works))


if __name__ == "__main__":
    sys.exit(main())
