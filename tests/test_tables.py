"""Tables of points, poses and pairs: every accepted spelling gives the same numbers."""

import csv
import io
import math
import random
import zipfile
from datetime import date
from fractions import Fraction

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pipeline import SpecError, make_spec
from pipeline.spec.reader import load_members
from pipeline.spec.tables import reader
from pipeline.spec.text import read_text

POSES = [[0, -2.5, 10], [25.4, 3, 90]]
INCHES = [0, 25.4 + 2.54j, 50.8, 76.2 + 10.16j]
POINTS = [0, 25 + 1j, 50, 75 + 9j]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("tables")


def spec_of(folder, text, key, units="mm", **keys):
    kind = {"points": "path", "poses": "motion", "pairs": "function"}[key]
    (folder / "table.csv").write_text(text, encoding="utf-8", errors="replace")
    task = {"kind": kind, key: "table.csv", **keys}
    return make_spec({"units": units, "task": task}, folder=folder)


def rows_of(motion):
    poses = zip(motion.points, motion.angles, strict=True)
    return np.array([[point.real, point.imag, math.degrees(angle)] for point, angle in poses])


@pytest.mark.parametrize(
    "text",
    [
        "x,y,angle\n0,-2.5,10\n25.4,3,90\n",
        "0,-2.5,10\n25.4,3,90",
        "0,-2.5,10,\n25.4,3,90,\n",
        "X;Y;Angle\n0;-2,5;10\n25,4;3;90\n",
        "sep=;\n0;-2,5;10\n25,4;3;90\n",
        "x\ty\ttheta\n0\t-2,5\t10\n25,4\t3\t90\n",
        'x,y,angle\n0,"-2,5",10\n"25,4",3,90\n',
        "Poses for lid 2, 2026\n\nx (mm), y [mm], angle (°)\n0, −2.5, 10\n,,\n\n25.4, 3, 90\n",
        "Poses for lid 2, 2026\n0,-2.5,10\n25.4,3,90\n",
        "angle_deg,y_mm,x_mm\n10,-2.5,0\n90,3,25.4\n",
        "x (in),y (cm),angle (rad)\n0,-0.25,0.17453292519943\n1,0.3,1.5707963267949\n",
        "x,y,angle\nin,mm,deg\n0,-2.5,10\n1,3,90\n",
        "No,x,y,angle,note\n1,0,-2.5,10,closed\n2,25.4,3,90,open\n",
        "# a comment\n0  -2.5  10\n2.54e1  3  90\n",
        "# angle, x (mm), y\n10,0,-2.5\n# a row left out: 1,2,3\n90,25.4,3\n",
        "# angle y x\n10 -2.5 0\n90 3 25.4\n",
        "x (mm),y (mm),angle\nmm,mm,deg\n0,-2.5,10\n25.4,3,90\n",
        "closed,0,-2.5,10\nopen,25.4,3,90\n",
        "x,y,angle\n0,-2.5,10°\n25.4,3,90°\n",
        'x,y,angle\n0,-2½ mm,10 deg\n1",0.3cm,90\n',
        "x (mm) y (mm) angle (deg)\n0 mm -2.5 mm 10 deg\n25.4 3 90\n",
        "| PosX | PosY | Rotation angle |\n|---|---|---|\n| 0 | -2.5 | 10 |\n| 25.4 | 3 | 90 |\n",
        "Lengths in cm and angles in radians\nx,y,angle\n0,-.25,.1745329252\n2.54,.3,1.5707963268",
        "Walking foot for a 2 inch board\nx,y,angle\n0,-2.5,10\n25.4,3,90\nDrawn by the office\n",
        'x,y,angle,note\n0,-2.5,10,"shut,\nand latched"\n25.4,3,90,open\n',
    ],
)
def test_each_spelling_gives_the_same_poses(folder, text):
    assert rows_of(spec_of(folder, text, "poses").task) == pytest.approx(np.array(POSES))


