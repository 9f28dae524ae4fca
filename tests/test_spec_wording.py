"""Units, quantities and everyday names in a spec, and what is said about a line of bad TOML."""

import math

import pytest

from pipeline import SpecError, load_spec, make_spec
from pipeline.spec.model import Units

ROCKER = {"kind": "quick-return", "swing": 40}
HEAD = '[task]\nkind = "quick-return"\nswing = 40\n[size]\n'


def read(task=ROCKER, **tables):
    return make_spec({"task": task, **tables})


@pytest.mark.parametrize(
    ("units", "written", "mm"),
    [
        ("cm", 12, 120),
        ("Metres", 0.0005, 0.5),
        ("millimeters", 12, 12),
        ("in", "100 mm", 100),
        ("in", "3/16", 4.7625),
        ("mm", "3/16 in", 4.7625),
        ("mm", '1 1/2"', 38.1),
        ("mm", "1-1/2 inches", 38.1),
        ("mm", "1½″", 38.1),
        ("m", "2ft", 609.6),
    ],
)
def test_a_length_in_any_unit(units, written, mm):
    spec = read(units=units, build={"clearance": written})
    assert spec.build.clearance == pytest.approx(mm)
    assert spec.units is (Units.INCH if units == "in" else Units.MM)


def test_every_kind_of_quantity_may_have_its_unit():
    spec = read(
        {"kind": "motion", "poses": [["1 in", "−2 cm", "30°"], [0, 0, "1 rad"]]},
        limits={"error": ["0.1 in", "2 deg"]},
        drive={"rpm": "2 rad/s"},
        load={"force": ["20 lbf", "1 kN"], "torque": "10 ft-lb"},
        body=[{"mass": "500 g", "center": [0, 0]}],
    )
    assert spec.task.points[0] == pytest.approx(25.4 - 20j)
    assert spec.task.angles == pytest.approx([math.pi / 6, 1])
    assert (spec.limits.error, spec.limits.angle_error) == pytest.approx((2.54, math.pi / 90))
    assert spec.drive.speed == 2
    assert spec.load.force == pytest.approx(88.96443 + 1000j)
    assert spec.load.torque == pytest.approx(13558.18)
    assert spec.bodies[0].mass == pytest.approx(0.0005)


def test_a_spec_in_metres_has_rates_and_speeds_in_metres():
    coil = {"kind": "extension", "eyes": [[0, 0], [0.1, 0]], "rate": 2000, "free": 0.05}
    task = {"kind": "function", "input_joint": "slider", "input": [0.1, 0.2], "output": [0, 30]}
    spec = read(task, units="m", spring=[coil], drive={"speed": 0.02})
    assert (spec.springs[0].rate, spec.drive.speed) == pytest.approx((2, 20))
    assert spec.task.input == pytest.approx((100, 200))


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"size": {"output": "30°"}}, "size.output: '°' is no unit of length; use one of mm"),
        ({"size": {"output": "1,500 mm"}}, "decimal point"),
        ({"size": {"output": "1/0 in"}}, "is not a number"),
        ({"size": {"output": "2 ft 6 in"}}, "no unit of length"),
        ({"size": {"output": 2000}, "units": "m"}, "at most 1,000,000 mm"),
        ({"load": {"torque": "5 N"}}, "no unit of torque"),
        ({"limits": {"error": "1 mm"}}, "limits.error: 'mm' is no unit of angle"),
        ({"limits": {"link_ratio": "3 mm"}}, "a plain number has no unit"),
        ({"limits": {"transmission": "2 rad"}}, "below 90 degrees"),
        ({"units": "feet"}, "mm, cm, m, in"),
    ],
)
def test_a_wrong_quantity_is_refused(tables, message):
    with pytest.raises(SpecError, match=message):
        read(**tables)


@pytest.mark.parametrize(
    ("everyday", "material"),
    [
        ("mild steel", "steel"),
        ("Stainless Steel", "stainless"),
        ("6061-T6", "aluminium"),
        ("Aluminum 6061-T6", "aluminium"),
        ("304 stainless", "stainless"),
        ("Delrin", "acetal"),
        ("Perspex", "acrylic"),
        ("Lexan", "polycarbonate"),
        ("MDF", "mdf"),
    ],
)
def test_everyday_names_of_materials(everyday, material):
    assert read(build={"material": everyday}).build.material == material


@pytest.mark.parametrize("written", ["mild stel", "galvanised steel", "tool steel"])
def test_a_stronger_steel_is_not_offered_for_an_unknown_one(written):
    with pytest.raises(SpecError, match=r"use steel \(the nearest\)"):
        read(build={"material": written})


