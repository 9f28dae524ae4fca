"""The error as built, estimated from a linkage before there is a machine to measure it on."""

from pipeline.machine.default_sizes import usual_sizes
from pipeline.machine.tolerancing import allocate, error_budgets
from pipeline.spec.model import Build, Limits, Units
from pipeline.synthesis.candidate import Candidate


def estimate_as_built(
    candidate: Candidate, units: Units, build: Build, limits: Limits
) -> float | None:
    """The worst structural and mechanical error together, in mm or radians.

    It takes the sizes that would be tried first, the tolerances that they would get, and the play
    of a usual stack. The linkage must run. None where it has no output, or no pin is sold for it.
    """
    mechanism = candidate.mechanism
    sizes = usual_sizes(units, build, mechanism)
    if mechanism.output is None or sizes is None:
        return None
    tolerancing = allocate(candidate, sizes, limits, mechanism.span)
    output, *_ = error_budgets(candidate, tolerancing.sensitivity.play, limits)
    return float(output.total(tolerancing.values).max())