@pytest.mark.parametrize(
    ("text", "points"),
    [
        ("x y\n10,5 1,5\n25,5 11,5\n", [10.5 + 1.5j, 25.5 + 11.5j]),
        ("10,5 100,5\n25,5 110,5\n", [10.5 + 100.5j, 25.5 + 110.5j]),
        ("x (in),y (in)\n1/2,3/4\n1 1/2,1-1/4\n", [12.7 + 19.05j, 38.1 + 31.75j]),
        ("–10,–5\n25,1\n", [-10 - 5j, 25 + 1j]),
        ("x;y\n1.000,5;2 000,5\n0;1\n", [1000.5 + 2000.5j, 1j]),
        ("x;y\n1.000,5;2.000\n0;1\n", [1000.5 + 2000j, 1j]),
        ('"1,000.5","2,000"\n0,1\n', [1000.5 + 2000j, 1j]),
        ('x ("),y (")\n0,0\n1,0.1\n2,0\n3,0.4\n', INCHES),
        ("Units: inches\nx,y\n0,0\n1,0.1\n2,0\n3,0.4\n", INCHES),
        ("Units,in\n0,0\n1,0.1\n2,0\n3,0.4\n", INCHES),
        ("# cam profile (in)\n0,0\n1,0.1\n2,0\n3,0.4\n", INCHES),
        ("x,y\n0,0\n1,0.1\n2,0\n3,0.4\nAll dimensions in inches\n", INCHES),
        ("x,y,(inches)\n0,0\n1,0.1\n2,0\n3,0.4\n", INCHES),
        ("x,y,z (in)\n0,0,0\n1,0.1,0\n2,0,0\n3,0.4,0\n", INCHES),
        ("y,x\n# x,y\n0,0\n1,25\n0,50\n9,75\n", POINTS),
        ("in,in\n0,0\n1,0.1\n2,0\n3,0.4\n", INCHES),
        ("x,y,unit\n0,0,in\n1,0.1,in\n2,0,in\n76.2,10.16,mm\n", INCHES),
        ("0,in,0,mm\n1,in,2.54,mm\n2,in,0,mm\n3,in,10.16,mm\n", INCHES),
        ("Converted from inches\nx (mm),y (mm)\n0,0\n25,1\n50,0\n75,9\n", POINTS),
        ("Point No.,X,Y,Z\n1,0,0,5\n2,25,1,5\n3,50,0,5\n4,75,9,5\n", POINTS),
        (",x,y\n0,0,0\n1,25,1\n2,50,0\n3,75,9\n", POINTS),
        ("#,x,y\n1,0,0\n2,25,1\n3,50,0\n4,75,9\n", POINTS),
        ("1 0 0\n2 25 1\n3 50 0\n4 75 9\n", POINTS),
        ("P1,0,0\nP2,25,1\nP3,50,0\nP4,75,9\n", POINTS),
        ("0mm\t0mm\t0mm\n25mm\t1mm\t0mm\n50mm\t0mm\t0mm\n75mm\t9mm\t0mm\n", POINTS),
        ("marker\nt (s)\tx (m)\ty (m)\n0.0E0\t0.0E0\t0.0E0\n3.3E-2\t2.5E-2\t1.0E-3\n", POINTS[:2]),
        ("Frames,4,30\nx,y\n0,0\n25,1\n50,0\n75,9\n", POINTS),
    ],
)
def test_tables_from_cad_and_tracking_programs(folder, text, points):
    assert spec_of(folder, text, "points").task.points == pytest.approx(points)


def test_bare_numbers_are_in_the_specs_units(folder):
    inches = spec_of(folder, "x (in),y\n0,0\n1,0.1\n2,0\n3,0.4", "points", units="in")
    centimetres = spec_of(folder, "0,0\n2.5,0.1\n5,0\n7.5,0.9", "points", units="cm")
    assert inches.task.points == pytest.approx(INCHES)
    assert centimetres.task.points == pytest.approx(POINTS)


