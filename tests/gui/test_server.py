"""The ``gui`` command and its server."""

import importlib.util
import ipaddress
import runpy
import socket
import urllib.request
from pathlib import Path
from types import SimpleNamespace

import pytest

from nengo_gaze.cli.arguments import parser
from nengo_gaze.gui.server import copy_script, items_script, make_server

pytest.importorskip("nengo_gui")
ROOT = Path(__file__).parents[2]
browser = SimpleNamespace(**runpy.run_path(ROOT / "scripts" / "browser.py"))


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


@pytest.mark.parametrize(
    ("words", "n_items"),
    [("agent", None), ("agent --items", 9), ("--items agent", 9), ("agent --items 4", 4)],
)
def test_the_number_of_items_may_be_left_out(words, n_items):
    arguments = parser().parse_args(["gui", *words.split()])
    assert (arguments.model, arguments.items) == ("agent", n_items)


@pytest.mark.parametrize(
    ("words", "said"),
    [("addm --items", "only agent has a page"), ("agent --items 1", "--items must be")],
)
def test_items_that_have_no_page_are_refused_in_the_user_s_words(cli, words, said):
    status, _, errors = cli("gui", *words.split(), "--no-browser")
    assert status == 2
    assert said in errors
    assert "-items " not in errors.replace("--items", "")


@pytest.mark.slow
def test_a_script_is_written_for_any_number_of_items(tmp_path):
    script = items_script(3, tmp_path)
    assert runpy.run_path(script)["model"].session.model.n_items == 3
    assert "['item 1', 'item 2', 'item 3']" in Path(f"{script}.cfg").read_text("utf-8")
