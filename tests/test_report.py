"""report.html in a real browser."""

import re
import shutil

import kinds
import numpy as np
import pytest
from machines import config, finding, stored, task
from shared_builds import exported

BROWSER = next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)
pytestmark = pytest.mark.skipif(
    not BROWSER, reason="no Chromium on PATH, so the report is not tested in a browser"
)

JOINTS = """() => Object.fromEntries([...document.querySelectorAll("[data-joint]")].map((joint) => {
  const matrix = joint.transform.baseVal.consolidate().matrix;
  return [joint.dataset.joint, [matrix.e, -matrix.f]];
}))"""
SPECS = {
    "ok": config("landing-gear", load={"force": [0, -5]}, name="</script><script>throw 1</script>"),
    "jams": task("function", function="log10(x)", x=[1, 10], input=[45, 105], output=[135, 225]),
    "rigid": task(
        "linkage",
        joints={"O": [0, 0], "A": [5, 50], "Q": [90, 0]},
        links={"ground": ["O", "Q"], "a": ["O", "A"], "b": ["A", "Q"]},
        input="a",
    ),
    "lever": kinds.SLOTTED_LEVER,
    "actuator": kinds.ACTUATED_HATCH,
    "spring": kinds.SPRUNG_LID,
    "pair": kinds.PAIRED_LID,
    "named": task(
        "linkage",
        {"load": {"torque": 0.5}},
        joints={"甲": [0, 0], "乙": [0, 40], "丙": [110, 80], "丁": [120, 0]},
        links={
            "ground": ["甲", "丁"],
            "曲柄": ["甲", "乙"],
            "连杆": ["乙", "丙"],
            "摇杆": ["丁", "丙"],
        },
        input="曲柄",
        output="摇杆",
    ),
    "stray": task("path", points=[[0, 0], [150, 0], [150, 80], [0, 80]], closed=True),
    "nothing": task("derivatives", velocities=[1, 2, 3], accelerations=[2, 4, 6]),
}


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=BROWSER,
            args=[
                "--disable-background-networking",
                "--disable-component-update",
                "--enable-unsafe-swiftshader",
            ],
        )


@pytest.fixture
def opened(browser):
    """Opens a report at a phone's width. A console error, or any other request, fails the test."""
    complaints = []
    context = browser.new_context(viewport={"width": 390, "height": 800})

    def open_report(name):
        folder = exported(SPECS[name])
        page = context.new_page()
        address = (folder / "report.html").as_uri()
        page.on("console", lambda note: note.type == "error" and complaints.append(note.text))
        page.on("pageerror", complaints.append)
        page.on("request", lambda request: request.url == address or complaints.append(request.url))
        page.goto(address)
        return page, folder

    yield open_report
    context.close()
    assert complaints == []


@pytest.mark.parametrize("name", SPECS)
def test_it_opens_with_its_verdict_and_working_links(opened, name):
    page, folder = opened(name)
    assert page.inner_text(".verdict").startswith(stored(folder)["status"])
    assert page.inner_text("h1") == stored(folder)["name"]
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    links = page.eval_on_selector_all("a", "all => all.map((a) => a.getAttribute('href'))")
    assert all((folder / link).is_file() for link in links)
    assert not re.search(r"-0(\.0*)?(?![\d.])|\bnan\b|\bNone\b", page.text_content("main"))


def test_the_drawn_joints_are_design_jsons(opened):
    page, folder = opened("ok")
    for row, position in zip(
        page.locator("tr[data-at]").all(), stored(folder)["positions"], strict=True
    ):
        row.click()
        drawn = page.evaluate(JOINTS)
        assert np.array([drawn[j] for j in position["joints"]]) == pytest.approx(
            np.array(list(position["joints"].values())), abs=1e-3
        )
    titles = " ".join(page.locator("figure h3").all_inner_texts())
    assert all(
        plot in titles
        for plot in ("wanted and achieved", "Error", "Transmission", "Clearance", "torque")
    )


def test_play_scrub_and_choosing_a_finding(opened):
    page, folder = opened("ok")
    start = page.evaluate(JOINTS)
    page.click("#play")
    page.wait_for_function("document.getElementById('scrub').value > 3")
    assert page.evaluate(JOINTS)["A"] != start["A"]
    page.locator("#scrub").fill("0")
    assert (page.evaluate(JOINTS), page.inner_text("#play")) == (start, "Play")
    page.click(".finding:has-text('low-transmission')")
    assert (
        page.inner_text("#readout") == f"{finding(stored(folder), 'low-transmission')['at']:.2f}°"
    )
    assert set(page.locator(".marked title").all_text_contents()) == {"coupler", "output"}


def test_a_rejected_linkage_shows_where_it_comes_apart(opened):
    page, _ = opened("jams")
    assert not page.is_visible("#apart")
    page.locator("#scrub").fill("0")
    assert page.is_visible("#apart")


def test_a_block_stays_in_its_moving_guide(opened):
    page, _ = opened("lever")
    page.locator("#scrub").fill("60")
    drawn = {name: complex(*xy) for name, xy in page.evaluate(JOINTS).items()}
    assert drawn["A"] == pytest.approx(-40 + 100j, abs=1e-3)
    assert (drawn["A"] / drawn["T"]).imag == pytest.approx(0, abs=1e-6)


def test_it_says_what_to_order_and_where_a_lid_stays(opened):
    page, _ = opened("actuator")
    assert "500 mm closed and 697.39 mm open, stroke 197.39 mm" in page.inner_text("dl")
    assert "peak force 653.8 N" in page.inner_text("dl")
    assert page.locator("#scene [data-link^='actuator']").count() >= 2
    page, folder = opened("spring")
    assert "440 N when extended" in page.inner_text("dl")
    assert stored(folder)["springs"][0]["order"] in page.inner_text("dl")
    assert "30.28 N at most" in page.inner_text("dl")
    assert page.locator("figure:has-text('Hand force') rect.falls").count() == 1


def test_a_body_moves_with_its_link(opened):
    page, _ = opened("pair")
    lid = page.locator("#scene path:has(title:text-is('lid'))").first
    shut = lid.bounding_box()
    page.locator("tr[data-at]").last.click()
    raised = lid.bounding_box()
    assert shut["width"] > 10 * shut["height"]
    assert raised["height"] > 1.5 * raised["width"]


def test_it_uses_the_users_own_names(opened):
    page, _ = opened("named")
    assert "连杆" in page.locator("#scene title").all_text_contents()
    for prose in ("dl", ".tables", "#scene"):
        assert not re.search(r"\bpart(-\d|\b(?!weakest))", page.text_content(prose)), prose


def test_the_stray_is_drawn_to_scale(opened):
    page, folder = opened("stray")
    drawn = page.eval_on_selector("#scene .stray", "path => path.getTotalLength()")
    assert drawn == pytest.approx(stored(folder)["error"]["stray"], abs=0.01)


def test_the_machine_is_drawn_in_three_dimensions_and_explodes_and_moves(opened):
    page, folder = opened("spring")
    viewer = page.locator("#viewer")
    viewer.scroll_into_view_if_needed()
    page.wait_for_selector("#viewer[data-parts]")
    assert int(viewer.get_attribute("data-parts")) == len(stored(folder)["parts"])
    pictures = [viewer.screenshot()]
    for control, value in (("#explosion", "1"), ("#scrub", "200")):
        page.locator(control).fill(value)
        pictures.append(viewer.screenshot())
    page.check("#turning")
    pictures.append(viewer.screenshot())
    assert len(set(pictures)) == 4
