"""A crank from the two limit positions of the pin that it drives.

At one limit the crank a and the coupler b are in line, at the other folded, so the crank's pivot lies
b + a from the far position and b - a from the near one. For a time ratio Q it sees them at the angle

    δ = 180° (Q - 1) / (Q + 1)

and by the law of cosines the chord between them satisfies

    (chord / 2)² = a² cos²(δ / 2) + b² sin²(δ / 2)

The ratio k = b / a is the free choice.
"""

import cmath
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from math import cos, log, pi, sin, tau
from typing import Any

import numpy as np

from pipeline.arrays import Reals
from pipeline.errors import SpecError
from pipeline.findings import Code
from pipeline.spec.model import Spec
from pipeline.synthesis.candidate import Candidate, Mark, OutputGoal, Synthesis, impossible
from pipeline.synthesis.classical.free_choice import best_choice, merit
from pipeline.synthesis.single_loop import single_loop
from pipeline.synthesis.sizing import measure

CHOICES = (log(1e-3), log(1e3))  # of log(k - 1)
AGREE = 1e-4  # the relative miss within which a stated size only repeats what the task gives

Lengths = Callable[[Any], Mapping[str, Any]]


@dataclass(frozen=True)
class LimitPositions:
    """The driven pin's two limits, and its rocker's pivot; None for a slider. `side` is ±1."""

    far: complex
    near: complex
    rocker: complex | None
    time_ratio: float
    side: int

    @property
    def angle(self) -> float:
        return pi * (self.time_ratio - 1) / (self.time_ratio + 1)

    def crank(self, k: Any) -> tuple[Any, Any, Any]:
        """The crank's pivot, the crank and the coupler."""
        a = abs(self.far - self.near) / 2 / np.hypot(cos(self.angle / 2), k * sin(self.angle / 2))
        turn = cmath.exp(1j * self.side * self.angle)
        return self.far + (self.near - self.far) * (k + 1) / (k + 1 - (k - 1) * turn), a, k * a

    def lengths(self, k: Any) -> dict[str, Any]:
        pivot, a, b = self.crank(k)
        if self.rocker is None:
            along = (self.far - self.near) / abs(self.far - self.near)
            return {"input": a, "coupler": b, "offset": abs(((pivot - self.far) / along).imag)}
        return {
            "ground": abs(pivot - self.rocker),
            "input": a,
            "coupler": b,
            "output": abs(self.far - self.rocker),
        }

    def cosine(self, k: Any) -> Reals:
        """The largest |cos μ| over a turn; NaN where the two limits lie on different branches."""
        pivot, a, b = self.crank(k)
        lengths = self.lengths(k)
        if self.rocker is None:
            sides = [
                ((limit - pivot) / (self.far - self.near)).real for limit in (self.far, self.near)
            ]
            cosine = (a + lengths["offset"]) / b
        else:
            g, c = lengths["ground"], lengths["output"]
            sides = [
                ((limit - pivot) / (self.rocker - pivot)).imag for limit in (self.far, self.near)
            ]
            cosine = np.maximum(b * b + c * c - (g - a) ** 2, (g + a) ** 2 - b * b - c * c) / (
                2 * b * c
            )
        return np.where(sides[0] * sides[1] >= 0, cosine, np.nan)

    def best(self, spec: Spec, lengths: Lengths) -> list[float]:
        """The k with the best least transmission angle, if any works."""

        def score(choice: Reals) -> Reals:
            k = 1 + np.exp(choice)
            return merit(spec, self.cosine(k), lengths(k))

        return [1 + float(np.exp(choice)) for choice in best_choice(score, [CHOICES]) or ()]

    def sized(self, spec: Spec, lengths: Lengths) -> list[float] | None:
        """Each k that gives the stated sizes, or the best one where they leave it free.

        None where the sizes contradict each other or the travel, as opposed to being out of reach.
        """
        grid, stated = (
            1 + np.concatenate([[0], np.exp(np.linspace(*CHOICES, 2001))]),
            spec.size.stated,
        )

        def miss(key: str, k: Any) -> Reals:
            return (measure(key, lengths(k)) - stated[key]) / (
                stated[key] or abs(self.far - self.near)
            ) + 0 * k

        binding = [key for key in stated if np.abs(miss(key, grid)).max() > AGREE]
        if not binding:
            return self.best(spec, lengths)
        misses = miss(binding[0], grid)
        signs = np.sign(misses.round(12))
        crossing = np.flatnonzero((signs[:-1] != signs[1:]) & (signs[1:] != 0))
        low, high = grid[crossing], grid[crossing + 1]
        for _ in range(45):
            middle = (low + high) / 2
            below = np.sign(miss(binding[0], middle)) == signs[crossing]
            low, high = np.where(below, middle, low), np.where(below, high, middle)
        roots = [float(k) for k in low if all(abs(miss(key, k)) <= AGREE for key in binding)]
        if not roots and (len(binding) > 1 or np.ptp(misses) < 1e-9):
            return None
        return [k for k in roots if np.isfinite(self.cosine(k))]

    def linkage(self, method: str, k: float, factor: float) -> Candidate:
        """Scaled by `factor`, the crank's pivot at the origin, and starting on the slow stroke."""
        pivot, a, _ = self.crank(k)
        axis = self.far - self.near if self.rocker is None else self.rocker - pivot
        far, near = ((limit - pivot) * factor * abs(axis) / axis for limit in (self.far, self.near))
        if far.imag < 0:
            far, near = far.conjugate(), near.conjugate()
        if self.rocker is None and self.time_ratio == 1:
            far, near = complex(far.real), complex(near.real)
        folded = -near / abs(near) if abs(near) > 1e-9 * abs(far) else -far / abs(far)
        cranks, limits = [a * factor * far / abs(far), a * factor * folded], [far, near]
        if cmath.phase(cranks[1] / cranks[0]) % tau < pi - 1e-9:
            cranks, limits = cranks[::-1], limits[::-1]
        at = np.array([0, pi + self.angle])
        joints: dict[str, Any] = {"O2": 0, "A": cranks, "B": limits}
        zero, travel = limits[0].real, (limits[1] - limits[0]).real
        if self.rocker is not None:
            joints["O4"] = ground = abs(axis) * factor
            zero, travel = (
                cmath.phase(limits[0] - ground),
                cmath.phase((limits[1] - ground) / (limits[0] - ground)),
            )
        marks = [
            Mark("line", (far, 0j, near)),
            Mark("line", (far, near)),
            Mark("circle", (0j, cranks[0])),
        ]
        if self.time_ratio > 1 and abs(near) > 1e-9:
            marks += [
                Mark("angle", (0j, *sorted((far, near), key=cmath.phase)), "construction angle")
            ]

        return replace(
            single_loop(method, at, joints, (0.0, tau)),
            goal=OutputGoal(at, np.array([0, travel]), False, cmath.phase(cranks[0]), zero),
            construction=tuple(marks),
            figures={"time_ratio": self.time_ratio, "construction_angle": np.degrees(self.angle)},
        )


def over_determined(spec: Spec) -> SpecError:
    keys = " and ".join(f"size.{key}" for key in spec.size.stated)
    travel = "stroke" if spec.output_slides else "swing"
    return spec.error(
        keys, f"this contradicts task.{travel} and task.time_ratio", "state fewer sizes"
    )


def out_of_reach(spec: Spec) -> Synthesis:
    sizes = " with the stated sizes" if spec.size.stated else ""
    message = f"No {spec.mechanism}{sizes} reaches both limit positions at this time ratio."
    remedy = (
        f'Lower task.time_ratio, {"change [size], " if sizes else ""}or set mechanism = "six-bar".'
    )
    return impossible(Code.NO_SOLUTION, message, remedy)
