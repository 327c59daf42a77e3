"""The page in headless Chromium. `browse` fails a test on any console error or outside request."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import netpump
from netpump import write_report

TO_9W = ["suction", "booster", "west-main", "west-7", "west-8", "west-9", "floor-9W"]
PATIENCE = 120_000  # ms
WATCHED = """\
tanks: {roof: 30 m}
outlets: {tap: {flow: 1 L/s}}
pipes: {drop: {from: roof, to: tap, length: %s, size: DN25}}
"""


@pytest.fixture(scope="module")
def tab():
    """One for all the tests, since each new one starts a process."""
    absent = pytest.fail if os.environ.get("NETPUMP_REQUIRE_BROWSER") else pytest.skip
    try:
        from playwright.sync_api import sync_playwright
    except ImportError:
        absent("Playwright is not installed")
    found = (shutil.which(name) for name in ("chromium", "chromium-browser", "google-chrome"))
    if (program := next(filter(None, found), None)) is None:
        absent("Chromium is not on PATH")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program)
        yield browser.new_page()
        browser.close()


@pytest.fixture
def browse(tab):
    """Open a file. The test fails on a console error, a dialog, or a request for anything that is not beside it."""
    own, faults = ["data:"], []
    listeners = {
        "request": lambda request: request.url.startswith(tuple(own)) or faults.append(request.url),
        "console": lambda message: message.type in ("error", "warning") and faults.append(message.text),
        "pageerror": lambda error: faults.append(error.message),
        "dialog": lambda dialog: (faults.append(dialog.message), dialog.dismiss()),
    }

    def browse(path, beside=""):
        own.extend((path.parent / name).as_uri() for name in (path.name, beside) if name)
        tab.goto(path.as_uri())
        return tab

    tab.emulate_media(media="screen")
    tab.set_viewport_size({"width": 1280, "height": 900})
    for event, listener in listeners.items():
        tab.on(event, listener)
    yield browse
    for event, listener in listeners.items():
        tab.remove_listener(event, listener)
    assert not faults


@pytest.fixture(scope="module")
def tower(tmp_path_factory, request):
    network = netpump.load(request.config.rootpath / "networks" / "booster-tower.yaml")
    write_report(network, path := tmp_path_factory.mktemp("tower") / "report.html")
    return path


@pytest.fixture
def open_report(browse, tmp_path):
    def open_report(path):
        write_report(netpump.load(path), tmp_path / "report.html")
        return browse(tmp_path / "report.html")

    return open_report


def shape(page, space, id):
    named = page.locator("title", has_text=re.compile(f"^{re.escape(id)}$"))
    return page.locator(f'g[id^="{space}-"]', has=named)


def click(page, space, id):
    """With the mouse, on the element's caption."""
    caption = shape(page, space, id).locator("text").first
    caption.scroll_into_view_if_needed()
    box = caption.bounding_box()
    page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)


def find(page, text):
    page.fill("#search", text)
    page.keyboard.press("Enter")


def lit(page):
    return set(page.locator('g.lit[id^="link-"] > title').all_text_contents())


def rows(page):
    return page.locator("#path .scrolls tbody tr:first-child td:first-child").all_text_contents()


def view(page):
    return [float(each) for each in page.locator("#frame > svg").get_attribute("viewBox").split()]


def test_a_click_on_an_outlet_lights_its_path_and_shows_its_worksheet(browse, tower):
    page = browse(tower)
    click(page, "node", "flats-9W")
    assert lit(page) == set(TO_9W)
    assert rows(page) == TO_9W
    assert shape(page, "link", "east-main").evaluate("shape => getComputedStyle(shape).opacity") != "1"
    start, pumps, losses, elevation, left = (
        float(text.split()[0]) for text in page.locator("#path .sum td:nth-child(2)").all_text_contents()
    )
    assert (start, elevation) == (-2, 28)
    assert left == pytest.approx(start + pumps - losses - elevation, abs=0.002)
    page.keyboard.press("Escape")
    assert (lit(page), rows(page)) == (set(), [])


def test_the_index_outlets_worksheet_is_the_printed_one(browse, tower):
    page = browse(tower)
    click(page, "node", "flats-12E")
    printed = page.locator("#worksheet .scrolls td").all_text_contents()
    assert len(printed) == 100
    assert page.locator("#path .scrolls td").all_text_contents() == printed


def test_it_works_by_keyboard_alone(browse, tower):
    page = browse(tower)
    for key in ("/", *"FLATS-9"):
        page.keyboard.press(key)
    assert page.get_by_role("option").all_text_contents() == ["flats-9W outlet ", "flats-9E outlet "]
    for key in ("ArrowDown", "Enter"):
        page.keyboard.press(key)
    assert rows(page)[-1] == "floor-9E"
    for key in (*["Tab"] * 5, "n"):
        page.keyboard.press(key)
    assert rows(page)[-1] == "floor-10W"
    page.keyboard.press("0")
    whole = view(page)
    page.keyboard.press("+")
    zoomed = view(page)
    page.keyboard.press("ArrowRight")
    assert zoomed[2] < whole[2]
    assert view(page)[0] > zoomed[0]
    page.fill("#search", "no such thing")
    assert page.inner_text("#matches") == "No match"


