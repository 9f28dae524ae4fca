"""Tasks read off random crank-rockers, and a judge that shares no code with Linkwright."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

KINDS = ("3 poses", "4 poses", "5 poses", "3 pairs", "5 pairs", "4 points", "5 points", "9 points")
TRANSMISSION = 30
LINK_RATIO = 8
EXACT = 0.001  # mm and degrees
PATH = 0.1  # mm
CRANK_TURN = np.linspace(0, 2 * np.pi, 3600, endpoint=False)


@dataclass(frozen=True)
class FourBar:
    """The joints in one pose. `p` is the coupler point."""

    o2: complex
    a: complex
    b: complex
    o4: complex
    p: complex = 0j

    @property
    def lengths(self) -> np.ndarray:
        return np.abs([self.o4 - self.o2, self.a - self.o2, self.b - self.a, self.b - self.o4])

    def move(self, turn: np.ndarray) -> dict[str, np.ndarray]:
        """The coupler point, two links' turns in radians, and the transmission angle in degrees."""
        _, _, coupler, rocker = self.lengths
        a = self.o2 + (self.a - self.o2) * np.exp(1j * turn)
        reach = np.abs(self.o4 - a)
        side = np.sign(((self.b - self.a) / (self.o4 - self.a)).imag)
        with np.errstate(invalid="ignore"):
            corner = np.arccos((coupler**2 + reach**2 - rocker**2) / (2 * coupler * reach))
            between = np.arccos(np.abs(coupler**2 + rocker**2 - reach**2) / (2 * coupler * rocker))
        b = a + (self.o4 - a) / reach * coupler * np.exp(1j * side * corner)
        spin = (b - a) / (self.b - self.a)
        return {
            "point": a + spin * (self.p - self.a),
            "coupler": np.angle(spin),
            "rocker": np.angle((b - self.o4) / (self.b - self.o4)),
            "transmission": np.nan_to_num(np.degrees(between)),
        }


@dataclass(frozen=True)
class Planted:
    kind: str
    linkage: FourBar
    turns: np.ndarray

    @property
    def motion(self) -> dict[str, np.ndarray]:
        return self.linkage.move(self.turns)

    @property
    def spec(self) -> dict:
        motion = self.motion
        rows = np.column_stack(
            [motion["point"].real, motion["point"].imag, np.degrees(motion["coupler"])]
        )
        if "poses" in self.kind:
            task = {"kind": "motion", "poses": rows.tolist()}
        elif "points" in self.kind:
            task = {"kind": "path", "points": rows[:, :2].tolist()}
        else:
            moves = np.degrees([self.turns, motion["rocker"] - motion["rocker"][0]]).tolist()
            task = {"kind": "function", "input_moves": moves[0], "output_moves": moves[1]}
        return {"task": task, "limits": {"transmission": TRANSMISSION, "link_ratio": LINK_RATIO}}


def crank_rocker(random: np.random.Generator) -> FourBar:
    """Links of 20 to 120 mm, and a transmission angle above 35 degrees all the way round."""
    while True:
        ground, crank, coupler, rocker = random.uniform(20, 120, 4)
        reaches = np.array([ground + crank, ground - crank])
        cosines = (coupler**2 + rocker**2 - reaches**2) / (2 * coupler * rocker)
        if crank < min(ground, coupler, rocker) and abs(cosines).max() < np.cos(np.radians(35)):
            break
    a = crank * np.exp(1j * random.uniform(0, 2 * np.pi))
    reach = abs(ground - a)
    corner = np.arccos((coupler**2 + reach**2 - rocker**2) / (2 * coupler * reach))
    b = a + (ground - a) / reach * coupler * np.exp(1j * corner * random.choice([-1, 1]))
    p = a + (b - a) * complex(random.uniform(-0.5, 1.5), random.uniform(-1, 1))
    place = complex(*random.uniform(-100, 100, 2))
    turn = np.exp(1j * random.uniform(0, 2 * np.pi))
    return FourBar(*(complex(place + turn * z) for z in (0, a, b, ground, p)))


