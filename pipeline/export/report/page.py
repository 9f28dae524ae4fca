"""Fills the templates. Every value is escaped unless it is a picture of our own."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from pipeline.export import headline
from pipeline.export.bom import HEADINGS, bom_rows
from pipeline.export.design_file import design_document
from pipeline.export.paths import files_in
from pipeline.export.report.pictures import thumbnail
from pipeline.export.report.plots import plots
from pipeline.export.report.scene import MOST_POSITIONS, frames, scene
from pipeline.outcome import Outcome
from pipeline.spec.model import Spec


@cache
def _templates() -> Environment:
    folder = FileSystemLoader(Path(__file__).with_name("templates"))
    return Environment(
        loader=folder,
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )


def render(template: str, **values: Any) -> bytes:
    return _templates().get_template(template).render(values).encode("utf-8", "replace")


def write_report(outcome: Outcome, folder: Path) -> None:
    design, units, motion_check = design_document(outcome), outcome.spec.units, outcome.motion_check
    motion = frames(outcome, motion_check.candidate) if motion_check else None
    files = files_in(folder)
    page = render(
        "report.html",
        design=design,
        verdict=headline.verdict(design),
        facts=list(headline.facts(design)),
        units=units.value,
        show=lambda value, unit: headline.quantity(value, unit, units),
        length=lambda value: headline.length_text(value, units),
        error_of=lambda linkage: headline.error_text(linkage, units),
        scene=scene(outcome, motion_check.candidate, motion) if motion_check else None,
        plots=plots(outcome, motion_check, motion) if motion_check and motion else [],
        positions=_positions(design, outcome.spec),
        pictures=[thumbnail(other.candidate.mechanism) for other in outcome.alternatives.values()],
        bom=[HEADINGS, *bom_rows(outcome.machine)] if outcome.ok and outcome.machine else [],
        files=sorted(["design.json", *files], key=lambda name: "/" in name),
    )
    (folder / "report.html").write_bytes(page)


def _positions(design: Mapping[str, Any], spec: Spec) -> list[tuple[float | None, list[str]]]:
    """A heading and a row for each position, each with the input that it belongs to."""
    positions, mechanism = design["positions"][:MOST_POSITIONS], design["mechanism"]
    if not positions:
        return []
    ends = {
        "at": mechanism["input"] in mechanism["sliders"],
        "input": spec.input_slides,
        "output": spec.output_slides,
    }
    kinds = {key: "mm" if slides else "deg" for key, slides in ends.items()}
    kinds |= {
        "x": "",
        "y": "",
        "miss": (design["error"] or {}).get("unit", ""),
        "angle_miss": "deg",
    }
    keys, tracer = [key for key in kinds if key in positions[0]], mechanism["tracer"]
    heading = [
        "position",
        *({"at": "from the drawn pose"}.get(key, key.replace("_", " ")) for key in keys),
    ]
    rows: list[tuple[float | None, list[str]]] = [(None, heading + ["tracer"] * bool(tracer))]
    for number, position in enumerate(positions, 1):
        cells = [
            str(number),
            *(headline.quantity(position[key], kinds[key], spec.units, 6) for key in keys),
        ]
        place = (
            [
                ", ".join(
                    headline.length_text(value, spec.units) for value in position["joints"][tracer]
                )
            ]
            if tracer
            else []
        )
        rows.append((position["at"], cells + place))
    return rows
