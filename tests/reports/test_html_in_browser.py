"""The HTML report, as Chromium shows it."""

import io
import os
import shutil
import subprocess

import numpy as np
import pytest
from PIL import Image

from tests.conftest import COMMAND
from tests.reports.test_spot_map import PAPER, marked

ODD = "<b>a&b.png"
WRITTEN = [ODD, "k2.tif", "k10.png", "broken.png", "tall.png", "added.png", "fine.png", "same.png"]


@pytest.fixture(scope="module")
def tab():
    """One for all the tests, since a new one starts a process of its own."""
    if not (chromium := shutil.which("chromium")):
        (pytest.fail if os.environ.get("IQA_REQUIRE_BROWSER") else pytest.skip)("there is no chromium on the PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium).new_page(offline=True)


@pytest.fixture
def visit(tab):
    """Open a page. It must log nothing, and ask for nothing but itself."""
    complaints, allowed = [], ["data:"]
    listeners = {
        "console": lambda message: complaints.append(message.text),
        "pageerror": lambda error: complaints.append(error),
        "request": lambda request: request.url.startswith(tuple(allowed)) or complaints.append(request),
    }
    for event, listener in listeners.items():
        tab.on(event, listener)
    tab.set_viewport_size({"width": 1400, "height": 900})
    tab.emulate_media(color_scheme="light")
    tab.mouse.move(0, 0)

    def open_page(path):
        allowed.append(path.as_uri())
        tab.goto(path.as_uri())
        return tab

    yield open_page
    tab.goto("about:blank")
    for event, listener in listeners.items():
        tab.remove_listener(event, listener)
    assert not complaints


@pytest.fixture(scope="module")
def report(tmp_path_factory, photo, spotted):
    folder = tmp_path_factory.mktemp("report")
    tests = [spotted, photo // 2, 255 - photo, photo, photo[:100], photo, photo | 1, photo]
    for side in ("ref", "new"):
        (folder / side).mkdir()
    for name, pixels in zip(WRITTEN, tests, strict=True):
        Image.fromarray(photo).save(folder / "ref" / name)
        Image.fromarray(pixels).save(folder / "new" / name)
    (folder / "ref/added.png").unlink(), (folder / "new/broken.png").write_text("no image")
    flags = ["-m", "psnr", "-c", "rgb", "--min", "psnr=45", "-o", "report.html"]
    assert subprocess.run([COMMAND, "compare", "ref", "new", *flags], cwd=folder, capture_output=True).returncode == 2
    return folder / "report.html"


@pytest.fixture
def page(visit, report):
    return visit(report)


def listed(page):
    return page.locator("tbody tr:not([hidden]) .name").all_text_contents()


def click(page, name):
    page.get_by_role("button", name=name).first.click()


def on_screen(page, pane="test"):
    """The screen's pixels where a pane has its image."""
    page.evaluate("Promise.all([...document.querySelectorAll('.frame img')].map(image => image.decode()))")
    shot = page.screenshot(clip=page.locator(f"#{pane} img").last.bounding_box())
    return np.asarray(Image.open(io.BytesIO(shot)).convert("RGB"))


def test_failures_come_first_and_names_stay_text(page):
    assert listed(page) == WRITTEN
    assert page.inner_text("#title") == ODD and page.inner_text("#test span") == f"new/{ODD}"
    assert not page.locator("tbody b, #title b").count()
    assert "is below the minimum 45" in page.inner_text("#notes")


def test_sorting(page):
    by_score, unscored = ["k10.png", "k2.tif", ODD, "fine.png", "same.png"], ["broken.png", "tall.png", "added.png"]
    click(page, "PSNR")
    assert listed(page) == by_score + unscored
    page.keyboard.press("Enter")
    assert listed(page) == by_score[::-1] + unscored
    click(page, "Image")
    assert listed(page)[4:6] == ["k2.tif", "k10.png"]
    click(page, "Status")
    assert listed(page) == WRITTEN


def test_a_kept_column_sorts_and_filters(visit, iqa, folders, tmp_path):
    (tmp_path / "list.csv").write_text("reference,test,k\nref/a.png,out/a.png,32\nref/b.png,out/b.png,8\n")
    iqa("compare", "--pairs", "list.csv", "--keep", "k", "-m", "psnr", "--sort", "psnr", "-o", "report.html")
    page = visit(tmp_path / "report.html")
    page.get_by_role("button", name="k", exact=True).click()
    assert listed(page) == ["out/b.png", "out/a.png"]
    page.fill("#filter", "32")
    assert listed(page) == ["out/a.png"]


def test_filtering(page):
    page.keyboard.type("/K1")
    assert listed(page) == ["k10.png"] == [page.inner_text("#title")]
    page.click("[data-state=error]")
    assert listed(page) == [] and page.is_visible("#nothing") and page.is_hidden("#viewer")
    page.fill("#filter", "")
    assert listed(page) == ["broken.png", "tall.png"]


def test_zoom_shows_the_very_pixels_even_of_a_tiff(page, photo):
    click(page, "k2.tif")
    page.click("#actual"), click(page, "Slider"), click(page, "Zoom in")
    page.locator("#slider").press("Home")
    assert np.array_equal(on_screen(page), (photo // 2).repeat(2, 0).repeat(2, 1))


def test_the_slider_follows_the_mouse_and_the_keys(page, photo):
    click(page, "k10.png"), click(page, "Slider"), page.click("#actual")
    shown = on_screen(page)
    assert np.array_equal(shown[:, :120], photo[:, :120]) and np.array_equal(shown[:, 136:], 255 - photo[:, 136:])
    page.locator("#divider").drag_to(page.locator("#stage"), target_position={"x": 30, "y": 200})
    assert np.array_equal(on_screen(page), 255 - photo)
    page.locator("#slider").press("End")
    assert np.array_equal(on_screen(page), photo)


def test_flicker_alternates_until_it_is_paused(page, photo):
    click(page, "k10.png"), click(page, "Flicker"), page.click("#actual")
    page.wait_for_selector("#test", state="hidden"), page.wait_for_selector("#test", state="visible")
    frames = []
    for _ in range(2):
        click(page, "Swap")
        frames.append(on_screen(page, "reference").tobytes())
    assert set(frames) == {photo.tobytes(), (255 - photo).tobytes()}


def test_the_heat_map_and_the_outline_point_to_the_change(page):
    page.keyboard.press("4"), page.click("#actual")
    ys, xs = np.nonzero(np.ptp(on_screen(page, "heat"), axis=2))
    assert (xs.min(), ys.min(), xs.max(), ys.max()) == (150, 40, 169, 49)
    page.select_option("#kind", "ssim")
    assert np.ptp(on_screen(page, "heat"), axis=2)[45, 147] and page.is_visible(".legend[data-kind=ssim]")
    page.keyboard.press("c")
    assert (
        page.inner_text("#place").endswith("150,40,20,10") and page.locator("#heat .area").bounding_box()["width"] > 100
    )


def test_every_row_opens_in_every_view_by_keyboard(page):
    page.keyboard.press("/"), page.keyboard.press("Enter")
    panes = {}
    for _ in WRITTEN:
        page.keyboard.type("234c+-01")
        panes[page.inner_text(".name:focus")] = [
            pane.get_attribute("id") for pane in page.locator(".pane:visible").all()
        ]
        page.keyboard.press("ArrowDown")
    assert panes == {name: ["reference", "test"] for name in WRITTEN} | {
        "broken.png": ["reference"],
        "added.png": ["test"],
    }


def test_enlarging_gives_the_pictures_the_room_of_the_table(page):
    page.set_viewport_size({"width": 1100, "height": 700})
    before = page.locator("#stage").bounding_box()["height"]
    page.keyboard.type("ej")
    assert page.locator("#stage").bounding_box()["height"] > 1.5 * before and page.inner_text("#title") == "k2.tif"
    page.keyboard.type("/same")
    assert page.is_visible("#list") and listed(page) == ["same.png"]


def test_dark_and_narrow(page):
    def brightness():
        return np.asarray(Image.open(io.BytesIO(page.screenshot())).convert("L"))[2, 2]

    assert brightness() > 220
    page.emulate_media(color_scheme="dark"), page.set_viewport_size({"width": 360, "height": 700})
    assert brightness() < 40 and page.evaluate("document.documentElement.scrollWidth") == 360


def test_a_thousand_pairs(visit, iqa, save, photo, tmp_path):
    save("a.png", photo[:48, :64])
    for n in range(1000):
        save(f"new/{n}.png", photo[:48, :64] // (2 if n == 777 else 1) | 1)
    iqa("compare", "a.png", "new", "-m", "psnr", "-c", "rgb", "--min", "psnr=40", "-o", "report.html", "-f", "csv")
    page = visit(tmp_path / "report.html")
    assert len(listed(page)) == 1000 and page.inner_text("#title") == "777.png"
    page.fill("#filter", "999")
    assert page.inner_text("#title") == "999.png" and page.is_visible("#test img")
    assert (tmp_path / "report.html").stat().st_size < 8_000_000


def test_a_check_opens_zoomed_to_the_worst_change_with_both_sides(visit, iqa, save, tmp_path):
    for name in ("a.png", "b.png", "c.png"):
        save(f"ref/{name}", PAPER)
    save("new/a.png", PAPER[:150]), save("new/b.png", marked((30, 30, 215), (300, 150, 0))), save("new/c.png", PAPER)
    for folder in ("ref", "new"):
        (tmp_path / folder / "d.svg").write_text(f"<svg id='{folder}'/>")
    iqa("check", "ref", "new", "-o", "report.html")
    page = visit(tmp_path / "report.html")
    assert page.inner_text("#title") == "b.png" and int(page.inner_text("#actual").rstrip("%")) >= 400
    for side, gray in {"reference": 240, "test": 0}.items():
        shot = Image.open(io.BytesIO(page.screenshot(clip=page.locator(f"#{side} .area").first.bounding_box())))
        assert shot.convert("L").getpixel((shot.width // 2, shot.height // 2)) == gray
    page.keyboard.press("4")
    assert page.input_value("#kind") == "spot" and page.is_visible(".legend[data-kind=spot]")
    page.keyboard.press("j")
    assert page.locator("figcaption span:visible").all_text_contents() == ["400×200 · ref/a.png", "400×150 · new/a.png"]
    page.keyboard.press("j")
    assert page.is_hidden("#stage") and "bytes" in page.inner_text("#remark")
    page.keyboard.press("j")
    assert page.inner_text("#title") == "c.png" and page.is_visible("#heat")
