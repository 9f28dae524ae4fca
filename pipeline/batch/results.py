"""What is kept of a finished job: enough for the terminal and the summary, and cheap to pass on."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from pipeline.export import headline
from pipeline.export.design_file import design_document
from pipeline.export.headline.fact import Design, Fact, notation_of
from pipeline.export.report.pictures import thumbnail
from pipeline.outcome import Outcome

OK = "ok"
REJECTED = "rejected"
INVALID = "invalid"  # the spec is wrong
FAILED = "failed"  # the job could not be finished

NAME_WIDTH = 18


@dataclass(frozen=True)
class Result:
    """`lines` are what the terminal shows under the verdict. `figures` are the summary's columns.

    `remark` holds a design's finding codes, or the reason that there is no design.
    """

    status: str
    verdict: str
    remark: str
    lines: list[str] = field(default_factory=list)
    figures: Mapping[str, Any] = field(default_factory=dict)
    lengths: Mapping[str, float] = field(default_factory=dict)
    picture: str = ""

    @classmethod
    def unfinished(cls, status: str, message: str) -> "Result":
        """The result of a job that is INVALID or FAILED."""
        return cls(status=status, verdict=status, remark=message)

    @classmethod
    def of(cls, outcome: Outcome) -> "Result":
        design = design_document(outcome)
        codes = dict.fromkeys(finding.code for finding in outcome.findings)
        picture = ""
        if outcome.motion_check:
            picture = thumbnail(outcome.motion_check.candidate.mechanism)
        return cls(
            status=design["status"],
            verdict=headline.verdict(design),
            remark=", ".join(codes),
            lines=_lines(design),
            figures=_figures(design),
            lengths=design["lengths"],
            picture=picture,
        )


def fact_line(fact: Fact) -> str:
    """A fact for the terminal, with the texts of several in one column."""
    return f"{fact.name + ':':{NAME_WIDTH}} {fact.text}"


def _lines(design: Design) -> list[str]:
    notation = notation_of(design)
    facts = headline.facts(design)
    if design["lengths"]:
        lengths = (f"{name} {notation.length(size)}" for name, size in design["lengths"].items())
        facts.insert(0, Fact(f"lengths ({notation.name('mm')})", ", ".join(lengths)))
    lines = [fact_line(fact) for fact in facts]
    for finding in design["findings"]:
        lines.append(f"{finding['severity']} {finding['code']}: {finding['message']}")
        if finding["remedy"]:
            lines.append(f"  {finding['remedy']}")
    return lines


def _figures(design: Design) -> dict[str, Any]:
    error = design.get("error") or {}
    loads = design.get("loads", {})
    return {
        "stage": design["stage"],
        "method": design["method"],
        "largest error": error.get("largest"),
        "error unit": error.get("unit") or design.get("mechanical_error", {}).get("unit"),
        "as-built error": design.get("as_built_error"),
        "stray (mm)": error.get("stray"),
        "transmission (deg)": design.get("transmission"),
        "link ratio": design.get("link_ratio"),
        "clearance (mm)": design.get("clearance", {}).get("least"),
        "peak torque (N m)": loads.get("peak_torque"),
        "mass (kg)": design.get("build", {}).get("mass"),
        "peak force (N)": loads.get("peak_force"),
        "peak hand force (N)": loads.get("peak_hand_force"),
    }
