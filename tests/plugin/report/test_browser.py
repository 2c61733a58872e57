"""The pages in headless Chromium."""

import os
import re
import shutil
from io import BytesIO

import numpy as np
import pytest
from PIL import Image

import pilebulb
from pilebulb.plugin.report import report_html, scene_html

HOSTILE = '</script><img src=x onerror="window.ran=1">{{ 7*7 }}&\'桩'
FLAGS = "disable-quic disable-background-networking disable-component-update disable-sync"


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if os.environ.get("CI") != "true":
        pytest.importorskip("playwright")
        if not chromium:
            pytest.skip("Chromium is not installed")
    assert chromium, "CI must install Chromium"
    from playwright.sync_api import sync_playwright

    flags = [f"--{flag}" for flag in (*FLAGS.split(), "enable-unsafe-swiftshader")]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=flags)


@pytest.fixture(scope="module")
def case(tmp_path_factory):
    table = tmp_path_factory.mktemp("case") / "piles.csv"
    table.write_text("name,x_m,y_m\n<img src=x>,0,0\nB,3,0\n")
    return pilebulb.Case(
        title=HOSTILE,
        layer=[{"name": HOSTILE, "E_MPa": 30, "poisson": 0.3}],
        pile={"diameter_m": 1, "length_m": 10, "load_kN": 1000},
        transfer={"pattern": "uniform", "tip_ratio": 0.5},
        group={"layout": str(table)},
    )


@pytest.fixture
def visit(browser, tmp_path):
    """Open a page, which must log no error and ask for nothing but itself."""
    page, errors, requests = browser.new_page(), [], []
    page.on("console", lambda message: message.type == "error" and errors.append(message.text))
    page.on("pageerror", lambda error: errors.append(str(error)))
    page.on("request", lambda request: requests.append(request.url))
    path = tmp_path / "page.html"

    def opened(text, before=""):
        path.write_text(text, "utf-8")
        page.add_init_script(before or ";")
        page.goto(path.as_uri())
        return page

    yield opened
    page.close()
    assert errors == []
    assert [url for url in requests if not url.startswith("data:")] == [path.as_uri()]


def pixels(element):
    return np.asarray(Image.open(BytesIO(element.screenshot())).convert("RGB"), int)


def warm(image):
    """The share of the picture, left of the legend, that has the bulb's colours."""
    part = image[:, : image.shape[1] * 3 // 4]
    return (part[..., 0] - part[..., 2] > 80).mean()


def test_the_bulb_draws_and_turns(visit, case):
    page = visit(scene_html(case))
    page.uncheck("[name=section]")
    canvas = page.locator("canvas")
    before, place = pixels(canvas), canvas.bounding_box()
    assert warm(before) > 0.005
    page.mouse.move(place["x"] + 300, place["y"] + 300)
    page.mouse.down()
    page.mouse.move(place["x"] + 450, place["y"] + 340)
    page.mouse.up()
    page.evaluate("new Promise(requestAnimationFrame)")
    assert (np.abs(pixels(canvas) - before).max(axis=2) > 20).mean() > 0.02


@pytest.mark.parametrize("lang", ["en", "zh"])
def test_names_stay_text_and_the_report_prints_on_a4(visit, case, lang):
    page = visit(report_html(pilebulb.calculate(case), lang))
    assert page.title() == page.inner_text("h1") == HOSTILE
    assert HOSTILE in page.inner_text("#inputs") and "<img src=x>" in page.inner_text("#working")
    assert page.locator("img").count() == 1 and page.evaluate("window.ran") is None
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 657, "height": 990})  # A4 less its margins
    assert page.evaluate("document.documentElement.scrollWidth") <= 657
    assert page.is_hidden("canvas") and warm(pixels(page.locator("img"))) > 0.005
    size = re.search(rb"/MediaBox \[0 0 (\S+) (\S+)\]", page.pdf(prefer_css_page_size=True))
    assert [float(side) for side in size.groups()] == pytest.approx([595, 842], abs=1)


def test_without_webgl_the_section_remains(visit, case):
    page = visit(scene_html(case), "HTMLCanvasElement.prototype.getContext = () => null")
    assert page.is_visible("#no-bulb") and page.is_hidden("canvas")
    assert warm(pixels(page.locator("figure > svg"))) > 0.005
