import shlex
import shutil
import subprocess
from dataclasses import replace
from types import SimpleNamespace

import pytest

from csi_core import best, compare
from csi_core.results.findings import Search
from csi_core.saving.repeat import command_for
from tests.helpers import ratings_frame

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture(scope="module")
def comparison():
    return compare(ratings_frame(), methods="csi", seeds=[0], length=5)


def with_data(comparison, **changes):
    return replace(comparison, data=replace(comparison.data, **changes))


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"fill": "popular"},
        {"split": "time", "fill": "random"},
        {"split_date": "2020-09-13T17:00"},
    ],
)
def test_the_command_gives_the_same_result(csi, tmp_path, monkeypatch, settings):
    monkeypatch.chdir(tmp_path)
    name = " my  file\xa0.csv"
    ratings_frame().to_csv(name, index=False)
    made = compare(name, methods=["grm", "csi"], length=5, **settings)
    _, *arguments = shlex.split(command_for(made))
    assert "--fill" in arguments
    assert csi(*arguments)[1] == f"{made!r}\n"


@pytest.mark.skipif(not shutil.which("bash"), reason="needs Bash")
@pytest.mark.parametrize(
    "name",
    [
        "Ann's a&b (1)*.csv",
        "a\\b c",
        "a b\\",
        "a\\\\b",
        'a"b!',
        "a\tb\n'c\x1b.csv",
        "\x9b $HOME `x` \\.csv",
        "\udcff.csv",
    ],
    ids=ascii,
)
def test_a_shell_reads_the_exact_name_back(comparison, name):
    command = command_for(with_data(comparison, name=name))
    assert command.isprintable()
    echo = f'csi() {{ printf %s "$2"; }}; {command}'
    assert subprocess.check_output(["bash", "-c", echo]) == name.encode(errors="surrogateescape")


@pytest.mark.parametrize(
    ("name", "platform", "typed"),
    [
        ("my file.csv", "linux", '"my file.csv"'),  # a visitor of a Linux server may have Windows
        ("Ann's a&b.csv", "linux", '"Ann\'s a&b.csv"'),
        ("my file.csv", "win32", '"my file.csv"'),
        ("$5 off!.csv", "win32", '"$5 off!.csv"'),
        ('12" a&b', "win32", '"12"" a&b"'),
        ("a b\\", "win32", '"a b\\\\"'),
        ("a%PATH%b", "win32", '"a"^%"PATH"^%"b"'),
    ],
)
def test_cmd_exe_gets_no_single_quotes(comparison, monkeypatch, name, platform, typed):
    monkeypatch.setattr("csi_core.saving.repeat.sys", SimpleNamespace(platform=platform))
    assert command_for(with_data(comparison, name=name)).startswith(f"csi compare {typed} --")


def test_each_reading_option_is_carried(comparison):
    options = {"header": False, "unrated": -1.0, "keep": ("a=x,y", "b=z z"), "drop": ["c=1"]}
    flags = '--no-header --unrated=-1 --keep a=x,y --keep "b=z z" --drop c=1'
    assert flags in command_for(with_data(comparison, read_options=options))


def test_a_search_is_repeated_unless_it_was_stopped(comparison):
    search = Search("ndcg", "quick", "csi", False, ())
    start = '"data frame" --threshold 3 --length 5'
    assert command_for(replace(comparison, search=search)) == (  # or `best` might look ahead
        f"csi best {start} --split random --fill random --tune ndcg --effort quick --seeds 0"
    )
    assert command_for(replace(comparison, search=replace(search, stopped=True))) == (
        f"csi compare {start} --fill random --method csi --seeds 0"
    )


def test_the_command_repeats_a_narrowed_search(csi, ratings_file, monkeypatch):
    monkeypatch.chdir(ratings_file.parent)
    found = best(ratings_file, methods=["hybrid"], effort="quick", tune="ndcg", length=5)
    _, *arguments = shlex.split(command_for(found))
    assert csi(*arguments, "--all")[1] == f"{found!r}\n"
