"""What a visitor chose is one value, changed in one place."""

import ast
import re
from pathlib import Path

import pytest

from dashboard.session import state
from dashboard.session.state import Choices, Found, Session


def test_no_other_file_assigns_to_the_session():
    for path in Path(state.__file__).parents[1].rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Attribute) and not isinstance(node.ctx, ast.Load):
                assert not ast.unparse(node).startswith(("session.", "state.current()")), path


def test_no_page_draws_a_bare_field_or_download_button():
    """They would show a wrong value when their scripts come late, or give an old file. Search
    boxes and menus that start empty have no value to lose."""
    bare = re.compile(r"\.(download_button|number_input|multiselect|radio|checkbox|toggle)\(")
    files = Path(state.__file__).parents[1].rglob("*.py")
    assert [path.name for path in files if bare.search(path.read_text("utf-8"))] == ["downloads.py"]


def test_an_edit_makes_a_new_value_and_a_default_is_not_asked_for():
    session = Session(Choices(), Found(state.demo()))
    session.change(length=7, fill="random")
    before = session.chosen
    session.change(length=50)
    assert (before.asked, session.chosen.asked) == (
        {"length": 7, "fill": "random"},
        {"fill": "random"},
    )
    with pytest.raises(TypeError):
        before.asked["length"] = 8
