"""Mechanical error: what the tolerances and the bearings' play do to the output, and whether they can jam it.

The worst case adds every source at its limit. The statistical figure is three standard deviations, with each
dimension normal (its tolerance being 3σ) and each pin anywhere within its play with equal likelihood.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from math import degrees

import numpy as np

from pipeline.arrays import Reals
from pipeline.checks.limits import exceeded
from pipeline.findings import Code, Finding, Severity
from pipeline.machine.dimensions import Effect
from pipeline.machine.plan import Plan
from pipeline.machine.tolerancing import SAMPLES, error_room, holdable, jam_room, sensitivity_at


@dataclass(frozen=True, eq=False)
class MechanicalError:
    """Over the sweep, in mm or radians. `shares` splits the largest worst case among its sources."""

    at: Reals
    worst: Reals
    statistical: Reals
    is_length: bool
    shares: Mapping[str, float]


def mechanical_error(plan: Plan) -> MechanicalError | None:
    mechanism, values = plan.mechanism, plan.tolerancing.values
    if mechanism.output is None:
        return None
    at = np.linspace(*mechanism.sweep, SAMPLES)
    sensitivity = sensitivity_at(mechanism, plan.sizes, at)
    effect = sensitivity.output()
    terms = np.concatenate([np.abs(effect.dimensions) * values, effect.plays], axis=2)
    totals = terms.sum(axis=2)
    largest = terms[np.unravel_index(totals.argmax(), totals.shape)] / max(totals.max(), 1e-300)
    names = [dimension.name for dimension in sensitivity.dimensions] + sensitivity.play_names
    shares = dict(sorted(zip(names, map(float, largest), strict=True), key=lambda share: -share[1]))
    return MechanicalError(
        at,
        totals.max(axis=1),
        _three_sigma(effect, values, len(mechanism.sliders)),
        mechanism.output_is_length,
        shares,
    )


def _three_sigma(effect: Effect, tolerances: Reals, slides: int) -> Reals:
    """A point anywhere in a disc has σ = r / 2 in each direction, and anywhere across a slide σ = r / √3."""
    spread = np.r_[np.full(effect.plays.shape[2] - slides, 1 / 4), np.full(slides, 1 / 3)]
    return np.asarray(
        3
        * np.sqrt(effect.dimensions**2 @ (tolerances / 3) ** 2 + effect.plays**2 @ spread).max(
            axis=1
        )
    )


def tolerance_findings(plan: Plan) -> Iterator[Finding]:
    sizes, mechanism, tolerancing = plan.sizes, plan.mechanism, plan.tolerancing
    at, values = tolerancing.sensitivity.influence.motion.at, tolerancing.values
    for dyad, (effect, room) in zip(
        mechanism.dyads, jam_room(tolerancing.sensitivity), strict=True
    ):
        left = room - effect.worst(values)
        if left.min() <= 0:
            message = f"Within its tolerances and play, the dyad at {dyad.joint} could reach a dead point and jam."
            remedy = "Tighten build.tolerance or build.fit, make the linkage larger, or raise limits.transmission."
            yield Finding(
                Code.DEAD_POINT,
                Severity.ERROR,
                message,
                remedy,
                (dyad.first, dyad.second),
                float(at[left.argmin()]),
            )

    finest = holdable(plan.sizes)
    remedy = "Raise limits.error, make the linkage larger, or choose a closer build.fit."
    for k, (effect, stops, structural, limit) in enumerate(
        error_room(plan.candidate, plan.sizes, plan.limits)
    ):
        total, length = structural + effect.worst(values), mechanism.output_is_length and not k
        if total.max() > limit * (1 + 1e-9):
            fact = f"Structural and mechanical error together can reach {sizes.units.show_amount(total.max(), length)}"
            scale = 1.0 if length else degrees(1)
            figures = (
                (),
                float(stops[total.argmax()]),
                float(total.max()) * scale,
                limit * scale,
                "mm" if length else "deg",
            )
            if sizes.build.tolerance:
                yield exceeded(
                    "error",
                    f"{fact} at build.tolerance; limits.error is {sizes.units.show_amount(limit, length)}.",
                    *figures,
                )
            else:
                message = f"{fact}: no tolerance that a shop holds keeps them within {sizes.units.show_amount(limit, length)}."
                yield Finding(Code.TIGHT_TOLERANCE, Severity.WARNING, message, remedy, *figures)
            return
    if len(values) and values.min() < finest * (0.75 if sizes.inch else 0.999):
        dimension = tolerancing.sensitivity.dimensions[values.argmin()]
        message = f"{dimension.name} must hold ±{sizes.units.show(values.min())}; a shop holds ±{sizes.units.show(finest)}."
        yield Finding(
            Code.TIGHT_TOLERANCE,
            Severity.WARNING,
            message,
            remedy,
            (dimension.link,),
            None,
            float(values.min()),
            finest,
            "mm",
        )


def stop_findings(plan: Plan) -> Iterator[Finding]:
    if plan.unstopped or (plan.stops and not plan.stops.safe):
        cause = (
            "There is no room for end stops"
            if plan.stops is None
            else "A dead point is too near for an end stop to be sure"
        )
        message = f"{cause}: the input can be pushed beyond the travel that was checked."
        remedy = "Limit the travel in whatever drives the input, or shorten the sweep."
        yield Finding(Code.NO_END_STOP, Severity.WARNING, message, remedy, (plan.mechanism.input,))
