"""What is kept of a finished job: enough for the terminal and the summary, and small enough to pass around."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from pipeline.export import headline
from pipeline.export.design_file import design_document
from pipeline.export.report.pictures import thumbnail
from pipeline.outcome import Outcome

OK, REJECTED, INVALID, FAILED = "ok", "rejected", "invalid", "failed"


@dataclass(frozen=True)
class Result:
    """`lines` are what the terminal shows under the verdict. `figures` are the summary's columns."""

    status: str
    verdict: str
    remark: str
    lines: list[str] = field(default_factory=list)
    figures: Mapping[str, Any] = field(default_factory=dict)
    lengths: Mapping[str, float] = field(default_factory=dict)
    picture: str = ""

    @classmethod
    def unfinished(cls, status: str, message: str) -> "Result":
        return cls(status, status, message)

    @classmethod
    def of(cls, outcome: Outcome) -> "Result":
        design, units = design_document(outcome), outcome.spec.units
        lengths = ", ".join(
            f"{name} {headline.length_text(value, units)}"
            for name, value in design["lengths"].items()
        )
        facts = [(f"lengths ({units})", lengths)] * bool(lengths) + list(headline.facts(design))
        lines = [f"{name + ':':18} {text}" for name, text in facts]
        for finding in outcome.findings:
            lines += [
                f"{finding.severity} {finding.code}: {finding.message}",
                f"  {finding.remedy}",
            ]
        error, loads = design.get("error") or {}, design.get("loads", {})
        figures = {
            "stage": design["stage"],
            "method": design["method"],
            "largest error": error.get("largest"),
            "error unit": error.get("unit"),
            "transmission (deg)": design.get("transmission"),
            "link ratio": design.get("link_ratio"),
            "clearance (mm)": design.get("clearance", {}).get("least"),
            "peak torque (N m)": loads.get("peak_torque"),
            "mass (kg)": design.get("build", {}).get("mass"),
        }
        codes = ", ".join(dict.fromkeys(finding.code for finding in outcome.findings))
        picture = (
            thumbnail(outcome.motion_check.candidate.mechanism) if outcome.motion_check else ""
        )
        return cls(
            design["status"],
            headline.verdict(design),
            codes,
            lines,
            figures,
            design["lengths"],
            picture,
        )
