"""Driving the pages through Streamlit's AppTest."""

import html
import re
from pathlib import Path

from streamlit.testing.v1 import AppTest
from streamlit.testing.v1.element_tree import WidgetList

from csi_core.results.verdict import judge
from dashboard.main import PAGES
from tests.helpers import ratings_frame

APP = str(Path(__file__).parents[2] / "app.py")
RATINGS = ratings_frame().to_csv(index=False).encode()
TINY = b"user,item\n" + b"".join(b"%c,%c\n" % (u, i) for u, i in b"ax ay bx bz cy cz".split())


def _by_key(widgets, key):
    """A bound widget's key ends in a serial number; see controls/fields.py."""
    [found] = [each for each in widgets if key in (each.key, str(each.key).rpartition("--")[0])]
    return found


WidgetList.__call__ = _by_key


def start(**query):
    app = AppTest.from_file(APP, default_timeout=120)
    app.query_params.update(query)
    return app.run()


def go(app, page):
    return app.switch_page(f"dashboard/views/{page}.py").run()


def tour(app):
    """Each page in turn, which spares starting anew for each. A failure's output names the page."""
    for page in PAGES:
        print(page)
        yield go(app, page)


def labelled(elements, label):
    [found] = [element for element in elements if element.label == label]
    return found


def upload(app, content, name="mine.csv", label="Drop in your ratings"):
    return labelled(app.file_uploader, label).set_value((name, content, "text/plain")).run()


def click(app, label):
    return labelled(app.button, label).click().run()


def said(elements):
    return " ".join(element.value for element in elements).replace("\\", "").replace("\u2060", "")


def visitor(app):
    return app.session_state["session"]


def command(app):
    """The one that Compare offers for repeating the run."""
    [shown] = [
        each.proto.body for each in app.get("html") if '<pre class="command' in each.proto.body
    ]
    return html.unescape(re.sub("<.*?>", "", shown))


def assert_says(app, comparison):
    judged = judge(comparison)
    assert judged.headline in said(app.subheader)
    assert all(" ".join(sentences) in said(app.markdown) for sentences in judged.paragraphs)


def assert_sound(app):
    assert (list(app.exception), said(app.error)) == ([], "")
    assert app.title