def test_the_spec_records_how_a_table_was_read(folder):
    spec = spec_of(folder, "Units: inches\nNo,x,y,z\n1,0,0,5\n2,1,2,5\n3,4,4,5", "points")
    assert spec.files == (folder / "table.csv",)
    assert [str(reading) for reading in spec.readings] == [
        "task.points: table.csv: 3 rows of x (in), y (in); not used: No, z; text on line 1"
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x\ty\tangle\n1,234\t2\t3\n4\t5\t6\n", "line 2: 1,234 is ambiguous"),
        ("1,5;2.5;3\n4;5;6\n", "ambiguous"),
        ("0,5,2,5,10\n1,5,3,5,20\n", "line 1: 5 numbers are ambiguous"),
        ("x,y,angle\n0,5,2,5,10\n", "line 2: the number 5 in column 4 would be ignored"),
        ("1O,2,3\n4,5,6\n7,8,9\n", "line 1: '1O' is not a finite number"),
        ("x,y,angle\n#DIV/0!,2,3\n4,5,6\n7,8,9\n", "line 2: '#DIV/0!' is not a finite number"),
        ("x,y,angle\none,two,three\n4,5,6\n7,8,9\n", "line 2: 'one' is not a finite number"),
        ("n/a,n/a,n/a\n4,5,6\n7,8,9\n", "line 1: 'n/a' is not a finite number"),
        ("about 1,2,3\n4,5,6\n7,8,9\n", "line 1: 'about 1' is not a finite number"),
        ("1,2,3\n4,,6\n7,8,9\n", "line 2: a number is missing"),
        ("1,2,3\n4,5,6\n7\n", "line 3: a number is missing"),
        ("1,2,3\n4,nan,6\n7,8,9\n", "line 2"),
        ("1,2,3\n4,10²,6\n7,8,9\n", "line 2"),
        ("1,2,3\n4,5e9,6\n7,8,9\n", "line 2: 5e.09 is out of range"),
        ("x (furlong),y,angle\n1,2,3\n4,5,6\n", "'furlong' is no unit of length"),
        ("x (px),y (px),angle\n1,2,3\n4,5,6\n", "'px' is no unit of length"),
        ("x (0.1 mm),y (0.1 mm),angle\n1,2,3\n4,5,6\n", "is no unit of length"),
        ("-x,y,angle\n1,2,3\n4,5,6\n", "is no unit of length"),
        ("x,y,angle\n1,2,3 mm\n4,5,6\n", "line 2: in angle, 'mm' is no unit of angle"),
        ("x,height,angle\n1,2,3\n", "0 columns are headed y"),
        ("Winkel;Horizontal;Vertikal\n0;0;0\n8;30;35\n", "Winkel.*head the columns x, y, angle"),
        ("x,1,2,3\ny,4,5,6\nangle,7,8,9\n", "lies on its side"),
        ("nothing here\n", "no row has 3 numbers"),
        ("1,2,3\n" * 10_001, "more than 10,000 rows"),
    ],
    ids=lambda value: value[:30],
)
def test_doubt_in_poses_is_an_error_that_names_the_line(folder, text, message):
    with pytest.raises(SpecError, match=message):
        spec_of(folder, text, "poses")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x (in),y\n0,0\n1,0.1\n", "column y has no unit, so it is ambiguous"),
        ("x,y\n1 in,1 in\n2,2\n", "line 3: column x has no unit"),
        ("x,y,unit\n1,1,in\n2,2,\n", "line 3: column x has no unit"),
        ("x,y,unit\n1,1,px\n2,2,px\n", "'px' is no unit of length"),
        ("x (mm),y (mm),unit\n1,1,in\n2,2,in\n", "headed mm, but the row says in"),
        ("Units: pixels\nx,y\n1,1\n2,2\n", "line 1: the unit .* is unknown"),
        ("Units: 0.1 mm\nx,y\n1,1\n2,2\n", "line 1: the unit .* is unknown"),
        ("From inches to mm\nx,y\n1,1\n2,2\n", "both in and mm"),
        ("r,theta\n50,0\n55,30\n", "'r theta' are unknown"),
        ("# r theta\n50 0\n55 30\n", "are unknown"),
        ("Radial distance travelled,Bearing\n50,0\n55,30\n", "are unknown"),
        ("x,y,z\n0,0,0\n1,1,2\n", "z is not the same in every row"),
        ("x,y,speed\n0,0,3\n1,1,3\n", "'speed' would be ignored"),
        ("x,y,\n10,5,3\n25,5,7\n", "would be ignored"),
        ("10,1,5\n25,11,5\n", "3 numbers are ambiguous"),
        ("0,5,2\n1,5,3\n2,5,7\n", "3 numbers are ambiguous"),
        ("1 1/2 0\n2 1/2 0\n", "1 1/2 is ambiguous"),
        ("name,x,y\na,1,2\nb,3,4\nTotal,4,6\n", "line 4: 'Total' is no position"),
        ('x,y,note\n1,2,"\n3,4,\n5,6,"\n7,8,\n', "line 2: a quote opens here"),
        ("x,y\n1,2\n3,4\nx,y\n5,6\n", "line 4: 'x' is not a finite number"),
        ("a,1,2\nb,3,4\nname,x,y\nc,5,6\nd,7,8\n", "line 1: .*above the header"),
        ("shut 0 0\najar,1,2\nopen,3,4\n", "line 1: a number is missing"),
        ("shut,0,0\najar,1,2\nopen;3;4\n", "line 3: a number is missing"),
        ("x,y\n1,2\n", "fewer than 2 rows"),
    ],
    ids=lambda value: value[:30],
)
def test_doubt_in_points_is_an_error(folder, text, message):
    with pytest.raises(SpecError, match=message):
        spec_of(folder, text, "points")


