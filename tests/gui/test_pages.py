"""Every page of the GUI, in a real browser with a window of 1280 by 720."""

import contextlib
import runpy
from pathlib import Path
from types import SimpleNamespace

import pytest

pytest.importorskip("nengo_gui")
browser = SimpleNamespace(**runpy.run_path(Path(__file__).parents[2] / "scripts" / "browser.py"))
pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not browser.CHROMIUM, reason="Chromium is not installed"),
]

FAULTS = """() => {
    const boxes = (query) => [...document.querySelectorAll(query)].map((each) => {
        const range = document.createRange();
        range.selectNodeContents(each);
        return [each.textContent, (each.matches(".label") ? range : each).getBoundingClientRect()];
    }).filter(([, box]) => box.width);
    const pane = document.querySelector("#main").getBoundingClientRect();
    const shown = boxes(".graph .label, .legend span, .graph .btn:not(div), #main .netgraph text");
    const faults = [];
    for (const [words, a] of [...shown, ...boxes(".graph .btn, .htmlview text")]) {
        if (a.left < 0 || a.right > innerWidth || a.top < pane.top || a.bottom > pane.bottom) {
            faults.push(`${words} is outside the pane`);
        }
    }
    shown.forEach(([words, a], n) => shown.slice(n + 1).forEach(([other, b]) => {
        if (a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom) {
            faults.push(`${words} covers ${other}`);
        }
    }));
    for (const [, track] of boxes(".graph .guideline")) {
        if (track.height < 60) faults.push("a slider is too short to use");
    }
    for (const plot of Nengo.Component.components.filter((each) => each instanceof Nengo.Value)) {
        for (const line of plot.div.querySelectorAll("path.line")) {
            const { y, height } = line.getBBox(), { ax_top, ax_bottom } = plot.axes2d;
            if (height && (y < ax_top - 1 || y + height > ax_bottom + 1)) {
                faults.push(`${plot.label.textContent} leaves its frame`);
            }
        }
    }
    return faults;
}"""


@contextlib.contextmanager
def checked(command, electrode=None):
    """A playing page. What every page must do is checked before and after."""
    with browser.served(*command.split()) as address, browser.opened(address) as page:
        errors = []
        page.on("pageerror", lambda error: errors.append(error))
        page.get_by_text("Press the play button").wait_for()
        page.click("#pause_button")
        page.get_by_text("Building the network").wait_for()
        # On a busy machine the simulator could outrun the browser, which would never catch up.
        page.evaluate("sim.ws.send('target_scale:0.6')")
        yield page
        if electrode:
            page.get_by_role("button", name="Give a pulse").click()
            browser.wait_for_text(page, f"^Electrode in {electrode}, .*1 pulse$")
        assert page.evaluate(FAULTS) == []
        assert not errors


def responds(page, before, slider, share, after):
    browser.wait_for_text(page, f"Last: .*{before}")
    browser.drag_slider(page, slider, share)
    browser.wait_for_text(page, f"Last: .*{after}")


@pytest.mark.parametrize(
    ("command", "electrode", "change"),
    [
        ("audiovisual", "DISP", ("one source", "sound (degrees)", 0.1, "two sources")),
        ("addm", "RDV:left", ("chose left", "left value", 0.0, "chose right")),
        ("agent", "WHERE:left", ("right first", "sound (degrees)", 0.22, "left first")),
        (
            "closed-loop",
            "decision:left",
            ("chose", "left value", 0.0, "chose right, after [0-9]{1,2} ms left"),
        ),
        (
            "action-fields",
            "HAND_MOTOR:left",
            ("hand to target 1", "target 1 reward", 0.0, "hand to target 2"),
        ),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_slider_changes_the_response(command, electrode, change):
    with checked(command, electrode) as page:
        responds(page, *change)


def test_a_rewind_clears_the_old_trial():
    with checked("eye-head") as page:
        responds(page, "gaze at 40°", "target azimuth (degrees)", 0.1, "gaze at -5")
        page.click("#reset_button")
        late = "each => each instanceof Nengo.HTMLView && each.on_message({data: '9 old trial'})"
        page.evaluate(f"Nengo.Component.components.forEach({late})")
        page.wait_for_function("sim.time == 0 && !document.querySelector('path.line[d]')")
        assert "Press the play button" in page.locator(".htmlview").inner_text()
        page.click("#pause_button")
        browser.wait_for_text(page, "^Trial 1,")
        browser.wait_for_text(page, "Last: gaze at 40°")


def test_the_controls_stimulate_and_silence_a_running_page():
    with checked("antisaccade", "FIXATION") as page:
        responds(page, "correct at 2", "stimulate FIXATION", 1.0, "correct at 3")
        responds(page, "correct at 3", "silence FIXATION", 1.0, "correct at 2")
        responds(page, "correct at 2", "reactive input's slope", 0.9, "error at")


def test_an_electrode_is_moved_over_the_map():
    with checked("colliculus", "BUILDUP") as page:
        browser.wait_for_text(page, "^Trial 1,")
        browser.drag_slider(page, "tip elevation (degrees)", 0.2)
        responds(page, "[12]. degrees right", "stimulate BUILDUP", 1.0, "left and [12]. down")


def test_every_item_is_numbered_in_the_scene_and_in_the_legends():
    with checked("agent --items 9", "BUILDUP") as page:
        browser.wait_for_text(page, "Last: chose item 1")
        browser.wait_for_text(page, "^item 9$")
        assert page.locator(".legend span", has_text="item 9").count() == 3
        swatches = page.locator(".legend").first.locator("i")
        assert len(set(swatches.evaluate_all("all => all.map(i => i.style.background)"))) == 9
