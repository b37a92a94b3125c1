"""The words and controls on the demo's first screen, beside those of the last release."""

import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks.rows import HERE, Row, met
from tests.browser import Visitor, chromium, served
from tests.first_screen import WINDOW, first_screen

RELEASE = "fc97ca5"


def rows(folder: Path) -> Iterator[Row]:
    command = [sys.executable, "-c", "from dashboard.launch import main; main()"]
    released = folder / "released"
    released.mkdir()
    archive = subprocess.check_output(["git", "archive", RELEASE], cwd=HERE.parent)
    subprocess.run(["tar", "-x"], input=archive, cwd=released, check=True)
    counts = []
    with chromium() as browser:
        for source in (HERE.parent, released):
            with served(command, folder, PYTHONPATH=str(source)) as (port, _):
                counts.append(map(len, first_screen(Visitor(browser, port))))
    for what, now, before in zip(("words", "controls"), *counts, strict=True):
        work = "{} on the first screen, {width} × {height} px".format(what, **WINDOW)
        yield work, f"{now}, against {before} in {RELEASE}", "half", met(2 * now <= before)
