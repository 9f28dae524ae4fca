"""The pins and plates that the spec leaves free: smaller for room, and then larger for strength."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from math import sqrt

from pipeline import stock
from pipeline.checks.headroom import strike_findings
from pipeline.checks.loads import regassed
from pipeline.checks.machine_check import MachineCheck, Trial, check_machine
from pipeline.checks.structure_check import LOW, strength_findings
from pipeline.cures.stiffening import stiffened, weakest
from pipeline.findings import Code, Finding, Severity, rejects
from pipeline.machine.arranging import arrange
from pipeline.machine.building import Title
from pipeline.machine.default_sizes import pin_choices, sizes_for, stocked_pins
from pipeline.machine.fittings import fittings_of
from pipeline.machine.plan import Setting
from pipeline.machine.sizes import Sizes
from pipeline.spec.model import Spec
from pipeline.statics.duty import duty_of
from pipeline.structure.factors import Cure
from pipeline.synthesis.candidate import Candidate

MOST_STEPS = 8
FLIMSY = 1.2  # stands for a safety factor, where parts bend or tip too far
THICKEST_PLATE = 1.4  # pins: with more, a laser cannot cut the bores


@dataclass(frozen=True, eq=False)
class _Attempt:
    """One choice of sizes, and the machine that it gave or the reason that it gave none.

    It is not `finished` if its cures were given up, since its pins or links are too weak.
    """

    sizes: Sizes
    result: Trial | Finding
    finished: bool

    @property
    def is_cramped(self) -> bool:
        """A weak machine's parts sway, so its clearance says nothing of the room for them."""
        if isinstance(self.result, Finding) or rejects(self.trial.outline_findings):
            return True
        if not self.finished or self.strength < 1:
            return False
        _, collisions = self.trial.clearance
        return bool(collisions)

    @property
    def trial(self) -> Trial:
        assert isinstance(self.result, Trial)
        return self.result

    @cached_property
    def weaknesses(self) -> list[Finding]:
        """What larger sizes could mend. Only a finished machine has had its gaps widened."""
        units = self.sizes.units
        strikes = self.trial.strikes if self.finished else []
        return [*strength_findings(self.trial.structure, units), *strike_findings(strikes, units)]

    @property
    def strength(self) -> float:
        """The least safety factor; or FLIMSY, where there is some other weakness."""
        factor = weakest(self.trial, *Cure)
        return FLIMSY if factor >= LOW and self.weaknesses else factor

    @property
    def shortfall(self) -> float:
        """How many times stronger it should be."""
        stops = [finding for finding in self.weaknesses if finding.code is Code.WEAK_STOP]
        by_stops = [
            stop.required / stop.measured for stop in stops if stop.required and stop.measured
        ]
        return max([LOW / max(self.strength, 1e-9), *by_stops])

    def improves_on(self, smaller: "_Attempt") -> bool:
        """Larger sizes are kept only for a gain, or while the smaller are rejected anyway."""
        if self.strength < 1 or rejects(self.weaknesses):
            was_rejected = smaller.strength < 1 or rejects(smaller.weaknesses)
            return was_rejected and self.strength >= smaller.strength
        return rejects(smaller.weaknesses) or self._merit > smaller._merit

    @property
    def _merit(self) -> tuple[int, float]:
        return -len(self.weaknesses), min(weakest(self.trial, *Cure), LOW)


def best_machine(spec: Spec, candidate: Candidate) -> MachineCheck:
    """The candidate built and checked, at the sizes nearest the usual ones that work."""
    if not pin_choices(spec.units, spec.build, candidate.mechanism).pins:
        return MachineCheck((_not_sold(spec),))
    return _Sizing(spec, candidate).run()


def _not_sold(spec: Spec) -> Finding:
    sold = ", ".join(pin.size for pin in stocked_pins(spec.units, spec.build.joints))
    message = f'With build.joints = "{spec.build.joints}", there is no stock of that build.pin.'
    return Finding(Code.CANNOT_MAKE, Severity.ERROR, message, f"Use one of {sold} {spec.units}.")


def _with_no_larger_pin(finding: Finding) -> Finding:
    """The usual remedy for a weak part is of no use once the cures have tried it."""
    if finding.code not in (Code.OVERLOAD, Code.LOW_SAFETY_FACTOR):
        return finding
    remedy = (
        "No larger pin is stocked that the linkage has room for. Make the linkage larger, lower"
        ' the load, choose a stronger build.material, or set build.shear = "double".'
    )
    return replace(finding, remedy=remedy)


