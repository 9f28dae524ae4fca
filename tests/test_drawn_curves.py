"""Paths and outlines from DXF and SVG: their real size, the right way up, and which curve."""

import math

import ezdxf
import numpy as np
import pytest
import shapely

from pipeline import SpecError, make_spec

SQUARE = [(0, 0), (40, 0), (40, 40), (0, 40)]


def path_spec(folder, name, units="mm", **keys):
    tables = {"units": units, "task": {"kind": "path", "points": name, **keys}}
    return make_spec(tables, folder=folder)


def points_in(folder, name, **keys):
    return np.array(path_spec(folder, name, **keys).task.points)


def outline_in(folder, name):
    tables = {"task": {"kind": "quick-return", "swing": 40}, "body": [{"outline": name}]}
    corners = make_spec(tables, folder=folder).bodies[0].outline
    return shapely.Polygon([(corner.real, corner.imag) for corner in corners])


def bounds(points):
    return points.real.min(), points.imag.min(), points.real.max(), points.imag.max()


@pytest.fixture
def document():
    return ezdxf.new(units=ezdxf.units.MM)


def test_a_dxf_of_far_too_many_points_is_refused_unparsed(tmp_path, document, monkeypatch):
    polyline = document.modelspace().add_lwpolyline([])
    polyline.lwpoints.extend([(x, x % 2, 0, 0, 0) for x in range(70_000)])
    document.saveas(tmp_path / "dense.dxf")
    monkeypatch.delattr(ezdxf, "readfile")
    with pytest.raises(SpecError, match="more than 50,000 points"):
        points_in(tmp_path, "dense.dxf")


def test_lines_and_arcs_in_any_order_and_direction_make_one_path(tmp_path, document):
    space = document.modelspace()
    space.add_line((0, 0), (100, 0))
    space.add_arc((0, 20), 20, 90, 270)
    space.add_line((0, 40.004), (100, 40))
    space.add_arc((100, 20), 20, -90, 90)
    space.add_line((100, 0), (0, 0))
    space.add_text("slot")
    document.saveas(tmp_path / "slot.dxf")
    spec = path_spec(tmp_path, "slot.dxf")
    points = np.array(spec.task.points)
    from_axis = abs(points - np.clip(points.real, 0, 100) - 20j)
    assert spec.task.closed
    assert points[0] == 0
    assert points[1].real > 0
    assert from_axis == pytest.approx(20, abs=0.04)
    assert abs(np.diff(points)).max() <= (200 + 40 * math.pi) / 48
    assert "a closed curve 1" in str(spec.readings[0])
    assert spec.files == (tmp_path / "slot.dxf",)


@pytest.mark.parametrize(
    ("version", "insunits", "units", "mm"),
    [("R2010", 1, "mm", 25.4), ("R2010", 4, "in", 1), ("R2010", 0, "cm", 10), ("R12", 0, "mm", 1)],
)
def test_a_dxf_is_in_its_own_unit_or_else_the_specs(tmp_path, version, insunits, units, mm):
    document = ezdxf.new(version, units=insunits)
    document.modelspace().add_polyline2d(SQUARE)
    document.saveas(tmp_path / "square.dxf")
    points = points_in(tmp_path, "square.dxf", units=units)
    assert bounds(points) == pytest.approx((0, 0, 40 * mm, 40 * mm))


def test_a_dxf_with_no_header_is_in_the_specs_unit(tmp_path):
    tags = "0 SECTION 2 ENTITIES 0 LINE 8 0 10 0 20 0 11 30 21 40 0 ENDSEC 0 EOF"
    (tmp_path / "bare.dxf").write_text(tags.replace(" ", "\n") + "\n")
    assert points_in(tmp_path, "bare.dxf")[-1] == 30 + 40j


def test_a_mirrored_arc_and_a_block_are_where_cad_shows_them(tmp_path, document):
    block = document.blocks.new("hook")
    block.add_arc((10, 0), 5, 0, 90, dxfattribs={"extrusion": (0, 0, -1)})
    document.modelspace().add_blockref("hook", (100, 50)).set_scale(2)
    document.saveas(tmp_path / "hook.dxf")
    assert bounds(points_in(tmp_path, "hook.dxf")) == pytest.approx((70, 50, 80, 60))


def test_a_spline_is_followed(tmp_path, document):
    document.modelspace().add_open_spline([(0, 0), (50, 100), (100, 0)], degree=2)
    document.saveas(tmp_path / "parabola.dxf")
    points = points_in(tmp_path, "parabola.dxf")
    assert points.imag == pytest.approx(points.real * (100 - points.real) / 50, abs=0.06)


