"""Tasks read off random crank-rockers, and a judge of answers that shares no code with Linkwright."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

KINDS = ("3 poses", "4 poses", "5 poses", "3 pairs", "5 pairs", "4 points", "5 points", "9 points")
TRANSMISSION, LINK_RATIO = 30, 8
EXACT, PATH = 0.001, 0.1  # mm and degrees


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
        """The coupler point, the coupler's and the rocker's turns, and the transmission angle in degrees."""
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
        worst = max(abs(coupler**2 + rocker**2 - (ground + s * crank) ** 2) for s in (1, -1))
        if crank < min(ground, coupler, rocker) and worst < 2 * coupler * rocker * np.cos(
            np.radians(35)
        ):
            break
    a = crank * np.exp(1j * random.uniform(0, 2 * np.pi))
    reach = abs(ground - a)
    corner = np.arccos((coupler**2 + reach**2 - rocker**2) / (2 * coupler * reach)) * random.choice(
        [-1, 1]
    )
    b = a + (ground - a) / reach * coupler * np.exp(1j * corner)
    p = a + (b - a) * complex(random.uniform(-0.5, 1.5), random.uniform(-1, 1))
    place, turn = complex(*random.uniform(-100, 100, 2)), np.exp(1j * random.uniform(0, 2 * np.pi))
    return FourBar(*(complex(place + turn * z) for z in (0, a, b, ground, p)))


def plant(kind: str, seed: int) -> Planted:
    random, count = np.random.default_rng([seed, KINDS.index(kind)]), int(kind[0])
    linkage = crank_rocker(random)
    while (steps := random.uniform(20, 50, count - 1)).sum() > 350:
        pass
    return Planted(kind, linkage, np.radians(np.r_[0, np.cumsum(steps)]) * random.choice([-1, 1]))


def _wrapped(angle: np.ndarray) -> np.ndarray:
    return np.degrees(np.abs(np.angle(np.exp(1j * angle))))


def _closest(
    miss: Callable[[np.ndarray], np.ndarray], turn: float, step: float
) -> tuple[float, float]:
    for _ in range(8):
        turns = turn + np.linspace(-step, step, 21)
        misses = np.nan_to_num(miss(turns), nan=np.inf)
        turn, step = turns[misses.argmin()], step / 8
    return float(misses.min()), turn


def error(
    task: Planted, answer: FourBar, transmission: float = TRANSMISSION, ratio: float = LINK_RATIO
) -> float:
    """The largest miss, with the targets met in order and within the limits; infinite if they cannot be."""
    if not answer.lengths.max() <= ratio * answer.lengths.min() * (1 + 1e-9):
        return np.inf
    wanted = task.motion

    def runs(start: float, end: float) -> bool:
        return bool(
            answer.move(np.linspace(start, end, 3601))["transmission"].min() >= transmission - 1e-6
        )

    if "pairs" in task.kind:
        miss = _wrapped(answer.move(task.turns)["rocker"] - wanted["rocker"] + wanted["rocker"][0])
        return float(miss.max()) if runs(0, task.turns[-1]) else np.inf

    def miss_of(k: int) -> Callable[[np.ndarray], np.ndarray]:
        def miss(turns: np.ndarray) -> np.ndarray:
            reached = answer.move(turns)
            turned = _wrapped(reached["coupler"] - wanted["coupler"][k]) * ("poses" in task.kind)
            return np.maximum(np.abs(reached["point"] - wanted["point"][k]), turned)

        return miss

    grid, passes = np.linspace(0, 2 * np.pi, 3600, endpoint=False), []
    for k in range(len(task.turns)):
        misses = np.nan_to_num(miss_of(k)(grid), nan=np.inf)
        dips = np.flatnonzero((misses <= np.roll(misses, 1)) & (misses < np.roll(misses, -1)))
        passes.append(
            [_closest(miss_of(k), grid[dip], grid[1]) for dip in dips[np.argsort(misses[dips])[:4]]]
        )
    best = np.inf
    for way in (1, -1):
        for first, start in passes[0]:
            routes = [(first, 0.0)]  # the worst miss so far, and how far the crank has gone
            for options in passes[1:]:
                onward = [(miss, (turn - start) * way % (2 * np.pi)) for miss, turn in options]
                routes = [
                    (max(miss, min(before)), gone)
                    for miss, gone in onward
                    if (before := [m for m, g in routes if g < gone])
                ]
            best = min([best, *(miss for miss, gone in routes if runs(start, start + way * gone))])
    return best


def is_sound(task: Planted, miss: float) -> bool:
    return miss <= (PATH if "points" in task.kind else EXACT)


def four_bar_of(joints: dict) -> FourBar:
    """From the joints of a design.json."""
    return FourBar(*(complex(*joints.get(name, (0, 0))) for name in ("O2", "A", "B", "O4", "P")))
