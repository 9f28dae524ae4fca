"""Everything in a job's folder beside design.json."""

from functools import partial
from pathlib import Path

from pipeline.export.cad.glb import glb_bytes
from pipeline.export.cad.kernel import write_step_files
from pipeline.export.drawing.files import write_shop_papers, write_sketch
from pipeline.export.frozen import linkage_toml
from pipeline.export.joints_file import joints_csv
from pipeline.export.motion_file import motion_csv
from pipeline.export.report.page import write_report
from pipeline.export.spare_core import meanwhile
from pipeline.export.sweep import Sweep, sweep_of
from pipeline.machine.building import Machine
from pipeline.outcome import Outcome


def write_package(outcome: Outcome, folder: Path) -> None:
    """A rejected design gets only the sketch and the report."""
    sweep = sweep_of(outcome)
    model = b""
    if outcome.ok and outcome.machine and sweep:
        machine = outcome.machine
        with meanwhile(partial(write_step_files, machine, folder)):
            _write_flat_files(outcome, machine, sweep, folder)
            model = glb_bytes(machine)
            (folder / "assembly.glb").write_bytes(model)
    else:
        write_sketch(outcome, folder)
    write_report(outcome, sweep, model, folder)  # last, because it lists the others


def _write_flat_files(outcome: Outcome, machine: Machine, sweep: Sweep, folder: Path) -> None:
    """The drawings and the tables, none of which needs the kernel."""
    write_sketch(outcome, folder)
    (folder / "joints.csv").write_bytes(joints_csv(machine))
    (folder / "motion.csv").write_bytes(motion_csv(sweep))
    (folder / "linkage.toml").write_bytes(linkage_toml(outcome.spec, machine))
    write_shop_papers(outcome, folder)
