"""Tasks read off random six-bars, with a judge that simulates design.json's joints by itself."""

from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

KINDS = ("7 pairs", "5 poses", "quick return", "dwell", "constant speed")
PER_DEGREE = 4  # samples of the crank's turn
TURN = np.linspace(0, 2 * np.pi, 360 * PER_DEGREE + 1)
WINDOW = 90  # degrees of dwell, or of constant speed
EXACT = 0.001  # mm and degrees


class Run(NamedTuple):
    paths: dict[str, np.ndarray]  # of each joint
    transmission: float  # the least, in degrees


def simulate(mechanism: dict, turns: np.ndarray) -> Run:
    """A linkage of pinned dyads, as its crank makes these turns from the drawn pose."""
    drawn = {name: complex(*xy) for name, xy in mechanism["joints"].items()}
    links = mechanism["links"]
    paths = {joint: drawn[joint] + 0 * turns for joint in links["ground"]}

    def placed(link: str) -> list[str]:
        return [joint for joint in links[link] if joint in paths]

    def hanging(joint: str) -> list[str]:
        return [link for link in links if joint in links[link] and len(placed(link)) == 1]

    def carry(link: str, pivot: str, spin: np.ndarray) -> None:
        for joint in links[link]:
            paths.setdefault(joint, paths[pivot] + spin * (drawn[joint] - drawn[pivot]))

    (crank_pivot,) = placed(mechanism["input"])
    carry(mechanism["input"], crank_pivot, np.exp(1j * turns))
    least = 90.0
    while len(paths) < len(drawn):
        joint = next(name for name in drawn if name not in paths and len(hanging(name)) == 2)
        first, second = hanging(joint)
        (p,) = placed(first)
        (q,) = placed(second)
        a = abs(drawn[joint] - drawn[p])
        b = abs(drawn[joint] - drawn[q])
        reach = paths[q] - paths[p]
        side = np.sign(((drawn[joint] - drawn[p]) / (drawn[q] - drawn[p])).imag)
        with np.errstate(invalid="ignore"):
            corner = np.arccos((a * a + abs(reach) ** 2 - b * b) / (2 * a * abs(reach)))
            angles = np.degrees(np.arccos(abs(a * a + b * b - abs(reach) ** 2) / (2 * a * b)))
            place = paths[p] + a * reach / abs(reach) * np.exp(1j * side * corner)
            for link, pivot in ((first, p), (second, q)):
                carry(link, pivot, (place - paths[pivot]) / (drawn[joint] - drawn[pivot]))
        least = min(least, float(np.nan_to_num(angles).min()))
    return Run(paths, least)


def rotation(mechanism: dict, turns: np.ndarray, link: str | None = None) -> np.ndarray:
    """A link's turn from the first sample, in degrees; by default the output's."""
    paths = simulate(mechanism, turns).paths
    first, second = mechanism["links"][link or mechanism["output"]][:2]
    turned = np.degrees(np.unwrap(np.angle(paths[second] - paths[first])))
    return turned - turned[0]


def chain(kind: str) -> dict[str, list[str]]:
    """Watt I for poses, Watt II for pairs and quick returns, and else Stephenson III."""
    links = {
        "ground": ["O2", "O4", "O6"],
        "input": ["O2", "A"],
        "coupler": ["A", "B"],
        "middle": ["O4", "B"],
        "link": ["C", "D"],
        "output": ["O6", "D"],
    }
    links["middle" if kind in ("7 pairs", "quick return") else "coupler"].append("C")
    if kind == "5 poses":
        links["ground"] = ["O2", "O4"]
        links["middle"] = ["O4", "B", "O6"]
        links["link"] = ["O6", "D"]
        links["output"] = ["C", "D", "P"]
    return links


def random_six_bar(random: np.random.Generator, kind: str, turns: np.ndarray) -> dict:
    """Every length from 20 to 120 mm, and every transmission angle above 35 degrees."""
    links = chain(kind)
    names = sorted({joint for joints in links.values() for joint in joints})
    sides = [side for joints in links.values() for side in combinations(joints, 2)]
    starts, ends = np.array([[names.index(joint) for joint in side] for side in sides]).T
    while True:
        places = random.uniform(-70, 70, (2000, len(names), 2))
        cranks = random.uniform(-35, 35, (2000, 2))
        places[:, names.index("A")] = places[:, names.index("O2")] + cranks
        lengths = np.linalg.norm(places[:, starts] - places[:, ends], axis=2)
        for joints in places[(lengths.min(axis=1) > 20) & (lengths.max(axis=1) < 120)]:
            mechanism = {
                "joints": dict(zip(names, joints, strict=True)),
                "links": links,
                "input": "input",
                "output": "output",
            }
            if moves_well(mechanism, turns):
                return mechanism