def test_timing_goes_with_a_polylines_own_corners(tmp_path, document):
    document.modelspace().add_lwpolyline(SQUARE)
    document.saveas(tmp_path / "square.dxf")
    points = points_in(tmp_path, "square.dxf", input_moves=[0, 30, 60, 90])
    assert list(points) == [0, 40, 40 + 40j, 40j]


def test_several_curves_are_listed_and_chosen_by_layer_or_number(tmp_path, document):
    space = document.modelspace()
    space.add_lwpolyline(SQUARE, close=True, dxfattribs={"layer": "Lid"})
    space.add_circle((20, 20), 5, dxfattribs={"layer": "Hole"})
    document.layers.add("Sketch").off()
    space.add_line((0, -9), (9, -9), dxfattribs={"layer": "Sketch"})
    document.saveas(tmp_path / "lid.dxf")
    with pytest.raises(SpecError, match=r"2 curves .*40 by 40 mm.*#Lid, #Hole"):
        outline_in(tmp_path, "lid.dxf")
    with pytest.raises(SpecError, match="use Lid"):
        outline_in(tmp_path, "lid.dxf#Lids")
    with pytest.raises(SpecError, match=r"open between \(0, -9\) and \(9, -9\)"):
        outline_in(tmp_path, "lid.dxf#Sketch")
    assert outline_in(tmp_path, "lid.dxf#LID").area == 1600
    assert outline_in(tmp_path, "lid.dxf#2").area == pytest.approx(25 * math.pi, rel=0.005)


def test_a_polylines_bulge_is_an_arc(tmp_path, document):
    document.modelspace().add_lwpolyline([(0, 0, 0), (60, 0, 1)], format="xyb", close=True)
    document.saveas(tmp_path / "dome.dxf")
    assert outline_in(tmp_path, "dome.dxf").area == pytest.approx(450 * math.pi, rel=0.001)


def test_what_cannot_be_a_flat_outline_is_refused(tmp_path, document):
    space = document.modelspace()
    crossed = [(0, 0), (9, 9), (9, 0), (0, 9)]
    space.add_lwpolyline(crossed, close=True, dxfattribs={"layer": "crossed"})
    space.add_line((0, 0, 0), (5, 5, 5), dxfattribs={"layer": "rising"})
    document.saveas(tmp_path / "bad.dxf")
    (tmp_path / "cut.dxf").write_bytes((tmp_path / "bad.dxf").read_bytes()[:9000])
    for name, message in {
        "bad.dxf#crossed": "crosses itself",
        "bad.dxf#rising": "constant z",
        "cut.dxf": "no sound DXF file",
        "bad.dwg": "save it as DXF or SVG",
    }.items():
        with pytest.raises(SpecError, match=message):
            outline_in(tmp_path, name)


def save_svg(folder, content, page='width="100mm" height="50mm" viewBox="0 0 200 100"'):
    namespaces = (
        'xmlns="http://www.w3.org/2000/svg" '
        'xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape"'
    )
    (folder / "art.svg").write_text(f"<svg {namespaces} {page}>{content}</svg>")
    return "art.svg"


@pytest.mark.parametrize(
    ("page", "mm", "height"),
    [
        ('width="100mm" height="50mm" viewBox="0 0 200 100"', 0.5, 50),
        ('width="20cm" height="10cm" viewBox="0 0 200 100"', 1, 100),
        ('width="2in" height="1in" viewBox="0 0 200 100"', 0.254, 25.4),
        ('width="200pt" height="100pt" viewBox="0 0 200 100"', 25.4 / 72, 2540 / 72),
        ('width="100mm" viewBox="0 0 200 100"', 0.5, 50),
        ('width="100%" height="100%" viewBox="0 0 200 100"', 25.4 / 96, 2540 / 96),
        ('viewBox="0 0 200 100"', 25.4 / 96, 2540 / 96),
        ("", 25.4 / 96, 0),
    ],
)
def test_an_svg_has_its_real_size_with_y_upwards(tmp_path, page, mm, height):
    points = points_in(tmp_path, save_svg(tmp_path, '<path d="M 20 80 l 100 -60"/>', page))
    assert points[0] == pytest.approx(complex(20 * mm, height - 80 * mm), abs=1e-6)
    assert points[-1] == pytest.approx(complex(120 * mm, height - 20 * mm), abs=1e-6)


