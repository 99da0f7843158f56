"""The whole loop, on a page that Chromium renders."""

import os
import shutil

import pytest

from tests.checks.regression.pages import boxes_in

PAGE = """
<body style="margin: 24px; font: 15px/1.5 sans-serif; color: #1c2430">
  <h1>Your order</h1>
  <p>Thank you for shopping with us. We will send a message as soon as the parcel has left the warehouse.</p>
  <table style="width: 100%; text-align: left">
    <tr><th>Item <th>Quantity <th>Price
    <tr><td>Oak shelf <td>2 <td>148.00
    <tr><td>Desk lamp <td>1 <td>39.50
    <tr><td>Wool rug <td>1 <td>212.90
  </table>
  <p>Total: 5<span id="digit">{digit}</span>8.40</p>
  <button style="background: #2563eb; color: white; border: 0; padding: 8px 16px">Track the parcel</button>
</body>
"""

# Chromium takes its hinting from fontconfig, whatever --font-render-hinting says.
FONTCONFIG = """<fontconfig>
  <include>/etc/fonts/fonts.conf</include>
  <match target="font"><edit name="hintstyle" mode="assign"><const>hint{hinting}</const></edit></match>
</fontconfig>
"""


@pytest.fixture
def render(tmp_path):
    """Save out/order.png, and give the box of the digit."""
    if not (chromium := shutil.which("chromium")):
        (pytest.fail if os.environ.get("IQA_REQUIRE_BROWSER") else pytest.skip)("there is no chromium on the PATH")
    from playwright.sync_api import sync_playwright

    def screenshot(digit, hinting):
        (tmp_path / "fonts.conf").write_text(FONTCONFIG.format(hinting=hinting))
        environment = os.environ | {"FONTCONFIG_FILE": str(tmp_path / "fonts.conf")}
        with sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=chromium, env=environment)
            page = browser.new_page(viewport={"width": 800, "height": 450})
            page.set_content(PAGE.format(digit=digit))
            page.screenshot(path=tmp_path / "out/order.png")
            return page.locator("#digit").bounding_box()

    return screenshot


def test_other_hinting_is_green_and_one_digit_is_red_until_it_is_approved(iqa, render, accept):
    render(4, hinting="slight")
    assert iqa("approve", "ref", "out", "--yes").code == 0

    render(4, hinting="none")
    assert iqa("check", "ref", "out", "--strict").code == 1
    assert iqa("check", "ref", "out").out == "1 pair: 1 ok\n"

    digit = render(9, hinting="none")
    (box,) = boxes_in(iqa("check", "ref", "out").out)
    assert box.x <= digit["x"] + digit["width"] / 2 <= box.x + box.width and box.width < 60
    assert box.y <= digit["y"] + digit["height"] / 2 <= box.y + box.height and box.height < 60

    assert accept("ref", "out") == ["replace ref/order.png"]
