"""Installed outside the checkout. It makes a venv, so only `make wheel-check` runs it."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import expect

from tests.browser import Visitor, chromium, served

ROOT = Path(__file__).parents[2]


def test_both_commands_run_from_a_wheel(tmp_path):
    source, home, venv = (tmp_path / name for name in ("source", "home", "venv"))
    leftovers = shutil.ignore_patterns(
        ".venv*", ".git", "build", "*.egg-info", "*_cache", "__pycache__", ".hypothesis"
    )
    shutil.copytree(ROOT, source, ignore=leftovers)
    home.mkdir()
    pip = [sys.executable, "-m", "pip"]
    subprocess.run([*pip, "wheel", "--no-deps", "-w", tmp_path, source], check=True)
    shutil.rmtree(source)
    subprocess.run([sys.executable, "-m", "venv", venv], check=True)
    [wheel] = tmp_path.glob("*.whl")
    subprocess.run([venv / "bin/pip", "install", "--no-compile", wheel], check=True)

    compare = [venv / "bin/csi", "compare", "--seeds", "0", "--format", "json"]
    assert json.loads(subprocess.check_output(compare, cwd=home))["data"]["users"] == 671
    with chromium() as browser, served([venv / "bin/csi-dashboard"], home) as (port, _):
        visitor = Visitor(browser, port)
        visitor.sees("MovieLens demo: 671 users")
        sidebar = visitor.page.get_by_test_id("stSidebar")
        expect(sidebar).to_have_css("background-color", "rgb(241, 245, 249)")
        assert not visitor.outside
