"""What the output should do over one turn of the crank: a quick return, a dwell, a constant speed.

Each cycle names the crank angles that it needs, counted from its own start, and judges the output's
displacement there, given as a fraction of the task's travel. Its `window` is the part of the turn
that matters most: the slow stroke, the dwell, or the span of constant speed.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from math import degrees, tau

import numpy as np

from pipeline.arrays import Reals
from pipeline.spec.model import ConstantSpeedTask, DwellTask, QuickReturnTask
from pipeline.synthesis.search.dual import Value, excess, least, most, stack

NUDGE = 1e-3  # radians of crank, for central differences
AROUND = np.array([[-NUDGE], [NUDGE]])
RISE_WEIGHT = 3  # of a step in the wrong direction

Stages = Mapping[str, Value]  # rows for each named part of the cycle


@dataclass(frozen=True)
class Judgement:
    misses: Value  # to be made zero
    order: list[Value]  # rows that must not be negative
    errors: Value  # all through the window, which is the first stage


@dataclass(frozen=True)
class Shortfall:
    """In mm or radians for the keys "travel" and "tolerance", and as plain numbers for the rest."""

    key: str
    reached: float
    wanted: float


@dataclass(frozen=True)
class Verdict:
    """What simulation shows. The figures "travel" and "band" are in mm or radians."""

    figures: dict[str, float]
    shortfalls: list[Shortfall]


def _steps(count: int) -> Reals:
    """From 0 to 1, both included."""
    return np.linspace(0, 1, count + 1)[:, None]


def _onward(start: Value, end: Value, count: int) -> Value:
    """Even steps to `end`, without `start`."""
    return start + (end - start) * _steps(count)[1:]


def _rises(before: Value, stage: Value) -> Value:
    """Each step of a stage, from the end of the stage before it."""
    return stage - stack([before[-1:], stage[:-1]])


def _change(around: Value) -> Value:
    return around[1:] - around[:1]


@dataclass(frozen=True)
class QuickReturn:
    task: QuickReturnTask
    exact = 1e-6

    @property
    def window(self) -> float:
        return tau * self.task.time_ratio / (1 + self.task.time_ratio)

    def angles(self, peak: Value) -> Stages:
        return {
            "out": self.window * _steps(12),
            "back": _onward(self.window, tau, 12),
            "around start": AROUND,
            "around end": self.window + AROUND,
        }

    def judge(self, moved: Stages) -> Judgement:
        out = moved["out"]
        back = moved["back"]
        end_speeds = stack([_change(moved["around start"]), _change(moved["around end"])])
        misses = stack([out[-1:] - 1, end_speeds * (0.25 / NUDGE), back[-1:]])
        goes_out = (out[1:] - out[:-1]) * RISE_WEIGHT - 3e-3
        comes_back = _rises(out, back) * -RISE_WEIGHT - 3e-3
        return Judgement(misses, [goes_out, comes_back], errors=out * 0)

    def promise(self, windows: Reals) -> Reals:
        """How unlike the window each stretch of a motion is, for choosing where a seed starts."""
        return np.asarray(windows[0] - windows[-1])

    def verdict(self, at: Reals, moved: Reals) -> Verdict:
        out = (at[moved.argmax()] - at[moved.argmin()]) % tau
        ratio = max(out, tau - out) / max(min(out, tau - out), 1e-9)
        travel = float(np.ptp(moved))
        shortfalls = []
        if abs(travel / self.task.travel - 1) > 1e-4:
            shortfalls.append(Shortfall("travel", travel, self.task.travel))
        if abs(ratio / self.task.time_ratio - 1) > 3e-3:
            shortfalls.append(Shortfall("time_ratio", ratio, self.task.time_ratio))
        return Verdict({"travel": travel, "time_ratio": ratio}, shortfalls)


@dataclass(frozen=True)
class Dwell:
    task: DwellTask
    usable = 0.42  # of the band, on each side of its middle: samples miss the very extremes

    @property
    def exact(self) -> float:
        return 0.01 * self.task.tolerance / self.task.travel

    @property
    def window(self) -> float:
        return self.task.dwell

    def top(self, peak: Value) -> Value:
        """Where the output is farthest from rest, given as a share of the remaining turn."""
        return peak * (tau - self.window) + self.window

    def angles(self, peak: Value) -> Stages:
        top = self.top(peak)
        return {
            "rest": self.window * _steps(20),
            "rise": _onward(self.window, top, 8),
            "fall": _onward(top, tau, 8),
            "around top": top + AROUND,
        }

    def judge(self, moved: Stages) -> Judgement:
        rest = moved["rest"]
        rise = moved["rise"]
        fall = moved["fall"]
        middle = (most(rest) + least(rest)) * 0.5
        half_band = self.usable * self.task.tolerance / self.task.travel
        beyond_band = excess(abs(rest - middle) - half_band)
        short = rise[-1:] - least(rest) - 1
        top_speed = _change(moved["around top"]) * (0.1 / NUDGE)
        misses = stack([beyond_band * 2, short, top_speed, fall[-1:]])
        goes_up = _rises(rest, rise) * RISE_WEIGHT - 0.02
        comes_down = _rises(rise, fall) * -RISE_WEIGHT - 0.02
        return Judgement(misses, [goes_up, comes_down], errors=rest - middle)

    def promise(self, windows: Reals) -> Reals:
        return np.asarray(np.ptp(windows, axis=0) + windows.mean(axis=0))

    def verdict(self, at: Reals, moved: Reals) -> Verdict:
        band = float(np.ptp(moved[at <= self.window + 1e-12]))
        travel = float(np.ptp(moved))
        shortfalls = []
        if abs(travel - self.task.travel) > self.task.tolerance / 2:
            shortfalls.append(Shortfall("travel", travel, self.task.travel))
        if band > self.task.tolerance:
            shortfalls.append(Shortfall("tolerance", band, self.task.tolerance))
        return Verdict({"travel": travel, "dwell": degrees(self.window), "band": band}, shortfalls)


@dataclass(frozen=True)
class ConstantSpeed:
    task: ConstantSpeedTask
    usable = 0.85  # of the tolerance: samples miss the very extremes

    @property
    def exact(self) -> float:
        return min(0.005 * self.task.tolerance, 1e-5)

    @property
    def window(self) -> float:
        return self.task.span

    @property
    def _steady(self) -> Reals:
        """Densest at the ends, where the speed strays."""
        return self.window * (1 - np.cos(np.pi * _steps(28))) / 2

    def angles(self, peak: Value) -> Stages:
        return {"steady": self._steady, "back": _onward(self.window, tau, 12)}

    def judge(self, moved: Stages) -> Judgement:
        steady = moved["steady"]
        back = moved["back"]
        speeds = (steady[1:] - steady[:-1]) * (self.window / np.diff(self._steady, axis=0))
        strays = excess(abs(speeds - 1) - self.usable * self.task.tolerance)
        misses = stack([strays * 0.3, steady[-1:] - 1, back[-1:]])
        whole = stack([steady, back])
        at_most_twice_the_travel = 2 - (most(whole) - least(whole))
        return Judgement(misses, [at_most_twice_the_travel], steady - self._steady / self.window)

    def promise(self, windows: Reals) -> Reals:
        rises = np.diff(windows, axis=0)
        unevenness = np.ptp(rises, axis=0) / np.abs(rises.mean(axis=0))
        return np.asarray(np.where(rises.min(axis=0) > 0, unevenness, 1e3))

    def verdict(self, at: Reals, moved: Reals) -> Verdict:
        steady = at <= self.window + 1e-12
        travel = float(abs(moved[steady][-1] - moved[0]))
        speeds = np.abs(np.diff(moved[steady]) / np.diff(at[steady]))
        stray = float(np.abs(speeds * self.window / self.task.travel - 1).max())
        shortfalls = []
        if abs(travel / self.task.travel - 1) > 1e-3:
            shortfalls.append(Shortfall("travel", travel, self.task.travel))
        if stray > self.task.tolerance:
            shortfalls.append(Shortfall("percent", 100 * stray, 100 * self.task.tolerance))
        figures = {
            "travel": travel,
            "span": degrees(self.window),
            "speed_error_percent": 100 * stray,
        }
        return Verdict(figures, shortfalls)


Cycle = QuickReturn | Dwell | ConstantSpeed