def test_pairs_from_a_table_or_a_list(folder):
    listed = {"kind": "function", "input": [45, 71, 97], "output": [0, 29.4, 51.4]}
    inline = {"kind": "function", "pairs": [[45, 0], ["71°", 29.4], [97, 51.4]]}
    table = spec_of(folder, "Output angle,Crank angle\n0,45\n29.4,71\n51.4,97", "pairs")
    assert table.task == make_spec({"task": listed}).task == make_spec({"task": inline}).task


def test_pairs_may_be_moves_and_lengths(folder):
    text = "input_moves,output (in)\n0,1\n30,2\n60,4"
    task = spec_of(folder, text, "pairs", output_joint="slider").task
    assert (task.input, task.output_moves) == (None, None)
    assert task.input_moves == pytest.approx(np.radians([0, 30, 60]))
    assert task.output == pytest.approx([25.4, 50.8, 101.6])


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("x,y,crank angle\n0,0,30\n1,1,70\n2,0,150", {}),
        ("x,y,input_moves\n0,0,0\n1,1,40\n2,0,120", {"input_moves": "table.csv"}),
        ("x,y\n0,0\n1,1\n2,0", {"input_moves": "timing.csv"}),
        ("time (ms),x,y\n100,0,0\n200,1,1\n400,2,0", {"span": 120}),
    ],
)
def test_timing_from_a_table(folder, text, keys):
    (folder / "timing.csv").write_text("n,input\n1,0\n2,40\n3,120\n")
    task = spec_of(folder, text, "points", **keys).task
    assert task.input_moves == pytest.approx(np.radians([0, 40, 120]))


@pytest.mark.parametrize(
    ("text", "keys", "message"),
    [
        ("x,y,input\n0,0,0\n1,1,40", {"input_moves": [0, 50]}, "times the rows too"),
        ("x,y\n0,0\n1,1", {"span": 90}, "no times"),
        ("t,x,y\n1,0,0\n1,1,1", {"span": 90}, "times do not rise"),
        ("x,y\n0,0\n1,1", {"input_moves": "table.csv"}, "no column for the input"),
    ],
)
def test_doubtful_timing_is_refused(folder, text, keys, message):
    with pytest.raises(SpecError, match=message):
        spec_of(folder, text, "points", **keys)


def save_workbook(path, sheets, number_format="General"):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for row in sheet.iter_rows():
            for cell in row:
                if isinstance(cell.value, int | float):
                    cell.number_format = number_format
    book.save(path)


def points_in(folder, name):
    return make_spec({"task": {"kind": "path", "points": name}}, folder=folder).task.points


def test_a_workbooks_sheet_is_chosen_by_name(folder):
    rows = [["x", "y"], [0, 0], [25, 1], [], [50, "0"], [75, 9]]
    save_workbook(folder / "two.xlsx", {"Notes": [["Mass", 6]], "Path": rows, "Read me": [["Lid"]]})
    assert points_in(folder, "two.xlsx#Path") == pytest.approx(POINTS)
    with pytest.raises(SpecError, match="several sheets of numbers: Notes, Path;"):
        points_in(folder, "two.xlsx")
    with pytest.raises(SpecError, match="use Path"):
        points_in(folder, "two.xlsx#Pth")


@pytest.mark.parametrize("number_format", ['0.00" in"', '0.0\\"', '# ?/?" inches";[Red]0'])
def test_a_unit_in_a_cells_format_is_honoured(folder, number_format):
    rows = [[0, 0], [1, 0.1], [2, 0], [3, 0.4]]
    save_workbook(folder / "inches.xlsx", {"Path": rows}, number_format)
    assert points_in(folder, "inches.xlsx") == pytest.approx(INCHES)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (["=A1+1", "=B1+1"], "never calculated"),
        (["#REF!", "#REF!"], "line 2: '#REF!'"),
        ([date(2026, 1, 2), 3], "line 2: '2026-01-02"),
        ([True, 3], "line 2: 'True'"),
    ],
)
def test_a_workbooks_doubtful_cell_is_refused(folder, row, message):
    save_workbook(folder / "doubt.xlsx", {"Path": [[0, 0], row, [5, 5]]})
    with pytest.raises(SpecError, match=message):
        points_in(folder, "doubt.xlsx")


