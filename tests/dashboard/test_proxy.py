"""Behind nginx on loopback, set up as docs/hosting.md says, and under a name that is refused."""

import os
import re
import shutil
import socket
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path
from queue import Queue

import pytest
import streamlit as st
from playwright.sync_api import expect

from csi_core import load
from dashboard import serving
from tests import probe
from tests.browser import Visitor, served
from tests.helpers import ratings_frame

HOSTING = Path(__file__).parents[2] / "docs/hosting.md"
[DOCUMENTED] = re.findall(r"```nginx\n(.*?)```", HOSTING.read_text(encoding="utf-8"), re.DOTALL)
NGINX = """daemon off; master_process off; pid nginx.pid; events {}
http { access_log off; %s server { listen 127.0.0.1:%d; %s } }"""
ALLOWED, REFUSED = "lab.localhost", "other.localhost"  # a browser takes both for loopback


@contextmanager
def nginx(folder, location, upstream):
    path = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")
    if not path:
        (pytest.fail if os.environ.get("CSI_REQUIRE_BROWSER") else pytest.skip)("nginx not found")
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    folders = " ".join(f"{kind}_temp_path {kind};" for kind in kinds)
    location = location.replace("8501", str(upstream))
    (folder / "nginx.conf").write_text(NGINX % (folders, port, location))
    process = subprocess.Popen([path, "-p", folder, "-c", "nginx.conf", "-e", "stderr"])
    try:
        while not (folder / "nginx.pid").exists():
            assert process.poll() is None
            time.sleep(0.05)
        yield port
    finally:
        process.kill()
        process.wait()


@pytest.fixture(scope="module")
def port(tmp_path_factory, browser):
    command = [*probe.command("streamlit"), "--server.allowedHosts", ALLOWED]
    with served(command, tmp_path_factory.mktemp("server")) as (port, _):
        yield port


@pytest.fixture
def visitor(browser, port):
    with browser.new_page() as page:
        yield Visitor(browser, port, page=page, draws="fields")


@pytest.mark.slow
def test_the_documented_set_up_takes_uploads_and_gives_downloads(visitor, port, tmp_path):
    large = tmp_path / "large.csv"
    large.write_bytes(b"%PDF-1.7\n".ljust(5 * 10**6))  # nginx takes 1 MB unless told otherwise
    ratings_frame().to_csv(mine := tmp_path / "mine.csv", index=False)
    with nginx(tmp_path, DOCUMENTED, port) as proxy:
        visitor.page.goto(f"http://{ALLOWED}:{proxy}/?length=5")
        visitor.sees("MovieLens demo")
        expect(visitor.page.locator("#csi-waiting")).to_have_count(0)
        visitor.upload(mine)
        visitor.sees("mine.csv: 60 ")
        visitor.reload()
        visitor.sees("mine.csv: 60 ")
        assert load(visitor.download("Save", tmp_path)).data.name == "mine.csv"
        visitor.upload(large)
        visitor.sees("large.csv: ")


@pytest.mark.slow
def test_a_refused_name_is_told_with_what_to_set_and_gets_no_data(visitor, port, tmp_path):
    sockets = []
    visitor.page.on("websocket", sockets.append)
    with nginx(tmp_path, DOCUMENTED, port) as proxy:
        answer = visitor.page.goto(f"http://{REFUSED}:{proxy}/data?length=5")
        text = visitor.page.locator("body").inner_text()
        assert (answer.status, sockets, "MovieLens" in text) == (403, [], False)
        assert f"does not answer to the name {REFUSED}\n" in text
        assert f"--server.allowedHosts {REFUSED}\n" in text
        assert visitor.page.evaluate("fetch('/_stcore/health').then(got => got.status)") == 200


@pytest.mark.slow
def test_a_proxy_that_drops_websockets_leaves_a_note(visitor, port, tmp_path):
    with nginx(tmp_path, re.sub(r".*(Upgrade|Connection).*", "", DOCUMENTED), port) as proxy:
        visitor.page.goto(f"http://{ALLOWED}:{proxy}/")
        note = visitor.page.get_by_text("a proxy has to pass on WebSockets")
        note.evaluate("note => note.getAnimations().forEach(wait => wait.finish())")
        expect(note).to_be_visible()


@pytest.mark.parametrize("patterns", [[], ["*"], ["Lab.test"], ["*.lab.test", "::1"]])
def test_the_page_is_refused_just_when_streamlit_would_refuse_its_websocket(patterns, monkeypatch):
    from streamlit.web.server.starlette import starlette_websocket as theirs

    monkeypatch.setattr(theirs.config, "get_option", lambda name: patterns)
    for host in ("lab.test", "LAB.test.:80", "a.lab.test", "alab.test", "lab.test.x", "[::1]:8501"):
        assert serving.is_allowed(serving._name(host), patterns) == theirs.is_host_allowed(host)


def finish(coroutine):
    """Without an event loop, since Playwright's may be running."""
    with pytest.raises(StopIteration):
        coroutine.send(None)


def answer_to(host, monkeypatch):
    sent = []

    async def send(message):
        sent.append(message.get("body", b""))

    monkeypatch.setattr(st, "get_option", lambda name: ["localhost"])
    scope = {"type": "http", "path": "/", "headers": [(b"host", host)]}
    finish(serving._NeverBlank(None)(scope, None, send))
    return b"".join(sent).decode()


def test_a_refused_name_stays_text(monkeypatch):
    assert "the name &lt;b&gt;x</h1>" in answer_to(b"<b>x", monkeypatch)
    assert "the name [x</h1>" in answer_to(b"[x", monkeypatch)


def test_the_browser_is_opened_on_the_port_in_use(monkeypatch):
    options, opened = {"server.port": 8502, "server.address": "localhost"}, Queue()
    options |= {"browser.serverAddress": "localhost", "server.baseUrlPath": ""}
    monkeypatch.setattr(st, "get_option", options.get)
    monkeypatch.setattr("webbrowser.open", opened.put)
    finish(serving.AROUND["lifespan"](None).__aenter__())
    assert opened.get(timeout=60) == "http://localhost:8502/"
