from csi_core import compare
from csi_core.saving.text_report import history_table
from tests.helpers import likes_frame


def test_it_names_the_methods_as_the_verdict_does():
    train, test = likes_frame({"a": "x", "b": "x y"}), likes_frame({"a": "y", "c": "x"})
    table = history_table(compare(train, test=test, methods=["grm", "csi"]))
    assert table["Hidden likes found"] == ["Most popular", "Two-way match (CSI)"]
