"""Streamlit's undocumented names: each is there today, and the page does without it."""

import re
import sys
from pathlib import Path

import pytest
import streamlit as st
from starlette.formparsers import MultiPartParser
from streamlit import config
from streamlit.testing.v1 import AppTest

from dashboard.session import streamlit_internals as internals
from tests.dashboard.pages import RATINGS, assert_sound, labelled, start, upload, visitor

LIMIT = "server.maxUploadSize"


@pytest.fixture
def allow_uploads(monkeypatch):
    """As on a server that has just started."""
    option = config.get_config_options()[LIMIT]
    monkeypatch.setattr(option, "_get_val_func", lambda: 200)
    monkeypatch.setattr(option, "where_defined", option.DEFAULT_DEFINITION)
    monkeypatch.setattr(MultiPartParser, "spool_max_size", 1)
    return internals.allow_uploads.__wrapped__


def test_no_other_file_reaches_into_streamlit():
    inner = re.compile(r"from streamlit import|streamlit\.(?!typing\b)[a-z]|\bst\.(runtime|config)")
    files = Path(internals.__file__).parents[1].rglob("*.py")
    found = [path.name for path in files if inner.search(path.read_text(encoding="utf-8"))]
    assert found == ["streamlit_internals.py"]


def test_streamlits_copy_of_an_upload_is_released():
    def page():
        import streamlit as st
        from streamlit.runtime.scriptrunner import get_script_run_ctx

        from dashboard.session.streamlit_internals import release_upload

        if file := st.file_uploader("Drop in your ratings"):
            context = get_script_run_ctx()
            files = context.uploaded_file_mgr
            for _ in range(2):
                st.text(len(files.get_files(context.session_id, [file.file_id])))
                release_upload(file.file_id)

    app = upload(AppTest.from_function(page, default_timeout=60).run(), b"a")
    assert [text.value for text in app.text] == ["1", "0"]


def test_the_upload_limit_is_raised_and_nothing_is_spooled(allow_uploads):
    assert (allow_uploads(300), st.get_option(LIMIT)) == (300, 300)
    assert MultiPartParser.spool_max_size == sys.maxsize


def test_a_limit_given_to_streamlit_is_never_raised(allow_uploads):
    config.set_option(LIMIT, 50)
    assert [allow_uploads(300), allow_uploads(20)] == [50, 20]


@pytest.mark.parametrize("name", ["set_option", "is_manually_set"])
def test_without_its_config_streamlits_limit_is_the_one_shown(allow_uploads, monkeypatch, name):
    monkeypatch.delattr(config, name)
    assert [allow_uploads(300), allow_uploads(20)] == [200, 20]


def no_module(name):
    raise ModuleNotFoundError(name)


@pytest.mark.parametrize("resolve", [no_module, lambda name: object])
def test_without_any_of_them_a_file_is_taken_and_a_control_works(monkeypatch, resolve):
    monkeypatch.setattr(internals, "resolve_name", resolve)
    monkeypatch.setattr(internals, "allow_uploads", internals.allow_uploads.__wrapped__)
    app = upload(start(length="5", seeds="0"), RATINGS)
    labelled(app.number_input, "List length").set_value(7).run()
    assert_sound(app)
    found = visitor(app).comparison
    assert (found.data.name, found.settings.length) == ("mine.csv", 7)
