"""The reports, in a real browser."""

import io
import shutil
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image
from spotweld.meshes import specimen
from spotweld.pipelines import analyse, fit, life, study

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
FLAGS = "--disable-background-networking --disable-component-update --disable-sync --disable-quic --no-first-run"
HOSTILE = '</script><img src=x onerror="window.hit=1">$\\bad$'


@pytest.fixture(scope="module")
def visit():
    """Open a report, which must log no error and ask for nothing."""
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        arguments = [*FLAGS.split(), "--use-angle=swiftshader", "--enable-unsafe-swiftshader"]
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=arguments)
        problems = []

        def open_report(path):
            page = browser.new_page()
            page.on("console", lambda message: message.type == "error" and problems.append(message.text))
            page.on("pageerror", problems.append)
            page.on("request", lambda r: r.url == path.as_uri() or r.url.startswith("data:") or problems.append(r.url))
            page.goto(path.as_uri(), wait_until="networkidle")
            assert page.evaluate("document.images.length && [...document.images].every(i => i.naturalWidth > 300)")
            assert not problems
            return page

        yield open_report
        assert not problems


def pixels(element):
    return np.asarray(Image.open(io.BytesIO(element.screenshot())).convert("RGB"), int)


def test_the_3d_view_draws_turns_and_zooms_and_names_stay_text(visit, tmp_path):
    joint = specimen("box")
    page = visit(analyse(replace(joint, name=HOSTILE, welds=(replace(joint.welds[0], name=HOSTILE),))).write(tmp_path))
    assert HOSTILE in page.inner_text("h1")
    assert page.evaluate("window.hit") is None
    assert page.inner_text("dt") == "Life"
    scene = page.locator("#shell")
    before = pixels(scene)
    assert (np.ptp(before[:, : int(0.8 * before.shape[1])], axis=2) > 40).mean() > 0.03  # colour, beside the colour bar
    box = scene.bounding_box()
    page.mouse.move(box["x"] + 300, box["y"] + 250)
    page.mouse.down()
    page.mouse.move(box["x"] + 450, box["y"] + 330, steps=5)
    page.mouse.up()
    page.wait_for_timeout(500)
    turned = pixels(scene)
    page.mouse.wheel(0, -600)
    page.wait_for_timeout(500)
    assert (np.abs(turned - before) > 30).mean() > 0.02 < (np.abs(pixels(scene) - turned) > 30).mean()


def test_the_other_reports(visit, tmp_path, examples):
    study(diameter=[4, 5, 6], out=tmp_path / "study", jobs=1)
    assert "diameter^" in visit(tmp_path / "study" / "report.html").inner_text("dd")
    assert "MPa at 1e6 cycles" in visit(fit(examples / "tests.csv").write(tmp_path / "fit")).inner_text("dd")
    assert "repeats" in visit(life("std", history=examples / "history.csv").write(tmp_path / "life")).inner_text("dd")
