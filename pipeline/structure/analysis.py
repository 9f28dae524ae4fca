"""A Machine and its loads to its safety factors, the strength of its stops, and its movement."""

from dataclasses import dataclass
from functools import cached_property
from math import inf

from pipeline.kinematics.solver import solve
from pipeline.machine.building import Machine
from pipeline.statics.duty import Duty
from pipeline.statics.loads import Loads
from pipeline.structure.buckling import Buckling
from pipeline.structure.factors import SafetyFactor, safety_factors
from pipeline.structure.loading import choose_inputs, loadings
from pipeline.structure.model import Model, build_model
from pipeline.structure.movement import Movement
from pipeline.structure.solution import Solution
from pipeline.structure.stops import Push, stop_pushes


@dataclass(frozen=True, eq=False)
class Structure:
    """`factors` run from the weakest. `peak_effort` is the drive's, or 0 with no load."""

    model: Model
    factors: tuple[SafetyFactor, ...]
    movement: Movement
    peak_effort: float

    @cached_property
    def pushes(self) -> list[Push]:
        """The ways to press the input on its pegs, weakest first. They are solved on demand."""
        return stop_pushes(self.model, self.peak_effort)


def analyse(machine: Machine, duty: Duty, loads: Loads | None) -> Structure:
    """`loads` are those of the duty over the sweep, or None if only the parts' weight acts."""
    mechanism = machine.plan.mechanism
    model = build_model(mechanism, machine.assembly)
    motion = solve(mechanism, choose_inputs(mechanism, machine.assembly.travel, loads))
    couplings = [*model.couplings, model.drive]
    solution = Solution(model, motion, couplings, loadings(model, motion, duty, loads))

    # A bore may have any play from none to the most, so each result is the worse of the two.
    buckling = Buckling(solution)
    states = buckling.amplified(solution.tight, solution.taken_up)
    factors = safety_factors(buckling, states)
    buckling_factor = buckling.collapse.factor if buckling.collapse else inf
    movement = Movement.of(solution, states, buckling_factor)
    return Structure(model, tuple(factors), movement, loads.peak_effort if loads else 0.0)
