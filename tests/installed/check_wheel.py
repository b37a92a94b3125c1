"""The one-line start of docs/hosting.md, by which uv builds a wheel from a git address and installs
it outside the checkout. Only `make wheel-check` runs it."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import psutil
from playwright.sync_api import expect
from uv import find_uv_bin

from tests.browser import Visitor, chromium, served

ROOT = Path(__file__).parents[2]


def test_both_commands_run_from_a_wheel(tmp_path):
    source, home = tmp_path / "source", tmp_path / "home"
    leftovers = shutil.ignore_patterns(
        ".venv*", ".git", "build", "*.egg-info", "*_cache", "__pycache__", ".hypothesis"
    )
    shutil.copytree(ROOT, source, ignore=leftovers)
    home.mkdir()
    git = ["git", "-c", "user.name=test", "-c", "user.email=", "-c", "commit.gpgsign=false"]
    for step in ("init -q", "add .", "commit -qm source"):
        subprocess.run([*git, *step.split()], cwd=source, check=True)
    [line] = re.findall(r"(?m)^uvx .*", (ROOT / "docs/hosting.md").read_text(encoding="utf-8"))
    uvx, *arguments = shlex.split(line.replace("URL", source.as_uri()))
    start = [Path(find_uv_bin()).with_name(uvx), *arguments]
    cache = subprocess.check_output([find_uv_bin(), "cache", "dir"], text=True).strip()
    settings = {"UV_CACHE_DIR": cache, "UV_PYTHON": sys.executable, "PYTHONPATH": ""}

    compare = [*start[:-1], "csi", "compare", "--seeds", "0", "--format", "json"]
    printed = subprocess.check_output(compare, cwd=home, env=os.environ | settings)
    assert json.loads(printed)["data"]["users"] == 671
    with chromium() as browser, served(start, home, **settings) as (port, process):
        children = psutil.Process(process.pid).children(recursive=True)
        try:
            visitor = Visitor(browser, port)
            visitor.sees("MovieLens demo: 671 ")
            expect(visitor.sidebar).to_have_css("background-color", "rgb(241, 245, 249)")
            assert not visitor.outside
        finally:
            for child in children:  # they would outlive uv
                with suppress(psutil.NoSuchProcess):
                    child.kill()
