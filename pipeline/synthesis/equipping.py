"""Gives a task's candidates the spec's springs and actuator, at stated mounts or at found ones."""

from collections.abc import Iterator, Sequence

from pipeline.findings import rejects
from pipeline.kinematics.mechanism import Mechanism
from pipeline.kinematics.travel import pinches
from pipeline.spec.model import Actuator, Spec, Spring
from pipeline.synthesis.candidate import Candidate
from pipeline.synthesis.struts import add_strut, refuse_unknown_links

Wanted = Actuator | Spring


def with_struts(spec: Spec, candidates: Sequence[Candidate]) -> tuple[Candidate, ...]:
    """Each candidate on its best mounts, and then the first on its other mounts.

    One that cannot get through its sweep is left as it is, for the checks to reject.
    """
    if not candidates:
        return ()
    best, *other_mounts = _mountings(spec, candidates[0], thorough=True)
    runners_up = [_mountings(spec, other, thorough=False)[0] for other in candidates[1:]]
    return (best, *runners_up, *other_mounts)


def _can_take_struts(spec: Spec, mechanism: Mechanism) -> bool:
    """It must hold together. A search needs its effort too, which a dead point does not have."""
    if not mechanism.solvable:
        return False
    searched = any(map(_is_sought, _in_order(spec)))
    found = pinches(mechanism, mechanism.span)
    return not any(pinch.dead if searched else pinch.apart for pinch in found)


def _in_order(spec: Spec) -> Iterator[Wanted]:
    """Known springs first and the actuator last, so that a search counts the springs before it."""
    yield from sorted(spec.springs, key=_is_sought)
    if spec.actuator:
        yield spec.actuator


def _is_sought(wanted: Wanted) -> bool:
    return wanted.eyes is None or (isinstance(wanted, Spring) and wanted.force_range is not None)


def _mountings(spec: Spec, candidate: Candidate, thorough: bool) -> list[Candidate]:
    """The candidate with all its struts, best first. Unless `thorough`, searches are short."""
    if not _can_take_struts(spec, candidate.mechanism):
        return [candidate]
    mountings = [candidate]
    for wanted in _in_order(spec):
        refuse_unknown_links(spec, wanted, candidate.mechanism)
        from_best = _with_one_more(spec, mountings[0], wanted, thorough)
        from_others = [_with_one_more(spec, other, wanted, False)[0] for other in mountings[1:]]
        mountings = from_best + from_others
    return mountings


def _with_one_more(
    spec: Spec, candidate: Candidate, wanted: Wanted, thorough: bool
) -> list[Candidate]:
    if wanted.eyes is not None and not _is_sought(wanted):
        return [add_strut(candidate, wanted, wanted.eyes)]
    if rejects(candidate.findings):
        return [candidate]
    from pipeline.synthesis.mounts import find_mounts  # only a search pays for loading it

    return find_mounts(spec, candidate, wanted, thorough)