class _Sizing:
    def __init__(self, spec: Spec, candidate: Candidate) -> None:
        self.spec = spec
        self.candidate = candidate
        self.duty = duty_of(spec)
        by_hand = spec.drive.hand is not None
        self.setting = Setting(spec.limits, fittings_of(spec, candidate), by_hand)
        self.pins, self.usual = pin_choices(spec.units, spec.build, candidate.mechanism)

    def run(self) -> MachineCheck:
        attempt = self._with_room()
        if not attempt.is_cramped:
            attempt = self._strong_enough(attempt)
        if self._choose_gas_again(attempt) or not attempt.finished:
            attempt = self._attempt(attempt.sizes, may_give_up=False)
        if isinstance(attempt.result, Finding):
            return MachineCheck((attempt.result,))
        check = check_machine(self.spec, self.duty, attempt.result)
        if self.spec.build.pin or attempt.sizes.pin != self.pins[-1]:
            return check
        return replace(check, findings=tuple(map(_with_no_larger_pin, check.findings)))

    def _choose_gas_again(self, attempt: _Attempt) -> bool:
        """A gas spring's force was chosen before the links' masses were known. True if it moves."""
        if isinstance(attempt.result, Finding):
            return False
        again = regassed(attempt.result.machine, self.duty)
        self.candidate = again or self.candidate
        return again is not None

    def _sizes(self, pin: stock.PinSize, thickness: float | None = None) -> Sizes:
        return sizes_for(self.spec.units, self.spec.build, pin, thickness)

    def _attempt(self, sizes: Sizes, may_give_up: bool = True) -> _Attempt:
        layout = arrange(self.candidate, sizes, self.setting)
        if isinstance(layout, Finding):
            return _Attempt(sizes, layout, finished=True)
        is_free = not (self.spec.build.pin and self.spec.build.thickness)
        may_give_up = may_give_up and is_free
        result = stiffened(
            layout, self.duty, Title(self.spec.name, self.spec.revision), may_give_up
        )
        too_weak = isinstance(result, Trial) and weakest(result, Cure.PIN, Cure.PLATE) < LOW
        return _Attempt(sizes, result, finished=not (may_give_up and too_weak))

    def _with_room(self) -> _Attempt:
        """The largest pin up to the usual one that has room; if none has, the usual one.

        A screw that is too long to be sold needs a larger size instead.
        """
        usual = self._attempt(self._sizes(self.pins[self.usual]))
        if not usual.is_cramped:
            return usual
        needs_larger = isinstance(usual.result, Finding) and usual.result.limit == "build.joints"
        others = self.pins[self.usual + 1 :] if needs_larger else self.pins[: self.usual][::-1]
        attempts = (self._attempt(self._sizes(pin)) for pin in others)
        roomy = next((attempt for attempt in attempts if not attempt.is_cramped), None)
        if roomy and not needs_larger:
            self.pins = self.pins[: self.pins.index(roomy.sizes.pin) + 1]
        return roomy or usual

    def _strong_enough(self, attempt: _Attempt) -> _Attempt:
        """Step up while that has room. A step that only makes things worse is not kept."""
        best = attempt
        for _ in range(MOST_STEPS):
            if best.strength >= LOW:
                break
            stronger = next(self._steps_up(attempt), None)
            if stronger is None:
                break
            attempt = stronger
            if attempt.improves_on(best):
                best = attempt
        return best

    def _steps_up(self, attempt: _Attempt) -> Iterator[_Attempt]:
        """Thicker plate is the lighter cure for a link that sags; else larger pins are."""
        steps = [self._larger_pins(attempt), self._thicker_plate(attempt)]
        only_sags = attempt.strength == FLIMSY and all(
            finding.code is Code.SLENDER_LINK for finding in attempt.weaknesses
        )
        for step in reversed(steps) if only_sags else steps:
            yield from step

    def _larger_pins(self, attempt: _Attempt) -> Iterator[_Attempt]:
        """Strength grows no faster than the cube of the size, so the first does not overshoot."""
        sizes = attempt.sizes
        larger = self.pins[self.pins.index(sizes.pin) + 1 :]
        wanted = sizes.pin.diameter * attempt.shortfall ** (1 / 3)
        too_small = sum(pin.diameter < wanted for pin in larger)
        for pin in reversed(larger[: too_small + 1]):
            thickness = max(sizes.thickness, self._sizes(pin).thickness)
            found = self._attempt(self._sizes(pin, thickness))
            if found.is_cramped:
                self.pins = self.pins[: self.pins.index(pin)]
            else:
                yield found

    def _thicker_plate(self, attempt: _Attempt) -> Iterator[_Attempt]:
        sizes = attempt.sizes
        plates = stock.series("plate", sizes.inch)
        thicker = [p for p in plates if sizes.thickness < p <= THICKEST_PLATE * sizes.pin.diameter]
        if self.spec.build.thickness or not thicker:
            return
        wanted = sizes.thickness * sqrt(attempt.shortfall)
        thickness = next((plate for plate in thicker if plate >= wanted), thicker[-1])
        found = self._attempt(self._sizes(sizes.pin, thickness))
        if not found.is_cramped:
            yield found
