"""The readers, in whole processes: input past each limit, and 10,000 points from each kind of file.

Linux only. Times are CPU seconds. The exit status is 1 if any bound is missed.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from measuring import ONE_THREAD, in_own_process, table

from pipeline.spec import caps

REFUSAL_SECONDS = 2.0
REFUSAL_MEGABYTES = 300
TIMES_CSV = 2.0
BAD_INPUT = 2  # the command's exit status
FORMULA = '[task]\nkind = "function"\nx = [1, 2]\ninput = [0, 60]\noutput = [0, 60]\nfunction = '
PATH = '[task]\nkind = "path"\npoints = '
ROCKER = '[task]\nkind = "quick-return"\nswing = 40\n'
TRIANGLE = [[0, 0], [9, 0], [0, 9]]


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float
    status: int
    output: str


def cost_of(arguments: list[str]) -> Cost:
    with tempfile.TemporaryFile("w+") as output:
        command = [sys.executable, *arguments]
        process = subprocess.Popen(
            command, stdout=output, stderr=output, env=os.environ | ONE_THREAD
        )
        _, status, usage = os.wait4(process.pid, 0)
        output.seek(0)
        return Cost(
            seconds=usage.ru_utime + usage.ru_stime,
            megabytes=usage.ru_maxrss / 1024,
            status=os.waitstatus_to_exitcode(status),
            output=" ".join(output.read().split()),
        )


def job_cost(spec: Path) -> Cost:
    with tempfile.TemporaryDirectory() as out:
        return cost_of(["-m", "pipeline", "run", str(spec), "--until", "synthesis", "--out", out])


def reading_cost(spec: Path) -> Cost:
    return cost_of(["-c", "import sys, pipeline; pipeline.load_spec(sys.argv[1])", str(spec)])


def arch(count: int) -> list[list[float]]:
    xs = [100 * k / (count - 1) for k in range(count)]
    return [[round(x, 6), round(x * (100 - x) / 100, 6)] for x in xs]


def as_csv(points: list[list[float]]) -> str:
    return "x,y\n" + "".join(f"{x},{y}\n" for x, y in points)


def as_svg(content: str) -> str:
    page = 'width="100mm" height="25mm" viewBox="0 0 100 25"'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {page}>{content}</svg>'


def svg_polyline(points: list[list[float]]) -> str:
    return as_svg(f'<polyline points="{" ".join(f"{x},{25 - y:.6f}" for x, y in points)}"/>')


def save_xlsx(path: Path, rows: list[list[float]]) -> None:
    import openpyxl

    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(path)


def save_dxf(path: Path, points: list[list[float]], entity: str) -> None:
    import ezdxf

    document = ezdxf.new(units=ezdxf.units.MM)
    space = document.modelspace()
    if entity == "LINE":
        for start, end in pairwise(points):
            space.add_line(start, end)
    elif entity == "SPLINE":
        space.add_spline(points)
    else:
        space.add_lwpolyline(points)
    document.saveas(path)


def save_swollen_xlsx(path: Path) -> None:
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * (10 * caps.UNPACKED_BYTES))


def text(content: str) -> Callable[[Path], object]:
    return lambda path: path.write_text(content, encoding="utf-8")


def named_table(key: str, count: int, value: str) -> str:
    entries = ", ".join(f"n{k} = {value}" for k in range(count))
    return f'[task]\nkind = "linkage"\n{key} = {{ {entries} }}'


def oversize_files() -> dict[str, Callable[[Path], object]]:
    """How to write each file that is past a limit, by its name."""
    too_many = arch(caps.POINTS + 1)
    brackets = caps.FORMULA_NESTING + 1
    return {
        "bytes.toml": text("#" * (10 * caps.FILE_BYTES)),
        "points.toml": text(f"{PATH}{too_many}"),
        "most-points.toml": text(PATH + f"[{'[1,2],' * (caps.VALUES // 3 - 9)}]"),
        "values.toml": text(PATH + f"[{'[1,2],' * (caps.VALUES // 2)}]"),
        "formula-length.toml": text(f'{FORMULA}"{"x+" * caps.FORMULA_LENGTH}x"'),
        "formula-nesting.toml": text(f'{FORMULA}"{"(" * brackets}x{")" * brackets}"'),
        "family.toml": text(f"{ROCKER}[family]\nsize.output = {[*range(1, caps.FAMILY + 2)]}"),
        "joints.toml": text(named_table("joints", caps.JOINTS + 1, "[0, 0]")),
        "links.toml": text(named_table("links", caps.LINKS + 1, "[]")),
        "bodies.toml": text(ROCKER + "[[body]]\n" * (caps.BODIES + 1)),
        "springs.toml": text(ROCKER + "[[spring]]\n" * (caps.SPRINGS + 1)),
        "polygons.toml": text(f"{ROCKER}[limits]\nkeep_out = {[TRIANGLE] * (caps.POLYGONS + 1)}"),
        "corners.toml": text(f"{ROCKER}[frame]\noutline = {arch(caps.POLYGON_CORNERS + 1)}"),
        "name.toml": text(f'name = "{"n" * 1_000_000}"\n{ROCKER}'),
        "magnitude.toml": text(f"{ROCKER}[size]\noutput = {2 * caps.MAGNITUDE}"),
        "rows.csv": text(as_csv(too_many)),
        "most-rows.csv": text("1,2\n" * 99_000),
        "lines.csv": text("\n" * 1_900_000 + "1,2\n"),
        "columns.csv": text("1," * 900_000),
        "cell.csv": text("1" * 1_900_000),
        "rows.xlsx": lambda path: save_xlsx(path, too_many),
        "cells.xlsx": lambda path: save_xlsx(path, [[1] * 100] * 1_001),
        "unpacked.xlsx": save_swollen_xlsx,
        "bytes.dxf": text("0\n" * caps.DRAWING_BYTES),
        "points.dxf": lambda path: save_dxf(path, too_many, "LWPOLYLINE"),
        "most-points.dxf": lambda path: save_dxf(path, arch(2 * caps.DRAWING_POINTS), "LWPOLYLINE"),
        "pieces.dxf": lambda path: save_dxf(path, arch(caps.DRAWING_PIECES + 2), "LINE"),
        "spline.dxf": lambda path: save_dxf(path, arch(caps.SPLINE_POINTS + 1), "SPLINE"),
        "points.svg": text(svg_polyline(too_many)),
        "most-points.svg": text(svg_polyline(arch(caps.DRAWING_POINTS + 1))),
        "curves.svg": text(as_svg(f'<path d="M0 0{" t1 1" * 40_000}"/>')),
        "pieces.svg": text(as_svg('<path d="M0 0h1"/>' * (caps.DRAWING_PIECES + 1))),
    }


def largest_files() -> dict[str, Callable[[Path], object]]:
    """The same curve of the most points that are allowed. The first is the measure of the rest."""
    points = arch(caps.POINTS)
    return {
        "arch.csv": text(as_csv(points)),
        "arch.xlsx": lambda path: save_xlsx(path, points),
        "polyline.dxf": lambda path: save_dxf(path, points, "LWPOLYLINE"),
        "lines.dxf": lambda path: save_dxf(path, points, "LINE"),
        "arch.svg": text(svg_polyline(points)),
    }


def write_specs(folder: Path, oversize: bool) -> dict[str, Path]:
    """Each file's spec: itself, or a path task that names it."""
    specs = {}
    for name, write in (oversize_files() if oversize else largest_files()).items():
        write(folder / name)
        specs[name] = folder / f"{name.removesuffix('.toml')}.toml"
        if not name.endswith(".toml"):
            specs[name].write_text(f'{PATH}"{name}"')
    return specs


