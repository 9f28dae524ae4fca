import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pipeline import SpecError
from pipeline.spec.model import Units
from pipeline.spec.table import read_table

POSES = ("x", "y", "angle")


def read(text, units=Units.MM):
    return read_table(text, "poses.csv", POSES, units)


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
        "angle_deg,y_mm,x_mm\n10,-2.5,0\n90,3,25.4\n",
        "x (in),y (cm),angle (rad)\n0,-0.25,0.17453292519943\n1,0.3,1.5707963267949\n",
        "x,y,angle\nin,mm,deg\n0,-2.5,10\n1,3,90\n",
        "No,x,y,angle,note\n1,0,-2.5,10,closed\n2,25.4,3,90,open\n",
        "# a comment\n0  -2.5  10\n2.54e1  3  90\n",
        "# angle, x (mm), y\n10,0,-2.5\n# a row left out: 1,2,3\n90,25.4,3\n",
        "x (mm),y (mm),angle\nmm,mm,deg\n0,-2.5,10\n25.4,3,90\n",
        "closed,0,-2.5,10\nopen,25.4,3,90\n",
    ],
)
def test_each_spelling_gives_the_same_poses(text):
    assert np.array(read(text)) == pytest.approx(np.array([[0, -2.5, 10], [25.4, 3, 90]]))


def test_a_headers_unit_is_turned_into_the_specs():
    assert read("x (mm),y,angle\n50.8,2,3", Units.INCH)[0] == pytest.approx([2, 2, 3])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x\ty\tangle\n1,234\t2\t3\n", "line 2: 1,234 is ambiguous"),
        ("1,5;2.5;3\n", "ambiguous"),
        ("0,5,2,5,10\n1,5,3,5,20\n", "line 1: 5 numbers are ambiguous"),
        ("x,y,angle\n0,5,2,5,10\n", "line 2: the number 5 in column 4 would be ignored"),
        ("1O,2,3\n4,5,6\n7,8,9\n", "line 1: '1o' is not a finite number"),
        ("x,y,angle\n#DIV/0!,2,3\n4,5,6\n7,8,9\n", "line 2: '#div/0!' is not a finite number"),
        ("about 1,2,3\n4,5,6\n7,8,9\n", "line 1: 'about 1' is not a finite number"),
        ("1,2,3\n4,,6\n7,8,9\n", "line 2: a number is missing"),
        ("1,2,3\n4,nan,6\n7,8,9\n", "line 2"),
        ("x (furlong),y,angle\n1,2,3\n", "no unit of x"),
        ("x,height,angle\n1,2,3\n", "0 columns are headed y"),
        ("nothing here\n", "no row has 3 numbers"),
        ("1,2,3\n" * 10_001, "more than 10,000 rows"),
    ],
    ids=lambda value: value[:30],
)
def test_doubt_is_an_error_that_names_the_line(text, message):
    with pytest.raises(SpecError, match=message):
        read(text)


CELLS = st.sampled_from(
    [*",,;;\t\n\n \"'.-#", "1", "2.5", "3,5", "x", "y", "angle", "(in)", "1e999"]
)


@settings(max_examples=600, derandomize=True, deadline=None, database=None)
@given(st.text(max_size=40) | st.lists(CELLS, max_size=30).map("".join))
def test_any_text_is_a_table_or_our_error(text):
    try:
        rows = read(text)
    except SpecError as error:
        assert error.remedy
    else:
        assert np.isfinite(rows).all()
        assert np.shape(rows)[1] == 3