def moves_well(mechanism: dict, turns: np.ndarray) -> bool:
    """Over a whole turn of the crank, the middle link and the output have to rock."""
    for samples in (turns[::40], turns):  # most fail on the first few
        if not simulate(mechanism, samples).transmission > 35:
            return False
    moved = rotation(mechanism, turns)
    rocks = abs(moved[-1]) < 1 and np.ptp(rotation(mechanism, turns, "middle")) < 180
    return bool(np.ptp(moved) > 15 and (rocks or turns is not TURN))


@dataclass(frozen=True)
class Planted:
    kind: str
    task: dict

    @property
    def spec(self) -> dict:
        return {"task": self.task | {"mechanism": "six-bar"}, "limits": {"transmission": 30}}

    def is_met_by(self, design: dict) -> bool:
        mechanism = design["mechanism"]
        sweep = np.radians(np.linspace(*mechanism["sweep"], 1441))
        if design["status"] != "ok" or simulate(mechanism, sweep).transmission < 30:
            return False
        if self.kind == "7 pairs":
            moved = rotation(mechanism, np.radians(self.task["input_moves"]))
            return bool(np.abs(moved - self.task["output_moves"]).max() < EXACT)
        if self.kind == "5 poses":
            turns = np.radians([position["at"] for position in design["positions"]])
            x, y, angles = np.array(self.task["poses"]).T
            misses = np.abs(simulate(mechanism, turns).paths["P"] - (x + 1j * y))
            angle_misses = np.abs(rotation(mechanism, turns) - angles)
            return bool(max(misses.max(), angle_misses.max()) < EXACT)
        return self._cycle_is_met_by(rotation(mechanism, TURN))

    def _cycle_is_met_by(self, moved: np.ndarray) -> bool:
        task = self.task
        swing_miss = abs(np.ptp(moved) - task["swing"])
        if self.kind == "quick return":
            return swing_miss < 0.01 and abs(time_ratio(moved) / task["time_ratio"] - 1) < 0.01
        if self.kind == "dwell":
            rest = moved[: PER_DEGREE * task["dwell"] + 1]
            return bool(np.ptp(rest) <= task["tolerance"] and swing_miss < task["tolerance"])
        steps = PER_DEGREE * task["span"]
        speeds = np.abs(np.diff(moved[: steps + 1])) * steps / task["swing"]
        return bool(100 * np.abs(speeds - 1).max() <= task["tolerance"])


def time_ratio(moved: np.ndarray) -> float:
    steps = len(moved) - 1
    share = (moved.argmax() - moved.argmin()) % steps / steps
    return float(max(share, 1 - share) / min(share, 1 - share))


def plant(kind: str, seed: int) -> Planted:
    random = np.random.default_rng([seed, 6, KINDS.index(kind)])
    if kind in ("7 pairs", "5 poses"):
        return Planted(kind, _positions(random, kind))
    while True:
        task = _cycle(kind, rotation(random_six_bar(random, kind, TURN), TURN))
        if task:
            return Planted(kind, task)


def _positions(random: np.random.Generator, kind: str) -> dict:
    steps = random.uniform(12, 25, int(kind[0]) - 1)
    turns = np.radians(np.concatenate([[0], np.cumsum(steps)]))
    mechanism = random_six_bar(random, kind, np.linspace(0, turns[-1], 361))
    moved = rotation(mechanism, turns)
    if kind == "7 pairs":
        return {"kind": "function", "input_moves": np.degrees(turns), "output_moves": moved}
    points = simulate(mechanism, turns).paths["P"]
    return {
        "kind": "motion",
        "poses": np.column_stack([points.real, points.imag, moved]),
        "pivots": [mechanism["joints"][pivot] for pivot in ("O2", "O4")],
    }


def _cycle(kind: str, moved: np.ndarray) -> dict | None:
    """The task of this kind that a motion does, if it does one."""
    swing = float(np.ptp(moved))
    if kind == "quick return":
        rises = np.diff(moved)
        reversals = (rises * np.roll(rises, 1) < 0).sum()
        task = {"kind": "quick-return", "swing": swing, "time_ratio": time_ratio(moved)}
        return task if reversals == 2 else None

    steps = PER_DEGREE * WINDOW
    windows = sliding_window_view(np.concatenate([moved[:-1], moved[:steps]]), steps + 1)
    if kind == "dwell":
        band = float(np.ptp(windows, axis=1).min())
        task = {"kind": "dwell", "swing": swing, "dwell": WINDOW, "tolerance": band}
        return task if band < 0.03 * swing else None
    speeds = np.diff(windows, axis=1)
    percents = 100 * np.abs(speeds / speeds.mean(axis=1, keepdims=True) - 1).max(axis=1)
    task = {
        "kind": "constant-speed",
        "swing": float(abs(speeds[percents.argmin()].sum())),
        "span": WINDOW,
        "tolerance": float(percents.min()),
    }
    return task if percents.min() < 5 else None
