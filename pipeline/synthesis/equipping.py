"""Gives a task's candidates the spec's springs and actuator, at stated mounts or at found ones."""

from collections.abc import Iterator, Sequence

from pipeline.findings import rejects
from pipeline.kinematics.mechanism import Mechanism
from pipeline.kinematics.travel import pinches
from pipeline.spec.model import Actuator, Spec, Spring
from pipeline.synthesis.candidate import Candidate
from pipeline.synthesis.struts import add_strut

Wanted = Actuator | Spring


def with_struts(spec: Spec, candidates: Sequence[Candidate]) -> tuple[Candidate, ...]:
    """Each candidate on its best mounts, and then the first on its other mounts.

    One that cannot be put together over its sweep is left as it is, for the checks to reject.
    """
    mounted = [
        _mountings(spec, candidate) if _holds_together(candidate.mechanism) else [candidate]
        for candidate in candidates
    ]
    best = [mountings[0] for mountings in mounted]
    return (*best, *(other for mountings in mounted[:1] for other in mountings[1:]))


def _holds_together(mechanism: Mechanism) -> bool:
    if not mechanism.solvable:
        return False
    return not any(pinch.apart for pinch in pinches(mechanism, mechanism.span))


def _in_order(spec: Spec) -> Iterator[tuple[str, Wanted]]:
    """Each strut with its key. A search then counts the springs before it; the actuator is last."""
    for spring in sorted(spec.springs, key=_is_sought):
        yield "spring", spring
    if spec.actuator:
        yield "actuator", spec.actuator


def _is_sought(wanted: Wanted) -> bool:
    return wanted.eyes is None or (isinstance(wanted, Spring) and wanted.force_range is not None)


def _mountings(spec: Spec, candidate: Candidate) -> list[Candidate]:
    """The candidate with all its struts, best first."""
    links = candidate.mechanism.links
    mountings = [candidate]
    for key, wanted in _in_order(spec):
        for link in wanted.links:
            if link not in links:
                cause = f"this linkage has no link {link!r}"
                raise spec.error(f"{key}.links", cause, f"use two of {', '.join(links)}")
        first, *others = (_with_one_more(spec, mounting, wanted) for mounting in mountings)
        mountings = [*first, *(found[0] for found in others)]
    return mountings


def _with_one_more(spec: Spec, candidate: Candidate, wanted: Wanted) -> list[Candidate]:
    if wanted.eyes is not None and not _is_sought(wanted):
        return [add_strut(candidate, wanted, wanted.eyes)]
    if rejects(candidate.findings):
        return [candidate]
    from pipeline.synthesis.mounts import find_mounts  # only a search pays for loading it

    return find_mounts(spec, candidate, wanted)
