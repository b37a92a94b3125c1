"""What the server does around Streamlit: it opens the browser, and leaves no page blank."""

import html
import threading
import webbrowser
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlsplit

import streamlit as st
from starlette.datastructures import Headers, MutableHeaders
from starlette.middleware import Middleware
from starlette.responses import HTMLResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_LOOK = "max-width: 42rem; margin: 15vh auto 0; padding: 1rem; font: 1rem/1.5 sans-serif"
_REFUSED = """<!doctype html><html lang="en"><meta charset="utf-8"><title>CSI Lab</title>
<meta name="viewport" content="width=device-width"><meta name="color-scheme" content="light dark">
<body style="{look}"><h1>CSI Lab does not answer to the name {name}</h1>
<p>It shows data only under the names that it has been given, so that no other website can reach it.
If you were sent this link, tell the person who sent it.
<p>If this is your server and the name is yours, start it with
<pre style="white-space: pre-wrap">--server.allowedHosts {name}</pre>
<p>or add the name to <code>allowedHosts</code> in <code>.streamlit/config.toml</code> if you start
it with <code>streamlit run app.py</code>, as a hosting service does. Then restart it."""
# It shows after ten seconds, unless tab.js has removed it.
_WAITING = f"""<style>@keyframes csi-show {{ to {{ visibility: visible }} }}</style>
<div id="csi-waiting" style="{_LOOK}; position: fixed; inset: 0 0 auto; z-index: 999;
background: #fff; color: #1b2733; visibility: hidden; animation: csi-show 0s 10s forwards">
<b>CSI Lab is still waiting for its server.</b> The first start can take a minute. If this stays,
something on the way blocks the connection: a proxy has to pass on WebSockets and the
<code>Host</code> header.</div>""".encode()


def is_allowed(name: str, patterns: Sequence[str]) -> bool:
    """As Streamlit describes `server.allowedHosts`, by which it refuses the page's WebSocket."""
    name, patterns = name.rstrip("."), [each.strip().lower().rstrip(".") for each in patterns]
    endings = tuple(each[1:] for each in patterns if each == "*" or each.startswith("*."))
    return not patterns or name in patterns or name.endswith(endings)


def _name(host: str) -> str:
    try:
        return urlsplit(f"//{host}").hostname or ""
    except ValueError:
        return host


@dataclass
class _NeverBlank:
    app: ASGIApp

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        # Streamlit's own routes are left to it: a health check may come under any name.
        if scope["type"] != "http" or "/_stcore/" in scope["path"]:
            return await self.app(scope, receive, send)
        headers = MutableHeaders(scope=scope)
        name = _name(headers.get("host", ""))
        if not is_allowed(name, st.get_option("server.allowedHosts")):
            page = _REFUSED.format(look=_LOOK, name=html.escape(name[:253]))
            return await HTMLResponse(page, 403)(scope, receive, send)
        if "text/html" in headers.get("accept", "") and "/media/" not in scope["path"]:
            del headers["accept-encoding"]
            send = _with_waiting_note(send)
        await self.app(scope, receive, send)


def _with_waiting_note(send: Send) -> Send:
    note = b""

    async def noted(message: Message) -> None:
        nonlocal note
        if message["type"] == "http.response.start":
            kind = Headers(raw=message["headers"]).get("content-type", "")
            if message["status"] == 200 and kind.startswith("text/html"):
                note = _WAITING
                del MutableHeaders(scope=message)["content-length"]
        elif note and not message.get("more_body"):
            message["body"] = message.get("body", b"") + note
        await send(message)

    return noted


@asynccontextmanager
async def _open_browser(app: object) -> AsyncIterator[None]:
    """Streamlit does that only for a plain script."""
    if not st.get_option("server.headless"):
        host = st.get_option("server.address")
        if host in (None, "0.0.0.0", "::", "localhost"):
            host = st.get_option("browser.serverAddress")
        scheme = "https" if st.get_option("server.sslCertFile") else "http"
        port, path = st.get_option("server.port"), st.get_option("server.baseUrlPath").strip("/")
        url = f"{scheme}://{f'[{host}]' if ':' in host else host}:{port}/{path}"
        threading.Thread(target=webbrowser.open, args=[url], daemon=True).start()
    yield


AROUND: dict[str, Any] = {"middleware": [Middleware(_NeverBlank)], "lifespan": _open_browser}