@pytest.mark.parametrize("ending", ["", "\n", "\nshortest = 20\n"])
@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("ground = 100 mm", 'a number with a unit goes in quotes; write "100 mm"'),
        ("ground = 30°  # about", 'write "30°"'),
        ('ground = 4"', "write '4\"'"),
        ("points = [[0, 0], [1 in, 2]]", 'write "1 in"'),
        ("pin = 3/16", 'a fraction goes in quotes; write "3/16"'),
        ("pin = 1 1/2 in", 'write "1 1/2 in"'),
        ("ground = 12,5", "12,5 has a decimal comma"),
        ("ground = 12,5 mm", "decimal comma"),
        ("ground = 1,200", "do not group thousands"),
        (r'points = "C:\Users\me\path.csv"', "Windows path"),
        (r'points = "data\table.csv"', "Windows path"),
        (r"points = C:\data\path.csv", "without quotes"),
        ("name = “lid”", "typographic quote"),
        ("offset = −5", "minus sign"),
        ("ground = .5", "a digit on each side"),
        ("ground = 050", "leading zero"),
        ("ground: 100", "a colon"),
        ("ground = 100;", "ends in a semicolon"),
        ("ground = 100 // mm", "// does not start a comment"),
        ("ground \uff1d 100", "full-width"),
        ("ground 100", "has no ="),
        ("time ratio = 2", "has a space"),
        ("ground =", "the value is missing"),
        ("dyad = True", "write true or false"),
        ("material = mild steel", 'write "mild steel"'),
        ("function = 2*x^2", 'write "2*x^2"'),
        ("ground = 2 * 50", "arithmetic"),
        ("x = 1, 4", "write [1, 4]"),
        ("x = (1, 4)", "square brackets"),
        ("x = [1 4]", "a comma is missing"),
        ("x = [1; 4]", "semicolon"),
        ("x = [1, 4", "never closed"),
        ("lid = [H, T]", 'write "H"'),
        ('name = "lid', "a quote is not closed"),
        ("// a note", "start it with #"),
        ("[limits", "not closed"),
        ("[task]", "given twice"),
        ("Größe = [0, 0]", 'write "Größe"'),
    ],
)
def test_bad_toml_quotes_its_line_and_names_the_cause(tmp_path, line, advice, ending):
    (tmp_path / "bad.toml").write_text(HEAD + line + ending, encoding="utf-8")
    with pytest.raises(SpecError) as caught:
        load_spec(tmp_path / "bad.toml")
    assert f"line 5, `{line}`" in caught.value.cause
    assert advice in f"{caught.value.cause}; {caught.value.remedy}"


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("[0, 0],\n[1 mm, 1],\n]", r"line 7, `\[1 mm, 1\],`.*in quotes"),
        ("[0, 0]\n[1, 1]\n]", r"line 6, `\[0, 0\]`.*a comma is missing"),
        ("[0, 0],\n[1, 1]\n\n[limits]\nerror = 1", "line 5, .*never closed"),
    ],
)
def test_a_fault_in_a_long_list_is_found_on_its_own_line(tmp_path, rows, message):
    (tmp_path / "bad.toml").write_text(f"{HEAD}points = [\n{rows}\n")
    with pytest.raises(SpecError, match=message):
        load_spec(tmp_path / "bad.toml")


@pytest.mark.parametrize("written", [r"'data\tür.csv'", r'"data\\tür.csv"', r'"data/t\u00fcr.csv"'])
def test_a_sound_windows_path_is_followed(tmp_path, written):
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "tür.csv").write_text("0,0\n3,4\n")
    spec = f'[task]\nkind = "path"\npoints = {written}'
    (tmp_path / "path.toml").write_text(spec, encoding="utf-8")
    assert load_spec(tmp_path / "path.toml").task.points == (0, 3 + 4j)


@pytest.mark.parametrize(("name", "encoding"), [("Крышка", "cp1251"), ("箱盖", "gbk")])
def test_a_name_in_an_unknown_code_page_is_refused_but_a_comment_is_not(tmp_path, name, encoding):
    (tmp_path / "named.toml").write_bytes(f'name = "{name}"\n{HEAD}'.encode(encoding))
    (tmp_path / "noted.toml").write_bytes(f"# {name}\n{HEAD}".encode(encoding))
    with pytest.raises(SpecError, match="line 1 is not in UTF-8"):
        load_spec(tmp_path / "named.toml")
    assert load_spec(tmp_path / "noted.toml").name == "noted"