def measure_refusals(folder: Path) -> bool:
    specs, _ = in_own_process(write_specs, folder, True)  # so that this process stays small
    costs = {name: job_cost(spec) for name, spec in specs.items()}
    holds = {
        name: cost.status == BAD_INPUT
        and cost.seconds <= REFUSAL_SECONDS
        and cost.megabytes <= REFUSAL_MEGABYTES
        for name, cost in costs.items()
    }
    rows = (
        (name, cost.seconds, round(cost.megabytes), holds[name], cost.output.split(": ")[-1][:70])
        for name, cost in costs.items()
    )
    table(("Past a limit", "Seconds", "MB", "Holds", "Message"), rows)
    return all(holds.values())


def measure_formats(folder: Path, runs: int) -> bool:
    specs, _ = in_own_process(write_specs, folder, False)
    costs = {name: [reading_cost(spec) for _ in range(runs)] for name, spec in specs.items()}
    seconds = {name: min(cost.seconds for cost in each) for name, each in costs.items()}
    ratios = {name: seconds[name] / seconds["arch.csv"] for name in specs}
    jobs = {name: job_cost(spec).seconds for name, spec in specs.items()}
    rows = (
        (name, seconds[name], ratios[name], jobs[name], jobs[name] / jobs["arch.csv"])
        for name in specs
    )
    table(("10,000 points", "Reading alone", "Times CSV", "--until synthesis", "Times CSV"), rows)
    all_read = all(cost.status == 0 for each in costs.values() for cost in each)
    return all_read and max(ratios.values()) <= TIMES_CSV


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=3, help="take the quickest of this many reads")
    runs = parser.parse_args().runs
    with tempfile.TemporaryDirectory() as folder:
        refusals_hold = measure_refusals(Path(folder))
        print()
        formats_hold = measure_formats(Path(folder), runs)
    return 0 if refusals_hold and formats_hold else 1


if __name__ == "__main__":
    sys.exit(main())
