"""Gathers what report.html shows, and writes it."""

from base64 import b64encode
from functools import cache
from pathlib import Path

from pipeline.export import headline
from pipeline.export.bom import HEADINGS, BomRow, bom_rows
from pipeline.export.design_file import design_document
from pipeline.export.headline.drive import strut_facts
from pipeline.export.notation import Notation
from pipeline.export.paths import files_in
from pipeline.export.report.charts import charts
from pipeline.export.report.pictures import thumbnail
from pipeline.export.report.plots import Plot, laid_out
from pipeline.export.report.scene import scene_of
from pipeline.export.report.tables import position_table
from pipeline.export.report.templating import render
from pipeline.export.sweep import Sweep
from pipeline.outcome import Outcome

THREE_JS = Path(__file__).with_name("three") / "three.min.js"


def write_report(outcome: Outcome, sweep: Sweep | None, model: bytes, folder: Path) -> None:
    """`sweep` is None for a linkage that cannot move. `model` is assembly.glb, or empty."""
    design = design_document(outcome)
    motion_check = outcome.motion_check
    files = ["design.json", *files_in(folder)]
    page = render(
        "report.html",
        design=design,
        notation=Notation(outcome.spec.units),
        verdict=headline.verdict(design),
        facts=headline.facts(design),
        error_text=headline.error_text,
        as_built_text=headline.as_built_text,
        strut_facts=strut_facts,
        scene=scene_of(outcome, motion_check) if motion_check else None,
        sweep=sweep,
        plots=_plots(outcome, sweep) if sweep else [],
        positions=position_table(design, outcome.spec),
        thumbnails=[
            thumbnail(other.candidate.mechanism) for other in outcome.alternatives.values()
        ],
        model=b64encode(model).decode(),
        three_js=_three_js() if model else "",
        bom_headings=HEADINGS,
        bom=_bom(outcome),
        files=sorted(files, key=lambda name: "/" in name),
    )
    (folder / "report.html").write_bytes(page)


def _plots(outcome: Outcome, sweep: Sweep) -> list[Plot]:
    assert outcome.motion_check
    scale = sweep.notation.amount_scale(sweep.mechanism.input_slides)
    plots = (laid_out(chart, scale) for chart in charts(outcome, outcome.motion_check, sweep))
    return [plot for plot in plots if plot]


def _bom(outcome: Outcome) -> list[BomRow]:
    if not (outcome.ok and outcome.machine and outcome.machine_check):
        return []
    return bom_rows(outcome.machine, outcome.machine_check.loads)


@cache
def _three_js() -> str:
    return THREE_JS.read_text(encoding="utf-8")
