"""A Spec to candidate Mechanisms. The spec's keys select the method.

A method is a module with `applies(spec) -> bool` and `solve(spec) -> Synthesis`. The first that applies runs.
"""

from importlib import import_module

from pipeline.spec.model import Spec
from pipeline.synthesis.candidate import Synthesis

FAMILIES = ("classical", "search", "sixbar")


def synthesise(spec: Spec) -> Synthesis:
    for family in FAMILIES:
        package = import_module(f"{__name__}.{family}")
        for name in package.METHODS:
            method = import_module(f"{package.__name__}.{name}")
            if method.applies(spec):
                synthesis: Synthesis = method.solve(spec)
                if spec.drive.dyad:
                    return import_module(f"{__name__}.classical.driver_dyad").drive(spec, synthesis)
                return synthesis
    raise spec.error(
        "task.mechanism",
        f"no method makes a {spec.mechanism} for this task",
        "choose another mechanism, or see docs/tasks.md for the keys that go together",
    )
