"""report.html in a real browser."""

import shutil

import numpy as np
import pytest
from machines import config, export, finding, stored, task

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
    "nothing": task("derivatives", velocities=[1, 2, 3], accelerations=[2, 4, 6]),
}


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=BROWSER,
            args=["--disable-background-networking", "--disable-component-update"],
        )


@pytest.fixture
def opened(browser, tmp_path):
    """Opens a report at a phone's width. A console error, or any other request, fails the test."""
    complaints = []

    def open_report(name):
        folder, page = (
            export(SPECS[name], tmp_path),
            browser.new_page(viewport={"width": 390, "height": 800}),
        )
        address = (folder / "report.html").as_uri()
        page.on("console", lambda note: note.type == "error" and complaints.append(note.text))
        page.on("pageerror", complaints.append)
        page.on("request", lambda request: request.url == address or complaints.append(request.url))
        page.goto(address)
        return page, folder

    yield open_report
    assert complaints == []


@pytest.mark.parametrize("name", SPECS)
def test_it_opens_with_its_verdict_and_working_links(opened, name):
    page, folder = opened(name)
    assert page.inner_text(".verdict").startswith(stored(folder)["status"])
    assert page.inner_text("h1") == stored(folder)["name"]
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert all((folder / link.get_attribute("href")).is_file() for link in page.locator("a").all())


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
    page.click(".finding")
    assert (
        page.inner_text("#readout") == f"{finding(stored(folder), 'low-transmission')['at']:.2f}°"
    )
    assert set(page.locator(".marked title").all_text_contents()) == {"coupler", "output"}


def test_a_rejected_linkage_shows_where_it_comes_apart(opened):
    page, _ = opened("jams")
    assert not page.is_visible("#apart")
    page.locator("#scrub").fill("0")
    assert page.is_visible("#apart")
