"""The dashboard, answering questions about its own memory.

A question is a file in the server's folder, and so is the answer.
"""

import gc
import json
import os
import runpy
import sys
import threading
import time
import traceback
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).parents[1]
WAYS = ("streamlit", "csi-dashboard")
_written = []


def command(way):
    """`way` is one of WAYS; Streamlit's flags may follow."""
    start = f"import sys; sys.path.insert(0, {str(ROOT)!r}); from tests.probe import main; main()"
    return [sys.executable, "-c", start, way]


def ask(folder, question="look"):
    """The question "expire" first lets the idle time of every closed tab run out."""
    (folder / question).touch()
    for _ in range(1200):
        if not (folder / question).exists():
            return json.loads((folder / "answer").read_text())
        time.sleep(0.05)
    raise TimeoutError(question)


def _note_writing(event, details):
    if event == "open" and details[2] & (os.O_WRONLY | os.O_RDWR):
        _written.append(str(details[0]))


def _await_rest():
    """Until no page is being drawn, and the store's own thread is not weighing anybody."""
    while any(
        frame.f_code.co_name in ("_run_script", "tidy")
        for innermost in sys._current_frames().values()
        for frame, _ in traceback.walk_stack(innermost)
    ):
        time.sleep(0.01)


def _answer(question):
    from streamlit.runtime.uploaded_file_manager import UploadedFileRec

    from csi_core.engine.experiment import Experiment
    from csi_core.reading.ratings import Ratings
    from csi_core.results.findings import Findings
    from dashboard.session import state
    from dashboard.session.store import store

    _await_rest()
    kept, usual = store(), store().idle_seconds
    kept.idle_seconds = 0 if question == "expire" else usual
    kept.tidy()
    kept.idle_seconds = usual
    _await_rest()
    gc.collect()
    demo, alive = state.demo(), Counter()
    # Not gc.get_objects(), which would hold on to tuples that other threads are still building.
    for each in gc.get_referrers(state.Upload, UploadedFileRec, Ratings, Experiment, Findings):
        if (
            isinstance(each, state.Upload | UploadedFileRec)
            or (isinstance(each, Ratings) and each is not demo)
            or (isinstance(each, Experiment) and each.ratings is not demo)
            or (isinstance(each, Findings) and each.data.name != demo.report.name)
        ):
            alive[type(each).__name__] += 1
    return {"visitors": len(kept), "held": kept.held, "alive": alive, "written": _written}


def _serve():
    while True:
        time.sleep(0.05)
        for question in map(Path, ("look", "expire")):
            if question.exists():
                Path("answer").write_text(json.dumps(_answer(question.name)))
                question.unlink()


def main():
    sys.addaudithook(_note_writing)
    threading.Thread(target=_serve, daemon=True).start()
    if sys.argv.pop(1) == "streamlit":
        sys.argv[1:1] = ["run", str(ROOT / "app.py")]
        runpy.run_module("streamlit", run_name="__main__")
    else:
        from dashboard import launch

        launch.main()