def test_an_svgs_transforms_and_curves_are_followed(tmp_path):
    ellipse = '<g transform="translate(100 50) scale(2 1)"><circle r="20"/></g>'
    spec = path_spec(tmp_path, save_svg(tmp_path, ellipse))
    points = np.array(spec.task.points) - (50 + 25j)
    assert spec.task.closed
    assert np.hypot(points.real / 20, points.imag / 10) == pytest.approx(1, abs=0.002)


def test_an_svgs_curve_is_chosen_by_id_or_label(tmp_path):
    name = save_svg(
        tmp_path,
        '<defs><path id="spare" d="M0 0 L9 9"/></defs><path d="M0 0 L7 7" display="none"/>'
        '<g inkscape:label="Lid"><rect width="40" height="20"/></g>'
        '<polygon id="tab" points="100,0 120,0 120,20"/>',
    )
    with pytest.raises(SpecError, match=r"2 curves .*#Lid, #tab"):
        outline_in(tmp_path, name)
    assert outline_in(tmp_path, f"{name}#Lid").area == pytest.approx(200)
    assert outline_in(tmp_path, f"{name}#tab").area == pytest.approx(50)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("<text>lid</text>", "no curve"),
        ("<path", "no sound SVG"),
        ('<path d="M0 0 L10 10 L20 oops L30 0"/>', "no sound SVG"),
        ('<path d="M0 0 L10 10 X 20 0 L30 0"/>', "no sound SVG"),
        ('<g id="a"><use href="#a"/></g>', "nest more than"),
        ('<path d="M0 0 L1e12 0"/>', "farther than"),
    ],
)
def test_a_bad_svg_is_refused(tmp_path, content, message):
    with pytest.raises(SpecError, match=message):
        points_in(tmp_path, save_svg(tmp_path, content))


def test_what_cad_does_not_show_is_not_read(tmp_path, document):
    document.layers.add("Frozen").freeze()
    document.blocks.new("mark").add_line((0, 0), (-9, -9), dxfattribs={"layer": "Shown"})
    space = document.modelspace()
    space.add_blockref("mark", (0, 0), dxfattribs={"layer": "Frozen"})
    space.add_line((0, 0), (-5, 0), dxfattribs={"invisible": 1})
    space.add_lwpolyline(SQUARE)
    document.saveas(tmp_path / "hidden.dxf")
    assert bounds(points_in(tmp_path, "hidden.dxf")) == (0, 0, 40, 40)


def test_an_old_dxfs_layer_goes_by_its_real_name(tmp_path):
    document = ezdxf.new("R2000")
    document.modelspace().add_lwpolyline(SQUARE, dxfattribs={"layer": "轨迹"})
    document.modelspace().add_circle((0, 0), 3)
    document.saveas(tmp_path / "old.dxf")
    assert len(points_in(tmp_path, "old.dxf#轨迹", input_moves=[0, 10, 20, 30])) == 4


def test_a_closed_spline_through_fit_points_is_closed(tmp_path, document):
    document.modelspace().add_spline(SQUARE).closed = True
    document.saveas(tmp_path / "loop.dxf")
    outline = outline_in(tmp_path, "loop.dxf")
    assert max(outline.exterior.distance(shapely.Point(corner)) for corner in SQUARE) < 0.03
    assert outline.centroid.coords[0] == pytest.approx((20, 20), abs=0.5)


@pytest.mark.parametrize(
    ("prologue", "page", "width"),
    [
        ("", 'width="100 MM" height="50 MM"', 100),
        ("", 'style="stroke-width:2; width:10cm; height:5cm"', 100),
        ("<!-- Generator: Adobe Illustrator 27.0.0 -->", "", 200 * 25.4 / 72),
    ],
)
def test_an_svgs_size_however_it_is_written(tmp_path, prologue, page, width):
    content = '<symbol id="dot"><circle r="3"/></symbol><path d="M0 0H200"/>'
    root = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 200 100" {page}>{content}</svg>'
    (tmp_path / "page.svg").write_text(prologue + root)
    assert points_in(tmp_path, "page.svg")[-1].real == pytest.approx(width)


def test_an_svg_that_would_be_misplaced_or_missized_is_refused(tmp_path):
    save_svg(tmp_path, '<path d="M0 0H9"/>', page='width="0.1m" height="0.1m"')
    (drawing,) = tmp_path.iterdir()
    with pytest.raises(SpecError, match="no length that SVG knows"):
        points_in(tmp_path, drawing.name)
    save_svg(tmp_path, '<path d="M0 0H9" transform="rotate(9)" transform-origin="5 5"/>')
    with pytest.raises(SpecError, match="transform-origin"):
        points_in(tmp_path, drawing.name)
