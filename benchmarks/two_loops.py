"""The best fit of two loops in series against that of one, under the same limits."""

from collections.abc import Iterator

from measuring import table

from pipeline import make_spec, run_spec

LIMITS = {"transmission": 30, "length": [25, 300]}
TASKS = (  # the formula, its range, the input's and the output's travel, and the end that slides
    ("x^1.5", [10, 110], 100, 120, "input"),
    ("sqrt(x)", [1, 9], 100, -70, "input"),
    ("x^2", [0, 1], 90, 60, "output"),
    ("log10(x)", [1, 10], 90, 90, ""),
    ("sin(x)", [0, 1.5708], 90, 90, ""),
    ("exp(x)", [0, 1], 90, 90, ""),
    ("x^3", [0, 1], 150, 100, ""),
)


def largest_error(task: dict) -> float:
    design = run_spec(make_spec({"task": task, "limits": LIMITS}), until="synthesis")
    return design.data["error"]["largest"]


def rows() -> Iterator[list[object]]:
    for function, x, travel, swing, slider in TASKS:
        task = {"kind": "function", "function": function, "x": x, "precision_points": "best"}
        task |= {"input_moves": [0, travel], "output_moves": [0, swing]}
        if slider:
            task[f"{slider}_joint"] = "slider"
        one = largest_error(task)
        two = largest_error(task | {"mechanism": "six-bar"})
        yield [f"{function}, {x[0]} to {x[1]}", slider or "none", one, two, round(one / two)]


if __name__ == "__main__":
    table(("function", "sliding end", "one loop", "two loops", "ratio"), rows())