def test_a_drag_pans_and_the_wheel_zooms_about_the_pointer(browse, tower):
    page = browse(tower)
    click(page, "node", "flats-9W")
    caption = shape(page, "node", "flats-9W").locator("text").first
    before = caption.bounding_box()
    page.mouse.down()
    page.mouse.move(before["x"] + before["width"] / 2 + 80, before["y"] + before["height"] / 2, steps=3)
    page.mouse.up()
    assert caption.bounding_box()["x"] == pytest.approx(before["x"] + 80, abs=2)
    assert rows(page) == TO_9W
    whole = page.locator("#frame > svg").get_attribute("viewBox")
    page.mouse.wheel(0, -400)
    page.locator(f'#frame > svg:not([viewBox="{whole}"])').wait_for()
    after = caption.bounding_box()
    assert after["width"] > 2 * before["width"]
    assert after["x"] + after["width"] / 2 == pytest.approx(before["x"] + before["width"] / 2 + 80, abs=4)


def test_it_fits_a4_and_every_picture_loads(browse, tower):
    page = browse(tower)
    assert page.locator("img").evaluate_all("all => all.map(image => image.naturalWidth > 0)") == [True, True]
    page.emulate_media(media="print")
    page.set_viewport_size({"width": round(180 / 25.4 * 96), "height": 900})
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    assert not page.is_visible("#search")
    sizes = set(re.findall(rb"/MediaBox \[0 0 (\d+)\S* (\d+)", page.pdf(prefer_css_page_size=True)))
    assert {tuple(round(int(side) * 25.4 / 72 / 3) * 3 for side in size) for size in sizes} == {(210, 297)}


@pytest.mark.usefixtures("no_charts")
def test_a_terminals_path_runs_round_its_circuit(open_report, networks):
    page = open_report(networks / "chilled-water.yaml")
    find(page, "AHU-1")
    assert set(rows(page)) == lit(page) == {"strainer", "CHWP", "chiller", "supply-1", "AHU-1", "return-1"}


def test_names_stay_text(open_report, awkward):
    page = open_report(awkward)
    assert page.title() == page.inner_text("h1") == '</title></style><script>alert(1)</script> "x" \\ & 消火栓'
    assert page.locator("b, i, img:not([src^='data:'])").count() == 0
    for name, last in (("L3:WC & <b>", "<!--"), ("消火栓", "{=2+2}"), ("</script>", "a|b")):
        find(page, name)
        assert name in page.text_content("#status")
        assert rows(page) == ["@SUM(A1)", "007", last]
    assert page.inner_text("#path .failure").startswith("FAIL: </script> has")


@pytest.mark.usefixtures("no_charts")
def test_an_outlet_that_is_cut_off_has_no_path(open_report, write):
    page = open_report(
        write("""
            tanks: {roof: 30 m}
            outlets: {tap: {flow: 1 L/s}}
            pipes: {drop: {from: roof, to: tap, length: 30 m, size: DN25, status: closed}}
        """)
    )
    click(page, "node", "tap")
    assert page.text_content("#status") == "outlet tap: cut off from every source"
    assert rows(page) == []


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot ask a process to stop")
def test_the_open_page_follows_edits_and_shows_errors_in_place(browse, tmp_path):
    source, output = tmp_path / "net.yaml", tmp_path / "my #1 report.html"
    source.write_text(WATCHED % "30 m")
    command = [sys.executable, "-m", "netpump", "report", source, "-o", output, "--watch"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen(command, text=True, cwd=Path(__file__).parents[3], **pipes) as watcher:
        try:
            assert any("Wrote" in line for line in watcher.stdout)
            page = browse(output, beside=f".{output.name}.js")
            page.fill("#search", "tap")
            page.keyboard.press("Enter")

            source.write_text(WATCHED % "<b>30")
            assert "net.yaml:3" in page.locator(".alert").inner_text(timeout=PATIENCE)
            assert "3 | pipes: {drop: {from: roof, to: tap, length: <b>30" in page.inner_text(".alert pre")
            assert page.locator(".stale .verdict").count() == 1

            source.write_text(WATCHED % "45 m")
            page.locator("#path", has_text="45.00").wait_for(timeout=PATIENCE)
            assert page.locator(".alert").count() == 0
            page.goto("data:,")
        finally:
            watcher.terminate()
            watcher.communicate(timeout=PATIENCE / 1000)
    assert watcher.returncode == 0
    assert set(tmp_path.iterdir()) == {source, output}
    assert "beacon" not in output.read_text(encoding="utf-8")
