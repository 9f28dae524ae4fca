"""The shop's figures, and that the same spec always gives the same papers."""

import os
import subprocess
import sys

import ezdxf
import pytest
from ezdxf.tools.juliandate import calendardate
from machines import ROOT
from pypdf import PdfReader

from pipeline.export.drawing.figures import InchFigures, MetricFigures
from pipeline.machine.shapes import Fit

INCH = InchFigures()
WRITE_PAPERS = """
import sys
from pathlib import Path
from machines import config, outcome
from pipeline.export.drawing.files import write_shop_papers, write_sketch

design = outcome(config("piston-pump", name="Шатун"))
write_sketch(design, Path(sys.argv[1]))
write_shop_papers(design, Path(sys.argv[1]))
"""


@pytest.mark.parametrize("noise", [-1e-12, 0, 1e-12])
def test_three_sixteenths_is_always_written_alike(noise):
    assert INCH.number(4.7625 + noise) == "0.188"
    assert INCH.number(-4.7625 + noise) == "-0.188"
    assert INCH.number(noise) == "0.000"


@pytest.mark.parametrize(
    ("tolerance", "written"),
    [(0.1, "±0.004"), (0.05, "±0.002"), (0.27, "±0.010"), (0.04, "±0.0015"), (0.04318, "±0.0017")],
)
def test_inch_tolerances_are_round_unless_they_were_allocated(tolerance, written):
    assert INCH.plus_minus(tolerance) == written


def test_an_inch_size_has_as_many_decimals_as_its_tolerance():
    assert INCH.within(152.4, 0.05) == "6.000 ±0.002"
    assert INCH.within(4.7625, 0.05) == "0.1875 ±0.0020"


def test_limits_are_the_fits_and_in_inches_lie_within_them():
    g6 = Fit("g6", -0.005, -0.014)
    assert MetricFigures().diameter(8, g6) == "Ø8.00 g6 (7.995 / 7.986)"
    assert INCH.diameter(6.35, g6) == "Ø0.2500 (0.2498 / 0.2495)"


def test_papers_are_the_same_in_any_process_and_carry_the_stated_date(tmp_path):
    written = []
    for seed, zone in (("1", "UTC"), ("2", "Asia/Tokyo")):
        folder = tmp_path / seed
        folder.mkdir()
        variables = {
            "PYTHONHASHSEED": seed,
            "TZ": zone,
            "SOURCE_DATE_EPOCH": "1700000000",
            "PYTHONPATH": os.pathsep.join([str(ROOT), str(ROOT / "tests")]),
        }
        command = [sys.executable, "-c", WRITE_PAPERS, str(folder)]
        subprocess.run(command, env=os.environ | variables, check=True)
        paths = [path for path in folder.rglob("*") if path.is_file()]
        written.append({path.relative_to(folder): path.read_bytes() for path in paths})
    first, second = written
    assert len(first) > 10
    assert [name for name in first if first[name] != second[name]] == []
    stamp = "2023-11-14 22:13:20"
    assert str(PdfReader(folder / "drawings.pdf").metadata.creation_date) == f"{stamp}+00:00"
    assert str(calendardate(ezdxf.readfile(folder / "sketch.dxf").header["$TDUPDATE"])) == stamp
