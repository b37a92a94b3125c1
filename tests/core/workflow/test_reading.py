"""Reading as a saved comparison did, and as the last upload was corrected."""

from dataclasses import replace
from types import SimpleNamespace

import pytest

from csi_core import compare, load
from csi_core.compute.progress import silent
from csi_core.workflow.reading import read_files, reading
from tests.core.reading.shop import export, links, order_lines
from tests.core.reading.test_keys import addresses, shop

LINES = order_lines()
SALES = export("customer,email,product,status", "{u},{email},{i},{status}", LINES)


def upload(texts):
    contents = [text.encode() for text in texts.values()]
    return SimpleNamespace(name=" + ".join(texts), names=list(texts), contents=contents)


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    (path := tmp_path_factory.mktemp("saved") / "sales.csv").write_text(SALES)
    compare(path, methods="grm", seeds=[0], length=5).save(path.with_suffix(".json"))
    return load(path.with_suffix(".json"))


def test_a_saved_comparison_keeps_the_plan_and_its_doubts(saved):
    assert (saved.data.read_options, saved.data.read_plan["user_column"]) == ({}, "customer")
    ratings, _ = read_files(SALES.encode(), None, {}, saved)
    assert (ratings.report.overrides, len(ratings.report.warnings)) == ({}, 1)


def test_the_saved_plan_counts_where_the_reader_would_now_guess_otherwise(saved):
    plan = {**saved.data.read_plan, "user_column": "email"}
    earlier = replace(saved, data=replace(saved.data, read_plan=plan))
    ratings, _ = read_files(SALES.encode(), None, {}, earlier)
    assert set(ratings.user_ids) == {line["email"] for line in LINES}
    other, _ = read_files(export("user,item", "{u},{i}", LINES).encode(), None, {}, earlier)
    assert len(other) == len(links(LINES, "u", "i"))


def test_corrections_carry_over_only_to_the_same_headings():
    key = {"key": ("orders.customer_id=customers.customer_number",), "member": "lines.csv"}
    tables = shop("turned", "turned")
    last = key, reading(upload(tables), None, key).run(silent).outline
    later = upload({name.replace(".", "_may."): text for name, text in tables.items()})
    found = reading(later, None, {}, last=last).run(silent)
    assert (found.is_carried_over, found.ratings.user_details) == (True, addresses("turned"))
    found = reading(upload(shop("u", "later", "client")), None, {}, last=last).run(silent)
    assert (found.is_carried_over, found.options) == (False, {})
