"""What the output should do over one turn of the crank: a quick return, a dwell, or a constant speed.

Each cycle names the crank angles that it needs, counted from its own start, and judges the output's
displacement there, given as a fraction of the task's travel. `peak` is the share of the remaining turn at
which a dwelling output is farthest from rest.
"""

from dataclasses import dataclass
from math import degrees, tau

import numpy as np

from pipeline.arrays import Reals
from pipeline.spec.model import ConstantSpeedTask, DwellTask, QuickReturnTask
from pipeline.synthesis.search.dual import Value, excess, least, most, stack

NUDGE = 1e-3  # radians of crank, for central differences
AROUND = np.array([[-NUDGE], [NUDGE]])


def _steps(count: int) -> Reals:
    return np.linspace(0, 1, count + 1)[:, None]


@dataclass(frozen=True)
class Verdict:
    """What simulation shows. Each shortfall is (the task's key, reached, wanted), in the task's own units."""

    figures: dict[str, float]
    shortfalls: list[tuple[str, float, float]]


@dataclass(frozen=True)
class QuickReturn:
    task: QuickReturnTask
    exact = 1e-6

    @property
    def window(self) -> float:
        return tau * self.task.time_ratio / (1 + self.task.time_ratio)

    def angles(self, peak: Value) -> Value:
        out, back = self.window * _steps(12), self.window + (tau - self.window) * _steps(12)[1:]
        return np.vstack([out, back, AROUND, self.window + AROUND]) + 0 * peak

    def judge(self, moved: Value) -> tuple[Value, list[Value]]:
        rises = moved[1:25] - moved[:24]
        rests = stack([moved[26:27] - moved[25:26], moved[28:29] - moved[27:28]]) * (0.25 / NUDGE)
        return stack([moved[12:13] - 1, rests, moved[24:25]]), [
            rises[:12] * 3 - 3e-3,
            rises[12:] * -3 - 3e-3,
        ]

    def promise(self, windows: Reals) -> Reals:
        return np.asarray(windows[0] - windows[-1])

    def verdict(self, at: Reals, moved: Reals) -> Verdict:
        slow = (at[moved.argmax()] - at[moved.argmin()]) % tau
        ratio, wanted = (
            max(slow, tau - slow) / max(min(slow, tau - slow), 1e-9),
            self.task.time_ratio,
        )
        travel = float(np.ptp(moved))
        short = [("travel", travel, self.task.travel)] * (abs(travel / self.task.travel - 1) > 1e-4)
        short += [("time_ratio", ratio, wanted)] * bool(abs(ratio / wanted - 1) > 3e-3)
        return Verdict({"travel": travel, "time_ratio": ratio}, short)


@dataclass(frozen=True)
class Dwell:
    task: DwellTask

    @property
    def exact(self) -> float:
        return 0.01 * self.task.tolerance / self.task.travel

    @property
    def window(self) -> float:
        return self.task.dwell

    def angles(self, peak: Value) -> Value:
        top = peak * (tau - self.window) + self.window
        rise, fall = (
            (top - self.window) * _steps(8)[1:] + self.window,
            (tau - top) * _steps(8)[1:] + top,
        )
        return stack([self.window * _steps(20) + 0 * peak, rise, fall, top + AROUND])

    def judge(self, moved: Value) -> tuple[Value, list[Value]]:
        rest, rises = moved[:21], moved[21:37] - moved[20:36]
        band = excess(
            abs(rest - (most(rest) + least(rest)) * 0.5)
            - 0.42 * self.task.tolerance / self.task.travel
        )
        top = stack(
            [
                moved[28:29] - least(rest) - 1,
                (moved[38:] - moved[37:38]) * (0.1 / NUDGE),
                moved[36:37],
            ]
        )
        return stack([band * 2, top]), [rises[:8] * 3 - 0.02, rises[8:] * -3 - 0.02]

    def promise(self, windows: Reals) -> Reals:
        return np.asarray(np.ptp(windows, axis=0) + windows.mean(axis=0))

    def verdict(self, at: Reals, moved: Reals) -> Verdict:
        band, travel = float(np.ptp(moved[at <= self.window + 1e-12])), float(np.ptp(moved))
        short = [("travel", travel, self.task.travel)] * (
            abs(travel - self.task.travel) > self.task.tolerance / 2
        )
        short += [("tolerance", band, self.task.tolerance)] * (band > self.task.tolerance)
        return Verdict({"travel": travel, "dwell": degrees(self.window), "band": band}, short)


@dataclass(frozen=True)
class ConstantSpeed:
    task: ConstantSpeedTask

    @property
    def exact(self) -> float:
        return min(0.005 * self.task.tolerance, 1e-5)

    @property
    def window(self) -> float:
        return self.task.span

    def angles(self, peak: Value) -> Value:
        steady = (
            self.window * (1 - np.cos(np.pi * _steps(28))) / 2
        )  # dense at the ends, where it strays
        return np.vstack([steady, self.window + (tau - self.window) * _steps(12)[1:]]) + 0 * peak

    def judge(self, moved: Value) -> tuple[Value, list[Value]]:
        speeds = (moved[1:29] - moved[:28]) * (self.window / np.diff(self.angles(0.0)[:29], axis=0))
        strays = excess(abs(speeds - 1) - 0.85 * self.task.tolerance) * 0.3
        return stack([strays, moved[28:29] - 1, moved[40:]]), [2 - (most(moved) - least(moved))]

    def promise(self, windows: Reals) -> Reals:
        rises = np.diff(windows, axis=0)
        return np.asarray(
            np.where(rises.min(axis=0) > 0, np.ptp(rises, axis=0) / np.abs(rises.mean(axis=0)), 1e3)
        )

    def verdict(self, at: Reals, moved: Reals) -> Verdict:
        steady = at <= self.window + 1e-12
        travel = float(abs(moved[steady][-1] - moved[0]))
        speeds = (
            np.abs(np.diff(moved[steady]) / np.diff(at[steady])) * self.window / self.task.travel
        )
        stray = float(np.abs(speeds - 1).max())
        short = [("travel", travel, self.task.travel)] * (abs(travel / self.task.travel - 1) > 1e-3)
        short += [("percent", 100 * stray, 100 * self.task.tolerance)] * (
            stray > self.task.tolerance
        )
        return Verdict(
            {"travel": travel, "span": degrees(self.window), "speed_error_percent": 100 * stray},
            short,
        )


Cycle = QuickReturn | Dwell | ConstantSpeed
