"""Opens pages in headless Chromium, for the tests and for the manual's picture of the GUI."""

import contextlib
import os
import re
import shutil
import signal
import subprocess
import sys
from collections.abc import Iterator

from playwright.sync_api import Page, sync_playwright

CHROMIUM = os.environ.get("CHROMIUM") or next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)
_OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


@contextlib.contextmanager
def served(*arguments: str) -> Iterator[str]:
    """The address at which ``nengo-gaze gui`` serves."""
    command = [sys.executable, "-m", "nengo_gaze", "gui", *arguments, "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield re.search(r"http\S+", server.stdout.readline())[0]
        finally:
            server.send_signal(signal.SIGINT)
            try:
                server.wait(20)
            finally:
                server.kill()


@contextlib.contextmanager
def window() -> Iterator[Page]:
    """An empty window of 1280 by 720, the smallest that our layouts support."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=_OFFLINE)
        page = browser.new_page(viewport={"width": 1280, "height": 720})
        page.set_default_timeout(120_000)
        yield page
        browser.close()


@contextlib.contextmanager
def opened(address: str) -> Iterator[Page]:
    """A page of the GUI, once it is connected to its server."""
    with window() as page:
        page.goto(address)
        page.wait_for_function("window.sim && sim.ws.readyState == 1")
        yield page


@contextlib.contextmanager
def playing(address: str) -> Iterator[Page]:
    """The page with its play button pressed."""
    with opened(address) as page:
        page.click("#pause_button")
        yield page


def wait_for_text(page: Page, pattern: str) -> None:
    """Wait until the scene's captions match a regular expression."""
    script = """pattern => [...document.querySelectorAll('svg[font-size] text')].some(
        text => new RegExp(pattern).test(text.textContent))"""
    page.wait_for_function(script, arg=pattern, polling=100)


def drag_slider(page: Page, label: str, share: float) -> None:
    """Drag a slider's handle to this share of its height."""
    slider = page.locator(".graph").filter(has=page.get_by_text(label, exact=True))
    handle, track = (slider.locator(part).bounding_box() for part in (".btn", ".guideline"))
    x = handle["x"] + handle["width"] / 2
    page.mouse.move(x, handle["y"] + handle["height"] / 2)
    page.mouse.down()
    page.mouse.move(x, track["y"] + (1 - share) * track["height"], steps=8)
    page.mouse.up()
