"""Every public function and class names its arguments, and has an example that runs."""

import doctest
import inspect
import re
import shutil

import pytest

import csi_core
from tests.release.cases import ORDERS, RATINGS

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")  # the data is small
NOT_MADE_BY_USERS = "Comparison", "CsiError"
DATA_CLASSES = "Method", "Parameter"  # their keyword-only fields and their methods are internal


def public():
    for name in csi_core.__all__:
        if callable(value := getattr(csi_core, name)):
            yield name, value
        if inspect.isclass(value) and name not in DATA_CLASSES:
            for member, function in vars(value).items():
                if inspect.isfunction(function) and not member.startswith("_"):
                    yield f"{name}.{member}", function


PUBLIC = dict(public())


def arguments(name):
    if name in NOT_MADE_BY_USERS:
        return set()
    given = inspect.signature(PUBLIC[name]).parameters.values()
    shown = (a for a in given if name not in DATA_CLASSES or a.kind is not a.KEYWORD_ONLY)
    return {argument.name for argument in shown} - {"self"}


@pytest.fixture(scope="module")
def comparison():
    return csi_core.compare(RATINGS, methods=["grm", "csi"], length=5, seeds=[0, 1])


@pytest.mark.parametrize("name", PUBLIC)
def test_the_arguments_are_documented(name):
    section = (inspect.getdoc(PUBLIC[name]) or "").partition("Args:\n")[2].partition("\n\n")[0]
    heads = re.findall(r"^    ([\w*][\w*, ]*):", section, re.MULTILINE)
    assert set(re.findall(r"\w+", " ".join(heads))) == arguments(name)


@pytest.mark.parametrize("name", [name for name in PUBLIC if "." not in name or arguments(name)])
def test_the_example_runs(name, comparison, tmp_path, monkeypatch):
    for file in (RATINGS, ORDERS):
        shutil.copy(file, tmp_path)
    monkeypatch.chdir(tmp_path)
    comparison.save("saved.json")
    known = vars(inspect.getmodule(PUBLIC[name])) | {"csi_core": csi_core, "comparison": comparison}
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(PUBLIC[name]), known, name, "", 0)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert (failed, attempted > 0) == (0, True)
