import json
import shlex
import sys

import pytest

from csi_core import compare, load
from csi_core.methods import METHODS
from csi_core.methods.plugins import BUILT_IN, plugged_in
from csi_core.saving.repeat import command_for
from dashboard import launch

SOURCE = """
import numpy as np
import csi_core
from csi_core.methods.diffusion import CSI

def fit(training, power):
    assert training.item_ids[0] == "i0"
    likes = training.matrix
    shared = (likes.T @ likes).toarray() / np.maximum(training.item_degrees, 1) ** power
    return lambda users: likes[users] @ shared

power = csi_core.Parameter("power", 0.5, 0, 2, grid=(0, 0.5, 1))
mine = again = csi_core.Method("mine", fit, "My method", parameters=(power,))
"""
SHORT = "ratings.csv", "--plugin", "mine.py", "--length", 5, "--seeds", 0


@pytest.fixture(autouse=True)
def plugin(ratings_file, monkeypatch):
    monkeypatch.chdir(ratings_file.parent)
    (path := ratings_file.with_name("mine.py")).write_text(SOURCE)
    yield path
    assert set(METHODS) == BUILT_IN


def test_it_is_compared_swept_searched_and_asked_for_lists(csi):
    def result(*arguments):
        status, out, said = csi(*arguments, "--format", "json")
        assert status == 0, said
        return json.loads(out)

    compared = result("compare", *SHORT)["results"]
    assert [each["name"] for each in compared] == ["grm", "cf", "nbi", "ic-nbi", "csi", "mine"]
    swept = result("sweep", *SHORT, "--parameter", "power")["sweep"]
    assert [row["value"] for row in swept] == [0, 0.5, 1]
    assert swept[1]["recall"] == compared[-1]["metrics"]["recall"]["mean"]
    searched = result("best", *SHORT, "--method", "mine", "--effort", "quick")["search"]
    assert sum(each["name"].startswith("mine") for each in searched["attempts"]) > 1
    assert result("compare", *SHORT, "--repeats")["results"][-1]["name"] == "mine"
    assert csi("recommend", *SHORT[:5], "--method", "mine:power=1", "--user", "u1")[0] == 0


def test_the_repeat_command_works(csi, plugin):
    first = csi("compare", *SHORT, "--method", "mine:power=1", "--export", "protocol.txt")[1]
    _, *again = shlex.split(plugin.with_name("protocol.txt").read_text().splitlines()[3])
    status, out, said = csi(*again)
    assert (status, out) == (0, first), said


def test_a_saved_file_opens_without_the_plugin_and_never_names_it(csi, plugin):
    first = csi("compare", *SHORT, "--save", "run.json")[1]
    assert "mine.py" not in plugin.with_name("run.json").read_text()
    assert "--plugin YOUR_METHOD.py" in command_for(load("run.json"))
    assert csi("open", "run.json")[0] == 0
    status, _, said = csi("rerun", "run.json", "ratings.csv")
    assert (status, "--plugin" in said) == (2, True)
    assert csi("rerun", "run.json", *SHORT[:3])[1] == first


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (None, "There is no plugin file"),
        ("x = 1", "defines no method"),
        ("x = 1\ny = z", "mine.py failed at line 2: NameError"),
        ("def (", "SyntaxError"),
        ("raise SystemExit", "failed at line 1"),
        (SOURCE.replace('"mine"', '"csi"'), "CSI Lab already has a method called csi"),
        (SOURCE + "twin = csi_core.Method('mine', fit)", "mine.py already has a method"),
    ],
    ids=range(7),
)
def test_a_bad_plugin_gets_a_message(csi, plugin, monkeypatch, capsys, source, message):
    plugin.unlink() if source is None else plugin.write_text(source)
    status, _, said = csi("compare", *SHORT)
    assert (status, message in said) == (2, True)
    monkeypatch.setattr(sys, "argv", ["csi-dashboard", "--plugin", "mine.py"])
    monkeypatch.setattr("os.environ", {})
    with pytest.raises(SystemExit, match="2"):
        launch.main()
    assert message in capsys.readouterr().err


def test_no_output_replaces_the_plugin(csi):
    assert "already an input" in csi("compare", *SHORT, "--save", "mine.py")[2]


@pytest.mark.slow
def test_a_dask_worker_needs_no_copy_of_the_file(plugin):
    distributed = pytest.importorskip("distributed")
    asked = {"methods": "mine", "length": 5, "seeds": [0]}
    place = {"n_workers": 1, "host": "127.0.0.1", "dashboard_address": None}
    with (
        distributed.LocalCluster(
            **place, scheduler_kwargs={"dashboard_address": "127.0.0.1:0"}
        ) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
        plugged_in(["mine.py"]),
    ):
        plugin.unlink()
        remote = compare("ratings.csv", client=client, **asked)
        assert remote.table().equals(compare("ratings.csv", **asked).table())
