"""The ``gui`` command, and its pages in a browser."""

import importlib.util
import ipaddress
import runpy
import socket
import urllib.request
from pathlib import Path
from types import SimpleNamespace

import pytest

from nengo_gaze.gui.server import copy_script, make_server

pytest.importorskip("nengo_gui")
ROOT = Path(__file__).parents[2]
browser = SimpleNamespace(**runpy.run_path(ROOT / "scripts" / "browser.py"))


@pytest.mark.slow
@pytest.mark.skipif(not browser.CHROMIUM, reason="Chromium is not installed")
@pytest.mark.parametrize(
    ("model", "before", "slider", "share", "after"),
    [
        ("audiovisual", "one source", "sound °", 0.1, "two sources"),
        ("eye-head", "gaze at 40°", "target °", 0.1, "gaze at -5"),
        ("closed-loop", "chose", "left value", 0.0, "chose right, after [0-9]{1,2} ms left"),
        ("addm", "chose left", "left value", 0.0, "chose right"),
        ("antisaccade", "correct at", "reactive rise", 0.9, "error at"),
        ("action-fields", "hand to target 1", "reward 1", 0.0, "hand to target 2"),
        ("agent", "looked right first", "sound °", 0.22, "looked left first"),
        ("agent --items", "chose item 1", "top left", 0.0, "chose item [2-9]"),
        (
            "colliculus",
            "[12]. degrees right",
            "target azimuth (degrees)",
            0.2,
            "[12]. degrees left",
        ),
    ],
)
def test_a_slider_changes_the_response(model, before, slider, share, after):
    with browser.served(*model.split()) as address, browser.playing(address) as page:
        # On a busy machine the simulator could outrun the browser, which would never catch up.
        page.evaluate("sim.ws.send('target_scale:0.6')")
        browser.wait_for_text(page, f"Last: .*{before}")
        browser.drag_slider(page, slider, share)
        browser.wait_for_text(page, f"Last: .*{after}")
        assert page.locator(".graph").count() >= 6


@pytest.mark.slow
@pytest.mark.skipif(not browser.CHROMIUM, reason="Chromium is not installed")
def test_the_controls_stimulate_and_silence_a_running_page():
    with browser.served("antisaccade") as address, browser.playing(address) as page:
        page.evaluate("sim.ws.send('target_scale:0.6')")
        browser.wait_for_text(page, "Last: .*correct at 2")
        browser.drag_slider(page, "stimulate FIXATION", 1.0)
        browser.wait_for_text(page, "Last: .*correct at 3")
        browser.drag_slider(page, "silence FIXATION", 1.0)
        browser.wait_for_text(page, "Last: .*correct at 2")


@pytest.mark.slow
@pytest.mark.skipif(not browser.CHROMIUM, reason="Chromium is not installed")
def test_an_electrode_is_placed_on_the_map():
    with browser.served("colliculus") as address, browser.playing(address) as page:
        page.evaluate("sim.ws.send('target_scale:0.6')")
        browser.wait_for_text(page, "Last: .*[12]. degrees right")
        browser.drag_slider(page, "tip elevation (degrees)", 0.2)
        browser.drag_slider(page, "current", 1.0)
        browser.wait_for_text(page, "Last: .*degrees left and [12]. down")


def test_the_page_needs_its_token():
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with browser.served("eye-head") as address:
        assert "token=" in address
        assert direct.open(address.partition("?")[0]).url.endswith("/login")
        assert b"Nengo.Slider" in direct.open(address).read()


def test_the_server_listens_on_this_machine_alone(tmp_path):
    server = make_server(copy_script("eye-head", tmp_path), 0)
    hosts = [ipaddress.ip_address(binding.host) for binding in server.bindings]
    for binding in server.bindings:
        binding.socket.close()
    assert hosts
    assert all(host.is_loopback for host in hosts)


def test_a_busy_port_is_named(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        status, _, errors = cli("gui", "eye-head", "--port", port, "--no-browser")
    assert status == 2
    assert f"--port {port} is in use" in errors


def test_a_missing_extra_is_named(cli, monkeypatch):
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    status, _, errors = cli("gui", "eye-head")
    assert status == 2
    assert "nengo-gaze[gui]" in errors


def test_an_edited_script_is_kept(tmp_path):
    script = copy_script("addm", tmp_path)
    script.write_text("# mine")
    assert copy_script("addm", tmp_path).read_text() == "# mine"


def test_a_preset_has_a_script_of_its_own(tmp_path):
    usual, monkey = (copy_script("colliculus", tmp_path, each) for each in (None, "monkey"))
    assert 'preset="monkey"' in monkey.read_text("utf-8")
    assert "preset" not in usual.read_text("utf-8")
    assert Path(f"{monkey}.cfg").exists()


@pytest.mark.parametrize(("model", "said"), [("colliculus", "'monkey'?"), ("addm", "has none")])
def test_a_wrong_preset_is_named(cli, model, said):
    status, _, errors = cli("gui", model, "--preset", "monky", "--no-browser")
    assert status == 2
    assert "--preset" in errors
    assert said in errors