def test_a_damaged_or_swollen_workbook_is_refused(folder):
    (folder / "text.xlsx").write_text("x,y\n0,0\n1,1\n")
    with zipfile.ZipFile(folder / "swollen.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * 20_000_001)
    with pytest.raises(SpecError, match="no sound workbook"):
        points_in(folder, "text.xlsx")
    with pytest.raises(SpecError, match="unpacks to more than"):
        points_in(folder, "swollen.xlsx")


MM_IN = {"mm": 1, "cm": 10, "m": 1000, "in": 25.4, "inches": 25.4, '"': 25.4, "millimetres": 1}


class RandomTable:
    """Random poses in sixteenths, written in a random mix of the accepted spellings."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        pick = self.random.choice
        self.delimiter = pick([",", ";", "\t", "|", " ", "xlsx"])
        self.decimal_mark = pick(".,")
        self.minus = pick("-−–")
        self.unit = pick(list(MM_IN))
        self.unit_place = pick(["header", "title", "footer", "cell", "column", "row"])
        if self.delimiter == " " and self.unit == '"':
            self.unit = "in"
        if self.delimiter == " " and self.unit_place == "column":
            self.unit_place = "cell"  # between spaces, a unit belongs to the number before it
        if self.delimiter == "," and pick([True, False]):
            self.decimal_mark = "."
        self.numbers = [
            [Fraction(self.random.randrange(-1599, 1600, 2), 16) for _ in range(3)]
            for _ in range(self.random.randint(2, 6))
        ]

    @property
    def poses(self):
        return np.array(self.numbers, float) * [MM_IN[self.unit], MM_IN[self.unit], 1]

    def spell(self, number, unit):
        whole, sixteenths = divmod(abs(number), 1)
        spellings = [
            f"{float(abs(number))}",
            f"{float(abs(number)):.6E}",
            f"{abs(number)}",
            f"{whole}-{sixteenths}",
        ]
        if self.delimiter == " ":
            del spellings[2:]
        else:
            spellings.append(f"{whole} {sixteenths}")
        text = self.random.choice(spellings).replace(".", self.decimal_mark)
        sign = self.minus if number < 0 else self.random.choice(["", "+"])
        gap = self.random.choice(["", " "]) if unit else ""
        return sign + text + gap + unit

    def columns(self):
        pick = self.random.choice
        count = len(self.numbers)
        columns = []
        for k, name in enumerate(["x", "Y", pick(["angle", "Theta", "θ"])]):
            unit = self.unit if k < 2 else pick(["°", "deg", "degrees"])
            heading = [name]
            if self.unit_place == "header":
                heading = [pick(["{} ({})", "{} [{}]", "{}_{}"]).format(name, unit)]
            cell_unit = unit if self.unit_place == "cell" else ""
            cells = [self.spell(row[k], cell_unit) for row in self.numbers]
            columns.append((heading, unit, cells))
        others = [
            (["No."], "-", [str(k + 1) for k in range(count)]),
            (["label"], "-", [f"P{k}" for k in range(count)]),
            (["time"], "s", [f"{k / 4}".replace(".", self.decimal_mark) for k in range(count)]),
            (["Z"], "mm", ["5"] * count),
        ]
        columns += self.random.sample(others, self.random.randint(0, len(others)))
        if self.unit_place == "column":
            columns.append((["unit"], "-", [self.unit] * count))
        self.random.shuffle(columns)
        has_row_of_units = self.unit_place == "row"
        return [
            [*heading, unit, *cells] if has_row_of_units else [*heading, *cells]
            for heading, unit, cells in columns
        ]

    def rows(self):
        rows = [list(row) for row in zip(*self.columns(), strict=True)]
        note = self.random.choice(["Units: {}", "All lengths ({})", "# poses [{}]"])
        note = note.format(self.unit)
        cells = note.split() if self.delimiter == " " else [note]
        if self.unit_place == "title":
            rows.insert(0, cells)
        if self.unit_place == "footer":
            rows.append(cells)
        rows.insert(self.random.randrange(len(rows)), [])
        return rows

    def save(self, folder):
        if self.delimiter == "xlsx":
            save_workbook(folder / "random.xlsx", {"Poses": self.rows()})
            return "random.xlsx"
        text = io.StringIO()
        if self.delimiter == " ":
            text.writelines("  ".join(row) + "\n" for row in self.rows())
        else:
            csv.writer(text, delimiter=self.delimiter).writerows(self.rows())
        encoding = self.random.choice(["utf-8", "utf-8-sig", "utf-16"])
        (folder / "random.csv").write_bytes(text.getvalue().encode(encoding))
        return "random.csv"


@pytest.mark.parametrize("batch", range(4))
def test_random_tables_read_back_as_written(folder, batch):
    for seed in range(150 * batch, 150 * (batch + 1)):
        table = RandomTable(seed)
        task = {"kind": "motion", "poses": table.save(folder)}
        read = make_spec({"task": task}, folder=folder, source=f"seed {seed}").task
        assert rows_of(read) == pytest.approx(table.poses), seed


CELLS = st.sampled_from(
    [*",,;;\t\n\n \"'.-#/", "1", "2.5", "3,5", "x", "y", "(in)", "mm", "1e999", "\n1,2\n", "unit"]
)


@settings(max_examples=600, derandomize=True, deadline=None, database=None)
@given(st.text(max_size=40) | st.lists(CELLS, max_size=30).map("".join))
def test_any_text_is_a_table_or_our_error(folder, text):
    try:
        points = spec_of(folder, text, "points").task.points
    except SpecError as error:
        assert error.remedy
    else:
        assert np.isfinite(points).all()


@pytest.mark.parametrize(
    "title",
    ["Alle Maße in Zoll", "Unité : pouces", "Unidades: pulgadas", "单位：英寸", "Размеры в дюймах"],  # noqa: RUF001
)
def test_a_titles_unit_in_another_language_is_honoured(folder, title):
    spec = spec_of(folder, f"{title}\nx;y\n0;0\n1;0,1\n2;0\n3;0,4\n", "points")
    assert spec.task.points == pytest.approx(INCHES)


@pytest.mark.parametrize(
    "text",
    [
        "(0, 0)\n(25, 1)\n(50, 0)\n(75, 9)\n",
        "{0.0, 0.0, 0.0}\n{25, 1, 0}\n{50, 0, 0}\n{75, 9, 0}\n",
        "0 0 5\n25 1 5\n50 0 5\n75 9 5\n",
        "Scale 1:1, for a 2 Zoll board\nx,y\n0,0\n25,1\n50,0\n75,9\n",
    ],
)
def test_rows_in_brackets_a_sure_z_and_a_harmless_title(folder, text):
    assert spec_of(folder, text, "points").task.points == pytest.approx(POINTS)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0.0,10,0\n0.1,20,0\n0.2,35,0\n", "x, y, z or time, x, y"),
        ("0 10 5\n10 20 5\n20 35 5\n", "x, y, z or time, x, y"),
        ("Dimensions in yards\nx,y\n1,2\n3,4\n", "is unknown"),
        ("Scale 1:10\nx,y\n1,2\n3,4\n", "is unknown"),
    ],
)
def test_times_that_could_be_x_and_unknown_sizes_are_refused(folder, text, message):
    with pytest.raises(SpecError, match=message):
        spec_of(folder, text, "points")


@pytest.mark.parametrize(("sheet", "mm"), [("Path, inches", 25.4), ("M", 1)])
def test_a_sheets_name_may_state_its_unit(folder, sheet, mm):
    save_workbook(folder / "named.xlsx", {sheet: [["x", "y"], [0, 0], [1, 2]]})
    assert points_in(folder, "named.xlsx") == pytest.approx([0, (1 + 2j) * mm])


def test_a_family_reads_its_table_once_for_each_unit(folder, monkeypatch):
    opened = []
    monkeypatch.setattr(reader, "read_text", lambda path: opened.append(path) or read_text(path))
    (folder / "once.csv").write_text("x,y\n0,0\n1,2\n")
    family = '[family]\nunits = ["mm", "cm"]\nsearch.seed = [1, 2, 3]\n'
    (folder / "f.toml").write_text(f'[task]\nkind = "path"\npoints = "once.csv"\n{family}')
    specs = [member.spec for member in load_members(folder / "f.toml")]
    assert [spec.task.points[1] for spec in specs] == [1 + 2j] * 3 + [10 + 20j] * 3
    assert all(spec.readings and spec.files for spec in specs)
    assert len(opened) == 2
