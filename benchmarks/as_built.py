"""Function generators for the least error as built, under a judge of this folder's own.

The judge lets each of the four lengths be off by up to 0.08 mm, to first order, and sets the
output's zero where it suits best.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from measuring import table

from pipeline import make_spec, run_spec

OFF = 0.08  # mm


@dataclass(frozen=True)
class Task:
    formula: str
    x: tuple[float, float]
    swings: tuple[float, float]
    best_known: float  # degrees

    def spec(self, objective: str) -> dict:
        task = {
            "kind": "function",
            "function": self.formula,
            "x": list(self.x),
            "input_moves": [0, self.swings[0]],
            "output_moves": [0, self.swings[1]],
            "precision_points": "best",
        }
        return {
            "task": task,
            "limits": {"transmission": 30, "length": [25, 300]},
            "build": {"pin": 6, "tolerance": 0.05},
            "search": {"objective": objective},
        }


FUNCTIONS = {"log10(x)": np.log10, "x^1.5": lambda x: x**1.5, "1/x": lambda x: 1 / x}
TASKS = (
    Task("log10(x)", (1, 2), (60, 60), 0.0662),
    Task("x^1.5", (0, 1), (90, 90), 0.2283),
    Task("1/x", (1, 2), (90, -90), 0.4587),
)


def judged_error(task: Task, mechanism: dict) -> float:
    """The worst structural and mechanical error together, in degrees."""
    o2, a, b, o4 = (complex(*mechanism["joints"][name]) for name in ("O2", "A", "B", "O4"))
    lengths = np.abs([o4 - o2, a - o2, b - a, b - o4])
    inputs = np.angle((a - o2) / (o4 - o2)) + np.radians(np.linspace(*mechanism["sweep"], 2001))
    side = np.sign(((b - o4) / (a - o4)).imag)

    def outputs(ground: float, crank: float, coupler: float, rocker: float) -> np.ndarray:
        reach = crank * np.exp(1j * inputs) - ground
        corner = np.arccos((rocker**2 + abs(reach) ** 2 - coupler**2) / (2 * rocker * abs(reach)))
        return np.degrees(np.unwrap(np.angle(reach)) + side * corner)

    y = FUNCTIONS[task.formula](np.linspace(*task.x, len(inputs)))
    structural = outputs(*lengths) - task.swings[1] * (y - y[0]) / (y[-1] - y[0])
    nudge = 1e-5
    changes = [outputs(*(lengths + step)) - outputs(*lengths) for step in nudge * np.eye(4)]
    mechanical = np.abs(changes).sum(axis=0) * OFF / nudge
    return float(((structural + mechanical).max() - (structural - mechanical).min()) / 2)


def rows() -> Iterator[list[object]]:
    for task in TASKS:
        for objective in ("structural", "as-built"):
            design = run_spec(make_spec(task.spec(objective)), until="synthesis").data
            error = judged_error(task, design["mechanism"])
            name = f"{task.formula}, {task.x[0]} to {task.x[1]}"
            yield [name, objective, design["error"]["largest"], error, error / task.best_known]


if __name__ == "__main__":
    headings = ("function", "objective", "structural", "as built", "times the best known")
    table(headings, rows())