def plant(kind: str, seed: int) -> Planted:
    random = np.random.default_rng([seed, KINDS.index(kind)])
    linkage = crank_rocker(random)
    while True:
        steps = random.uniform(20, 50, int(kind[0]) - 1)
        if steps.sum() <= 350:
            break
    turns = np.radians(np.concatenate([[0], np.cumsum(steps)]))
    return Planted(kind, linkage, turns * random.choice([-1, 1]))


def _wrapped(angle: np.ndarray) -> np.ndarray:
    return np.degrees(np.abs(np.angle(np.exp(1j * angle))))


class Pass(NamedTuple):
    """How near a linkage comes to a target, and the crank's turn there."""

    miss: float
    turn: float


def _passes(task: Planted, answer: FourBar, target: int) -> list[Pass]:
    """The four closest approaches to one point or pose in a turn of the crank."""
    wanted = task.motion

    def miss(turns: np.ndarray) -> np.ndarray:
        reached = answer.move(turns)
        misses = np.abs(reached["point"] - wanted["point"][target])
        if "poses" in task.kind:
            misses = np.maximum(misses, _wrapped(reached["coupler"] - wanted["coupler"][target]))
        return np.nan_to_num(misses, nan=np.inf)

    def closest(turn: float) -> Pass:
        for closer in range(8):
            turns = turn + np.linspace(-1, 1, 21) * CRANK_TURN[1] / 8**closer
            misses = miss(turns)
            turn = turns[misses.argmin()]
        return Pass(float(misses.min()), turn)

    misses = miss(CRANK_TURN)
    dips = np.flatnonzero((misses <= np.roll(misses, 1)) & (misses < np.roll(misses, -1)))
    return [closest(CRANK_TURN[dip]) for dip in dips[np.argsort(misses[dips])[:4]]]


def _routes(first: Pass, later: list[list[Pass]], way: int) -> list[Pass]:
    """Each way through the targets in order: its worst miss, and how far the crank has gone."""
    routes = [Pass(first.miss, 0.0)]
    for options in later:
        onward = []
        for option in options:
            gone = (option.turn - first.turn) * way % (2 * np.pi)
            before = [route.miss for route in routes if route.turn < gone]
            if before:
                onward.append(Pass(max(option.miss, min(before)), gone))
        routes = onward
    return routes


def error(
    task: Planted, answer: FourBar, transmission: float = TRANSMISSION, ratio: float = LINK_RATIO
) -> float:
    """The largest miss, with the targets met in order and within the limits; or else infinite."""
    if not answer.lengths.max() <= ratio * answer.lengths.min() * (1 + 1e-9):
        return np.inf

    def runs(start: float, end: float) -> bool:
        angles = answer.move(np.linspace(start, end, 3601))["transmission"]
        return bool(angles.min() >= transmission - 1e-6)

    if "pairs" in task.kind:
        wanted = task.motion["rocker"]
        misses = _wrapped(answer.move(task.turns)["rocker"] - wanted + wanted[0])
        return float(misses.max()) if runs(0, task.turns[-1]) else np.inf

    firsts, *later = (_passes(task, answer, target) for target in range(len(task.turns)))
    misses = [
        route.miss
        for way in (1, -1)
        for first in firsts
        for route in _routes(first, later, way)
        if runs(first.turn, first.turn + way * route.turn)
    ]
    return min(misses, default=np.inf)


def is_sound(task: Planted, miss: float) -> bool:
    return miss <= (PATH if "points" in task.kind else EXACT)


def four_bar_of(joints: dict) -> FourBar:
    """From the joints of a design.json."""
    return FourBar(*(complex(*joints.get(name, (0, 0))) for name in ("O2", "A", "B", "O4", "P")))
