"""The flags, signatures and addresses on offer, as lines. Later versions may only add lines."""

import inspect
import re
from itertools import chain
from pathlib import Path
from unittest import mock

import streamlit
from streamlit.testing.v1 import AppTest

import csi_core
from tests.release.cases import ORDERS, saved_file
from tests.release.pinning import printed
from tests.release.second_cases import ALL_TABLES

COMMANDS = [
    "inspect",
    "compare",
    "sweep",
    "recommend",
    "paper",
    "open",
    "rerun",
    "best",
    "similar",
    "audience",
    "together",
    "split",
    "table",
]
MEMBERS = {
    "Comparison": [*ALL_TABLES, "verdict", "save", "export"],
    "Recommender": [
        "for_user",
        "for_likes",
        "for_all_users",
        "explain",
        "similar",
        "wide",
        "for_newcomers",
        "audience",
    ],
}
QUERY = {
    "method": ["csi", "hybrid:mix=0.25"],
    "threshold": ["4"],
    "length": ["7"],
    "seeds": ["1-3"],
    "split": ["time"],
    "test_fraction": ["0.2"],
    "last_n": ["2"],
    "tune": ["ndcg"],
    "min_user_likes": ["3"],
    "min_item_likes": ["2"],
    "sample_users": ["30"],
    "sample_seed": ["5"],
    "fill": ["random"],
    "repeats": ["True"],
    "split_date": ["2010-01-01"],
}


def flags():
    for command in COMMANDS:
        usage = printed(command, "--help").partition("\n\n")[0]
        for flag, choices in re.findall(r"(--[\w-]+)(?:\s+\{(.*?)\})?", usage):
            yield f"{command} {flag}"
            yield from (f"{command} {flag} {choice}" for choice in choices.split(",") if choice)


def signatures():
    for name in csi_core.__all__:
        yield name
        value = getattr(csi_core, name)
        if callable(value) and name not in ("Comparison", "CsiError"):  # users do not make these
            yield from _arguments(name, value)
        for member in MEMBERS.get(name, ()):
            yield from _arguments(f"{name}.{member}", getattr(value, member))
    found = csi_core.load(saved_file("lists-3"))
    ratings, runs = csi_core.read_ratings(ORDERS), csi_core.table([found])
    for label, value in {
        "Comparison": found,
        "advice": found.advice,
        "table": runs,
        "Ratings": ratings,
        "report": ratings.report,
    }.items():
        yield from (f"{label} has {name}" for name in dir(value) if not name.startswith("_"))
    yield f"CsiError is a ValueError: {issubclass(csi_core.CsiError, ValueError)}"


def _arguments(name, function):
    required = []
    for place, argument in enumerate(inspect.signature(function).parameters.values()):
        if argument.kind is argument.VAR_KEYWORD:
            yield f"{name} takes further keywords"
            continue
        where = "by keyword" if argument.kind is argument.KEYWORD_ONLY else f"at {place}"
        if argument.default is argument.empty:
            required.append(argument.name)
        default = "" if callable(argument.default) else f"={argument.default!r}"
        yield f"{name} takes {argument.name}{default} {where}"
    yield f"{name} requires {required}"


def addresses():
    """A setting that the page has understood is written back to the query; any other is dropped."""
    app = AppTest.from_file(Path(csi_core.__file__).parents[1] / "app.py", default_timeout=120)
    app.query_params.update(QUERY)
    with mock.patch.object(streamlit, "navigation", wraps=streamlit.navigation) as navigation:
        app.run()
    assert not app.exception
    menus = navigation.call_args.args[0]
    for page in chain(*menus.values()) if isinstance(menus, dict) else menus:
        yield f"/{page.url_path} is {page.title}"
    for key, values in app.query_params.items():
        yield from (f"?{key}={v}" for v in ([values] if isinstance(values, str) else values))


SURFACES = {"flags": flags, "signatures": signatures, "addresses": addresses}
